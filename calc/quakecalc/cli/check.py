"""`quakecalc check`: everything that can be wrong with the input short of running the analyses."""

import sys
from argparse import Namespace
from typing import Any

from quakecalc import paths
from quakecalc.cli.status import BAD_INPUT, DONE
from quakecalc.errors import Fault, InputError
from quakecalc.project.loading import Source, load, variants
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.stages.graph.job import Job, Output
from quakecalc.stages.graph.wiring import project_graph


def run(arguments: Namespace) -> int:
    status = DONE
    for file in arguments.files:
        try:
            source = load(file)
            faults = _faults(source)
            for overrides in variants(source) if source.sweep else ():
                try:
                    load(file, overrides)
                except InputError as error:
                    faults += error.faults
        except InputError as error:
            faults = list(error.faults)
        if faults:
            print(paths.plain(InputError(*dict.fromkeys(faults))), file=sys.stderr)
            status = BAD_INPUT
        else:
            print(f"{paths.plain(file)}: no faults found")
    return status


def _can_refuse(job: Job, source: Source) -> bool:
    """Whether the stage may find a fault that the loader cannot see. The others are left out to keep this quick."""
    project, given = source.project, job.arguments
    per_mode = not isinstance(project.damping, float)
    match job.stage:
        case "stiffness":
            return project.structure.type.startswith("frame") or bool(project.report.detail.members)
        case "record":
            return given["file"] is not None
        case "spectrum":
            ground = project.seismic.ground if project.seismic else "A"
            return ground in (None, "S1", "S2") or any(isinstance(q, StructuralSystem) for q in given["q"].values())
        case "lateral_force":
            return any(choice in ("walls", "wall_rule") for choice in given["options"].period.values())
        case "rsa":
            return per_mode or given["options"].modes != "all" or not isinstance(given["options"].spectrum, str)
        case "time_history":
            case = given["case"]
            return not case.set and (
                per_mode or case.modes != "all" or case.method in ("central_difference", "newmark_linear")
            )
    return False


def _faults(source: Source) -> list[Fault]:
    outputs: dict[str, Output[Any]] = {}

    def output_of(job: Job) -> Output[Any]:
        if job.key not in outputs:
            outputs[job.key] = job.run(output_of, drawn=False)
        return outputs[job.key]

    faults: list[Fault] = []
    try:
        if source.project.project.previous:
            from quakecalc.audit.changes import previous_report
            from quakecalc.report.dossier import project_dossier

            previous_report(project_dossier(source))
    except InputError as error:
        faults += error.faults
    for job in project_graph(source.project).jobs:
        try:
            if _can_refuse(job, source):
                output_of(job)
        except InputError as error:
            faults += source.locate(error).faults
    return faults
