"""Loads a project file. The result is a `Source`, or an InputError that lists every fault in the file."""

from collections.abc import Mapping
from pathlib import Path

from quakecalc.errors import Fault
from quakecalc.project.files import DiskFiles, EmbeddedFiles, FileProvider
from quakecalc.project.reading.documents import check_across_keys, fault_limit, input_error, parse_document, read_file
from quakecalc.project.reading.grammar import project_form
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import PlaceholderNode, entries_of, without_key
from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.schema.analyses import Checks, LateralForce, Rsa
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.quantities import InputBlock
from quakecalc.project.source import Source
from quakecalc.project.sweep import apply_overrides, read_sweep, replace_value, sweep_fault, variants
from quakecalc.refusal import Refusal

__all__ = ["DiskFiles", "EmbeddedFiles", "FileProvider", "Source", "load", "load_bytes", "variants"]

_SWITCHED_ON_BY_SEISMIC: dict[str, type[InputBlock]] = {"rsa": Rsa, "lateral_force": LateralForce, "checks": Checks}


def load(path: str | Path, overrides: Mapping[str, str] | None = None) -> Source:
    """Load a project file from the disk. `load_bytes` describes `overrides`, the result and the error."""
    return load_bytes(read_file(path), str(path), DiskFiles(Path(path).parent), overrides)


def load_bytes(data: bytes, name: str, files: FileProvider, overrides: Mapping[str, str] | None = None) -> Source:
    """Load a project from the content of its file.

    Args:
        data: The content of the YAML file, in any usual encoding.
        name: The file's path as the user gave it. It is used in messages only.
        files: Supplies the tables, records and pictures that the project names.
        overrides: Values that replace those in the file, as in one variant of a sweep. Each is a dotted key with the
            YAML text of its value, such as {"seismic.q": "3"}.

    Returns:
        The validated project, with every number in kN, m, t, s, rad, and the line of every key.

    Raises:
        InputError: It lists every fault, with its file and line.
    """
    document = parse_document(data, name)

    sweep_node = document.root.entries.get("sweep")
    sweep, sweep_faults = read_sweep(sweep_node)
    sweep_lines = {key: node.line for key, node in entries_of(sweep_node).items() if key in sweep}
    root = without_key(document.root, "sweep")
    root, override_faults = apply_overrides(root, overrides or {}, sweep_lines)

    reading = ReadingState(root, files)
    project = _read_project(reading)

    faults = document.faults + sweep_faults + override_faults + reading.faults
    if not overrides:
        faults += _faults_of_sweep_keys(sweep_lines, reading, faults)
    if faults:
        raise input_error(faults, name)
    return Source(
        path=name,
        name=Path(name).name,
        data=data,
        text=document.text,
        files=reading.files,
        places=reading.places,
        project=project,
        overrides=dict(overrides or {}),
        sweep=sweep,
        tables=tuple(reading.tables),
    )


def _read_project(reading: ReadingState) -> Project:
    """Read and check the whole tree. If there are faults, they are listed in `reading` and the result is UNREAD."""
    with fault_limit(reading):
        project = project_form().read(reading.root, (), reading)
        structure_type = UNREAD if project.structure is UNREAD else project.structure.type
        check_across_keys(reading, structure_type)
    if reading.faults or reading.placeholders:
        return UNREAD

    changes: dict[str, InputBlock] = {}
    for key, block_type in _SWITCHED_ON_BY_SEISMIC.items():
        if project.seismic and getattr(project, key) is None:
            changes[key] = block_type.model_construct()
    # All projects share the default national set. Each gets its own copy, because a dict can be changed.
    changes["national"] = project.national.model_copy(update={"values": dict(project.national.values)})
    return project.model_copy(update=changes)


def _faults_of_sweep_keys(
    sweep_lines: Mapping[str, int | None], reading: ReadingState, known_faults: list[Fault]
) -> list[Fault]:
    """Return a fault for each key of the sweep that is not an input key."""
    faults = []
    for key, line in sweep_lines.items():
        try:
            _check_sweep_key(key, line, reading, known_faults)
        except Refusal as refusal:
            faults.append(sweep_fault(refusal, key, line))
    return faults


def _check_sweep_key(key: str, line: int | None, reading: ReadingState, known_faults: list[Fault]) -> None:
    """Raise Refusal if a dotted key is not an input key.

    A placeholder is put at the key, and the project is read again. The key is real if the reading meets the
    placeholder.
    """
    placeholder = PlaceholderNode(line)
    trial = ReadingState(replace_value(reading.root, key, placeholder), reading.file_provider)
    trial.files = dict(reading.files)  # so that no file is read twice
    with fault_limit(trial):
        project_form().read(trial.root, (), trial)
    if any(node is placeholder for node in trial.placeholders):
        return

    new_faults = [fault for fault in trial.faults if fault not in known_faults and fault.line == line]
    if known_faults and not new_faults:
        return  # another fault may have kept the reading from reaching the key
    for fault in new_faults:
        if fault.cause.startswith("unknown"):
            raise Refusal(fault.cause, fault.mend)  # this one suggests the right spelling
    raise Refusal("this is not an input key", "Check the key's spelling against the project file.")
