"""The rows of the project's table of loads, in kN, kN/m and m.

A point load or a partial load on a bar keeps its place and its shape. Every other load is first added up as forces at
the knots of its carrier, and is then written as the simplest line load that has the same effects (`load_shapes.py`).
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.importing.account import Account
from quakecalc.importing.conversion.carriers import CarrierShares, LoadCarrier, LoadCarriers
from quakecalc.importing.conversion.load_shapes import KNOTS, simplest_shape
from quakecalc.importing.conversion.participation import SELF_WEIGHT, LoadParticipation, PartsByPattern
from quakecalc.importing.model import ADDED_MASS, ImportedBarLoad, ImportedLoad, Origin

_NEGLIGIBLE = 1e-5  # kN
_MOMENT_TOLERANCE = 0.015  # of a beam's midspan moment
_SHORT_SPAN = 2.5  # m: a shorter beam may have the same error in kNm as one of this length
_MOST_ROWS = 35_000  # a table of loads with more would exceed what a project takes; all loads are then made linear

PatternForces = tuple[str, Matrix]  # a pattern's name for the user, and its forces [carrier, knot] in kN


class LoadTableRow(NamedTuple):
    """A line load or a point load on a member or a wall, or a force on a node."""

    column: Literal["members", "nodes"]  # that has the name; a wall counts as a member
    name: str
    participation: LoadParticipation
    patterns: str  # that it comes from, such as "Dead + self-weight"
    value: float  # kN/m at the start of a line load, or kN
    end_value: float | None = None  # kN/m; None for a uniform load
    stretch: tuple[float, float] | None = None  # from and to, m; None for the whole length
    at: float | None = None  # m, of a point load on a member

    @property
    def is_local(self) -> bool:
        """Return whether it is a load on a member that is not uniform over the whole length."""
        return (self.end_value, self.stretch, self.at) != (None, None, None)


class CarrierForces:
    """The downward loads on all carriers, for each load pattern."""

    def __init__(self, carriers: LoadCarriers) -> None:
        self.carriers = carriers
        # Each is [carrier, knot], in kN.
        self.at_knots: dict[str, Matrix] = defaultdict(lambda: np.zeros((len(carriers.all), len(KNOTS))))
        self.shaped: list[tuple[int, ImportedBarLoad]] = []  # the other loads, each with the index of its carrier

    def add(self, shares: CarrierShares, loads: Iterable[ImportedLoad]) -> None:
        """Add each load's value times the shares. The two must give kN: for example, kN/m² and tributary areas."""
        for load in loads:
            self.at_knots[load.pattern][shares.carriers] += load.value * shares.at_knots

    def add_bar_load(self, carrier: int, load: ImportedBarLoad) -> None:
        """Add a load whose positions are fractions of the carrier's length."""
        # An upward load cannot be written. It can only lessen the others.
        if not load.is_uniform and min(load.start_value, load.end_value) >= 0:
            self.shaped.append((carrier, load))
            return
        length = self.carriers.all[carrier].length
        for knot, span in enumerate(pairwise(KNOTS.tolist())):
            self.at_knots[load.pattern][carrier, knot : knot + 2] += end_reactions(load, span, length * KNOTS[1])

    def add_force(self, carrier: int, position: float, load: ImportedLoad) -> None:
        """Add a force in kN at a fraction of a carrier's length."""
        force = ImportedBarLoad(
            pattern=load.pattern, start_value=load.value, end_value=load.value, start=position, end=position
        )
        self.add_bar_load(carrier, force)

    def by_pattern(self) -> dict[str, Vector]:
        """Return each pattern's whole load on each carrier, in kN."""
        sums: dict[str, Vector] = defaultdict(lambda: np.zeros(len(self.carriers.all)))
        for pattern, forces in self.at_knots.items():
            sums[pattern] += forces.sum(axis=1)
        for carrier, load in self.shaped:
            sums[load.pattern][carrier] += sum(end_reactions(load, (0.0, 1.0), self.carriers.all[carrier].length))
        return dict(sums)


