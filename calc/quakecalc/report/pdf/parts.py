"""Cuts the report's HTML into parts that can be typeset separately: in parallel, and only when they have changed.

A part is a chapter, the first pages or the appendices. Each starts on a new page, so its pages do not depend on
what comes before it. But a part cannot know its page numbers, so it is typeset without the title block.

The *frame* is the rest of the report: the table of contents, and one page with only the title block for each page of
the parts. `binding.py` puts the parts' pages onto those.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.report.pdf.resources import PdfResources

_PART = re.compile(r"<!--part-->(.*?)<!--/part-->", re.DOTALL)  # templates/report.html.j2 writes these marks
_TITLE_OR_AUTHOR = re.compile(r'<title>.*?</title>|<meta name="author"[^>]*>\s*', re.DOTALL)
_FIGURE_NAME = re.compile(r'src="\w+:figures/([\w-]+)\.svg"')
_LINK_TARGET = re.compile(r'href="#([\w-]+)"')
_SVG_CHARACTERS_PER_TAG = 300  # so much of a figure counts as one HTML tag in a part's effort

# The anchor on a frame's page that tells which page of the parts belongs there, counted from 0.
SLOT_ANCHOR = "slot-{}"


@dataclass(frozen=True)
class Part:
    """A piece of the report as an HTML document of its own."""

    html: str
    figures: dict[str, str]  # the SVG of each figure that it shows, by name

    @property
    def effort(self) -> float:
        """A rough measure of the time to typeset it, so that the longest part can be started first."""
        svg_length = sum(len(svg) for svg in self.figures.values())
        return self.html.count("<") + svg_length / _SVG_CHARACTERS_PER_TAG


@dataclass(frozen=True)
class TypesetPage:
    """One page of a part. Anchors, links and bookmarks are as in WeasyPrint's `Page`, in CSS pixels."""

    drawing: str  # the page's PDF operators, compressed and in base64
    anchors: Mapping[str, Sequence[float]]
    links: Sequence[Any]  # each is its type, its target and its rectangle
    bookmarks: Sequence[Any]  # each is its level, its label, its point and its state


@dataclass(frozen=True)
class TypesetPart:
    """The pages of a part, as plain data that the store can keep."""

    pages: Sequence[TypesetPage]
    resources: PdfResources  # the fonts and other objects that the drawings name

    def as_bytes(self) -> bytes:
        return json.dumps(self, default=vars).encode()

    @staticmethod
    def from_bytes(data: bytes) -> "TypesetPart":
        stored = json.loads(data)
        pages = [TypesetPage(**page) for page in stored["pages"]]
        return TypesetPart(pages=pages, resources=PdfResources(**stored["resources"]))


def split(html: str, figures: Mapping[str, str]) -> list[Part]:
    """Return the parts that the templates have marked, in order. There may be none.

    Args:
        html: the whole report.
        figures: the SVG of each figure, by name.
    """
    # Without the title and the author, a part stays the same when only they change.
    head = _TITLE_OR_AUTHOR.sub("", html.partition("<body>")[0])
    parts = []
    for body in _PART.findall(html):
        own_figures = {name: figures[name] for name in _FIGURE_NAME.findall(body)}
        parts.append(Part(html=f"{head}<body>{body}", figures=own_figures))
    return parts


def frame_html(html: str, parts: Sequence[TypesetPart]) -> str:
    """Return the report's HTML with each part replaced by as many empty pages as it has."""
    between_parts = _PART.split(html)[::2]
    listed_anchors = set(_LINK_TARGET.findall("".join(between_parts)))
    pieces = [between_parts[0]]
    slot_count = 0
    for part, following_html in zip(parts, between_parts[1:], strict=True):
        for page in part.pages:
            # The table of contents finds its page numbers by these anchors.
            anchors = "".join(f'<div id="{name}"></div>' for name in page.anchors if name in listed_anchors)
            pieces.append(f'<div class="slot" id="{SLOT_ANCHOR.format(slot_count)}">{anchors}</div>')
            slot_count += 1
        pieces.append(following_html)
    return "".join(pieces)
