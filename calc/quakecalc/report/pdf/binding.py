"""Puts the typeset parts onto the empty pages of the frame. `parts.py` says what these are."""

import base64
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from quakecalc.report.pdf.parts import SLOT_ANCHOR, TypesetPage, TypesetPart
from quakecalc.report.pdf.resources import add_resources, page_objects, resolved


def find_slots(frame: Any, parts: Sequence[TypesetPart]) -> list[int]:
    """Return for each page of the parts the index of its page in `frame`, a WeasyPrint document."""
    page_of_anchor = {}
    for index, page in enumerate(frame.pages):
        page_of_anchor.update(dict.fromkeys(page.anchors, index))
    page_count = sum(len(part.pages) for part in parts)
    return [page_of_anchor[SLOT_ANCHOR.format(number)] for number in range(page_count)]


def copy_links(frame: Any, parts: Sequence[TypesetPart], slots: Sequence[int]) -> None:
    """Give the frame's pages the anchors, links and bookmarks of the parts, so that WeasyPrint writes them."""
    pages = [page for part in parts for page in part.pages]
    for slot, page in zip(slots, pages, strict=True):
        frame_page = frame.pages[slot]
        frame_page.anchors = dict(page.anchors)
        frame_page.bookmarks = list(page.bookmarks)
        # WeasyPrint notes something on a link's fourth item, its box, that only a tagged PDF needs.
        frame_page.links = [(*link, SimpleNamespace()) for link in page.links]


def copy_drawings(pdf: Any, parts: Sequence[TypesetPart], slots: Sequence[int]) -> None:
    """Draw the parts' pages on those of `pdf`, the frame as a `pydyf` document."""
    import pydyf

    frame_pages = page_objects(pdf)
    title_block_call = pydyf.Stream([b"q /TitleBlock Do Q\n"])
    if parts:
        pdf.add_object(title_block_call)
    remaining_slots = iter(slots)
    for part in parts:
        resources = add_resources(pdf, part.resources)
        for page in part.pages:
            _draw_page(pdf, frame_pages[next(remaining_slots)], page, resources, title_block_call)


def _draw_page(
    pdf: Any, frame_page: Any, page: TypesetPage, resources: Mapping[str, Mapping[str, bytes]], title_block_call: Any
) -> None:
    import pydyf

    # The frame and the part use the same names for their fonts. So the title block becomes a form XObject, which has
    # resources of its own, and the page takes those of the part.
    title_block = resolved(pdf, frame_page["Contents"])
    title_block.extra.update(
        Type="/XObject", Subtype="/Form", BBox=frame_page["MediaBox"], Resources=frame_page["Resources"]
    )
    page_resources = {kind: pydyf.Dictionary(entries) for kind, entries in resources.items()}
    page_resources["XObject"]["TitleBlock"] = title_block.reference

    drawing = pydyf.Stream([base64.b64decode(page.drawing)], {"Filter": "/FlateDecode"})
    pdf.add_object(drawing)
    frame_page["Contents"] = pydyf.Array([title_block_call.reference, drawing.reference])
    frame_page["Resources"] = pydyf.Dictionary(page_resources)
