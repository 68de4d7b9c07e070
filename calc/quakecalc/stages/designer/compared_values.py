"""Finds our value for each period, mass, base shear and drift that the designer gives. Units are s, t, kN and m."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from quakecalc.project.schema.designer import Designer
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.rsa import RsaResult
from quakecalc.stages.tables.labels import in_direction
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import Message, say

_SYMBOLS = {"shear": "V_{j}", "drift": "d_{j}"}


@dataclass(frozen=True)
class ComparedValue:
    """One of the designer's results, with our value of the same quantity."""

    key: tuple[str | int, ...]  # the path to the designer's value within the block `designer`; lists count from 0
    label: Message
    unit: str
    theirs: float
    ours: Expr | None  # None if our calculation has no such value

    @property
    def our_value(self) -> float:
        """Return our value as a number, or NaN if we have none."""
        if self.ours is None:
            return math.nan
        return float(self.ours.value)

    @property
    def difference(self) -> float:
        """Return (ours − theirs) / theirs, or NaN if we have no value."""
        if self.ours is None:
            return math.nan
        return self.our_value / self.theirs - 1

    @property
    def result_key(self) -> str:
        """Return the key in results.json, such as drifts.x.1. There, modes and storeys count from 1."""
        parts = [str(part + 1) if isinstance(part, int) else part for part in self.key]
        return ".".join(parts)


def compared_values(
    designer: Designer, model: StructuralModel, modes: ModalProperties, rsa: RsaResult | None, rule: str
) -> list[ComparedValue]:
    """Return each of the designer's values with ours. `rule` is the modal combination that `rsa` uses."""
    return [
        *_periods(designer, modes),
        *_masses(designer, model),
        *_diaphragm_masses(designer, model),
        *_base_shears(designer, model, rsa, rule),
        *_drifts(designer, model, rsa, rule),
        *_drift_ratios(designer, model, rsa, rule),
    ]


def _periods(designer: Designer, modes: ModalProperties) -> Iterator[ComparedValue]:
    for mode, period in enumerate(designer.periods):
        ours = None
        if mode < modes.count:
            ours = modes.period.at(n=mode)
        yield ComparedValue(
            key=("periods", mode),
            label=say("Period of mode {mode}", mode=mode + 1),
            unit="s",
            theirs=period,
            ours=ours,
        )


def _masses(designer: Designer, model: StructuralModel) -> Iterator[ComparedValue]:
    if designer.mass:
        yield ComparedValue(
            key=("mass",),
            label=say("Total mass of the floors"),
            unit="t",
            theirs=designer.mass,
            ours=series(model.storey_masses.at(j=storey) for storey in range(model.storey_count)),
        )
    for storey, mass in enumerate(designer.masses):
        if mass:  # 0 means that it is not known
            yield ComparedValue(
                key=("masses", storey),
                label=say("Mass of storey {storey}", storey=storey + 1),
                unit="t",
                theirs=mass,
                ours=model.storey_masses.at(j=storey),
            )


def _diaphragm_masses(designer: Designer, model: StructuralModel) -> Iterator[ComparedValue]:
    for storey, mass in enumerate(designer.diaphragm_masses):
        if mass:
            yield ComparedValue(
                key=("diaphragm_masses", storey),
                label=say("Mass in the diaphragms of floor {storey}", storey=storey + 1),
                unit="t",
                theirs=mass,
                ours=_mass_in_rigid_diaphragms(model, storey),
            )


def _mass_in_rigid_diaphragms(model: StructuralModel, storey: int) -> Expr:
    if not model.member_model:  # in a model without members, each floor is one rigid diaphragm
        return model.storey_masses.at(j=storey)
    mass = sum(diaphragm.mass for diaphragm in model.diaphragms if diaphragm.rigid and diaphragm.storey == storey)
    return var(f"m_D,{storey + 1}", mass, model.storey_masses.ref)


def _base_shears(
    designer: Designer, model: StructuralModel, rsa: RsaResult | None, rule: str
) -> Iterator[ComparedValue]:
    for direction, shear in designer.base_shear.items():
        yield ComparedValue(
            key=("base_shear", direction),
            label=in_direction(say("Base shear"), direction, model.directions),
            unit="kN",
            theirs=shear,
            ours=_modal_response(model, rsa, rule, "shear", direction, storey=0),
        )


def _drifts(designer: Designer, model: StructuralModel, rsa: RsaResult | None, rule: str) -> Iterator[ComparedValue]:
    for direction, drifts in designer.drifts.items():
        for storey, drift in enumerate(drifts):
            label = say("Drift of storey {storey}", storey=storey + 1)
            yield ComparedValue(
                key=("drifts", direction, storey),
                label=in_direction(label, direction, model.directions),
                unit="m",
                theirs=drift,
                ours=_modal_response(model, rsa, rule, "drift", direction, storey),
            )


def _drift_ratios(
    designer: Designer, model: StructuralModel, rsa: RsaResult | None, rule: str
) -> Iterator[ComparedValue]:
    for direction, ratios in designer.drift_ratios.items():
        for storey, ratio in enumerate(ratios):
            label = say("Drift ratio of storey {storey}", storey=storey + 1)
            our_drift = _modal_response(model, rsa, rule, "drift", direction, storey)
            our_ratio = None
            if our_drift is not None:
                our_ratio = our_drift / model.storey_heights.at(j=storey)
            yield ComparedValue(
                key=("drift_ratios", direction, storey),
                label=in_direction(label, direction, model.directions),
                unit="",
                theirs=ratio,
                ours=our_ratio,
            )


def _modal_response(
    model: StructuralModel, rsa: RsaResult | None, rule: str, quantity: str, direction: str, storey: int
) -> Expr | None:
    """Return a storey's "shear" in kN or "drift" in m under the spectrum in one direction, or None without `rsa`.

    It has no accidental torsion, and the drift is not multiplied by q.
    """
    if rsa is None:
        return None
    values = rsa.design.modal[direction][f"{quantity}_{direction}"]  # [storey]
    symbol = model.symbol_in_direction(_SYMBOLS[quantity], direction)
    source_table = f"rsa-{direction}-{rule}"
    if model.system.layout.spatial:
        source_table += "-all"
    return var(symbol, values, source_table, axes="j").at(j=storey)
