"""Net tension in columns, and uplift at supports and piers. Forces are in kN, and compression is positive.

Neither is forbidden, so where there is some the verdict is a note.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.design_effects.situation.design_situation import NEGLIGIBLE_FORCE, DesignSituation
from quakecalc.stages.design_effects.situation.ranking import index_of_largest, indices_of_largest
from quakecalc.stages.graph.verdicts import followed_by
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.system.rows.frame_rows import supported_nodes
from quakecalc.working.blocks import Column, Notice, Verdict
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

ACTIONS = "foundation-actions"  # the table of the forces on the foundations
PRINTED_ROWS = 20  # of those in tension; the CSV file has them all


@dataclass(frozen=True, eq=False)
class VerticalForces:
    """The compression of some columns, or of some supports and piers. Each array runs over them."""

    names: Sequence[str]
    places: Matrix  # [column or support, x or y], m
    gravity: Vector
    seismic: Vector  # a magnitude, as in the envelope
    magnified: Vector  # the same with the factor of the foundation actions; a column has no such factor

    @property
    def least(self) -> Vector:
        """The least compression in the envelope."""
        return self.gravity - self.seismic

    @property
    def least_magnified(self) -> Vector:
        """The least compression under the foundation actions."""
        return self.gravity - self.magnified


def tension_and_uplift(sheet: Sheet, situation: DesignSituation, columns: Indices, factors: Matrix) -> dict[str, Any]:
    """Write both verdicts, and return the results of the supports and piers by name.

    Args:
        sheet: Receives the tables and the verdicts.
        situation: The seismic design situation.
        columns: The members that are columns.
        factors: [direction of action, support], on the seismic effects at the foundations.
    """
    sheet.heading(say("Net tension and uplift"))
    if len(columns):
        _write_columns(sheet, _column_forces(situation, columns))
    supports = _support_forces(situation, factors)
    _write_supports(sheet, supports, situation.layout.spatial)
    return {
        name: {
            "place": supports.places[k],
            "gravity": supports.gravity[k],
            "N_min": supports.least[k],
            "N_min_foundation": supports.least_magnified[k],
        }
        for k, name in enumerate(supports.names)
    }


def _column_forces(situation: DesignSituation, columns: Indices) -> VerticalForces:
    """Return each column's forces at the end where the compression is least."""
    gravity, seismic = situation.internal_forces("N", columns)  # each [column, end]
    governing_end = (gravity - seismic).argmin(axis=1)
    each = np.arange(len(columns))
    return VerticalForces(
        names=[situation.frame.members[member] for member in columns],
        places=situation.frame.xyz[situation.frame.ends[columns, governing_end], :2],
        gravity=gravity[each, governing_end],
        seismic=seismic[each, governing_end],
        magnified=seismic[each, governing_end],
    )


def _support_forces(situation: DesignSituation, factors: Matrix) -> VerticalForces:
    """Return the forces of every support, then of every pier of a wall on the ground.

    A wall has one reaction, in which the pull of one pier and the push of another cancel.
    """
    frame = situation.frame
    nodes = supported_nodes(frame)
    piers, pier_factors = _ground_piers(situation, nodes, factors)
    reaction_rows = np.r_[situation.layout.rows["reaction_Fz"]]
    rows = np.concatenate([reaction_rows, situation.rows("N", piers, 0)])  # a pier starts at its foot
    magnified = situation.concurrent_forces(rows[:, None], np.hstack([factors, pier_factors]))
    return VerticalForces(
        names=[*situation.layout.supports, *(frame.members[pier] for pier in piers)],
        places=frame.xyz[np.concatenate([nodes, frame.ends[piers, 0]]), :2],
        gravity=situation.gravity.values[rows],
        seismic=situation.seismic.values[rows],
        magnified=magnified.ravel(),
    )


def _ground_piers(situation: DesignSituation, supports: Indices, factors: Matrix) -> tuple[Indices, Matrix]:
    """Return the piers of the walls that stand on the ground, and [direction of action, pier] their walls' factors."""
    frame = situation.frame
    member_numbers = {name: member for member, name in enumerate(frame.members)}
    piers = []
    pier_factors = []
    for pier in np.flatnonzero(situation.roles == "pier").tolist():
        wall = member_numbers[frame.members[pier].rpartition("/")[0]]
        foot = frame.ends[wall, 0]
        if foot in supports:
            piers.append(pier)
            pier_factors.append(factors[:, supports == foot].ravel())
        elif frame.xyz[foot, 2] <= frame.levels[0] + NEAR:  # on a footing that it shares with other walls
            piers.append(pier)
            pier_factors.append(factors.max(axis=1))
    return np.array(piers, int), np.reshape(pier_factors, (-1, len(factors))).T


def _write_columns(sheet: Sheet, forces: VerticalForces) -> None:
    title = say("Net tension in columns")
    worst = _least_compressed(forces, forces.least)
    sheet.table(
        "uplift-columns",
        say("Minimum axial force in columns, worst first. A negative force is tension"),
        Column(say("Member"), forces.names),
        *_force_columns(forces),
        uses=["envelope-members"],
        rows=_rows_in_tension(forces, worst),
    )
    _write_verdict(sheet, "columns", title, forces, _columns_remark(forces, worst))


