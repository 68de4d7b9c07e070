"""The CSV files and the workbook. They do not depend on the pages, so another core can make them meanwhile."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any

from quakecalc.report.contents import Contents
from quakecalc.report.csv_tables import csv_tables
from quakecalc.report.gathering import gather
from quakecalc.report.language import language
from quakecalc.report.report_data import ReportData
from quakecalc.stages.graph.job import Output
from quakecalc.working.blocks import Table

WORKBOOK = "check.xlsx"


def spreadsheets(report_data: ReportData, outputs: Mapping[str, Output[Any]]) -> dict[str, bytes]:
    """Return the CSV files and the workbook, by their paths in the output folder. `outputs` are the jobs', by key."""
    from quakecalc.report.workbook.writing import workbook

    contents = gather(report_data.graph, outputs, report_data)
    words = language(report_data.language)
    files = csv_tables(contents, words)
    files[WORKBOOK] = _uncompressed(workbook(report_data, outputs, contents, words))
    return files


def private_tables(report_data: ReportData, contents: Contents) -> frozenset[str]:
    """Return the file names of the tables that would give away a record which may not be passed on."""
    if not report_data.withheld:
        return frozenset()
    with_samples = [entry for entry in contents.entries if isinstance(entry.block, Table) and entry.block.samples]
    return frozenset(f"{entry.file}.csv" for entry in with_samples)


def _uncompressed(book: bytes) -> bytes:
    """Return a zip file without compression, whose bytes differ between zlibs, and without a mark of the platform."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as packed, zipfile.ZipFile(out, "w") as plain:
        for name in packed.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            plain.writestr(entry, packed.read(name))
    return out.getvalue()
