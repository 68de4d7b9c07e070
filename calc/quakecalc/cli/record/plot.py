"""The plot of `quakecalc record`: histories, spectra and single oscillators, as a report draws them."""

import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.cli.record.analysis import AnalysedRecord, mean_and_envelope
from quakecalc.records.measures import measure
from quakecalc.stages.drawings import plots
from quakecalc.stages.records.motion import PERIODS
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.message import notation, say

# The date is left out, so that the same records give the same bytes.
METADATA_BY_ENDING: dict[str, dict[str, None]] = {".svg": {"Date": None}, ".png": {}, ".pdf": {"CreationDate": None}}
_PLOTTED_PERIODS = PERIODS[1:]  # without T = 0
_PSA_PANEL = 2


def panels_of(
    records: Sequence[AnalysedRecord], damping: Sequence[float], elastic: Matrix | None, gravity: float
) -> list[FigurePanel]:
    """Return the plot's panels. `elastic` is a project's Se in m/s², as [damping, period], or None."""
    if len(records) == 1:
        spectra = _with_elastic_spectrum(records[0].panels["spectra"], elastic, damping[0])
        panels = [*_history_panels(records[0], gravity), *spectra]
    else:
        spectra = _with_elastic_spectrum(_spectra_of_all(records, damping[0]), elastic, damping[0])
        accelerations = [replace(analysed.panels["record"][0], title=analysed.name) for analysed in records]
        panels = [*spectra, *accelerations]
    for analysed in records:
        for panel in analysed.panels.get("oscillators", ()):
            title = notation("{period}, ζ = 5 %, {name}", period=panel.title, name=analysed.name)
            panels.append(replace(panel, title=title))
    return panels


def _history_panels(analysed: AnalysedRecord, gravity: float) -> list[FigurePanel]:
    """Return the panels of acceleration, velocity, displacement and the growth of the Arias intensity."""
    acceleration_panel, *other_panels = analysed.panels["record"]
    husid = measure(analysed.record.acceleration, analysed.record.dt, gravity).husid
    times = np.arange(len(husid)) * analysed.record.dt
    arias_panel = plots.history_panel(times, [100 * husid], say("Arias intensity (%)"), mark_peak=False)
    return [replace(acceleration_panel, title=analysed.name), *other_panels, arias_panel]


def _spectra_of_all(records: Sequence[AnalysedRecord], damping_ratio: float) -> list[FigurePanel]:
    """Return a panel for each kind of spectrum, with every record, the mean and the envelope, at the first damping."""
    spectra = np.array([analysed.spectra[:, 0, 1:] for analysed in records])  # [record, kind, period]
    title = notation("ζ = {ratio} %", ratio=100 * damping_ratio)
    panels = []
    for kind, panel in enumerate(records[0].panels["spectra"]):
        traces = _traces_of_all(spectra[:, kind])
        if kind > 0:  # one legend serves all panels
            traces = tuple(replace(trace, label=None) for trace in traces)
        panels.append(replace(panel, items=traces, title=title))
    return panels


def _traces_of_all(spectra: Matrix) -> tuple[Trace, ...]:
    """Return the lines of spectra that are [record, period]."""
    periods, values = plots.join_lines((_PLOTTED_PERIODS, spectrum) for spectrum in spectra)
    statistics = mean_and_envelope(spectra)
    return (
        Trace(periods, values, "third trace", say("records")),
        Trace(_PLOTTED_PERIODS, statistics["mean"], "first", say("mean")),
        Trace(_PLOTTED_PERIODS, statistics["envelope"], "second", say("envelope")),
    )


def _with_elastic_spectrum(
    spectra: Sequence[FigurePanel], elastic: Matrix | None, damping_ratio: float
) -> list[FigurePanel]:
    panels = list(spectra)
    if elastic is not None:
        label = notation("$S_e$, {ratio} %", ratio=100 * damping_ratio)
        trace = Trace(_PLOTTED_PERIODS, elastic[0, 1:], "limit", label)
        panels[_PSA_PANEL] = replace(panels[_PSA_PANEL], items=(*panels[_PSA_PANEL].items, trace))
    return panels


def draw(panels: Sequence[FigurePanel], ending: str) -> bytes:
    """Return the plot as a file of the format that `ending` names: .svg, .png or .pdf."""
    from quakecalc.report.figures.drawing import compose

    figure = Figure("record", notation(""), tuple(panels), across=2, height=5.0)
    out = io.BytesIO()
    with compose(figure, "en") as canvas:
        canvas.savefig(out, format=ending[1:], dpi=200, metadata=METADATA_BY_ENDING[ending])
    return out.getvalue()
