"""Ptot of eq. 4.28: the gravity load that each storey or diaphragm carries."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.checks.places import CARRIED, Places
from quakecalc.stages.gravity import Static
from quakecalc.stages.model import Model
from quakecalc.stages.shared.diaphragms import linked
from quakecalc.stages.shared.labels import storey_ranges
from quakecalc.stages.shared.parameters import parameter
from quakecalc.stages.shared.walls import footprint
from quakecalc.structure.loads.placing import PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.diaphragm_rows import GROUND
from quakecalc.working.blocks import Assumption, Column, input_ref
from quakecalc.working.expr import Expr, num, series, stack, total_above, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column

HEAVIER = 1.10  # a weight over this many times the loads is not the one that they describe
SAMPLES = 60  # each way across a diaphragm, to find the area that is nearest to each carrier


@dataclass(frozen=True, eq=False)
class Weights:
    total: Expr
    of_loads: Expr | None  # the same from the loads alone, on which the geometric stiffness rests
    own: Vector  # of each floor
    from_loads: Mask  # per storey
    shares: Matrix | None = None  # [diaphragm, its carrier or GROUND]


def storey_weights(
    sheet: Sheet, model: Model, loads: Sequence[Loads | None], national: National, static: Static | None
) -> Weights:
    rest = _left_out_of_mass(sheet, loads, national)
    own = model.masses * model.gravity + rest if rest else model.masses * model.gravity
    formula, from_loads = total_above(model.masses) * model.gravity, np.zeros(model.storeys, bool)
    if static:
        from_loads = own.value <= HEAVIER * static.weights.value
        sheet.add(Assumption(say("The weights in the second-order check are those of the load take-down.")))
        if from_loads.all():
            own = static.weights
        else:
            text = say(
                "Weight of floor {j}. The masses of storeys {storeys} weigh over 10 % more than their loads, so they "
                "are used in place of the take-down.",
                storeys=storey_ranges((np.flatnonzero(~from_loads) + 1).tolist()),
            )
            each = stack([(static.weights if used else own).at(j=j) for j, used in enumerate(from_loads)], "j")
            own = sheet.step("checks.floor_weight", text, "W_θ,{j}", each, "kN", "3.2.4", shown=[from_loads.argmin()])
        formula = total_above(own)
    elif rest:
        formula += total_above(rest)
    else:
        sheet.add(Assumption(say("The weights in the second-order check are the storey masses times $g$.")))
    text, shown = say("Weight at and above storey {j}."), model.worked(0)
    total = sheet.step("checks.weight", text, "P_tot,{j}", formula, "kN", "4.4.2.2(2)", shown=shown)
    of_loads = None if static is None else total if from_loads.all() else total_above(static.weights)
    return Weights(total, of_loads, own.value, from_loads)


def _left_out_of_mass(sheet: Sheet, loads: Sequence[Loads | None], national: National) -> Expr | None:
    """The gravity load is G + ψ2 Q, which is more than the mass's G + φ ψ2 Q where φ is below 1."""
    extra = []
    for j, given in enumerate(loads):
        if given and given.imposed and given.category:
            occupancy = given.occupancy if given.category in "ABC" else "other"
            phi = parameter(sheet, national, f"phi.{occupancy}", "φ")
            psi = parameter(sheet, national, f"psi2.{given.category}", "ψ_2")
            load = var("q_k", given.imposed, input_ref("storeys", j, "loads", "imposed"))
            extra.append((1 - phi) * psi * load * var("A", given.area, input_ref("storeys", j, "loads", "area")))
        else:
            extra.append(num(0))
    added = stack(extra, "j")
    if not added.value.any():
        return None
    text = say("Imposed load on floor {j} that is present in an earthquake but is left out of its mass.")
    return sheet.step("checks.imposed", text, "ΔP_{j}", added, "kN", "3.2.4", shown=[added.value.argmax()])


