"""Compare the ABS, SRSS and CQC estimates of a peak response with the peak of the time history.

Each ratio is the estimate divided by that peak: a pure number, which is below 1 for an underestimate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import RULES
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.plots import ratio_panel
from quakecalc.stages.tables.labels import force_symbol, force_unit
from quakecalc.structure.system.response import Response, ResponseLayout
from quakecalc.working.blocks import Column, Figure
from quakecalc.working.expr import var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

_ROUND_OFF = 1e-7  # a peak below this share of the largest shear or sway is zero by symmetry
_MOST_STOREYS_PRINTED = 6  # of a taller building, only the lowest, middle and top storeys are printed
_CORNERS = ((-1, -1), (1, -1), (-1, 1), (1, 1))  # the directions in plan in which the edge columns are sought


@dataclass(frozen=True)
class ComparedQuantity:
    """A storey's shear or displacement, or a force in an edge column, for which the rules are compared."""

    quantity: str  # its name in the response
    place: str | int  # a member's name, or a storey from 1
    row: int  # in the response's values
    symbol: str
    unit: str

    @property
    def in_member(self) -> bool:
        """Whether it is a member's force, not a storey's value."""
        return isinstance(self.place, str)

    @property
    def label(self) -> Message:
        """Its symbol with its place, for tables and figures."""
        if self.in_member:
            return notation(f"${self.symbol}$ {{member}}", member=self.place)
        return notation(f"${self.symbol},{self.place}$")


def compared_quantities(model: StructuralModel) -> list[ComparedQuantity]:
    """Return every storey's shear and displacement, and the shears and torque of the edge columns."""
    layout = model.system.layout
    compared = []
    for d in layout.directions:
        for name, symbol, unit in ((f"shear_{d}", f"V_{d}", "kN"), (f"u{d}", f"u_{d}", "m")):
            for storey in range(layout.storeys):
                row = layout.rows[name].start + storey
                compared.append(ComparedQuantity(quantity=name, place=storey + 1, row=row, symbol=symbol, unit=unit))
    forces = [force for force in ("Vz", "Vy", "T") if force in layout.end_forces]
    for member in _edge_columns(model):
        for force in forces:
            quantity = ComparedQuantity(
                quantity=force,
                place=layout.members[member],
                row=layout.rows[force].start + member,
                symbol=force_symbol(force),
                unit=force_unit(force),
            )
            compared.append(quantity)
    return compared


def _edge_columns(model: StructuralModel) -> list[int]:
    """Return the lowest storey's columns and walls nearest the plan's corners, as places in the layout's members."""
    layout = model.system.layout
    frame = model.frame
    member_number = {name: i for i, name in enumerate(layout.members)}
    lowest = []
    for name, storey in zip(layout.columns, layout.column_storeys, strict=True):
        if storey != 0:
            continue
        # The two ends of a wall, "name/1" and "name/2", are followed for their drift, and stand for the one member.
        lowest.append(name if name in member_number else name.rpartition("/")[0])
    if not frame or not lowest:
        return []
    columns = np.array([member_number[name] for name in dict.fromkeys(lowest)])
    start_nodes = frame.ends[frame.reported_members[columns], 0]
    places = frame.xyz[start_nodes, :2]
    outermost = [int(columns[(places @ corner).round(6).argmax()]) for corner in _CORNERS]
    return list(dict.fromkeys(outermost))


def ratios_at(
    peak: Response, estimates: Mapping[str, Response], wanted: Sequence[ComparedQuantity]
) -> tuple[list[ComparedQuantity], Matrix]:
    """Return the quantities that symmetry does not leave at zero, and their ratios as [quantity, rule].

    Args:
        peak: The time history's peaks.
        estimates: By rule, its estimate of them.
        wanted: The quantities to compare.
    """
    directions = peak.layout.directions
    largest_shear = max(peak[f"shear_{d}"].max() for d in directions)
    largest_sway = max(peak[f"u{d}"].max() for d in directions)
    kept = []
    for quantity in wanted:
        scale = largest_sway if quantity.unit == "m" else largest_shear
        if peak.values[quantity.row] > _ROUND_OFF * scale:
            kept.append(quantity)
    rows = [quantity.row for quantity in kept]
    ratios = [estimates[rule].values[rows] / peak.values[rows] for rule in RULES]
    return kept, np.column_stack(ratios)


