"""`explain` for a member: the working that the report gives its governing members, for any member or joint by name.

A report holds every member's results, but the steps of only a few. So the stages are run again on the report's own
inputs, and the member's results are compared with the report's before its steps are printed.
"""

import io
import math
import textwrap
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from quakecalc.audit.embedded import embedded_report_data
from quakecalc.audit.issued import Issued, refusal
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes
from quakecalc.report.composed import INPUTS_ARCHIVE
from quakecalc.report.contents import arrange, element_ref
from quakecalc.report.language import ReportLanguage, language
from quakecalc.report.pages.steps import WorkedStep, all_worked
from quakecalc.stages.graph.job import Job, Output
from quakecalc.working.blocks import Block, Column, Heading, Paragraph, Step, Table
from quakecalc.working.numbers import brief, rounded
from quakecalc.working.typeset import FormulaSetter, number_text

_LINE_LENGTH = 110  # of running text
_SAME_RESULT = 1e-6  # relative: another machine's round-off, and the tolerance of a search, stay below this

CachedOutput = Callable[[Job], Output[Any] | None]  # a job's output from an output folder's cache, if it is there


def member_results(report: Issued) -> dict[str, Any]:
    """Return the results of every member, wall and joint that can be explained, by the name to ask for."""
    resistance = report.results.get("resistance")
    if not isinstance(resistance, dict):
        return {}
    found: dict[str, Any] = {}
    for key, pattern in (("joints", "joint {}"), ("walls", "{}"), ("members", "{}")):
        entries = resistance.get(key)
        if isinstance(entries, dict):
            found |= {pattern.format(name): values for name, values in entries.items()}
    return found


def member_working(report: Issued, name: str, cached: CachedOutput) -> list[str]:
    """Return the lines of a member's working; none if the checks know no such name.

    Raises:
        InputError: The report lacks an input, or this program gives the member other results than the report has.
    """
    report_data = embedded_report_data(_with_inputs(report), {})
    job = next((job for job in report_data.graph.reported if job.stage == "resistance"), None)
    if job is None:
        return []
    outputs: dict[str, Output[Any]] = {}

    def output_of(needed: Job) -> Output[Any]:
        if needed.key not in outputs:
            if needed.stage == "record" and needed.arguments["file"] and needed.arguments["file"].data is None:
                raise refusal(report.name, "the members' forces rest on a record that the report withholds")
            outputs[needed.key] = cached(needed) or needed.run(output_of, drawn=False)
        return outputs[needed.key]

    output = replace(job, arguments={**job.arguments, "explained": name}).run(output_of, drawn=False)
    for key in ("members", "walls", "joints"):
        own_name = name.removeprefix("joint ") if key == "joints" else name
        issued = report.results["resistance"].get(key, {}).get(own_name)
        if issued is not None and not _agree(issued, output.results["resistance"].get(key, {}).get(own_name)):
            cause = (
                f"this program gives {name} other results than the report has, so its working would not be the report's"
            )
            raise InputError(Fault(cause, "Build the report again, or run `quakecalc verify` on it.", file=report.name))
    return list(_lines(output.blocks, language(report_data.language)))


def _with_inputs(report: Issued) -> Issued:
    """Return the report with its input files. A PDF has them attached, and an output folder in an archive."""
    if "project.yaml" in report.files:
        return report
    data = read_bytes(Path(report.name, INPUTS_ARCHIVE), limits.TOTAL_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # The program writes it uncompressed, so nothing in it can be larger than the file.
            stored = [entry for entry in archive.infolist() if entry.compress_type == zipfile.ZIP_STORED]
            inputs = {entry.filename: archive.read(entry) for entry in stored}
    except (zipfile.BadZipFile, RuntimeError, EOFError, ValueError):
        raise refusal(report.name, f"its {INPUTS_ARCHIVE} is damaged") from None
    return Issued(report.name, {**inputs, **report.files})


def _agree(issued: Any, found: Any) -> bool:
    """Return whether every value of the report is among those found now."""
    if isinstance(issued, dict):
        return isinstance(found, Mapping) and all(_agree(value, found.get(key)) for key, value in issued.items())
    if isinstance(issued, list):
        return hasattr(found, "__len__") and len(issued) == len(found) and all(map(_agree, issued, found))
    if isinstance(issued, float) and isinstance(found, float | int):
        return math.isclose(issued, found, rel_tol=_SAME_RESULT, abs_tol=1e-9)
    return bool(issued == found)


def _lines(blocks: Sequence[Block], words: ReportLanguage) -> Iterator[str]:
    worked = all_worked(arrange(blocks, full=True))
    for block in blocks:
        if isinstance(block, Heading):
            title = words.text(block.text)
            yield from ("", title, ("-" if block.minor else "=") * len(title))
        elif isinstance(block, Paragraph):
            yield from textwrap.wrap(words.text(block.text), _LINE_LENGTH)
        elif isinstance(block, Step):
            for element in block.shown if block.expr.axes else ((),):
                yield from _step_lines(worked[element_ref(block.id, element)], words)
        elif isinstance(block, Table) and not block.quiet:
            yield from _table_lines(block, words)


def _step_lines(worked: WorkedStep, words: ReportLanguage) -> Iterator[str]:
    step = worked.step
    clause = f" ({words.text(step.clause)})" if step.clause else ""
    yield from textwrap.wrap(words.text(step.text, **worked.indices) + clause, _LINE_LENGTH)
    parts = [worked.symbol]
    if worked.has_formula:
        parts.append(FormulaSetter(html=False).line(worked.expr))
        parts.append(FormulaSetter(html=False, extra=worked.extra).line(worked.expr))
    parts.append(f"{number_text(rounded(worked.expr.value))} {step.unit}".strip())
    yield "    " + " = ".join(parts)


def _table_lines(table: Table, words: ReportLanguage) -> Iterator[str]:
    rows = table.rows or range(len(table.columns[0].values))
    columns = [_cells(column, rows, words) for column in table.columns]
    yield ""
    yield from textwrap.wrap(words.text(table.caption) + ":", _LINE_LENGTH)
    for line in zip(*columns, strict=True):
        yield ("    " + "  ".join(line)).rstrip()
    yield ""


def _cells(column: Column, rows: Sequence[int], words: ReportLanguage) -> list[str]:
    """Return a column's head and cells, all of one width. Numbers stand to the right."""
    head = " ".join(
        filter(None, (words.text(column.group), words.text(column.head), column.unit and f"[{column.unit}]"))
    )
    values = [column.values[row] for row in rows]
    is_numeric = all(isinstance(value, float) for value in values)
    cells = [head]
    for value in values:
        if isinstance(value, float):
            cells.append("" if math.isnan(value) else number_text(brief(value, 5)))
        else:
            cells.append(words.text(value))
    width = max(map(len, cells))
    return [cell.rjust(width) if is_numeric else cell.ljust(width) for cell in cells]
