"""The working of the peaks at the top of the building in one time history: sums over the modes at the peak's step."""

from dataclasses import dataclass

import numpy as np

from quakecalc.dynamics.history import HistoryProblem, ModalHistory, floor_motion
from quakecalc.dynamics.point_motion import KINDS, ground_acceleration, point_motion
from quakecalc.dynamics.stepping import Motion
from quakecalc.stages.modes import Eigen
from quakecalc.stages.time_history.floor_peaks import PointPeaks, worst_point
from quakecalc.stages.time_history.floor_points import FloorPoints
from quakecalc.stages.time_history.floor_tables import LETTERS, UNITS, point_name
from quakecalc.working.blocks import Highlight
from quakecalc.working.expr import Expr, leading, total, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

_MODAL_SYMBOLS = {"displacement": "η_{n}", "velocity": "η′_{n}", "acceleration": "η″_{n}"}
_KIND_NAMES = {
    "displacement": say("Displacement"),
    "velocity": say("Velocity"),
    "acceleration": say("Total acceleration"),
}


@dataclass(frozen=True, eq=False)
class TopPoint:
    """The top floor as a whole, or one point of a roof, in one direction."""

    shape: Expr  # its displacement in each mode
    motion: Motion  # each [1, step]
    subscript: str  # of its symbols
    place: Message | None  # None for the top floor as a whole


@dataclass(frozen=True, eq=False)
class TopWorking:
    """Writes the steps and key results of the top of the building, for the case called `name`."""

    sheet: Sheet
    name: str
    modes: Eigen
    problem: HistoryProblem
    history: ModalHistory
    points: FloorPoints
    peaks: PointPeaks

    def work_peaks(self, direction: str) -> None:
        """Write the peak displacement, velocity and acceleration of the top, each where it is largest."""
        for kind in KINDS:
            step_id = f"history.{self.name}.{kind}.{direction}"
            peak = self._work_peak(step_id, kind, direction, self.governing_point(kind, direction))
            if kind == "displacement":
                text = say("Case {name}: peak top displacement in {direction}", name=self.name, direction=direction)
                self.sheet.add(Highlight(peak.ref, text, abs(peak.value), "m", peak.ref))

    def work_corner(self, direction: str) -> None:
        """Write the peak displacement of the worst point of any roof, the corners of rigid roofs included."""
        candidates = self.points.roof_points(with_corners=True)
        corner = self._roof_point(worst_point(self.peaks, "displacement", f"u{direction}", candidates), direction, "c")
        peak = self._work_peak(f"history.{self.name}.corner.{direction}", "displacement", direction, corner)
        text = say(
            "Case {name}: peak displacement of a roof's corner in {direction}", name=self.name, direction=direction
        )
        self.sheet.add(Highlight(peak.ref, text, abs(peak.value), "m", peak.ref))

    def governing_point(self, kind: str, direction: str) -> TopPoint:
        """Return the roof, or the point of a flexible roof, with the largest peak of that kind of motion."""
        quantity = f"u{direction}"
        if self.points.differ_from_storeys:
            point = worst_point(self.peaks, kind, quantity, self.points.roof_points())
            return self._roof_point(point, direction, "top")
        top = self.problem.system.layout.storeys - 1
        floors = floor_motion(self.problem, self.history, quantity)
        return TopPoint(
            shape=leading(self.modes.floor_shapes[direction], len(self.problem.omega)).at(j=top),
            motion=Motion(floors.displacement[top:], floors.velocity[top:], floors.acceleration[top:]),
            subscript=str(top + 1),
            place=None,
        )

    def _roof_point(self, point: int, direction: str, subscript: str) -> TopPoint:
        quantity = f"u{direction}"
        row = self.points.rows[quantity][[point]]
        return TopPoint(
            shape=var(f"φ_{subscript},{{n}}", (row @ self.problem.shapes)[0], "shapes", "n"),
            motion=point_motion(self.problem, self.history, row, quantity),
            subscript=subscript,
            place=point_name(self.points, point),
        )

    def _work_peak(self, step_id: str, kind: str, direction: str, top: TopPoint) -> Expr:
        history = self.history
        step_table = f"history-{self.name}-steps"
        values = getattr(top.motion, kind)[0]
        step = int(np.abs(values).argmax())
        modal = var(_MODAL_SYMBOLS[kind], getattr(history.motion, kind)[:, step], step_table, "n")
        formula = total(top.shape * modal, "n")
        ground_moves = any(load.ground == direction for load in self.problem.loads)
        if kind == "acceleration" and ground_moves:
            formula += var("a_ground", ground_acceleration(self.problem, history, f"u{direction}")[step], step_table)
        has_static_part = len(history.coordinates) > len(self.problem.omega)
        if kind == "displacement" and has_static_part:
            formula += var("u_st", values[step] - formula.value, "stiffness")

        words = {"what": _KIND_NAMES[kind], "direction": direction, "time": float(history.time[step])}
        if top.place is None:
            text = say(
                "{what} of the top floor in {direction} at its peak, t = {time} s: the sum over the modes.", **words
            )
        else:
            text = say(
                "{what} in {direction} at {place}, at its peak, t = {time} s: the sum over the modes.",
                place=top.place,
                **words,
            )
        symbol = f"{LETTERS[kind]}_{top.subscript}"
        return self.sheet.step(step_id, text, symbol, formula, UNITS[kind], agrees=values[step])
