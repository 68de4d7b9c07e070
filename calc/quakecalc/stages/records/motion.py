"""Stage `motion`: a named record, scaled, with its measures and spectra."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.dynamics.stepping import integrate
from quakecalc.ec8 import spectra
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import RecordAnalysis, RecordEntry
from quakecalc.records.measures import ground_motion, measure
from quakecalc.records.record import Record
from quakecalc.stages.action import Action
from quakecalc.stages.drawings import plots
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modes import Eigen
from quakecalc.stages.records.record import ARTIFICIAL
from quakecalc.stages.shared.table_reading import reading_table
from quakecalc.working.blocks import Column, Figure, Notice, input_ref
from quakecalc.working.drawing import Panel, Trace
from quakecalc.working.expr import PI, Expr, num, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

PERIODS = np.append(0.0, np.geomspace(0.02, 10, 136))


@dataclass(frozen=True, eq=False)
class GroundMotion:
    name: str
    acceleration: Vector
    dt: float
    artificial: bool

    @property
    def ref(self) -> str:
        return f"record.{self.name}.pga"

    @property
    def times(self) -> Vector:
        return np.arange(len(self.acceleration)) * self.dt


def run(
    name: str,
    entry: RecordEntry,
    record: Record,
    gravity: float,
    analysis: RecordAnalysis,
    site: Action | None,
    modes: Eigen | None,
    brief: bool,
    acts_in: str = "",
) -> Output[GroundMotion]:
    """A `brief` record is one of many generated for a set: it gets a line in the set's table, not pages of its own."""
    sheet, id, artificial = Sheet("records"), f"record.{name}", record.format == ARTIFICIAL
    if not brief:
        sheet.heading(say("Artificial record {name}", name=name) if artificial else say("Record {name}", name=name))
        _describe(sheet, name, entry, record)
    T1 = max(map(modes.fundamental_period, acts_in or modes.fundamental), key=lambda T: T.value) if modes else None
    factor = _scale(sheet, name, entry, record, site, T1)
    motion = GroundMotion(name, record.acceleration * (factor.value if factor else 1.0), record.dt, artificial)
    found = measure(motion.acceleration, motion.dt, gravity)
    uses = [factor.ref] if factor else []
    if factor and found.pga > 2 * gravity:
        text = say(
            "Record {name} is scaled to a peak of {peak} g. Check the scale.", name=name, peak=found.pga / gravity
        )
        sheet.add(Notice(text))
    text, peak = (
        say("Peak ground acceleration, at {time} s.", time=found.pga_time),
        var("a_max", found.pga, input_ref("records", name)),
    )
    sheet.step(motion.ref, text, "a_max", peak, "m/s²", uses=uses, shown=() if brief else None)
    results: dict[str, Any] = {
        key: value for key, value in asdict(found).items() if key not in ("husid", "squared_integral")
    }
    results |= {
        "samples": len(record.acceleration),
        "dt": record.dt,
        "scale": factor.value if factor else 1.0,
        "artificial": artificial,
    }
    if brief:
        return Output(motion, {"records": {name: results}}, sheet.blocks)
    given = partial(sheet.given, source=motion.ref)
    given(f"{id}.pgv", say("Peak ground velocity, by integration."), "v_max", found.pgv, "m/s")
    given(f"{id}.pgd", say("Peak ground displacement, by integrating again."), "d_max", found.pgd, "m")
    squared = given(
        f"{id}.squared", say("Integral of the squared acceleration over time."), "E_a", found.squared_integral, "m²/s³"
    )
    arias = PI / (2 * var("g", gravity, input_ref("gravity"))) * squared
    sheet.step(f"{id}.arias", say("Arias intensity."), "I_A", arias, "m/s", agrees=found.arias)
    span = var("t_95", found.t95, squared.ref) - var("t_5", found.t5, squared.ref)
    sheet.step(
        f"{id}.duration", say("Strong-motion duration, from 5 % to 95 % of the Arias intensity."), "t_D", span, "s"
    )
    given(
        f"{id}.predominant",
        say("Predominant period: that of the largest pseudo-acceleration at 5 % damping."),
        "T_p",
        found.predominant_period,
        "s",
    )
    if (magnitude := entry.magnitude or record.magnitude) is not None:
        size = var("M", magnitude, input_ref("records", name, "magnitude"))
        energy = sheet.step(
            f"{id}.energy",
            say("Energy radiated by the earthquake, from its magnitude."),
            "E",
            num(10) ** (4.8 + 1.5 * size),
            "J",
            "Gutenberg–Richter",
        )
        results |= {"magnitude": magnitude, "energy": energy.value}
    _histories(sheet, motion)
    results["spectra"] = _spectra(sheet, motion, analysis)
    if analysis.periods:
        results["oscillators"] = _oscillators(sheet, motion, analysis)
    return Output(motion, {"records": {name: results}}, sheet.blocks)


