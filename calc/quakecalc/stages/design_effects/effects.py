"""Stage `design_effects`: gravity and the earthquake together."""

from typing import Any

from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity import Static
from quakecalc.stages.rsa import Modal
from quakecalc.structure.system.response import Response


def run(static: Static, rsa: Modal, checked: Any) -> Output[None]:
    factor = checked.amplification.value if checked and checked.amplification else 1.0
    gravity, seismic = static.combined, factor * rsa.design.response.values
    envelope = {}
    for name, sign in (("max", 1), ("min", -1)):
        envelope[name] = Response(gravity.layout, gravity.values + sign * seismic).as_forces()
    return Output(None, {"envelope": envelope})
