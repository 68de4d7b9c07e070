"""`quakecalc diff`."""

from argparse import Namespace
from collections.abc import Sequence

from quakecalc.audit.changes import Change, Changes, compare
from quakecalc.audit.issued import read_issued
from quakecalc.cli.console import show
from quakecalc.cli.status import DONE
from quakecalc.working.numbers import rounded
from quakecalc.working.typeset import number_text


def run(arguments: Namespace) -> int:
    old, new = read_issued(arguments.old), read_issued(arguments.new)
    for word, report in (("Old", old), ("New", new)):
        revision = f", revision {report.manifest['revision']}" if report.manifest["revision"] else ""
        show(f"{word}: {report.name}{revision}, fingerprint {report.manifest['fingerprint']}")
    changes = compare(old, new)
    _section("Inputs changed (kN, m, t, s, rad)", list(map(_value, changes.inputs)))
    _section("Key results moved", list(map(_result, changes.results)))
    _section(
        "Verdicts flipped", [f"{it.text}: {it.old or 'absent'} -> {it.new or 'absent'}" for it in changes.verdicts]
    )
    before, after = old.results["warnings"], new.results["warnings"]
    warnings = [f"new: {text}" for text in after if text not in before]
    warnings += [f"gone: {text}" for text in before if text not in after]
    for title, lines in (("Warnings", warnings), ("Versions changed", list(map(_value, changes.versions)))):
        if lines:
            _section(title, lines)
    print(f"\nSteps that are new or print other numbers: {len(changes.steps)}")
    return DONE


def _section(title: str, lines: Sequence[str]) -> None:
    print(f"\n{title}:{'' if lines else ' none'}")
    for line in lines:
        show(f"  {line}")


def _value(change: Change) -> str:
    old, new = ("absent" if value is None else Changes.shown(value) for value in (change.old, change.new))
    return f"{change.id}: {old} -> {new}"


def _result(change: Change) -> str:
    old, new = ("absent" if value is None else number_text(rounded(value)) for value in (change.old, change.new))
    percent = "" if change.percent is None else f"({change.percent:+.{2 if abs(change.percent) < 1 else 1}f} %)"
    return " ".join(filter(None, (f"{change.text}: {old} -> {new}", change.unit, percent)))
