"""Least dimensions and concrete class for the ductility class, and what the walls stand on. 5.4.1 and 5.5.1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import design_effects as clauses
from quakecalc.ec8.model import within
from quakecalc.stages.design_effects.situation.design_basis import Basis
from quakecalc.stages.design_effects.situation.design_situation import Situation, largest
from quakecalc.stages.design_effects.situation.vertical_elements import Walls
from quakecalc.stages.shared.labels import some
from quakecalc.working.blocks import Column, Doubt
from quakecalc.working.expr import var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

TABLE = "dimensions"


@dataclass(frozen=True, eq=False)
class Rule:
    """One rule, for the members that it applies to. Sizes are in m."""

    text: Message
    members: Sequence[int]
    sizes: Vector
    limits: Vector
    is_most: bool = False

    @property
    def utilisations(self) -> Vector:
        return self.sizes / self.limits if self.is_most else self.limits / self.sizes


def clear_heights(case: Situation, slab_thickness: Sequence[float]) -> Vector:
    """Per storey, under its thinnest slab."""
    slabs = case.skeleton.slabs
    above = [[slab_thickness[slab.entry] for slab in slabs if slab.storey == j + 1] for j in range(case.model.storeys)]
    return case.model.heights.value - [min(found, default=0.0) for found in above]


def dimensions(sheet: Sheet, walls: Walls, basis: Basis, clear: Vector) -> None:
    case = walls.case
    if basis.ductility == "DCL" or not case.concrete.any():
        return
    sheet.heading(say("Dimensions and concrete class"))
    clause = "5.5.1" if basis.rules == "DCH" else "5.4.1"
    with sheet.aside():  # the table has each limit
        rules = [rule for rule in _rules(sheet, walls, basis, clear, clause) if len(rule.members)]
    if rules:
        _sizes(sheet, walls, basis, rules)
    _concrete_class(sheet, case, basis, clause)
    if walls.pieces:
        loose = [one for one in walls.pieces if not one.carried]
        remark = say("Every wall stands on a wall or a support.")
        if loose:
            names = some([case.frame.members[one.member] for one in loose])
            remark = say("Not on a wall or a support, but on a beam, a slab or columns: {names}.", names=names)
        title, storey = say("What the walls stand on (5.4.1.2.5)"), loose[0].storey + 1 if loose else None
        sheet.paragraph(remark)
        sheet.add(basis.verdict("wall_support", title, not loose, remark, ref=TABLE, storey=storey))


def _rules(sheet: Sheet, walls: Walls, basis: Basis, clear: Vector, clause: str) -> Iterator[Rule]:
    case, names = walls.case, walls.case.frame.members
    if pieces := walls.pieces:
        heights = (
            np.array([one.height for one in pieces]) - (case.model.heights.value - clear)[[o.storey for o in pieces]]
        )
        members, thickness = [one.member for one in pieces], np.array([one.thickness for one in pieces])
        rule = Rule(
            say("Least thickness of a web"), members, thickness, clauses.least_web(var("", heights, axes="j")).value
        )
        i = largest(rule.utilisations)[0]
        text = say("Least thickness of wall {name}, from the clear height of its storey.", name=names[members[i]])
        sheet.step("dimensions.web", text, "b_w,min", clauses.least_web(var("h_s", heights[i], "storeys")), "m", clause)
        yield rule
    beams, columns = (_solid(case, members) for members in _beams_and_columns(walls))
    if joints := list(_joints(case, beams, columns)):
        members, across = [beam for beam, _ in joints], np.array([width for _, width in joints])
        b, h = np.array([(case.section(beam).b, case.section(beam).h) for beam in members]).T
        widest = clauses.widest_beam(var("", across, axes="j"), var("", h, axes="j")).value
        rule = Rule(say("Greatest width of a beam"), members, b, widest, is_most=True)
        i = largest(rule.utilisations)[0]
        text = say("Greatest width of beam {name}, from its depth and its column's width.", name=names[members[i]])
        formula = clauses.widest_beam(var("b_c", across[i], "members"), var("h_w", h[i], "members"))
        sheet.step("dimensions.beam", text, "b_w,max", formula, "m", clause)
        yield rule
    if basis.rules == "DCH":
        widths = np.array([case.section(beam).b for beam in beams])
        yield Rule(say("Least width of a beam"), beams, widths, np.full(len(beams), clauses.LEAST_BEAM_WIDTH))
        sides = np.array([min(case.section(column).b, case.section(column).h) for column in columns])
        yield Rule(say("Least side of a column"), columns, sides, np.full(len(columns), clauses.LEAST_COLUMN_SIDE))


def _beams_and_columns(walls: Walls) -> tuple[list[int], list[int]]:
    """Those of concrete."""
    case = walls.case
    beams = np.flatnonzero((case.roles == "beam") & case.concrete & (case.storey > 0))
    return beams.tolist(), walls.columns[case.concrete[walls.columns]].tolist()


def _solid(case: Situation, members: Sequence[int]) -> list[int]:
    return [member for member in members if case.section(member).solid]


def _joints(case: Situation, beams: Sequence[int], columns: Sequence[int]) -> Iterator[tuple[int, float]]:
    """Each beam that meets a column, and the width across it of the narrower of its two joints."""
    ends, axes, at_node = case.frame.ends.tolist(), case.axes[:, 1:, :2].tolist(), dict[int, list[int]]()
    for column in columns:
        for node in ends[column]:
            at_node.setdefault(node, []).append(column)

    def width(column: int, across: Sequence[float]) -> float:
        size, (y, z) = case.section(column), (abs(x * across[0] + y * across[1]) for x, y in axes[column])
        return float(min(size.b * y + size.h * z, max(size.b, size.h)))

    for beam in beams:
        across = axes[beam][0]
        found = [max(width(column, across) for column in at_node[node]) for node in ends[beam] if node in at_node]
        if found and min(found) > 0:
            yield beam, min(found)


def _sizes(sheet: Sheet, walls: Walls, basis: Basis, rules: Sequence[Rule]) -> None:
    case, members = walls.case, [member for rule in rules for member in rule.members]
    texts = [rule.text for rule in rules for _ in rule.members]
    sizes, limits, used = (
        np.concatenate([getattr(r, key) for r in rules]) for key in ("sizes", "limits", "utilisations")
    )
    starts = np.cumsum([0, *(len(rule.members) for rule in rules[:-1])])
    sheet.table(
        TABLE,
        say("Dimensions against their limits in {rules}", rules=basis.rules),
        Column(say("Rule"), texts),
        Column(say("Member"), [case.frame.members[member] for member in members]),
        Column(say("Size"), sizes, "m"),
        Column(say("Limit"), limits, "m"),
        Column(say("Utilisation"), used),
        uses=["members"],
        rows=starts + [largest(rule.utilisations)[0] for rule in rules],
    )
    i = largest(used)[0]
    values = {"name": case.frame.members[members[i]], "size": float(sizes[i]), "limit": float(limits[i])}
    remark = say("{rule}: {name} has {size} m, against {limit} m.", rule=texts[i], **values)
    if other := [case.frame.members[m] for ms in _beams_and_columns(walls) for m in ms if not case.section(m).solid]:
        sheet.add(Doubt(say("The sides of {names} are not known.", names=some(other)), ("dimensions",)))
    at = {"ref": TABLE, "storey": int(case.storey[members[i]]), "utilisation": float(used[i])}
    sheet.add(basis.verdict("dimensions", say("Dimensions of the members"), within(used[i], 1), remark, **at))


def _concrete_class(sheet: Sheet, case: Situation, basis: Basis, clause: str) -> None:
    materials = sorted({case.section(member).material for member in np.flatnonzero(case.concrete).tolist()})
    known = {name: strength for name in materials if (strength := basis.materials[name].strength)}
    unknown, least = [name for name in materials if name not in known], clauses.LEAST_STRENGTH[basis.rules]
    if unknown:
        sheet.add(Doubt(say("The strength of {materials} is not given.", materials=some(unknown)), ("concrete_class",)))
    weakest = min(known, key=known.__getitem__, default=None)
    remark = say("{rules} needs $f_ck$ ≥ {least} MPa ({clause}).", rules=basis.rules, least=least / 1000, clause=clause)
    if weakest:
        remark = say(
            "{remark} The weakest, {name}, has {value} MPa.", remark=remark, name=weakest, value=known[weakest] / 1000
        )
    met = weakest is None or within(least, known[weakest])
    verdict = basis.verdict("concrete_class", say("Concrete class"), met, remark)
    sheet.paragraph(verdict.remark)
    sheet.add(verdict)
