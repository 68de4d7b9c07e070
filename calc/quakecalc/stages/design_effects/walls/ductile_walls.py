"""Design moments and shears of ductile walls, and their critical height. 5.4.2.4, 5.5.2.4 and 5.4.3.4.2."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8 import design_effects as clauses
from quakecalc.ec8 import spectra
from quakecalc.ec8.model import within
from quakecalc.stages.design_effects.situation.design_basis import BLOCK, Basis
from quakecalc.stages.design_effects.situation.design_situation import largest
from quakecalc.stages.design_effects.situation.vertical_elements import Walls
from quakecalc.stages.design_effects.walls.wall_diagrams import Profile, wall_figure
from quakecalc.stages.shared.superstructure import storey_count
from quakecalc.stages.shared.verdicts import followed_by
from quakecalc.structure.geometry.joined_walls import PARALLEL
from quakecalc.working.blocks import Column, Verdict, input_ref
from quakecalc.working.expr import Expr, larger, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

STOREYS, SUMMARY = "wall-storeys", "wall-bases"
PRINTED = 6


@dataclass(frozen=True)
class Around:
    """What a wall's shears depend on beside the wall."""

    dual: Mapping[str, bool]  # by direction
    periods: Mapping[str, Expr]
    shape: spectra.Shape | None
    clear: Vector  # height of each storey


@dataclass(frozen=True, eq=False)
class Wall:
    """A wall or a group, bent in one vertical plane."""

    name: str
    aliases: Sequence[str]
    angle: float
    length: float
    storeys: Sequence[int]  # from 1
    z: Matrix  # [storey, foot or head], above its base
    gravity: Matrix  # [N, V or M; storey; foot or head]
    seismic: Matrix

    @property
    def direction(self) -> str:
        return "x" if abs(math.cos(self.angle)) >= abs(math.sin(self.angle)) - 1e-9 else "y"

    @property
    def plane(self) -> str:
        return self.direction if abs(math.sin(2 * self.angle)) < PARALLEL else f"{math.degrees(self.angle):.0f}°"

    @property
    def height(self) -> float:
        return float(self.z[-1, 1])

    @property
    def shears(self) -> Vector:
        return (np.abs(self.gravity[1]) + self.seismic[1]).max(axis=1)

    @property
    def moments(self) -> Matrix:
        return np.abs(self.gravity[2]) + self.seismic[2]


@dataclass(frozen=True, eq=False)
class Designed:
    critical: float
    factor: float
    bounded: bool  # the factor is q, for want of what would give less
    moments: Vector  # at each storey's foot
    line: Matrix  # [point, z or M] of the design moments
    shears: Vector


def wall_effects(sheet: Sheet, walls: Walls, basis: Basis | None, around: Around) -> dict[str, Any]:
    """Walls that need not be ductile get the envelope from the analysis alone."""
    found = list(_walls(walls))
    if not found:
        return {}
    sheet.heading(say("Walls"))
    order, designs = largest([wall.moments[0, 0] for wall in found], PRINTED), list[Designed]()
    first = int(order[0])
    if basis and not basis.elastic and (basis.dissipates() or basis.ductility in ("DCM", "DCH")):
        storeys = storey_count(walls.case.model)
        text = say(
            "A group is one wall, and heights count from the top of any basement. The steps are for {name}, bent "
            "along {plane}, which has the largest moment.",
            name=found[first].name, plane=found[first].plane,
        )  # fmt: skip
        sheet.paragraph(text)
        designs = [
            _design(sheet if k == first else Sheet(BLOCK), w, basis, around, storeys) for k, w in enumerate(found)
        ]
        _verdict(sheet, basis, designs)
    else:
        sheet.paragraph(
            say("The walls' forces are those of the analysis: the rules for ductile walls are not applied.")
        )
    results = _tables(sheet, found, designs, order.tolist())
    wall, design = found[first], designs[first] if designs else None
    extra = (design.line, design.shears, design.critical) if design else ()
    sheet.add(wall_figure(wall.name, wall.plane, Profile(wall.z, wall.gravity, wall.seismic, *extra)))
    return results


