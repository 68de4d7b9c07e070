"""A file after loading: its content, the files that it names, and the line of every key."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.reading.reader import Places, TableUse, place_of
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.quantities import File, InputBlock


@dataclass(frozen=True)
class Document:
    """A project file or a study file as it was written."""

    path: str  # as the user gave it, for messages
    name: str  # the file's name without its folder
    data: bytes = field(repr=False)  # the content as it is on the disk
    text: str = field(repr=False)  # the content after decoding
    files: dict[str, File] = field(repr=False)  # the files that it names, by their names as written
    places: Places = field(repr=False)  # the file and the line of every key

    def line(self, key: Key) -> int | None:
        """Return the line of a key in this file. If the key is not written here, that of the nearest block around it.

        Args:
            key: A path in the validated project, such as ("storeys", 0, "mass"). Names are spelt as in the file, and
                list items count from 0.
        """
        _, line = place_of(self.places, key, own_file=True)
        return line

    def locate(self, error: InputError) -> InputError:
        """Return the error with a file and a line for each fault that has none. The file may be a table."""
        return InputError(*(self._with_place(fault) for fault in error.faults))

    def _with_place(self, fault: Fault) -> Fault:
        if fault.file:
            return fault
        file, line = place_of(self.places, fault.key)
        return replace(fault, file=file or self.path, line=fault.line or line)


@dataclass(frozen=True)
class Source(Document):
    """A project file together with the validated project that it gives."""

    project: Project = field(repr=False)  # every number in kN, m, t, s, rad
    overrides: Mapping[str, str]  # the values that replaced the file's own: YAML text by dotted key
    sweep: dict[str, tuple[str, ...]]  # the values to try: YAML texts by dotted key
    tables: tuple[TableUse, ...] = field(default=(), repr=False)  # how each CSV file or workbook was read

    def inputs(self) -> dict[str, object]:
        """Return every validated value by its dotted key, as `flattened` gives them."""
        return dict(flattened(self.project, ""))


def flattened(value: object, path: str) -> Iterator[tuple[str, object]]:
    """Yield every single value within a block, with its dotted key, such as ("storeys.1.mass", 40.0).

    List items count from 1. A file is given as its SHA-256. Absent values are left out.

    Args:
        value: A validated block, or any part of one.
        path: The dotted key of `value` itself. It is empty for a whole project.
    """
    if value is None:
        return
    if isinstance(value, File):
        yield path, value.sha256
        return
    parts = _parts_by_key(value)
    if parts is None:
        yield path, value
        return
    for name, part in parts.items():
        part_path = f"{path}.{name}" if path else str(name)
        yield from flattened(part, part_path)


def _parts_by_key(value: object) -> Mapping[Any, object] | None:
    """Return the parts of a block or a list by their keys in the file, or None for a single value."""
    if isinstance(value, National):
        numbers = {key: parameter.value for key, parameter in value.values.items()}
        return {"name": value.name, **numbers}
    if isinstance(value, InputBlock):
        fields = type(value).model_fields
        return {definition.alias or name: getattr(value, name) for name, definition in fields.items()}
    if isinstance(value, tuple):
        return dict(enumerate(value, start=1))
    if isinstance(value, dict):
        return value
    return None
