"""The envelopes G + Σ ψ2 Q ± E of every force, and the sets of concurrent forces. In kN, kNm and m.

The extremes of different forces do not come at the same time. So each set has one leading force at its extreme, and
the other forces of that section as they are at that moment.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.stages.building.members import kind_name
from quakecalc.stages.design_effects.situation.design_situation import (
    INTERNAL_SIGNS,
    NEGLIGIBLE_FORCE,
    DesignSituation,
)
from quakecalc.stages.design_effects.situation.ranking import index_of_largest, indices_of_largest
from quakecalc.stages.tables.force_tables import force_column, write_force_tables
from quakecalc.stages.tables.labels import force_symbol
from quakecalc.structure.geometry.frame import flexible_lengths
from quakecalc.structure.system.response import SPAN_STATIONS, Response
from quakecalc.working.blocks import Column
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, relative

# The forces that lead a set, by kind of member. Any other kind is a column or a wall.
_LEADING_FORCES = {"beam": ("Vz", "My"), "lintel": ("Vz", "My"), "truss": ("N",), "infill": ("N",)}
_LEADING_IN_COLUMNS_AND_WALLS = ("N", "My", "Mz")
_SPAN_FORCES = ("Vz", "My")  # those that are known along a beam
_PRINTED_POINT_LOADS = 4

# By case and force, such as ("max", "My"): [beam, station], or [point load, just before or just after].
_StationForces = dict[tuple[str, str], Matrix]


@dataclass(frozen=True, eq=False)
class ConcurrentSets:
    """Sets of concurrent forces. Each leading force of a section has two: at its maximum, then at its minimum."""

    force_names: Sequence[str]
    section: Indices  # per set
    leading_force: Indices  # per set, an index into `force_names`
    forces: Matrix  # [set, force], kN or kNm, gravity included

    @property
    def leading_values(self) -> Matrix:
        """The value of each set's leading force."""
        return self.forces[np.arange(len(self.leading_force)), self.leading_force]

    def table_columns(self) -> list[Column]:
        """Return a column that names each set, such as "max N", and a column for each force."""
        maxima = [notation(f"max ${force_symbol(name)}$") for name in self.force_names]
        minima = [notation(f"min ${force_symbol(name)}$") for name in self.force_names]
        labels = []
        for force in self.leading_force[::2].tolist():
            labels += [maxima[force], minima[force]]
        return [Column(say("Case"), labels), *map(force_column, self.force_names, self.forces.T)]


def concurrent_sets(
    force_names: Sequence[str], gravity: Matrix, seismic: Matrix, may_lead: Mask | bool = True
) -> ConcurrentSets:
    """Add gravity to the concurrent seismic forces, with the earthquake acting in each sense.

    Args:
        force_names: The forces of one section.
        gravity: [section, force].
        seismic: [section, leading force, force].
        may_lead: [section, force], or the same for all sections. A force that is always zero leads no set.
    """
    design_values = np.diagonal(seismic, axis1=1, axis2=2)
    is_loaded = np.abs(gravity) + design_values > NEGLIGIBLE_FORCE
    section, leading_force = np.nonzero(may_lead & is_loaded)
    senses = np.array([[1.0], [-1.0]])
    forces = gravity[section, None] + senses * seismic[section, leading_force, None]
    forces[np.abs(forces) < NEGLIGIBLE_FORCE] = 0.0
    return ConcurrentSets(
        force_names=force_names,
        section=section.repeat(2),
        leading_force=leading_force.repeat(2),
        forces=forces.reshape(-1, len(force_names)),
    )


def write_envelopes(sheet: Sheet, situation: DesignSituation) -> dict[str, Any]:
    """Write the largest and the least value of every force, and return them as the results `envelope`."""
    bounds = {"max": situation.envelope(1), "min": situation.envelope(-1)}
    uses = ["static-reactions", "design"]
    if situation.amplification:
        uses.append(situation.amplification.ref)
    if situation.lower_bound:
        uses.append(situation.lower_bound.amplification.ref)
    write_force_tables(sheet, "envelope", say("Envelope"), list(bounds.items()), uses)
    return {name: response.as_forces() for name, response in bounds.items()}


