"""The spectral acceleration of each mode, from whichever spectrum the project chose."""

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
from quakecalc.stages.shared.labels import RESPONSE_CHECKS
from quakecalc.working.blocks import Notice
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class ModalOrdinates:
    choice: str | SpectrumTable | RecordSpectrum
    spectrum: Spectrum
    motion: GroundMotion | None
    zeta: Expr

    @property
    def elastic(self) -> bool:
        return self.choice == "elastic" or bool(self.motion) or self.spectrum.table_is_elastic

    def step(self, sheet: Sheet, id: str, T: Expr, direction: str, shown: Sequence[int]) -> Expr:
        if self.choice == "design":
            text = say("Design spectrum at the period of mode {n}.")
            return sheet.step(
                id, text, "S_d,{n}", self.spectrum.design(T, direction), "m/s²", "3.2.2.5(4)", shown=shown
            )
        if self.choice == "elastic":
            return self.elastic_step(sheet, id, T, shown)
        if self.motion:
            text = say(
                "Pseudo-acceleration of record {name} at the period and damping of mode {n}.", name=self.motion.name
            )
            formula = var("S_a,{n}", self.at(T.value, direction, self.zeta.value), self.motion.ref, "n")
            return sheet.step(id, text, "S_a,{n}", formula, "m/s²", shown=shown, uses=[T.ref, self.zeta.ref])
        assert self.spectrum.table is not None
        if T.value.min() < (first := float(self.spectrum.table[0, 0])):
            sheet.add(
                Notice(
                    say(
                        "The tabulated spectrum starts at {period} s. Modes with shorter periods take its first value.",
                        period=first,
                    ),
                    RESPONSE_CHECKS,
                )
            )
        text = say("The tabulated spectrum at the period of mode {n}, between its two nearest points.")
        return sheet.step(id, text, "S_a,{n}", self.spectrum.tabulated(T), "m/s²", shown=shown)

    def elastic_step(self, sheet: Sheet, id: str, T: Expr, shown: Sequence[int]) -> Expr:
        assert self.spectrum.shape
        if T.value.max() > spectra.LONGEST_PERIOD:
            sheet.add(
                Notice(
                    say(
                        "The elastic spectrum is defined up to 4 s. It is extrapolated to the first period, {period} "
                        "s.",
                        period=float(T.value.max()),
                    ),
                    () if self.choice == "design" else RESPONSE_CHECKS,
                )
            )
        eta = var("η", spectra.damping_correction(self.zeta.at(n=0)).value, "spectrum.eta")
        if np.ptp(self.zeta.value):
            text = say("Damping correction for mode {n}.")
            eta = sheet.step(
                f"{id}.eta",
                text,
                "η_{n}",
                spectra.damping_correction(self.zeta),
                "",
                say("3.2.2.2, eq. 3.6"),
                shown=shown,
            )
        text = say("Elastic spectrum at the period of mode {n}.")
        return sheet.step(
            id, text, "S_e,{n}", spectra.elastic(T, self.spectrum.shape, eta), "m/s²", "3.2.2.2(1)", shown=shown
        )

    def at(self, periods: Vector, direction: str, damping: Vector) -> Vector:
        T, zeta = var("T", periods, axes="n"), np.broadcast_to(damping, len(periods))
        if self.motion:
            values = np.zeros(len(periods))
            for ratio in np.unique(zeta):
                values[zeta == ratio] = response_spectrum(
                    self.motion.acceleration, self.motion.dt, periods[zeta == ratio], ratio
                ).psa
            return values
        if self.choice == "elastic":
            assert self.spectrum.shape
            return spectra.elastic(T, self.spectrum.shape, spectra.damping_correction(var("ζ", zeta, axes="n"))).value
        return (self.spectrum.design(T, direction) if self.choice == "design" else self.spectrum.tabulated(T)).value

    def panel(self, periods: Vector, values: Vector, direction: str, named: Sequence[int]) -> Panel:
        longest = max(2.0, 1.3 * float(periods[0]))
        if self.motion:
            curve = np.linspace(0, longest, 200)
        elif isinstance(self.choice, str):
            assert self.spectrum.shape
            curve = curve_periods(self.spectrum.shape, longest).value
        else:
            assert self.spectrum.table is not None
            points = self.spectrum.table[:, 0]
            curve = np.union1d(points.clip(max=longest), periods)
        stems = np.column_stack([np.zeros(len(named)), values[list(named)], np.full(len(named), np.nan)])
        items: list[Trace | Text] = [
            Trace(curve, self.at(curve, direction, self.zeta.value[:1]), "first"),
            Trace(np.repeat(periods[list(named)], 3), stems.ravel(), "guide"),
            Trace(periods, values, "point"),
        ]
        taken: list[float] = []
        for n in named:
            if all(abs(periods[n] - other) > 0.06 * longest for other in taken):
                taken.append(periods[n])
                items.append(Text(periods[n], 0.0, notation("$T_{n}$", n=n + 1), "above right"))
        return Panel(tuple(items), x=PERIOD, y=ACCELERATION)
