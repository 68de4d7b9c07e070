"""How well ABS, SRSS and CQC foretell a time history's peaks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import RULES
from quakecalc.stages.drawings.plots import ratio_panel
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import force_symbol, force_unit
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Figure
from quakecalc.working.expr import var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class ComparedQuantity:
    """One quantity that is compared."""

    quantity: str
    place: str | int  # a member, or a storey from 1
    row: int
    symbol: str
    unit: str

    @property
    def label(self) -> Message:
        if isinstance(self.place, int):
            return notation(f"${self.symbol},{self.place}$")
        return notation(f"${self.symbol}$ {{member}}", member=self.place)


def compared_quantities(model: Model) -> list[ComparedQuantity]:
    layout, found = model.system.layout, []
    for d in layout.directions:
        for key, symbol, unit in ((f"shear_{d}", f"V_{d}", "kN"), (f"u{d}", f"u_{d}", "m")):
            found += [
                ComparedQuantity(key, j + 1, layout.rows[key].start + j, symbol, unit) for j in range(layout.storeys)
            ]
    for i in _edge_columns(model):
        for force in ("Vz", "Vy", "T"):
            if force in layout.end_forces:
                found.append(
                    ComparedQuantity(
                        force, layout.members[i], layout.rows[force].start + i, force_symbol(force), force_unit(force)
                    )
                )
    return found


def _edge_columns(model: Model) -> list[int]:
    """In the lowest storey, those nearest the corners of the plan; as places in the layout's members."""
    layout, frame = model.system.layout, model.frame
    index = {name: i for i, name in enumerate(layout.members)}
    names = [name for name, j in zip(layout.columns, layout.column_storeys, strict=True) if j == 0]
    # The two ends of a wall are followed for their drift, and stand for the one member.
    names = list(dict.fromkeys(name if name in index else name.rpartition("/")[0] for name in names))
    if not frame or not names:
        return []
    columns = np.array([index[name] for name in names])
    places = frame.xyz[frame.ends[frame.reported[columns], 0], :2]
    return list(
        dict.fromkeys(
            int(columns[(places @ corner).round(6).argmax()]) for corner in ((-1, -1), (1, -1), (-1, 1), (1, 1))
        )
    )


def ratios_at(
    peak: Response, estimates: Mapping[str, Response], wanted: Sequence[ComparedQuantity]
) -> tuple[list[ComparedQuantity], Matrix]:
    """[probe, rule], without the quantities that symmetry leaves at zero."""
    force, sway = (max(peak[f"{name}{d}"].max() for d in peak.layout.directions) for name in ("shear_", "u"))
    kept = [probe for probe in wanted if peak.values[probe.row] > 1e-7 * (sway if probe.unit == "m" else force)]
    rows = [probe.row for probe in kept]
    return kept, np.column_stack([estimates[rule].values[rows] / peak.values[rows] for rule in RULES])


def work_ratios(
    sheet: Sheet, name: str, peak: Response, estimates: Mapping[str, Response], wanted: Sequence[ComparedQuantity]
) -> list[dict[str, Any]]:
    kept, ratios = ratios_at(peak, estimates, wanted)
    if not kept:
        return []
    id, table, top = f"history.{name}.rules", f"history-{name}-rules", peak.layout.storeys
    sheet.heading(say("The combination rules beside the time history"), minor=True)
    text = say(
        "Each rule estimates the peaks from the same records' own spectra: the peak of every mode's oscillator. "
        "Directions add for ABS, and otherwise combine by SRSS. A ratio below 1 is an underestimate."
    )
    sheet.paragraph(text)
    rows, first = [probe.row for probe in kept], kept[0]
    for rule in RULES:
        formula = var(f"E_{rule.upper()}", estimates[rule].values[first.row], table) / var(
            "E_TH", peak.values[first.row], table
        )
        text = say("{rule} over the time history, for {quantity}.", rule=rule.upper(), quantity=first.label)
        sheet.step(f"{id}.{rule}", text, f"r_{rule.upper()}", formula)
    printed = [
        i
        for i, probe in enumerate(kept)
        if top <= 6 or probe.place in (1, top // 2, top) or isinstance(probe.place, str)
    ]
    caption = say("Case {name}: estimates and their ratios to the time history's peak", name=name)
    sheet.table(
        table,
        caption,
        Column(say("Quantity"), [probe.label for probe in kept]),
        Column(say("Unit"), [probe.unit for probe in kept]),
        Column(say("Time history"), peak.values[rows].tolist(), mixed=True),
        *(Column(rule.upper(), estimates[rule].values[rows].tolist(), mixed=True) for rule in RULES),
        *(Column(say("{rule} ratio", rule=rule.upper()), ratios[:, i]) for i, rule in enumerate(RULES)),
        rows=printed,
        uses=[f"history-{name}"],
    )
    sheet.add(Figure(table, caption, (ratio_panel([kept[i].label for i in printed], ratios[printed]),), height=6.2))
    return [
        {"quantity": p.quantity, "at": p.place, **dict(zip(RULES, row, strict=True))}
        for p, row in zip(kept, ratios.tolist(), strict=True)
    ]
