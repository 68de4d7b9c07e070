"""What a report is made from, and its manifest."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from quakecalc.paths import safe_name
from quakecalc.project.files import Disk
from quakecalc.project.schema.project import Report, TitleBlock
from quakecalc.project.schema.quantities import File
from quakecalc.project.source import Document, Source, flattened
from quakecalc.project.study import Study, named_from
from quakecalc.resources import TEMPLATES
from quakecalc.stages.graph.job import Job, digest
from quakecalc.stages.graph.versions import RENDERING, code_version, files_digest, library_versions
from quakecalc.stages.graph.wiring import Graph, project_graph, study_graph

FORMAT = 1
EXTRACT = "previous-extract.pdf"


@cache
def templates_version(pattern: str = "*") -> str:
    return files_digest(TEMPLATES, (path for path in TEMPLATES.rglob(pattern) if path.is_file()))


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def as_json(value: Any, indent: int | None = None) -> bytes:
    separators = (",", ": " if indent else ":")
    return json.dumps(value, ensure_ascii=False, allow_nan=False, indent=indent, separators=separators).encode() + b"\n"


@dataclass(frozen=True)
class Dossier:
    """A project, a variant of one, or a study. Everything in its report follows from this and the code."""

    kind: str  # project or study
    source: Document
    title: TitleBlock
    options: Report
    graph: Graph
    language: str
    files: Mapping[str, File]  # by the name under which the loader asks for them
    withheld: frozenset[str] = frozenset()  # the hashes of records that may not be passed on
    overrides: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Any] = field(default_factory=dict)
    parts: Mapping[str, Source] = field(default_factory=dict)  # a study's models
    absent_lf_hashes: Mapping[str, str] = field(default_factory=dict)  # of records that are known by their hashes only
    restyled: bool = False  # the project's own styles were set aside

    @cached_property
    def fingerprint(self) -> str:
        """Of the calculation alone: a new title or language leaves it as it is, and so do other line ends."""
        jobs = _rehashed(self.graph.reported, self.lf_hashes, {}) if self.lf_hashes else self.graph.reported
        return digest([job.key for job in jobs])[:12]

    @cached_property
    def lf_hashes(self) -> dict[str, str]:
        """For each text file with CRLF line ends, by its hash, the hash that it would have with LF."""
        found = {
            file.sha256: sha256(file.data.replace(b"\r\n", b"\n"))
            for file in self.files.values()
            if file.data and b"\r\n" in file.data and b"\0" not in file.data
        }
        return {**self.absent_lf_hashes, **found}

    def with_stock_styles(self) -> "Dossier":
        """Without the project's own style sheet and templates."""
        if not (self.options.css or self.options.templates):
            return self
        return replace(self, options=self.options.model_copy(update={"css": None, "templates": {}}), restyled=True)

    def attachment_name(self, name: str, file: File) -> str | None:
        if file.sha256 in self.withheld or file.data is None:
            return None
        if self.withheld and self.title.previous and file.sha256 == self.title.previous.sha256:
            return EXTRACT  # the earlier report may hold what is withheld now, even within a still earlier one
        stem, dot, ending = name.replace("\\", "/").rpartition("/")[2].rpartition(".")
        return f"input-{file.sha256[:8]}-{safe_name(stem or ending)}" + (dot + safe_name(ending) if stem else "")

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """Without the hashes of the results and steps, which `compose` adds."""
        source = File(name=self.source.name, sha256=sha256(self.source.data), data=self.source.data)

        def described(name: str, file: File) -> dict[str, Any]:
            entry = {"name": name, "sha256": file.sha256, "attachment": self.attachment_name(name, file)}
            if entry["attachment"] is None and file.sha256 in self.lf_hashes:  # the fingerprint rests on it
                entry["lf_sha256"] = self.lf_hashes[file.sha256]
            return entry

        return {
            "format": FORMAT,
            "kind": self.kind,
            "fingerprint": self.fingerprint,
            "language": self.language,
            "title": self.title.title,
            "revision": self.title.revision,
            "project": described(source.name, source) | {"attachment": "project.yaml"},
            "overrides": dict(self.overrides),
            "inputs": [described(name, file) for name, file in sorted(self.files.items())],
            "versions": code_version() | {"templates": templates_version()} | library_versions(RENDERING),
            "stages": [
                {"stage": job.stage, "label": job.label, "key": job.key, "needs": [needed.key for needed in job.needs]}
                for job in self.graph.jobs
            ],
            "values": dict(self.values),
        } | ({"restyled": True} if self.restyled else {})


def _rehashed(value: Any, hashes: Mapping[str, str], done: dict[str, Job]) -> Any:
    """A job, or a part of its arguments, with the hashes of its files replaced."""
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
    return [_rehashed(item, hashes, done) for item in value] if isinstance(value, list | tuple) else value


def project_dossier(source: Source, language: str | None = None) -> Dossier:
    project = source.project
    return Dossier(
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


def study_dossier(study: Study, language: str | None = None) -> Dossier:
    files, withheld = dict(study.source.files), _withheld(study.records)
    own = ("project", "report", "gravity", "national", "seismic", "records", "time_history")
    values = dict(flattened({key: getattr(study, key) for key in own}, ""))
    beside = Disk(Path(study.source.path).parent)
    for label, model in study.models.items():
        name = next(name for name in study.source.files if str(beside.path(name)) == model.path)
        files |= {named_from(name, inner): file for inner, file in model.files.items()}
        withheld |= _withheld(model.project.records)
        values |= {f"models.{label}.{key}": value for key, value in model.inputs().items()}
    language = language or study.project.language
    return Dossier(
        "study",
        study.source,
        study.project,
        study.report,
        study_graph(study),
        language,
        files,
        withheld,
        {},
        values,
        study.models,
    )


def _withheld(records: Mapping[str, Any]) -> frozenset[str]:
    return frozenset(entry.file.sha256 for entry in records.values() if entry.file and not entry.embed)
