"""Plans, or a plane frame's elevation, with the areas that the members without bars require, in mm² and mm²/m.

Storeys with one layout and similar areas share a plan, which has the largest areas at each place.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.drawings.paper import Paper
from quakecalc.stages.drawings.parts import BuildingGeometry
from quakecalc.stages.drawings.plan_labels import join_messages
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.drawings.outlines import MemberOutline, MemberOutlines
from quakecalc.stages.resistance.drawings.painting import (
    FAILS,
    HAS_BARS,
    NOT_CHECKED,
    PaintedMember,
    add_legend,
    paint,
    write_labels,
)
from quakecalc.stages.resistance.drawings.views import (
    BaySizes,
    elevation_papers,
    part_title,
    plan_notes,
    plan_paper,
    plan_parts,
    typical_bay,
)
from quakecalc.stages.resistance.findings import MemberSummary
from quakecalc.stages.resistance.reporting import SQUARE_MM
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.working.blocks import Figure
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

MOST_PLANS = 3  # at the usual detail
MOST_IN_FULL = 12
# By how much a shared plan may overstate a storey's steel. The first share that gives few enough plans is used.
_EXCESSES = (0.1, 0.2, 0.35, 0.5, 1.0, np.inf)
_BAY = BaySizes(least=1.6, wanted=3.3)
_BAY_WITH_HOOPS = 2.6  # cm: a shorter bay has no room for them
_STOREY_SIZE = 2.1  # cm
_REQUIRES = "requires bars"
_LEGEND = {
    _REQUIRES: say("no bars given"),
    HAS_BARS: say("bars given"),
    FAILS: say("fails with these areas"),
    NOT_CHECKED: say("not checked"),
}
_ORDER = (HAS_BARS, _REQUIRES, NOT_CHECKED, FAILS)  # of two members at one place, the later style shows


@dataclass(frozen=True, eq=False)
class _Requirement:
    """What is required at one place."""

    outline: MemberOutline
    style: str
    areas: Mapping[str, Vector]  # mm² or mm²/m, by the keys of `MemberSummary.required`, along the outline's line

    @cached_property
    def steel(self) -> float:
        """A measure to compare storeys by: the mean area of the longitudinal bars, in mm²."""
        return sum(sum(areas.tolist()) / len(areas) for key, areas in self.areas.items() if key not in ("hoops", "web"))

    def at_least(self, other: "_Requirement") -> "_Requirement":
        """Return what meets both."""
        areas = {**other.areas, **self.areas}
        for key in self.areas.keys() & other.areas.keys():
            areas[key] = np.maximum(self.areas[key], other.areas[key])
        return replace(self, style=max(self.style, other.style, key=_ORDER.index), areas=areas)


_Schedule = dict[object, _Requirement]  # by place


@dataclass(frozen=True, eq=False)
class _SharedSchedule:
    storeys: list[int]
    schedule: _Schedule


def write_area_drawings(sheet: Sheet, context: ResistanceContext, summaries: Mapping[str, MemberSummary]) -> None:
    """Write the drawings, if any member without bars has required areas."""
    without_bars = {name for name, bars in zip(context.frame.members, context.bars, strict=True) if not bars.has_bars}
    kinds = {summary.kind for name, summary in summaries.items() if name in without_bars and summary.required}
    if not kinds:
        return
    if not kinds & {"beam", "column"}:  # their tables come first, under this heading
        sheet.heading(say("Required areas"))
    sentences = [say("The drawings give areas in mm², and with /m in mm²/m.")]
    if "beam" in kinds:
        sentences.append(
            say(
                "A beam has its top bars above it and its bottom bars below it, at its ends and in its middle as they "
                "lie on the drawing. A single number is the largest of the three."
            )
        )
    if "column" in kinds:
        sentences.append(say("A column has the area of all its bars."))
    if kinds & {"beam", "column"}:
        sentences.append(say("The largest area of the hoops follows where there is room."))
    if "wall" in kinds:
        sentences.append(say("A wall has the bars at each end, and those of its web in both faces together."))
    sheet.paragraph(join_messages(sentences, "{first} {second}"))

    drawings = _AreaDrawings(MemberOutlines(BuildingGeometry(context.model)), summaries, without_bars)
    if not context.frame.spatial:
        sheet.draw(drawings.elevation)
        return
    sheet.draw(drawings.governing_plans)
    with sheet.only_in_full():
        sheet.draw(drawings.further_plans)


@dataclass(frozen=True, eq=False)
class _AreaDrawings:
    members: MemberOutlines
    summaries: Mapping[str, MemberSummary]
    without_bars: set[str]

    def governing_plans(self) -> Iterator[Figure]:
        """Yield the plans that stand for most storeys, from the lowest up."""
        printed = sorted(self._plans[: self._most_plans], key=lambda plan: plan.storeys)
        rest = sorted(storey for plan in self._plans[self._most_plans :] for storey in plan.storeys)
        for plan in printed:
            notes = []
            if rest and plan is printed[-1]:
                notes.append(say("Storeys {storeys} have other layouts: see the tables", storeys=storey_ranges(rest)))
            yield from self._plan_figures(plan, notes)

    def further_plans(self) -> Iterator[Figure]:
        """Yield the plans of the other layouts."""
        for plan in sorted(self._plans[self._most_plans : MOST_IN_FULL], key=lambda plan: plan.storeys):
            yield from self._plan_figures(plan, [])

    def elevation(self) -> Iterator[Figure]:
        """Yield the figure of a plane frame."""
        building = self.members.building
        for section in building.vertical_sections("x")[:1]:
            requirements = self._requirements(self.members.in_elevation(section))
            outlines = [requirement.outline for requirement in requirements]
            (paper,), _ = elevation_papers(building, [(section, outlines)], _STOREY_SIZE)
            lowest_storey = np.diff(building.frame.levels).min() * paper.scale[1]
            notes = _draw(paper, requirements, with_hoops=lowest_storey >= 0.7 * _STOREY_SIZE)
            caption = join_messages([say("Required areas in the frame, with the storeys' numbers"), *notes])
            yield Figure(id="required-elevation", caption=caption, panels=(paper.panel(),), height=paper.height)

    def _requirements(self, outlines: Sequence[MemberOutline]) -> list[_Requirement]:
        return [self._requirement(outline) for outline in outlines if outline.name in self.summaries]

    def _requirement(self, outline: MemberOutline) -> _Requirement:
        summary = self.summaries[outline.name]
        if outline.name not in self.without_bars:
            return _Requirement(outline, HAS_BARS, {})
        areas = {}
        for key, values in summary.required.items():
            in_tables = np.ceil((SQUARE_MM * np.array(values)).round(3))
            if np.isfinite(in_tables).all():
                areas[key] = in_tables[::-1] if outline.is_reversed else in_tables
        styles = {"fail": FAILS, "not checked": NOT_CHECKED, "pass": HAS_BARS}
        return _Requirement(outline, styles.get(summary.status, _REQUIRES), areas)

    @cached_property
    def _by_storey(self) -> dict[int, _Schedule]:
        """The storeys in which something is required."""
        by_storey = {}
        for storey in range(self.members.building.model.storey_count + 1):
            requirements = self._requirements(self.members.in_plan(storey))
            if any(requirement.areas for requirement in requirements):
                by_storey[storey] = _joined({}, requirements)
        return by_storey

    @cached_property
    def _most_plans(self) -> int:
        """How many plans the usual detail has: fewer where each comes in several parts."""
        most_parts = 1
        for schedule in self._by_storey.values():
            outlines = [requirement.outline for requirement in schedule.values()]
            most_parts = max(most_parts, len(plan_parts(outlines, _BAY)))
        return math.ceil(MOST_PLANS / most_parts)

    @cached_property
    def _plans(self) -> list[_SharedSchedule]:
        """The plans, those of most storeys first."""
        for excess in _EXCESSES:
            plans = _shared_schedules(self._by_storey, excess)
            if len(plans) <= self._most_plans:
                break
        return sorted(plans, key=lambda plan: (-len(plan.storeys), plan.storeys))

    def _plan_figures(self, plan: _SharedSchedule, last_notes: Sequence[Message]) -> Iterator[Figure]:
        requirements = list(plan.schedule.values())
        parts = plan_parts([requirement.outline for requirement in requirements], _BAY)
        for number, part in enumerate(parts, start=1):
            own = [requirements[index] for index in part]
            outlines = [requirement.outline for requirement in own]
            paper = plan_paper(self.members, outlines, plan.storeys[0], _BAY)
            title = part_title(plan.storeys, number, len(parts))
            notes = [say("{storeys}: required areas of the columns and walls, and of the beams above", storeys=title)]
            if len(plan.storeys) > 1:
                notes.append(say("Each place shows the largest of these storeys"))
            notes += _draw(paper, own, with_hoops=typical_bay(outlines) * paper.scale[0] >= _BAY_WITH_HOOPS)
            notes += plan_notes(self.members.building, outlines, is_part=len(parts) > 1)
            if number == len(parts):
                notes += last_notes
            yield Figure(
                id=f"required-plan-{plan.storeys[0]}-{number}",
                caption=join_messages(notes),
                panels=(paper.panel(),),
                height=paper.height,
            )


def _joined(schedule: _Schedule, requirements: Sequence[_Requirement]) -> _Schedule:
    """Return a schedule that also meets these requirements."""
    joined = dict(schedule)
    for requirement in requirements:
        place = requirement.outline.place
        joined[place] = joined[place].at_least(requirement) if place in joined else requirement
    return joined


def _shared_schedules(by_storey: Mapping[int, _Schedule], excess: float) -> list[_SharedSchedule]:
    """Let each storey join the first plan that has all its places and overstates no storey's steel by too much."""
    plans: list[_SharedSchedule] = []
    for storey in sorted(by_storey, key=lambda storey: -len(by_storey[storey])):
        own = by_storey[storey]
        for index, plan in enumerate(plans):
            if not own.keys() <= plan.schedule.keys():
                continue
            shared = _SharedSchedule(sorted([*plan.storeys, storey]), _joined(plan.schedule, list(own.values())))
            if all(_excess(shared.schedule, by_storey[sharing]) <= excess for sharing in shared.storeys):
                plans[index] = shared
                break
        else:
            plans.append(_SharedSchedule([storey], own))
    return plans


