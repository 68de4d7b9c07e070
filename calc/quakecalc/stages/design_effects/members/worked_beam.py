"""One beam worked by hand, from its loads to the envelope of its end moment. In kN, kNm and m.

These steps let the checking engineer follow the matrix calculation. They change no result.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.design_effects.situation.design_situation import INTERNAL_SIGNS, NEGLIGIBLE_FORCE, DesignSituation
from quakecalc.stages.design_effects.situation.ranking import index_of_largest
from quakecalc.stages.design_effects.situation.seismic_steps import WorkedForce, write_bounds, write_seismic_effect
from quakecalc.structure.geometry.frame import flexible_lengths
from quakecalc.structure.loads.member_loads import SAME_STATION
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.response import SPAN_STATIONS
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, series, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

STATIC_TABLE = "static-members"
LOADS_TABLE = "beam.loads"
POINT_LOADS_TABLE = "beam.loads.points"
ENDS_TABLE = "beam.ends"
PRINTED_LOADS = 12
SHORTEST_SHARE = 0.2  # of the median length: a shorter beam is a stub, and would teach nothing
BY_STATICS = say("statics")  # stands where a step names its clause


@dataclass(frozen=True, eq=False)
class SpanLoads:
    """The line loads on a member's flexible length, as trapezoids. None of them crosses the middle."""

    extents: Matrix  # [load, start or end], m from the member's first face
    intensities: Matrix  # [load, start or end, load case], kN/m

    @property
    def combined(self) -> Matrix:
        """G + ψ2 Q as [load, start or end], in kN/m."""
        return self.intensities[..., PERMANENT] + self.intensities[..., QUASI_PERMANENT]


def span_loads(situation: DesignSituation, member: int) -> SpanLoads:
    """Return the line loads on a member. Loads of the same extent are added, but even ones stay apart from slopes."""
    lines = situation.gravity_cases.line_loads
    face = situation.frame.end_zones[member, 0]
    length = flexible_lengths(situation.frame)[member]
    by_extent: dict[tuple[float, ...], Matrix] = {}
    for half_start, half_end in ((0.0, length / 2), (length / 2, length)):
        for k in np.flatnonzero(lines.member == member):
            extent = np.clip([lines.start[k] - face, lines.end[k] - face], half_start, half_end)
            if extent[1] - extent[0] <= 1e-9:
                continue
            along_load = ((extent + face - lines.start[k]) / (lines.end[k] - lines.start[k]))[:, None]
            is_even = (lines.first[k] == lines.last[k]).all()
            key = (*extent.round(9), is_even)
            by_extent[key] = by_extent.get(key, 0.0) + lines.first[k] * (1 - along_load) + lines.last[k] * along_load
    return SpanLoads(
        extents=np.array([key[:2] for key in by_extent]).reshape(-1, 2),
        intensities=np.array(list(by_extent.values())).reshape(-1, 2, 3),
    )


def span_point_loads(situation: DesignSituation, member: int) -> tuple[Vector, Matrix]:
    """Return the point loads on a member's flexible length: [load] in m from its first face, and [load, case] in kN."""
    points = situation.gravity_cases.line_loads.points
    from_face = points.at - situation.frame.end_zones[member, 0]
    is_in_span = (from_face > SAME_STATION) & (from_face < flexible_lengths(situation.frame)[member])
    rows = np.flatnonzero((points.member == member) & is_in_span)
    rows = rows[np.argsort(from_face[rows], kind="stable")]
    return from_face[rows], points.size[rows]


def write_worked_beam(sheet: Sheet, situation: DesignSituation) -> None:
    """Work the beam with the largest end moment. If all beams are pinned, work the largest moment at midspan."""
    beams = _beams_worth_working(situation)
    if not len(beams):
        return
    gravity, seismic = situation.internal_forces("My", beams)
    end_moments = np.abs(gravity) + seismic
    if end_moments.max() <= NEGLIGIBLE_FORCE:
        _write_pinned_beam(sheet, situation, beams)
        return

    k, end = divmod(index_of_largest(end_moments.ravel()), 2)
    member = int(beams[k])
    name = situation.frame.members[member]
    sheet.heading(say("Worked example: beam {name}", name=name))
    _write_end_forces(sheet, situation, member)
    M_G = None
    if abs(gravity[k, end]) > NEGLIGIBLE_FORCE:
        M_G = _write_gravity_moment(sheet, situation, member, end)
    else:
        sheet.paragraph(say("Gravity causes no moment at end {end} of the beam.", end=end + 1))

    if _has_line_loads(situation, member):
        moments = [var(f"M_G,{i + 1}", gravity[k, i], ENDS_TABLE) for i in (0, 1)]
        if M_G:
            moments[end] = M_G
        _write_span(sheet, situation, member, [moment for moment in moments if abs(moment.value) > NEGLIGIBLE_FORCE])
    elif M_G:
        sheet.paragraph(say("The beam is loaded through the mesh or the nodes, so no free moment is calculated."))

    if seismic[k, end] <= NEGLIGIBLE_FORCE:
        sheet.paragraph(say("The seismic action causes no moment at end {end} of the beam.", end=end + 1))
        return
    force = WorkedForce(
        id="beam",
        name=say("Moment at end {end} of beam {name}", end=end + 1, name=name),
        letter="M",
        unit="kNm",
        rows=[(situation.rows("My", member, end), INTERNAL_SIGNS[end])],
    )
    M_E = write_seismic_effect(sheet, situation, force, print_parts=True)
    if M_G:
        write_bounds(sheet, force, M_G, M_E)


