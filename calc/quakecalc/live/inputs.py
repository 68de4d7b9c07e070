"""Load a project and remember every file that was read, so that a later change to any of them is noticed."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from quakecalc.errors import InputError
from quakecalc.project.loading import DiskFiles, Source, load_bytes
from quakecalc.project.reading.documents import read_file
from quakecalc.project.schema.quantities import File
from quakecalc.tabular.text import decode

Content = TypeVar("Content")


class FileStamp(NamedTuple):
    """What the file system tells of a file without reading it."""

    modified: int  # ns
    status_changed: int  # ns
    size: int  # bytes
    inode: int


class WatchedInputs:
    """A `Reader` for the project loader that keeps the outcome of every read.

    Failed reads are kept too, because a missing file may arrive later.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._disk = DiskFiles(path.parent)
        self._project_bytes = b""
        self._reads: list[tuple[Callable[[], object], object]] = []  # how to read again, and the first outcome
        self._paths: list[Path] = []

    def load(self) -> Source:
        """Read and validate the project file, and all the files that it names."""
        self._project_bytes = self._read_and_remember(self._path, lambda: read_file(self._path))
        return load_bytes(self._project_bytes, str(self._path), self)

    def file(self, name: str) -> File:
        """Return a file that the project names."""
        return self._read_and_remember(self._disk.path(name), lambda: self._disk.file(name))

    def folder(self, name: str) -> list[str]:
        """Return the names of the files in a folder that the project names."""
        return list(self._read_and_remember(self._disk.path(name), lambda: self._disk.folder(name)))

    def changed(self) -> bool:
        """Return whether any file's content has changed. Its time and size may have stayed the same."""
        return any(_content_or_faults(read) != outcome for read, outcome in self._reads)

    def stamps(self) -> list[FileStamp | None]:
        """Return each file's stamp, or None if it is missing. This is a quick hint of when to call `changed`."""
        return [_stamp(path) for path in self._paths]

    def lines(self) -> list[str]:
        """Return the lines of the project file, or none if it is not text."""
        with suppress(InputError):
            text = decode(self._project_bytes, self._path.name)
            return text.removesuffix("\n").split("\n")
        return []

    def _read_and_remember(self, path: Path, read: Callable[[], Content]) -> Content:
        self._paths.append(path)
        try:
            content = read()
        except InputError as error:
            self._reads.append((read, error.faults))
            raise
        self._reads.append((read, content))
        return content


def _content_or_faults(read: Callable[[], object]) -> object:
    try:
        return read()
    except InputError as error:
        return error.faults


def _stamp(path: Path) -> FileStamp | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return FileStamp(
        modified=status.st_mtime_ns,
        status_changed=status.st_ctime_ns,
        size=status.st_size,
        inode=status.st_ino,
    )
