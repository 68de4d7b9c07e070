"""`quakecalc explain`: prints the derivation of one step of a report."""

from argparse import Namespace

from quakecalc.audit.explanation import explain, find, label
from quakecalc.audit.findings import some
from quakecalc.audit.issued import read_issued
from quakecalc.cli.console import show
from quakecalc.cli.status import DONE


def run(arguments: Namespace) -> int:
    """Explain the likeliest step, and name the others that have the same symbol."""
    report = read_issued(arguments.report)
    likeliest_id, *other_ids = find(report, arguments.step)
    for line in explain(report, likeliest_id, arguments.depth):
        show(line)
    if other_ids:
        labels = [label(step_id, report.steps["steps"][step_id]) for step_id in other_ids]
        print()
        show(f"{arguments.step} is also the symbol of {some(labels)}.")
    return DONE
