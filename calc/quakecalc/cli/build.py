"""`quakecalc build` and `quakecalc study`: run the workflow, publish the reports, and print their verdicts."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from textwrap import shorten
from typing import Any

from quakecalc import paths
from quakecalc.cli.progress import StageProgress
from quakecalc.cli.status import BAD_INPUT, DONE, MISMATCH, OTHER_FAILURE
from quakecalc.cli.verdicts import describe_verdict
from quakecalc.errors import InputError
from quakecalc.resources import CONFIG
from quakecalc.workflow import locking, memory, publishing
from quakecalc.workflow.driver import log_path, run_snakemake
from quakecalc.workflow.replacing import NotReplaced, in_use
from quakecalc.workflow.requests import Plan, Request, Target, make_plan
from quakecalc.workflow.summary import require_summary_closed, summarise
from quakecalc.working.statuses import status_word

# The exit statuses of a process that was ended by SIGKILL, and of one that Windows ended for lack of memory.
_KILLED = (-9, 0xC0000017)
# With any of these flags, Snakemake only tells what it would do.
_QUERY_FLAGS = {
    *("-n", "-np", "--dry-run", "--dryrun"),
    *("--dag", "--rulegraph", "--filegraph", "--d3dag"),
    *("--summary", "-S", "--list-rules", "-l", "--lint", "-h", "--help"),
}


def run(arguments: Namespace) -> int:
    """Build once, or under --watch after every change. Return the exit status."""
    shipped_study = str(CONFIG / "study" / "study.yaml")
    request = Request(
        files=tuple(arguments.files or [shipped_study]),
        out=arguments.out,
        pdf=not arguments.no_pdf,
        language=arguments.lang,
        study=arguments.command == "study",
    )

    def build(plan: Plan) -> int:
        try:
            return _build(plan, request, arguments)
        except NotReplaced as error:  # the summary is held open; under --watch the next save tries again
            print(error, file=sys.stderr)
            return OTHER_FAILURE

    first_plan = make_plan(request)
    if not arguments.watch:
        return build(first_plan)
    from quakecalc.cli.watching import watch

    return watch(first_plan, replan=lambda: make_plan(request), build=build)


def _build(plan: Plan, request: Request, arguments: Namespace) -> int:
    """Build every report of the plan, and return the highest of their exit statuses."""
    for name, error in plan.refused.items():
        _print_failure(plan, name, [error])
    if not plan.targets:
        if plan.many and (plan.folder / "summary.csv").exists():  # it must not go on showing the old results
            summarise(plan)
        return BAD_INPUT

    cores = arguments.cores or os.cpu_count() or 1
    lock = locking.acquire(plan.store.folder)
    try:
        if _QUERY_FLAGS.intersection(arguments.snakemake):
            has_failed = run_snakemake(plan, request, cores, arguments.snakemake, verbose=True)
            return OTHER_FAILURE if has_failed else DONE
        snakemake_status = _run_stages(plan, request, cores, arguments)
        require_summary_closed(plan)
        statuses = [_publish_or_explain(plan, target, arguments.strict, snakemake_status) for target in plan.targets]
        if plan.many:
            summarise(plan)
            print(f"Summary: {_short_path(plan.folder / 'summary.csv')}")
    finally:
        lock.release()
    if plan.refused:
        statuses.append(BAD_INPUT)
    return max(statuses)


def _run_stages(plan: Plan, request: Request, cores: int, arguments: Namespace) -> int:
    """Run the jobs that are not cached, print a line for each job, and return Snakemake's exit status."""
    to_run = publishing.discard_damaged(plan)
    if to_run:
        for name in in_use(plan.folder, ("report.pdf", "check.xlsx", "summary.csv")):
            print(f"{name} is open in another program. Close the file before this build ends.", file=sys.stderr)

    status = 0
    words = arguments.snakemake
    if words:  # they may force cached jobs to run again, so what ran is known only afterwards
        times_before = {key: _time_of_output(plan, key) for key in plan.jobs.keys() - to_run}
        status = run_snakemake(plan, request, cores, words, arguments.verbose)
        to_run |= {key for key, time in times_before.items() if _time_of_output(plan, key) != time}
    with StageProgress(plan, to_run, with_bar=not arguments.verbose) as progress:
        if to_run and not words:
            status = run_snakemake(plan, request, cores, words, arguments.verbose, on_poll=progress.update)
        progress.update()
    return status