def _write_supports(sheet: Sheet, forces: VerticalForces, spatial: bool) -> None:
    title = say("Uplift at supports")
    worst = _least_compressed(forces, forces.least)
    worst_magnified = _least_compressed(forces, forces.least_magnified)
    text = say(
        "Each support is checked separately, and so is each pier of a wall on the ground. Only the vertical force is "
        "checked: the footing must also be designed for the moment."
    )
    sheet.paragraph(text)
    axes = "xy" if spatial else "x"
    sheet.table(
        "uplift-supports",
        say(
            "Minimum vertical reaction of supports and piers, worst first. A negative force is uplift, and $f$ is the "
            "factor on the foundation actions"
        ),
        Column(say("Support"), forces.names),
        *(Column(notation(f"${axis}$"), forces.places[:, k], "m") for k, axis in enumerate(axes)),
        *_force_columns(forces),
        Column(notation("$N_G − f N_E$"), forces.least_magnified, "kN"),
        uses=["envelope-reactions", "envelope-members", ACTIONS],
        rows=_rows_in_tension(forces, worst, worst_magnified),
    )
    remark = _supports_remark(forces, worst, spatial)
    tension = float(-forces.least_magnified[worst_magnified])
    if tension > max(-forces.least[worst], 0.0) * (1 + 1e-6) + NEGLIGIBLE_FORCE:
        place = _place_text(forces, worst_magnified, spatial)
        text = say(
            "Under the foundation actions the largest tension is {force} kN, in {place}.", force=tension, place=place
        )
        remark = followed_by(remark, text)
    _write_verdict(sheet, "supports", title, forces, remark)
    if forces.least[worst] < -NEGLIGIBLE_FORCE:
        text = say(
            "Supports lift in the seismic design situation, but the model keeps all supports fixed to the ground. "
            "Design the foundations for uplift."
        )
        sheet.add(Notice(text, ("uplift.supports",)))


def _is_loaded(forces: VerticalForces) -> np.ndarray:
    """Mark those that have a vertical force at all: a support may hold only sideways."""
    return np.abs(forces.gravity) + forces.seismic > NEGLIGIBLE_FORCE


def _least_compressed(forces: VerticalForces, compression: Vector) -> int:
    """Return the index of the least compression, among those that have a vertical force."""
    below_all = -np.abs(compression).max() - 1
    tension = np.where(_is_loaded(forces), -compression, below_all)
    return index_of_largest(tension)


def _force_columns(forces: VerticalForces) -> list[Column]:
    return [
        Column(notation("$N_G$"), forces.gravity, "kN"),
        Column(notation("$N_E$"), forces.seismic, "kN"),
        Column(notation("$N_G − N_E$"), forces.least, "kN"),
    ]


def _rows_in_tension(forces: VerticalForces, *governing: int) -> list[int]:
    """Return the rows to print: those in tension and the `governing` ones, from the least compression upwards."""
    is_in_tension = np.minimum(forces.least, forces.least_magnified) < -NEGLIGIBLE_FORCE
    worst_first = indices_of_largest(-forces.least, len(forces.names)).tolist()
    printed = {*[k for k in worst_first if is_in_tension[k]][:PRINTED_ROWS], *governing}
    return [k for k in worst_first if k in printed]


def _columns_remark(forces: VerticalForces, worst: int) -> Message:
    count = int((forces.least < -NEGLIGIBLE_FORCE).sum())
    least = float(forces.least[worst])
    name = forces.names[worst]
    if not count:
        return say("No column is in tension. The least compression is {force} kN, in {name}.", force=least, name=name)
    return say(
        "Columns in tension: {count} of {all}. The largest tension is {force} kN, in {name}.",
        count=count,
        all=int(_is_loaded(forces).sum()),
        force=-least,
        name=name,
    )


def _supports_remark(forces: VerticalForces, worst: int, spatial: bool) -> Message:
    count = int((forces.least < -NEGLIGIBLE_FORCE).sum())
    least = float(forces.least[worst])
    place = _place_text(forces, worst, spatial)
    if not count:
        return say(
            "No support is in tension under $G + ψ_2 Q ± E$. The least compression is {force} kN, in {place}.",
            force=least,
            place=place,
        )
    return say(
        "Supports in tension: {count} of {all}. The largest tension is {force} kN, in {place}.",
        count=count,
        all=int(_is_loaded(forces).sum()),
        force=-least,
        place=place,
    )


def _place_text(forces: VerticalForces, k: int, spatial: bool) -> Message:
    x, y = (forces.places[k].round(3) + 0.0).tolist()
    if spatial:
        return notation("{name} ($x$ = {x} m; $y$ = {y} m)", name=forces.names[k], x=x, y=y)
    return notation("{name} ($x$ = {x} m)", name=forces.names[k], x=x)


def _write_verdict(sheet: Sheet, kind: str, title: Message, forces: VerticalForces, remark: Message) -> None:
    verdict_id = f"uplift.{kind}"
    table = f"uplift-{kind}"
    sheet.paragraph(remark)
    if min(forces.least.min(), forces.least_magnified.min()) < -NEGLIGIBLE_FORCE:
        sheet.add(Verdict(verdict_id, title, "note", remark, table))
        return
    is_compressed = forces.gravity > NEGLIGIBLE_FORCE
    utilisation = (forces.magnified[is_compressed] / forces.gravity[is_compressed]).max(initial=0.0)
    sheet.add(Verdict(verdict_id, title, "pass", remark, table, utilisation=float(utilisation)))