def _walls(walls: Walls) -> Iterator[Wall]:
    taken: set[str] = set()
    for whole in walls.whole_walls():
        stack = [section.pieces for section in whole.sections]
        base = stack[0]
        names = list(dict.fromkeys(walls.aliases(one)[0] for one in base))
        name = "+".join(names)
        while name in taken:  # a wall that stops and starts again
            name += "'"
        taken.add(name)
        aliases = [alias for one in base for alias in walls.aliases(one)]
        levels = np.array([(section.foot, section.head) for section in whole.sections])
        main = max(base, key=lambda one: round(one.length, 6)).angle
        flanged = any(abs(math.sin(one.angle - main)) >= PARALLEL for one in base)
        for angle in sorted([main, (main + math.pi / 2) % math.pi] if flanged else [main]):
            along = np.array([math.cos(angle), math.sin(angle)]).round(15)
            terms = [
                part for section in stack for head in (False, True) for part in walls.resultants(section, along, head)
            ]
            gravity, seismic = (values.reshape(-1, 2, 3).transpose(2, 0, 1) for values in walls.case.sums(terms))
            storeys = [section[0].storey + 1 for section in stack]
            yield Wall(name, aliases, angle, whole.base.extent(along), storeys, levels - levels[0, 0], gravity, seismic)


def _design(sheet: Sheet, wall: Wall, basis: Basis, around: Around, storeys: int) -> Designed:
    lw, hw = var("l_w", wall.length, SUMMARY), var("h_w", wall.height, SUMMARY)
    formula = clauses.critical_height(lw, hw, var("h_s", around.clear[wall.storeys[0] - 1], "storeys"), storeys)
    critical = sheet.step("walls.critical", say("Height of the critical region."), "h_cr", formula, "m", "5.4.3.4.2(1)")
    slender = not within(wall.height, clauses.SLENDER * wall.length)
    if slender:
        moments, line = _moments(sheet, wall, basis, lw, hw)
    else:
        sheet.paragraph(say("It is at most twice as high as long, so its moments are those of the analysis."))
        moments, line = wall.moments[:, 0], np.column_stack([wall.z.ravel(), wall.moments.ravel()])
    factor, bounded = _shear_factor(sheet, wall, basis, around, slender)
    formula = factor * var("V", wall.shears[0], STOREYS)
    base = sheet.step("walls.shear", say("Design shear at the base."), "V_Ed", formula, "kN", "5.4.2.4(7)")
    shears = factor.value * wall.shears
    if slender and around.dual[wall.direction]:
        upper = wall.z[:, 1] > wall.height / 3 * (1 + 1e-9)
        third, z = var("V_Ed,h", shears[upper][0], STOREYS), wall.z[:, 0].clip(min=wall.height / 3)
        least = clauses.dual_shear(var("z", z, axes="j"), hw, third, base).value
        text = say(
            "Least design shear in the top storey of a dual system: straight from that at a third of the height to "
            "half that at the base."
        )
        formula = clauses.dual_shear(var("z", z[-1], STOREYS), hw, third, base)
        sheet.step("walls.dual", text, "V_Ed,min", formula, "kN", "5.4.2.4(8)")
        shears = np.maximum(shears, least * upper)
    return Designed(critical.value, factor.value, bounded, moments, line, shears)


def _moments(sheet: Sheet, wall: Wall, basis: Basis, lw: Expr, hw: Expr) -> tuple[Vector, Matrix]:
    z, analysed = wall.z.ravel(), wall.moments.ravel()
    base = var("M_b", analysed.max(), STOREYS)
    k = 1 + largest((analysed[1:] - base.value) / z[1:])[0]
    text = say(
        "Top of the straight envelope, which starts from the largest moment and touches the analysis's at height $z$."
    )
    formula = base - (base - var("M", analysed[k], STOREYS)) * (hw / var("z", z[k], STOREYS))
    top = sheet.step("walls.top", text, "M_top", formula, "kNm", "5.4.2.4(5)")
    formula = lw * var("cotθ", basis.options.cot_theta, input_ref(BLOCK, "cot_theta"))
    shift = sheet.step("walls.shift", say("Tension shift."), "a_l", formula, "m", "5.4.2.4(5)")

    def shifted(at: Expr) -> Expr:
        return clauses.shifted_moment(at, hw, shift, base, top)

    j = min(int((wall.z[:, 0] <= shift.value).sum()), len(wall.z) - 1)
    text = say("Design moment at the foot of storey {storey}.", storey=wall.storeys[j])
    sheet.step("walls.moment", text, "M_Ed", shifted(var("z", wall.z[j, 0], STOREYS)), "kNm", "5.4.2.4(5)")
    corners = np.array([0.0, min(shift.value, wall.height), wall.height])
    feet, line = (shifted(var("z", at, axes="j")).value for at in (wall.z[:, 0], corners))
    return feet, np.column_stack([corners, line])


