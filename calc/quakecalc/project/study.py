"""A study file: several models, each run against the same records."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from quakecalc.errors import InputError
from quakecalc.project import limits
from quakecalc.project.files import Disk, FileProvider
from quakecalc.project.loading import load_bytes
from quakecalc.project.reading.documents import cross_check, fault_limit, parse, read_file, refused
from quakecalc.project.reading.grammar import block_of
from quakecalc.project.reading.reader import UNREAD, ReadingState
from quakecalc.project.schema.analyses import Case, RecordEntry, Site
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import GRAVITY, Cases, Records, Report, TitleBlock
from quakecalc.project.schema.quantities import Between, File, Frozen, Gravity
from quakecalc.project.schema.rules import Refusals, Scope, given
from quakecalc.project.source import Document, Source
from quakecalc.refusal import Refusal


class StudyFile(Frozen):
    """A study file, for `quakecalc study`. Each model is an ordinary project file."""

    format: Literal[1] = Field(description="Version of the file format.")
    project: TitleBlock = Field(default=TitleBlock.model_construct(), description="The title block.")
    report: Report = Field(default=Report.model_construct(), description="The look of the report.")
    gravity: Gravity = Field(default=GRAVITY, description="The value of the unit g in this file and its records.")
    national: National = Field(description="Goes with `seismic`. Absent: the recommended values.")
    seismic: Site | None = Field(default=None, description="The action that artificial records match.")
    models: Annotated[dict[str, File], Between(1, limits.MODELS)] = Field(description="Project files, by name.")
    records: Records = Field(description="Accelerograms, by name.")
    time_history: Cases = Field(description="Ground cases, by name. Each runs on every model.")


@dataclass(frozen=True)
class Study:
    source: Document
    project: TitleBlock
    report: Report
    gravity: float
    national: National
    seismic: Site | None
    models: dict[str, Source]
    records: dict[str, RecordEntry]
    time_history: dict[str, Case]


def load_study(path: str | Path) -> Study:
    return load_study_bytes(read_file(path), str(path), Disk(Path(path).parent))


def load_study_bytes(data: bytes, path: str, read: FileProvider) -> Study:
    """`path` names the file in messages; every other file comes from `read`."""
    text, root, faults = parse(data, path)
    reading = ReadingState(root, read)
    with fault_limit(reading):
        study = block_of(StudyFile).read(root, (), reading)
        models = _models({} if study.models is UNREAD else study.models, os.path.dirname(path), read, reading)
        kinds = [model.project.structure.type for model in models.values()]
        plane = next((kind for kind in kinds if kind != "frame3d"), "frame3d")
        cross_check(reading, plane, [(StudyFile, _some_case), (Case, _ground_only)])
    if faults or reading.faults:
        raise refused(faults + reading.faults, path)
    source = Document(path, Path(path).name, data, text, reading.files, reading.places)
    blocks = {name: value for name, value in study if name not in ("format", "models")}
    return Study(source=source, models=models, **blocks)


def named_from(model: str, name: str) -> str:
    """A file that a study's model names, as seen from the study."""
    folder, slash, _ = model.replace("\\", "/").rpartition("/")
    return name if os.path.isabs(name) else folder + slash + name


class _BesideModel(NamedTuple):
    read: FileProvider
    model: str

    def file(self, name: str) -> File:
        return self.read.file(named_from(self.model, name)).model_copy(update={"name": name})

    def folder(self, name: str) -> list[str]:
        return self.read.folder(named_from(self.model, name))


def _models(files: dict[str, File], folder: str, read: FileProvider, reading: ReadingState) -> dict[str, Source]:
    models = {}
    for name, file in files.items():
        if file is UNREAD:
            continue
        path = Disk(Path(folder)).path(file.name)
        try:
            models[name] = load_bytes(file.data or b"", str(path), _BesideModel(read, file.name))
        except InputError as error:
            for fault in error.faults:
                reading.add(fault)
    return models


def _some_case(study: StudyFile, _: Scope) -> Refusals:
    if not study.time_history:
        yield Refusal("the study has no case", "Add one, as in: quake: {ground: {x: elcentro}}", "time_history")


def _ground_only(case: Case, _: Scope) -> Refusals:
    for name in given(case, "force", "set"):
        yield Refusal(f"{name} does not apply to a study", "Give `ground`, with a record per direction.", name)
