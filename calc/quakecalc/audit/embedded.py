"""Loads a project or a study from a report's attachments. No name in them ever reaches the disk."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.project.analyses import Case
from quakecalc.project.documents import cross_check, fault_limit, parse, refused
from quakecalc.project.files import Disk, Embedded, file_of
from quakecalc.project.grammar import block_of
from quakecalc.project.loading import load_bytes, variants
from quakecalc.project.quantities import File
from quakecalc.project.reading import UNREAD, Reading
from quakecalc.project.source import Document
from quakecalc.project.study import Study, StudyFile, _ground_only, _some_case
from quakecalc.report.dossier import EXTRACT, Dossier, named_from, project_dossier, sha256, study_dossier
from quakecalc.report.issued import Issued


def embedded_dossier(issued: Issued, supplied: Mapping[str, bytes]) -> Dossier:
    """`supplied` holds withheld records, by their hashes."""
    manifest, files = issued.manifest, {}
    for entry in manifest["inputs"]:
        name, attachment = entry["name"], entry["attachment"]
        data = issued.files.get(attachment) if attachment else supplied.get(entry["sha256"])
        if data is None or attachment == EXTRACT:
            files[name] = File.model_construct(name=name, sha256=entry["sha256"], data=data)
        else:
            files[name] = file_of(name, data)
    data, name = issued.files.get("project.yaml", b""), Path(manifest["project"]["name"]).name
    if manifest["kind"] == "study":
        return study_dossier(_study(data, name, Embedded(files)), manifest["language"])
    source = load_bytes(data, name, Embedded(files), manifest["overrides"])
    if manifest["overrides"] not in variants(source):
        raise InputError(Fault("the manifest names a variant that is not one of the project's sweep", file=name))
    return project_dossier(source, manifest["language"])


def withheld_records(issued: Issued, offered: Mapping[str, bytes]) -> dict[str, bytes]:
    """By hash. `offered` is by file name, and each must be one that the report lacks."""
    wanted = {entry["sha256"] for entry in issued.manifest["inputs"] if entry["attachment"] is None}
    for name, data in offered.items():
        if sha256(data) not in wanted:
            cause = "its SHA-256 is not that of any record withheld from this report"
            raise InputError(Fault(cause, "Supply the very file that the provenance appendix lists.", file=name))
    return {sha256(data): data for data in offered.values()}


class _BesideModel(NamedTuple):
    embedded: Embedded
    model: str

    def file(self, name: str) -> File:
        return self.embedded.file(named_from(self.model, name)).model_copy(update={"name": name})

    def folder(self, name: str) -> list[str]:
        return self.embedded.folder(named_from(self.model, name))


def _study(data: bytes, name: str, embedded: Embedded) -> Study:
    text, root, faults = parse(data, name)
    reading = Reading(root, embedded)
    with fault_limit(reading):
        study = block_of(StudyFile).read(root, (), reading)
        models = {
            label: load_bytes(file.data or b"", str(Disk(Path()).path(file.name)), _BesideModel(embedded, file.name))
            for label, file in ({} if study.models is UNREAD else study.models).items()
            if file is not UNREAD
        }
        kinds = (model.project.structure.type for model in models.values())
        plane = next((kind for kind in kinds if kind != "frame3d"), "frame3d")
        cross_check(reading, plane, [(StudyFile, _some_case), (Case, _ground_only)])
    if faults or reading.faults:
        raise refused(faults + reading.faults, name)
    blocks = {key: value for key, value in study if key not in ("format", "models")}
    return Study(source=Document(name, name, data, text, reading.files, reading.places), models=models, **blocks)
