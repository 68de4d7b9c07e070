"""The folder `stages/`: each job's output under its key, sealed so that damage is noticed."""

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

_SEAL = b'{"sha256":"%s",\n'
_SEAL_LENGTH = len(_SEAL) + 62


def write_atomically(path: Path, data: bytes) -> None:
    """A reader, or the next build after a kill, sees the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = partial_path(path)
    try:
        partial.write_bytes(data)
        patiently(os.replace, partial, path)
    finally:
        partial.unlink(missing_ok=True)


def partial_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")


def patiently(change: Callable[..., None], *files: Path) -> None:
    """On Windows a virus scanner, an indexer or another worker may hold a file for a moment."""
    for pause in (0.01, 0.05, 0.2, 0.5) if paths.WINDOWS else ():
        try:
            return change(*files)
        except PermissionError:
            time.sleep(pause)
    change(*files)


def file_hash(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def stem(job: Job) -> str:
    return f"{job.stage}-{job.key}"


@dataclass(frozen=True)
class Store:
    """An output is `<stage>-<key>.json`. Its first line hashes the rest, its second the job's other files."""

    folder: Path

    def path(self, job: Job) -> Path:
        return self.folder / f"{stem(job)}.json"

    def log(self, job: Job) -> Path:
        return self.folder / "logs" / f"{stem(job)}.log"

    def save(self, job: Job, output: Output[Any], files: Mapping[str, str] | None = None) -> None:
        """`files` are the hashes of what the job has already written, by their paths in the store."""
        import numpy as np

        from quakecalc.workflow.codec import encode

        tree, arrays = encode(output)
        listed = dict(files or {})
        if arrays:
            np.savez(buffer := io.BytesIO(), **arrays)  # type: ignore[arg-type]
            listed |= self.put({f"{stem(job)}.npz": buffer.getvalue()})
        body = f'"files":{json.dumps(listed)},\n"output":{json.dumps(tree, separators=(",", ":"))}}}\n'.encode()
        write_atomically(self.path(job), _seal(job, body) + body)

    def put(self, files: Mapping[str, bytes]) -> dict[str, str]:
        for name, data in files.items():
            write_atomically(self.folder / name, data)
        return {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}

    def keep(self, name: str, data: bytes) -> None:
        """A figure or a chapter, which is named by its content and may serve many jobs."""
        self.put({name: data + _stamp(name, data)})

    def kept(self, name: str) -> bytes | None:
        """None unless it is there and whole."""
        try:
            whole = (self.folder / name).read_bytes()
        except OSError:
            return None
        data = whole[: -len(_stamp("", b""))]
        return data if whole == data + _stamp(name, data) else None

    def hashes(self, names: Iterable[str]) -> dict[str, str]:
        return {name: file_hash(self.folder / name) or "" for name in names}

    def files(self, job: Job) -> dict[str, str] | None:
        """The job's other files and their hashes; None unless its own file is there and whole."""
        try:
            data = self.path(job).read_bytes()
        except OSError:
            return None
        body = data[_SEAL_LENGTH:]
        if data[:_SEAL_LENGTH] != _seal(job, body):
            return None
        listed: dict[str, str] = json.loads(body[len('"files":') : body.index(b",\n")])
        return None if any(Path(name).is_absolute() or ".." in Path(name).parts for name in listed) else listed

    def intact(self, job: Job) -> bool:
        listed = self.files(job)
        return listed is not None and all(file_hash(self.folder / name) == found for name, found in listed.items())

    def load(self, job: Job) -> Output[Any]:
        import numpy as np

        from quakecalc.workflow.codec import decode

        found = json.loads(self.path(job).read_bytes())
        arrays = {}
        if (name := f"{stem(job)}.npz") in found["files"]:
            with np.load(self.folder / name, allow_pickle=False) as archive:
                arrays = dict(archive)
        output: Output[Any] = decode(found["output"], arrays)
        return output

    def adopt(self, other: "Store", job: Job) -> None:
        """Take a job's output from another folder, if it is whole there and not here."""
        if other != self and not self.intact(job) and other.intact(job):
            for name in (*(other.files(job) or ()), self.path(job).name):
                write_atomically(self.folder / name, (other.folder / name).read_bytes())


def _stamp(name: str, data: bytes) -> bytes:
    return b"<!-- sha256 %s -->\n" % hashlib.sha256(name.encode() + data).hexdigest().encode()


def _seal(job: Job, body: bytes) -> bytes:
    return _SEAL % hashlib.sha256(stem(job).encode() + body).hexdigest().encode()
