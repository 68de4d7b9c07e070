"""The blocks that make a report: those of the reported jobs, and the tables that collect from them all."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from quakecalc.project.source import Document, Source
from quakecalc.report.contents import Contents, arrange
from quakecalc.report.dossier import Dossier
from quakecalc.report.overview import front_figure, model_facts
from quakecalc.stages.graph.job import Output
from quakecalc.stages.graph.results import reported_blocks
from quakecalc.stages.graph.wiring import Graph
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.parameters import TABLE
from quakecalc.stages.shared.table_reading import reading_table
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

SMALL_STOREYS, SMALL_MEMBERS = 5, 20


def gather(graph: Graph, outputs: Mapping[str, Output[Any]], dossier: Dossier | None = None) -> Contents:
    """The `dossier` adds how its tables were read, which the figures can do without."""
    by_stage = {job.stage: outputs[job.key] for job in graph.reported}
    model = by_stage["stiffness"].data if "stiffness" in by_stage else None
    blocks = [*(model_facts(model) if model else ()), *reported_blocks(graph, outputs)]
    if dossier:
        blocks = [_with_line_numbers(block, dossier.source) for block in blocks]
    if dossier and (readings := list(_readings(dossier))):
        blocks += [Chapter("inputs"), Heading(say("Tables read from files")), *readings]
    if values := list({block.key: block for block in blocks if isinstance(block, NationalValue)}.values()):
        columns = (
            Column(say("Parameter"), [_meaning(value.key) for value in values]),
            Column(say("Key"), [value.key for value in values]),
            Column(say("Symbol"), [notation(f"${value.symbol}$") for value in values]),
            Column(say("Value"), [value.value for value in values], mixed=True),
            Column(say("Unit"), [value.unit for value in values]),
            Column(say("Origin"), [value.origin for value in values]),
        )
        table = Table(
            TABLE,
            say("Nationally determined parameters used, and where each came from"),
            columns,
            (input_ref("national"),),
        )
        blocks += [Chapter("inputs"), Heading(say("National parameters")), table]
    checks = by_stage["checks"].results["checks"] if "checks" in by_stage else None
    short = graph.detail == "summary" or (graph.detail == "auto" and not _is_small(model))
    return arrange(blocks, short, front_figure(blocks, checks))


def _with_line_numbers(block: Block, source: Document) -> Block:
    """Return a table with its references to the project file turned into line numbers. No stage knows the lines."""
    if not isinstance(block, Table) or not any(column.input_lines for column in block.columns):
        return block
    columns = [
        replace(column, values=[str(source.line(input_key(ref)) or "–") for ref in column.values])
        if column.input_lines
        else column
        for column in block.columns
    ]
    return replace(block, columns=tuple(columns))


def _is_small(model: Model | None) -> bool:
    """A model that could be solved by hand keeps all its working, and so does a study."""
    if model and model.skeleton and (model.skeleton.shells or len(model.skeleton.frame.reported) > SMALL_MEMBERS):
        return False
    return not model or model.storeys <= SMALL_STOREYS


def _readings(dossier: Dossier) -> Iterator[Table]:
    """No stage sees these files, only their values; the report's key holds their hashes."""
    sources = {"": dossier.source} if isinstance(dossier.source, Source) else dossier.parts
    for label, source in sources.items():
        for key, file, sheet, account in source.tables:
            if label and key[0] == "rsa":  # a study takes only the structures of its models
                continue
            name = f"{file} [{sheet}]" if sheet else file
            id = "-".join(filter(None, ("table", label, *key)))
            uses = (input_ref("models", label) if label else input_ref(*key),)
            yield reading_table(id, f"{name} ({label})" if label else name, account, uses)


def _meaning(key: str) -> Message:
    return {
        "importance": say("importance factor"),
        "nu": say("reduction for damage limitation"),
        "beta": say("lower bound factor"),
        "k": say("exponent of the hazard curve"),
        "low_seismicity": say("limit of low seismicity"),
        "spectra": say("horizontal spectrum"),
        "vertical": say("vertical spectrum"),
        "zones": say("seismic zone"),
        "phi": say("occupancy factor"),
        "psi2": say("quasi-permanent factor"),
        "concrete": say("factor on the strength of concrete"),
    }[key.partition(".")[0]]


def figures_of(contents: Contents) -> dict[str, Figure]:
    """Those that are printed, by file name."""
    return ({contents.picture.id: contents.picture} if contents.picture else {}) | {
        entry.file: entry.block
        for section in contents.sections
        for entry in section.entries
        if isinstance(entry.block, Figure)
    }
