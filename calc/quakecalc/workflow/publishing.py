"""Copies a finished report from the store to its folder. Snakemake never sees those files, so it cannot delete them."""

import json
import os
from pathlib import Path
from typing import Any

from filelock import FileLock

from quakecalc.workflow.replacing import replace_together
from quakecalc.workflow.requests import STAGES, Plan, Target
from quakecalc.workflow.store import Store, file_hash, stem

RECORD = "published.json"  # which files in the report's folder are ours, and which stages made them
OLD = "{} is the old report, from the last good build. It does not show this input."


def old_report(folder: Path) -> Path | None:
    return next((folder / name for name in ("report.pdf", "report.html") if os.path.isfile(folder / name)), None)


def outcome(store: Store, target: Target) -> dict[str, Any]:
    """Verdicts, warnings and key results; and `no_pdf` with the reason, if the PDF could not be made."""
    found: dict[str, Any] = json.loads((store.folder / f"{stem(target.report)}.outcome.json").read_bytes())
    return found


def _issued(store: Store, target: Target) -> dict[str, str]:
    prefix = f"{stem(target.report)}/"
    listed = store.files(target.report) or {}
    return {name.removeprefix(prefix): found for name, found in listed.items() if name.startswith(prefix)}


def read_record(stages: Path) -> dict[str, Any]:
    try:
        found = json.loads((stages / RECORD).read_bytes())
        return {"files": dict(found["files"]), "stages": list(found["stages"])}
    except (OSError, ValueError, KeyError, TypeError):
        return {"files": {}, "stages": []}


def is_published(plan: Plan, target: Target) -> bool:
    folder, files = plan.folder / target.name, _issued(plan.store, target)
    recorded = read_record(folder / STAGES)["files"].items() >= files.items()
    return bool(files) and recorded and all(file_hash(folder / name) == found for name, found in files.items())


def publish(plan: Plan, target: Target) -> None:
    """All of the files or, with NotReplaced, none."""
    store, folder = plan.store, plan.folder / target.name
    own, files = Store(folder / STAGES), _issued(store, target)
    own.folder.mkdir(parents=True, exist_ok=True)
    with FileLock(own.folder / "publish.lock"):
        for job in target.jobs if target.name else ():
            own.adopt(store, job)
        before = read_record(own.folder)["files"]
        # Without a new PDF, the old one stays only if it is of the very same calculation.
        same = file_hash(folder / "manifest.json") == files["manifest.json"] == before.get("manifest.json")
        kept = (
            {"report.pdf": before["report.pdf"]}
            if same and before.get("report.pdf", "") == file_hash(folder / "report.pdf")
            else {}
        )
        stale = (before.keys() | {"report.pdf"}) - files.keys() - kept.keys()
        changes: dict[str, bytes | None] = {
            name: None for name in sorted(stale) if _is_ours(folder, name, before.get(name))
        }
        for name in sorted(files, key=lambda name: (name == "manifest.json", name != "report.pdf")):
            if file_hash(folder / name) != files[name]:
                changes[name] = (store.folder / stem(target.report) / name).read_bytes()
        record = {"files": kept | files, "stages": [stem(job) for job in target.jobs]}
        replace_together(folder, changes | {f"{STAGES}/{RECORD}": json.dumps(record, indent=1).encode()})


def _is_ours(folder: Path, name: str, recorded: str | None) -> bool:
    """A file that the user has changed is theirs. One that cannot be read may be ours, in another program's hold."""
    if Path(name).parent.as_posix() not in (".", "tables", "figures") or not os.path.isfile(folder / name):
        return False
    return name == "report.pdf" or file_hash(folder / name) in (recorded, None)


def sweep_damaged(plan: Plan) -> set[str]:
    """Remove what Snakemake would wrongly take as done, since it looks only at names. Returns the keys still to run."""
    store = plan.store
    for target in plan.targets:
        for job in target.jobs if target.name else ():
            store.adopt(Store(plan.folder / target.name / STAGES), job)
    missing: set[str] = set()
    for key, (target, job) in plan.jobs.items():
        # Snakemake runs again whatever follows a job that it has run, so that is counted too.
        follows = any(needed.key in missing for needed in job.needs)
        # A report without its PDF is tried again: Pango may have been installed since.
        if follows or not store.intact(job) or (job.stage == "report" and "no_pdf" in outcome(store, target)):
            store.path(job).unlink(missing_ok=True)
            store.log(job).unlink(missing_ok=True)
            missing.add(key)
    return missing
