"""What the checks of one kind of member hand back to the stage, and what the stage hands to later ones."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from quakecalc.stages.resistance.verdicts import KindOutcome
from quakecalc.working.expr import Expr
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class MemberSummary:
    """How one member fares, for the plans, the elevations and the live page."""

    kind: str  # "beam", "column", "wall" or "coupling beam"
    storey: int  # from 1
    # "pass" or "fail" for a member with bars; "note" for one that has required areas in their place; "not checked"
    # for one that the rules do not cover. Doubts about the whole analysis are in the verdicts, not here.
    status: str
    utilisation: float | None  # the largest in bending and shear; None without bars, or if it is not checked
    # In m², or m²/m for hoops. A beam has "top", "bottom" and "hoops", each [start, middle, end]. A column has "total"
    # and "hoops", a wall "boundary" and "web", each with one value.
    required: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    # In kN at its start and at its end, by the name of the shear, "Vz" or "Vy". It is empty without bars.
    shear_resistance: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # Of a wall or a pier, in "bending", "shear", "detailing" and "confinement". The results have the others'.
    utilisations: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class MemberResistances:
    """The stage's data."""

    members: Mapping[str, MemberSummary]  # by the member's name in the model's frame


@dataclass(frozen=True, eq=False)
class KindFindings:
    """The outcome of the checks of one kind of member."""

    results: Mapping[str, Mapping[str, Any]]  # by their key under `resistance`, such as "members" or "walls"
    members: Mapping[str, MemberSummary]  # by name
    outcomes: Mapping[str, KindOutcome]  # by the verdict's id, for each verdict that applies to some member
    # Writes the whole working of the named member on a sheet. It returns False, and writes nothing, for any other name.
    work: Callable[[Sheet, str], bool]
    overstrengths: Mapping[str, Expr] = field(default_factory=dict)  # Ω of columns, by the name of their support
    design_effects: Mapping[str, Any] = field(default_factory=dict)  # those results of it that wait for the walls' Ω
