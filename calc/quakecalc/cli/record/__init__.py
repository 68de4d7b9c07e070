"""`quakecalc record`: the measures and response spectra of accelerograms, by the same stages that a report uses.

In: accelerogram files, and optionally a project for its elastic spectrum.
Out: a summary and a table on the terminal (`printing.py`), CSV files (`tables.py`), and a plot (`plot.py`).
"""

from quakecalc.cli.record.command import run

__all__ = ["run"]
