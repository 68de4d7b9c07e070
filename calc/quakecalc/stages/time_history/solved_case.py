"""One time-history case with its solution: what the files that write its working and its results all need."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from quakecalc.dynamics.history import HistoryProblem, ModalHistory
from quakecalc.project.schema.analyses import Case
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.records import GroundMotion
from quakecalc.stages.time_history.floor_peaks import PointPeaks
from quakecalc.stages.time_history.floor_points import FloorPoints
from quakecalc.working.expr import Expr


class GroundInput(NamedTuple):
    """The ground's motion in one direction: a record times a factor."""

    motion: GroundMotion
    factor: float


@dataclass(frozen=True)
class SolvedCase:
    """A case as the project file gives it, the building that it acts on, and the response."""

    name: str
    case: Case
    model: StructuralModel
    modes: ModalProperties
    grounds: Mapping[str, GroundInput]  # by direction; empty where the load is floor forces
    omega: Expr  # of the modes used, in rad/s
    zeta: Expr  # their damping ratios
    problem: HistoryProblem
    history: ModalHistory
    points: FloorPoints
    point_peaks: PointPeaks

    @property
    def step_prefix(self) -> str:
        """The start of the ids of its steps."""
        return f"history.{self.name}"

    @property
    def table_prefix(self) -> str:
        """The start of the ids of its tables and figures."""
        return f"history-{self.name}"

    @property
    def mode_count(self) -> int:
        """The number of modes used."""
        return len(self.problem.omega)

    @property
    def directions(self) -> list[str]:
        """The directions in which the case loads the building; all of them under a torque alone."""
        loaded = [d for d in self.model.directions if d in self.grounds or d in self.case.force]
        return loaded or list(self.model.directions)
