"""Collects the blocks of a report: those that the stages wrote, and the tables that no single stage can write."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from quakecalc.project.source import Document, Source
from quakecalc.report.contents import Contents, arrange
from quakecalc.report.overview import front_figure, model_facts, national_fact
from quakecalc.report.report_data import ReportData
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.graph.job import Output
from quakecalc.stages.graph.results import reported_blocks
from quakecalc.stages.graph.wiring import JobGraph
from quakecalc.stages.tables.national_parameters import NATIONAL_TABLE
from quakecalc.stages.tables.table_reading import reading_table
from quakecalc.working.blocks import (
    Block,
    Chapter,
    Column,
    Figure,
    Heading,
    NationalValue,
    Table,
    input_key,
    input_ref,
)
from quakecalc.working.message import Message, notation, say

# A model up to this size is a small one, whose report keeps all its working.
SMALL_STOREYS = 5
SMALL_MEMBERS = 20


def gather(graph: JobGraph, outputs: Mapping[str, Output[Any]], report_data: ReportData | None = None) -> Contents:
    """Return the numbered contents of a report.

    Args:
        graph: the jobs of the calculation.
        outputs: of those jobs, by key.
        report_data: adds line numbers, and how the project's tables were read. The figures need neither.
    """
    by_stage = {job.stage: outputs[job.key] for job in graph.reported}
    blocks: list[Block] = []
    model = None
    if "stiffness" in by_stage:
        model = by_stage["stiffness"].data
        blocks += model_facts(model)
    blocks += reported_blocks(graph, outputs)

    if report_data:
        blocks = [_with_line_numbers(block, report_data.source) for block in blocks]
        readings = list(_readings(report_data))
        if readings:
            blocks += [Chapter("inputs"), Heading(say("Tables read from files")), *readings]

    national_values = {block.key: block for block in blocks if isinstance(block, NationalValue)}
    if national_values:
        table = _national_table(list(national_values.values()))
        blocks += [Chapter("inputs"), Heading(say("National parameters")), table]
        blocks.append(national_fact(national_values.values()))

    checks = by_stage["checks"].results["checks"] if "checks" in by_stage else None
    short = graph.detail == "summary" or (graph.detail == "auto" and not _is_small(model))
    return arrange(blocks, short, front_figure(blocks, checks, model), full=graph.detail == "full")


def _national_table(values: Sequence[NationalValue]) -> Table:
    columns = (
        Column(say("Parameter"), [_national_meaning(value.key) for value in values]),
        Column(say("Key"), [value.key for value in values]),
        Column(say("Symbol"), [notation(f"${value.symbol}$") for value in values]),
        Column(say("Value"), [value.value for value in values], mixed=True),
        Column(say("Unit"), [value.unit for value in values]),
        Column(say("Origin"), [value.origin for value in values]),
    )
    caption = say("Nationally determined parameters and their sources")
    return Table(id=NATIONAL_TABLE, caption=caption, columns=columns, uses=(input_ref("national"),))


def _with_line_numbers(block: Block, source: Document) -> Block:
    """Return a table with its references to the project file turned into line numbers. No stage knows the lines."""
    if not isinstance(block, Table) or not any(column.input_lines for column in block.columns):
        return block
    columns = []
    for column in block.columns:
        if column.input_lines:
            lines = [source.line(input_key(ref)) for ref in column.values]
            column = replace(column, values=[str(line or "–") for line in lines])
        columns.append(column)
    return replace(block, columns=tuple(columns))


def _is_small(model: StructuralModel | None) -> bool:
    """Return whether a model could be solved by hand. A study, which has no one model, counts as small."""
    if not model:
        return True
    member_model = model.member_model
    if member_model and (member_model.shell_mesh or len(member_model.frame.reported_members) > SMALL_MEMBERS):
        return False
    return model.storey_count <= SMALL_STOREYS


def _readings(report_data: ReportData) -> Iterator[Table]:
    """Yield a table for each file of input values, saying how it was read. No stage sees the files themselves."""
    sources = report_data.parts
    if isinstance(report_data.source, Source):
        sources = {"": report_data.source}
    for label, source in sources.items():  # only the models of a study have labels
        for key, file, sheet, account in source.tables:
            if label and key[0] == "rsa":  # a study takes only the structures of its models
                continue
            name = file
            if sheet:
                name += f" [{sheet}]"
            ref = input_ref(*key)
            if label:
                name += f" ({label})"
                ref = input_ref("models", label)
            id = "-".join(filter(None, ("table", label, *key)))
            yield reading_table(id, name, account, (ref,))


def _national_meaning(key: str) -> Message:
    return {
        "importance": say("importance factor"),
        "nu": say("reduction factor for damage limitation"),
        "beta": say("lower bound factor"),
        "k": say("exponent of the hazard curve"),
        "low_seismicity": say("limit of low seismicity"),
        "spectra": say("horizontal spectrum"),
        "vertical": say("vertical spectrum"),
        "zones": say("seismic zone"),
        "phi": say("occupancy factor"),
        "psi2": say("factor for the quasi-permanent value"),
        "concrete": say("factor on the strength of concrete"),
    }[key.partition(".")[0]]


def figures_of(contents: Contents) -> dict[str, Figure]:
    """Return the figures that are printed, by their file names without the ending."""
    figures = {}
    if contents.picture:
        figures[contents.picture.id] = contents.picture
    for chapter in contents.sections:
        for entry in chapter.entries:
            if isinstance(entry.block, Figure):
                figures[entry.file] = entry.block
    return figures
