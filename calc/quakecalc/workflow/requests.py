"""Turns a request for a build into a plan: the reports that it asks for, and every job that they need."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from quakecalc import paths
from quakecalc.audit.changes import PREVIOUS, previous_report
from quakecalc.errors import Fault, InputError
from quakecalc.project.loading import DiskFiles, load, variants
from quakecalc.project.study import load_study
from quakecalc.report.report_data import ReportData, project_report_data, study_report_data, templates_version
from quakecalc.stages.graph.job import Job
from quakecalc.stages.graph.versions import RENDERING, library_versions
from quakecalc.workflow.store import Store

CACHE_FOLDER = "stages"  # within an output folder
_STAGES_OF_ONE_MODEL = ("stiffness", "second_mesh", "eigen")


@dataclass(frozen=True)
class Request:
    """What the user asks to have built."""

    files: tuple[str, ...]  # project files, or study files
    out: str | None = None  # the output folder; None for the default
    pdf: bool = True
    language: str | None = None  # in place of each project's own
    study: bool = False

    @property
    def folder(self) -> Path:
        """The output folder."""
        if self.out:
            return Path(self.out)
        if len(self.files) == 1:
            return Path("reports", Path(self.files[0]).stem)
        return Path("reports")

    def as_config(self) -> dict[str, Any]:
        """Return the request as Snakemake's configuration. Its paths are absolute, since jobs may start anywhere."""
        kind = "study" if self.study else "project"
        return {
            kind: [os.path.abspath(file) for file in self.files],
            "out": os.path.abspath(self.folder),
            "pdf": self.pdf,
            "lang": self.language,
        }

    @staticmethod
    def from_config(config: Mapping[str, Any]) -> "Request":
        """Return the request in Snakemake's configuration, which `as_config` or the user's `--config` gave."""
        files = config.get("study") or config.get("project")
        if not files:
            raise InputError(Fault("no project file is named.", "Add --config project=config/cantilever.yaml."))
        if not isinstance(files, list):
            files = [files]
        return Request(
            files=tuple(map(str, files)),
            out=str(config["out"]) if config.get("out") else None,
            pdf=str(config.get("pdf", True)).lower() not in ("false", "no", "0"),
            language=config.get("lang"),
            study=bool(config.get("study")),
        )


@dataclass(frozen=True, eq=False)
class Target:
    """One report to build: that of a project, of a study, or of one variant of a sweep."""

    name: str  # its folder within the build's; empty when it is the only report
    report_data: ReportData  # its validated inputs
    pdf: bool

    @cached_property
    def figures(self) -> Job:
        """The job that draws its figures."""
        arguments = {
            "jobs": list(self.report_data.graph.reported),
            "language": self.report_data.language,
            "versions": [templates_version("*.po"), library_versions(RENDERING)["matplotlib"]],
        }
        return Job("figures", arguments)

    @cached_property
    def report(self) -> Job:
        """The job that writes its files. The manifest brings the hash of every input and template into the key."""
        return Job("report", {"figures": self.figures, "manifest": self.report_data.manifest, "pdf": self.pdf})

    @cached_property
    def jobs(self) -> list[Job]:
        """All its jobs, each after those that it needs."""
        return [*self.report_data.graph.jobs, self.figures, self.report]

    def locate(self, job: Job, error: InputError) -> InputError:
        """Return the job's error with its files and lines. In a study, each model has a file of its own."""
        source = self.report_data.source
        if job.stage in _STAGES_OF_ONE_MODEL:
            source = self.report_data.parts.get(job.label) or source
        return source.locate(error)


@dataclass(frozen=True, eq=False)
class Plan:
    """All that one build makes."""

    folder: Path  # the output folder, absolute
    targets: list[Target]
    refused: dict[str, InputError]  # the inputs with faults, by the name that each report would have had
    input_files: list[Path]

    @property
    def many(self) -> bool:
        """Whether there are several buildings, each with its own folder, and a summary."""
        names = [*(target.name for target in self.targets), *self.refused]
        return any(names)

    @property
    def store(self) -> Store:
        """The cache. All targets share it, so that a job which they have in common runs once."""
        return Store(self.folder / CACHE_FOLDER)

    @cached_property
    def jobs(self) -> dict[str, tuple[Target, Job]]:
        """Every job by its key, each with the first target that needs it."""
        jobs: dict[str, tuple[Target, Job]] = {}
        for target in self.targets:
            for job in target.jobs:
                jobs.setdefault(job.key, (target, job))
        return jobs

    def job(self, key: str) -> Job:
        """Return the job that has this key."""
        _, job = self.jobs[key]
        return job


