"""From a project file to a `Source`, or to an InputError that lists every fault."""

from collections.abc import Mapping
from pathlib import Path

from quakecalc.errors import Fault
from quakecalc.project.files import Disk, Embedded, FileProvider
from quakecalc.project.reading.documents import cross_check, fault_limit, parse, read_file, refused
from quakecalc.project.reading.grammar import project_form
from quakecalc.project.reading.reader import UNREAD, ReadingState
from quakecalc.project.reading.tree import PlaceholderNode, entries_of, without
from quakecalc.project.schema.analyses import Checks, LateralForce, Rsa
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.quantities import Frozen
from quakecalc.project.source import Source
from quakecalc.project.sweep import overridden, read_sweep, replaced, sweep_fault, variants
from quakecalc.refusal import Refusal

__all__ = ["Disk", "Embedded", "FileProvider", "Source", "load", "load_bytes", "variants"]

_IMPLIED: dict[str, type[Frozen]] = {"rsa": Rsa, "lateral_force": LateralForce, "checks": Checks}  # by `seismic`


def load(path: str | Path, overrides: Mapping[str, str] | None = None) -> Source:
    """`overrides` maps a dotted key, as in a sweep, to the YAML text of its value."""
    return load_bytes(read_file(path), str(path), Disk(Path(path).parent), overrides)


def load_bytes(data: bytes, name: str, read: FileProvider, overrides: Mapping[str, str] | None = None) -> Source:
    text, root, faults = parse(data, name)
    block = root.entries.get("sweep")
    sweep, sweep_faults = read_sweep(block)
    lines = {key: node.line for key, node in entries_of(block).items() if key in sweep}
    root, override_faults = overridden(without(root, "sweep"), overrides or {}, lines)
    reading = ReadingState(root, read)
    project = _project(reading)
    faults += sweep_faults + override_faults + reading.faults
    if not overrides:
        faults += [fault for key, line in lines.items() for fault in _sweep_key_faults(key, line, reading, faults)]
    if faults:
        raise refused(faults, name)
    document = (name, Path(name).name, data, text, reading.files, reading.places)
    return Source(*document, project, dict(overrides or {}), sweep, tuple(reading.tables))


def _project(reading: ReadingState) -> Project:
    with fault_limit(reading):
        project = project_form().read(reading.root, (), reading)
        cross_check(reading, UNREAD if project.structure is UNREAD else project.structure.type)
    if reading.faults or reading.gaps:
        return UNREAD
    off = [name for name in _IMPLIED if project.seismic and getattr(project, name) is None]
    update = {name: _IMPLIED[name].model_construct() for name in off}
    # The default set is shared between projects, and its dict could be changed.
    national = project.national.model_copy(update={"values": dict(project.national.values)})
    return project.model_copy(update={**update, "national": national})


def _sweep_key_faults(key: str, line: int | None, base: ReadingState, known: list[Fault]) -> list[Fault]:
    """Puts a gap at the key: if reading the project comes upon it, the key is a real one."""
    gap = PlaceholderNode(line)
    try:
        trial = ReadingState(replaced(base.root, key, gap), base.reader)
    except Refusal as refusal:
        return [sweep_fault(refusal, key, line)]
    trial.files = dict(base.files)
    with fault_limit(trial):
        project_form().read(trial.root, (), trial)
    if any(found is gap for found in trial.gaps):
        return []
    new = [fault for fault in trial.faults if fault not in known and fault.line == line]
    if known and not new:
        return []  # another fault hides the key
    first = next((fault for fault in new if fault.cause.startswith("unknown")), None)
    cause, mend = (first.cause, first.mend) if first else ("this is not an input key", "Check it against the file.")
    return [sweep_fault(Refusal(cause, mend), key, line)]
