"""Stage `record_set`: a family of records, scaled by one factor and checked against EN 1998-1 3.2.3.1.2(4).

Accelerations are in m/s² and periods in s. All spectra are for 5 % damping.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.ec8 import record_sets as clauses
from quakecalc.ec8 import spectra
from quakecalc.ec8.model import within
from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.errors import Fault, InputError
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.drawings.plots import ACCELERATION, PERIOD, join_lines
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.records.ground_motion import GroundMotion
from quakecalc.stages.tables.labels import in_direction
from quakecalc.working.blocks import Column, Figure, Notice, Status, Verdict, input_ref
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.expr import Expr, larger, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

_CLAUSE = "3.2.3.1.2(4)"
_SAME_RECORD = 0.999  # the correlation from which two records are one; a copy may be rounded

MotionsByDirection = Mapping[str, Sequence[GroundMotion]]


@dataclass(frozen=True)
class ScaledSet:
    """A set's records after the common factor. Those at the same place in x and in y act together."""

    name: str
    motions: dict[str, Sequence[GroundMotion]]  # by direction
    different: int  # records, in the direction that has fewest
    valid: bool  # it meets the clause


def run(
    name: str, scale: str | float, members: MotionsByDirection, site: SeismicAction, modes: ModalProperties
) -> Output[ScaledSet]:
    """Scale a set and judge it.

    Args:
        name: The set's name.
        scale: The common factor, or "code" for the least that meets the clause.
        members: Its records, each after its own scale factor.
        site: Gives the elastic spectrum.
        modes: Give T1 in each direction.
    """
    sheet = Sheet("records")
    shape = site.code_shape("checking a record set")
    _introduce(sheet, name, members)
    needed = []
    for direction, motions in members.items():
        needed += _work_needed_factors(sheet, name, direction, motions, shape, modes.fundamental_period(direction))
    text = say("Smallest scale factor, common to all records, with which the set meets the clause.")
    least = sheet.step(f"set.{name}.least", text, "f_min", larger(*needed), "", _CLAUSE)
    factor = least
    if not isinstance(scale, str):
        source = input_ref("record_sets", name, "scale")
        factor = sheet.given(f"set.{name}.factor", say("Scale factor."), "f", scale, "", source)

    is_spatial = len(modes.mass_ratio) > 1
    if is_spatial:
        _warn_of_components(sheet, name, members)
    different = min(_count_different(motions) for motions in members.values())
    valid = different >= clauses.FEWEST and within(least.value, factor.value)
    _give_verdict(sheet, name, valid, different, least, factor)

    scaled: dict[str, Sequence[GroundMotion]] = {}
    record_names = {}
    for direction, motions in members.items():
        scaled[direction] = [replace(motion, acceleration=factor.value * motion.acceleration) for motion in motions]
        record_names[direction] = [motion.name for motion in motions]
        caption = say("Spectra of set {name} after scaling, compared with the elastic spectrum", name=name)
        caption = in_direction(caption, direction, list(members))
        panel = _spectra_panel(scaled[direction], shape, modes.fundamental_period(direction).value)
        sheet.add(Figure(f"set-{name}-{direction}", caption, (panel,), height=6.5))
    results = {"factor": factor.value, "least_factor": least.value, "meets_clause": valid, "records": record_names}
    scaled_set = ScaledSet(name=name, motions=scaled, different=different, valid=valid)
    return Output(scaled_set, {"record_sets": {name: results}}, sheet.blocks)


def _introduce(sheet: Sheet, name: str, members: MotionsByDirection) -> None:
    families = list(members.values())
    sheet.heading(say("Record set {name}", name=name))
    text = say(
        "3.2.3.1.2(4) requires at least three records and a mean peak ground acceleration of at least $a_g S$. "
        "Between 0.2 $T_1$ and 2 $T_1$, the mean spectrum for 5 % damping must be at least 90 % of $S_e$. Number of "
        "records in this set: {count}.",
        count=len(families[0]),
    )
    sheet.paragraph(text)
    if any(motion.artificial for family in families for motion in family):
        text = say(
            "Set “{name}” has artificial records. These records match the elastic spectrum, but are not recordings of "
            "real earthquakes.",
            name=name,
        )
        sheet.add(Notice(text, (f"set.{name}",)))