def make_plan(request: Request) -> Plan:
    """Load and validate the request's files. A bad file or variant is set aside, and does not stop the others."""
    if request.language:
        _require_language(request.language)
    plan = Plan(
        folder=paths.unlimited(request.folder),
        targets=[],
        refused={},
        input_files=[Path(file) for file in request.files],
    )
    loaded: list[tuple[str, ReportData | InputError]] = []
    for file, name in zip(request.files, _folder_names(request.files), strict=True):
        loaded += _load(file, name, request)
    replaced_pdfs = [plan.folder / name / "report.pdf" for name, _ in loaded]

    for name, report_data in loaded:
        if isinstance(report_data, InputError):
            plan.refused[name] = report_data
            continue
        plan.input_files.extend(_path_on_disk(report_data, file_name) for file_name in report_data.files)
        try:
            _check_previous(report_data, replaced_pdfs)
            plan.targets.append(Target(name, report_data, request.pdf))
        except InputError as error:
            plan.refused[name] = error
    return plan


def _require_language(code: str) -> None:
    from quakecalc.report.language import available  # it imports NumPy, which a plan can otherwise do without

    if code not in available():
        raise InputError(Fault(f"there is no language '{code}'.", f"Choose one of {', '.join(available())}."))


def _folder_names(files: Sequence[str]) -> list[str]:
    """Return each file's folder within the output folder. Refuse two that Windows could not tell apart."""
    if len(files) == 1:
        return [""]
    names = [Path(file).stem for file in files]
    taken = [name.lower() for name in (*names, CACHE_FOLDER)]
    for name in names:
        if taken.count(name.lower()) > 1:
            hint = "Rename that project file, or build it on its own."
            raise InputError(Fault(f"two outputs would share the folder '{name}'.", hint))
    return names


def _path_on_disk(report_data: ReportData, file_name: str) -> Path:
    return DiskFiles(Path(report_data.source.path).parent).path(file_name)


def _check_previous(report_data: ReportData, replaced_pdfs: Sequence[Path]) -> None:
    """Refuse a previous revision that cannot be read, or that this build replaces: it would never be up to date."""
    file = report_data.title.previous
    if file is None:
        return
    path = _path_on_disk(report_data, file.name).resolve()
    if any(_is_replaced_with(path, pdf) for pdf in replaced_pdfs):
        cause = f"{file.name!r} is a report that this build replaces, so it would be compared with itself"
        hint = "Copy the issued report to another name, such as revision-a.pdf, and name that copy."
        raise report_data.source.locate(InputError(Fault(cause, hint, PREVIOUS)))
    previous_report(report_data)


def _is_replaced_with(path: Path, pdf: Path) -> bool:
    if not pdf.exists() or not path.samefile(pdf):
        return False
    # A hard link is the same file too, but it keeps the old report when its other name is replaced.
    return path.parent.samefile(pdf.parent) and path.name.lower() == pdf.name


def _load(file: str, name: str, request: Request) -> Iterator[tuple[str, ReportData | InputError]]:
    """Yield the name of each report that the file asks for, with its inputs or their faults."""
    try:
        if request.study:
            yield name, study_report_data(load_study(file), request.language)
            return
        source = load(file)
    except InputError as error:
        yield name, error
        return
    if not source.sweep:
        yield name, project_report_data(source, request.language)
        return
    for number, overrides in enumerate(variants(source), 1):
        variant_name = _variant_name(number, overrides)
        if name:
            variant_name = f"{name}/{variant_name}"
        try:
            yield variant_name, project_report_data(load(file, overrides), request.language)
        except InputError as error:
            yield variant_name, error


def _variant_name(number: int, overrides: Mapping[str, str]) -> str:
    """Return a folder's name such as 002-q-3-mass-50."""
    settings = []
    for dotted_key, value in overrides.items():
        last_key = dotted_key.rpartition(".")[2]
        settings.append(f"{last_key}-{value.replace(' ', '')}")
    return paths.safe_name(f"{number:03d}-{'-'.join(settings)}")
