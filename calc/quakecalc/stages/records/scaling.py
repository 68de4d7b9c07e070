"""The scale factor of one record: as given, to a peak acceleration, or to a pseudo-acceleration at T1."""

import numpy as np

from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.ec8 import spectra
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import RecordEntry
from quakecalc.records.record import Record
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.modes import ModalProperties
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def scaling_period(modes: ModalProperties | None, acts_in: str) -> Expr | None:
    """Return the longest T1 of the directions in which a record acts: "x", "y" or "xy"; of all, if it acts in none."""
    if not modes:
        return None
    periods = [modes.fundamental_period(direction) for direction in acts_in or modes.fundamental]
    return max(periods, key=lambda period: period.value)


def work_scale_factor(
    sheet: Sheet, name: str, entry: RecordEntry, record: Record, site: SeismicAction | None, period: Expr | None
) -> Expr | None:
    """Write the record's scale factor and return it, or None if the record is used as it is.

    Args:
        sheet: Where the working goes.
        name: The record's name.
        entry: Its entry in the project file.
        record: Its unscaled samples, in m/s².
        site: Given only if the record is scaled to the site's elastic spectrum.
        period: T1 in s, from `scaling_period`.
    """
    step_id = f"record.{name}.scale"
    if entry.scale is not None:
        return sheet.given(step_id, say("Scale factor."), "f", entry.scale, "", input_ref("records", name, "scale"))
    if entry.pga is None and entry.sa is None:
        return None
    if not record.acceleration.any():
        cause = "the record is zero throughout, so it cannot be scaled."
        raise InputError(Fault(cause, "Check the file.", ("records", name)))
    if entry.pga is not None:
        target = var("a_target", entry.pga, input_ref("records", name, "pga"))
        unscaled = var("a_0", np.abs(record.acceleration).max(), input_ref("records", name, "file"))
        return sheet.step(step_id, say("Scale factor for the target peak ground acceleration."), "f", target / unscaled)
    if period is None:
        cause = "sa scales a record at one building's period, but a study's models share their records."
        raise InputError(Fault(cause, "Use scale or pga.", ("records", name, "sa")))
    unscaled = _work_unscaled_ordinate(sheet, name, record, period)
    if site:
        formula = spectra.elastic(period, site.code_shape("scaling records"), 1.0)
    else:
        formula = var("S_target", entry.sa, input_ref("records", name, "sa"))
    target = sheet.step(f"record.{name}.target", say("Target pseudo-acceleration."), "S_target", formula, "m/s²")
    return sheet.step(step_id, say("Scale factor for the target pseudo-acceleration."), "f", target / unscaled)


def _work_unscaled_ordinate(sheet: Sheet, name: str, record: Record, period: Expr) -> Expr:
    ordinate = response_spectrum(record.acceleration, record.dt, [period.value]).psa[0]
    return sheet.step(
        f"record.{name}.sa",
        say("Pseudo-acceleration of the unscaled record at the fundamental period, for 5 % damping."),
        "S_a(T_1)",
        var("S_a", ordinate, input_ref("records", name, "file")),
        "m/s²",
        uses=[f"{period.ref}#{period.index[0]}"],
    )
