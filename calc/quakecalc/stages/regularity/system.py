"""What resists each direction, from the members' forces under the trial load. 5.1.2 and 6.3.1."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.ec8.behaviour import MOST_IN_WALLS
from quakecalc.ec8.model import within
from quakecalc.project.schema.materials import Material
from quakecalc.stages.model import Model
from quakecalc.stages.regularity.coupling import SPREAD, coupling
from quakecalc.stages.regularity.structures import Structure
from quakecalc.stages.regularity.trial import TRIAL_LOAD, Trial, at_feet, tipping
from quakecalc.stages.shared.diaphragms import nearest
from quakecalc.stages.shared.walls import cores, uprights_in, whole_walls
from quakecalc.structure.elements.sections import CONCRETE_RANGE
from quakecalc.structure.geometry.frame import NEAR, Frame
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

LEAST_STEEL = 150e6  # kN/m2
SECONDARY = 15.0  # % of the lateral stiffness that members outside the system may have, 4.2.2(4)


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
    unframed: bool = False  # flat slabs, or walls bent across their plane, take a part that is not secondary


def material_of(materials: Sequence[Material]) -> str | None:
    """Without a class or a grade, the modulus tells."""

    def kind(material: Material) -> str | None:
        if material.grade:
            return "steel"
        if material.concrete_class or CONCRETE_RANGE[0] <= (material.E or 0.0) <= CONCRETE_RANGE[1]:
            return "concrete"
        return "steel" if (material.E or 0.0) >= LEAST_STEEL else None

    kinds = set(map(kind, materials))
    return kinds.pop() if len(kinds) == 1 else None


def lines_along(sheet: Sheet, model: Model, d: str, trial: Trial, structure: Structure) -> Lines:
    lowest, tag = structure.lowest, structure.tag
    walls, aspect = whole_walls(model, d, SPREAD, lowest), None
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
    response, pieces = trial.responses[d], [one for one in lowest if one.wall]
    struts, braces = _diagonals(model, frame, structure)
    # Infills are no part of the structural system, so the shares are of what they leave.
    whole = var("V", TRIAL_LOAD, "elevation")
    if structure.name:
        members = np.array([*(one.member for one in lowest), *struts, *braces], int)
        text = say("This structure's part of those 1000 kN in {direction}.", direction=d)
        whole = sheet.given(
            f"regularity.shear.{d}{tag}", text, "V", _shear(frame, response, members, d), "kN", "elevation"
        )
    if in_struts := _shear(frame, response, struts, d):
        whole -= var("V_inf", in_struts, "elevation")
    share = coupled = braced = 0.0
    if pieces:
        share = _wall_share(sheet, model, response, pieces, d, whole, tag)
        if not within(share, MOST_IN_WALLS["wall_dual"]):
            coupled = coupling(sheet, model, response, lowest, d, tag)
    if abs(in_braces := _shear(frame, response, braces, d)) > 1e-6 * TRIAL_LOAD:
        text = say("The braces' share of the base shear in {direction} under those 1000 kN.", direction=d)
        formula = 100 * var("V_b", in_braces, "elevation") / whole
        braced = sheet.step(f"regularity.braces.{d}{tag}", text, model.named("μ_b", d), formula, "%", "6.3.1").value
    units = cores(frame, pieces, d, SPREAD)
    in_walls = _shear(frame, response, np.array([pieces[i].member for core in units for i in core], int), d)
    rest = 100 - 100 * in_walls / whole.value - braced
    unframed = not within(rest, SECONDARY) and _has_no_frame(model, frame, lowest, d)
    return Lines(
        min(bays, default=None), max(bays, default=None), len(units) or None, aspect,
        share, coupled, braced, _bracing(model, frame, braces, d), unframed,
    )  # fmt: skip


def _has_no_frame(model: Model, frame: Frame, lowest: Sequence[Upright], d: str) -> bool:
    """There is no column, or most of them stand under a slab that bends, with no beam along the direction."""
    assert model.skeleton
    along = np.abs(frame.spans[:, "xy".index(d)]) > 0.5 * frame.lengths
    framed = set(frame.ends[along & (np.array(frame.kinds) == "beam") & ~frame.upright].ravel().tolist())
    if all(one.wall for one in lowest):
        return not any(one.head in framed for one in lowest)
    flat = {slab.storey - 1 for slab in model.skeleton.slabs if slab.bending}
    columns = [one for one in model.skeleton.uprights if not one.wall and one.storey >= model.basements]
    return 2 * sum(one.storey in flat and one.head not in framed for one in columns) > len(columns)


def _shear(frame: Frame, response: Response, members: Indices, d: str) -> float:
    return float(at_feet(frame, response, members)[0][:, "xy".index(d)].sum())


def _diagonals(model: Model, frame: Frame, structure: Structure) -> tuple[Indices, Indices]:
    """The infill struts and the braces that rise from the foot of the lowest storey."""
    z, foot = frame.xyz[frame.ends, 2], frame.levels[model.basements]
    rising = (z.min(axis=1) <= foot + NEAR) & (z.max(axis=1) > foot + NEAR) & ~frame.upright
    for i in np.flatnonzero(rising) if structure.name else ():
        top = frame.ends[i, z[i].argmax()]
        rising[i] = nearest(model, int(frame.storey_of[top]), frame.xyz[top]) in structure.diaphragms
    kinds = np.array(frame.kinds)
    return np.flatnonzero(rising & (kinds == "infill")), np.flatnonzero(rising & np.isin(kinds, ("beam", "truss")))


def _bracing(model: Model, frame: Frame, braces: Indices, d: str) -> str:
    """By where the braces meet the floor: at columns, in pairs within a beam, or singly within one."""
    along = braces[np.abs(frame.spans[braces, "xy".index(d)]) > NEAR]
    columns, level = {one.head for one in uprights_in(model, model.basements)}, frame.level_of
    tops = Counter(n for n in frame.ends[along].ravel().tolist() if level[n] == model.basements + 1)
    within_beams = {count for node, count in tops.items() if node not in columns}
    return "v" if within_beams - {1} or _v_further_up(model, frame, d) else "eccentric" if within_beams else "diagonal"


def _v_further_up(model: Model, frame: Frame, d: str) -> bool:
    """Two braces of one storey meet within a beam. V bracing has the lowest q, so one such storey decides."""
    assert model.skeleton
    spans, columns = np.abs(frame.spans), {node for one in model.skeleton.uprights for node in (one.foot, one.head)}
    sloping = (np.array(frame.kinds) == "truss") & ~frame.upright & (spans[:, [2, "xy".index(d)]] > NEAR).all(axis=1)
    level = frame.level_of
    met = Counter((n, level[ends].max()) for ends in frame.ends[sloping] for n in ends if level[n] > model.basements)
    return any(count > 1 and node not in columns for (node, _), count in met.items())


def _wall_share(
    sheet: Sheet, model: Model, response: Response, walls: Sequence[Upright], d: str, whole: Expr, tag: str
) -> float:
    """A wall counts in its own plane only. Across it, it bends as a column does."""
    frame, table = model.frame, f"wall-shears-{d}{tag.replace('.', '-')}"
    assert frame
    forces, moments = at_feet(frame, response, [wall.member for wall in walls])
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
        Column(notation("$M$"), tipping(moments, d).round(6), "kNm"),
        uses=["elevation"],
        rows=np.flatnonzero(shears)[:20],
    )
    text = say(
        "The walls' share of the base shear in {direction} under those 1000 kN. Above 65 % the building is a wall "
        "system.",
        direction=d,
    )
    share = 100 * var("V_w", shears.sum(), table) / whole
    return sheet.step(f"regularity.walls.{d}{tag}", text, model.named("μ_w", d), share, "%", "5.1.2").value