def work_ratios(
    sheet: Sheet, name: str, peak: Response, estimates: Mapping[str, Response], wanted: Sequence[ComparedQuantity]
) -> list[dict[str, Any]]:
    """Write the ratios of the case called `name`, and return them as results.json has them. See `ratios_at`."""
    kept, ratios = ratios_at(peak, estimates, wanted)
    if not kept:
        return []
    table_id = f"history-{name}-rules"
    sheet.heading(say("Modal combination rules compared with the time history"), minor=True)
    text = say(
        "Each rule estimates the peak response from the response spectra of the same records. The effects of the "
        "horizontal components are added for ABS, and combined by SRSS for the other rules. A ratio below 1 means "
        "that the rule underestimates the peak."
    )
    sheet.paragraph(text)
    first = kept[0]
    for rule in RULES:
        estimate = var(f"E_{rule.upper()}", estimates[rule].values[first.row], table_id)
        true_peak = var("E_TH", peak.values[first.row], table_id)
        text = say(
            "Ratio of the {rule} estimate to the time-history peak, for {quantity}.",
            rule=rule.upper(),
            quantity=first.label,
        )
        sheet.step(f"history.{name}.rules.{rule}", text, f"r_{rule.upper()}", estimate / true_peak)

    printed = _printed_rows(kept, ratios, peak.layout)
    caption = say("Case {name}: response spectrum estimates and their ratios to the time-history peaks", name=name)
    columns = _columns(kept, peak, estimates, ratios)
    sheet.table(table_id, caption, *columns, rows=printed, uses=[f"history-{name}"])
    panel = ratio_panel([kept[i].label for i in printed], ratios[printed])
    sheet.add(Figure(table_id, caption, (panel,), height=6.2))

    results = []
    for quantity, row in zip(kept, ratios.tolist(), strict=True):
        by_rule = dict(zip(RULES, row, strict=True))
        results.append({"quantity": quantity.quantity, "at": quantity.place, **by_rule})
    return results


def _printed_rows(quantities: Sequence[ComparedQuantity], ratios: Matrix, layout: ResponseLayout) -> list[int]:
    """Return a sample of the rows, with each rule's lowest ratio. Means of several diaphragms are left out."""
    has_means = len(layout.diaphragms) > layout.storeys
    rows = [i for i, quantity in enumerate(quantities) if not (has_means and quantity.unit == "m")]
    sample = {i for i in rows if _is_in_sample(quantities[i], layout.storeys)}
    lowest = {rows[i] for i in ratios[rows].round(9).argmin(axis=0)}
    return sorted(sample | lowest)


def _is_in_sample(quantity: ComparedQuantity, storeys: int) -> bool:
    return quantity.in_member or storeys <= _MOST_STOREYS_PRINTED or quantity.place in (1, storeys // 2, storeys)


def _columns(
    quantities: Sequence[ComparedQuantity], peak: Response, estimates: Mapping[str, Response], ratios: Matrix
) -> list[Column]:
    rows = [quantity.row for quantity in quantities]
    columns = [
        Column(say("Quantity"), [quantity.label for quantity in quantities]),
        Column(say("Unit"), [quantity.unit for quantity in quantities]),
        Column(say("Time history"), peak.values[rows].tolist(), mixed=True),
    ]
    for rule in RULES:
        columns.append(Column(rule.upper(), estimates[rule].values[rows].tolist(), mixed=True))
    for i, rule in enumerate(RULES):
        columns.append(Column(say("{rule} ratio", rule=rule.upper()), ratios[:, i]))
    return columns
