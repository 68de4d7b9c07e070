"""Supplies the files that a project names, from the disk or from the attachments of a report."""

import hashlib
import os
import stat
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Protocol

from quakecalc import paths
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.schema.quantities import File
from quakecalc.refusal import nearest, quoted


class FileProvider(Protocol):
    """Gives files by the names that the project file uses. Both methods raise InputError if they cannot."""

    def file(self, name: str) -> File:
        """Return the file with its content."""

    def folder(self, name: str) -> list[str]:
        """Return the sorted names of the files in a folder, without the folder's path."""


def file_of(name: str, data: bytes) -> File:
    """Return a `File` with this name and content, and the content's SHA-256."""
    return File.model_construct(name=name, sha256=hashlib.sha256(data).hexdigest(), data=data)


def too_large(name: str, limit: int) -> Fault:
    """Return the fault for a file that has more than `limit` bytes."""
    return Fault(f"{name} is larger than the limit of {limit // 10**6} MB", "Check that it is the right file.")


def read_bytes(path: Path, limit: int) -> bytes:
    """Return the content of a file on the disk.

    Args:
        path: The file.
        limit: The largest size that is accepted, in bytes.

    Raises:
        InputError: The file is missing, too large, unreadable, or not a regular file.
    """
    try:
        return _read_regular_file(path, limit)
    except InputError:
        raise  # it is a ValueError too, which the last clause would catch
    except FileNotFoundError:
        raise InputError(_missing_file(path)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        cause = f"{quoted(str(path))} cannot be read: {reason}"
        raise InputError(Fault(cause, "Check its name and permissions.")) from None


def _read_regular_file(path: Path, limit: int) -> bytes:
    name = repr(str(path))
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise InputError(Fault(f"{name} is a folder", "Name a file."))
    # Reading from a pipe or a device could wait for ever.
    if not stat.S_ISREG(status.st_mode):
        raise InputError(Fault(f"{name} is not a regular file", "Name a file."))
    if status.st_size > limit:
        raise InputError(too_large(name, limit))
    with path.open("rb") as stream:
        return stream.read(status.st_size)


def _missing_file(path: Path) -> Fault:
    """Return the fault for a file that does not exist. It suggests a similar name from the same folder."""
    hint = "Check the path. A path in a project file is relative to the project file's folder."
    if os.access(path.parent, os.R_OK):
        similar_name = nearest(path.name, sorted(os.listdir(path.parent)))
        if similar_name:
            hint = f"Did you mean {similar_name!r}?"
    return Fault(f"the file {str(path)!r} does not exist", hint)


class DiskFiles(NamedTuple):
    """A `FileProvider` that reads from the disk."""

    base: Path  # the project file's folder, to which all names are relative

    def path(self, name: str) -> Path:
        """Return where a file that the project names is on the disk."""
        # A project that was written on Windows must build on other systems too.
        portable_name = name.replace("\\", "/")
        return Path(paths.reachable(self.base / portable_name))

    def file(self, name: str) -> File:
        data = read_bytes(self.path(name), limits.FILE_BYTES)
        return file_of(name, data)

    def folder(self, name: str) -> list[str]:
        try:
            return sorted(entry.name for entry in self.path(name).iterdir() if entry.is_file())
        except (OSError, ValueError):
            cause = f"{quoted(name)} is not a folder that can be read"
            raise InputError(Fault(cause, "Give the folder's path relative to the project file.")) from None


class EmbeddedFiles(NamedTuple):
    """A `FileProvider` for files in memory, such as the attachments of a report. It never reads the disk."""

    files: Mapping[str, File]  # by the name that the project file uses

    def file(self, name: str) -> File:
        if name not in self.files:
            cause = f"the file {quoted(name)} is not among the files embedded in the report"
            raise InputError(Fault(cause, "Use the original report."))
        return self.files[name]

    def folder(self, name: str) -> list[str]:
        wanted_folder = name.rstrip("/\\")
        file_names = []
        for path in self.files:
            folder, _, file_name = path.rpartition("/")
            if folder == wanted_folder:
                file_names.append(file_name)
        return sorted(file_names)
