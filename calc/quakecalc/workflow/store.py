"""The cache folder `stages/`: each job's output under its key, sealed with a hash so that damage is noticed."""

import hashlib
import io
import json
import os
import secrets
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quakecalc import paths
from quakecalc.stages.graph.job import Job, Output

_HASH_DIGITS = 64
_SEAL = b'{"sha256":"%s",\n'  # the first line of a job's output
_SEAL_LENGTH = len(_SEAL % (b"0" * _HASH_DIGITS))
_STAMP = b"<!-- sha256 %s -->\n"  # the last line of a shared file; in an SVG it is a comment
_STAMP_LENGTH = len(_STAMP % (b"0" * _HASH_DIGITS))
_RETRY_PAUSES = (0.01, 0.05, 0.2, 0.5)  # s


def write_atomically(path: Path, data: bytes) -> None:
    """Write a file so that a reader, or the next build after a kill, sees the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = partial_path(path)
    try:
        partial.write_bytes(data)
        with_retries(os.replace, partial, path)
    finally:
        partial.unlink(missing_ok=True)


def partial_path(path: Path) -> Path:
    """Return a new hidden name beside the file, for its content while that is being written."""
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")


def with_retries(change: Callable[..., None], *files: Path) -> None:
    """Call `change(*files)`. On Windows, try again if a virus scanner, an indexer or another worker holds a file."""
    if paths.WINDOWS:
        for pause in _RETRY_PAUSES:
            try:
                return change(*files)
            except PermissionError:
                time.sleep(pause)
    change(*files)


def file_hash(path: Path) -> str | None:
    """Return the file's SHA-256, or None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def stem(job: Job) -> str:
    """Return the name of the job's files, without their endings."""
    return f"{job.stage}-{job.key}"


@dataclass(frozen=True)
class Store:
    """A cache folder.

    A job's output is the JSON file `<stage>-<key>.json`, of three lines: the hash of the other two, the hashes of the
    job's other files, and the output itself. Its arrays are in `<stage>-<key>.npz`.

    A shared file is a figure or a typeset part of a report. It is named by what it was made from, and may serve many
    jobs. Its last line is its hash.
    """

    folder: Path

    def path(self, job: Job) -> Path:
        """Return the file of the job's output."""
        return self.folder / f"{stem(job)}.json"

    def log(self, job: Job) -> Path:
        """Return the file of the job's log."""
        return self.folder / "logs" / f"{stem(job)}.log"

    def save(self, job: Job, output: Output[Any], files: Mapping[str, str] | None = None) -> None:
        """Write the job's output. `files` are the hashes of what the job has written already, by their paths here."""
        import numpy as np

        from quakecalc.workflow.codec import encode

        tree, arrays = encode(output)
        hashes = dict(files or {})
        if arrays:
            buffer = io.BytesIO()
            np.savez(buffer, **arrays)  # type: ignore[arg-type]
            hashes |= self.put({f"{stem(job)}.npz": buffer.getvalue()})
        output_json = json.dumps(tree, separators=(",", ":"))
        body = f'"files":{json.dumps(hashes)},\n"output":{output_json}}}\n'.encode()
        write_atomically(self.path(job), _seal(job, body) + body)

    def load(self, job: Job) -> Output[Any]:
        """Return the job's output. Its seal is not checked here; `intact` does that."""
        import numpy as np

        from quakecalc.workflow.codec import decode

        content = json.loads(self.path(job).read_bytes())
        arrays = {}
        arrays_file = f"{stem(job)}.npz"
        if arrays_file in content["files"]:
            with np.load(self.folder / arrays_file, allow_pickle=False) as archive:
                arrays = dict(archive)
        output: Output[Any] = decode(content["output"], arrays)
        return output

    def put(self, files: Mapping[str, bytes]) -> dict[str, str]:
        """Write the files under their paths in this folder, and return their hashes by those paths."""
        for name, data in files.items():
            write_atomically(self.folder / name, data)
        return {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}

    def write_shared(self, name: str, data: bytes) -> None:
        """Write a shared file."""
        write_atomically(self.folder / name, data + _stamp(name, data))

    def read_shared(self, name: str) -> bytes | None:
        """Return a shared file's content, or None if it is missing or damaged."""
        try:
            stamped = (self.folder / name).read_bytes()
        except OSError:
            return None
        data = stamped[:-_STAMP_LENGTH]
        if stamped[-_STAMP_LENGTH:] != _stamp(name, data):
            return None
        return data

    def hashes(self, names: Iterable[str]) -> dict[str, str]:
        """Return the hashes of these files, by their paths in this folder."""
        return {name: file_hash(self.folder / name) or "" for name in names}

    def files(self, job: Job) -> dict[str, str] | None:
        """Return the hashes of the job's other files by their paths, or None if its output is missing or damaged."""
        try:
            data = self.path(job).read_bytes()
        except OSError:
            return None
        body = data[_SEAL_LENGTH:]
        if data[:_SEAL_LENGTH] != _seal(job, body):
            return None
        files_line = body[: body.index(b",\n")]  # the output after it may be large, and is not parsed
        hashes: dict[str, str] = json.loads(files_line[len('"files":') :])
        if any(_leads_outside(name) for name in hashes):
            return None
        return hashes

    def intact(self, job: Job) -> bool:
        """Return whether the job's output and all its other files are here and undamaged."""
        hashes = self.files(job)
        if hashes is None:
            return False
        return all(file_hash(self.folder / name) == digest for name, digest in hashes.items())

    def adopt(self, other: "Store", job: Job) -> None:
        """Copy the job's files from another cache, if they are intact there and not here."""
        if other == self or self.intact(job) or not other.intact(job):
            return
        for name in (*(other.files(job) or ()), self.path(job).name):
            write_atomically(self.folder / name, (other.folder / name).read_bytes())


def _leads_outside(name: str) -> bool:
    return Path(name).is_absolute() or ".." in Path(name).parts


def _stamp(name: str, data: bytes) -> bytes:
    return _STAMP % hashlib.sha256(name.encode() + data).hexdigest().encode()


def _seal(job: Job, body: bytes) -> bytes:
    return _SEAL % hashlib.sha256(stem(job).encode() + body).hexdigest().encode()
