"""The files that do not wait for the pages, so that another core can make them."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any

from quakecalc.report.contents import Contents
from quakecalc.report.csv_tables import csv_tables
from quakecalc.report.dossier import Dossier
from quakecalc.report.gathering import gather
from quakecalc.report.language import language
from quakecalc.stages.graph.job import Output
from quakecalc.working.blocks import Table

WORKBOOK = "check.xlsx"


def spreadsheets(dossier: Dossier, outputs: Mapping[str, Output[Any]]) -> dict[str, bytes]:
    """By their paths in the output folder."""
    from quakecalc.report.workbook.writing import workbook

    contents, words = gather(dossier.graph, outputs, dossier), language(dossier.language)
    return csv_tables(contents, words) | {WORKBOOK: _repacked(workbook(dossier, outputs, contents, words))}


def private_tables(dossier: Dossier, contents: Contents) -> frozenset[str]:
    """The names of those that would give away a record which may not be passed on."""
    entries = contents.entries if dossier.withheld else ()
    return frozenset(f"{entry.file}.csv" for entry in entries if isinstance(entry.block, Table) and entry.block.samples)


def _repacked(book: bytes) -> bytes:
    """The same bytes everywhere: without deflate, whose output differs between zlibs, or a mark of the platform."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as packed, zipfile.ZipFile(out, "w") as plain:
        for name in packed.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            plain.writestr(entry, packed.read(name))
    return out.getvalue()
