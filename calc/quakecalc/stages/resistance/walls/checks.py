"""The walls from start to end: their sections, bending, Ω, the design shears that follow from it, and every rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.stages.design_effects import CapacityDesign, WallOverstrength
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.findings import KindFindings, MemberSummary
from quakecalc.stages.resistance.walls import basement, tables
from quakecalc.stages.resistance.walls.assessment import WallAssessment, assess_wall
from quakecalc.stages.resistance.walls.bending import WallBending, check_bending, overstrengths, required_end_ratios
from quakecalc.stages.resistance.walls.demands import CheckedWall, checked_walls
from quakecalc.stages.resistance.walls.layout import require_fitting_bars
from quakecalc.stages.resistance.walls.outcomes import counted, member_summaries, uncovered_members, wall_outcomes
from quakecalc.stages.resistance.walls.results import required_bars, wall_results
from quakecalc.stages.resistance.walls.rules import (
    BASE_TABLE,
    BENDING,
    LEGS_TABLE,
    RULES_TABLE,
    SHEAR,
    TIE_DIGITS,
    worst,
)
from quakecalc.stages.resistance.walls.shear_demands import shear_demands
from quakecalc.stages.resistance.walls.working import write_wall, write_wall_rules
from quakecalc.working.blocks import Assumption, Chapter, Notice
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def check_walls(sheet: Sheet, context: ResistanceContext, of_columns: Mapping[str, Expr]) -> KindFindings:
    """Check every concrete wall, and write the design forces of walls and foundations, which wait for the walls' Ω.

    `of_columns` is the columns' Ω, by the name of their support.
    """
    assert context.effects.deferred
    design = context.effects.deferred.resumed(context.model, context.gravity, context.options)
    walls = basement.with_basement_rules(context, design, checked_walls(context, design))
    require_fitting_bars(walls)
    uncovered = uncovered_members(context, walls)
    ratios = required_end_ratios(context, walls)
    bendings = [check_bending(context, wall, ratios) for wall in walls]

    found = _overstrengths(context, design, dict(zip(walls, bendings, strict=True)), uncovered)
    design = design.with_overstrengths(found, of_columns)
    design_effects = _write_design_forces(sheet, design, found)
    hinges = basement.anchored_hinges(context, dict(zip(walls, bendings, strict=True)))
    anchoring = basement.anchoring_shears(hinges)
    assessments = [
        assess_wall(context, wall, bending, shear_demands(context, design, wall, anchoring))
        for wall, bending in zip(walls, bendings, strict=True)
    ]
    required = required_bars(assessments)
    summaries = member_summaries(context, assessments, required.values(), uncovered)

    working = _WallWorking(context, assessments, sheet, governing=_governing_wall(assessments))
    if working.governing:
        sheet.heading(say("Walls"))
        _write_conventions(sheet, context, walls)
        tables.write_summary(sheet, assessments, [_result_word(context, each, summaries) for each in assessments])
        _write_tables(sheet, assessments, has_design_forces=bool(design.walls))
        basement.write_basement(sheet, walls, hinges)
        tables.write_required(sheet, required)
        write_wall(sheet, working.governing, working.governing.wall.name)
    results = {assessment.wall.name: wall_results(assessment, required) for assessment in assessments}
    return KindFindings(
        results={"walls": results},
        members=summaries,
        outcomes=wall_outcomes(assessments, uncovered),
        work=working.work,
        design_effects=design_effects,
    )


def _overstrengths(
    context: ResistanceContext,
    design: CapacityDesign,
    bendings: Mapping[CheckedWall, WallBending],
    uncovered: Mapping[str, Message],
) -> list[WallOverstrength]:
    """Return Ω of each wall of `design_effects` whose base the rules cover. A wall that is too weak counts with 1."""
    found = []
    for wall, bending in bendings.items():
        analysed = wall.planes[0].analysed
        base = wall.storeys[0]
        if analysed not in design.walls or any(context.frame.members[member] in uncovered for member in base.members):
            continue
        omegas = zip(wall.planes, overstrengths(wall, bending), strict=True)
        by_plane = {plane.name: var("Ω", max(omega, 1.0), BASE_TABLE) for plane, omega in omegas}
        found.append(
            WallOverstrength(name=wall.name, aliases=analysed.aliases, by_plane=by_plane, has_bars=base.has_bars)
        )
    return found


def _write_design_forces(sheet: Sheet, design: CapacityDesign, found: Sequence[WallOverstrength]) -> dict[str, Any]:
    """Write the forces of walls and foundations in their own chapter, and return their results."""
    assert design.basis
    own_chapter = sheet.blocks[0]
    sheet.add(Chapter("design_effects"))
    results = design.write(sheet)
    for wall in found:
        given = design.basis.named_overstrength(wall.aliases)
        real = max(omega.value for omega in wall.by_plane.values())
        if given and given.value < real and wall.has_bars and design.basis.has_ductile_walls:
            text = say(
                "The given overstrength of wall {name} is {given}, but that of its bars is {real}. The design forces "
                "follow the given one: remove it from design_effects.overstrength to use that of the bars.",
                name=wall.name,
                given=float(given.value),
                real=float(real),
            )
            sheet.add(Notice(text))
    sheet.add(own_chapter)
    return results


def _write_conventions(sheet: Sheet, context: ResistanceContext, walls: Sequence[CheckedWall]) -> None:
    text = say(
        "Each straight leg of a wall is a rectangle on its centre line, with a boundary element at both ends and the "
        "web's vertical bars smeared between them. Each storey resists its design moment in both senses, at its least "
        "and its largest axial force. In shear, each web has $z = 0.8 l_w$."
    )
    sheet.paragraph(text)
    if any(wall.whole for wall in walls):
        text = say(
            "A wall with openings is checked as one section, less the openings. Each part that stands apart, such as a "
            "pier, is also checked at its own forces, with the critical region and the shear magnification of its wall."
        )
        sheet.paragraph(text)
    if (context.infill_factors > 1).any():
        sheet.paragraph(say("The seismic effects in the primary walls include the factor $η$ for infills (4.3.6.3.2)."))
    text = say(
        "Walls are not checked for bending across their plane or for buckling, nor for the bars round their openings."
    )
    sheet.add(Assumption(text))


def _write_tables(sheet: Sheet, assessments: Sequence[WallAssessment], has_design_forces: bool) -> None:
    sources = ["wall-storeys", "envelope-members"] if has_design_forces else ["envelope-members"]
    whole_walls = [assessment.wall for assessment in assessments if not assessment.wall.whole]
    legs = [leg for wall in whole_walls for storey in wall.storeys for leg in storey.legs]
    tables.write_bending(sheet, assessments, sources)
    tables.write_shear(sheet, assessments, sources)
    tables.write_bases(sheet, assessments)
    rules = [rule for assessment in assessments for rule in assessment.rules]
    caption = say("The rules for walls, each where its utilisation is largest")
    tables.write_rules(sheet, RULES_TABLE, caption, rules, complete=True)
    tables.write_legs(sheet, LEGS_TABLE, legs, printed=False)


def _result_word(
    context: ResistanceContext, assessment: WallAssessment, summaries: Mapping[str, MemberSummary]
) -> Message:
    if not all(rule.holds for rule in counted(assessment.rules)):
        return say("fails")
    members = [member for storey in assessment.wall.storeys for member in storey.members]
    if any(summaries[context.frame.members[member]].status == "not checked" for member in members):
        return say("not checked")
    return say("holds") if assessment.wall.has_bars else say("required areas")


def _governing_wall(assessments: Sequence[WallAssessment]) -> WallAssessment | None:
    """Return the wall that fails most, or else the most utilised in bending or shear.

    Without bars it is the most bent wall above any basement.
    """

    def rank(assessment: WallAssessment) -> tuple[float, float]:
        rules = [rule for rule in counted(assessment.rules) if rule.verdict in (BENDING, SHEAR) or not rule.holds]
        rule = worst(rules)
        moment = max(plane.M_Ed.max() for plane in assessment.wall.planes)
        if assessment.wall.basement_factor:
            moment = 0.0
        return round(rule.utilisation if rule else 0.0, TIE_DIGITS), float(f"{moment:.{TIE_DIGITS}g}")

    return max(assessments, key=rank, default=None)


@dataclass(frozen=True, eq=False)
class _WallWorking:
    """Writes the working of any wall that is asked for by name."""

    context: ResistanceContext
    assessments: Sequence[WallAssessment]
    stage_sheet: Sheet  # which has the working of the governing wall already
    governing: WallAssessment | None

    def work(self, sheet: Sheet, name: str) -> bool:
        """Write the working of a wall, a group or a part; or of the storey that has a member of this name."""
        for assessment in self.assessments:
            if assessment.wall.name == name:
                if assessment is not self.governing or sheet is not self.stage_sheet:
                    write_wall(sheet, assessment, name)
                    write_wall_rules(sheet, assessment, name)
                return True
        holding = self._holding(name)
        if not holding:
            return False
        # A pier is in its whole wall and in its own part. The part is the one to show.
        assessment, number = holding[-1] if "/" in name else holding[0]
        storey = number if name in self.context.frame.members else None
        write_wall(sheet, assessment, name, storey)
        write_wall_rules(sheet, assessment, name, storey)
        return True

    def _holding(self, name: str) -> list[tuple[WallAssessment, int]]:
        """Return each wall that has a member of this name, with or without its storey, and that storey's number."""
        names = self.context.frame.members
        found = []
        for assessment in self.assessments:
            for storey in assessment.wall.storeys:
                if any(names[member] in (name, f"{name}-{storey.number}") for member in storey.members):
                    found.append((assessment, storey.number))
        return found
