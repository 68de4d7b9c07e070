"""The stages' blocks in the report's order, numbered, with the index that turns a reference into a link."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from quakecalc.working.blocks import Array, Block, Chapter, Figure, Heading, Notice, Paragraph, Step, Table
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
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Entry:
    """One thing on the page. A step over modes or storeys gives one entry for each element that is shown."""

    block: Block
    number: str = ""
    anchor: str = ""
    element: tuple[int, ...] = ()
    file: str = ""  # of a table, matrix or figure, without its ending

    @property
    def id(self) -> str:
        return element_ref(getattr(self.block, "id", ""), self.element)


@dataclass(frozen=True)
class Section:
    name: str
    number: int
    title: Message
    entries: Sequence[Entry]


def element_ref(id: str, element: Sequence[int | None]) -> str:
    """`modes.period#0` is the first mode's period."""
    return f"{id}#{','.join(map(str, element))}" if element else id


def operand_ref(operand: Expr) -> str:
    return element_ref(operand.ref, () if operand.ref.startswith("input:") or None in operand.index else operand.index)


@dataclass(frozen=True)
class Contents:
    blocks: Sequence[Block]
    sections: list[Section] = field(default_factory=list)
    steps: dict[str, Step] = field(default_factory=dict)
    places: dict[str, Entry] = field(default_factory=dict)  # by the id of a table, a matrix or a shown element
    tabulated: dict[str, Entry] = field(default_factory=dict)  # where a step's other elements are listed

    def every(self, kind: type[Kind]) -> list[Kind]:
        return [block for block in self.blocks if isinstance(block, kind)]

    @property
    def entries(self) -> Iterator[Entry]:
        return (entry for section in self.sections for entry in section.entries)

    def whole(self, ref: str) -> str:
        """The id of the step or table that a reference points into."""
        return ref if ref in self.steps or ref in self.places else ref.rpartition("#")[0] or ref

    def place(self, ref: str) -> Entry | None:
        """Where the page shows a value: its own step, else its table, else the step that shows its like."""
        whole = self.whole(ref)
        found = self.places.get(ref) or self.places.get(whole) or self.tabulated.get(whole)
        step = self.steps.get(whole)
        if found or step is None:
            return found
        return self.places[element_ref(whole, step.shown[0])] if step.shown else None


def arrange(blocks: Iterable[Block]) -> Contents:
    contents = Contents(list(blocks))
    grouped: dict[str, list[Block]] = {name: [] for name in CHAPTERS}
    current = grouped["inputs"]
    for block in contents.blocks:
        if isinstance(block, Chapter):
            current = grouped[block.name]
        elif isinstance(block, Heading | Paragraph | Step | Table | Array | Figure | Notice):
            current.append(block)
    taken: set[tuple[bool, str]] = set()
    for name, found in grouped.items():
        if name == "inputs" or any(isinstance(block, Step | Table | Array) for block in found):
            number = len(contents.sections) + 1
            contents.sections.append(Section(name, number, CHAPTERS[name], list(_numbered(number, found, taken))))
    contents.steps.update({step.id: step for step in contents.every(Step)})
    for entry in contents.entries:
        if isinstance(entry.block, Step | Table | Array):
            contents.places.setdefault(entry.id, entry)
    # A table that is printed comes before one that is only a file.
    for entry in sorted(contents.entries, key=lambda entry: not entry.number):
        for column in entry.block.columns if isinstance(entry.block, Table) else ():
            contents.tabulated.setdefault(column.ref, entry)
    return contents


def _numbered(chapter: int, blocks: Sequence[Block], taken: set[tuple[bool, str]]) -> Iterator[Entry]:
    counts = dict.fromkeys(("step", "table", "figure", "heading"), 0)

    def entry(block: Block, kind: str, element: tuple[int, ...] = (), file: str = "") -> Entry:
        counts[kind] += 1
        return Entry(block, f"{chapter}.{counts[kind]}", f"{kind}-{chapter}-{counts[kind]}", element, file)

    for block in blocks:
        match block:
            case Step():
                yield from (entry(block, "step", element) for element in block.shown)
            case Array():
                yield entry(block, "step", file=_file_name(block.id, False, taken))
            case Table(quiet=True):
                yield Entry(block, anchor="files", file=_file_name(block.id, False, taken))
            case Table():
                yield entry(block, "table", file=_file_name(block.id, False, taken))
            case Figure():
                yield entry(block, "figure", file=_file_name(block.id, True, taken))
            case Heading(minor=False):
                yield entry(block, "heading")
            case _:
                yield Entry(block)


def safe_name(text: str) -> str:
    """Users' names may hold anything, so a file's name keeps their plain characters, and a hash if any was dropped."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "-", text.replace(".", "-"))[:60].strip("-")
    return plain if plain == text.replace(".", "-") else f"{plain}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"


def _file_name(id: str, figure: bool, taken: set[tuple[bool, str]]) -> str:
    name = safe_name(id)
    while (figure, name.lower()) in taken:  # some file systems ignore case
        name += "_"
    taken.add((figure, name.lower()))
    return name
