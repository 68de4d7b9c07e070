"""WeasyPrint works out the same styles, lengths and words thousands of times in a report. These remember them.

They serve the stock style sheet only, and change no byte of the PDF, which a test checks. They reach into WeasyPrint,
so its version is pinned; if a new one has moved something, remove the shortcut that names it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from quakecalc.report.pdf.galleys import SIDES

_OF_TEXT = (
    "direction", "letter_spacing", "word_spacing", "overflow_wrap", "word_break", "white_space", "hyphens", "tab_size",
)  # fmt: skip
_LENGTHS = (
    "width", "height", "min_width", "max_width", "min_height", "max_height",
    *(name.format(side) for name in ("margin_{}", "padding_{}", "border_{}_width") for side in SIDES),
)  # fmt: skip


class Shortcuts:
    """What is remembered holds for one style sheet with its fonts."""

    def __init__(self) -> None:
        from weasyprint import css, draw, html
        from weasyprint.layout import background, block, inline, preferred, table
        from weasyprint.layout import float as floats
        from weasyprint.text import line_break

        layout = line_break.Layout
        wrappers: list[tuple[str, Callable[[Any], Any], tuple[Any, ...]]] = [
            ("set_computed_styles", _sharing_styles, (css.StyleFor,)),
            ("resolve_percentages", _remembering_lengths, (block, inline, table)),
            ("shrink_to_fit", _widest_first, (inline, floats)),
            ("layout_box_backgrounds", _skipping_text, (background,)),
            ("draw_outline", lambda _: lambda stream, box: None, (draw,)),  # the style sheet has none
            ("other_selectors", _without_unused_rules, (html.UA_STYLESHEET.matcher,)),
            ("strut", _by_style, (inline,)),
            ("split_first_line", _remembering_lines, (line_break, inline, preferred)),
            ("can_break_text", cache, (inline, preferred)),
            ("draw_first_line", _replaying_texts, (draw.text,)),
            ("setup", _copying_layouts, (layout,)),
            ("deactivate", _unless_kept, (layout,)),
            ("reactivate", _unless_kept, (layout,)),
        ]
        self._swaps: list[tuple[Any, str, Any, Any]] = []
        for name, wrap, owners in wrappers:
            wrapped = wrap(original := getattr(owners[0], name))
            self._swaps += [(owner, name, original, wrapped) for owner in owners]

    @contextmanager
    def taken(self) -> Iterator[None]:
        """No other thread may use WeasyPrint meanwhile."""
        try:
            for owner, name, _, wrapped in self._swaps:
                setattr(owner, name, wrapped)
            yield
        finally:
            for owner, name, original, _ in self._swaps:
                setattr(owner, name, original)


def _without_unused_rules(rules: list[Any]) -> list[Any]:
    """Of those that WeasyPrint tries on every element: footnotes, lists' indents, and text from right to left."""

    def used(pseudo: str | None, declarations: Any) -> bool:
        return "note" not in (pseudo or "") and declarations[0][0] not in ("padding_left", "direction", "visibility")

    return [rule for rule in rules if used(rule[3], rule[4][0])]


def _sharing_styles(original: Any) -> Any:
    """WeasyPrint shares a style only among children of one style, and an `id` gives an element a style of its own."""
    from weasyprint.css.properties import INHERITED

    known: dict[Any, Any] = {}

    def set_computed_styles(
        self: Any, element: Any, parent: Any, root: Any = None, pseudo_type: Any = None, **more: Any
    ) -> None:
        if pseudo_type == "marker" and element.tag != "li":
            return
        original(self, element, parent, root, pseudo_type, **more)
        if pseudo_type or parent is None or not hasattr(element, "tag"):
            return
        styles = self.get_computed_styles()
        style = styles[element, None]
        declared = {name: value for name, (value, _) in style.cascaded.items() if name != "anchor"}
        heritage = getattr(style.parent_style, "heritage", None)
        key = heritage, *((name, value if name == "width" else id(value)) for name, value in declared.items())
        if key not in known:
            known[key] = style
            # Only the parts of a table take anything but inherited properties from their parents.
            plain = element.tag in ("a", "span", "div", "p", "section")
            same = plain and all(name not in INHERITED or value == "inherit" for name, value in declared.items())
            style.heritage = heritage if same else len(known)
            style["anchor"] = None  # `galleys` finds the anchors by their elements
        styles[element, None] = known[key]

    return set_computed_styles


def _remembering_lengths(original: Any) -> Any:
    from weasyprint.formatting_structure import boxes

    usual = {boxes.InlineBox, boxes.LineBox, boxes.BlockBox, boxes.InlineBlockBox, boxes.TableCellBox}

    def resolve_percentages(box: Any, containing_block: Any) -> None:
        if type(box) not in usual:
            original(box, containing_block)
            return
        known = vars(box.style).setdefault("lengths", {})
        size = (
            (containing_block.width, containing_block.height)
            if isinstance(containing_block, boxes.Box)
            else containing_block
        )
        if size in known:
            vars(box).update(known[size])
        else:
            original(box, containing_block)
            known[size] = {name: getattr(box, name) for name in _LENGTHS}

    return resolve_percentages