def _give_verdict(sheet: Sheet, name: str, valid: bool, different: int, least: Expr, factor: Expr) -> None:
    remark = say(
        "Different records: {count}; at least 3 are required. Scale factor: {factor}; at least {least} is required.",
        count=different,
        factor=factor.value,
        least=least.value,
    )
    sheet.paragraph(remark)
    title = say("Record set {name} (3.2.3.1.2)", name=name)
    status: Status = "pass" if valid else "fail"
    # A factor that was chosen to fit would always show a utilisation of 1.
    utilisation = None if factor is least else least.value / factor.value
    sheet.add(Verdict(f"set.{name}", title, status, remark, least.ref, utilisation=utilisation))


def _are_same_record(first: GroundMotion, second: GroundMotion) -> bool:
    """Return whether they are one record under two names or scales. A copy may be padded with zeros."""
    if abs(first.dt - second.dt) >= 1e-9:
        return False
    shared = min(len(first.acceleration), len(second.acceleration))
    product = abs(first.acceleration[:shared] @ second.acceleration[:shared])
    return bool(product >= _SAME_RECORD * np.linalg.norm(first.acceleration) * np.linalg.norm(second.acceleration))


def _count_different(motions: Sequence[GroundMotion]) -> int:
    count = 0
    for i, motion in enumerate(motions):
        if not any(_are_same_record(motion, earlier) for earlier in motions[:i]):
            count += 1
    return count


def _warn_of_components(sheet: Sheet, name: str, members: MotionsByDirection) -> None:
    """Warn unless a spatial model gets two different components at once, as 3.2.3.1.1 asks."""
    if len(members) == 1:
        text = say(
            "Set “{name}” acts in one direction only, but 3.2.3.1.1 requires both horizontal components at once in a "
            "spatial model. Give records for both x and y.",
            name=name,
        )
        sheet.add(Notice(text, (f"set.{name}",)))
    elif any(map(_are_same_record, members["x"], members["y"])):
        text = say(
            "Set “{name}” has the same record in x and y at once, which 3.2.3.1.1 does not allow. Use a different "
            "record in each direction.",
            name=name,
        )
        sheet.add(Notice(text, (f"set.{name}",)))


def _record_spectra(motions: Sequence[GroundMotion], periods: Vector) -> Matrix:
    """Return the pseudo-accelerations, [record, period]."""
    return np.array([response_spectrum(motion.acceleration, motion.dt, periods).psa for motion in motions])


def _elastic_spectrum(shape: SpectrumShape, periods: Vector) -> Vector:
    return spectra.elastic(var("T", periods, axes="n"), shape, 1.0).value


