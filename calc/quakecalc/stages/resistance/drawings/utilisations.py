"""Plans and elevations in which each member is coloured by its utilisation.

Storeys with one layout share a plan, which shows the worst member at each place. Those in which something fails are
kept apart from those in which nothing does.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.ec8.model import within
from quakecalc.stages.drawings.paper import Label, Paper
from quakecalc.stages.drawings.parts import PLANE_TOLERANCE, BuildingGeometry, VerticalSection
from quakecalc.stages.drawings.plan_labels import join_messages
from quakecalc.stages.drawings.projections import plan_rotation
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.drawings.outlines import MemberOutline, MemberOutlines
from quakecalc.stages.resistance.drawings.painting import (
    FAILS,
    FAILS_IN_DETAILING,
    NO_BARS,
    NOT_CHECKED,
    LabelRows,
    PaintedMember,
    add_band_key,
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
)
from quakecalc.stages.resistance.findings import MemberSummary
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.working.blocks import Figure
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

# The utilisation at which each colour ends
BANDS = {"utilisation 1": 0.5, "utilisation 2": 0.75, "utilisation 3": 0.9, "utilisation 4": 1.0}
MOST_PLANS = 3  # at the usual detail
MOST_IN_FULL = 12
_BAY = BaySizes(least=0.8, wanted=2.3)
_STOREY_SIZE = 1.4  # cm
_MOST_LABELS = 200  # in one view; with more, only the worst members have one
_MOST_IN_ELEVATION = 90  # of a spatial building, whose plans have the numbers too
_WORST_LABELLED = 30
_ORDER = ("pass", "note", "not checked", "fail")  # of the statuses, from the mildest
_JOINT_STYLE = "failing joint"


def write_utilisation_drawings(
    sheet: Sheet, context: ResistanceContext, summaries: Mapping[str, MemberSummary], joints: Mapping[str, Any]
) -> None:
    """Write the drawings, unless no member has a utilisation or fails. `joints` are the results of that name."""
    if all(summary.status in ("note", "not checked") for summary in summaries.values()):
        return
    sheet.heading(say("Utilisation of the members"))
    text = say(
        "The colours and numbers give each member's largest utilisation in bending and shear. A star marks a member "
        "that has the resistance but breaks a rule of detailing, and a question mark one that is not checked."
    )
    sheet.paragraph(text)
    drawings = _UtilisationDrawings(MemberOutlines(BuildingGeometry(context.model)), summaries, joints)
    if context.frame.spatial:
        sheet.draw(drawings.governing_plans)
        with sheet.only_in_full():
            sheet.draw(drawings.further_plans)
    sheet.draw(drawings.elevations)


def style_of(summary: MemberSummary) -> str:
    """Return how a member is filled. Only one that passes gets the colour of a band."""
    utilisation = summary.utilisation
    if summary.status == "fail":
        return FAILS_IN_DETAILING if utilisation is not None and within(utilisation, 1) else FAILS
    if summary.status == "note":
        return NO_BARS
    if summary.status != "pass" or utilisation is None:
        return NOT_CHECKED
    return band_of(utilisation)


def band_of(utilisation: float) -> str:
    """Return the style of the band that has a utilisation, as it is printed."""
    return next((style for style, limit in BANDS.items() if round(utilisation, 2) <= limit), FAILS)


def _severity(summary: MemberSummary) -> tuple[int, float]:
    """Return a key that sorts the worst member last."""
    utilisation = summary.utilisation
    if utilisation is None:
        utilisation = np.inf if summary.status == "fail" else 0.0
    return _ORDER.index(summary.status), round(utilisation, 6)


def _label(summary: MemberSummary) -> Label | None:
    style = style_of(summary)
    if style == NO_BARS:
        return None
    if style == NOT_CHECKED:
        return "?"
    if summary.utilisation is None:
        return "!"
    value = round(float(summary.utilisation), 2)
    if style == FAILS:
        return max(value, 1.01)  # rounding must not bring it back to the limit
    return notation("{value}*", value=value) if style == FAILS_IN_DETAILING else value


def _add_key(paper: Paper, styles: set[str]) -> None:
    """Draw all the bands, and list those other styles that the figure has."""
    add_band_key(paper, BANDS)
    others = {
        FAILS: say("fails"),
        FAILS_IN_DETAILING: say("fails in detailing"),
        _JOINT_STYLE: say("joint fails"),
        NOT_CHECKED: say("not checked"),
        NO_BARS: say("no bars given"),
    }
    add_legend(paper, {style: label for style, label in others.items() if style in styles})


def _label_the_worst(paper: Paper, worst_first: Sequence[PaintedMember]) -> None:
    """Stop at the first sound member whose label has no room: milder ones with labels would pass for the worst."""
    for member in worst_first[:_WORST_LABELLED]:
        left_out = write_labels(paper, [member])
        if left_out and member.style in BANDS:
            return


@dataclass(eq=False)
class _SharedPlan:
    """The storeys that share a plan, and the worst member at each of its places."""

    has_failure: bool
    storeys: list[int] = field(default_factory=list)
    worst: dict[object, MemberOutline] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _UtilisationDrawings:
    members: MemberOutlines
    summaries: Mapping[str, MemberSummary]
    joints: Mapping[str, Any]

    def governing_plans(self) -> Iterator[Figure]:
        """Yield the plans with the worst members, from the lowest up."""
        printed = sorted(self._plans[:MOST_PLANS], key=lambda plan: plan.storeys)
        for plan in printed:
            yield from self._plan_figures(plan, self._notes_on_the_rest() if plan is printed[-1] else [])

    def further_plans(self) -> Iterator[Figure]:
        """Yield the milder plans."""
        for plan in sorted(self._plans[MOST_PLANS:MOST_IN_FULL], key=lambda plan: plan.storeys):
            yield from self._plan_figures(plan, [])

    def elevations(self) -> Iterator[Figure]:
        """Yield a figure with the vertical plane in each direction that has the worst member."""
        building = self.members.building
        views = []
        for direction in building.model.directions:
            sections = building.vertical_sections(direction)
            if sections:
                section = max(sections, key=self._section_rank)
                views.append((section, self._known(self.members.in_elevation(section))))
        views = [(section, outlines) for section, outlines in views if outlines]
        if not views:
            return

        papers, across = elevation_papers(building, views, _STOREY_SIZE)
        most_labels = _MOST_IN_ELEVATION if building.frame.spatial else 2 * _MOST_LABELS
        styles: set[str] = set()
        for paper, (section, outlines) in zip(papers, views, strict=True):
            painted = [self._painted(outline, with_storey=False) for outline in outlines]
            styles |= self._draw(paper, painted, self._joints_in(section), most_labels)
        _add_key(papers[-across], styles)
        caption = say("Utilisations in the frame, with the storeys' numbers")
        if building.frame.spatial:
            caption = say("Utilisations in the governing vertical plane of each direction, with the storeys' numbers")
        yield Figure(
            id="utilisation-elevations",
            caption=caption,
            panels=tuple(paper.panel() for paper in papers),
            across=across,
            height=papers[0].height,
            shows_verdicts=("resistance",),
        )

    def _known(self, outlines: Sequence[MemberOutline]) -> list[MemberOutline]:
        return [outline for outline in outlines if outline.name in self.summaries]

    def _severity_of(self, outline: MemberOutline) -> tuple[int, float]:
        return _severity(self.summaries[outline.name])

    def _section_rank(self, section: VerticalSection) -> tuple[object, ...]:
        """Rank a plane by its worst member, and then by its size. A lone column or wall shows less than a frame."""
        summaries = [self.summaries[name] for name in self.members.names_in(section) if name in self.summaries]
        judged = [_severity(summary) for summary in summaries if summary.status in ("pass", "fail")]
        has_span = bool(section.walls) or "beam" in self.members.building.roles[section.members]
        return has_span, max(judged, default=(-1, 0.0)), len(summaries)

    @cached_property
    def _failing_joints(self) -> list[int]:
        """The nodes of the joints that break a rule."""
        frame = self.members.building.frame
        failing = set()
        for name, planes in self.joints.items():
            if not all(within(plane.get("utilisation", 0.0), 1) for plane in planes.values()):
                failing.add(name)
        return [node for node in range(len(frame.xyz)) if frame.node_name(node) in failing] if failing else []

    def _joints_of(self, storeys: Sequence[int]) -> Matrix:
        """Return the failing joints in these storeys, [joint, 2], as their plan has them."""
        frame = self.members.building.frame
        nodes = [node for node in self._failing_joints if frame.storey_of[node] + 1 in storeys]
        return np.unique(frame.xyz[nodes, :2] @ self.members.rotation, axis=0)

    def _joints_in(self, section: VerticalSection) -> Matrix:
        points = self.members.building.frame.xyz[self._failing_joints]
        distances = points[:, :2] @ plan_rotation(section.angle)[:, 1] - section.offset
        return points[np.abs(distances) <= PLANE_TOLERANCE] @ section.view.T

    @cached_property
    def _plans(self) -> list[_SharedPlan]:
        """The plans, the worst first. A storey joins one that has all its places, so a setback needs no other."""
        by_storey = {}
        for storey in range(self.members.building.model.storey_count + 1):
            outlines = self._known(self.members.in_plan(storey))
            if any(self.summaries[outline.name].status != "note" for outline in outlines):
                by_storey[storey] = outlines
        plans: list[_SharedPlan] = []
        for storey in sorted(by_storey, key=lambda storey: -len(by_storey[storey])):
            self._join(plans, storey, by_storey[storey])
        return sorted(plans, key=self._plan_rank, reverse=True)

    def _join(self, plans: list[_SharedPlan], storey: int, outlines: Sequence[MemberOutline]) -> None:
        statuses = [self.summaries[outline.name].status for outline in outlines]
        has_failure = "fail" in statuses or len(self._joints_of([storey])) > 0
        # A member that has no utilisation must not hide those of the members above and below it.
        places = {
            (outline.place, status in ("pass", "fail")) for outline, status in zip(outlines, statuses, strict=True)
        }
        plan = next((plan for plan in plans if plan.has_failure == has_failure and self._has(plan, places)), None)
        if plan is None:
            plan = _SharedPlan(has_failure)
            plans.append(plan)
        plan.storeys = sorted([*plan.storeys, storey])
        for outline in outlines:
            plan.worst[outline.place] = max(plan.worst.get(outline.place, outline), outline, key=self._severity_of)

    def _has(self, plan: _SharedPlan, places: set[tuple[tuple[object, ...], bool]]) -> bool:
        own = {(place, self._is_judged(outline)) for place, outline in plan.worst.items()}
        return places <= own

    def _is_judged(self, outline: MemberOutline) -> bool:
        return self.summaries[outline.name].status in ("pass", "fail")

    def _plan_rank(self, plan: _SharedPlan) -> tuple[bool, float]:
        utilisations = [self._severity_of(outline)[1] for outline in plan.worst.values()]
        return plan.has_failure, max(utilisations)

    def _notes_on_the_rest(self) -> list[Message]:
        """Name the storeys whose plans the usual detail leaves out."""
        notes = []
        failing = sorted(storey for plan in self._plans[MOST_PLANS:] if plan.has_failure for storey in plan.storeys)
        milder = sorted(storey for plan in self._plans[MOST_PLANS:] if not plan.has_failure for storey in plan.storeys)
        if failing:
            notes.append(say("Members or joints also fail in storeys {storeys}", storeys=storey_ranges(failing)))
        if milder:
            notes.append(say("Storeys {storeys} are not drawn, and nothing fails there", storeys=storey_ranges(milder)))
        return notes

    def _plan_figures(self, plan: _SharedPlan, last_notes: Sequence[Message]) -> Iterator[Figure]:
        outlines = list(plan.worst.values())
        is_shared = len(plan.storeys) > 1
        joints = self._joints_of(plan.storeys)
        parts = plan_parts(outlines, _BAY)
        for number, part in enumerate(parts, start=1):
            own = [outlines[index] for index in part]
            paper = plan_paper(self.members, own, plan.storeys[0], _BAY)
            on_paper = paper.at(joints)
            is_inside = ((on_paper >= paper.low) & (on_paper <= paper.high)).all(axis=1)
            painted = [self._painted(outline, with_storey=is_shared) for outline in own]
            _add_key(paper, self._draw(paper, painted, joints[is_inside], _MOST_LABELS))

            title = part_title(plan.storeys, number, len(parts))
            notes = [say("{storeys}: utilisations of the columns and walls, and of the beams above", storeys=title)]
            if is_shared:
                notes.append(say("Each place shows the worst of these storeys"))
            if is_shared and any(member.text_style == "failing" for member in painted):
                notes.append(say("A failing member's storey is in brackets"))
            notes += plan_notes(self.members.building, own, is_part=len(parts) > 1)
            if number == len(parts):
                notes += last_notes
            yield Figure(
                id=f"utilisation-plan-{plan.storeys[0]}-{number}",
                caption=join_messages(notes),
                panels=(paper.panel(),),
                height=paper.height,
                shows_verdicts=("resistance",),
            )

    def _painted(self, outline: MemberOutline, with_storey: bool) -> PaintedMember:
        summary = self.summaries[outline.name]
        label = _label(summary)
        labels: list[LabelRows] = [] if label is None else [[label]]
        if with_storey and summary.status == "fail":
            labels.insert(0, [notation("{value} ({storey})", value=label, storey=summary.storey)])
        return PaintedMember(outline, style_of(summary), labels)

    def _draw(self, paper: Paper, painted: Sequence[PaintedMember], joints: Matrix, most_labels: int) -> set[str]:
        """Paint and label the members, the worst first, and ring the failing joints. Return the styles used."""
        paint(paper, painted)
        paper.marks(joints, _JOINT_STYLE)
        labelled = [member for member in painted if member.labels and member.outline.is_labelled]
        labelled.sort(key=lambda member: self._severity_of(member.outline), reverse=True)
        if len(labelled) <= most_labels:
            write_labels(paper, labelled)
        else:
            _label_the_worst(paper, [member for member in labelled if self._is_judged(member.outline)])
        styles = {member.style for member in painted}
        return styles | {_JOINT_STYLE} if len(joints) else styles
