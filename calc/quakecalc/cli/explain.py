"""`quakecalc explain`."""

from argparse import Namespace

from quakecalc.audit.explanation import explain, find, label
from quakecalc.audit.findings import some
from quakecalc.audit.issued import read_issued
from quakecalc.cli.console import show
from quakecalc.cli.status import DONE


def run(arguments: Namespace) -> int:
    report = read_issued(arguments.report)
    first, *others = find(report, arguments.step)
    for line in explain(report, first, arguments.depth):
        show(line)
    if others:
        print()
        show(f"{arguments.step} is also the symbol of {some(label(id, report.steps['steps'][id]) for id in others)}.")
    return DONE
