"""Stage `motion`: a named record, scaled, with its measures and spectra. Units are m and s."""

from dataclasses import asdict
from typing import Any

import numpy as np

from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.project.schema.analyses import RecordAnalysis, RecordEntry
from quakecalc.records.measures import Measures, measure
from quakecalc.records.record import Record
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.records.ground_motion import GroundMotion
from quakecalc.stages.records.motion_figures import OSCILLATOR_DAMPING, show_histories, show_oscillators, show_spectra
from quakecalc.stages.records.record import ARTIFICIAL
from quakecalc.stages.records.scaling import scaling_period, work_scale_factor
from quakecalc.stages.tables.table_reading import reading_table
from quakecalc.working.blocks import Notice, input_ref
from quakecalc.working.expr import PI, Expr, num, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

# s: where a record's spectra are given. At 0 the pseudo-acceleration is the peak ground acceleration.
PERIODS = np.append(0.0, np.geomspace(0.02, 10, 136))
_UNLIKELY_PEAK = 2  # g: a record scaled beyond this gets a warning


def run(
    name: str,
    entry: RecordEntry,
    record: Record,
    gravity: float,
    analysis: RecordAnalysis,
    site: SeismicAction | None,
    modes: ModalProperties | None,
    brief: bool,
    acts_in: str = "",
) -> Output[GroundMotion]:
    """Scale a record and describe it.

    Args:
        name: The record's name.
        entry: Its entry in the project file.
        record: Its unscaled samples, in m/s².
        gravity: g, in m/s².
        analysis: The damping ratios of its spectra, and the periods of any single oscillators.
        site: Given only if the record is scaled to the site's elastic spectrum.
        modes: Given only if the record is scaled at T1.
        brief: It is one of many generated for a set, and gets a line in the set's table in place of its own pages.
        acts_in: The directions in which cases and sets apply it: "x", "y", "xy" or none.
    """
    sheet = Sheet("records")
    if not brief:
        _describe(sheet, name, entry, record)
    factor = work_scale_factor(sheet, name, entry, record, site, scaling_period(modes, acts_in))
    scale = factor.value if factor else 1.0
    motion = GroundMotion(
        name=name,
        acceleration=record.acceleration * scale,
        dt=record.dt,
        artificial=record.format == ARTIFICIAL,
    )
    measures = measure(motion.acceleration, motion.dt, gravity)
    _work_peak_acceleration(sheet, motion, measures, factor, gravity, brief)

    results: dict[str, Any] = asdict(measures)
    del results["husid"], results["squared_integral"]
    results |= {"samples": len(record.acceleration), "dt": record.dt, "scale": scale, "artificial": motion.artificial}
    if not brief:
        _work_other_measures(sheet, motion, measures, gravity)
        magnitude = entry.magnitude or record.magnitude
        if magnitude is not None:
            results |= {"magnitude": magnitude, "energy": _work_energy(sheet, name, magnitude)}
        show_histories(sheet, motion)
        results |= _spectral_results(sheet, motion, analysis)
    return Output(motion, {"records": {name: results}}, sheet.blocks)


def _describe(sheet: Sheet, name: str, entry: RecordEntry, record: Record) -> None:
    """Write the record's heading, where it comes from and how its file was read."""
    samples = say(
        "The record has {count} samples, at a time step of {dt} s.", count=len(record.acceleration), dt=record.dt
    )
    if record.format == ARTIFICIAL:
        sheet.heading(say("Artificial record {name}", name=name))
    else:
        sheet.heading(say("Record {name}", name=name))
        samples = say(
            "{samples} File format: {format}. Unit: {unit}.", samples=samples, format=record.format, unit=record.unit
        )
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


def _work_peak_acceleration(
    sheet: Sheet, motion: GroundMotion, measures: Measures, factor: Expr | None, gravity: float, brief: bool
) -> None:
    if factor and measures.pga > _UNLIKELY_PEAK * gravity:
        peak = measures.pga / gravity
        text = say("Record {name} is scaled to a peak of {peak} g. Check the scale.", name=motion.name, peak=peak)
        sheet.add(Notice(text))
    sheet.step(
        motion.ref,
        say("Peak ground acceleration, at {time} s.", time=measures.pga_time),
        "a_max",
        var("a_max", measures.pga, input_ref("records", motion.name)),
        "m/s²",
        uses=[factor.ref] if factor else [],
        shown=() if brief else None,
    )


def _work_other_measures(sheet: Sheet, motion: GroundMotion, measures: Measures, gravity: float) -> None:
    """Write the peak velocity and displacement, the Arias intensity, the duration and the predominant period."""
    prefix = f"record.{motion.name}"
    source = input_ref("records", motion.name)

    def measured(name: str, text: Message, symbol: str, value: float, unit: str) -> Expr:
        """Write a value that is read from the scaled record's samples, and so has no formula."""
        return sheet.step(f"{prefix}.{name}", text, symbol, var(symbol, value, source), unit, uses=[motion.ref])

    text = say("Peak ground velocity, by integration of the acceleration.")
    measured("pgv", text, "v_max", measures.pgv, "m/s")
    text = say("Peak ground displacement, by integration of the velocity.")
    measured("pgd", text, "d_max", measures.pgd, "m")

    text = say("Integral of the squared acceleration over time.")
    integral = measured("squared", text, "E_a", measures.squared_integral, "m²/s³")
    arias = PI / (2 * var("g", gravity, input_ref("gravity"))) * integral
    sheet.step(f"{prefix}.arias", say("Arias intensity."), "I_A", arias, "m/s", agrees=measures.arias)
    duration = var("t_95", measures.t95, source) - var("t_5", measures.t5, source)
    text = say("Strong-motion duration, from 5 % to 95 % of the Arias intensity.")
    sheet.step(f"{prefix}.duration", text, "t_D", duration, "s", uses=[integral.ref])

    text = say("Predominant period, at which the pseudo-acceleration for 5 % damping is largest.")
    measured("predominant", text, "T_p", measures.predominant_period, "s")


def _work_energy(sheet: Sheet, name: str, magnitude: float) -> float:
    """Write and return the energy that the earthquake radiated, in J."""
    M = var("M", magnitude, input_ref("records", name, "magnitude"))
    text = say("Energy radiated by the earthquake, from its magnitude.")
    energy = sheet.step(f"record.{name}.energy", text, "E", num(10) ** (4.8 + 1.5 * M), "J", "Gutenberg–Richter")
    return energy.value


def _spectral_results(sheet: Sheet, motion: GroundMotion, analysis: RecordAnalysis) -> dict[str, Any]:
    """Show the record's spectra and any single oscillators, and return their results."""
    spectra = {ratio: response_spectrum(motion.acceleration, motion.dt, PERIODS, ratio) for ratio in analysis.damping}
    show_spectra(sheet, motion, PERIODS, spectra)
    results: dict[str, Any] = {}
    results["spectra"] = {
        "period": PERIODS,
        "damping": list(spectra),
        "sd": [spectrum.sd for spectrum in spectra.values()],
        "psv": [spectrum.psv for spectrum in spectra.values()],
        "psa": [spectrum.psa for spectrum in spectra.values()],
    }
    if analysis.periods:
        peaks = response_spectrum(motion.acceleration, motion.dt, analysis.periods, OSCILLATOR_DAMPING)
        show_oscillators(sheet, motion, peaks)
        results["oscillators"] = {"period": peaks.periods, "sd": peaks.sd, "psv": peaks.psv, "psa": peaks.psa}
    return results