def part_on_piece(load: ImportedBarLoad, span: tuple[float, float]) -> ImportedBarLoad | None:
    """Return the part of a bar's load that is on a piece, with its positions as fractions of the piece's length.

    `span` is where the piece starts and ends, as fractions of the bar's length.
    """
    piece_start, piece_end = span

    def on_piece(on_bar: float) -> float:
        return (on_bar - piece_start) / (piece_end - piece_start)

    if load.start == load.end:
        # A point load between two pieces belongs to the later one.
        position = on_piece(load.start)
        is_at_end_of_bar = position == 1 and piece_end == 1
        if 0 <= position < 1 or is_at_end_of_bar:
            return load._replace(start=position, end=position)
        return None

    start = max(load.start, piece_start)
    end = min(load.end, piece_end)
    if end <= start:
        return None
    return load._replace(
        start_value=_line_load_at(load, start),
        end_value=_line_load_at(load, end),
        start=on_piece(start),
        end=on_piece(end),
    )


def end_reactions(load: ImportedBarLoad, span: tuple[float, float], length: float) -> tuple[float, float]:
    """Return the reactions, in kN, at the two ends of a simply supported piece of a loaded bar.

    Args:
        load: A load on the whole bar. Only the part on the piece counts.
        span: Where the piece starts and ends, as fractions of the bar's length.
        length: The piece's length, m.
    """
    part = part_on_piece(load, span)
    if part is None:
        return 0.0, 0.0
    # A trapezoid, from w_a at the fraction a of the piece to w_b at the fraction b.
    _, w_a, w_b, a, b = part
    if load.start == load.end:
        return w_a * (1 - a), w_a * a
    total = (w_a + w_b) / 2 * (b - a) * length
    at_end = (w_a * (2 * a + b) + w_b * (a + 2 * b)) / 6 * (b - a) * length
    return total - at_end, at_end


def _line_load_at(load: ImportedBarLoad, fraction: float) -> float:
    change = load.end_value - load.start_value
    return load.start_value + change * (fraction - load.start) / (load.end - load.start)


def load_table_rows(forces: CarrierForces, parts: PartsByPattern, account: Account) -> list[LoadTableRow]:
    """Return the loads that give these forces. Patterns that count in the same way are added; permanent loads lead."""
    by_participation: dict[LoadParticipation, list[PatternForces]] = defaultdict(list)
    for pattern, pattern_forces in forces.at_knots.items():
        for participation, factor in parts[pattern]:
            by_participation[participation].append((_shown_name(pattern), factor * pattern_forces))
    if ADDED_MASS in forces.by_pattern() and parts[ADDED_MASS]:
        account.approximate("added_mass", Origin(""))

    for tolerance in (_MOMENT_TOLERANCE, math.inf):
        rows = list(_shaped_rows(forces, parts))
        for participation, patterns in by_participation.items():
            rows += _fitted_rows(participation, patterns, forces.carriers, tolerance, account)
        rows = _added_up(rows)
        if len(rows) <= _MOST_ROWS:
            break
        account.approximate("coarse_loads", Origin(""))
    order = {carrier.name: index for index, carrier in enumerate(forces.carriers.all)}
    rows.sort(key=lambda row: (row.column, order.get(row.name, 0), row.stretch or (0.0, 0.0)))
    return sorted(rows, key=lambda row: row.participation, reverse=True)


def _shown_name(pattern: str) -> str:
    return "self-weight" if pattern == SELF_WEIGHT else pattern


def _shaped_rows(forces: CarrierForces, parts: PartsByPattern) -> Iterator[LoadTableRow]:
    """Yield the point loads and partial loads of the bars."""
    for carrier, load in forces.shaped:
        for participation, factor in parts[load.pattern]:
            scaled = load._replace(start_value=factor * load.start_value, end_value=factor * load.end_value)
            yield from _rows_on_carrier(forces.carriers.all[carrier], participation, scaled)