def _time_of_output(plan: Plan, key: str) -> int | None:
    path = plan.store.path(plan.job(key))
    if not path.exists():
        return None
    return path.stat().st_mtime_ns


def _publish_or_explain(plan: Plan, target: Target, strict: bool, snakemake_status: int) -> int:
    """Publish one report and print its verdicts, or say why it was not built. Return its exit status."""
    if not plan.store.path(target.report).exists():
        return _explain_failure(plan, target, snakemake_status)
    try:
        publishing.publish(plan, target)
    except NotReplaced as error:
        _print_failure(plan, target.name, [error])
        return OTHER_FAILURE

    outcome = publishing.outcome(plan.store, target)
    print()
    if target.name:
        print(target.name)
    _print_verdicts(outcome["verdicts"], outcome["warnings"])
    has_pdf = target.pdf and "no_pdf" not in outcome
    report_file = "report.pdf" if has_pdf else "report.html"
    print(f"Report: {_short_path(plan.folder / target.name / report_file)}")
    if "no_pdf" in outcome:
        print(outcome["no_pdf"], file=sys.stderr)
        return OTHER_FAILURE
    if strict and any(verdict["status"] == "fail" for verdict in outcome["verdicts"].values()):
        return MISMATCH
    return DONE


def _print_verdicts(verdicts: Mapping[str, Mapping[str, Any]], warnings: Iterable[str]) -> None:
    """Print the verdicts. A warning stands in full under the first that it bears on, and shortened under the others."""
    warning_numbers: dict[str, int] = {}
    for verdict in verdicts.values():
        print(f"{status_word(verdict):<14}{describe_verdict(verdict)}")
        for warning in verdict["warnings"]:
            text = warning
            if warning in warning_numbers:
                text = shorten(warning, 60, placeholder=" ...")
            number = warning_numbers.setdefault(warning, len(warning_numbers) + 1)
            print(f"{'':<14}warning {number}: {text}")
    for warning in warnings:
        if warning not in warning_numbers:
            print(f"{'warning':<14}{warning}")


def _explain_failure(plan: Plan, target: Target, snakemake_status: int) -> int:
    from quakecalc.workflow.running import failure  # it imports NumPy, which a build that succeeds does not need

    logged = [failure(plan.store, target, job) for job in target.jobs]
    errors = [error for error in logged if error]
    if not errors:
        errors = [RuntimeError(f"No report was made: {_unlogged_cause(plan, snakemake_status)}")]
    _print_failure(plan, target.name, errors)
    if all(isinstance(error, InputError) for error in errors):
        return BAD_INPUT
    return OTHER_FAILURE


def _unlogged_cause(plan: Plan, snakemake_status: int) -> str:
    """Return why a report is missing although none of its jobs logged an error."""
    if snakemake_status in _KILLED:
        return memory.killed_message("the build")
    cause = "an input or the code changed during the build, or the words after -- made Snakemake skip the report"
    if snakemake_status:
        cause = "Snakemake stopped"
    return f"{cause}.\n    Snakemake's output is in {_short_path(log_path(plan))}"


def _print_failure(plan: Plan, name: str, errors: Iterable[Exception]) -> None:
    if name:
        print(f"\n{name} was not built:", file=sys.stderr)
    for message in dict.fromkeys(map(paths.plain, errors)):
        print(message, file=sys.stderr)
    old_report = publishing.old_report(plan.folder / name)
    if old_report:
        print(publishing.OLD_REPORT_NOTICE.format(_short_path(old_report)), file=sys.stderr)


def _short_path(path: Path) -> Path:
    """Return the path from the working folder, if it lies within that."""
    path = Path(paths.plain(path))
    if path.is_relative_to(Path.cwd()):
        return path.relative_to(Path.cwd())
    return path
