"""Stage `record_set`: a family of records, scaled together and checked against EN 1998-1 3.2.3.1.2."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.ec8 import record_sets as clauses
from quakecalc.ec8 import spectra
from quakecalc.ec8.model import within
from quakecalc.ec8.spectra import Shape
from quakecalc.errors import Fault, InputError
from quakecalc.stages.action import Action
from quakecalc.stages.drawings.plots import ACCELERATION, PERIOD, joined
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modes import Eigen
from quakecalc.stages.records.motion import GroundMotion
from quakecalc.stages.shared.labels import in_direction
from quakecalc.working.blocks import Column, Figure, Notice, Verdict, input_ref
from quakecalc.working.drawing import Panel, Trace
from quakecalc.working.expr import Expr, larger, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class ScaledSet:
    name: str
    motions: dict[str, Sequence[GroundMotion]]  # by direction
    different: int  # records, in the direction that has fewest
    valid: bool


def run(
    name: str, scale: str | float, members: Mapping[str, Sequence[GroundMotion]], site: Action, modes: Eigen
) -> Output[ScaledSet]:
    sheet, id, shape = Sheet("records"), f"set.{name}", site.code_shape("checking a record set")
    count = len(next(iter(members.values())))
    sheet.heading(say("Record set {name}", name=name))
    text = say(
        "3.2.3.1.2(4) asks for at least three records, a mean peak acceleration of at least $a_g S$, and a mean 5 % "
        "spectrum nowhere below 90 % of $S_e$ from 0.2 $T_1$ to 2 $T_1$. This set has {count}.",
        count=count,
    )
    sheet.paragraph(text)
    if any(motion.artificial for motions in members.values() for motion in motions):
        sheet.add(
            Notice(
                say(
                    "Set “{name}” has artificial records. They match the code's spectrum, and are no recordings of "
                    "real earthquakes.",
                    name=name,
                ),
                (id,),
            )
        )
    fundamental = {d: modes.fundamental_period(d) for d in members}
    needs = [
        need
        for d, motions in members.items()
        for need in _least_factors(sheet, name, d, motions, shape, fundamental[d])
    ]
    least = sheet.step(
        f"{id}.least",
        say("The least common factor that meets the clause."),
        "f_min",
        larger(*needs),
        "",
        "3.2.3.1.2(4)",
    )
    factor = (
        least
        if isinstance(scale, str)
        else sheet.given(f"{id}.factor", say("Scale factor."), "f", scale, "", input_ref("record_sets", name, "scale"))
    )
    distinct = min(map(_count_different, members.values()))
    _check_components(sheet, name, members, spatial=len(modes.mass_ratio) > 1)
    valid = distinct >= clauses.FEWEST and within(least.value, factor.value)
    remark = say(
        "Different records: {count} (at least 3). Factor applied: {factor} (at least {least}).",
        count=distinct,
        factor=factor.value,
        least=least.value,
    )
    sheet.paragraph(remark)
    sheet.add(
        Verdict(
            id,
            say("Record set {name} (3.2.3.1.2)", name=name),
            "pass" if valid else "fail",
            remark,
            least.ref,
            utilisation=None if factor is least else least.value / factor.value,
        )
    )
    scaled = {
        d: [replace(motion, acceleration=factor.value * motion.acceleration) for motion in motions]
        for d, motions in members.items()
    }
    for d, motions in scaled.items():
        caption = in_direction(
            say("Spectra of set {name} after scaling, beside the code's elastic spectrum", name=name), d, list(members)
        )
        sheet.add(Figure(f"set-{name}-{d}", caption, (_family(motions, shape, fundamental[d].value),), height=6.5))
    results = {
        "factor": factor.value,
        "least_factor": least.value,
        "meets_clause": valid,
        "records": {d: [m.name for m in ms] for d, ms in members.items()},
    }
    return Output(ScaledSet(name, dict(scaled), distinct, valid), {"record_sets": {name: results}}, sheet.blocks)


def _alike(one: GroundMotion, other: GroundMotion) -> bool:
    """The same record under another name or scale. A copy may be rounded, or padded with zeros."""
    a, b = one.acceleration, other.acceleration
    shared = min(len(a), len(b))
    return abs(one.dt - other.dt) < 1e-9 and bool(
        abs(a[:shared] @ b[:shared]) >= 0.999 * np.linalg.norm(a) * np.linalg.norm(b)
    )


def _count_different(motions: Sequence[GroundMotion]) -> int:
    return sum(not any(_alike(motion, other) for other in motions[:i]) for i, motion in enumerate(motions))


def _check_components(sheet: Sheet, name: str, members: Mapping[str, Sequence[GroundMotion]], spatial: bool) -> None:
    if spatial and len(members) == 1:
        text = say(
            "Set “{name}” acts in one direction only. 3.2.3.1.1 asks for both at once in a spatial model.", name=name
        )
        sheet.add(Notice(text, (f"set.{name}",)))
    elif spatial and any(map(_alike, members["x"], members["y"])):
        text = say("Set “{name}” has the same record in x and y at once, which 3.2.3.1.1 does not allow.", name=name)
        sheet.add(Notice(text, (f"set.{name}",)))


def _spectra(motions: Sequence[GroundMotion], periods: Vector) -> Matrix:
    return np.array([response_spectrum(motion.acceleration, motion.dt, periods).psa for motion in motions])


def _least_factors(
    sheet: Sheet, name: str, d: str, motions: Sequence[GroundMotion], shape: Shape, T1: Expr
) -> tuple[Expr, Expr]:
    id, table = f"set.{name}.{d}", f"set-{name}-{d}"
    periods = clauses.matching_periods(T1.value, np.array([corner.value for corner in shape.corners]))
    ordinates = _spectra(motions, periods)
    if not ordinates.any():
        raise InputError(Fault("the set's records are zero throughout.", "Check the files.", ("record_sets", name)))
    if periods[-1] > spectra.LONGEST_PERIOD:
        text = say("Set “{name}” is checked beyond 4 s, where the elastic spectrum is extrapolated.", name=name)
        sheet.add(Notice(text, (f"set.{name}",)))
    worst = int((spectra.elastic(var("T", periods, axes="n"), shape, 1.0).value / ordinates.mean(axis=0)).argmax())
    peaks = [float(np.abs(motion.acceleration).max()) for motion in motions]
    text = say(
        "The period from {shortest} s to {longest} s at which the mean spectrum in {direction} is lowest beside the "
        "code's.",
        shortest=float(periods[0]),
        longest=float(periods[-1]),
        direction=d,
    )
    T = sheet.given(f"{id}.period", text, "T_w", periods[worst], "s", f"{T1.ref}#{T1.index[0]}")
    sheet.table(
        table,
        say("The records in {direction}, before the common factor", direction=d),
        Column(say("Record"), [motion.name for motion in motions]),
        Column(say("Kind"), [say("artificial") if motion.artificial else say("recorded") for motion in motions]),
        Column(notation("$a_max$"), peaks, "m/s²"),
        Column(notation("$S_a(T_w)$"), ordinates[:, worst], "m/s²"),
        uses=[motion.ref for motion in motions],
    )

    def mean(symbol: str, values: Sequence[float]) -> Expr:
        return series(var(f"{symbol}{i}", value, table) for i, value in enumerate(values, 1)) / len(values)

    peak = sheet.step(f"{id}.peak", say("Mean peak acceleration."), "a_m", mean("a_", peaks), "m/s²")
    by_peak = sheet.step(
        f"{id}.by_peak",
        say("Factor that the peak needs."),
        f"f_a,{d}",
        clauses.factor_for_peak(shape.ag, shape.S, peak),
        "",
        "3.2.3.1.2(4)",
    )
    ordinate = sheet.step(
        f"{id}.mean", say("Mean spectrum at that period."), "S_m", mean("S_a,", ordinates[:, worst].tolist()), "m/s²"
    )
    Se = sheet.step(
        f"{id}.elastic",
        say("Elastic spectrum at that period, for 5 % damping."),
        "S_e(T_w)",
        spectra.elastic(T, shape, 1.0),
        "m/s²",
        "3.2.2.2(1)",
    )
    return by_peak, sheet.step(
        f"{id}.by_spectrum",
        say("Factor that the spectrum needs."),
        f"f_S,{d}",
        clauses.factor_for_spectrum(Se, ordinate),
        "",
        "3.2.3.1.2(4)",
    )


def _family(motions: Sequence[GroundMotion], shape: Shape, T1: float) -> Panel:
    T = np.union1d(np.linspace(0, max(2.5 * T1, 2.0), 200), [shape.TB.value, shape.TC.value])
    ordinates, Se = _spectra(motions, T), spectra.elastic(var("T", T, axes="n"), shape, 1.0).value
    checked, top = (0.2 * T1 <= T) & (T <= 2 * T1), max(ordinates.max(), Se.max())
    return Panel(
        (
            Trace(
                np.append(T, T[::-1]),
                np.append(ordinates.max(axis=0), ordinates.min(axis=0)[::-1]),
                "band",
                say("envelope"),
            ),
            Trace(T, ordinates.mean(axis=0), "first", say("mean")),
            Trace(T, Se, "second", say("elastic")),
            Trace(T[checked], 0.9 * Se[checked], "limit", say("90 % of elastic")),
            Trace(*joined([([k * T1] * 2, [0, top]) for k in (0.2, 2)]), "guide", say("range checked")),
        ),
        x=PERIOD,
        y=ACCELERATION,
    )
