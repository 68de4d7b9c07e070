"""The envelopes of every force, along the beams too, and the sets of forces that act together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.design_effects.situation.design_situation import INWARD, NOTHING, Situation, largest
from quakecalc.stages.shared.force_tables import force_column, force_tables
from quakecalc.stages.shared.labels import force_symbol
from quakecalc.stages.shared.members import kind_name
from quakecalc.structure.geometry.frame import flexible_lengths
from quakecalc.structure.system.response import STATIONS
from quakecalc.working.blocks import Column
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, relative

_LEADING = {"beam": ("Vz", "My"), "lintel": ("Vz", "My"), "truss": ("N",), "infill": ("N",)}
_UPRIGHT = ("N", "My", "Mz")


@dataclass(frozen=True, eq=False)
class Sets:
    """A row for the most and for the least of each leading force, with the other forces as they then are."""

    names: Sequence[str]  # of the forces
    section: Indices
    lead: Indices
    forces: Matrix  # [row, force]

    @property
    def leading(self) -> Matrix:
        return self.forces[np.arange(len(self.lead)), self.lead]

    @property
    def columns(self) -> list[Column]:
        labels = [[notation(f"{word} ${force_symbol(name)}$") for word in ("max", "min")] for name in self.names]
        cases = [labels[lead][k % 2] for k, lead in enumerate(self.lead.tolist())]
        return [Column(say("Case"), cases), *map(force_column, self.names, self.forces.T)]


def sets_of(names: Sequence[str], gravity: Matrix, together: Matrix, leads: Any = True) -> Sets:
    """`gravity` and the mask `leads` are [section, force]. A force that is always zero leads nothing."""
    section, lead = np.nonzero(leads & (np.abs(gravity) + np.diagonal(together, axis1=1, axis2=2) > NOTHING))
    forces = gravity[section, None] + np.array([[1.0], [-1.0]]) * together[section, lead, None]
    forces[np.abs(forces) < NOTHING] = 0.0
    return Sets(names, section.repeat(2), lead.repeat(2), forces.reshape(-1, len(names)))


def envelopes(sheet: Sheet, case: Situation) -> dict[str, Any]:
    """The results `envelope`."""
    bounds = {"max": case.envelope(1), "min": case.envelope(-1)}
    uses = ["static-reactions", "design", *([case.amplification.ref] if case.amplification else [])]
    if case.least:
        uses.append(case.least.amplification.ref)
    force_tables(sheet, "envelope", say("Envelope"), list(bounds.items()), uses)
    return {name: response.as_forces() for name, response in bounds.items()}


def along_beams(sheet: Sheet, case: Situation) -> dict[str, Any]:
    frame, names = case.frame, case.layout.spans
    if not names:
        return {}
    beams = beams_of(case)
    x = frame.end_zones[beams, :1] + flexible_lengths(frame)[beams, None] * np.linspace(0, 1, STATIONS)
    cases = {"combined": case.gravity, "max": case.envelope(1), "min": case.envelope(-1)}
    values = {(key, force): response.span(force) for force in ("Vz", "My") for key, response in cases.items()}
    columns = []
    for (key, force), found in values.items():
        plain = force_column(force, found.ravel())
        head = notation("{force}, {case}", force=plain.head, case=notation("$G + ψ_2 Q$" if key == "combined" else key))
        columns.append(Column(head, plain.values, plain.unit))
    sheet.table(
        "envelope-spans",
        say("Shear and moment along each beam; a sagging moment is positive"),
        Column(say("Member"), np.repeat(names, STATIONS).tolist()),
        Column(notation("$x$"), x.ravel(), "m"),
        *columns,
        uses=["envelope-members"],
        rows=(),
        quiet=True,
    )
    return {
        name: {"x": x[i]} | {key: {force: values[key, force][i] for force in ("Vz", "My")} for key in cases}
        for i, name in enumerate(names)
    }


def beams_of(case: Situation) -> Indices:
    """The members whose forces are known along them."""
    number = {name: i for i, name in enumerate(case.frame.members)}
    return np.array([number[name] for name in case.layout.spans], int)


def acting_together(sheet: Sheet, case: Situation) -> dict[str, Any]:
    """The results hold the earthquake's part; the tables add gravity."""
    results = {"members": _members(sheet, case)}
    layout = case.layout
    if layout.groups:
        names = list(layout.group_forces)
        rows = np.column_stack([np.r_[layout.rows[f"group_{name}"]] for name in names])
        together = case.shaking.together(case.reading(rows), len(names))
        sets = sets_of(names, case.gravity.values[rows], together)
        group, storey = np.divmod(sets.section, layout.storeys)
        sheet.table(
            "together-groups",
            say("Forces that act together in the groups of walls, at each storey's foot"),
            Column(say("Group"), [layout.groups[g] for g in group.tolist()]),
            Column(say("Storey"), storey + 1),
            *sets.columns,
            uses=["envelope-groups", "correlation"],
            rows=(),
            quiet=True,
        )
        by_group = together.reshape(len(layout.groups), layout.storeys, *together.shape[1:])
        results["groups"] = dict(zip(layout.groups, by_group, strict=True))
    rows = np.column_stack([np.r_[layout.rows[f"reaction_{name}"]] for name in layout.reactions])
    together = case.shaking.together(case.reading(rows), len(layout.reactions))
    return results | {"reactions": dict(zip(layout.supports, together, strict=True))}


def _members(sheet: Sheet, case: Situation) -> dict[str, Any]:
    layout, members, names = case.layout, case.frame.reported, list(case.layout.end_forces)
    rows = np.stack([case.rows(name, members[:, None], np.arange(2)).ravel() for name in names], axis=1)
    together, seismic = case.shaking.together(case.reading(rows), len(names)), case.seismic.values[rows]
    text = say("Each leading force, formed again with its companions, equals its design value")
    sheet.self_check(
        "companions", text, relative(np.diagonal(together, axis1=1, axis2=2) - seismic, seismic, 1e-3), 1e-5
    )
    kinds = case.roles[members].repeat(2)
    leads = np.zeros(rows.shape, bool)
    for kind in set(kinds.tolist()):
        leads[kinds == kind] = np.isin(names, _LEADING.get(kind, _UPRIGHT))
    sets = sets_of(names, case.gravity.values[rows] * np.tile(INWARD, len(members))[:, None], together, leads)
    sizes, printed = np.abs(sets.leading), []
    for kind in sorted(set(kinds.tolist())):
        for lead in range(len(names)):
            these = np.flatnonzero((kinds[sets.section] == kind) & (sets.lead == lead))
            printed += these[largest(sizes[these])].tolist()
    kind_names: dict[str, Message] = {kind: kind_name(kind) for kind in set(kinds.tolist())}
    sheet.table(
        "together-members",
        say("Forces that act together, where each is largest among its kind; compression and sagging are positive"),
        Column(say("Member"), [layout.members[i] for i in (sets.section // 2).tolist()]),
        Column(say("Kind"), [kind_names[kind] for kind in kinds[sets.section].tolist()]),
        Column(say("End"), sets.section % 2 + 1),
        *sets.columns,
        uses=["envelope-members", "correlation"],
        rows=printed,
    )
    return dict(zip(layout.members, together.reshape(-1, 2, len(names), len(names)), strict=True))
