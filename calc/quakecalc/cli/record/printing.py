"""Prints each record's measures and a table of its spectral ordinates."""

import sys
from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.cli.record.analysis import AnalysedRecord, mean_and_envelope
from quakecalc.records.record import Record

_HEADINGS = ("Sd (m)", "PSV (m/s)", "PSA (m/s2)")


def print_records(
    records: Sequence[AnalysedRecord], periods: Sequence[float], damping: Sequence[float], gravity: float
) -> None:
    """Print the records, and of several their mean and envelope. `periods` are in s, and `gravity` is in m/s²."""
    ordinates = np.array([analysed.ordinates(periods, damping) for analysed in records])
    for analysed, table in zip(records, ordinates, strict=True):
        _print_measures(analysed, gravity)
        print()
        _print_table(table, periods, damping)
        for warning in analysed.record.warnings:
            print(f"Warning: {analysed.name}: {warning.english()}", file=sys.stderr)
    for title, table in mean_and_envelope(ordinates).items():
        print(f"{title.capitalize()} of {len(records)} records")
        _print_table(table, periods, damping)


def _print_measures(analysed: AnalysedRecord, gravity: float) -> None:
    record = analysed.record
    results = analysed.results
    length = (results["samples"] - 1) * record.dt
    pga = results["pga"]
    rows = {
        "Format": record.format,
        "Component": record.component,
        "Unit in the file": record.unit,
        "Read from": _place_in_file(record),
        "Samples": f"{results['samples']} at {record.dt:g} s, over {length:g} s",
        "Peak acceleration": f"{pga:.4g} m/s2 = {pga / gravity:.4g} g, at {results['pga_time']:g} s",
        "Peak velocity": f"{results['pgv']:.4g} m/s",
        "Peak displacement": f"{results['pgd']:.4g} m",
        "Arias intensity": f"{results['arias']:.4g} m/s",
        "Duration, 5-95 %": f"{results['duration']:.4g} s, from {results['t5']:.4g} s to {results['t95']:.4g} s",
        "Predominant period": f"{results['predominant_period']:.3g} s",
    }
    if "magnitude" in results:
        rows["Magnitude"] = f"{results['magnitude']:g}"
        rows["Energy"] = f"{results['energy']:.3g} J"
    print(analysed.name)
    for label, text in rows.items():
        if text:
            print(f"  {label:<20}{text}")
    for note in record.notes:
        print(f"  Note: {note.english()}")


def _place_in_file(record: Record) -> str:
    """Return where in a table the samples were found, so that the user can check it. Other formats give no text."""
    if record.account is None:
        return ""
    samples = record.account.columns[-1]
    text = f"lines {record.account.first_line} to {record.account.last_line}"
    if samples.position:
        text = f"column {samples.position}, {text}"
    return f"{text}; first {samples.first}, last {samples.last}"


def _print_table(ordinates: Matrix, periods: Sequence[float], damping: Sequence[float]) -> None:
    """Print ordinates that are [period, damping, kind], and then an empty line."""
    titles = [f"{100 * ratio:g} % damping" for ratio in damping]
    print(" " * 8 + "".join(f"{title:>36}" for title in titles))
    print(f"{'T (s)':>8}" + "".join(f"{heading:>12}" for heading in _HEADINGS * len(damping)))
    for period, row in zip(periods, ordinates, strict=True):
        print(f"{period:>8g}" + "".join(f"{value:>#12.4g}" for value in row.ravel()))
    print()
