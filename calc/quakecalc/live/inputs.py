"""What was read to load a project, so that any change to it can be told, whether or not the project was accepted."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from quakecalc.errors import InputError
from quakecalc.project.loading import Disk, Source, load_bytes
from quakecalc.project.reading.documents import read_file
from quakecalc.project.schema.quantities import File
from quakecalc.tabular.text import decode

Found = TypeVar("Found")
Stamp = tuple[int, ...] | None


class WatchedInputs:
    """The loader's `Reader`. It keeps each answer of the disk, refusals too: a missing file may arrive later."""

    def __init__(self, path: Path) -> None:
        self._path, self._disk, self._data = path, Disk(path.parent), b""
        self._answers: list[tuple[Callable[[], object], object]] = []
        self._paths: list[Path] = []

    def load(self) -> Source:
        self._data = self._asked(self._path, lambda: read_file(self._path))
        return load_bytes(self._data, str(self._path), self)

    def file(self, name: str) -> File:
        return self._asked(self._disk.path(name), lambda: self._disk.file(name))

    def folder(self, name: str) -> list[str]:
        return list(self._asked(self._disk.path(name), lambda: self._disk.folder(name)))

    def changed(self) -> bool:
        """By content, since a file's time and size can stay as they were."""
        return any(_answer(ask) != answer for ask, answer in self._answers)

    def stamps(self) -> list[Stamp]:
        """Cheap enough to take many times a second, as a hint of when to ask `changed`."""
        return [_stamp(path) for path in self._paths]

    def lines(self) -> list[str]:
        """Of the project file, if it is text at all."""
        with suppress(InputError):
            return decode(self._data, self._path.name).removesuffix("\n").split("\n")
        return []

    def _asked(self, path: Path, ask: Callable[[], Found]) -> Found:
        self._paths.append(path)
        try:
            found = ask()
        except InputError as error:
            self._answers.append((ask, error.faults))
            raise
        self._answers.append((ask, found))
        return found


def _answer(ask: Callable[[], object]) -> object:
    try:
        return ask()
    except InputError as error:
        return error.faults


def _stamp(path: Path) -> Stamp:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
