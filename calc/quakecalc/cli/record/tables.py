"""The CSV files of `quakecalc record`: the spectra, and the histories of acceleration, velocity and displacement."""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.cli.record.analysis import SPECTRUM_KINDS, AnalysedRecord, mean_and_envelope
from quakecalc.records.measures import ground_motion
from quakecalc.report.csv_tables import as_csv
from quakecalc.report.language import language
from quakecalc.stages.records.motion import PERIODS


def spectra_csv(records: Sequence[AnalysedRecord], damping: Sequence[float], elastic: Matrix | None) -> bytes:
    """Return the table of spectra. `elastic` is a project's Se in m/s², as [damping, period], or None."""
    curves = [(_prefix(analysed, records), analysed.spectra) for analysed in records]
    all_spectra = np.array([spectra for _, spectra in curves])
    curves += [(f"{title}: ", spectra) for title, spectra in mean_and_envelope(all_spectra).items()]

    columns = [("T [s]", PERIODS)]
    for damping_index, ratio in enumerate(damping):
        damping_label = f"ζ = {100 * ratio:g} %"
        for prefix, spectra in curves:
            for kind, values in zip(SPECTRUM_KINDS, spectra[:, damping_index], strict=True):
                columns.append((f"{prefix}{kind}, {damping_label}", values))
        if elastic is not None:
            columns.append((f"Se [m/s²], {damping_label}", elastic[damping_index]))
    return _csv(columns)


def histories_csv(records: Sequence[AnalysedRecord]) -> bytes:
    """Return the table of histories. Each record has its own column of times, since steps and lengths differ."""
    row_count = max(len(analysed.record.acceleration) for analysed in records)
    columns = []
    for analysed in records:
        acceleration = analysed.record.acceleration
        velocity, displacement = ground_motion(acceleration, analysed.record.dt)
        times = np.arange(len(acceleration)) * analysed.record.dt
        histories = {"t [s]": times, "a [m/s²]": acceleration, "v [m/s]": velocity, "d [m]": displacement}
        for heading, values in histories.items():
            padded = np.pad(values, (0, row_count - len(values)), constant_values=np.nan)
            columns.append((_prefix(analysed, records) + heading, padded))
    return _csv(columns)


def _prefix(analysed: AnalysedRecord, records: Sequence[AnalysedRecord]) -> str:
    """Return the start of a record's headings: its name, if there are several records."""
    if len(records) > 1:
        return f"{analysed.name}: "
    return ""


def _csv(columns: Sequence[tuple[str, Vector]]) -> bytes:
    headings = [heading for heading, _ in columns]
    return as_csv(headings, [values for _, values in columns], language("en"))
