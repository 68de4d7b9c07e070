"""Copies a finished report from the cache to its folder. Snakemake never sees those files, so it cannot delete them."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from quakecalc.workflow.replacing import replace_together
from quakecalc.workflow.requests import CACHE_FOLDER, Plan, Target
from quakecalc.workflow.store import Store, file_hash, stem

PUBLISHED_FILE = "published.json"
OLD_REPORT_NOTICE = "{} is the old report, from the last good build. That report does not show the present input."


@dataclass(frozen=True)
class PublishedFiles:
    """The content of published.json: which files in a report's folder quakecalc wrote, and from which jobs."""

    files: dict[str, str]  # their hashes, by their paths in the folder
    stages: list[str]  # each job as <stage>-<key>


def read_published(cache: Path) -> PublishedFiles:
    """Return what was last published beside this cache. A missing or damaged list counts as empty."""
    try:
        content = json.loads((cache / PUBLISHED_FILE).read_bytes())
        return PublishedFiles(files=dict(content["files"]), stages=list(content["stages"]))
    except (OSError, ValueError, KeyError, TypeError):
        return PublishedFiles(files={}, stages=[])


def old_report(folder: Path) -> Path | None:
    """Return the report that an earlier build left in the folder, if there is one."""
    for name in ("report.pdf", "report.html"):
        if os.path.isfile(folder / name):
            return folder / name
    return None


def outcome(store: Store, target: Target) -> dict[str, Any]:
    """Return a built report's `verdicts`, `warnings` and `key_results`; and `no_pdf`, the reason, if it has no PDF."""
    path = store.folder / f"{stem(target.report)}.outcome.json"
    content: dict[str, Any] = json.loads(path.read_bytes())
    return content


def _report_files(store: Store, target: Target) -> dict[str, str]:
    """Return the hashes of the built report's files, by their paths in its folder."""
    prefix = f"{stem(target.report)}/"
    hashes = store.files(target.report) or {}
    return {name.removeprefix(prefix): digest for name, digest in hashes.items() if name.startswith(prefix)}


def is_published(plan: Plan, target: Target) -> bool:
    """Return whether the report is built, and all its files are in its folder unchanged."""
    folder = plan.folder / target.name
    files = _report_files(plan.store, target)
    is_listed = read_published(folder / CACHE_FOLDER).files.items() >= files.items()
    if not files or not is_listed:
        return False
    return all(file_hash(folder / name) == digest for name, digest in files.items())


def publish(plan: Plan, target: Target) -> None:
    """Put the built report into its folder, and remove the old report's other files.

    Raises:
        NotReplaced: a file could not be replaced, so none was.
    """
    folder = plan.folder / target.name
    own_store = Store(folder / CACHE_FOLDER)
    files = _report_files(plan.store, target)
    own_store.folder.mkdir(parents=True, exist_ok=True)
    with FileLock(own_store.folder / "publish.lock"):
        if target.name:  # one of many buildings gets its own copy of the cache, so that it can be built alone
            for job in target.jobs:
                own_store.adopt(plan.store, job)
        old_files = read_published(own_store.folder).files
        staying = _pdf_that_stays(folder, old_files, files) | files

        changes: dict[str, bytes | None] = {}
        for name in sorted((old_files.keys() | {"report.pdf"}) - staying.keys()):
            if _may_remove(folder, name, old_files.get(name)):
                changes[name] = None
        for name in sorted(files, key=_order_of_writing):
            if file_hash(folder / name) != files[name]:
                changes[name] = (plan.store.folder / stem(target.report) / name).read_bytes()
        published = PublishedFiles(files=staying, stages=[stem(job) for job in target.jobs])
        changes[f"{CACHE_FOLDER}/{PUBLISHED_FILE}"] = json.dumps(asdict(published), indent=1).encode()
        replace_together(folder, changes)


def _pdf_that_stays(folder: Path, old_files: Mapping[str, str], new_files: Mapping[str, str]) -> dict[str, str]:
    """Return the old PDF with its hash, if it is of the very same calculation. A build without a PDF keeps it then."""
    same_manifest = file_hash(folder / "manifest.json") == new_files["manifest.json"] == old_files.get("manifest.json")
    if same_manifest and old_files.get("report.pdf", "") == file_hash(folder / "report.pdf"):
        return {"report.pdf": old_files["report.pdf"]}
    return {}


def _order_of_writing(name: str) -> int:
    """The PDF is written first, since it is the likeliest to be held open, and the manifest last."""
    return {"report.pdf": 0, "manifest.json": 2}.get(name, 1)


def _may_remove(folder: Path, name: str, published_hash: str | None) -> bool:
    """Return whether this file is quakecalc's. One that the user has changed is theirs."""
    is_in_our_folders = Path(name).parent.as_posix() in (".", "tables", "figures")
    if not is_in_our_folders or not os.path.isfile(folder / name):
        return False
    # A file that cannot be read has no hash. It may be ours, held open by another program.
    return name == "report.pdf" or file_hash(folder / name) in (published_hash, None)


def discard_damaged(plan: Plan) -> set[str]:
    """Remove the damaged outputs, and return the keys of the jobs that must run.

    Snakemake looks only at the names of files, so it would take a damaged output as done.
    """
    store = plan.store
    for target in plan.targets:
        if target.name:  # it may have been built alone before
            own_store = Store(plan.folder / target.name / CACHE_FOLDER)
            for job in target.jobs:
                store.adopt(own_store, job)
    to_run: set[str] = set()
    for key, (target, job) in plan.jobs.items():
        # Snakemake runs again whatever follows a job that it has run.
        follows_a_run = any(needed.key in to_run for needed in job.needs)
        is_done = not follows_a_run and store.intact(job)
        if is_done and job.stage == "report":  # one without its PDF is tried again: Pango may be installed now
            is_done = "no_pdf" not in outcome(store, target)
        if not is_done:
            store.path(job).unlink(missing_ok=True)
            store.log(job).unlink(missing_ok=True)
            to_run.add(key)
    return to_run
