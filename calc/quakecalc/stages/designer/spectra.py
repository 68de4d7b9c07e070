"""Compares the designer's spectra, with their scale factors, with the project's Eurocode 8 design spectrum.

They are compared at the periods of the main modes and at TB, TC and TD. Periods are in s and accelerations in m/s².
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import SpectrumTable
from quakecalc.project.schema.designer import Designer
from quakecalc.stages.action import Spectrum
from quakecalc.stages.drawings.plots import ACCELERATION, PERIOD, curve_periods
from quakecalc.stages.modes import ModalProperties
from quakecalc.working.blocks import Column, Figure, Notice, Status, Verdict, input_ref
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.expr import var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

_SIGNIFICANT_MASS_RATIO = 0.05  # a mode with more of the total mass is significant, EN 1998-1 4.3.3.3.1(3)
_TABLE_ID = "designer-spectra"


@dataclass(frozen=True)
class _ComparedOrdinate:
    """The two spectra at one period, in one direction."""

    direction: str
    label: Message  # of the mode or the corner period
    period: float
    theirs: float
    ours: float

    @property
    def excess(self) -> float:
        """Return by what fraction the designer's spectrum is above ours. It is negative where theirs is lower."""
        return self.theirs / self.ours - 1


def write_spectrum_comparison(
    sheet: Sheet, designer: Designer, modes: ModalProperties, spectrum: Spectrum
) -> dict[str, Any]:
    """Write the table, the figure and the verdict `designer.spectrum`. Return the ordinates for results.json."""
    ordinates: list[_ComparedOrdinate] = []
    panels = []
    results: dict[str, Any] = {}
    for direction, table in designer.spectra.items():
        in_direction = _compare(table, direction, modes, spectrum)
        ordinates += in_direction
        panels.append(_plot(table, direction, spectrum))
        results[direction] = {
            "periods": np.array([ordinate.period for ordinate in in_direction]),
            "theirs": np.array([ordinate.theirs for ordinate in in_direction]),
            "ours": np.array([ordinate.ours for ordinate in in_direction]),
        }

    title = say("Designer's spectrum compared with the Eurocode 8 design spectrum")
    sheet.heading(title)
    _write_table(sheet, ordinates)
    sheet.add(Figure(id=_TABLE_ID, caption=title, panels=tuple(panels), across=len(panels), height=4.8))
    _write_verdict(sheet, ordinates, designer.tolerance)
    return results


def _their_design_spectrum(table: SpectrumTable, direction: str, spectrum: Spectrum, periods: Vector) -> Vector:
    """Return the designer's accelerations at some periods. An elastic spectrum is divided by the project's q."""
    table_periods, accelerations = np.array(table.table).T
    if table.level == "elastic":
        accelerations = accelerations / spectrum.q[direction].value
    return np.interp(periods, table_periods, accelerations)


def _compare(
    table: SpectrumTable, direction: str, modes: ModalProperties, spectrum: Spectrum
) -> list[_ComparedOrdinate]:
    """Return both spectra at the fundamental mode, at each significant mode, and at the three corner periods."""
    assert spectrum.shape
    significant_modes = np.flatnonzero(modes.mass_ratio[direction] > _SIGNIFICANT_MASS_RATIO).tolist()
    chosen_modes = sorted({modes.fundamental[direction], *significant_modes})
    corner_periods = [float(corner.value) for corner in spectrum.shape.corners]
    periods = np.array([*modes.period.value[chosen_modes], *corner_periods])
    labels = [say("Mode {mode}", mode=mode + 1) for mode in chosen_modes]
    labels += [notation(f"$T_{corner}$") for corner in "BCD"]

    theirs = _their_design_spectrum(table, direction, spectrum, periods)
    ours = spectrum.design(var("T", periods, axes="n"), direction).value
    ordinates = []
    for index, label in enumerate(labels):
        ordinate = _ComparedOrdinate(
            direction=direction,
            label=label,
            period=periods[index],
            theirs=theirs[index],
            ours=ours[index],
        )
        ordinates.append(ordinate)
    return ordinates


def _plot(table: SpectrumTable, direction: str, spectrum: Spectrum) -> FigurePanel:
    assert spectrum.shape
    periods = curve_periods(spectrum.shape)
    ours = spectrum.design(periods, direction).value
    theirs = _their_design_spectrum(table, direction, spectrum, periods.value)
    traces = (
        Trace(x=periods.value, y=ours, style="first", label=say("Eurocode 8")),
        Trace(x=periods.value, y=theirs, style="second", label=say("Designer")),
    )
    return FigurePanel(items=traces, title=notation(direction), x=PERIOD, y=ACCELERATION)


def _write_table(sheet: Sheet, ordinates: Sequence[_ComparedOrdinate]) -> None:
    sheet.table(
        _TABLE_ID,
        say("Designer's spectral accelerations compared with the design spectrum"),
        Column(say("Direction"), [ordinate.direction for ordinate in ordinates]),
        Column(say("Mode or corner period"), [ordinate.label for ordinate in ordinates]),
        Column(notation("$T$"), np.array([ordinate.period for ordinate in ordinates]), "s"),
        Column(say("Designer"), np.array([ordinate.theirs for ordinate in ordinates]), "m/s²"),
        Column(notation("$S_d$"), np.array([ordinate.ours for ordinate in ordinates]), "m/s²"),
        Column(say("Designer / $S_d$"), np.array([ordinate.excess + 1 for ordinate in ordinates])),
        uses=[input_ref("designer", "spectra"), "periods"],
    )


def _write_verdict(sheet: Sheet, ordinates: Sequence[_ComparedOrdinate], tolerance: float) -> None:
    """Fail a spectrum that is too low anywhere, with a warning. One that is only higher is on the safe side: a note."""
    lowest = min(ordinates, key=lambda ordinate: ordinate.excess)
    worst = max(ordinates, key=lambda ordinate: abs(ordinate.excess))
    status: Status = "pass"
    if not within(-lowest.excess / tolerance, 1):
        status = "fail"
        worst = lowest
    elif not within(worst.excess / tolerance, 1):
        status = "note"

    excess = float(worst.excess)
    remark = say(
        "At {period} s in {direction} the designer's spectrum is {ratio} times the Eurocode 8 design spectrum.",
        period=round(float(worst.period), 3),
        direction=worst.direction,
        ratio=float(f"{excess + 1:.3g}"),
    )
    verdict = Verdict(
        id="designer.spectrum",
        text=say("The designer's spectrum"),
        status=status,
        remark=remark,
        ref=_TABLE_ID,
        utilisation=None if status == "note" else abs(excess) / tolerance,
    )
    sheet.add(verdict)
    if status == "fail":
        sheet.add(Notice(say("Review: {text}", text=remark)))
