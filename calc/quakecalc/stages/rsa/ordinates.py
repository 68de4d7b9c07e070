"""The spectral acceleration of each mode, in m/s², from whichever spectrum the project chose. Periods are in s."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.ec8 import spectra
from quakecalc.project.schema.analyses import RecordSpectrum, SpectrumTable
from quakecalc.stages.action import Spectrum
from quakecalc.stages.drawings.plots import ACCELERATION, PERIOD, curve_periods
from quakecalc.stages.records import GroundMotion
from quakecalc.stages.tables.labels import RESPONSE_CHECKS
from quakecalc.working.blocks import Notice
from quakecalc.working.drawing import FigurePanel, FigureText, Trace
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

LABEL_SPACING = 0.06  # the least distance between two periods' labels in the figure, as a fraction of its width


@dataclass(frozen=True)
class ModalOrdinates:
    """Reads the chosen spectrum at the modes' periods."""

    choice: str | SpectrumTable | RecordSpectrum  # "design", "elastic", a table, or a record's spectrum
    spectrum: Spectrum
    motion: GroundMotion | None  # the record, if its spectrum is chosen
    zeta: Expr  # the damping ratio of each mode used

    @property
    def is_elastic(self) -> bool:
        """Whether the chosen spectrum is not reduced by q."""
        return self.choice == "elastic" or bool(self.motion) or self.spectrum.table_is_elastic

    def at(self, periods: Vector, direction: str, damping: Vector) -> Vector:
        """Return the chosen spectrum at any periods. `damping` has one ratio, or one for each period."""
        zeta = np.broadcast_to(damping, len(periods))
        if self.motion:
            return _record_ordinates(self.motion, periods, zeta)

        assert not isinstance(self.choice, RecordSpectrum)
        T = var("T", periods, axes="n")
        return self.spectrum.ordinates(self.choice, T, direction, var("ζ", zeta, axes="n"))

    def write(self, sheet: Sheet, step_id: str, T: Expr, direction: str, shown: Sequence[int]) -> Expr:
        """Write and return the chosen spectrum at the modes' periods `T`. Only the modes `shown` are printed."""
        if self.choice == "design":
            text = say("Design spectrum at the period of mode {n}.")
            formula = self.spectrum.design(T, direction)
            has_one_q = len({float(q.value) for q in self.spectrum.q.values()}) == 1
            symbol = "S_d,{n}" if has_one_q else f"S_d,{direction},{{n}}"
            return sheet.step(step_id, text, symbol, formula, "m/s²", "3.2.2.5(4)", shown=shown)
        if self.choice == "elastic":
            return self.write_elastic(sheet, step_id, T, shown)
        if self.motion:
            text = say(
                "Pseudo-acceleration of record {name} at the period and damping of mode {n}.", name=self.motion.name
            )
            values = self.at(T.value, direction, self.zeta.value)
            formula = var("S_a,{n}", values, self.motion.ref, "n")
            return sheet.step(step_id, text, "S_a,{n}", formula, "m/s²", shown=shown, uses=[T.ref, self.zeta.ref])
        return self._write_tabulated(sheet, step_id, T, shown)

    def write_elastic(self, sheet: Sheet, step_id: str, T: Expr, shown: Sequence[int]) -> Expr:
        """Write and return the standard's elastic spectrum at the modes' periods `T`, whichever spectrum is chosen."""
        assert self.spectrum.shape
        longest = float(T.value.max())
        if longest > spectra.LONGEST_PERIOD:
            text = say(
                "The elastic spectrum is defined up to 4 s, and has been extrapolated to the longest period, {period} "
                "s. Confirm the spectrum at this period.",
                period=longest,
            )
            bears_on = () if self.choice == "design" else RESPONSE_CHECKS
            sheet.add(Notice(text, bears_on))

        if np.ptp(self.zeta.value):  # the modes' damping ratios differ
            text = say("Damping correction for mode {n}.")
            formula = spectra.damping_correction(self.zeta)
            eta = sheet.step(f"{step_id}.eta", text, "η_{n}", formula, clause=say("3.2.2.2, eq. 3.6"), shown=shown)
        else:
            eta = var("η", spectra.damping_correction(self.zeta.at(n=0)).value, "spectrum.eta")

        text = say("Elastic spectrum at the period of mode {n}.")
        formula = spectra.elastic(T, self.spectrum.shape, eta)
        return sheet.step(step_id, text, "S_e,{n}", formula, "m/s²", "3.2.2.2(1)", shown=shown)

    def _write_tabulated(self, sheet: Sheet, step_id: str, T: Expr, shown: Sequence[int]) -> Expr:
        assert self.spectrum.table is not None
        first_period = float(self.spectrum.table[0, 0])
        if T.value.min() < first_period:
            text = say(
                "The tabulated spectrum starts at {period} s. Its first value is used for modes with shorter periods. "
                "Extend the table to shorter periods.",
                period=first_period,
            )
            sheet.add(Notice(text, RESPONSE_CHECKS))
        text = say("Tabulated spectrum at the period of mode {n}, by linear interpolation.")
        return sheet.step(step_id, text, "S_a,{n}", self.spectrum.tabulated(T), "m/s²", shown=shown)

    def panel(self, periods: Vector, values: Vector, direction: str, main_modes: Sequence[int]) -> FigurePanel:
        """Return the plot of the spectrum with a point for each mode, and a line and a label for the `main_modes`."""
        longest = max(2.0, 1.3 * float(periods[0]))
        curve = self._curve_periods(periods, longest)

        # Vertical lines from the axis up to the spectrum. A NaN lifts the pen between them.
        line_periods = np.repeat(periods[list(main_modes)], 3)
        line_values = np.ravel([(0.0, values[n], np.nan) for n in main_modes])
        items: list[Trace | FigureText] = [
            Trace(curve, self.at(curve, direction, self.zeta.value[:1]), "first"),
            Trace(line_periods, line_values, "guide"),
            Trace(periods, values, "point"),
        ]

        labelled: list[float] = []
        for n in main_modes:
            if all(abs(periods[n] - other) > LABEL_SPACING * longest for other in labelled):
                labelled.append(periods[n])
                items.append(FigureText(periods[n], 0.0, notation("$T_{n}$", n=n + 1), "above right"))
        return FigurePanel(tuple(items), x=PERIOD, y=ACCELERATION)

    def _curve_periods(self, modal_periods: Vector, longest: float) -> Vector:
        """Return the periods at which the spectrum is drawn."""
        if self.motion:
            return np.linspace(0, longest, 200)
        if isinstance(self.choice, str):
            assert self.spectrum.shape
            return curve_periods(self.spectrum.shape, longest).value
        assert self.spectrum.table is not None
        table_periods = self.spectrum.table[:, 0]
        return np.union1d(table_periods.clip(max=longest), modal_periods)


def _record_ordinates(motion: GroundMotion, periods: Vector, damping: Vector) -> Vector:
    """Return a record's pseudo-acceleration at each period, with that period's damping ratio."""
    values = np.zeros(len(periods))
    for ratio in np.unique(damping):
        has_ratio = damping == ratio
        values[has_ratio] = response_spectrum(motion.acceleration, motion.dt, periods[has_ratio], ratio).psa
    return values
