"""Lists the workbook's steps by chapter, with the unprinted steps that link the printed ones to each other."""

from collections.abc import Mapping, Sequence
from typing import Any

from quakecalc.report.contents import Contents, ReportChapter
from quakecalc.report.report_data import ReportData
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modal_response.workbook_steps import WorkbookLinker
from quakecalc.working.blocks import Array, Chapter, Heading, Step


def linked(
    report_data: ReportData, outputs: Mapping[str, Output[Any]], contents: Contents
) -> list[tuple[ReportChapter, list[Step | Heading]]]:
    """Return each chapter that has steps, with its headings and steps."""
    data_by_stage = {job.stage: outputs[job.key].data for job in report_data.graph.reported}
    correlation = next((block.values for block in contents.every(Array) if block.id == "correlation"), None)
    linker = WorkbookLinker(data_by_stage, report_data.values, contents.steps, correlation)

    blocks_by_chapter: dict[str, list[Step | Heading]] = {chapter.name: [] for chapter in contents.sections}
    current = "inputs"
    for block in contents.blocks:
        if isinstance(block, Chapter):
            current = block.name
        elif isinstance(block, Step) and current in blocks_by_chapter:
            blocks_by_chapter[current] += linker.steps_for(block)
        elif isinstance(block, Heading) and current in blocks_by_chapter:
            blocks_by_chapter[current].append(block)

    chapters = []
    for chapter in contents.sections:
        blocks = _without_empty_headings(blocks_by_chapter[chapter.name])
        if any(isinstance(block, Step) for block in blocks):
            chapters.append((chapter, blocks))
    return chapters


def _without_empty_headings(blocks: Sequence[Step | Heading]) -> list[Step | Heading]:
    """Keep a heading only if a step, or a heading of a lower level, follows it."""
    kept = []
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, Step) or isinstance(following, Step) or (following and following.minor > block.minor):
            kept.append(block)
    return kept
