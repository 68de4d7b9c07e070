"""`quakecalc check`: finds the faults in the input. It runs only those stages that may find one more."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from quakecalc import paths
from quakecalc.cli.status import BAD_INPUT, DONE
from quakecalc.errors import Fault, InputError
from quakecalc.project.loading import Source, load, variants
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.stages.graph.job import Job, Output
from quakecalc.stages.graph.wiring import project_graph

_CONDITIONALLY_STABLE_METHODS = ("central_difference", "newmark_linear")


def run(arguments: Namespace) -> int:
    """Print each file's faults, and return the exit status."""
    status = DONE
    for file in arguments.files:
        faults = _faults_in(file)
        if faults:
            print(paths.plain(InputError(*dict.fromkeys(faults))), file=sys.stderr)
            status = BAD_INPUT
        else:
            print(f"{paths.plain(file)}: no faults found")
    return status


def _faults_in(file: str) -> list[Fault]:
    try:
        source = load(file)
        return [*_faults_of_previous_report(source), *_faults_found_by_stages(source), *_faults_of_sweep(file, source)]
    except InputError as error:
        return list(error.faults)


def _faults_of_previous_report(source: Source) -> Iterator[Fault]:
    if not source.project.project.previous:
        return
    from quakecalc.audit.changes import previous_report
    from quakecalc.report.report_data import project_report_data

    try:
        previous_report(project_report_data(source))
    except InputError as error:
        yield from error.faults


def _faults_of_sweep(file: str, source: Source) -> Iterator[Fault]:
    if not source.sweep:
        return
    for overrides in variants(source):
        try:
            load(file, overrides)
        except InputError as error:
            yield from error.faults


def _faults_found_by_stages(source: Source) -> Iterator[Fault]:
    outputs: dict[str, Output[Any]] = {}

    def output_of(job: Job) -> Output[Any]:
        if job.key not in outputs:
            outputs[job.key] = job.run(output_of, drawn=False)
        return outputs[job.key]

    for job in project_graph(source.project).jobs:
        try:
            if _may_refuse(job, source):
                output_of(job)
        except InputError as error:
            yield from source.locate(error).faults


def _may_refuse(job: Job, source: Source) -> bool:
    """Return whether the job may find a fault that the loader cannot see. The other jobs are skipped, for speed."""
    project = source.project
    arguments = job.arguments
    has_damping_per_mode = not isinstance(project.damping, float)  # the list may be too short for the modes
    match job.stage:
        case "stiffness":
            return project.structure.type.startswith("frame") or bool(project.report.detail.members)
        case "resistance":  # whether the bars name members and fit them
            return True
        case "record":
            return arguments["file"] is not None
        case "spectrum":
            return _spectrum_may_refuse(job, source)
        case "lateral_force":
            return any(estimate in ("walls", "wall_rule") for estimate in arguments["options"].period.values())
        case "rsa":
            options = arguments["options"]
            return has_damping_per_mode or options.modes != "all" or not isinstance(options.spectrum, str)
        case "time_history" if not arguments["case"].set:
            case = arguments["case"]
            return has_damping_per_mode or case.modes != "all" or case.method in _CONDITIONALLY_STABLE_METHODS
    return False


def _spectrum_may_refuse(job: Job, source: Source) -> bool:
    seismic = source.project.seismic
    has_special_ground = seismic is not None and seismic.ground in (None, "S1", "S2")
    derives_q = any(isinstance(q, StructuralSystem) for q in job.arguments["q"].values())
    return has_special_ground or derives_q
