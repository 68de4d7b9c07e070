"""One beam worked by hand, from its loads to the envelope of its end moment. In kN, kNm and m.

These steps let the checking engineer follow the matrix calculation. They change no result.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.design_effects.situation.design_situation import INTERNAL_SIGNS, DesignSituation
from quakecalc.stages.design_effects.situation.ranking import index_of_largest
from quakecalc.structure.geometry.frame import flexible_lengths
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.response import SPAN_STATIONS
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

STATIC_TABLE = "static-members"
LOADS_TABLE = "beam.loads"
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


def write_worked_beam(sheet: Sheet, situation: DesignSituation) -> None:
    """Work the beam with the largest end moment. Beams that carry all their loads as line loads are preferred."""
    frame = situation.frame
    beams = situation.beams
    if not len(beams):
        return
    beams = beams[frame.lengths[beams] >= SHORTEST_SHARE * np.median(frame.lengths[beams])]
    has_line_loads = situation.member_model.is_single_element[beams] & np.isin(
        beams, situation.gravity_cases.line_loads.member
    )
    if has_line_loads.any():
        beams = beams[has_line_loads]
    gravity, seismic = situation.internal_forces("My", beams)
    k, end = divmod(index_of_largest((np.abs(gravity) + seismic).ravel()), 2)
    member = int(beams[k])
    name = frame.members[member]
    row = situation.rows("My", member, end)
    sheet.heading(say("Beam {name}, from load to envelope", name=name))

    permanent, _, quasi_permanent = (
        INTERNAL_SIGNS[end] * response.values[row] for response in situation.gravity_cases.responses
    )
    text = say("Gravity moment at end {end}, from the static solution. Sagging is positive.", end=end + 1)
    formula = var("M(G)", permanent, STATIC_TABLE) + var("M(ψ_2 Q)", quasi_permanent, STATIC_TABLE)
    M_G = sheet.step("beam.gravity", text, f"M_G,{end + 1}", formula, "kNm", "3.2.4", agrees=gravity[k, end])

    loads = span_loads(situation, member)
    if has_line_loads.any() and len(loads.extents):
        other_end = 1 - end
        at_other_end = var(f"M_G,{other_end + 1}", gravity[k, other_end], STATIC_TABLE)
        _write_span(sheet, situation, member, loads, M_G + at_other_end)
    else:
        sheet.paragraph(say("Its loads reach it through the mesh or its nodes, so it has no free moment of its own."))

    caption = say("{force} of member {name} at end {end}", force=notation("$M_y$"), name=name, end=end + 1)
    formula = situation.seismic_formula(sheet, "beam.parts", caption, row, "kNm")
    text = say("Seismic moment at end {end}.", end=end + 1)
    M_E = sheet.step("beam.seismic", text, "M_E", formula, "kNm", agrees=seismic[k, end])
    write_bounds(sheet, "beam", "M", M_G, M_E, "kNm")


def write_bounds(sheet: Sheet, id: str, symbol: str, gravity: Expr, seismic: Expr, unit: str) -> None:
    """Write the two steps G + E and G − E of one force."""
    sheet.step(f"{id}.max", say("The envelope's upper value."), f"{symbol}_max", gravity + seismic, unit, "3.2.4")
    sheet.step(f"{id}.min", say("Its lower value."), f"{symbol}_min", gravity - seismic, unit, "3.2.4")


def _write_span(
    sheet: Sheet, situation: DesignSituation, member: int, vertical_loads: SpanLoads, sum_of_end_moments: Expr
) -> None:
    """Work the gravity moment at midspan from the loads, and check the end shears against them."""
    share_across = situation.axes[member, 2, 2]
    loads = SpanLoads(extents=vertical_loads.extents, intensities=vertical_loads.intensities * share_across)
    resultants, arms = _resultants(loads, flexible_lengths(situation.frame)[member])
    _write_load_table(sheet, loads, resultants, arms)

    text = say("Free moment at midspan, as of a simply supported beam.")
    free_moment = sheet.step("beam.free", text, "M_0", total(resultants * arms, "j") / 2, "kNm", BY_STATICS)

    span = situation.layout.spans.index(situation.frame.members[member])
    at_midspan = situation.gravity.span("My")[span, SPAN_STATIONS // 2]
    text = say("Gravity moment at midspan: the free moment, hung from the end moments.")
    formula = free_moment + sum_of_end_moments / 2
    sheet.step("beam.middle", text, "M_G,m", formula, "kNm", BY_STATICS, agrees=at_midspan)

    first_shear, second_shear = situation.gravity.member("Vz")[situation.response_index[member]]
    total_load = float(resultants.value.sum())
    text = say("Statics check: the end shears add up to the loads, {load} kN.", load=total_load)
    formula = var("V_G,1", first_shear, STATIC_TABLE) + var("V_G,2", second_shear, STATIC_TABLE)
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


def _write_load_table(sheet: Sheet, loads: SpanLoads, resultants: Expr, arms: Expr) -> None:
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
        "Its loads, the slabs' shares among them, cut at midspan. $w$ is $G + ψ_2 Q$, and its resultant $W$ acts "
        "at $c$ from the nearer end"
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
