"""Puts the stages' blocks in the report's order, numbers them, and finds where the report shows a value."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from quakecalc.paths import safe_name
from quakecalc.report.directions import joined
from quakecalc.report.page_blocks import PageBlock
from quakecalc.report.selection import select
from quakecalc.working.blocks import Array, Block, Figure, Heading, Step, Table
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say

CHAPTERS = {
    "inputs": say("Inputs and assumptions"),
    "stiffness": say("Stiffness and mass"),
    "gravity": say("Gravity load analysis"),
    "modes": say("Modes of vibration"),
    "regularity": say("Regularity"),
    "action": say("Seismic action"),
    "participation": say("Participation factors and effective masses"),
    "lateral_force": say("Lateral force method"),
    "rsa": say("Response spectrum analysis"),
    "study": say("Comparison of the combination rules"),
    "records": say("Ground motions"),
    "time_history": say("Time-history analysis"),
    "checks": say("Checks"),
    "design_effects": say("Design effects"),
    "resistance": say("Resistance of concrete members"),
    "pushover": say("Pushover analysis"),
    "designer": say("Comparison with the designer's model"),
}
FILES = "files"  # the anchor for what is attached but not printed
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class ReportEntry:
    """A block with its place in the report. A step has one entry for each element that is shown."""

    block: Block
    number: str = ""  # such as 3.12; none if it is not printed, or is of a kind that has no number
    anchor: str = ""  # its id in the HTML
    element: tuple[int, ...] = ()  # of a step: the mode or storey, from 0
    file: str = ""  # of a table, matrix or figure: its name without the ending
    beside: str = ""  # its direction, if it is printed beside its twin in the governing direction, under that number
    twin: "ReportEntry | None" = None  # the same in the other direction, which is printed beside this

    @property
    def id(self) -> str:
        return element_ref(getattr(self.block, "id", ""), self.element)


@dataclass(frozen=True)
class ReportChapter:
    """One numbered chapter."""

    name: str  # a key of CHAPTERS
    number: int
    title: Message
    entries: Sequence[ReportEntry]  # as the page has them
    written: Sequence[ReportEntry]  # as the stages wrote them, printed or not


def element_ref(id: str, element: Sequence[int | None]) -> str:
    """Return the ref of one element of a step. `modes.period#0` is the first mode's period."""
    if not element:
        return id
    return id + "#" + ",".join(str(index) for index in element)


def operand_ref(operand: Expr) -> str:
    """Return the ref of the value that an operand stands for: one element of a step, or else the whole."""
    if operand.ref.startswith("input:") or None in operand.index:
        return operand.ref
    return element_ref(operand.ref, operand.index)


@dataclass(frozen=True)
class Contents:
    """Everything that a report holds, in order, with indices from ids to places."""

    blocks: Sequence[Block]
    short: bool = False  # it is a short report, which prints less
    picture: Figure | None = None  # of the first page
    sections: list[ReportChapter] = field(default_factory=list)
    steps: dict[str, Step] = field(default_factory=dict)  # by id
    places: dict[str, ReportEntry] = field(default_factory=dict)  # by the id of a table, a matrix or a shown element
    tabulated: dict[str, ReportEntry] = field(default_factory=dict)  # by a step's id, the table of all its elements

    def every(self, kind: type[Kind]) -> list[Kind]:
        """Return all blocks of one class, printed or not."""
        return [block for block in self.blocks if isinstance(block, kind)]

    @property
    def entries(self) -> Iterator[ReportEntry]:
        """The entries that have a number or a file."""
        for chapter in self.sections:
            yield from (entry for entry in chapter.written if entry.number or entry.file)

    def whole(self, ref: str) -> str:
        """Return the id of the step or table that a ref points into."""
        if ref in self.steps or ref in self.places:
            return ref
        return ref.rpartition("#")[0] or ref

    def place(self, ref: str) -> ReportEntry | None:
        """Return where the report shows a value: its own step, else its table.

        A place that is printed comes before one that is only attached. A ref to a step over all modes or storeys
        may also lead to its first worked element. A ref to one element never leads to another.
        """
        whole = self.whole(ref)
        candidates = [self.places.get(ref), self.places.get(whole), self.tabulated.get(whole)]
        step = self.steps.get(whole)
        if step and step.shown and ref == whole:
            candidates.append(self.places[element_ref(whole, step.shown[0])])
        found = [entry for entry in candidates if entry]
        return min(found, key=lambda entry: not entry.number, default=None)