def _excess(shared: _Schedule, own: _Schedule) -> float:
    """Return by what share a plan overstates the longitudinal bars of one storey."""
    shown = sum(shared[place].steel for place in own)
    required = sum(requirement.steel for requirement in own.values())
    return shown / max(required, 1.0) - 1


def _draw(paper: Paper, requirements: Sequence[_Requirement], with_hoops: bool) -> list[Message]:
    """Paint and label the members. Return the caption's note on the labels that find no room."""
    painted = [_painted(requirement, with_hoops) for requirement in requirements]
    paint(paper, painted)
    # A beam's labels have one place each, so they come before those that can give way.
    left_out = write_labels(paper, sorted(painted, key=lambda member: not member.labels_below))
    styles = {member.style for member in painted}
    add_legend(paper, {style: label for style, label in _LEGEND.items() if style in styles})
    return [say("Labels left out for lack of room: {count}", count=left_out)] if left_out else []


def _painted(requirement: _Requirement, with_hoops: bool) -> PaintedMember:
    outline = requirement.outline
    areas = requirement.areas
    member = PaintedMember(outline, requirement.style)
    hoops = [f"{areas['hoops'].max():.0f}/m"] if with_hoops and "hoops" in areas else []
    if "top" in areas and "bottom" in areas:
        top = _zone_labels(areas["top"])
        bottom = _zone_labels(areas["bottom"])
        if outline.kind == "face":  # a lintel in elevation has one label, on its face
            return replace(member, labels=[[top[-1], bottom[-1]], [f"{top[-1]}; {bottom[-1]}"]])
        below = []
        for label in bottom:
            below += [[label, *hoops], [label]]
        return replace(member, labels=[[label] for label in top], labels_below=below)
    if "total" in areas:
        total = f"{areas['total'][0]:.0f}"
        return replace(member, labels=[[total, *hoops], [total]])
    if "boundary" in areas and "web" in areas:
        at_ends = f"{areas['boundary'][0]:.0f}"
        web = f"{areas['web'][0]:.0f}/m"
        return replace(member, labels=[[f"{at_ends}; {web}"], [at_ends, web], [at_ends]])
    marks = {FAILS: [["!"]], NOT_CHECKED: [["?"]]}
    return replace(member, labels=marks.get(requirement.style, []))


def _zone_labels(areas: Vector) -> list[str]:
    """Return a beam's three areas as a wide label and as a narrow one, and then the largest alone."""
    numbers = [f"{area:.0f}" for area in areas]
    return [" | ".join(numbers), "|".join(numbers), f"{areas.max():.0f}"]
