"""Chapters laid out apart from each other, so that they can share the cores and an unchanged one is never set again.

A part knows nothing of its page numbers. The shell is the cover, summary and contents, followed by one page with only
the title block for each page of the parts; `bind` then puts the parts' content on those pages.
"""

import io
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

_PART = re.compile(r"<!--part-->(.*?)<!--/part-->", re.DOTALL)


@dataclass(frozen=True)
class Part:
    html: str
    figures: dict[str, str]

    @property
    def effort(self) -> float:
        """Roughly, for starting the longest first."""
        return self.html.count("<") + sum(map(len, self.figures.values())) / 300


@dataclass(frozen=True)
class Typeset:
    pdf: bytes
    pages: Sequence[Mapping[str, Any]]  # each page's anchors, links and bookmarks, as plain data

    def as_bytes(self) -> bytes:
        return json.dumps(self.pages).encode() + b"\n" + self.pdf

    @staticmethod
    def from_bytes(data: bytes) -> "Typeset":
        pages, _, pdf = data.partition(b"\n")
        return Typeset(pdf, json.loads(pages))


def split(html: str, figures: Mapping[str, str]) -> list[Part]:
    """No parts at all if the templates mark none."""
    head = re.sub(r'<title>.*?</title>|<meta name="author"[^>]*>\s*', "", html.partition("<body>")[0], flags=re.DOTALL)
    return [
        Part(
            f"{head}<body>{body}",
            {name: figures[name] for name in re.findall(r'src="\w+:figures/([\w-]+)\.svg"', body)},
        )
        for body in _PART.findall(html)
    ]


def take_links(document: Any) -> list[dict[str, Any]]:
    """Out of a part, since only the bound report can resolve them."""
    pages = []
    for page in document.pages:
        pages.append({"anchors": page.anchors, "links": [link[:3] for link in page.links], "bookmarks": page.bookmarks})
        page.anchors, page.links, page.bookmarks = {}, [], []
    return pages


def shell(html: str, parts: Sequence[Typeset]) -> str:
    remaining = iter(parts)
    listed = set(re.findall(r'href="#([\w-]+)"', _PART.sub("", html)))

    def slots(_: re.Match[str]) -> str:
        # The contents find their page numbers by these anchors.
        marks = (
            "".join(f'<div id="{name}"></div>' for name in page["anchors"] if name in listed)
            for page in next(remaining).pages
        )
        return "".join(f'<div class="slot">{anchors}</div>' for anchors in marks)

    return _PART.sub(slots, html)


def bind(document: Any, parts: Sequence[Typeset]) -> Any:
    """Gives the shell's last pages the parts' links, and returns the finisher that gives them their content."""
    pages = [page for part in parts for page in part.pages]
    first = len(document.pages) - len(pages)
    for slot, page in zip(document.pages[first:], pages, strict=True):
        slot.anchors = {name: tuple(place) for name, place in page["anchors"].items()}
        slot.links = [(kind, target, tuple(area), SimpleNamespace()) for kind, target, area in page["links"]]
        slot.bookmarks = [(level, label, tuple(place), state) for level, label, place, state in page["bookmarks"]]

    def finisher(_: Any, pdf: Any) -> None:
        from pypdf import PdfReader

        slots = (pdf.objects[number] for number in pdf.pages["Kids"][3 * first :: 3])
        for part in parts:
            copied: dict[int, bytes] = {}
            for page in PdfReader(io.BytesIO(part.pdf)).pages:
                _fill(pdf, next(slots), page, copied)

    return finisher


def _fill(pdf: Any, slot: Any, page: Any, copied: dict[int, bytes]) -> None:
    """The title block becomes a form with its own resources, since each file names its fonts alike."""
    import pydyf

    block = pdf.objects[int(slot["Contents"].split()[0])]
    block.extra.update(
        {"Type": "/XObject", "Subtype": "/Form", "BBox": slot["MediaBox"], "Resources": slot["Resources"]}
    )
    content = pydyf.Stream([b"q /TitleBlock Do Q", page.get_contents().get_data()], compress=True)
    pdf.add_object(content)
    resources = _copy(pdf, page["/Resources"], copied)
    resources["XObject"]["TitleBlock"] = block.reference
    slot["Contents"], slot["Resources"] = content.reference, resources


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
                made = pydyf.Stream([source.get_data()], compress=True)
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