def write_span_envelopes(sheet: Sheet, situation: DesignSituation) -> dict[str, Any]:
    """Write the shear and the moment at stations along each beam, and return them by the beam's name."""
    names = situation.layout.spans
    if not names:
        return {}
    frame = situation.frame
    beams = situation.beams
    stations = frame.end_zones[beams, :1] + flexible_lengths(frame)[beams, None] * np.linspace(0, 1, SPAN_STATIONS)
    responses = {"combined": situation.gravity, "max": situation.envelope(1), "min": situation.envelope(-1)}
    forces = {(key, force): response.span(force) for force in _SPAN_FORCES for key, response in responses.items()}
    sheet.table(
        "envelope-spans",
        say("Shear and moment along each beam; a sagging moment is positive"),
        Column(say("Member"), np.repeat(names, SPAN_STATIONS).tolist()),
        Column(notation("$x$"), stations.ravel(), "m"),
        *_station_columns(forces),
        uses=["envelope-members"],
        rows=(),
        quiet=True,
    )
    results = {name: _station_results(stations, forces, [beam]) for beam, name in enumerate(names)}
    for name, under_loads in _write_load_stations(sheet, situation, responses).items():
        results[name]["under_loads"] = under_loads
    return results


def _write_load_stations(sheet: Sheet, situation: DesignSituation, responses: dict[str, Response]) -> dict[str, Any]:
    """Write the shear and the moment on both sides of each point load, and return them by the beam's name."""
    stations = situation.layout.load_stations
    if not stations:
        return {}
    places = np.array([(station.at, station.at) for station in stations])
    forces = {(key, force): case.under_loads(force) for force in _SPAN_FORCES for key, case in responses.items()}
    sheet.table(
        "envelope-point-loads",
        say("Shear and moment just before and just after each point load on a beam; a sagging moment is positive"),
        Column(say("Member"), np.repeat([station.member for station in stations], 2).tolist()),
        Column(notation("$x$"), places.ravel(), "m"),
        *_station_columns(forces),
        uses=["envelope-members"],
        rows=_most_bent_stations(forces),
    )
    rows_of: dict[str, list[int]] = {}
    for row, station in enumerate(stations):
        rows_of.setdefault(station.member, []).append(row)
    return {name: _station_results(places, forces, rows) for name, rows in rows_of.items()}


def _most_bent_stations(forces: _StationForces) -> list[int]:
    """Return the table's rows for both sides of the point loads with the largest moments."""
    moments = np.maximum(forces["max", "My"], -forces["min", "My"]).max(axis=1)
    largest = sorted(indices_of_largest(moments, _PRINTED_POINT_LOADS))
    return [2 * int(station) + side for station in largest for side in (0, 1)]


def _station_columns(forces: _StationForces) -> list[Column]:
    labels = {"combined": "$G + ψ_2 Q$", "max": "max", "min": "min"}
    columns = []
    for (key, force), values in forces.items():
        column = force_column(force, values.ravel())
        head = notation("{force}, {case}", force=column.head, case=notation(labels[key]))
        columns.append(Column(head, column.values, column.unit))
    return columns


def _station_results(places: Matrix, forces: _StationForces, rows: list[int]) -> dict[str, Any]:
    """Return some rows of the places and the forces as results.json holds them for one beam."""
    results: dict[str, Any] = {"x": places[rows].ravel()}
    for (key, force), values in forces.items():
        results.setdefault(key, {})[force] = values[rows].ravel()
    return results


def write_concurrent_forces(sheet: Sheet, situation: DesignSituation) -> dict[str, Any]:
    """Write the concurrent forces of members and of groups of walls, and return them with those of the supports.

    The results hold the seismic part alone, as [leading force, force] of each section. The tables add gravity.
    """
    layout = situation.layout
    results = {"members": _write_member_sets(sheet, situation)}
    if layout.groups:
        results["groups"] = _write_group_sets(sheet, situation)
    rows = np.column_stack([np.r_[layout.rows[f"reaction_{name}"]] for name in layout.reactions])
    results["reactions"] = dict(zip(layout.supports, situation.concurrent_forces(rows), strict=True))
    return results


