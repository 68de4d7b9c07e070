"""A structure while it is drawn: grids, walls and typed nodes add to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import MemberOptions, Support

Point = tuple[float, float, float]


Kind = Literal["beam", "truss", "wall", "infill", "arm"]


PLAIN = MemberOptions()


@dataclass(frozen=True)
class Bar:
    start: str
    end: str
    section: str
    kind: Kind
    key: Key
    options: MemberOptions = PLAIN


@dataclass(frozen=True)
class WallSection:
    """Shared by equal walls."""

    entry: int  # of the first of them, in `structure.walls`
    wall: str
    length: float


@dataclass(frozen=True)
class Arm:
    """The stiff bars from a wide column's axis to the grid points along it."""

    wall_section: str
    storey_height: float


@dataclass(frozen=True)
class InfillPanel:
    name: str
    entry: int
    span: float
    angle: float
    storey_height: float
    columns: tuple[Bar | None, ...]
    beams: tuple[Bar | None, ...]

    @property
    def section(self) -> str:
        return f"strut {self.name}"


@dataclass(frozen=True)
class WallPlan:
    """One wall as the Eurocode's rules see it."""

    name: str
    length: float
    thickness: float
    angle: float  # from x
    height: float
    on_ground: bool


@dataclass
class Draft:
    spatial: bool
    levels: Sequence[float]  # z of the base and of every floor
    nodes: dict[str, Point] = field(default_factory=dict)
    bars: dict[str, Bar] = field(default_factory=dict)
    supports: dict[str, Support] = field(default_factory=dict)
    masses: dict[str, float] = field(default_factory=dict)
    typed: set[str] = field(default_factory=set)  # nodes that the user listed, which must not be left loose
    wall_sections: dict[str, WallSection] = field(default_factory=dict)  # by the name that their bars carry
    arms: dict[str, Arm] = field(default_factory=dict)
    infills: list[InfillPanel] = field(default_factory=list)
    walls: list[WallPlan] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