def _work_needed_factors(
    sheet: Sheet, name: str, direction: str, motions: Sequence[GroundMotion], shape: SpectrumShape, T1: Expr
) -> list[Expr]:
    """Write and return the two factors that one direction needs: for its mean peak, and for its mean spectrum."""
    prefix = f"set.{name}.{direction}"
    table_id = f"set-{name}-{direction}"
    corner_periods = np.array([corner.value for corner in shape.corners])
    periods = clauses.matching_periods(T1.value, corner_periods)
    ordinates = _record_spectra(motions, periods)
    if not ordinates.any():
        raise InputError(Fault("the set's records are zero throughout.", "Check the files.", ("record_sets", name)))
    if periods[-1] > spectra.LONGEST_PERIOD:
        text = say("Set “{name}” is checked beyond 4 s, where the elastic spectrum is extrapolated.", name=name)
        sheet.add(Notice(text, (f"set.{name}",)))
    worst = int((_elastic_spectrum(shape, periods) / ordinates.mean(axis=0)).argmax())
    peaks = [float(np.abs(motion.acceleration).max()) for motion in motions]

    text = say(
        "Governing period in {direction}: the period between {shortest} s and {longest} s at which the ratio of the "
        "mean spectrum to the elastic spectrum is lowest.",
        shortest=float(periods[0]),
        longest=float(periods[-1]),
        direction=direction,
    )
    period = var(f"T_w,{direction}", periods[worst], input_ref("record_sets", name))
    worst_period = sheet.step(f"{prefix}.period", text, period.symbol, period, "s", uses=[f"{T1.ref}#{T1.index[0]}"])
    sheet.table(
        table_id,
        say("Records in {direction}, before the common scale factor is applied", direction=direction),
        Column(say("Record"), [motion.name for motion in motions]),
        Column(say("Kind"), [say("artificial") if motion.artificial else say("recorded") for motion in motions]),
        Column(notation("$a_max$"), peaks, "m/s²"),
        Column(notation(f"$S_a(T_w,{direction})$"), ordinates[:, worst], "m/s²"),
        uses=[motion.ref for motion in motions],
    )

    formula = _mean(f"a_max,{direction},", peaks, table_id)
    mean_peak = sheet.step(
        f"{prefix}.peak", say("Mean peak ground acceleration of the records."), f"a_m,{direction}", formula, "m/s²"
    )
    text = say("Scale factor required for the mean peak ground acceleration.")
    formula = clauses.factor_for_peak(shape.ag, shape.S, mean_peak)
    by_peak = sheet.step(f"{prefix}.by_peak", text, f"f_a,{direction}", formula, "", _CLAUSE)

    formula = _mean(f"S_a,{direction},", ordinates[:, worst].tolist(), table_id)
    mean_ordinate = sheet.step(
        f"{prefix}.mean",
        say("Mean spectrum of the records at the governing period."),
        f"S_m,{direction}",
        formula,
        "m/s²",
    )
    text = say("Elastic spectrum at the governing period, for 5 % damping.")
    formula = spectra.elastic(worst_period, shape, 1.0)
    elastic = sheet.step(f"{prefix}.elastic", text, f"S_e(T_w,{direction})", formula, "m/s²", "3.2.2.2(1)")
    text = say("Scale factor required for the mean spectrum.")
    formula = clauses.factor_for_spectrum(elastic, mean_ordinate)
    by_spectrum = sheet.step(f"{prefix}.by_spectrum", text, f"f_S,{direction}", formula, "", _CLAUSE)
    return [by_peak, by_spectrum]


def _mean(symbol: str, values: Sequence[float], table_id: str) -> Expr:
    """Return the formula of the mean of a table's column. Each term's symbol ends in its number."""
    terms = [var(f"{symbol}{number}", value, table_id) for number, value in enumerate(values, 1)]
    return series(terms) / len(terms)


def _spectra_panel(motions: Sequence[GroundMotion], shape: SpectrumShape, T1: float) -> FigurePanel:
    """Return the plot of the records' spectra against the elastic one, with the range that is checked."""
    periods = np.linspace(0, max(2.5 * T1, 2.0), 200)
    periods = np.union1d(periods, [shape.TB.value, shape.TC.value])
    ordinates = _record_spectra(motions, periods)
    elastic = _elastic_spectrum(shape, periods)
    shortest = 0.2 * T1
    longest = 2 * T1
    checked = (shortest <= periods) & (periods <= longest)
    top = max(ordinates.max(), elastic.max())
    # The band's outline runs out along the largest ordinates, and back along the smallest.
    band_periods = np.append(periods, periods[::-1])
    band_ordinates = np.append(ordinates.max(axis=0), ordinates.min(axis=0)[::-1])
    range_ends = join_lines([([end, end], [0, top]) for end in (shortest, longest)])
    traces = (
        Trace(band_periods, band_ordinates, "band", say("envelope")),
        Trace(periods, ordinates.mean(axis=0), "first", say("mean")),
        Trace(periods, elastic, "second", say("elastic")),
        Trace(periods[checked], 0.9 * elastic[checked], "limit", say("90 % of elastic")),
        Trace(*range_ends, "guide", say("range checked")),
    )
    return FigurePanel(traces, x=PERIOD, y=ACCELERATION)