def _shear_factor(sheet: Sheet, wall: Wall, basis: Basis, around: Around, slender: bool) -> tuple[Expr, bool]:
    id, q, strength = "walls.factor", basis.q[wall.direction], basis.overstrength(wall.aliases)
    text = say("Magnification of the shears.")
    if basis.ductility == "DCM":
        return sheet.given(id, text, "ε", clauses.SHEAR_FACTOR, "", SUMMARY, "5.4.2.4(7)"), False
    if basis.ductility == "DCH" and strength and not slender:
        return sheet.step(id, text, "ε", clauses.squat_shear_factor(q, strength), "", "5.5.2.4.2"), False
    if basis.ductility == "DCH" and strength and around.shape:
        plateau, ordinate = (
            sheet.step(
                f"{id}.{key}", say("Elastic spectrum at 5 % damping."), f"S_e({symbol})", formula, "m/s²", "3.2.2.2"
            )
            for key, symbol, formula in (
                ("plateau", "T_C", spectra.elastic(around.shape.TC, around.shape, 1.0)),
                ("ordinate", "T_1", spectra.elastic(around.periods[wall.direction], around.shape, 1.0)),
            )
        )
        formula = clauses.slender_shear_factor(q, strength, plateau, ordinate)
        return sheet.step(id, text, "ε", formula, "", "5.5.2.4.1"), False
    text = say("Magnification of the shears, at its upper bound.")
    return sheet.step(id, text, "ε", larger(q, clauses.SHEAR_FACTOR), "", "5.5.2.4.1"), True


def _verdict(sheet: Sheet, basis: Basis, designs: Sequence[Designed]) -> None:
    """Design forces are no check, so there is a verdict only where they are not final."""
    remark = basis.doubt
    if any(design.bounded for design in designs):
        remark = say("$ε$ needs the wall's resistance and the code's spectrum. Without them it is taken as $q$.")
        if basis.ductility is None:
            remark = say("The ductility class is not given, so $ε$ is taken as $q$. In DCM it is 1.5.")
        remark = followed_by(remark, basis.doubt)
    if remark:
        sheet.paragraph(remark)
        sheet.add(
            Verdict("ductile_walls", say("Design forces of ductile walls"), "not checked", remark, "walls.factor")
        )


def _tables(sheet: Sheet, walls: Sequence[Wall], designs: Sequence[Designed], printed: Sequence[int]) -> dict[str, Any]:
    entries: list[dict[str, Any]] = [
        {
            "length": wall.length, "height": wall.height, "storeys": list(wall.storeys), "z": wall.z[:, 0],
            "N_min": (wall.gravity[0] - wall.seismic[0])[:, 0], "N_max": (wall.gravity[0] + wall.seismic[0])[:, 0],
            "V": wall.shears, "M": wall.moments[:, 0], "M_head": wall.moments[:, 1],
        }
        for wall in walls
    ]  # fmt: skip
    for entry, one in zip(entries, designs, strict=False):
        entry |= {"critical_height": one.critical, "epsilon": one.factor, "V_Ed": one.shears, "M_Ed": one.moments}
    heads = {
        "length": ("l_w", "m"), "height": ("h_w", "m"), "critical_height": ("h_cr", "m"), "epsilon": ("ε", ""),
        "z": ("z", "m"), "N_min": ("N_min", "kN"), "N_max": ("N_max", "kN"), "V": ("V", "kN"), "V_Ed": ("V_Ed", "kN"),
        "M": ("M", "kNm"), "M_head": ("M_head", "kNm"), "M_Ed": ("M_Ed", "kNm"),
    }  # fmt: skip
    at_base, by_storey = [], []
    for key, (symbol, unit) in ((key, head) for key, head in heads.items() if key in entries[0]):
        values = [np.atleast_1d(entry[key]) for entry in entries]
        if key not in ("z", "M_head"):
            at_base.append(Column(notation(f"${symbol}$"), np.array([found[0] for found in values]), unit))
        if np.ndim(entries[0][key]):
            by_storey.append(Column(notation(f"${symbol}$"), np.concatenate(values), unit))

    def named(rows: Sequence[Wall]) -> tuple[Column, Column]:
        return Column(say("Wall"), [wall.name for wall in rows]), Column(say("Along"), [wall.plane for wall in rows])

    sheet.table(SUMMARY, say("The walls at their bases"), *named(walls), *at_base, uses=[STOREYS], rows=printed)
    sheet.table(
        STOREYS,
        say("The walls at each storey's foot"),
        *named([wall for wall in walls for _ in wall.storeys]),
        Column(say("Storey"), np.concatenate([wall.storeys for wall in walls])),
        *by_storey,
        uses=["envelope-members"],
        rows=(),
    )
    results: dict[str, Any] = {}
    for wall, entry in zip(walls, entries, strict=True):
        results.setdefault(wall.name, {})[wall.plane] = entry
    return results