def _fitted_rows(
    participation: LoadParticipation,
    patterns: list[PatternForces],
    carriers: LoadCarriers,
    tolerance: float,
    account: Account,
) -> Iterator[LoadTableRow]:
    """Yield the loads, for one way of counting, that stand for the forces at the knots."""
    at_knots = np.sum([forces for _, forces in patterns], axis=0)
    names_by_carrier = _pattern_names_by_carrier(patterns, len(carriers.all))
    for carrier, forces, names in zip(carriers.all, at_knots, names_by_carrier, strict=True):
        if forces.sum() > _NEGLIGIBLE:
            for load in _fitted_loads(carrier, forces, " + ".join(names), tolerance):
                yield from _rows_on_carrier(carrier, participation, load)
        elif forces.sum() < -_NEGLIGIBLE:
            account.leave_out("upward_loads", Origin(carrier.name))


def _fitted_loads(carrier: LoadCarrier, at_knots: Vector, names: str, tolerance: float) -> Iterator[ImportedBarLoad]:
    """Yield the line loads on a carrier, and the forces at its two ends."""
    total = float(at_knots.sum())
    end_forces = [total, 0.0]
    if carrier.kind != "node":
        shape = simplest_shape(at_knots, tolerance * max(_SHORT_SPAN / carrier.length, 1.0) ** 2)
        end_forces = [total * share for share in shape.end_forces]
        values = [total / carrier.length * value for value in shape.values]
        for (start, end), (first, last) in zip(pairwise(shape.positions), pairwise(values), strict=True):
            yield ImportedBarLoad(pattern=names, start_value=first, end_value=last, start=start, end=end)
    for position, force in zip((0.0, 1.0), end_forces, strict=True):
        yield ImportedBarLoad(pattern=names, start_value=force, end_value=force, start=position, end=position)


def _rows_on_carrier(
    carrier: LoadCarrier, participation: LoadParticipation, load: ImportedBarLoad
) -> Iterator[LoadTableRow]:
    """Yield the row for a load on a carrier, unless the load is 0. A force at a member's end is on its node."""
    if max(load.start_value, load.end_value) <= _NEGLIGIBLE:
        return
    row = LoadTableRow(
        column="members",
        name=carrier.name,
        participation=participation,
        patterns=_shown_name(load.pattern),
        value=load.start_value,
    )
    start, end = (round((carrier.starts_at or 0.0) + part * carrier.length, 4) for part in (load.start, load.end))
    if load.start == load.end:
        if carrier.kind != "wall" and load.start in (0, 1):
            yield row._replace(column="nodes", name=carrier.nodes[round(load.start)])
        else:
            yield row._replace(at=start)
        return
    if load.start > 0 or load.end < 1 or carrier.starts_at is not None:
        row = row._replace(stretch=(start, end))
    if not math.isclose(load.start_value, load.end_value, rel_tol=1e-6):
        row = row._replace(end_value=load.end_value)
    if end > start:
        yield row


def _pattern_names_by_carrier(patterns: list[PatternForces], carrier_count: int) -> list[list[str]]:
    """Return, for each carrier, the names of the patterns that load it."""
    names: list[list[str]] = [[] for _ in range(carrier_count)]
    for name, forces in patterns:
        is_loaded = np.abs(forces).sum(axis=1) > _NEGLIGIBLE
        for carrier in np.flatnonzero(is_loaded).tolist():
            names[carrier].append(name)
    return names


def _added_up(rows: list[LoadTableRow]) -> list[LoadTableRow]:
    """Return the rows with those added together that differ only in their value and their patterns."""
    sums: dict[LoadTableRow, LoadTableRow] = {}
    linear_loads = []
    for row in rows:
        place = row._replace(value=0.0, patterns="")
        if row.end_value is not None:
            linear_loads.append(row)
        elif earlier := sums.get(place):
            names = dict.fromkeys(f"{earlier.patterns} + {row.patterns}".split(" + "))
            sums[place] = row._replace(value=earlier.value + row.value, patterns=" + ".join(names))
        else:
            sums[place] = row
    return [*sums.values(), *linear_loads]
