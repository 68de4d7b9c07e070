"""Compares the CSV tables and the workbook that are attached to a report with recalculated ones."""

import csv
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from quakecalc.audit import values
from quakecalc.audit.findings import AuditFinding, agrees, mismatches, not_compared, some
from quakecalc.audit.issued import Issued
from quakecalc.audit.workbook import OtherLayout, workbook_faults
from quakecalc.report.spreadsheets import WORKBOOK
from quakecalc.stages.graph.versions import NUMERICAL

TOLERANCE = values.ACROSS_VERSIONS  # a table's small columns carry the round-off of its large ones
_TOPIC = "some of the attached tables, or the workbook"
_FORCE_HEADINGS = tuple(f"[{unit}]" for unit in values.FORCE_UNITS)
_MOST_FAULTS_PER_TABLE = 3


@dataclass(frozen=True)
class _CsvColumn:
    heading: str
    cells: list[float | str]

    @property
    def holds_forces(self) -> bool:
        return self.heading.endswith(_FORCE_HEADINGS)


@dataclass
class _SheetComparison:
    """Collects the faults of the attachments, and the names of those that cannot be compared."""

    issued: Issued
    rebuilt: Issued
    strict: bool  # the same code rebuilt all of the report, so the tables must have the same form too
    faults: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def compare_table(self, name: str, margins: values.Margins) -> None:
        other_form, wrong_values = _table_faults(self.issued.files[name], self.rebuilt.files[name], margins)
        if self.strict:
            self._add_faults(name, other_form[:1])
        elif other_form:
            self.left_out.append(name)
        self._add_faults(name, wrong_values[:_MOST_FAULTS_PER_TABLE])

    def compare_workbook(self, margins: values.Margins) -> None:
        if not self.strict:
            self.left_out.append(WORKBOOK)
            return
        fingerprints = (self.issued.manifest["fingerprint"], self.rebuilt.manifest["fingerprint"])
        try:
            faults = workbook_faults(self.issued.files[WORKBOOK], self.rebuilt.files[WORKBOOK], fingerprints, margins)
            self._add_faults(WORKBOOK, faults)
        except OtherLayout:
            # The workbook lists equal operands once, and round-off decides whether two that should be zero are equal.
            if self._has_other_round_off():
                self.left_out.append(WORKBOOK)
            else:
                self._add_faults(WORKBOOK, ["its cells differ from the recalculated ones"])

    def _has_other_round_off(self) -> bool:
        if self.issued.files.get("results.json") != self.rebuilt.files["results.json"]:
            return True
        claimed = self.issued.manifest["versions"]
        return any(claimed.get(name) != self.rebuilt.manifest["versions"][name] for name in NUMERICAL)

    def _add_faults(self, name: str, faults: list[str]) -> None:
        self.faults += [f"attachment {name}: {fault}" for fault in faults]


def compare_sheets(issued: Issued, rebuilt: Issued, same_code: bool, complete: bool) -> Iterator[AuditFinding]:
    """Yield the findings on the attached tables and workbook. A report of release 0.1.0 has none attached.

    Args:
        issued: the report that was sent.
        rebuilt: its recalculation.
        same_code: whether this very code made the report. Another version may have other tables and columns.
        complete: whether every stage could be recalculated.
    """
    sent_names = set(issued.manifest.get("spreadsheets", ()))
    rebuilt_names = set(rebuilt.manifest.get("spreadsheets", ()))
    comparison = _SheetComparison(issued, rebuilt, strict=same_code and complete)
    if same_code:
        comparison.faults += [f"attachment {name} is missing" for name in sorted(rebuilt_names - sent_names)]
    for name in sorted(sent_names - rebuilt_names):
        if comparison.strict:
            comparison.faults.append(f"attachment {name} is not among the recalculated tables")
        else:
            comparison.left_out.append(name)

    in_both = sent_names & rebuilt_names & issued.files.keys()
    differing = {name for name in in_both if issued.files[name] != rebuilt.files[name]}
    if differing:
        margins = values.margins_for(rebuilt.results, TOLERANCE)
        for name in sorted(differing):
            if name == WORKBOOK:
                comparison.compare_workbook(margins)
            else:
                comparison.compare_table(name, margins)
    yield from _findings(comparison, in_both, differing)


def _findings(comparison: _SheetComparison, in_both: set[str], differing: set[str]) -> Iterator[AuditFinding]:
    compared = in_both.difference(comparison.left_out)
    if comparison.faults:
        yield from mismatches(comparison.faults)
    elif compared & differing:
        yield agrees(f"{len(compared)} attached tables and workbooks, within a relative tolerance of {TOLERANCE:g}")
    elif in_both:
        yield agrees(f"{len(compared)} attached tables and workbooks, byte for byte")
    if comparison.left_out:
        yield not_compared(
            f"files that the recalculation lacks, or writes in another form: {some(comparison.left_out, 6)}", _TOPIC
        )


def _table_faults(sent: bytes, rebuilt: bytes, margins: values.Margins) -> tuple[list[str], list[str]]:
    """Return what differs in form or wording, and what differs in value."""
    try:
        sent_columns = _read_columns(sent)
    except (ValueError, csv.Error):
        return [], ["the file is not a table"]
    rebuilt_columns = _read_columns(rebuilt)
    if _shape(sent_columns) != _shape(rebuilt_columns):
        return ["its columns or rows differ from the recalculated ones"], []

    largest_forces = [values.largest_magnitude(column.cells) for column in rebuilt_columns if column.holds_forces]
    force_margins = margins.within_response(max(largest_forces, default=0.0)).of_force()
    found: list[values.Difference] = []
    for sent_column, column in zip(sent_columns, rebuilt_columns, strict=True):
        column_margins = force_margins if column.holds_forces else margins
        found += values.differences(sent_column.cells, column.cells, column_margins, column.heading)
    other_form = [str(difference) for difference in found if difference.kind != "value"]
    wrong_values = [str(difference) for difference in found if difference.kind == "value"]
    return other_form, wrong_values


def _read_columns(data: bytes) -> list[_CsvColumn]:
    rows = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    return [_CsvColumn(heading, list(map(_number_or_text, cells))) for heading, *cells in zip(*rows, strict=True)]


def _shape(columns: list[_CsvColumn]) -> list[tuple[str, int]]:
    return [(column.heading, len(column.cells)) for column in columns]


def _number_or_text(text: str) -> float | str:
    try:
        value = float(text)
    except ValueError:
        return text
    return value if math.isfinite(value) else text
