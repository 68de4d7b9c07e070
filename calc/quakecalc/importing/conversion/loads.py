"""The rows of the project's table of loads, in kN and kN/m.

Every load is first reduced to forces at the two ends of a member or a wall, or at a node. Those forces are then written
as a uniform load and as loads on nodes. So each joint gets the mass that it has in the model, although the moments
within a span may differ.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.importing.account import Account
from quakecalc.importing.conversion.carriers import CarrierShares, LoadCarrier, LoadCarriers
from quakecalc.importing.conversion.participation import SELF_WEIGHT, LoadParticipation, PartsByPattern
from quakecalc.importing.model import ADDED_MASS, ImportedBarLoad, ImportedLoad, Origin

_EQUAL_ENDS = 0.01  # end forces that differ by less than this fraction of their sum count as those of a uniform load
_NEGLIGIBLE = 1e-5  # kN

PatternForces = tuple[str, Matrix]  # a pattern's name for the user, and its forces [carrier, 2] in kN


class LoadTableRow(NamedTuple):
    """A uniform load on a member or a wall, or a force on a node."""

    column: Literal["members", "nodes"]  # that has the name; a wall counts as a member
    name: str
    participation: LoadParticipation
    value: float  # kN/m or kN
    patterns: str  # that it comes from, such as "Dead + self-weight"


class CarrierForces:
    """The downward forces at the two ends of every carrier, for each load pattern."""

    def __init__(self, carriers: LoadCarriers) -> None:
        self.carriers = carriers
        # Each is [carrier, 2], in kN.
        self.by_pattern: dict[str, Matrix] = defaultdict(lambda: np.zeros((len(carriers.all), 2)))

    def add(self, shares: CarrierShares, loads: Iterable[ImportedLoad]) -> None:
        """Add each load's value times the shares. The two must give kN: for example, kN/m² and tributary areas."""
        for load in loads:
            self.by_pattern[load.pattern][shares.carriers] += load.value * shares.at_ends

    def totals(self) -> dict[str, float]:
        """Return the sum of each pattern's forces, in kN."""
        return {pattern: float(forces.sum()) for pattern, forces in self.by_pattern.items()}


def end_reactions(load: ImportedBarLoad, span: tuple[float, float], length: float) -> tuple[float, float]:
    """Return the reactions, in kN, at the two ends of a simply supported piece of a loaded bar.

    Args:
        load: A load on the whole bar. Only the part on the piece counts.
        span: Where the piece starts and ends, as fractions of the bar's length.
        length: The piece's length, m.
    """
    piece_start, piece_end = span

    def on_piece(on_bar: float) -> float:
        """Turn a fraction of the bar's length into a fraction of the piece's length."""
        return (on_bar - piece_start) / (piece_end - piece_start)

    if load.start == load.end:
        # A point load between two pieces belongs to the later one.
        position = on_piece(load.start)
        is_at_end_of_bar = position == 1 and piece_end == 1
        if 0 <= position < 1 or is_at_end_of_bar:
            return load.start_value * (1 - position), load.start_value * position
        return 0.0, 0.0

    loaded_start = max(load.start, piece_start)
    loaded_end = min(load.end, piece_end)
    if loaded_end <= loaded_start:
        return 0.0, 0.0
    # A trapezoid, from w_a at the fraction a of the piece to w_b at the fraction b.
    w_a = _line_load_at(load, loaded_start)
    w_b = _line_load_at(load, loaded_end)
    a = on_piece(loaded_start)
    b = on_piece(loaded_end)
    total = (w_a + w_b) / 2 * (b - a) * length
    at_end = (w_a * (2 * a + b) + w_b * (a + 2 * b)) / 6 * (b - a) * length
    return total - at_end, at_end


def _line_load_at(load: ImportedBarLoad, fraction: float) -> float:
    change = load.end_value - load.start_value
    return load.start_value + change * (fraction - load.start) / (load.end - load.start)


def load_table_rows(forces: CarrierForces, parts: PartsByPattern, account: Account) -> list[LoadTableRow]:
    """Return the loads that give these forces. Patterns that count in the same way are added; permanent loads lead."""
    by_participation: dict[LoadParticipation, list[PatternForces]] = defaultdict(list)
    for pattern, pattern_forces in forces.by_pattern.items():
        shown_name = "self-weight" if pattern == SELF_WEIGHT else pattern
        for participation, factor in parts[pattern]:
            by_participation[participation].append((shown_name, factor * pattern_forces))
    if ADDED_MASS in forces.by_pattern and parts[ADDED_MASS]:
        account.approximate("added_mass", Origin(""))

    rows: list[LoadTableRow] = []
    for participation in sorted(by_participation, reverse=True):
        rows += _rows_of(participation, by_participation[participation], forces.carriers.all, account)
    return rows


def _rows_of(
    participation: LoadParticipation, patterns: list[PatternForces], carriers: Sequence[LoadCarrier], account: Account
) -> Iterator[LoadTableRow]:
    """Yield the uniform loads for one way of counting, and then the forces that are left over on the nodes."""
    end_forces = np.sum([forces for _, forces in patterns], axis=0).tolist()
    names_by_carrier = _pattern_names_by_carrier(patterns, len(carriers))
    node_forces: dict[str, float] = defaultdict(float)
    names_by_node: dict[str, list[str]] = defaultdict(list)

    for carrier, (at_start, at_end), names in zip(carriers, end_forces, names_by_carrier, strict=True):
        if not names:
            continue
        # A wall has no nodes at its ends, so it takes only a uniform load.
        is_uniform = carrier.kind == "wall" or abs(at_start - at_end) <= _EQUAL_ENDS * abs(at_start + at_end)
        per_end = _uniform_part(carrier, at_start, at_end, is_uniform)
        if per_end > _NEGLIGIBLE:
            yield LoadTableRow(
                column="members",
                name=carrier.name,
                participation=participation,
                value=2 * per_end / math.dist(carrier.start, carrier.end),
                patterns=_joined(names),
            )
        if is_uniform and per_end > 0:
            continue
        if carrier.kind == "wall":
            account.leave_out("upward_loads", Origin(carrier.name))
            continue
        for node, force in zip(carrier.nodes, (at_start, at_end), strict=True):
            if abs(force - per_end) > _NEGLIGIBLE:
                node_forces[node] += force - per_end
                names_by_node[node] += names

    for node, force in node_forces.items():
        if force > _NEGLIGIBLE:
            yield LoadTableRow(
                column="nodes",
                name=node,
                participation=participation,
                value=force,
                patterns=_joined(names_by_node[node]),
            )
        elif force < -_NEGLIGIBLE:
            account.leave_out("upward_loads", Origin(node))


def _pattern_names_by_carrier(patterns: list[PatternForces], carrier_count: int) -> list[list[str]]:
    """Return, for each carrier, the names of the patterns that load it."""
    names: list[list[str]] = [[] for _ in range(carrier_count)]
    for name, forces in patterns:
        is_loaded = np.abs(forces).sum(axis=1) > _NEGLIGIBLE
        for carrier in np.flatnonzero(is_loaded).tolist():
            names[carrier].append(name)
    return names


def _uniform_part(carrier: LoadCarrier, at_start: float, at_end: float, is_uniform: bool) -> float:
    """Return the force at each end, in kN, that is written as a downward uniform load."""
    if carrier.kind == "node":
        return 0.0
    if is_uniform:
        return max((at_start + at_end) / 2, 0.0)
    return max(min(at_start, at_end), 0.0)


def _joined(names: list[str]) -> str:
    return " + ".join(dict.fromkeys(names))
