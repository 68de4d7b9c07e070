"""Puts the slices of the galleys on the pages of the shell, with their links and fonts."""

import io
import re
import zlib
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from quakecalc.report.pdf.galleys import lowered
from quakecalc.report.pdf.paging import Galley, Placed

_SCALE = 0.75  # points to a CSS pixel
_KINDS = ("Font", "ExtGState", "XObject", "Pattern", "Shading")


def bind(document: Any, galleys: Sequence[Galley], pages: Sequence[Sequence[Placed]]) -> Callable[[Any], None]:
    """Gives the shell's pages their links, and returns what gives the PDF's pages their content."""
    margin = document.pages[0]._page_box.content_box_y()
    for slot, page in zip(document.pages, pages, strict=True):
        for _, one, top in page:
            down = margin + top
            slot.anchors |= {name: lowered(place, down) for name, place in one.anchors.items()}
            slot.links += [(kind, to, lowered(place, down), SimpleNamespace()) for kind, to, place in one.links]
            slot.bookmarks += [
                (level, text, lowered(place, down), state) for level, text, place, state in one.bookmarks
            ]

    def fill(pdf: Any) -> None:
        resources = [_resources(pdf, galley, number) for number, galley in enumerate(galleys)]
        for number, page in zip(pdf.pages["Kids"][::3], pages, strict=True):
            _fill(pdf, pdf.objects[number], page, margin, resources)

    return fill


def _resources(pdf: Any, galley: Galley, number: int) -> dict[str, dict[str, Any]]:
    """Each galley names its fonts alike, so its number joins the names."""
    from pypdf import PdfReader

    own: Any = PdfReader(io.BytesIO(galley.pdf)).pages[0]["/Resources"]
    copied: dict[int, bytes] = {}
    return {
        kind: {f"{name[1:]}-{number}": _copy(pdf, item, copied) for name, item in own[f"/{kind}"].items()}
        for kind in _KINDS
    }


def _fill(pdf: Any, slot: Any, page: Sequence[Placed], margin: float, resources: Sequence[Any]) -> None:
    """The title block becomes a form with its own resources."""
    import pydyf

    block = pdf.objects[int(slot["Contents"].split()[0])]
    block.extra.update(
        {"Type": "/XObject", "Subtype": "/Form", "BBox": slot["MediaBox"], "Resources": slot["Resources"]}
    )
    operators = ["q /TitleBlock Do Q"]
    for number, one, top in page:
        drawing = re.sub(r"/(?!Pattern\b|Device)([\w.]+)", rf"/\1-{number}", one.drawing)
        operators += [
            f"q {_SCALE} 0 0 {-_SCALE} 0 {slot['MediaBox'][3] - _SCALE * (margin + top):.4f} cm",
            drawing,
            "Q",
        ]
    content = _packed("\n".join(operators).encode("latin-1"))
    pdf.add_object(content)
    used = [resources[number] for number in sorted({placed.galley for placed in page})]
    named = {kind: pydyf.Dictionary({name: it for own in used for name, it in own[kind].items()}) for kind in _KINDS}
    named["XObject"]["TitleBlock"] = block.reference
    slot["Contents"], slot["Resources"] = content.reference, pydyf.Dictionary(named)


def _packed(data: bytes) -> Any:
    """pydyf's own level takes three times as long."""
    import pydyf

    return pydyf.Stream([zlib.compress(data, 5)], {"Filter": "/FlateDecode"})


def _copy(pdf: Any, item: Any, copied: dict[int, bytes]) -> Any:
    """An object read by pypdf, and all that it refers to, as objects of the file being written."""
    import pydyf
    from pypdf import generic

    def entries(source: Any, *skipped: str) -> dict[str, Any]:
        return {key[1:]: _copy(pdf, value, copied) for key, value in source.items() if key not in skipped}

    if isinstance(item, generic.IndirectObject):
        if item.idnum not in copied:
            source: Any = item.get_object()
            if isinstance(source, generic.StreamObject):
                made = _packed(source.get_data())
            else:
                made = pydyf.Dictionary() if isinstance(source, dict) else pydyf.Array()
            pdf.add_object(made)
            copied[item.idnum] = made.reference
            if isinstance(source, list):
                made.extend(_copy(pdf, source, copied))
            else:
                getattr(made, "extra", made).update(entries(source, "/Filter", "/Length"))
        return copied[item.idnum]
    if isinstance(item, dict):
        return pydyf.Dictionary(entries(item))
    if isinstance(item, list):
        return pydyf.Array(_copy(pdf, part, copied) for part in item)
    item.write_to_stream(out := io.BytesIO())
    return out.getvalue()
