"""The actions on the foundations, E_Fd = E_F,G + γRd Ω E_F,E of 4.4.2.6. In kN and kNm, in global axes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.ec8 import design_effects as clauses
from quakecalc.stages.design_effects.envelopes import ConcurrentSets, concurrent_sets
from quakecalc.stages.design_effects.foundations.uplift import ACTIONS
from quakecalc.stages.design_effects.situation.design_basis import FROM_REQUIRED_AREAS, DesignBasis
from quakecalc.stages.design_effects.situation.design_situation import NEGLIGIBLE_FORCE, DesignSituation
from quakecalc.stages.design_effects.situation.ranking import index_of_largest
from quakecalc.stages.design_effects.situation.seismic_steps import (
    WorkedForce,
    gravity_operand,
    write_bounds,
    write_seismic_effect,
)
from quakecalc.stages.design_effects.situation.vertical_elements import VerticalElements
from quakecalc.stages.graph.verdicts import followed_by
from quakecalc.stages.tables.labels import first_names, force_symbol, force_unit
from quakecalc.structure.system.rows.frame_rows import supported_nodes
from quakecalc.structure.system.rows.wall_groups import group_centres
from quakecalc.working.blocks import Column, Verdict
from quakecalc.working.expr import Expr, smaller, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

FACTORS_TABLE = "foundation-factors"
# The force of a group of walls that stands for each reaction.
_GROUP_FORCES = {"Fx": "Vx", "Fy": "Vy", "Fz": "N", "Mx": "Mx", "My": "My", "Mz": "T"}


@dataclass(frozen=True, eq=False)
class Footing:
    """The foundation of one support, or of a group of walls as a whole."""

    name: str
    aliases: Sequence[str]  # the names by which its overstrength may be given
    place: Vector  # x and y, m
    rows: Indices  # of a response: one for each of the layout's reactions
    secondary: bool = False  # it is under secondary members alone, whose seismic effects already include q


@dataclass(frozen=True)
class _FoundationFactor:
    formula: Expr  # γRd Ω
    is_upper_bound: bool = False  # it is taken as q, because Ω is not given


def footings_of(elements: VerticalElements) -> list[Footing]:
    """Return a footing for each support, and then one for each group of walls that stands on several supports."""
    frame = elements.situation.frame
    layout = elements.situation.layout
    nodes = supported_nodes(frame).tolist()
    wall_on_node = {piece.foot: piece for piece in elements.wall_pieces}
    first_rows = np.array([layout.rows[f"reaction_{force}"].start for force in layout.reactions])
    footings = []
    for support, (name, node) in enumerate(zip(layout.supports, nodes, strict=True)):
        aliases = [name]
        if node in wall_on_node:
            aliases += elements.aliases(wall_on_node[node])
        footings.append(Footing(name=name, aliases=aliases, place=frame.xyz[node, :2], rows=first_rows + support))
    footings += _group_footings(elements.situation, set(nodes))
    model = elements.situation.model
    return [replace(footing, secondary=model.is_secondary_row(int(footing.rows[0]))) for footing in footings]


def _group_footings(situation: DesignSituation, supported: set[int]) -> list[Footing]:
    layout = situation.layout
    footings = []
    for group, (name, members) in enumerate(situation.member_model.wall_groups.items()):
        walls, storeys, centres = group_centres(situation.frame, members)
        feet = situation.frame.ends[walls[storeys == storeys.min()], 0].tolist()
        if len(feet) > 1 and supported.issuperset(feet):
            first_rows = np.array([layout.rows[f"group_{_GROUP_FORCES[force]}"].start for force in layout.reactions])
            rows = first_rows + group * layout.storeys + storeys.min()
            footings.append(Footing(name=f"Σ {name}", aliases=[name], place=centres[storeys.argmin()], rows=rows))
    return footings


def foundation_factors(footings: Sequence[Footing], basis: DesignBasis, directions: Sequence[str]) -> Matrix:
    """Return γRd Ω as [direction of action, footing]."""
    factors = []
    for d in directions:
        factors.append([_factor(basis, d, footing).formula.value for footing in footings])
    return np.array(factors)


def _factor(basis: DesignBasis, d: str, footing: Footing) -> _FoundationFactor:
    """Return the factor on the effects of the earthquake in `d` at one footing."""
    if basis.elastic or footing.secondary or not basis.dissipates(d):
        return _FoundationFactor(var("f", 1.0, FACTORS_TABLE))
    q = basis.q[d]
    overstrength = basis.footing_overstrength(footing.aliases, d)
    if overstrength:
        return _FoundationFactor(clauses.foundation_factor(q, overstrength))
    if basis.options.shared_foundation:
        return _FoundationFactor(smaller(clauses.SHARED_FOUNDATION, q))
    if footing.name in basis.of_columns:
        return _FoundationFactor(clauses.foundation_factor(q, basis.of_columns[footing.name]))
    return _FoundationFactor(q, is_upper_bound=True)


def write_foundation_actions(
    sheet: Sheet, situation: DesignSituation, footings: Sequence[Footing], basis: DesignBasis
) -> dict[str, Any]:
    """Write the sets of concurrent forces on each footing, and return their parts by the footing's name."""
    directions = situation.model.directions
    force_names = list(situation.layout.reactions)
    rows = np.array([footing.rows for footing in footings])
    factors = foundation_factors(footings, basis, directions)
    gravity = situation.gravity.values[rows]  # [footing, force]
    seismic = situation.concurrent_forces(rows, factors)  # [footing, leading force, force]

    sheet.heading(say("Foundation actions"))
    vertical = force_names.index("Fz")
    extremes = np.diagonal(seismic, axis1=1, axis2=2)  # [footing, force]
    most_loaded = index_of_largest(gravity[:, vertical] + extremes[:, vertical])
    worked_factors = None
    if not basis.elastic and basis.dissipates():
        worked_factors = _write_factor_steps(sheet, footings[most_loaded], basis, directions)
    else:
        sheet.paragraph(say("The design is elastic or low-dissipative, so the reactions are the foundation actions."))
    if extremes[most_loaded, vertical] > NEGLIGIBLE_FORCE:
        _write_vertical_action(sheet, situation, footings[most_loaded], vertical, worked_factors)
    _write_factor_table(sheet, footings, basis, directions, factors)
    _write_extremes(sheet, footings, force_names, gravity, extremes)
    _write_actions(sheet, footings, concurrent_sets(force_names, gravity, seismic, np.array(force_names) != "Mz"))
    _write_verdict(sheet, footings, basis, directions)
    return {
        footing.name: {
            "factor": dict(zip(directions, factors[:, k], strict=True)),
            "gravity": gravity[k],
            "seismic": seismic[k],
        }
        for k, footing in enumerate(footings)
    }


