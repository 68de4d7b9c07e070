"""results.json: the stages' results, joined. `analyse` runs the stages in memory."""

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
from quakecalc.stages.graph.wiring import Graph, project_graph
from quakecalc.stages.shared.verdicts import with_warnings
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Block, Chapter, Highlight, Notice, SelfCheck, Verdict
from quakecalc.working.message import notation

FORMAT = 1


def analyse(path: str | PathLike[str]) -> dict[str, Any]:
    """The content of results.json for a project file. Writes nothing."""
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
    """A large model's results are a million small lists, which Python's cycle collector would walk many times."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def run_jobs(jobs: Iterable[Job], drawn: bool = True) -> dict[str, Output[Any]]:
    """Outputs by key."""
    outputs: dict[str, Output[Any]] = {}
    for job in jobs:
        outputs[job.key] = job.run(lambda needed: outputs[needed.key], drawn)
    return outputs


def reported_blocks(graph: Graph, outputs: Mapping[str, Output[Any]]) -> list[Block]:
    """A study does not print its models' working, but it owes the reader their warnings and self-checks."""
    blocks: list[Block] = [block for job in graph.reported for block in outputs[job.key].blocks]
    reported = {job.key for job in graph.reported}
    for job in (job for job in graph.jobs if job.key not in reported):
        for block in outputs[job.key].blocks:
            if isinstance(block, Notice | SelfCheck):
                named = replace(block, text=notation("{job}: {text}", job=job.label, text=block.text))
                blocks += [
                    Chapter("study"),
                    replace(named, id=f"{job.label}.{named.id}") if isinstance(named, SelfCheck) else named,
                ]
    return with_warnings(blocks)


def results_of(graph: Graph, outputs: Mapping[str, Output[Any]]) -> dict[str, Any]:
    results: dict[str, Any] = {"format": FORMAT, "key_results": {}, "verdicts": {}, "warnings": [], "self_checks": {}}
    for job in graph.reported:
        _merge(results, _plain(outputs[job.key].results))
    for block in reported_blocks(graph, outputs):
        match block:
            case Highlight():
                entry: dict[str, Any] = {"text": block.text.english(), "value": float(block.value), "unit": block.unit}
                results["key_results"][block.id] = entry
            case Verdict():
                entry = {"text": block.text.english(), "status": block.status, "remark": block.remark.english()}
                entry["warnings"] = [caveat.text.english() for caveat in block.warnings]
                results["verdicts"][block.id] = _plain(
                    entry | {"storey": block.storey, "utilisation": block.utilisation}
                )
            case Notice() if block.text.english() not in results["warnings"]:
                results["warnings"].append(block.text.english())
            case SelfCheck():
                results["self_checks"][block.id] = {"residual": block.residual, "limit": block.limit}
    return results


def _merge(results: dict[str, Any], more: Mapping[str, Any]) -> None:
    for key, value in more.items():
        if isinstance(results.get(key), dict):
            _merge(results[key], value)
        else:
            results[key] = value


def _plain(value: Any) -> Any:
    if isinstance(value, Response):
        return value.as_results()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
