"""What resists each direction, from the members' forces under the trial load. 5.1.2 and 6.3.1."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.ec8.behaviour import MOST_IN_WALLS, TOP_HEAVY
from quakecalc.ec8.model import within
from quakecalc.project.schema.materials import Material
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.trial import TRIAL_LOAD, Trial
from quakecalc.stages.shared.superstructure import floor_levels, storey_count
from quakecalc.stages.shared.walls import clusters, footprint, runs_along, touching, uprights_in, whole_walls
from quakecalc.structure.elements.sections import CONCRETE_RANGE
from quakecalc.structure.geometry.frame import NEAR, Frame, local_axes
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

LEAST_STEEL = 150e6  # kN/m2
SPREAD = 45  # degrees within which a wall belongs to a direction


@dataclass(frozen=True)
class Lines:
    """What resists one direction, as far as the model shows it. Shares are in %."""

    bays: int | None = None  # of the frame that has fewest, which errs on the safe side
    most_bays: int | None = None
    walls: int | None = None
    wall_aspect: Expr | None = None
    wall_share: float | None = None  # of the base shear
    coupling: float = 0.0  # the cut in the walls' base moments
    brace_share: float = 0.0
    bracing: str = "diagonal"  # or v, or eccentric


def material_of(materials: Sequence[Material]) -> str | None:
    """Without a class, the modulus tells."""

    def kind(material: Material) -> str | None:
        if material.concrete_class or CONCRETE_RANGE[0] <= (material.E or 0.0) <= CONCRETE_RANGE[1]:
            return "concrete"
        return "steel" if (material.E or 0.0) >= LEAST_STEEL else None

    kinds = set(map(kind, materials))
    return kinds.pop() if len(kinds) == 1 else None


def lines_along(sheet: Sheet, model: Model, d: str, trial: Trial) -> Lines:
    walls, lowest, aspect = whole_walls(model, d, SPREAD), uprights_in(model, model.basements), None
    if walls:
        heights, lengths = (
            series(var(f"{symbol},{i}", getattr(wall, size), "members") for i, wall in enumerate(walls, 1))
            for symbol, size in (("h_w", "height"), ("l_w", "length"))
        )
        aspect = heights / lengths
    if not (frame := model.frame):  # a cantilever that is no wall may stand for any system
        share = 100.0 if any(one.wall for one in lowest) else None
        return Lines(walls=len(walls) or None, wall_aspect=aspect, wall_share=share)
    feet = frame.xyz[[one.foot for one in lowest], :2].round(2)
    counts = np.unique(np.unique(feet, axis=0)[:, 1 - "xy".index(d)], return_counts=True)[1]
    bays = (counts[counts > 1] - 1).tolist()
    response, pieces = model.system.operator(trial.moved[d]), [one for one in lowest if one.wall]
    struts, braces = _diagonals(model, frame)
    # Infills are no part of the structural system, so the shares are of what they leave.
    whole = var("V", TRIAL_LOAD, "elevation")
    if in_struts := _shear(frame, response, struts, d):
        whole -= var("V_inf", in_struts, "elevation")
    share = coupling = braced = 0.0
    if pieces:
        share = _wall_share(sheet, model, response, pieces, d, whole)
        if not within(share, MOST_IN_WALLS["wall_dual"]):
            coupling = _coupling(sheet, model, response, lowest, d)
    if abs(in_braces := _shear(frame, response, braces, d)) > 1e-6 * TRIAL_LOAD:
        text = say("The braces' share of the base shear in {direction} under those 1000 kN.", direction=d)
        formula = 100 * var("V_b", in_braces, "elevation") / whole
        braced = sheet.step(f"regularity.braces.{d}", text, model.named("μ_b", d), formula, "%", "6.3.1").value
    return Lines(
        min(bays, default=None), max(bays, default=None), len(walls) or None, aspect,
        share, coupling, braced, _bracing(model, frame, braces, d),
    )  # fmt: skip


def _at_feet(frame: Frame, response: Response, members: Sequence[int] | Indices) -> tuple[Matrix, Matrix]:
    """[member, xyz]: the forces and moments that members put on what is below them."""
    members = np.asarray(members, int)
    places, lower = np.searchsorted(frame.reported, members), frame.xyz[frame.ends[members], 2].argmin(axis=1)
    local = np.zeros((len(members), 6))
    for k, name in enumerate(("N", "Vy", "Vz", "T", "My", "Mz")):
        if name in response.layout.end_forces:
            local[:, k] = -response.member(name)[places, lower]
    axes = local_axes(frame)[members]
    return np.einsum("mi,mij->mj", local[:, :3], axes), np.einsum("mi,mij->mj", local[:, 3:], axes)


def _tipping(moments: Matrix, d: str) -> Vector:
    """The part of each moment that overturns towards the direction."""
    return moments[:, 1] if d == "x" else -moments[:, 0]


def _shear(frame: Frame, response: Response, members: Indices, d: str) -> float:
    return float(_at_feet(frame, response, members)[0][:, "xy".index(d)].sum())


def _diagonals(model: Model, frame: Frame) -> tuple[Indices, Indices]:
    """The infill struts and the braces that rise from the foot of the lowest storey."""
    z, foot = frame.xyz[frame.ends, 2], frame.levels[model.basements]
    rising = (z.min(axis=1) <= foot + NEAR) & (z.max(axis=1) > foot + NEAR) & ~frame.upright
    kinds = np.array(frame.kinds)
    return np.flatnonzero(rising & (kinds == "infill")), np.flatnonzero(rising & np.isin(kinds, ("beam", "truss")))


def _bracing(model: Model, frame: Frame, braces: Indices, d: str) -> str:
    """By where the braces meet the floor: at columns, in pairs within a beam, or singly within one."""
    along = braces[np.abs(frame.spans[braces, "xy".index(d)]) > NEAR]
    columns, level = {one.head for one in uprights_in(model, model.basements)}, frame.level_of
    tops = Counter(n for n in frame.ends[along].ravel().tolist() if level[n] == model.basements + 1)
    within_beams = {count for node, count in tops.items() if node not in columns}
    return "v" if within_beams - {1} else "eccentric" if within_beams else "diagonal"


def _wall_share(sheet: Sheet, model: Model, response: Response, walls: Sequence[Upright], d: str, whole: Expr) -> float:
    """A wall counts in its own plane only. Across it, it bends as a column does."""
    frame, table = model.frame, f"wall-shears-{d}"
    assert frame
    forces, moments = _at_feet(frame, response, [wall.member for wall in walls])
    planes = np.array([(np.cos(wall.angle), np.sin(wall.angle)) for wall in walls])
    shears = (forces[:, :2] * planes).sum(axis=1) * planes[:, "xy".index(d)]
    shears[np.abs(shears) < 1e-9 * TRIAL_LOAD] = 0.0
    sheet.table(
        table,
        say("The walls' shears in {direction} under those 1000 kN, each in its own plane", direction=d),
        Column(say("Member"), [frame.members[wall.member] for wall in walls]),
        Column(notation("$l_w$"), [wall.length for wall in walls], "m"),
        Column(notation("$t$"), [wall.thickness for wall in walls], "m"),
        Column(notation("$V_w$"), shears, "kN"),
        Column(notation(f"${d}$"), frame.xyz[[wall.foot for wall in walls], "xy".index(d)], "m"),
        Column(notation("$N$"), forces[:, 2].round(6), "kN"),
        Column(notation("$M$"), _tipping(moments, d).round(6), "kNm"),
        uses=["elevation"],
        rows=np.flatnonzero(shears)[:20],
    )
    text = say(
        "The walls' share of the base shear in {direction} under those 1000 kN. Above 65 % the building is a wall "
        "system.",
        direction=d,
    )
    share = 100 * var("V_w", shears.sum(), table) / whole
    return sheet.step(f"regularity.walls.{d}", text, model.named("μ_w", d), share, "%", "5.1.2").value


def _coupling(sheet: Sheet, model: Model, response: Response, lowest: Sequence[Upright], d: str) -> float:
    """Walls that touch are one core. Two are coupled by the couple of their axial forces, if no column is between."""
    frame, axis, walls = model.frame, "xy".index(d), [one for one in lowest if one.wall]
    assert frame
    forces, moments = _at_feet(frame, response, [wall.member for wall in walls])
    at, areas = frame.xyz[[wall.foot for wall in walls], axis], np.array([w.length * w.thickness for w in walls])

    def overturning(chosen: list[int]) -> float:
        """What these walls resist together, about their centroid."""
        arms = at[chosen] - np.average(at[chosen], weights=areas[chosen])
        return float(_tipping(moments[chosen], d).sum() - forces[chosen, 2] @ arms)

    cores = [core for core in clusters(touching(frame, walls)) if any(runs_along(walls[i], d, SPREAD) for i in core)]
    shapes = np.array([shapely.union_all([footprint(frame, walls[i]) for i in core]) for core in cores], object)
    free = [footprint(frame, one) for one in lowest if not one.wall]
    columns = shapely.MultiPoint([p for p in free if not shapely.dwithin(shapes, p, NEAR).any()])
    facing = ~shapely.dwithin(shapely.convex_hull(shapely.union(shapes[:, None], shapes)), columns, NEAR)
    groups = [[i for k in cluster for i in cores[k]] for cluster in clusters(facing)] if cores else []
    own, together = (sum(map(overturning, parts)) for parts in (cores, groups))
    if len(groups) == len(cores) or together <= 0:
        sheet.paragraph(
            say("No two separate walls stand side by side in {direction}, so none is coupled.", direction=d)
        )
        return 0.0
    id, source = f"regularity.coupling.{d}", f"wall-shears-{d}"
    text = say("Sum of the walls' own base moments in {direction}. Walls joined into a core are one.", direction=d)
    Mw = sheet.given(f"{id}.own", text, "M_w", own, "kNm", source)
    text = say("Couple of the axial forces in walls that have no column between them.")
    couple = sheet.given(
        f"{id}.couple", text, "M_N", (together - own) * (abs(together / own - 1) > 1e-9 if own else 1), "kNm", source
    )
    text = say("Share of the walls' moment that coupling takes off them. From 25 % they are coupled walls.")
    return sheet.step(id, text, model.named("μ_c", d), 100 * couple / (Mw + couple), "%", "5.1.2").value


def is_pendulum(sheet: Sheet, model: Model) -> bool:
    """A floor's mass is spread over its storey: lumped, two equal storeys would have half of it in the top third."""
    if storey_count(model) == 1:
        return _untied_columns(sheet, model)
    tops, masses = floor_levels(model), model.masses.value[model.basements :]
    parts = ((tops - 2 / 3 * tops[-1]) / model.heights.value).clip(0, 1)
    upper = series(model.masses.at(j=j) * round(parts[j], 4) for j in np.flatnonzero(parts > 1e-4).tolist())
    text = say(
        "Share of the mass in the top third of the height, each floor's being spread over its storey. From 50 % the "
        "building is an inverted pendulum."
    )
    whole = series(model.masses.at(j=j) for j in range(model.basements, model.storeys))
    share = sheet.step("regularity.top_mass", text, "μ_t", 100 * upper / whole, "%", "5.1.2")
    if within(TOP_HEAVY, share.value):
        return True
    if not within(masses[-1], 0.55 * masses.sum()):
        text = say("The top floor has over half of the mass. Consider whether the building is an inverted pendulum.")
        sheet.add(Notice(text, ("system",)))
    return False


def _untied_columns(sheet: Sheet, model: Model) -> bool:
    standing = uprights_in(model, model.basements)
    if not model.skeleton or not standing or any(one.wall for one in standing):
        return False
    heads = model.skeleton.frame.xyz[[one.head for one in standing], :2]
    untied = np.linalg.matrix_rank(heads - heads[0], tol=2 * NEAR) < len(model.directions)
    sheet.paragraph(
        say("One storey on a single column, or on a single row of them, is an inverted pendulum (5.1.2).")
        if untied
        else say(
            "One storey whose column tops are tied both ways is no inverted pendulum, provided that $ν_d$ ≤ 0.3 in "
            "every column (5.1.2). That is for the engineer to check."
        )
    )
    return bool(untied)
