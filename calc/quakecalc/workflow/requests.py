"""From a request to the reports that it asks for, and every job that they need."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from quakecalc import paths
from quakecalc.audit.changes import PREVIOUS, previous_report
from quakecalc.errors import Fault, InputError
from quakecalc.paths import safe_name
from quakecalc.project.loading import Disk, load, variants
from quakecalc.project.study import load_study
from quakecalc.report.dossier import Dossier, project_dossier, study_dossier, templates_version
from quakecalc.stages.graph.job import Job
from quakecalc.stages.graph.versions import RENDERING, library_versions
from quakecalc.workflow.store import Store

STAGES = "stages"


@dataclass(frozen=True)
class Request:
    files: tuple[str, ...]
    out: str | None = None
    pdf: bool = True
    language: str | None = None
    study: bool = False

    @property
    def folder(self) -> Path:
        return Path(self.out or Path("reports", Path(self.files[0]).stem if len(self.files) == 1 else ""))

    def as_config(self) -> dict[str, Any]:
        """For Snakemake, whose jobs may start anywhere."""
        files = [os.path.abspath(file) for file in self.files]
        return {
            "study" if self.study else "project": files,
            "out": os.path.abspath(self.folder),
            "pdf": self.pdf,
            "lang": self.language,
        }

    @staticmethod
    def from_config(config: Mapping[str, Any]) -> "Request":
        named = config.get("study") or config.get("project")
        if not named:
            raise InputError(Fault("no project file is named.", "Add --config project=config/cantilever.yaml."))
        files = tuple(map(str, named)) if isinstance(named, list) else (str(named),)
        pdf = str(config.get("pdf", True)).lower() not in ("false", "no", "0")
        return Request(
            files, str(config["out"]) if config.get("out") else None, pdf, config.get("lang"), bool(config.get("study"))
        )


@dataclass(frozen=True, eq=False)
class Target:
    """One report."""

    name: str  # its folder within the build's; empty when it is the only one
    dossier: Dossier
    pdf: bool

    @cached_property
    def figures(self) -> Job:
        versions = [templates_version("*.po"), library_versions(RENDERING)["matplotlib"]]
        return Job(
            "figures",
            {"jobs": list(self.dossier.graph.reported), "language": self.dossier.language, "versions": versions},
        )

    @cached_property
    def report(self) -> Job:
        # The manifest holds the hash of every input, of the code and of the templates.
        return Job("report", {"figures": self.figures, "manifest": self.dossier.manifest, "pdf": self.pdf})

    @cached_property
    def jobs(self) -> list[Job]:
        return [*self.dossier.graph.jobs, self.figures, self.report]

    def locate(self, job: Job, error: InputError) -> InputError:
        """In a study, a fault in a model's structure lies in that model's own file."""
        own = self.dossier.parts.get(job.label) if job.stage in ("stiffness", "second_mesh", "eigen") else None
        return (own or self.dossier.source).locate(error)


@dataclass(frozen=True, eq=False)
class Plan:
    folder: Path
    targets: list[Target]
    refused: dict[str, InputError]  # by the name that the report would have had
    watched: list[Path]

    @property
    def many(self) -> bool:
        return any(target.name for target in self.targets) or any(self.refused)

    @property
    def store(self) -> Store:
        """Shared by all the targets, so that a stage which they have in common runs once."""
        return Store(self.folder / STAGES)

    @cached_property
    def jobs(self) -> dict[str, tuple[Target, Job]]:
        """By key, each with the first target that needs it."""
        found: dict[str, tuple[Target, Job]] = {}
        for target in self.targets:
            for job in target.jobs:
                found.setdefault(job.key, (target, job))
        return found


def make_plan(request: Request) -> Plan:
    """One bad file or variant is set aside; it does not stop the others."""
    if request.language:
        _require_language(request.language)
    names = [Path(file).stem for file in request.files] if len(request.files) > 1 else [""]
    for name in names:
        if [other.lower() for other in (*names, STAGES)].count(name.lower()) > 1:
            raise InputError(
                Fault(
                    f"two things would share the folder '{name}'.", "Rename that project file, or build it on its own."
                )
            )
    plan = Plan(paths.unlimited(request.folder), [], {}, [])
    plan.watched.extend(map(Path, request.files))
    loaded = [pair for file, name in zip(request.files, names, strict=True) for pair in _dossiers(file, name, request)]
    replaced = [plan.folder / place / "report.pdf" for place, _ in loaded]
    for place, found in loaded:
        if isinstance(found, InputError):
            plan.refused[place] = found
            continue
        plan.watched.extend(map(Disk(Path(found.source.path).parent).path, found.files))
        try:
            check_previous(found, replaced)
            plan.targets.append(Target(place, found, request.pdf))
        except InputError as error:
            plan.refused[place] = error
    return plan


def _require_language(code: str) -> None:
    from quakecalc.report.language import available  # with NumPy, which a plan can do without

    if code not in available():
        raise InputError(Fault(f"there is no language '{code}'.", f"Choose one of {', '.join(available())}."))


def check_previous(dossier: Dossier, replaced: Sequence[Path] = ()) -> None:
    """`replaced` are the reports that the build writes. Compared with one of them, it would never be up to date."""
    if (file := dossier.title.previous) is None:
        return
    path = Disk(Path(dossier.source.path).parent).path(file.name).resolve()
    # The folders are compared, not the files: a hard link keeps the old report when its other name is replaced.
    if any(
        other.exists()
        and path.samefile(other)
        and path.parent.samefile(other.parent)
        and path.name.lower() == other.name
        for other in replaced
    ):
        cause = f"{file.name!r} is a report that this build replaces, so it would be compared with itself"
        mend = "Copy the issued report to another name, such as revision-a.pdf, and name that copy."
        raise dossier.source.locate(InputError(Fault(cause, mend, PREVIOUS)))
    previous_report(dossier)


def _dossiers(file: str, name: str, request: Request) -> Iterator[tuple[str, Dossier | InputError]]:
    try:
        if request.study:
            yield name, study_dossier(load_study(file), request.language)
            return
        source = load(file)
    except InputError as error:
        yield name, error
        return
    if not source.sweep:
        yield name, project_dossier(source, request.language)
        return
    for number, overrides in enumerate(variants(source), 1):
        label = safe_name(
            f"{number:03d}-"
            + "-".join(f"{key.rpartition('.')[2]}-{value.replace(' ', '')}" for key, value in overrides.items())
        )
        place = f"{name}/{label}" if name else label
        try:
            yield place, project_dossier(load(file, overrides), request.language)
        except InputError as error:
            yield place, error