def _write_factor_steps(
    sheet: Sheet, footing: Footing, basis: DesignBasis, directions: Sequence[str]
) -> dict[str, Expr]:
    """Work and return one footing's factor by direction of action. One step serves both if their formulas agree."""
    formulas = {d: _factor(basis, d, footing).formula for d in directions}
    text = say("Factor $γ_Rd Ω$ on the seismic effects at {name}, at most $q$.", name=footing.name)
    first = directions[0]
    if len({formula.value for formula in formulas.values()}) == 1:
        factor = sheet.step(f"foundations.{first}", text, "f", formulas[first], "", "4.4.2.6")
        return dict.fromkeys(directions, factor)
    return {d: sheet.step(f"foundations.{d}", text, f"f_{d}", formulas[d], "", "4.4.2.6") for d in directions}


def _write_vertical_action(
    sheet: Sheet, situation: DesignSituation, footing: Footing, vertical: int, factors: dict[str, Expr] | None
) -> None:
    """Work the largest and the least Fz on one footing. `vertical` is the index of Fz among the reactions."""
    force = WorkedForce(
        id="foundations.vertical",
        name=say("Vertical action on the foundation of {name}", name=footing.name),
        letter="F",
        unit="kN",
        rows=[(int(footing.rows[vertical]), 1.0)],
    )
    seismic = write_seismic_effect(sheet, situation, force, factors)
    write_bounds(sheet, force, gravity_operand(situation, force), seismic, "4.4.2.6")


