"""The columns' part of results.json, in kN, kNm and m, and their summaries for later stages."""

from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.resistance.columns.checked import CheckedColumns
from quakecalc.stages.resistance.columns.shear import PlaneShear
from quakecalc.stages.resistance.findings import MemberSummary
from quakecalc.stages.resistance.reporting import number_or_none, rows_by_member, status_and_utilisation, without_none


def column_utilisations(checked: CheckedColumns) -> dict[str, Vector]:
    """Return each row's utilisations by their keys in the results; NaN where there is none."""
    shear = checked.utilisations([rule for shear in checked.shears for rule in shear.rules])
    return {
        "bending": np.max([case.utilisations for case in checked.bending.seismic], axis=0),
        "bending_persistent": np.max([case.utilisations for case in checked.bending.persistent], axis=0),
        "shear": np.where(checked.columns.values.has_hoops, shear, np.nan),
        "detailing": checked.utilisations(checked.detailing_rules),
        "confinement": checked.utilisations(checked.confinement_rules),
    }


def required_hoops(checked: CheckedColumns) -> Vector:
    """Return each row's Asw / s in m²/m, in the plane that requires more."""
    return np.max([shear.at_ends.required.value for shear in checked.shears], axis=0)


def column_results(checked: CheckedColumns) -> tuple[dict[str, Any], dict[str, MemberSummary]]:
    """Return the results and the summaries by the members' names."""
    columns = checked.columns
    context = columns.context
    utilisations = column_utilisations(checked)
    in_strength = checked.utilisations(checked.strength_rules)
    in_detailing = np.fmax(utilisations["detailing"], utilisations["confinement"])
    hoops = required_hoops(checked)
    results = {}
    summaries = {}
    for member, rows in rows_by_member(columns.values.members.tolist()).items():
        name = context.frame.members[member]
        entries = [_entry(checked, utilisations, row) for row in rows]
        entry = entries[0]
        if len(rows) > 1:
            entry = _of_several_pieces(entries, int(np.nan_to_num(in_strength[rows]).argmax()))
        doubts = [checked.shear_doubts[row] for row in rows if row in checked.shear_doubts]
        if doubts:
            entry["not_checked"] = doubts[0].english()
        results[name] = entry
        has_bars = context.bars[member].has_bars
        status, utilisation = status_and_utilisation(in_strength[rows], in_detailing[rows], has_bars, bool(doubts))
        at_ends = {shear.plane.shear: shear.at_ends.VRd.value[[rows[0], rows[-1]]].tolist() for shear in checked.shears}
        summaries[name] = MemberSummary(
            kind="column",
            storey=int(context.storeys[member]),
            status=status,
            utilisation=utilisation,
            required={
                "total": (float(checked.bending.required.areas[rows].max()),),
                "hoops": (float(hoops[rows].max()),),
            },
            shear_resistance={force: (start, end) for force, (start, end) in at_ends.items() if has_bars},
        )
    return results, summaries


def _of_several_pieces(entries: list[dict[str, Any]], governing: int) -> dict[str, Any]:
    """Return the results of the governing piece, with the largest utilisations and required area of them all."""
    areas = [entry["As_required"] for entry in entries]
    keys = dict.fromkeys(key for entry in entries for key in entry["utilisation"])
    utilisation = {key: max(entry["utilisation"].get(key, 0.0) for entry in entries) for key in keys}
    required = None if None in areas else max(areas)
    return entries[governing] | {"As_required": required, "utilisation": utilisation, "pieces": entries}


def _entry(checked: CheckedColumns, utilisations: dict[str, Vector], row: int) -> dict[str, Any]:
    bending = checked.bending
    entry: dict[str, Any] = {
        "clear_length": checked.columns.rows[row].height.clear_length,
        "slenderness_limit": float(bending.slenderness.limit.value[row]),
        "As_required": float(bending.required.areas[row]) if bending.required.is_possible[row] else None,
        "utilisation": without_none({key: number_or_none(values[row]) for key, values in utilisations.items()}),
    }
    confinement = checked.confinement
    if confinement and confinement.applies[row]:
        values = {
            "omega_wd": confinement.omega.value,
            "alpha": confinement.alpha.value,
            "required": confinement.required,
        }
        entry["confinement"] = without_none({key: number_or_none(value[row]) for key, value in values.items()})
    for shear in checked.shears:
        entry[shear.plane.name] = _plane_entry(checked, shear, row)
    return entry


def _plane_entry(checked: CheckedColumns, shear: PlaneShear, row: int) -> dict[str, Any]:
    bending = checked.bending
    plane = shear.plane.name
    from_start = -1 if checked.columns.rows[row].piece.foot_side else 1  # the arrays run from the foot
    zones = (shear.at_ends, shear.in_middle, shear.at_ends)
    entry = {
        "MRd_min": bending.least[plane][row, ::from_start].tolist(),
        "MRd_max": bending.largest[plane][row, ::from_start].tolist(),
        "VRd_c": float(shear.at_ends.VRd_c.value[row]),
        "VRd_s": [number_or_none(zone.VRd_s.value[row]) for zone in zones],
        "VRd_max": [float(zone.VRd_max.value[row]) for zone in zones],
        "V_capacity": float(shear.V_capacity[row]),
        "V_infill": number_or_none(shear.V_infill[row]),
        "V_Ed": float(shear.at_ends.V_Ed.value[row]),
        "Asw_required": float(shear.at_ends.required.value[row]),
        "slenderness": float(bending.slenderness.by_plane[plane].value[row]),
    }
    return without_none(entry)
