"""`quakecalc diff`: prints the inputs, results, verdicts and warnings that differ between two reports."""

from argparse import Namespace
from collections.abc import Sequence

from quakecalc.audit.changes import Change, Changes, changed_utilisations, compare
from quakecalc.audit.issued import Issued, read_issued
from quakecalc.audit.wall_changes import changed_wall_forces
from quakecalc.cli.console import show
from quakecalc.cli.status import DONE
from quakecalc.working.numbers import rounded
from quakecalc.working.typeset import number_text


def run(arguments: Namespace) -> int:
    """Print the changes. That two reports differ is no failure, so the exit status is 0."""
    old = read_issued(arguments.old)
    new = read_issued(arguments.new)
    show(f"Old: {_identify(old)}")
    show(f"New: {_identify(new)}")
    changes = compare(old, new)
    _print_section(
        "Changed inputs (kN, m, t, s, rad; list entries count from 1)",
        [_value_line(change) for change in changes.inputs],
    )
    _print_section("Changed key results", [_result_line(change) for change in changes.results])
    _print_section("Changed wall forces", [_result_line(change) for change in changed_wall_forces(old, new)])
    _print_section("Changed utilisations", [_result_line(change) for change in changed_utilisations(old, new)])
    _print_section("Changed verdicts", [_verdict_line(change) for change in changes.verdicts])
    warning_lines = _warning_lines(old.results["warnings"], new.results["warnings"])
    if warning_lines:
        _print_section("Changed warnings", warning_lines)
    if changes.versions:
        _print_section("Changed software versions", [_value_line(change) for change in changes.versions])
    print(f"\nCalculation steps that are new or have changed: {len(changes.steps)}")
    return DONE


def _identify(report: Issued) -> str:
    parts = [report.name]
    if report.manifest["revision"]:
        parts.append(f"revision {report.manifest['revision']}")
    parts.append(f"fingerprint {report.manifest['fingerprint']}")
    return ", ".join(parts)


def _print_section(title: str, lines: Sequence[str]) -> None:
    if not lines:
        print(f"\n{title}: none")
        return
    print(f"\n{title}:")
    for line in lines:
        show(f"  {line}")


def _value_line(change: Change) -> str:
    return f"{change.id}: {_input_text(change.old)} -> {_input_text(change.new)}"


def _input_text(value: object) -> str:
    if value is None:
        return "absent"
    return Changes.shown(value)


def _result_line(change: Change) -> str:
    line = f"{change.text}: {_result_text(change.old)} -> {_result_text(change.new)}"
    if change.unit:
        line += f" {change.unit}"
    if change.percent is not None:
        decimals = 2 if abs(change.percent) < 1 else 1
        line += f" ({change.percent:+.{decimals}f} %)"
    return line


def _result_text(value: float | None) -> str:
    if value is None:
        return "absent"
    return number_text(rounded(value))


def _verdict_line(change: Change) -> str:
    return f"{change.text}: {change.old or 'absent'} -> {change.new or 'absent'}"


def _warning_lines(old: Sequence[str], new: Sequence[str]) -> list[str]:
    added = [f"new: {text}" for text in new if text not in old]
    removed = [f"removed: {text}" for text in old if text not in new]
    return added + removed
