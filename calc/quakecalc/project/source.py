"""A loaded file: its bytes, the files that it names, and the line of every key."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.reading.reader import Places, TableUse, place_of
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.quantities import File, Frozen


@dataclass(frozen=True)
class Document:
    path: str  # as the user gave it, for messages
    name: str  # the file's name alone
    data: bytes = field(repr=False)
    text: str = field(repr=False)
    files: dict[str, File] = field(repr=False)  # by name as written
    places: Places = field(repr=False)

    def line(self, key: Key) -> int | None:
        """The line in this file of the key, or of its nearest ancestor that is written.

        A key is a path in the validated model, spelt as in the file, with lists counted from 0.
        """
        return place_of(self.places, key, own_file=True)[1]

    def locate(self, error: InputError) -> InputError:
        """The error with a file and a line for each fault that has none. They may be those of a table."""
        return InputError(*(fault if fault.file else self._located(fault) for fault in error.faults))

    def _located(self, fault: Fault) -> Fault:
        file, line = place_of(self.places, fault.key)
        return replace(fault, file=file or self.path, line=fault.line or line)


@dataclass(frozen=True)
class Source(Document):
    project: Project = field(repr=False)
    overrides: Mapping[str, str]  # dotted key to the YAML text of its value
    sweep: dict[str, tuple[str, ...]]
    tables: tuple[TableUse, ...] = field(default=(), repr=False)

    def inputs(self) -> dict[str, object]:
        """Every validated value by its dotted key, with lists counted from 1 and files as their SHA-256."""
        return dict(flattened(self.project, ""))


def flattened(value: object, path: str) -> Iterator[tuple[str, object]]:
    parts: Mapping[object, object] | Mapping[str, object]
    if isinstance(value, National):
        parts = {"name": value.name, **{key: parameter.value for key, parameter in value.values.items()}}
    elif isinstance(value, Frozen) and not isinstance(value, File):
        parts = {info.alias or name: getattr(value, name) for name, info in type(value).model_fields.items()}
    elif isinstance(value, tuple):
        parts = {str(number): item for number, item in enumerate(value, start=1)}
    elif isinstance(value, dict):
        parts = value
    else:
        if value is not None:
            yield path, value.sha256 if isinstance(value, File) else value
        return
    for name, part in parts.items():
        yield from flattened(part, f"{path}.{name}" if path else str(name))
