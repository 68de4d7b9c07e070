"""What a report is made from: the project or study, its files and its jobs. Also its fingerprint and manifest."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from quakecalc.paths import safe_name
from quakecalc.project.files import DiskFiles
from quakecalc.project.schema.project import Report, TitleBlock
from quakecalc.project.schema.quantities import File
from quakecalc.project.source import Document, Source, flattened
from quakecalc.project.study import Study, named_from
from quakecalc.resources import TEMPLATES
from quakecalc.stages.graph.job import Job, digest
from quakecalc.stages.graph.versions import RENDERING, code_version, files_digest, library_versions
from quakecalc.stages.graph.wiring import JobGraph, project_graph, study_graph

FORMAT = 1  # of manifest.json
EXTRACT = "previous-extract.pdf"  # attached instead of an earlier revision that may hold a withheld record


@cache
def templates_version(pattern: str = "*") -> str:
    """Return a hash of the stock templates whose names match `pattern`."""
    return files_digest(TEMPLATES, (path for path in TEMPLATES.rglob(pattern) if path.is_file()))


def sha256(data: bytes) -> str:
    """Return the hash in hexadecimal digits."""
    return hashlib.sha256(data).hexdigest()


def as_json(value: Any, indent: int | None = None) -> bytes:
    """Return a JSON file in UTF-8, compact unless `indent` is given. NaN and infinity are refused."""
    separators = (",", ": " if indent else ":")
    return json.dumps(value, ensure_ascii=False, allow_nan=False, indent=indent, separators=separators).encode() + b"\n"


@dataclass(frozen=True)
class ReportData:
    """A project, a variant of one, or a study. Everything in its report follows from this and the code."""

    kind: str  # project or study
    source: Document
    title: TitleBlock
    options: Report
    graph: JobGraph  # the jobs of the calculation
    language: str  # such as "en"
    files: Mapping[str, File]  # by the name under which the loader asks for them
    withheld: frozenset[str] = frozenset()  # the hashes of records that may not be passed on
    overrides: Mapping[str, str] = field(default_factory=dict)  # of a variant, by dotted key
    values: Mapping[str, Any] = field(default_factory=dict)  # every input, by dotted key
    parts: Mapping[str, Source] = field(default_factory=dict)  # a study's models
    absent_lf_hashes: Mapping[str, str] = field(default_factory=dict)  # of records that are known by their hashes only
    restyled: bool = False  # the project's own styles were set aside

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the calculation alone. A new title or language leaves it as it is, and so do other line ends."""
        jobs = self.graph.reported
        if self.lf_hashes:
            jobs = _rehashed(jobs, self.lf_hashes, {})
        return digest([job.key for job in jobs])[:12]

    @cached_property
    def lf_hashes(self) -> dict[str, str]:
        """For each text file with CRLF line ends, by its hash, the hash that it would have with LF."""
        hashes = dict(self.absent_lf_hashes)
        for file in self.files.values():
            if file.data and b"\r\n" in file.data and b"\0" not in file.data:
                hashes[file.sha256] = sha256(file.data.replace(b"\r\n", b"\n"))
        return hashes

    def with_stock_styles(self) -> "ReportData":
        """Return the same without the project's own style sheet and templates."""
        if not (self.options.css or self.options.templates):
            return self
        stock_options = self.options.model_copy(update={"css": None, "templates": {}})
        return replace(self, options=stock_options, restyled=True)

    def attachment_name(self, name: str, file: File) -> str | None:
        """Return the name under which an input file is attached to the PDF, or None if it is not attached."""
        if file.sha256 in self.withheld or file.data is None:
            return None
        if self.withheld and self.title.previous and file.sha256 == self.title.previous.sha256:
            return EXTRACT  # the earlier report may hold what is withheld now, even within a still earlier one
        base_name = name.replace("\\", "/").rpartition("/")[2]
        stem, _, ending = base_name.rpartition(".")
        prefix = f"input-{file.sha256[:8]}-"
        if not stem:
            return prefix + safe_name(ending)
        return f"{prefix}{safe_name(stem)}.{safe_name(ending)}"

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """The content of manifest.json, without the hashes of the results and steps, which `compose` adds."""
        project_file = File(name=self.source.name, sha256=sha256(self.source.data), data=self.source.data)
        manifest = {
            "format": FORMAT,
            "kind": self.kind,
            "fingerprint": self.fingerprint,
            "language": self.language,
            "title": self.title.title,
            "revision": self.title.revision,
            "project": self._file_entry(project_file.name, project_file) | {"attachment": "project.yaml"},
            "overrides": dict(self.overrides),
            "inputs": [self._file_entry(name, file) for name, file in sorted(self.files.items())],
            "versions": code_version() | {"templates": templates_version()} | library_versions(RENDERING),
            "stages": [_job_entry(job) for job in self.graph.jobs],
            "values": dict(self.values),
        }
        if self.restyled:
            manifest["restyled"] = True
        return manifest

    def _file_entry(self, name: str, file: File) -> dict[str, Any]:
        entry = {"name": name, "sha256": file.sha256, "attachment": self.attachment_name(name, file)}
        if entry["attachment"] is None and file.sha256 in self.lf_hashes:  # the fingerprint rests on it
            entry["lf_sha256"] = self.lf_hashes[file.sha256]
        return entry


