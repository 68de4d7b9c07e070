"""Removes unused files from a report folder's cache. Only names that quakecalc itself gives are touched."""

import json
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

from quakecalc.workflow.locking import LOCK_FILE
from quakecalc.workflow.publishing import PUBLISHED_FILE, read_published
from quakecalc.workflow.requests import CACHE_FOLDER

_JOB_FILE = re.compile(r"([a-z_]+-[0-9a-f]{20})(\.json|\.npz|\.log|\.outcome\.json)?")  # <stage>-<key>
_SHARED_FILE = re.compile(r"[0-9a-f]{20}\.(svg|part)")  # a figure or a typeset part, which many jobs may use
_PARTIAL_FILE = re.compile(r"\..+\.[0-9a-f]{8}\.partial")  # left by a write that was interrupted
_DEEPEST_CACHE = 3  # folders down: a folder of reports, a project with a sweep, one of its variants


def caches_under(folder: Path) -> list[Path]:
    """Return the caches within a report's folder, a folder of reports, or a folder of sweeps."""
    caches = []
    for depth in range(_DEEPEST_CACHE + 1):
        for path in folder.glob("*/" * depth + CACHE_FOLDER):
            is_ours = (path / PUBLISHED_FILE).is_file() or (path / LOCK_FILE).is_file()
            if is_ours and not path.is_symlink():
                caches.append(path)
    return caches


def prune(cache: Path, everything: bool) -> int:
    """Remove what no report in the folder was built from, or else `everything`. Return the bytes freed."""
    with FileLock(cache / LOCK_FILE):
        needed_jobs: set[str] = set()
        if not everything:
            for report_cache in caches_under(cache.parent):
                needed_jobs.update(read_published(report_cache).stages)
        unused = [*_unused_shared_files(cache, needed_jobs), *_unused_job_files(cache, needed_jobs)]
        unused += _partial_files(cache)
        return sum(map(_remove, unused))


def _unused_shared_files(cache: Path, needed_jobs: set[str]) -> Iterator[Path]:
    used: set[str] = set()
    for job_name in needed_jobs:
        if job_name.startswith(("figures-", "report-")):
            used.update(_files_listed_in(cache / f"{job_name}.json"))
    for folder in ("figures", "parts"):
        for path in _contents(cache / folder):
            if _SHARED_FILE.fullmatch(path.name) and f"{folder}/{path.name}" not in used:
                yield path


def _unused_job_files(cache: Path, needed_jobs: set[str]) -> Iterator[Path]:
    for path in (*cache.iterdir(), *_contents(cache / "logs")):
        match = _JOB_FILE.fullmatch(path.name)
        if match is None or match[1] in needed_jobs:
            continue
        # No report lists Snakemake's marks of publishing, so they stay as long as any job does.
        if not (match[1].startswith("publish") and needed_jobs):
            yield path


def _partial_files(cache: Path) -> Iterator[Path]:
    for folder in (cache.parent, cache):
        for name in (".", "figures", "parts", "tables"):
            yield from (path for path in _contents(folder / name) if _PARTIAL_FILE.fullmatch(path.name))


def _contents(folder: Path) -> list[Path]:
    """Return what is in the folder. A link to a folder may lead to the user's own files, so it counts as empty."""
    if folder.is_dir() and not folder.is_symlink():
        return list(folder.iterdir())
    return []


def _files_listed_in(job_output: Path) -> list[str]:
    try:
        return list(json.loads(job_output.read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _remove(path: Path) -> int:
    """Remove a file or a folder, and return its size in bytes."""
    if path.is_dir() and not path.is_symlink():
        size = sum(file.lstat().st_size for file in path.rglob("*") if file.is_file())
        shutil.rmtree(path)
    else:
        size = path.lstat().st_size
        path.unlink()
    return size