def _write_group_sets(sheet: Sheet, situation: DesignSituation) -> dict[str, Any]:
    layout = situation.layout
    force_names = list(layout.group_forces)
    rows = np.column_stack([np.r_[layout.rows[f"group_{name}"]] for name in force_names])
    seismic = situation.concurrent_forces(rows)
    sets = concurrent_sets(force_names, situation.gravity.values[rows], seismic)
    groups, storeys = np.divmod(sets.section, layout.storeys)
    sheet.table(
        "together-groups",
        say("Concurrent internal forces in the groups of walls, at the foot of each storey"),
        Column(say("Group"), [layout.groups[group] for group in groups.tolist()]),
        Column(say("Storey"), storeys + 1),
        *sets.table_columns(),
        uses=["envelope-groups", "correlation"],
        rows=(),
        quiet=True,
    )
    by_group = seismic.reshape(len(layout.groups), layout.storeys, *seismic.shape[1:])
    return dict(zip(layout.groups, by_group, strict=True))


def _write_member_sets(sheet: Sheet, situation: DesignSituation) -> dict[str, Any]:
    """Write the sets at both ends of every member. Section 2 i is the first end of member i, and 2 i + 1 its second."""
    layout = situation.layout
    members = situation.frame.reported_members
    force_names = list(layout.end_forces)
    both_ends = np.arange(2)
    rows = np.stack([situation.rows(name, members[:, None], both_ends).ravel() for name in force_names], axis=1)
    seismic = situation.concurrent_forces(rows)

    design_values = situation.seismic.values[rows]
    error = np.diagonal(seismic, axis1=1, axis2=2) - design_values
    text = say(
        "The leading force of each set of concurrent forces equals the seismic action effect from the modal analysis"
    )
    sheet.self_check("companions", text, relative(error, design_values, floor=1e-3), limit=1e-5)

    kinds = situation.roles[members].repeat(2)
    gravity = situation.gravity.values[rows] * np.tile(INTERNAL_SIGNS, len(members))[:, None]
    sets = concurrent_sets(force_names, gravity, seismic, _may_lead(kinds, force_names))
    kind_names = {kind: kind_name(kind) for kind in set(kinds.tolist())}
    sheet.table(
        "together-members",
        say(
            "Concurrent internal forces at the governing sections of each kind of member. Compression and sagging "
            "moments are positive"
        ),
        Column(say("Member"), [layout.members[member] for member in (sets.section // 2).tolist()]),
        Column(say("Kind"), [kind_names[kind] for kind in kinds[sets.section].tolist()]),
        Column(say("End"), sets.section % 2 + 1),
        *sets.table_columns(),
        uses=["envelope-members", "correlation"],
        rows=_governing_sets(sets, kinds),
    )
    by_member = seismic.reshape(-1, 2, len(force_names), len(force_names))
    return dict(zip(layout.members, by_member, strict=True))


def _may_lead(kinds: np.ndarray, force_names: Sequence[str]) -> Mask:
    """Return [section, force]: whether that force leads a set in that kind of member."""
    may_lead = np.zeros((len(kinds), len(force_names)), bool)
    for kind in set(kinds.tolist()):
        leading = _LEADING_FORCES.get(kind, _LEADING_IN_COLUMNS_AND_WALLS)
        may_lead[kinds == kind] = np.isin(force_names, leading)
    return may_lead


def _governing_sets(sets: ConcurrentSets, kinds: np.ndarray) -> list[int]:
    """Return, for each kind of member and each leading force, the set in which that force is largest."""
    magnitudes = np.abs(sets.leading_values)
    governing = []
    for kind in sorted(set(kinds.tolist())):
        for force in range(len(sets.force_names)):
            candidates = np.flatnonzero((kinds[sets.section] == kind) & (sets.leading_force == force))
            if len(candidates):
                governing.append(int(candidates[index_of_largest(magnitudes[candidates])]))
    return governing
