"""Prunes a report folder's cache. Only names that quakecalc itself gives are touched."""

import json
import re
import shutil
from pathlib import Path

from filelock import FileLock

from quakecalc.workflow.locking import LOCK
from quakecalc.workflow.publishing import RECORD, read_record
from quakecalc.workflow.requests import STAGES

_OURS = re.compile(r"([a-z_]+-[0-9a-f]{20})(\.json|\.npz|\.log|\.outcome\.json)?")
_SHARED = re.compile(r"[0-9a-f]{20}\.(svg|part)")
_PARTIAL = re.compile(r"\..+\.[0-9a-f]{8}\.partial")


def caches_under(folder: Path) -> list[Path]:
    """Within a report's folder, a folder of reports, or a folder of sweeps."""
    found = (path for depth in range(4) for path in folder.glob("*/" * depth + STAGES))
    return [path for path in found if not path.is_symlink() and any((path / name).is_file() for name in (RECORD, LOCK))]


def prune(stages: Path, everything: bool) -> int:
    """Keeps what the reports now in the folder were built from, unless `everything`. Returns the bytes freed."""
    with FileLock(stages / LOCK):
        kept = (
            set()
            if everything
            else {name for cache in caches_under(stages.parent) for name in read_record(cache)["stages"]}
        )
        owners = (stem for stem in kept if stem.startswith(("figures-", "report-")))
        used = {name for stem in owners for name in _listed(stages / f"{stem}.json")}
        doomed = [
            path
            for folder in ("figures", "parts")
            for path in _own(stages, folder)
            if _SHARED.fullmatch(path.name) and f"{folder}/{path.name}" not in used
        ]
        for path in (*stages.iterdir(), *_own(stages, "logs")):
            if (
                (match := _OURS.fullmatch(path.name))
                and match[1] not in kept
                and not (match[1].startswith("publish") and kept)
            ):
                doomed.append(path)
        folders = (stages.parent, stages)
        nearby = [
            path for folder in folders for part in (".", "figures", "parts", "tables") for path in _own(folder, part)
        ]
        doomed += [path for path in nearby if _PARTIAL.fullmatch(path.name)]
        return sum(map(_remove, doomed))


def _own(folder: Path, name: str) -> list[Path]:
    return list((folder / name).iterdir()) if (folder / name).is_dir() and not (folder / name).is_symlink() else []


def _listed(path: Path) -> list[str]:
    try:
        return list(json.loads(path.read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _remove(path: Path) -> int:
    if path.is_dir() and not path.is_symlink():
        size = sum(file.lstat().st_size for file in path.rglob("*") if file.is_file())
        shutil.rmtree(path)
        return size
    size = path.lstat().st_size
    path.unlink()
    return size
