"""The designer's spectra, with their scale factors, against the project's Eurocode 8 design spectrum."""

from typing import Any

import numpy as np

from quakecalc.ec8.model import within
from quakecalc.project.schema.designer import Designer
from quakecalc.stages.action import Spectrum
from quakecalc.stages.drawings.plots import ACCELERATION, PERIOD, curve_periods
from quakecalc.stages.modes import Eigen
from quakecalc.working.blocks import Column, Figure, Notice, Verdict, input_ref
from quakecalc.working.drawing import Panel, Trace
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

_SIGNIFICANT = 0.05  # of the mass, 4.3.3.3.1(3)


def compare_spectra(sheet: Sheet, designer: Designer, modes: Eigen, spectrum: Spectrum) -> dict[str, Any]:
    """At the periods of the modes that matter, and at the corners of the code's spectrum."""
    assert spectrum.shape
    sheet.heading(say("Their spectrum and the code's"))
    rows, panels, results = [], [], dict[str, Any]()
    corners, curve = [float(corner.value) for corner in spectrum.shape.corners], curve_periods(spectrum.shape)
    for d, given in designer.spectra.items():
        T, Sa = np.array(given.table).T
        Sa = Sa / spectrum.q[d].value if given.level == "elastic" else Sa
        chosen = sorted({modes.fundamental[d], *np.flatnonzero(modes.mass_ratio[d] > _SIGNIFICANT).tolist()})
        names = [say("Mode {mode}", mode=n + 1) for n in chosen] + [notation(f"$T_{k}$") for k in "BCD"]
        periods = np.array([*modes.period.value[chosen], *corners])
        theirs, ours = np.interp(periods, T, Sa), spectrum.design(var("T", periods, axes="n"), d).value
        rows += [(d, *row) for row in zip(names, periods, theirs, ours, strict=True)]
        results[d] = {"periods": periods, "theirs": theirs, "ours": ours}
        traces = (
            Trace(curve.value, spectrum.design(curve, d).value, "first", say("Eurocode 8")),
            Trace(curve.value, np.interp(curve.value, T, Sa), "second", say("Theirs")),
        )
        panels.append(Panel(traces, notation(d), PERIOD, ACCELERATION))
    directions, places, at, their, our = zip(*rows, strict=True)
    excess = np.array(their) / np.array(our) - 1
    sheet.table(
        "designer-spectra",
        say("The designer's spectral accelerations beside the design spectrum"),
        Column(say("Direction"), list(directions)),
        Column(say("At"), list(places)),
        Column(notation("$T$"), np.array(at), "s"),
        Column(say("Theirs"), np.array(their), "m/s²"),
        Column(notation("$S_d$"), np.array(our), "m/s²"),
        Column(say("Theirs over $S_d$"), excess + 1),
        uses=[input_ref("designer", "spectra"), "periods"],
    )
    sheet.add(Figure("designer-spectra", say("Their spectrum and the code's"), tuple(panels), len(panels), 4.8))
    worst = int(np.abs(excess).argmax())
    remark = say(
        "At {period} s in {direction} the designer's spectrum is {ratio} times the Eurocode 8 design spectrum.",
        period=round(float(at[worst]), 3), direction=directions[worst], ratio=round(float(excess[worst]) + 1, 3),
    )  # fmt: skip
    use = abs(float(excess[worst])) / designer.tolerance
    title = say("The designer's spectrum")
    sheet.add(
        Verdict("designer.spectrum", title, "pass" if within(use, 1) else "fail", remark, "designer-spectra", None, use)
    )
    if not within(use, 1):
        sheet.add(Notice(say("Review: {text}", text=remark)))
    return results
