"""`quakecalc build` and `quakecalc study`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from textwrap import shorten
from typing import Any

from quakecalc import paths
from quakecalc.cli.progress import following
from quakecalc.cli.status import BAD_INPUT, DONE, MISMATCH, OTHER_FAILURE
from quakecalc.errors import InputError
from quakecalc.resources import CONFIG
from quakecalc.workflow import locking, memory, publishing
from quakecalc.workflow.driver import log_path, run_snakemake
from quakecalc.workflow.replacing import NotReplaced, in_use
from quakecalc.workflow.requests import Plan, Request, Target, make_plan
from quakecalc.workflow.summary import require_free, summarise
from quakecalc.working.statuses import status_word

# The exit statuses of a process that was ended by SIGKILL, and of one that Windows ended for lack of memory.
_KILLED = (-9, 0xC0000017)
# With these Snakemake only tells what it would do.
_QUESTIONS = {
    "-n", "-np", "--dry-run", "--dryrun", "--dag", "--rulegraph", "--filegraph", "--d3dag", "--summary", "-S",
    "--list-rules", "-l", "--lint", "-h", "--help",
}  # fmt: skip


def run(arguments: Namespace) -> int:
    files = tuple(arguments.files) or (str(CONFIG / "study" / "study.yaml"),)
    request = Request(files, arguments.out, not arguments.no_pdf, arguments.lang, arguments.command == "study")
    plan = make_plan(request)
    if not arguments.watch:
        return _build(plan, request, arguments)
    from quakecalc.cli.watching import watch

    return watch(plan, lambda: make_plan(request), lambda latest: _build(latest, request, arguments))


def _build(plan: Plan, request: Request, arguments: Namespace) -> int:
    try:
        return _build_all(plan, request, arguments)
    except NotReplaced as error:  # the summary; under --watch the next save tries again
        print(error, file=sys.stderr)
        return OTHER_FAILURE


def _build_all(plan: Plan, request: Request, arguments: Namespace) -> int:
    for name, refusal in plan.refused.items():
        _tell_failure(plan, name, refusal)
    if not plan.targets:
        if plan.many and (plan.folder / "summary.csv").exists():  # it must not go on showing the old results
            summarise(plan)
        return BAD_INPUT
    cores, words = arguments.cores or os.cpu_count() or 1, arguments.snakemake
    with ExitStack() as held:
        held.callback(locking.acquire(plan.store.folder).release)
        if _QUESTIONS.intersection(words):
            return OTHER_FAILURE if run_snakemake(plan, request, cores, words, True, lambda: None) else DONE
        missing, code = publishing.sweep_damaged(plan), 0
        for name in in_use(plan.folder, ("report.pdf", "check.xlsx", "summary.csv")) if missing else ():
            print(f"{name} is open in another program. Close it before this build ends.", file=sys.stderr)
        stamps = {
            key: plan.store.path(job).stat().st_mtime_ns for key, (_, job) in plan.jobs.items() if key not in missing
        }
        if words:  # they may force stages to run again, so what ran is known only afterwards
            code = run_snakemake(plan, request, cores, words, arguments.verbose, lambda: None)
            missing |= {key for key, stamp in stamps.items() if _stamp(plan, key) != stamp}
        with following(plan, missing, bar=not arguments.verbose) as look:
            if missing and not words:
                code = run_snakemake(plan, request, cores, words, arguments.verbose, look)
            look()
        require_free(plan)
        statuses = [_conclude(plan, target, arguments.strict, code) for target in plan.targets]
        if plan.many:
            summarise(plan)
            print(f"Summary: {_shown(plan.folder / 'summary.csv')}")
    return max([*statuses, BAD_INPUT if plan.refused else DONE])


def _stamp(plan: Plan, key: str) -> int | None:
    path = plan.store.path(plan.jobs[key][1])
    return path.stat().st_mtime_ns if path.exists() else None


def _conclude(plan: Plan, target: Target, strict: bool, code: int) -> int:
    if not plan.store.path(target.report).exists():
        return _explain_failure(plan, target, code)
    try:
        publishing.publish(plan, target)
    except NotReplaced as error:
        _tell_failure(plan, target.name, error)
        return OTHER_FAILURE
    outcome, folder = publishing.outcome(plan.store, target), plan.folder / target.name
    print(f"\n{target.name}" if target.name else "")
    _print_verdicts(outcome["verdicts"], outcome["warnings"])
    print(f"Report: {_shown(folder / ('report.pdf' if target.pdf and 'no_pdf' not in outcome else 'report.html'))}")
    if "no_pdf" in outcome:
        print(outcome["no_pdf"], file=sys.stderr)
        return OTHER_FAILURE
    failed = any(verdict["status"] == "fail" for verdict in outcome["verdicts"].values())
    return MISMATCH if strict and failed else DONE


def _print_verdicts(verdicts: Mapping[str, Mapping[str, Any]], warnings: Iterable[str]) -> None:
    """A warning stands in full under the first verdict that it bears on, and by its opening words under the others."""
    told: list[str] = []
    for id, verdict in verdicts.items():
        details = [f"storey {verdict['storey']}"] * bool(verdict["storey"])
        details += [f"utilisation {verdict['utilisation']:.2f}"] if verdict["utilisation"] is not None else []
        status = status_word(id, verdict["status"])
        print(f"{status:<12}{verdict['text']}{': ' if details else ''}{', '.join(details)}")
        for warning in verdict["warnings"]:
            text = shorten(warning, 60, placeholder=" ...") if warning in told else warning
            told += [] if warning in told else [warning]
            print(f"{'':<12}warning {told.index(warning) + 1}: {text}")
    for warning in warnings:
        if warning not in told:
            print(f"{'warning':<12}{warning}")


def _explain_failure(plan: Plan, target: Target, code: int) -> int:
    from quakecalc.workflow.running import failure

    errors = [error for job in target.jobs if (error := failure(plan.store, target, job))]
    if not errors and code in _KILLED:
        errors = [RuntimeError(f"No report was made: {memory.killed_message('the build')}")]
    if not errors:
        cause = (
            "Snakemake stopped"
            if code
            else "an input or the code changed during the build, or Snakemake was asked for less than the report"
        )
        errors = [RuntimeError(f"No report was made: {cause}.\n    Its output is in {_shown(log_path(plan))}")]
    _tell_failure(plan, target.name, *errors)
    return BAD_INPUT if all(isinstance(error, InputError) for error in errors) else OTHER_FAILURE


def _tell_failure(plan: Plan, name: str, *errors: Exception) -> None:
    if name:
        print(f"\n{name} was not built:", file=sys.stderr)
    print("\n".join(dict.fromkeys(map(paths.plain, errors))), file=sys.stderr)
    if old := publishing.old_report(plan.folder / name):
        print(publishing.OLD.format(_shown(old)), file=sys.stderr)


def _shown(path: Path) -> Path:
    path = Path(paths.plain(path))
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
