"""The files that do not wait for the pages, so that another core can make them."""

from collections.abc import Mapping
from typing import Any

from quakecalc.report.csv_tables import csv_tables
from quakecalc.report.dossier import Dossier
from quakecalc.report.gathering import gather
from quakecalc.report.language import language
from quakecalc.report.workbook.writing import workbook
from quakecalc.stages.graph.job import Output


def spreadsheets(dossier: Dossier, outputs: Mapping[str, Output[Any]]) -> dict[str, bytes]:
    contents, words = gather(dossier.graph, outputs, dossier), language(dossier.language)
    return csv_tables(contents, words) | {"check.xlsx": workbook(dossier, outputs, contents, words)}