def arrange(
    blocks: Iterable[Block], short: bool = False, picture: Figure | None = None, full: bool = False
) -> Contents:
    """Return the contents of a report of these blocks. A chapter with no step, table or matrix is left out."""
    contents = Contents(blocks=list(blocks), short=short, picture=picture)
    page_blocks = select(contents.blocks, short, full)
    file_names = _FileNames()
    for name, title in CHAPTERS.items():
        own_blocks = [item for item in page_blocks if item.chapter == name]
        has_working = any(isinstance(item.block, Step | Table | Array) for item in own_blocks)
        if has_working or name == "inputs":
            number = len(contents.sections) + 1
            printed, written = _numbered(number, own_blocks, file_names)
            chapter = ReportChapter(name=name, number=number, title=title, entries=printed, written=written)
            contents.sections.append(chapter)
    _fill_indices(contents)
    return contents


def _fill_indices(contents: Contents) -> None:
    for step in contents.every(Step):
        contents.steps[step.id] = step
    for chapter in contents.sections:
        for entry in chapter.written:
            if isinstance(entry.block, Step | Table | Array):
                contents.places.setdefault(entry.id, entry)
    printed_first = sorted(contents.entries, key=lambda entry: not entry.number)
    for entry in printed_first:
        if isinstance(entry.block, Table):
            for column in entry.block.columns:
                if column.ref:
                    contents.tabulated.setdefault(column.ref, entry)


class _FileNames:
    """Gives each table and figure a file name of its own, even on a file system that ignores case."""

    def __init__(self) -> None:
        self._of_figures: set[str] = set()
        self._of_tables: set[str] = set()

    def new(self, block: Table | Array | Figure) -> str:
        taken = self._of_figures if isinstance(block, Figure) else self._of_tables
        name = safe_name(block.id)
        while name.lower() in taken:
            name += "_"
        taken.add(name.lower())
        return name


def _numbered(
    chapter: int, page_blocks: Sequence[PageBlock], file_names: _FileNames
) -> tuple[list[ReportEntry], list[ReportEntry]]:
    """Return a chapter's entries as the page has them, and as the stages wrote them."""
    written = {item: _unnumbered(item.block, file_names) for item in page_blocks}
    printed = []
    counts: Counter[str] = Counter()
    for item in page_blocks:
        if not item.is_on_page:
            continue
        printed_block = joined(item)
        series = _number_series(printed_block)
        if not series:
            printed += written[item]
            continue
        for index, entry in enumerate(written[item]):
            counts[series] += 1
            number = "" if series == "file" else f"{chapter}.{counts[series]}"
            anchor = f"{series}-{chapter}-{counts[series]}"
            written[item][index] = replace(entry, number=number, anchor=anchor)
            twin = None
            if item.twin:
                twin = replace(written[item.twin][index], number=number, anchor=anchor, beside=item.twin.direction)
                written[item.twin][index] = twin
            printed.append(replace(written[item][index], block=printed_block, twin=twin))
    return printed, [entry for entries in written.values() for entry in entries]


def _unnumbered(block: Block, file_names: _FileNames) -> list[ReportEntry]:
    if isinstance(block, Step):
        return [ReportEntry(block, anchor=FILES, element=element) for element in block.shown]
    if isinstance(block, Table | Array | Figure):
        return [ReportEntry(block, anchor=FILES, file=file_names.new(block))]
    return [ReportEntry(block)]


def _number_series(block: Block) -> str:
    """Return the name of the series in which a printed block is counted, or "" if it is in none."""
    match block:
        case Step() | Array():
            return "step"
        case Table() if block.rows == () or len(block.columns[0].values) == 0:
            return "file"  # the page only names its file, so it gets an anchor and no number
        case Table():
            return "table"
        case Figure():
            return "figure"
        case Heading(minor=False):
            return "heading"
    return ""
