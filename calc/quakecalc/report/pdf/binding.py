"""Puts the slices of the galleys on the pages of the shell, with their links and fonts."""

import re
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from quakecalc.report.pdf.galleys import lowered
from quakecalc.report.pdf.paging import Galley, Placed
from quakecalc.report.pdf.resources import KINDS, packed, put_into

_SCALE = 0.75  # points to a CSS pixel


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
        resources = [put_into(pdf, galley.resources, f"-{number}") for number, galley in enumerate(galleys)]
        for number, page in zip(pdf.pages["Kids"][::3], pages, strict=True):
            _fill(pdf, pdf.objects[number], page, margin, resources)

    return fill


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
    content = pydyf.Stream([packed("\n".join(operators).encode("latin-1"))], {"Filter": "/FlateDecode"})
    pdf.add_object(content)
    used = [resources[number] for number in sorted({placed.galley for placed in page})]
    named = {kind: pydyf.Dictionary({name: it for own in used for name, it in own[kind].items()}) for kind in KINDS}
    named["XObject"]["TitleBlock"] = block.reference
    slot["Contents"], slot["Resources"] = content.reference, pydyf.Dictionary(named)
