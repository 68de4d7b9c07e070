"""Times the checks of all members of the reinforced tower, with its bars and without them.

Run `python benchmarks/concrete_members.py`. Each variant runs in a process of its own, so that the memory is its alone.
"""

import json
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock

from measuring import measure_command

TOWER = Path(__file__).resolve().parent / "reinforced-tower.yaml"


@dataclass(frozen=True)
class MemberTimes:
    """One analysis of the tower. The times are the processor's, in s."""

    members: int
    whole: float  # `quakecalc.analyse` with its imports: the analysis, the checks and the results
    checks: float  # the stage `resistance` alone
    megabytes: float


def member_times(with_bars: bool) -> MemberTimes:
    """Return the times and the peak memory. Without bars, every member's required areas are found instead."""
    text = TOWER.read_text("utf-8")
    if not with_bars:
        text = text.partition("  members:\n")[0]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, TOWER.name)
        path.write_text(text, "utf-8")
        run = measure_command([sys.executable, Path(__file__).resolve(), path], Path(folder))
    return MemberTimes(**json.loads(run.output), megabytes=run.megabytes)


def _analyse(path: str) -> None:
    """Analyse a project in this process, and print the fields of `MemberTimes` that it can measure itself."""
    import quakecalc
    from quakecalc.stages import resistance

    run = resistance.run
    in_stage = []

    def timed_run(**arguments: Any) -> object:
        start = time.process_time()
        output = run(**arguments)
        in_stage.append(time.process_time() - start)
        return output

    with mock.patch.object(resistance, "run", timed_run):
        members = quakecalc.analyse(path)["resistance"]["members"]
    print(json.dumps({"members": len(members), "whole": time.process_time(), "checks": sum(in_stage)}))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        _analyse(sys.argv[1])
    else:
        for has_bars in (True, False):
            print("with bars" if has_bars else "without bars", member_times(has_bars))
