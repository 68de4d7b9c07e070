"""The stages' blocks in the report's order, numbered, with the index that turns a reference into a link."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from quakecalc.paths import safe_name
from quakecalc.report.selection import Item, joined, on_page, select
from quakecalc.working.blocks import Array, Block, Figure, Heading, Step, Table
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say

CHAPTERS = {
    "inputs": say("Inputs and assumptions"),
    "stiffness": say("Stiffness and mass"),
    "gravity": say("Gravity"),
    "modes": say("Modes of vibration"),
    "regularity": say("Regularity"),
    "action": say("Seismic action"),
    "participation": say("Participation factors and effective masses"),
    "lateral_force": say("Lateral force method"),
    "rsa": say("Response spectrum analysis"),
    "study": say("Comparison of the combination rules"),
    "records": say("Ground motions"),
    "time_history": say("Time history"),
    "checks": say("Checks"),
    "design_effects": say("Design effects"),
    "designer": say("Beside the designer's model"),
}
FILES = "files"  # the anchor for what is attached but not printed
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Entry:
    """One thing on the page, or without a number only attached. A step has one for each element that is shown."""

    block: Block
    number: str = ""
    anchor: str = ""
    element: tuple[int, ...] = ()
    file: str = ""  # of a table, matrix or figure, without its ending
    beside: str = ""  # its direction, if it stands beside its like in the other one and shares that one's number
    twin: "Entry | None" = None  # what stands beside this

    @property
    def id(self) -> str:
        return element_ref(getattr(self.block, "id", ""), self.element)


@dataclass(frozen=True)
class Section:
    name: str
    number: int
    title: Message
    entries: Sequence[Entry]  # as the page has them
    written: Sequence[Entry]  # as the stages wrote them, printed or not


def element_ref(id: str, element: Sequence[int | None]) -> str:
    """`modes.period#0` is the first mode's period."""
    return f"{id}#{','.join(map(str, element))}" if element else id


def operand_ref(operand: Expr) -> str:
    return element_ref(operand.ref, () if operand.ref.startswith("input:") or None in operand.index else operand.index)


@dataclass(frozen=True)
class Contents:
    blocks: Sequence[Block]
    short: bool = False
    picture: Figure | None = None  # of the first page
    sections: list[Section] = field(default_factory=list)
    steps: dict[str, Step] = field(default_factory=dict)
    places: dict[str, Entry] = field(default_factory=dict)  # by the id of a table, a matrix or a shown element
    tabulated: dict[str, Entry] = field(default_factory=dict)  # where a step's other elements are listed

    def every(self, kind: type[Kind]) -> list[Kind]:
        return [block for block in self.blocks if isinstance(block, kind)]

    @property
    def entries(self) -> Iterator[Entry]:
        """Those that have a number or a file."""
        return (entry for section in self.sections for entry in section.written if entry.number or entry.file)

    def whole(self, ref: str) -> str:
        """The id of the step or table that a reference points into."""
        return ref if ref in self.steps or ref in self.places else ref.rpartition("#")[0] or ref

    def place(self, ref: str) -> Entry | None:
        """Where the page shows a value: its own step, else its table, else the step that shows its like."""
        whole = self.whole(ref)
        step = self.steps.get(whole)
        like = self.places[element_ref(whole, step.shown[0])] if step and step.shown else None
        found = list(filter(None, (self.places.get(ref), self.places.get(whole), self.tabulated.get(whole), like)))
        return min(found, key=lambda entry: not entry.number, default=None)


def arrange(blocks: Iterable[Block], short: bool = False, picture: Figure | None = None) -> Contents:
    contents = Contents(list(blocks), short, picture)
    items = select(contents.blocks, short)
    taken: set[tuple[bool, str]] = set()
    for name, title in CHAPTERS.items():
        found = [item for item in items if item.chapter == name]
        if name == "inputs" or any(isinstance(item.block, Step | Table | Array) for item in found):
            number = len(contents.sections) + 1
            contents.sections.append(Section(name, number, title, *_numbered(number, found, taken)))
    contents.steps.update({step.id: step for step in contents.every(Step)})
    for entry in (entry for section in contents.sections for entry in section.written):
        if isinstance(entry.block, Step | Table | Array):
            contents.places.setdefault(entry.id, entry)
    # A table that is printed comes before one that is only a file.
    for entry in sorted(contents.entries, key=lambda entry: not entry.number):
        for column in entry.block.columns if isinstance(entry.block, Table) else ():
            contents.tabulated.setdefault(column.ref, entry)
    return contents


def _numbered(chapter: int, items: Sequence[Item], taken: set[tuple[bool, str]]) -> tuple[list[Entry], list[Entry]]:
    """A chapter's entries as the page has them, and as they were written."""
    counts = dict.fromkeys(("step", "table", "figure", "heading", "file"), 0)

    def unnumbered(item: Item) -> list[Entry]:
        match block := item.block:
            case Step():
                return [Entry(block, anchor=FILES, element=element) for element in block.shown]
            case Table() | Array() | Figure():
                return [Entry(block, anchor=FILES, file=_file_name(block.id, isinstance(block, Figure), taken))]
        return [Entry(block)]

    page, written = [], {item: unnumbered(item) for item in items}
    for item in filter(on_page, items):
        block = item.block
        kind = "step" if isinstance(block, Array) else type(block).__name__.lower()
        if isinstance(block, Table) and not _has_printed_rows(joined(item)):
            kind = "file"  # the page only names its file, so it gets an anchor and no number
        for i, entry in enumerate(written[item]):
            if kind in counts and not (isinstance(block, Heading) and block.minor):
                counts[kind] += 1
                number = "" if kind == "file" else f"{chapter}.{counts[kind]}"
                place = {"number": number, "anchor": f"{kind}-{chapter}-{counts[kind]}"}
                written[item][i] = entry = replace(entry, **place)  # type: ignore[arg-type]
                if item.twin:
                    written[item.twin][i] = twin = replace(written[item.twin][i], **place, beside=item.twin.direction)  # type: ignore[arg-type]
                    entry = replace(entry, block=joined(item), twin=twin)
            page.append(entry)
    return page, [entry for entries in written.values() for entry in entries]


def _has_printed_rows(table: Block) -> bool:
    assert isinstance(table, Table)
    return table.rows != () and len(table.columns[0].values) > 0


def _file_name(id: str, figure: bool, taken: set[tuple[bool, str]]) -> str:
    name = safe_name(id)
    while (figure, name.lower()) in taken:  # some file systems ignore case
        name += "_"
    taken.add((figure, name.lower()))
    return name