def _describe(sheet: Sheet, name: str, entry: RecordEntry, record: Record) -> None:
    samples = say("{count} samples at {dt} s.", count=len(record.acceleration), dt=record.dt)
    if record.format != ARTIFICIAL:
        samples = say("{samples} Read as {format}, in {unit}.", samples=samples, format=record.format, unit=record.unit)
    if record.component:
        samples = say("{samples} Component {component}.", samples=samples, component=record.component)
    sheet.paragraph(samples)
    if entry.source:
        sheet.paragraph(say("Source: {source}", source=entry.source))
    for note in record.notes:
        sheet.paragraph(note)
    if record.account:
        sheet.add(reading_table(f"read-{name}", name, record.account, (input_ref("records", name, "file"),)))
    for warning in record.warnings:
        # Only a set's verdict vouches for the records themselves.
        sheet.add(Notice(say("Record {name}: {warning}", name=name, warning=warning), bears_on=("set.",)))


def _scale(
    sheet: Sheet, name: str, entry: RecordEntry, record: Record, site: Action | None, T: Expr | None
) -> Expr | None:
    id, source = f"record.{name}", partial(input_ref, "records", name)
    if entry.scale is not None:
        return sheet.given(f"{id}.scale", say("Scale factor."), "f", entry.scale, "", source("scale"))
    if entry.pga is None and entry.sa is None:
        return None
    if not record.acceleration.any():
        raise InputError(
            Fault("the record is zero throughout, so it cannot be scaled.", "Check the file.", ("records", name))
        )
    if entry.pga is not None:
        formula = var("a_target", entry.pga, source("pga")) / var(
            "a_0", np.abs(record.acceleration).max(), source("file")
        )
        return sheet.step(f"{id}.scale", say("Scale factor to the peak asked for."), "f", formula)
    if T is None:
        cause = "sa scales a record at one building's period, but a study's models share their records."
        raise InputError(Fault(cause, "Use scale or pga.", ("records", name, "sa")))
    own = response_spectrum(record.acceleration, record.dt, [T.value]).psa[0]
    text = say("The unscaled record's pseudo-acceleration at the first period and 5 % damping.")
    uses = [f"{T.ref}#{T.index[0]}"]
    unscaled = sheet.step(f"{id}.sa", text, "S_a(T_1)", var("S_a", own, source("file")), "m/s²", uses=uses)
    formula = (
        spectra.elastic(T, site.code_shape("scaling records"), 1.0) if site else var("S_target", entry.sa, source("sa"))
    )
    target = sheet.step(f"{id}.target", say("The pseudo-acceleration asked for."), "S_target", formula, "m/s²")
    return sheet.step(f"{id}.scale", say("Scale factor to that pseudo-acceleration."), "f", target / unscaled)


def _histories(sheet: Sheet, motion: GroundMotion) -> None:
    velocity, displacement = ground_motion(motion.acceleration, motion.dt)
    series = {"$a$ (m/s²)": motion.acceleration, "$v$ (m/s)": velocity, "$d$ (mm)": plots.MM * displacement}
    panels = tuple(plots.history_panel(motion.times, [values], notation(label)) for label, values in series.items())
    caption = say("Ground acceleration, velocity and displacement of {name}", name=motion.name)
    sheet.add(Figure(f"record-{motion.name}", caption, panels, height=2.7))
    columns = (
        Column(notation(f"${symbol}$"), values, unit)
        for symbol, unit, values in zip(
            "tavd", ("s", "m/s²", "m/s", "m"), (motion.times, motion.acceleration, velocity, displacement), strict=True
        )
    )
    sheet.table(f"record-{motion.name}", caption, *columns, rows=(), quiet=True, samples=True)


