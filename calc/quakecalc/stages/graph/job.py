"""A stage's job: a function, the slice of the input that it gets, and the jobs whose data it needs."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from quakecalc.project.schema.building import MemberOptions
from quakecalc.project.schema.quantities import File
from quakecalc.stages.graph.versions import code_version

Data = TypeVar("Data")

# Each stage's package and function. They are imported only when a job runs, so that planning a build stays quick.
STAGES = {
    "stiffness": ("model", "run"),
    "second_mesh": ("model", "run_second_mesh"),
    "eigen": ("modes", "run"),
    "gravity": ("gravity", "run"),
    "site": ("action", "run_site"),
    "spectrum": ("action", "run"),
    "regularity": ("regularity", "run"),
    "lateral_force": ("lateral_force", "run"),
    "rsa": ("rsa", "run"),
    "record": ("records", "run_record"),
    "motion": ("records", "run"),
    "record_set": ("records", "run_record_set"),
    "time_history": ("time_history", "run"),
    "set_response": ("time_history", "run_set_response"),
    "checks": ("checks", "run"),
    "design_effects": ("design_effects", "run"),
    "designer": ("designer", "run"),
    "comparison": ("study", "run"),
}


@dataclass(frozen=True)
class Output(Generic[Data]):
    data: Data  # for later stages
    results: Mapping[str, Any] = field(default_factory=dict)  # its part of results.json
    blocks: Sequence[Any] = ()  # its working, as working.blocks


@dataclass(frozen=True, eq=False)
class Job:
    """The stage's function sees `arguments` and nothing else, so the key cannot miss an input.

    A Job among the arguments, at any depth, stands for that job's data.
    """

    stage: str
    arguments: Mapping[str, Any]
    label: str = ""  # which record or case; not part of the key

    @cached_property
    def key(self) -> str:
        return digest([self.stage, code_version(), self.arguments])

    @property
    def needs(self) -> list["Job"]:
        return list({job.key: job for job in _jobs_in(self.arguments)}.values())

    @property
    def title(self) -> str:
        return f"{self.stage} {self.label}".strip()

    def run(self, output_of: Callable[["Job"], Output[Any]], drawn: bool = True) -> Output[Any]:
        """Where only the results are wanted, the costly figures need not be `drawn`."""
        from threadpoolctl import threadpool_limits

        from quakecalc.working.blocks import Later

        package, name = STAGES[self.stage]
        function = getattr(import_module(f"quakecalc.stages.{package}"), name)
        arguments = _resolved(self.arguments, output_of)
        # The order of a threaded BLAS's sums, and so the last bits of every result, would depend on the cores.
        with threadpool_limits(1):
            output: Output[Any] = function(**arguments)
            blocks: list[Any] = []
            for block in output.blocks:
                blocks += [block] if not isinstance(block, Later) else block.figures() if drawn else ()
        return replace(output, blocks=blocks)


@dataclass(frozen=True)
class ResultsOf:
    """Among a job's arguments, stands for another job's part of results.json."""

    job: Job


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=_canonical).encode()).hexdigest()[:20]


def _canonical(value: Any) -> Any:
    if isinstance(value, Job):
        return value.key
    if isinstance(value, ResultsOf):
        return ["results", value.job.key]
    if isinstance(value, File):  # its content counts, not its name
        return value.sha256
    if isinstance(value, BaseModel):
        # A member override changes only the keys that were typed, so which were typed matters there.
        typed = sorted(value.model_fields_set) if type(value) is MemberOptions else []
        return [type(value).__name__, dict(value), typed]
    raise TypeError(f"{type(value).__name__} cannot be part of a stage key")


def _jobs_in(value: Any) -> Iterator[Job]:
    if isinstance(value, Job):
        yield value
    elif isinstance(value, ResultsOf):
        yield value.job
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _jobs_in(item)


def _resolved(value: Any, output_of: Callable[[Job], Output[Any]]) -> Any:
    if isinstance(value, Job):
        return output_of(value).data
    if isinstance(value, ResultsOf):
        return output_of(value.job).results
    if isinstance(value, dict):
        return {key: _resolved(item, output_of) for key, item in value.items()}
    return [_resolved(item, output_of) for item in value] if isinstance(value, list) else value
