"""Joins the stages' results into results.json. `analyse` runs the stages in memory and returns that."""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from quakecalc.errors import InputError
from quakecalc.project.loading import load
from quakecalc.stages.graph.job import Job, Output
from quakecalc.stages.graph.verdicts import with_warnings
from quakecalc.stages.graph.wiring import JobGraph, project_graph
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Block, Chapter, Highlight, Notice, SelfCheck, Verdict
from quakecalc.working.message import notation

FORMAT = 1


def analyse(path: str | PathLike[str]) -> dict[str, Any]:
    """Analyse the building in a project file. Nothing is written.

    Args:
        path: of the project file.

    Returns:
        The content of results.json, unrounded, in kN, m, t, s and rad. docs/results.md lists its keys.

    Raises:
        InputError: the input has faults. The error names the file and the line of each.
    """
    source = load(Path(path))
    graph = project_graph(source.project)
    try:
        with _collector_paused():
            outputs = run_jobs(graph.jobs, drawn=False)
            return results_of(graph, outputs)
    except InputError as error:
        raise source.locate(error) from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector. A large model's results are a million small lists, which it would visit often."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def run_jobs(jobs: Iterable[Job], drawn: bool = True) -> dict[str, Output[Any]]:
    """Run the jobs in memory, and return their outputs by their keys.

    Args:
        jobs: each after the jobs that it needs.
        drawn: whether to work out the costly figures. The results do not depend on them.
    """
    outputs: dict[str, Output[Any]] = {}
    for job in jobs:
        outputs[job.key] = job.run(lambda needed: outputs[needed.key], drawn)
    return outputs


def reported_blocks(graph: JobGraph, outputs: Mapping[str, Output[Any]]) -> list[Block]:
    """Return the steps, tables, figures and verdicts of the report, each verdict with the warnings that bear on it."""
    blocks: list[Block] = []
    for job in graph.reported:
        blocks += outputs[job.key].blocks
    reported_keys = {job.key for job in graph.reported}
    for job in graph.jobs:
        if job.key not in reported_keys:
            blocks += _warnings_and_self_checks(job, outputs[job.key])
    return with_warnings(blocks)


def _warnings_and_self_checks(job: Job, output: Output[Any]) -> Iterator[Block]:
    """Yield what a study prints of one of its models. It leaves out the working, but must show these."""
    for block in output.blocks:
        if not isinstance(block, Notice | SelfCheck):
            continue
        text = notation("{job}: {text}", job=job.label, text=block.text)
        yield Chapter("study")
        if isinstance(block, SelfCheck):
            yield replace(block, text=text, id=f"{job.label}.{block.id}")
        else:
            yield replace(block, text=text)


def results_of(graph: JobGraph, outputs: Mapping[str, Output[Any]]) -> dict[str, Any]:
    """Return the content of results.json, in kN, m, t, s and rad. `outputs` are by the jobs' keys."""
    results: dict[str, Any] = {"format": FORMAT, "key_results": {}, "verdicts": {}, "warnings": [], "self_checks": {}}
    for job in graph.reported:
        _merge(results, _as_json_data(outputs[job.key].results))
    for block in reported_blocks(graph, outputs):
        match block:
            case Highlight():
                key_result = {"text": block.text.english(), "value": float(block.value), "unit": block.unit}
                results["key_results"][block.id] = key_result
            case Verdict():
                results["verdicts"][block.id] = _verdict_entry(block)
            case Notice() if block.text.english() not in results["warnings"]:
                results["warnings"].append(block.text.english())
            case SelfCheck():
                results["self_checks"][block.id] = {"residual": block.residual, "limit": block.limit}
    return results


def _verdict_entry(verdict: Verdict) -> dict[str, Any]:
    entry = {
        "text": verdict.text.english(),
        "status": verdict.status,
        "remark": verdict.remark.english(),
        "warnings": [warning.text.english() for warning in verdict.warnings],
        "storey": _as_json_data(verdict.storey),
        "utilisation": _as_json_data(verdict.utilisation),
    }
    if verdict.about_method:
        entry["about_method"] = True
    return entry


def _merge(results: dict[str, Any], more: Mapping[str, Any]) -> None:
    """Add one stage's results. Stages may share a key, as all time histories do, so dicts are merged in depth."""
    for key, value in more.items():
        if isinstance(results.get(key), dict):
            _merge(results[key], value)
        else:
            results[key] = value


def _as_json_data(value: Any) -> Any:
    """Return the value with its responses, arrays and tuples turned into dicts and lists."""
    if isinstance(value, Response):
        return value.as_results()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {key: _as_json_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json_data(item) for item in value]
    return value