def _job_entry(job: Job) -> dict[str, Any]:
    needs = [needed.key for needed in job.needs]
    return {"stage": job.stage, "label": job.label, "key": job.key, "needs": needs}


def _rehashed(value: Any, hashes: Mapping[str, str], done: dict[str, Job]) -> Any:
    """Return a job, or a part of its arguments, with its files' hashes replaced. `done` remembers jobs by key."""
    if isinstance(value, Job):
        if value.key not in done:
            done[value.key] = replace(value, arguments=_rehashed(value.arguments, hashes, done))
        return done[value.key]
    if isinstance(value, File):
        return value.model_copy(update={"sha256": hashes.get(value.sha256, value.sha256)})
    if isinstance(value, BaseModel):
        return value.model_construct(value.model_fields_set, **_rehashed(dict(value), hashes, done))
    if isinstance(value, dict):
        return {key: _rehashed(item, hashes, done) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rehashed(item, hashes, done) for item in value]
    return value


def project_report_data(source: Source, language: str | None = None) -> ReportData:
    """Return what the report of a project is made from. `language` overrides the project's own."""
    project = source.project
    return ReportData(
        kind="project",
        source=source,
        title=project.project,
        options=project.report,
        graph=project_graph(project),
        language=language or project.project.language,
        files=source.files,
        withheld=_withheld(project.records),
        overrides=source.overrides,
        values=source.inputs(),
    )


def study_report_data(study: Study, language: str | None = None) -> ReportData:
    """Return what the report of a study is made from, with the files and inputs of all its models."""
    files = dict(study.source.files)
    withheld = _withheld(study.records)
    own_keys = ("project", "report", "gravity", "national", "seismic", "records", "time_history")
    values = dict(flattened({key: getattr(study, key) for key in own_keys}, ""))
    study_folder = DiskFiles(Path(study.source.path).parent)
    for label, model in study.models.items():
        name = next(name for name in study.source.files if str(study_folder.path(name)) == model.path)
        files |= {named_from(name, inner): file for inner, file in model.files.items()}
        withheld |= _withheld(model.project.records)
        values |= {f"models.{label}.{key}": value for key, value in model.inputs().items()}
    return ReportData(
        kind="study",
        source=study.source,
        title=study.project,
        options=study.report,
        graph=study_graph(study),
        language=language or study.project.language,
        files=files,
        withheld=withheld,
        values=values,
        parts=study.models,
    )


def _withheld(records: Mapping[str, Any]) -> frozenset[str]:
    """Return the hashes of the record files that have `embed: false`."""
    return frozenset(entry.file.sha256 for entry in records.values() if entry.file and not entry.embed)