def diaphragm_weights(sheet: Sheet, at: Places, storeys: Weights) -> Weights:
    model, shares = at.model, _shares(at)
    masses = model.masses.value[at.storeys]
    weights = storeys.own[at.storeys] * [one.mass for one in model.diaphragms] / np.where(masses > 0, masses, np.inf)
    loads = None
    if model.statics:
        found, cases = model.statics.take_down, [PERMANENT, QUASI_PERMANENT]
        on_floors = found.diaphragms[:, cases].sum(axis=1)
        weights = np.where(storeys.from_loads[at.storeys], on_floors, weights)
        loads = var("G_{j}", _with_the_rest(at, on_floors, found.total[1:, cases].sum(axis=1)), "take-down", "j")
    own = var("W_{j}", _with_the_rest(at, weights, storeys.own), CARRIED, "j")
    # [diaphragm, another]: the part of the other's weight that goes down through its columns and walls.
    through = np.linalg.inv(np.eye(len(shares)) - shares[:, :-1].T).round(4)
    through[_hung(at, shares)] = 0.0

    def carried(each: Expr) -> Expr:
        rows = [
            [each.at(j=k) if part == 1 else part * each.at(j=k) for k, part in enumerate(row) if part]
            for row in through
        ]
        return stack([series(terms) if terms else num(0) for terms in rows], "j")

    text = say("Weight that the columns and walls under diaphragm $j$ = {j} carry.")
    total = sheet.step("checks.diaphragm.weight", text, "P_tot,{j}", carried(own), "kN", "4.4.2.2(2)", shown=[0])
    names = [*at.names, "0"]
    carriers = [
        ", ".join(names[k] if row[k] == 1 else f"{names[k]} ({100 * row[k]:.0f} %)" for k in np.flatnonzero(row))
        for row in shares
    ]
    sheet.table(
        CARRIED,
        say("What carries each diaphragm (0 is the ground), by the nearest column or wall; its height and weights"),
        at.head,
        Column(say("Carried by"), carriers),
        column(at.heights, "m"),
        Column(column(own).head, own.value, "kN"),
        column(total, "kN"),
        uses=["checks.weight"],
    )
    of_loads = loads and (total if storeys.from_loads.all() else carried(loads))
    return Weights(total, of_loads, own.value, storeys.from_loads, shares)


def _with_the_rest(at: Places, own: Vector, storeys: Vector) -> Vector:
    """What a level has outside its diaphragms leans on those that are carried past it, if there are any."""
    homes, found = np.append(at.storeys, GROUND), own.copy()
    lowest = np.array([min(homes[k] for k, _ in one.carried_by) for one in at.model.diaphragms])
    for j, weight in enumerate(storeys):
        passing = (lowest < j) & (at.storeys > j)
        takers = passing if passing.any() else at.storeys == j
        parts = own[takers] if own[takers].any() else np.ones(takers.sum())
        found[takers] += max(weight - own[at.storeys == j].sum(), 0.0) * parts / parts.sum()
    return found


def _shares(at: Places) -> Matrix:
    """By the floor's area that is nearest to each carrier's columns and walls, since a stout one draws no more load."""
    model, count = at.model, len(at.names)
    assert model.skeleton
    shares, own = np.zeros((count, count + 1)), dict.fromkeys(at.columns)
    under = [[one for one in own if one.topmost and one.carries == k] for k in range(count)]
    for k, diaphragm in enumerate(model.diaphragms):
        carriers = np.array([one.stands_on for one in under[k]], int)
        if not under[k] and (beside := [i for i in linked(model, k) if under[i]]):
            shares[k, beside] = 1 / len(beside)
        elif len(set(carriers)) < 2 or diaphragm.outline.is_empty:
            for carrier, share in diaphragm.carried_by:
                shares[k, carrier] = share
        else:
            corners, steps = np.reshape(diaphragm.outline.bounds, (2, 2)), (np.arange(SAMPLES) + 0.5) / SAMPLES
            points = shapely.points(*np.meshgrid(*(corners[0] + steps[:, None] * np.diff(corners, axis=0)).T)).ravel()
            tree = shapely.STRtree([footprint(model.skeleton.frame, one.upright) for one in under[k]])
            np.add.at(shares[k], carriers[tree.nearest(points[shapely.covers(diaphragm.outline, points)])], 1.0)
            shares[k] /= shares[k].sum()
    return shares


def _hung(at: Places, shares: Matrix) -> Mask:
    """Carried from its own level, so that it has no storey to lean in."""
    return (shares[:, :-1] * (at.storeys[:, None] == at.storeys)).any(axis=1)
