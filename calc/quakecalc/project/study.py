"""Loads a study file, which runs several models against the same records."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from quakecalc.errors import InputError
from quakecalc.project import limits
from quakecalc.project.files import DiskFiles, FileProvider
from quakecalc.project.loading import load_bytes
from quakecalc.project.reading.documents import check_across_keys, fault_limit, input_error, parse_document, read_file
from quakecalc.project.reading.grammar import block_form
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.rules.common import Refusals, RuleContext, Rules, written_fields
from quakecalc.project.schema.analyses import Case, RecordEntry, Site
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import GRAVITY, Cases, Records, Report, TitleBlock
from quakecalc.project.schema.quantities import Between, File, Gravity, InputBlock
from quakecalc.project.source import Document, Source
from quakecalc.refusal import Refusal


class StudyFile(InputBlock):
    """A study file, for `quakecalc study`. Each model is an ordinary project file."""

    format: Literal[1] = Field(description="Version of the file format.")
    project: TitleBlock = Field(default=TitleBlock.model_construct(), description="The title block.")
    report: Report = Field(default=Report.model_construct(), description="Layout and level of detail of the report.")
    gravity: Gravity = Field(default=GRAVITY, description="The value of the unit g in this file and its records.")
    national: National = Field(description="National parameters for `seismic`. Absent: the recommended values.")
    seismic: Site | None = Field(default=None, description="The seismic action that artificial records match.")
    models: Annotated[dict[str, File], Between(1, limits.MODELS)] = Field(description="Project files, by name.")
    records: Records = Field(description="Accelerograms, by name.")
    time_history: Cases = Field(description="Time-history cases of ground motion, by name. Each runs on every model.")


@dataclass(frozen=True)
class Study:
    """A validated study, with each of its models loaded. `StudyFile` describes the keys."""

    source: Document  # the study file as it was written
    project: TitleBlock
    report: Report
    gravity: float  # m/s2
    national: National
    seismic: Site | None
    models: dict[str, Source]
    records: dict[str, RecordEntry]
    time_history: dict[str, Case]


def load_study(path: str | Path) -> Study:
    """Load a study file and its models from the disk. Raises an InputError that lists the faults of them all."""
    return load_study_bytes(read_file(path), str(path), DiskFiles(Path(path).parent))


def load_study_bytes(data: bytes, path: str, files: FileProvider) -> Study:
    """Load a study from the content of its file.

    Args:
        data: The content of the YAML file.
        path: The file's path as the user gave it. It is used in messages only.
        files: Supplies the models and every other file, by their paths from the study file.

    Raises:
        InputError: It lists the faults of the study file and of its models.
    """
    document = parse_document(data, path)
    reading = ReadingState(document.root, files)
    with fault_limit(reading):
        study_file = block_form(StudyFile).read(document.root, (), reading)
        models = _load_models(study_file.models, os.path.dirname(path), reading)
        check_across_keys(reading, _limiting_structure_type(models), _STUDY_RULES)
    faults = document.faults + reading.faults
    if faults:
        raise input_error(faults, path)

    source = Document(
        path=path,
        name=Path(path).name,
        data=data,
        text=document.text,
        files=reading.files,
        places=reading.places,
    )
    return Study(
        source=source,
        project=study_file.project,
        report=study_file.report,
        gravity=study_file.gravity,
        national=study_file.national,
        seismic=study_file.seismic,
        models=models,
        records=study_file.records,
        time_history=study_file.time_history,
    )


def named_from(model: str, name: str) -> str:
    """Return the path, from the study file, of a file that one of the study's models names.

    Args:
        model: The path of the model's project file, from the study file.
        name: The path as that project file writes it.
    """
    if os.path.isabs(name):
        return name
    folder, slash, _ = model.replace("\\", "/").rpartition("/")
    return folder + slash + name


class _FilesOfModel(NamedTuple):
    """A `FileProvider` for one model of a study. Names are relative to the model's project file."""

    study_files: FileProvider
    model_path: str  # from the study file

    def file(self, name: str) -> File:
        file = self.study_files.file(named_from(self.model_path, name))
        return file.model_copy(update={"name": name})

    def folder(self, name: str) -> list[str]:
        return self.study_files.folder(named_from(self.model_path, name))


def _load_models(project_files: dict[str, File], study_folder: str, reading: ReadingState) -> dict[str, Source]:
    """Return the models that load, by name. The faults of the others are added to `reading`."""
    if project_files is UNREAD:
        return {}
    models = {}
    for name, file in project_files.items():
        if file is UNREAD:
            continue
        path = DiskFiles(Path(study_folder)).path(file.name)
        files_of_model = _FilesOfModel(reading.file_provider, file.name)
        try:
            models[name] = load_bytes(file.data or b"", str(path), files_of_model)
        except InputError as error:
            for fault in error.faults:
                reading.add_fault(fault)
    return models


def _limiting_structure_type(models: dict[str, Source]) -> str:
    """Return the type of the first plane model, or else frame3d.

    Every case runs on every model, so a case may act in y only if all models are spatial.
    """
    for model in models.values():
        if model.project.structure.type != "frame3d":
            return model.project.structure.type
    return "frame3d"


def _check_study_has_case(study: StudyFile, _: RuleContext) -> Refusals:
    if not study.time_history:
        yield Refusal("the study has no case", "Add one, as in: quake: {ground: {x: elcentro}}", "time_history")


def _check_case_is_ground_motion(case: Case, _: RuleContext) -> Refusals:
    for name in written_fields(case, "force", "set"):
        yield Refusal(f"{name} does not apply to a study", "Give `ground`, with a record per direction.", name)


_STUDY_RULES: Rules = (
    (StudyFile, _check_study_has_case),
    (Case, _check_case_is_ground_motion),
)