def _spectra(sheet: Sheet, motion: GroundMotion, analysis: RecordAnalysis) -> dict[str, Any]:
    found = {ratio: response_spectrum(motion.acceleration, motion.dt, PERIODS, ratio) for ratio in analysis.damping}
    peak = np.abs(motion.acceleration).max() or 1.0
    kinds = (
        (plots.DISPLACEMENT, lambda s: plots.MM * s.sd),
        (say("Pseudo-velocity (m/s)"), lambda s: s.psv),
        (say("Pseudo-acceleration (m/s²)"), lambda s: s.psa),
        (say("Pseudo-acceleration / peak"), lambda s: s.psa / peak),
    )
    panels = tuple(
        Panel(
            tuple(
                Trace(
                    PERIODS[1:],
                    part(spectrum)[1:],
                    style,
                    notation("ζ = {ratio} %", ratio=100 * ratio) if i == 0 else None,
                )
                for (ratio, spectrum), style in zip(found.items(), plots.line_styles(), strict=False)
            ),
            x=plots.PERIOD,
            y=label,
            log_x=True,
        )
        for i, (label, part) in enumerate(kinds)
    )
    caption = say("Response spectra of {name}", name=motion.name)
    sheet.add(Figure(f"spectra-{motion.name}", caption, panels, across=2, height=4.6))
    columns = [
        Column(notation(f"${symbol}$, ζ = {{ratio}} %", ratio=100 * ratio), values, unit)
        for ratio, s in found.items()
        for symbol, values, unit in (
            ("S_D", s.sd, "m"),
            ("S_v", s.psv, "m/s"),
            ("S_a", s.psa, "m/s²"),
            ("S_a / a_max", s.psa / peak, ""),
        )
    ]
    sheet.table(
        f"spectra-{motion.name}", caption, Column(notation("$T$"), PERIODS, "s"), *columns, rows=(), uses=[motion.ref]
    )
    return {
        "period": PERIODS,
        "damping": list(found),
        **{part: [getattr(s, part) for s in found.values()] for part in ("sd", "psv", "psa")},
    }


def _oscillators(sheet: Sheet, motion: GroundMotion, analysis: RecordAnalysis) -> dict[str, Vector]:
    periods = np.array(analysis.periods)
    peaks = response_spectrum(motion.acceleration, motion.dt, periods)
    sheet.table(
        f"oscillators-{motion.name}",
        say("Peaks of single oscillators with 5 % damping under {name}", name=motion.name),
        Column(notation("$T$"), periods, "s"),
        Column(notation("$S_D$"), peaks.sd, "m"),
        Column(notation("$S_v$"), peaks.psv, "m/s"),
        Column(notation("$S_a$"), peaks.psa, "m/s²"),
        uses=[motion.ref],
    )
    panels = []
    for period in analysis.periods:
        parts = int(np.clip(np.ceil(200 * motion.dt / period), 1, 20))  # so that the peak drawn is the table's
        time = np.arange((len(motion.acceleration) - 1) * parts + 1) * motion.dt / parts
        load = -np.interp(time, motion.times, motion.acceleration)
        moved = integrate(np.array([2 * np.pi / period]), np.array([0.05]), load, motion.dt / parts).displacement[0]
        panels.append(
            plots.history_panel(
                time, [plots.MM * moved], notation("$u$ (mm)"), notation("$T$ = {period} s", period=period)
            )
        )
    caption = say("Displacement of single oscillators with 5 % damping under {name}", name=motion.name)
    sheet.add(Figure(f"oscillators-{motion.name}", caption, tuple(panels), height=3.1))
    return {"period": periods, "sd": peaks.sd, "psv": peaks.psv, "psa": peaks.psa}