def _write_extremes(
    sheet: Sheet, footings: Sequence[Footing], force_names: Sequence[str], gravity: Matrix, seismic: Matrix
) -> None:
    """Print a row for every footing. `gravity` and the magnitudes `seismic` are [footing, force]."""
    vertical = force_names.index("Fz")
    columns = [
        Column(notation("$F_z,G$"), gravity[:, vertical], "kN"),
        Column(notation("$F_z,min$"), gravity[:, vertical] - seismic[:, vertical], "kN"),
        Column(notation("$F_z,max$"), gravity[:, vertical] + seismic[:, vertical], "kN"),
    ]
    for k, name in enumerate(force_names):
        if k != vertical:
            largest = np.abs(gravity[:, k]) + seismic[:, k]
            largest[largest < NEGLIGIBLE_FORCE] = 0.0
            columns.append(Column(notation(f"±${force_symbol(name)}$"), largest, force_unit(name)))
    sheet.table(
        "foundation-extremes",
        say(
            "Foundation actions at every support, in global axes. A positive $F_z$ is compression. The extremes in "
            "one row are not concurrent. Σ marks the resultant of a group of walls"
        ),
        Column(say("Support"), [footing.name for footing in footings]),
        *columns,
        uses=[ACTIONS],
    )


def _write_factor_table(
    sheet: Sheet, footings: Sequence[Footing], basis: DesignBasis, directions: Sequence[str], factors: Matrix
) -> None:
    place_columns = []
    factor_columns = []
    for axis, d in enumerate(directions):
        place_columns.append(Column(notation(f"${d}$"), [footing.place[axis] for footing in footings], "m"))
        factor_columns.append(Column(notation(f"$f_{d}$"), factors[axis]))
    sheet.table(
        FACTORS_TABLE,
        say("Position of each support, and the factor on the seismic action effects"),
        Column(say("Support"), [footing.name for footing in footings]),
        *place_columns,
        *factor_columns,
        uses=[q.ref for q in basis.q.values()],
        rows=(),
    )


def _write_actions(sheet: Sheet, footings: Sequence[Footing], sets: ConcurrentSets) -> None:
    """Write all sets. Those printed have the largest magnitude of each force, and the most and the least of Fz."""
    printed = []
    for force, name in enumerate(sets.force_names):
        candidates = np.flatnonzero(sets.leading_force == force)
        if not len(candidates):
            continue
        values = sets.leading_values[candidates]
        measures = [values, -values] if name == "Fz" else [np.abs(values)]
        printed += [candidates[index_of_largest(measure)] for measure in measures]
    caption = say("Concurrent foundation actions where each component is largest, in global axes")
    sheet.table(
        ACTIONS,
        caption,
        Column(say("Support"), [footings[k].name for k in sets.section.tolist()]),
        *sets.table_columns(),
        uses=["envelope-reactions", FACTORS_TABLE, "correlation"],
        rows=printed,
    )


def _write_verdict(sheet: Sheet, footings: Sequence[Footing], basis: DesignBasis, directions: Sequence[str]) -> None:
    """Design forces are no check, so there is a verdict only where they are not final."""
    remark = basis.doubt
    bounded = [
        footing.name for footing in footings if any(_factor(basis, d, footing).is_upper_bound for d in directions)
    ]
    if bounded:
        reason = say("Where no overstrength $Ω$ is given, the factor $γ_Rd Ω$ is taken as $q$, the upper bound.")
        if basis.found:
            reason = say(
                "The walls' actions follow their overstrength. At {names} no $Ω$ is given, so $γ_Rd Ω$ is taken as "
                "$q$, the upper bound: give design_effects.overstrength or shared_foundation.",
                names=first_names(bounded),
            )
        remark = followed_by(reason, basis.doubt)
    if remark:
        sheet.paragraph(remark)
        sheet.add(Verdict("foundations", say("Foundation actions"), "not checked", remark, ref=ACTIONS))
    elif basis.rests_on_required_areas and basis.dissipates() and not basis.elastic:
        sheet.paragraph(FROM_REQUIRED_AREAS)
        sheet.add(Verdict("foundations", say("Foundation actions"), "note", FROM_REQUIRED_AREAS, ref=ACTIONS))