def _beams_worth_working(situation: DesignSituation) -> Indices:
    """Return the beams that are no stubs. Those that carry all their loads as line loads are preferred."""
    beams = situation.beams
    if not len(beams):
        return beams
    lengths = situation.frame.lengths[beams]
    beams = beams[lengths >= SHORTEST_SHARE * np.median(lengths)]
    lines = situation.gravity_cases.line_loads
    is_loaded = np.isin(beams, lines.member) | np.isin(beams, lines.points.member)
    has_line_loads = situation.member_model.is_single_element[beams] & is_loaded
    return beams[has_line_loads] if has_line_loads.any() else beams


def _has_line_loads(situation: DesignSituation, member: int) -> bool:
    is_single_element = situation.member_model.is_single_element[member]
    _, point_loads = span_point_loads(situation, member)
    return bool(is_single_element and (span_loads(situation, member).combined.any() or point_loads.any()))


def _write_pinned_beam(sheet: Sheet, situation: DesignSituation, beams: Indices) -> None:
    spans = np.searchsorted(situation.beams, beams)
    at_midspan = situation.gravity.span("My")[spans, SPAN_STATIONS // 2]
    member = int(beams[index_of_largest(np.abs(at_midspan))])
    if not _has_line_loads(situation, member):
        return
    sheet.heading(say("Worked example: beam {name}", name=situation.frame.members[member]))
    sheet.paragraph(say("The beam has no end moments, either from gravity or from the seismic action."))
    _write_end_forces(sheet, situation, member)
    _write_span(sheet, situation, member, end_moments=[])


def _gravity_end_moments(situation: DesignSituation, member: int) -> tuple[Vector, Vector]:
    """Return the moments at a beam's two ends under G and under ψ2 Q, in kNm. Sagging is positive."""
    rows = situation.rows("My", member, np.arange(2))
    permanent, _, quasi_permanent = situation.gravity_cases.responses
    return INTERNAL_SIGNS * permanent.values[rows], INTERNAL_SIGNS * quasi_permanent.values[rows]


def _write_end_forces(sheet: Sheet, situation: DesignSituation, member: int) -> None:
    permanent, quasi_permanent = _gravity_end_moments(situation, member)
    shears = situation.gravity.member("Vz")[situation.response_index[member]]
    sheet.table(
        ENDS_TABLE,
        say("End forces of beam {name} under gravity", name=situation.frame.members[member]),
        Column(say("End"), np.array([1, 2])),
        Column(notation("$M(G)$"), permanent, "kNm"),
        Column(notation("$M(ψ_2 Q)$"), quasi_permanent, "kNm"),
        Column(notation("$M_G$"), permanent + quasi_permanent, "kNm"),
        Column(notation("$V_G$"), shears, "kN"),
        uses=[STATIC_TABLE],
    )


def _write_gravity_moment(sheet: Sheet, situation: DesignSituation, member: int, end: int) -> Expr:
    permanent, quasi_permanent = _gravity_end_moments(situation, member)
    formula = var("M(G)", permanent[end], ENDS_TABLE)
    if abs(quasi_permanent[end]) > NEGLIGIBLE_FORCE:
        formula += var("M(ψ_2 Q)", quasi_permanent[end], ENDS_TABLE)
    solved = INTERNAL_SIGNS[end] * situation.gravity.values[situation.rows("My", member, end)]
    text = say("Gravity moment at end {end}, from the static solution. Sagging is positive.", end=end + 1)
    return sheet.step("beam.gravity", text, f"M_G,{end + 1}", formula, "kNm", "3.2.4", agrees=solved)


def _write_span(sheet: Sheet, situation: DesignSituation, member: int, end_moments: list[Expr]) -> None:
    """Work the gravity moment at midspan from the loads and those `end_moments` that are not zero. Check the shears."""
    name = situation.frame.members[member]
    vertical_loads = span_loads(situation, member)
    share_across = situation.axes[member, 2, 2]
    loads = SpanLoads(extents=vertical_loads.extents, intensities=vertical_loads.intensities * share_across)
    span = flexible_lengths(situation.frame)[member]
    parts = []  # the resultants and their arms, of the line loads and of the point loads
    if len(loads.extents):
        parts.append(_resultants(loads, span))
        _write_load_table(sheet, name, loads, *parts[-1])
    places, point_loads = span_point_loads(situation, member)
    if len(places):
        parts.append(_write_point_loads(sheet, name, places, point_loads * share_across, span))

    text = say("Free moment at midspan, as of a simply supported beam.")
    free_moment = series(total(resultants * arms, "j") / 2 for resultants, arms in parts)
    formula = sheet.step("beam.free", text, "M_0", free_moment, "kNm", BY_STATICS)

    at_midspan = situation.gravity.span("My")[situation.layout.spans.index(name), SPAN_STATIONS // 2]
    text = say("Gravity moment at midspan.")
    if end_moments:
        text = say("Gravity moment at midspan: the free moment plus the mean of the end moments.")
        formula = formula + series(end_moments) / 2
    sheet.step("beam.middle", text, "M_G,m", formula, "kNm", BY_STATICS, agrees=at_midspan)

    first_shear, second_shear = situation.gravity.member("Vz")[situation.response_index[member]]
    total_load = float(sum(resultants.value.sum() for resultants, _ in parts))
    text = say("Statics check: the end shears add up to the loads, {load} kN.", load=total_load)
    formula = var("V_G,1", first_shear, ENDS_TABLE) + var("V_G,2", second_shear, ENDS_TABLE)
    sheet.step("beam.statics", text, "W", formula, "kN", BY_STATICS, agrees=total_load)


def _resultants(loads: SpanLoads, span: float) -> tuple[Expr, Expr]:
    """Return each load's resultant in kN, and its distance from the nearer end of the span in m."""
    w = loads.combined
    lengths = np.ptp(loads.extents, axis=1)
    # The centroid of a trapezoid lies at (wa + 2 wb) / (3 (wa + wb)) of its length.
    centroid_share = np.divide(w @ (1, 2), 3 * w.sum(axis=1), out=np.full(len(w), 0.5), where=w.any(axis=1))
    centroids = loads.extents[:, 0] + lengths * centroid_share
    resultants = var("W_{j}", w.mean(axis=1) * lengths, LOADS_TABLE, "j")
    arms = var("c_{j}", np.minimum(centroids, span - centroids), LOADS_TABLE, "j")
    return resultants, arms


def _write_load_table(sheet: Sheet, name: str, loads: SpanLoads, resultants: Expr, arms: Expr) -> None:
    columns = []
    for symbol, values, unit in (
        ("x", loads.extents, "m"),
        ("G", loads.intensities[..., PERMANENT], "kN/m"),
        ("Q", loads.intensities[..., IMPOSED], "kN/m"),
        ("w", loads.combined, "kN/m"),
    ):
        columns.append(Column(notation(f"${symbol}_a$"), values[:, 0], unit))
        columns.append(Column(notation(f"${symbol}_b$"), values[:, 1], unit))
    caption = say(
        "Line loads on beam {name}, including the slabs, divided at midspan. Each load runs from a to b; $w = G + ψ_2 "
        "Q$, and the resultant $W$ acts at the distance $c$ from the nearer end",
        name=name,
    )
    sheet.table(
        LOADS_TABLE,
        caption,
        *columns,
        column(resultants, "kN"),
        column(arms, "m"),
        uses=["take-down"],
        rows=range(min(len(loads.extents), PRINTED_LOADS)),
    )


def _write_point_loads(sheet: Sheet, name: str, places: Vector, sizes: Matrix, span: float) -> tuple[Expr, Expr]:
    """Write a beam's point loads. Return each one's G + ψ2 Q in kN, and its distance from the nearer end in m."""
    forces = var("P_{j}", sizes[:, PERMANENT] + sizes[:, QUASI_PERMANENT], POINT_LOADS_TABLE, "j")
    arms = var("c_P,{j}", np.minimum(places, span - places), POINT_LOADS_TABLE, "j")
    sheet.table(
        POINT_LOADS_TABLE,
        say("Point loads on beam {name}; $P = G + ψ_2 Q$ acts at the distance $c_P$ from the nearer end", name=name),
        Column(notation("$x$"), places, "m"),
        Column(notation("$G$"), sizes[:, PERMANENT], "kN"),
        Column(notation("$Q$"), sizes[:, IMPOSED], "kN"),
        column(forces, "kN"),
        column(arms, "m"),
        uses=["take-down"],
        rows=range(min(len(places), PRINTED_LOADS)),
    )
    return forces, arms
