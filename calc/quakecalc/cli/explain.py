"""`quakecalc explain`: prints the derivation of one step of a report, or the working of one concrete member."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from quakecalc.audit.explanation import explain, find, label
from quakecalc.audit.findings import some
from quakecalc.audit.issued import Issued, read_issued
from quakecalc.cli.console import show
from quakecalc.cli.status import DONE
from quakecalc.errors import Fault, InputError
from quakecalc.refusal import nearest


def run(arguments: Namespace) -> int:
    """Explain the member of that name, or else the likeliest step; then name the others that have the same symbol."""
    report = read_issued(arguments.report)
    asked = arguments.step.strip()
    if "resistance" in report.results and asked not in report.steps["steps"] and _explained_member(report, asked):
        return DONE
    likeliest_id, *other_ids = find(report, asked)
    for line in explain(report, likeliest_id, arguments.depth):
        show(line)
    if other_ids:
        labels = [label(step_id, report.steps["steps"][step_id]) for step_id in other_ids]
        print()
        show(f"{arguments.step} is also the symbol of {some(labels)}.")
    return DONE


def _explained_member(report: Issued, asked: str) -> bool:
    """Print the working of a member, a wall or a joint. Return False for the name of a step, or of nothing."""
    from quakecalc.audit.member_working import member_results, member_working
    from quakecalc.stages.graph.job import Job, Output
    from quakecalc.workflow.requests import CACHE_FOLDER
    from quakecalc.workflow.store import Store

    def cached(job: Job) -> Output[Any] | None:
        store = Store(Path(report.name, CACHE_FOLDER))
        return store.load(job) if store.folder.is_dir() and store.intact(job) else None

    names = member_results(report)
    if asked not in names and _is_step(report, asked):
        return False
    name = f"joint {asked}" if asked not in names and f"joint {asked}" in names else asked
    lines = member_working(report, name, cached)  # a wall's storeys and piers have no results of their own
    if not lines and (similar := nearest(asked, names)):
        raise InputError(Fault(f"there is no step or member {asked!r}", f"Did you mean {similar!r}?", file=report.name))
    for line in lines:
        show(line)
    return bool(lines)


def _is_step(report: Issued, asked: str) -> bool:
    try:
        return bool(find(report, asked))
    except InputError:
        return False
