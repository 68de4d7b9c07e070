"""The plots and tables of one record: its histories, its response spectra, and single oscillators under it.

Tables are in m and s. Plots give displacements in mm.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.spectra import ResponseSpectrum
from quakecalc.dynamics.stepping import integrate
from quakecalc.records.measures import ground_motion
from quakecalc.stages.drawings import plots
from quakecalc.stages.records.ground_motion import GroundMotion
from quakecalc.working.blocks import Column, Figure
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

OSCILLATOR_DAMPING = 0.05
# An oscillator is drawn at a finer step than the record's, so that the peak drawn is the table's.
_POINTS_PER_PERIOD = 200
_MOST_PARTS_OF_A_STEP = 20


def show_histories(sheet: Sheet, motion: GroundMotion) -> None:
    """Plot the ground's acceleration, velocity and displacement, and give their samples as a CSV file."""
    times = motion.times
    velocity, displacement = ground_motion(motion.acceleration, motion.dt)
    panels = (
        plots.history_panel(times, [motion.acceleration], notation("$a$ (m/s²)")),
        plots.history_panel(times, [velocity], notation("$v$ (m/s)")),
        plots.history_panel(times, [plots.MM * displacement], notation("$d$ (mm)")),
    )
    caption = say("Ground acceleration, velocity and displacement of {name}", name=motion.name)
    sheet.add(Figure(f"record-{motion.name}", caption, panels, height=2.7))
    sheet.table(
        f"record-{motion.name}",
        caption,
        Column(notation("$t$"), times, "s"),
        Column(notation("$a$"), motion.acceleration, "m/s²"),
        Column(notation("$v$"), velocity, "m/s"),
        Column(notation("$d$"), displacement, "m"),
        rows=(),
        quiet=True,
        samples=True,
    )


def show_spectra(
    sheet: Sheet, motion: GroundMotion, periods: Vector, spectra: Mapping[float, ResponseSpectrum]
) -> None:
    """Plot the record's spectra, which are by damping ratio and all at `periods`, and give them as a CSV file."""
    peak = np.abs(motion.acceleration).max() or 1.0
    curves = spectra.values()
    legend = [notation("ζ = {ratio} %", ratio=100 * ratio) for ratio in spectra]
    panels = (
        _spectrum_panel(periods, [plots.MM * curve.sd for curve in curves], plots.DISPLACEMENT, legend),
        _spectrum_panel(periods, [curve.psv for curve in curves], say("Pseudo-velocity (m/s)")),
        _spectrum_panel(periods, [curve.psa for curve in curves], say("Pseudo-acceleration (m/s²)")),
        _spectrum_panel(periods, [curve.psa / peak for curve in curves], say("Pseudo-acceleration / PGA")),
    )
    caption = say("Response spectra of {name}", name=motion.name)
    sheet.add(Figure(f"spectra-{motion.name}", caption, panels, across=2, height=4.6))

    columns = [Column(notation("$T$"), periods, "s")]
    for ratio, spectrum in spectra.items():
        columns += [
            _spectrum_column("S_D", ratio, spectrum.sd, "m"),
            _spectrum_column("S_v", ratio, spectrum.psv, "m/s"),
            _spectrum_column("S_a", ratio, spectrum.psa, "m/s²"),
            _spectrum_column("S_a / a_max", ratio, spectrum.psa / peak, ""),
        ]
    sheet.table(f"spectra-{motion.name}", caption, *columns, rows=(), uses=[motion.ref])


def _spectrum_panel(
    periods: Vector, curves: Sequence[Vector], axis: Message, legend: Sequence[Message] = ()
) -> FigurePanel:
    traces = []
    for number, (curve, style) in enumerate(zip(curves, plots.line_styles(), strict=False)):
        label = legend[number] if legend else None
        # The first period is 0, which a logarithmic axis does not have.
        traces.append(Trace(periods[1:], curve[1:], style, label))
    return FigurePanel(tuple(traces), x=plots.PERIOD, y=axis, log_x=True)


def _spectrum_column(symbol: str, damping: float, values: Vector, unit: str) -> Column:
    return Column(notation(f"${symbol}$, ζ = {{ratio}} %", ratio=100 * damping), values, unit)


def show_oscillators(sheet: Sheet, motion: GroundMotion, peaks: ResponseSpectrum) -> None:
    """List the peaks of single oscillators under the record, and plot each one's displacement."""
    sheet.table(
        f"oscillators-{motion.name}",
        say(
            "Peak response of single-degree-of-freedom oscillators with 5 % damping to record {name}", name=motion.name
        ),
        Column(notation("$T$"), peaks.periods, "s"),
        Column(notation("$S_D$"), peaks.sd, "m"),
        Column(notation("$S_v$"), peaks.psv, "m/s"),
        Column(notation("$S_a$"), peaks.psa, "m/s²"),
        uses=[motion.ref],
    )
    panels = tuple(_oscillator_panel(motion, period) for period in peaks.periods.tolist())
    caption = say(
        "Displacement of single-degree-of-freedom oscillators with 5 % damping under record {name}", name=motion.name
    )
    sheet.add(Figure(f"oscillators-{motion.name}", caption, panels, height=3.1))


def _oscillator_panel(motion: GroundMotion, period: float) -> FigurePanel:
    parts = int(np.clip(np.ceil(_POINTS_PER_PERIOD * motion.dt / period), 1, _MOST_PARTS_OF_A_STEP))
    steps = (len(motion.acceleration) - 1) * parts
    time = np.arange(steps + 1) * motion.dt / parts
    load = -np.interp(time, motion.times, motion.acceleration)
    omega = np.array([2 * np.pi / period])
    displacement = integrate(omega, np.array([OSCILLATOR_DAMPING]), load, motion.dt / parts).displacement[0]
    title = notation("$T$ = {period} s", period=period)
    return plots.history_panel(time, [plots.MM * displacement], notation("$u$ (mm)"), title)
