"""The beams' part of results.json, in kN, kNm and m, and their summaries for later stages."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from quakecalc.stages.resistance.beams.checked import CheckedBeams
from quakecalc.stages.resistance.findings import MemberSummary
from quakecalc.stages.resistance.reporting import number_or_none, rows_by_member, status_and_utilisation


def beam_results(checked: CheckedBeams) -> tuple[dict[str, Any], dict[str, MemberSummary]]:
    """Return the results and the summaries by the members' names."""
    beams = checked.beams
    context = beams.context
    by_zone = _values_by_zone(checked)
    utilisations = _utilisations(checked)
    in_strength = checked.utilisations(checked.strength_rules)
    results = {}
    summaries = {}
    for member, rows in rows_by_member(beams.values.members.tolist()).items():
        name = context.frame.members[member]
        entry = _entry(checked, by_zone, utilisations, rows)
        if len(rows) > 1:
            entry["spans"] = [_entry(checked, by_zone, utilisations, [row]) for row in rows]
        doubts = [checked.axial_doubts[row] for row in rows if row in checked.axial_doubts]
        if doubts:
            entry["not_checked"] = doubts[0].english()
        results[name] = entry
        required = {face: tuple(areas) for face, areas in entry["As_required"].items()}
        has_bars = context.bars[member].has_bars
        status, utilisation = status_and_utilisation(
            in_strength[rows], utilisations["detailing"][rows], has_bars, bool(doubts)
        )
        at_ends = (checked.shear.zones[0].check.VRd.value[rows[0]], checked.shear.zones[-1].check.VRd.value[rows[-1]])
        summaries[name] = MemberSummary(
            kind="beam",
            storey=int(context.storeys[member]),
            status=status,
            utilisation=utilisation,
            required=required | {"hoops": tuple(entry["Asw_required"])},
            shear_resistance={"Vz": at_ends} if has_bars else {},
        )
    return results, summaries


def _values_by_zone(checked: CheckedBeams) -> dict[str, list[list[float]]]:
    """Return each quantity as [row, zone]."""
    by_zone = []
    for zone, shear in zip(checked.bending.zones, checked.shear.zones, strict=True):
        top, bottom = zone.faces.values()
        values = {
            "MEd_pos": bottom.tension.M_Ed.value,
            "MEd_neg": top.tension.M_Ed.value,
            "MRd_pos": bottom.M_Rd.value,
            "MRd_neg": top.M_Rd.value,
            "V_capacity": shear.V_capacity,
            "V_Ed": shear.check.V_Ed.value,
            "VRd_c": shear.check.VRd_c.value,
            "VRd_s": shear.check.VRd_s.value,
            "VRd_max": shear.check.VRd_max.value,
            "Asw_required": shear.required.value,
            "top": top.required.value,
            "bottom": bottom.required.value,
        }
        by_zone.append(values)
    return {key: np.column_stack([values[key] for values in by_zone]).tolist() for key in by_zone[0]}


def _utilisations(checked: CheckedBeams) -> dict[str, np.ndarray]:
    has_hoops = checked.beams.values.has_hoops
    shear = checked.utilisations([zone.rule for zone in checked.shear.zones])
    return {
        "bending": checked.utilisations(checked.moment_rules),
        "shear": np.where(has_hoops, shear, np.nan),
        "shear_reversal": checked.utilisations([zone.reversal for zone in checked.shear.zones if zone.reversal]),
        "detailing": checked.utilisations(checked.detailing_rules),
    }


def _entry(
    checked: CheckedBeams,
    by_zone: dict[str, list[list[float]]],
    utilisations: dict[str, np.ndarray],
    rows: Sequence[int],
) -> dict[str, Any]:
    """Return the results of some consecutive rows. Their inner zones give one middle value, the least favourable."""
    entry: dict[str, Any] = {}
    for key, values in by_zone.items():
        start, *inner, end = [value for row in rows for value in values[row]]
        if not np.isnan(start):
            entry[key] = [start, min(inner) if "Rd" in key else max(inner), end]
    entry["As_required"] = {"top": entry.pop("top"), "bottom": entry.pop("bottom")}
    entry["clear_length"] = min(checked.beams.rows[row].span.clear_length for row in rows)
    worst = {key: number_or_none(np.fmax.reduce(values[list(rows)])) for key, values in utilisations.items()}
    entry["utilisation"] = {key: value for key, value in worst.items() if value is not None}
    return entry
