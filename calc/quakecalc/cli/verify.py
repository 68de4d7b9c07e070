"""`quakecalc verify`."""

import sys
from argparse import Namespace
from pathlib import Path

from quakecalc.audit.verification import verify
from quakecalc.cli.status import DONE, MISMATCH, OTHER_FAILURE
from quakecalc.cli.terminal import show
from quakecalc.project import limits
from quakecalc.project.files import read_bytes
from quakecalc.report.pdf.writing import NoPango


def run(arguments: Namespace) -> int:
    records = {name: read_bytes(Path(name), limits.FILE_BYTES) for name in arguments.record}
    kinds = set()
    try:
        for finding in verify(read_bytes(Path(arguments.report), limits.TOTAL_BYTES), arguments.report, records):
            kinds.add(finding.kind)
            show(f"{'MISMATCH' if finding.kind == 'mismatch' else finding.kind:<14}{finding.text}")
    except NoPango as error:
        print(f"The pages could not be rebuilt, so the report is not verified.\n{error}", file=sys.stderr)
        return MISMATCH if "mismatch" in kinds else OTHER_FAILURE
    if "mismatch" in kinds:
        print("\nNOT VERIFIED: the report is not what its inputs give.")
        return MISMATCH
    if "not compared" in kinds:
        print("\nVerified in part: no mismatch was found, but not everything could be compared.")
    else:
        print("\nVerified: the report is what its inputs give.")
    return DONE
