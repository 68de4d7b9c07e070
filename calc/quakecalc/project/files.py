"""Where a project's files come from: the disk beside it, or the attachments of a report."""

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
    """Both methods raise InputError for what they cannot give."""

    def file(self, name: str) -> File: ...

    def folder(self, name: str) -> list[str]:
        """The names of the files in the folder, without the folder's own."""


def file_of(name: str, data: bytes) -> File:
    return File.model_construct(name=name, sha256=hashlib.sha256(data).hexdigest(), data=data)


def too_large(name: str, limit: int) -> Fault:
    return Fault(f"{name} is larger than the limit of {limit // 10**6} MB", "Check that it is the right file.")


def read_bytes(path: Path, limit: int) -> bytes:
    name = repr(str(path))
    try:
        status = path.stat()
        # A pipe or a device could keep us waiting for ever.
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "not a regular file"
            raise InputError(Fault(f"{name} is {kind}", "Name a file."))
        if status.st_size > limit:
            raise InputError(too_large(name, limit))
        with path.open("rb") as stream:
            return stream.read(status.st_size)
    except InputError:
        raise
    except FileNotFoundError:
        match = nearest(path.name, sorted(os.listdir(path.parent))) if os.access(path.parent, os.R_OK) else None
        mend = (
            f"Did you mean {match!r}?" if match else "Check the path. One in a project file is relative to that file."
        )
        raise InputError(Fault(f"the file {name} does not exist", mend)) from None
    except (OSError, ValueError) as error:
        cause = f"{quoted(str(path))} cannot be read: {getattr(error, 'strerror', None) or error}"
        raise InputError(Fault(cause, "Check its name and permissions.")) from None


class Disk(NamedTuple):
    base: Path  # the project file's folder

    def path(self, name: str) -> Path:
        # A project that was written on Windows must build elsewhere too.
        return Path(paths.reachable(self.base / name.replace("\\", "/")))

    def file(self, name: str) -> File:
        return file_of(name, read_bytes(self.path(name), limits.FILE_BYTES))

    def folder(self, name: str) -> list[str]:
        try:
            return sorted(entry.name for entry in self.path(name).iterdir() if entry.is_file())
        except (OSError, ValueError):
            cause = f"{quoted(name)} is not a folder that can be read"
            raise InputError(Fault(cause, "Give its path from the project file.")) from None


class Embedded(NamedTuple):
    """Never touches the disk."""

    files: Mapping[str, File]

    def file(self, name: str) -> File:
        if name not in self.files:
            raise InputError(
                Fault(f"the file {quoted(name)} is not among the embedded ones", "Use the original report.")
            )
        return self.files[name]

    def folder(self, name: str) -> list[str]:
        parts = (path.rpartition("/") for path in self.files)
        return sorted(file for folder, _, file in parts if folder == name.rstrip("/\\"))