def _widest_first(original: Any) -> Any:
    """A fraction nearly always fits on its line, and then its narrowest layout need not be found."""
    from weasyprint.layout.preferred import max_content_width

    def shrink_to_fit(context: Any, box: Any, room: float) -> Any:
        widest = max_content_width(context, box, outer=False)
        return widest if widest <= room else original(context, box, room)

    return shrink_to_fit


def _skipping_text(original: Any) -> Any:
    from weasyprint.formatting_structure.boxes import TextBox

    def layout_box_backgrounds(page: Any, box: Any, *more: Any, **named: Any) -> None:
        if type(box) is TextBox:
            box.background = None
        else:
            original(page, box, *more, **named)

    return layout_box_backgrounds


def _by_style(original: Any) -> Any:
    def strut(style: Any) -> Any:
        if "strut" not in vars(style):
            style.strut = original(style)
        return style.strut

    return strut


def _face(style: Any) -> str:
    """All that bears on the shape of a text."""
    if "face" not in vars(style):
        from weasyprint.text.line_break import _font_style_cache_key

        style.face = f"{_font_style_cache_key(style)}{style['font_size']}{[style[name] for name in _OF_TEXT]}"
    face: str = style.face
    return face


def _copying_layouts(original: Any) -> Any:
    """A copy shares Pango's context, with the fonts that it has looked up."""
    from weasyprint.text.ffi import ffi, gobject, pango

    _declare()
    first: dict[str, dict[str, Any]] = {}

    def setup(self: Any, style: Any) -> None:
        if (face := _face(style)) not in first:
            original(self, style)
            first[face] = {
                name: value
                for name, value in vars(self).items()
                if name not in ("text", "max_width", "justification_spacing")
            }
        vars(self).update(first[face], style=style)
        self.layout = ffi.gc(pango.pango_layout_copy(self.layout), gobject.g_object_unref)

    return setup


@cache
def _declare() -> None:
    from weasyprint.text.ffi import ffi

    ffi.cdef("PangoLayout * pango_layout_copy(PangoLayout *source);")


def _remembering_lines(original: Any) -> Any:
    """A text that fits is shaped once, whatever the room, and is drawn from that same shaping."""
    from weasyprint.text.ffi import pango
    from weasyprint.text.line_break import Layout, first_line_metrics

    known: dict[Any, Any] = {}

    def whole(text: str, style: Any) -> Any:
        layout = Layout(style)
        layout.kept = True
        pango.pango_layout_set_single_paragraph_mode(layout.layout, True)  # as drawing does, which would shape it again
        layout.set_text(text)
        found = first_line_metrics(layout.get_first_line()[0], text, layout, None, False, style)
        layout.max_width = found[3] + 1  # a cell that cuts its text short asks for it
        return found

    def split_first_line(text: str, style: Any, context: Any, room: Any, *more: Any, **named: Any) -> Any:
        key = _face(style), text
        # Letters are seldom narrower than a quarter of their height.
        if (room is None or len(text) * style["font_size"] < 4 * room) and text.replace("\xa0", "").isprintable():
            found = known.get(key) or known.setdefault(key, whole(text, style))
            if room is None or found[3] + 0.01 < room:
                return found
        key = *key, room, more, *named.items()
        return known.get(key) or known.setdefault(key, original(text, style, context, room, *more, **named))

    return split_first_line


def _replaying_texts(original: Any) -> Any:
    """A text that is drawn again in the same file takes the operators that it gave before."""

    def draw_first_line(stream: Any, box: Any, overflow: str, ellipsis: str, matrix: Any) -> Any:
        layout = box.pango_layout
        fonts, calls = getattr(layout, "drawn", (None, ()))
        if fonts is stream._fonts:
            stream.set_text_matrix(*matrix.values)
            for name, arguments in calls:
                getattr(stream, name)(*arguments)
            return []
        noting = _Noting(stream)
        pictures = original(noting, box, overflow, ellipsis, matrix)
        if hasattr(layout, "kept") and noting.calls and not pictures:
            layout.drawn = stream._fonts, noting.calls
        return pictures

    return draw_first_line


class _Noting:
    def __init__(self, stream: Any) -> None:
        self._stream, self.calls = stream, list[tuple[str, Any]]()

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        if name not in ("set_font_size", "show_text", "set_text_rise"):
            return found

        def noted(*arguments: Any) -> None:
            self.calls.append((name, arguments))
            found(*arguments)

        return noted


def _unless_kept(original: Any) -> Any:
    return lambda self, *more: None if hasattr(self, "kept") else original(self, *more)
