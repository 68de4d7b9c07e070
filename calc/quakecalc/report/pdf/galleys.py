"""Cuts WeasyPrint's boxes into slices wherever the style sheet allows a page to break, and draws each on its own."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from quakecalc.report.pdf.paging import Galley, Slice
from quakecalc.report.pdf.resources import taken_from

ENDLESS = "@page { height: 10000000px }"
_LINES_TOGETHER = 2  # at the start and at the end of a paragraph
SIDES = ("top", "right", "bottom", "left")


@dataclass(frozen=True)
class _Cut:
    box: Any
    top: float
    bottom: float
    before: frozenset[str]  # the values of break-before and break-after, with those of what it starts or ends
    after: frozenset[str]
    within: Sequence[Any] = ()  # the boxes of which it is a piece, innermost first
    inner: bool = False


def galley(document: Any, write: Callable[..., object]) -> Galley:
    """`document` was laid out with `ENDLESS`, and has no forced break but at its end."""
    (page,) = document.pages
    area = page._page_box
    root, drawings = area.children[0], list[str]()
    cuts = [cut for box in root.children for cut in _cuts(box) if cut.bottom > cut.top]

    def paint(stream: Any, scale: float) -> None:
        stream.transform(a=scale, d=scale)
        drawings.extend(_drawing(stream, cut, root, area) for cut in cuts)

    marks = _marks(page, root, cuts)
    page.anchors, page.links, page.bookmarks = {}, [], []  # only the bound report can resolve them
    page.paint, page.height = paint, area.style["size"][1]
    resources, slices, heads = dict[str, Any](), [], dict[Any, int]()
    write(
        document, finisher=lambda _, pdf: resources.update(taken_from(pdf)), output_intent="srgb", uncompressed_pdf=True
    )
    for k, (cut, drawing, more) in enumerate(zip(cuts, drawings, marks, strict=True)):
        breaks = cut.before | (cuts[k - 1].after if k else frozenset())
        gap = cut.top - (cuts[k - 1].bottom if k else area.content_box_y())
        head = next((heads[box] for box in cut.within if box in heads), None)
        if getattr(cut.box, "is_header", False):
            heads[cut.within[0]] = k
        tied, new_page = "avoid" in breaks, "page" in breaks
        slices.append(
            Slice(cut.bottom - cut.top, gap, tied, new_page, cut.box.element_tag, cut.inner, head, drawing, **more)
        )
    room = page.height - area.margin_top - area.margin_bottom
    return Galley(slices, room, _bottom(root) - cuts[-1].bottom, "page" in cuts[-1].after, resources)


def _bottom(box: Any) -> float:
    return float(box.border_box_y() + box.border_height())


def _cuts(box: Any) -> Iterator[_Cut]:
    from weasyprint.formatting_structure import boxes

    before, after = frozenset([box.style["break_before"]]), frozenset([box.style["break_after"]])
    head = getattr(box, "is_header", False)
    whole = _Cut(box, box.border_box_y(), _bottom(box), before, after | {"avoid"} if head else after)
    children: Sequence[Any] = getattr(box, "children", ())
    lines = bool(children) and isinstance(children[0], boxes.LineBox)
    if (
        head
        or not isinstance(box, boxes.BlockBox | boxes.TableBox | boxes.TableRowGroupBox)
        or box.style["break_inside"] == "avoid"
        or len(children) < (2 * _LINES_TOGETHER if lines else 1)
        or not all(child.is_in_normal_flow() for child in children)
    ):
        yield whole
        return
    pieces = [cut for child in children for cut in _cuts(child)]
    for k, cut in enumerate(pieces):
        if lines and (0 < k < _LINES_TOGETHER or k > len(pieces) - _LINES_TOGETHER):
            cut = replace(cut, before=cut.before | {"avoid"})
        if k == 0:
            cut = replace(cut, top=min(cut.top, whole.top), before=cut.before | before)
        if k == len(pieces) - 1:
            cut = replace(cut, bottom=max(cut.bottom, whole.bottom), after=cut.after | after)
        inner = cut.inner or (k > 0 and (lines or not isinstance(box, boxes.BlockBox)))
        yield replace(cut, within=(*cut.within, box), inner=inner)


def _drawing(stream: Any, cut: _Cut, root: Any, area: Any) -> str:
    from weasyprint import draw, stacking

    start, alone = len(stream.stream), cut.box
    with stream.stacked():
        stream.transform(f=-cut.top)
        for box in cut.within:
            if box.background or any(getattr(box, f"border_{side}_width") for side in SIDES):
                with stream.stacked():  # its stretch of the frame round it
                    stream.rectangle(0, cut.top, area.margin_width(), cut.bottom - cut.top)
                    stream.clip()
                    stream.end()
                    draw.draw_background(stream, box.background)
                    draw.draw_border(stream, box)
            alone = box.copy_with_children([alone])
            vars(alone).update({f"border_{side}_width": 0 for side in SIDES}, background=None)
        draw.draw_stacking_context(stream, stacking.StackingContext.from_box(root.copy_with_children([alone]), area))
    operators, stream.stream = stream.stream[start:], stream.stream[:start]
    return b"\n".join(item if isinstance(item, bytes) else str(item).encode() for item in operators).decode("latin-1")


def _marks(page: Any, root: Any, cuts: Sequence[_Cut]) -> list[dict[str, Any]]:
    """The anchors, links and bookmarks of each slice."""
    marks: list[dict[str, Any]] = [{"anchors": {}, "links": [], "bookmarks": []} for _ in cuts]
    tops = [cut.top for cut in cuts]

    def owner(place: Sequence[float]) -> tuple[dict[str, Any], tuple[float, ...]]:
        k = max(bisect_right(tops, min((place[1] + place[-1]) / 2, place[1] + 5) + 0.5) - 1, 0)
        return marks[k], lowered(place, -tops[k])

    named = {box.element.get("id"): box for box in reversed(list(root.descendants())) if box.element is not None}
    for name, box in reversed([pair for pair in named.items() if pair[0]]):
        x, y, width, height = box.hit_area()
        found, place = owner((x, y, x + width, y + height))
        found["anchors"][name] = place
    for kind, target, place, _ in page.links:
        found, place = owner(place)
        found["links"].append((kind, target, place))
    for level, label, place, state in page.bookmarks:
        found, place = owner(place)
        found["bookmarks"].append((level, label, place, state))
    return marks


def lowered(place: Sequence[float], by: float) -> tuple[float, ...]:
    """A point, or the two corners of a rectangle."""
    return tuple(value + by * (k % 2) for k, value in enumerate(place))
