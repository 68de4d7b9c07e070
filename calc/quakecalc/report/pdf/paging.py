"""Fills pages with the slices of galleys. Lengths are in CSS pixels, downwards."""

import json
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

FULL_ENOUGH = 0.75  # of a page: a figure stays before the next chapter unless that would leave more empty


@dataclass(frozen=True)
class Slice:
    """What is never broken: a step, a figure, a row of a long table. Its places count from its own top."""

    height: float
    gap: float = 0.0  # above it, unless it starts a page
    tied: bool = False  # to the slice before it
    new_page: bool = False
    tag: str = ""  # of its element
    inner: bool = False  # it continues a table or a paragraph
    head: int | None = None  # the slice of its galley that is repeated if this one starts a page
    drawing: str = ""  # PDF operators
    anchors: dict[str, Sequence[float]] = field(default_factory=dict)
    links: Sequence[Any] = field(default_factory=list)
    bookmarks: Sequence[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Galley:
    slices: Sequence[Slice]
    room: float  # on a page
    gap: float = 0.0  # below it
    ends_page: bool = False
    resources: dict[str, Any] = field(default_factory=dict)  # see `resources.taken_from`

    def as_bytes(self) -> bytes:
        return json.dumps(self, default=vars).encode()

    @staticmethod
    def from_bytes(data: bytes) -> "Galley":
        plain = json.loads(data)
        return Galley(**plain | {"slices": [Slice(**one) for one in plain["slices"]]})


class Placed(NamedTuple):
    galley: int
    slice: Slice
    top: float = 0.0  # below that of the text area


def fit(galleys: Sequence[Galley]) -> bool:
    return all(one.height + _head(galley, one).height <= galley.room for galley in galleys for one in galley.slices)


def _head(galley: Galley, one: Slice) -> Slice:
    return Slice(0.0) if one.head is None else replace(galley.slices[one.head], anchors={})


def paginate(galleys: Sequence[Galley]) -> list[list[Placed]]:
    """A figure that does not fit waits for the next page while the text goes on."""
    pending, pages = deque(_runs(galleys)), _Pages(galleys)
    waiting: deque[list[Placed]] = deque()
    since = 0  # the number of pages when the first of those began to wait
    while pending or waiting:
        first = pending[0][0].slice if pending else Slice(0.0, new_page=True)
        ends = first.new_page or (first.tag == "h1" and pages.filled > FULL_ENOUGH)
        if waiting and (ends or (len(pages.all) > since and not first.inner)):
            pages.add(waiting.popleft())
        elif first.tag == "figure" and not first.new_page and (waiting or not pages.holds(pending[0])):
            since = since if waiting else len(pages.all)
            waiting.append(pending.popleft())
        elif waiting and not first.inner and not pages.holds(pending[0]):
            pages.add(waiting.popleft())
        else:
            pages.add(pending.popleft())
    return pages.all


def _runs(galleys: Sequence[Galley]) -> Iterator[list[Placed]]:
    """Slices that stay on one page, as far as a page holds them."""
    run: list[Placed] = []
    for number, galley in enumerate(galleys):
        for k, one in enumerate(galley.slices):
            if number and not k:
                above = galleys[number - 1]
                one = replace(one, gap=max(one.gap, above.gap), new_page=one.new_page or above.ends_page)
            longer = [*run, Placed(number, one)]
            if run and (one.new_page or not one.tied or _height(longer) > _room(galleys, run[0])):
                yield run
                longer = longer[-1:]
            run = longer
    if run:
        yield run


def _height(run: Sequence[Placed]) -> float:
    return sum(placed.slice.gap + placed.slice.height for placed in run) - run[0].slice.gap


def _room(galleys: Sequence[Galley], first: Placed) -> float:
    galley = galleys[first.galley]
    return galley.room - _head(galley, first.slice).height


class _Pages:
    def __init__(self, galleys: Sequence[Galley]) -> None:
        self.all: list[list[Placed]] = []
        self._galleys, self._used = galleys, 0.0

    @property
    def filled(self) -> float:
        return self._used / self._galleys[0].room

    def holds(self, run: Sequence[Placed]) -> bool:
        first, room = run[0].slice, self._galleys[0].room
        ended = first.new_page and self.filled > 0.5  # a cover that has run over does not leave a page empty
        return bool(self.all) and not ended and self._used + first.gap + _height(run) <= room

    def add(self, run: Sequence[Placed]) -> None:
        if not self.holds(run):
            self.all.append([])
            number, first, _ = run[0]
            if first.head is not None:
                run = [
                    Placed(number, _head(self._galleys[number], first)),
                    Placed(number, replace(first, gap=0.0)),
                    *run[1:],
                ]
        for placed in run:
            top = self._used + placed.slice.gap if self.all[-1] else 0.0
            self.all[-1].append(placed._replace(top=top))
            self._used = top + placed.slice.height


def page_numbers(pages: Sequence[Sequence[Placed]]) -> dict[str, int]:
    return {name: number for number, page in enumerate(pages, 1) for placed in page for name in placed.slice.anchors}
