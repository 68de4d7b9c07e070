"""The response operator: one linear map from displacements to every storey, member and support quantity."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector

PLANE_QUANTITIES = ("ux", "drift_x", "force_x", "shear_x", "overturning_x")
SPATIAL_QUANTITIES = (*PLANE_QUANTITIES, "uy", "drift_y", "force_y", "shear_y", "overturning_y", "rz", "torque")
UNITS = {"u": "m", "drift": "m", "rz": "rad", "force": "kN", "shear": "kN", "overturning": "kNm", "torque": "kNm"}

# Places among a member's twelve end forces. Where nothing acts along the members, N, V and T need one end only.
_END_FORCES = {"N": (0,), "Vy": (1,), "Vz": (2,), "T": (3,), "My": (4, 10), "Mz": (5, 11)}
_GROUP_FORCES = {"N": 2, "Vx": 0, "Vy": 1, "T": 5, "Mx": 3, "My": 4}
LARGE_MESH = 20_000  # degrees of freedom
STATIONS = 11  # along a loaded beam, its ends included
_REACTIONS = {"Fx": 0, "Fy": 1, "Fz": 2, "Mx": 3, "My": 4, "Mz": 5}


def unit_of(quantity: str) -> str:
    return UNITS.get(quantity.partition("_")[0], "m")


@dataclass(frozen=True)
class FloorCut:
    """Square to a direction in plan, at a distance along it from the diaphragm's edge."""

    diaphragm: str
    angle: float
    at: float


@dataclass(frozen=True)
class InnerSection:
    """A place between a member's ends where another part is joined to it."""

    member: str
    at: float  # m from the member's start node


@dataclass(frozen=True, eq=False)
class Layout:
    """Which rows of the operator are which quantity."""

    spatial: bool
    storeys: int
    members: Sequence[str] = ()
    supports: Sequence[str] = ()
    columns: Sequence[str] = ()  # columns and the ends of walls, whose own drift is followed
    column_storeys: Sequence[int] = ()  # from 0
    floor_nodes: int = 0
    column_heights: Sequence[float] = ()
    both_ends: bool = False  # loads, a mesh or braces act along the members
    groups: Sequence[str] = ()  # of walls; their rows run over groups, then storeys
    spans: Sequence[str] = ()  # beams; their rows run over beams, then STATIONS. A sagging moment is positive.
    floor_cuts: Sequence[FloorCut] = ()
    diaphragms: Sequence[str] = ()  # only in a model with slabs
    slab_beams: Sequence[str] = ()  # beams under a bending slab; their rows run over beams, then start and end
    inner_sections: Sequence[InnerSection] = ()  # their rows run over sections, then just before and just after
    divided: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # see `Frame.divided`

    @property
    def directions(self) -> tuple[str, ...]:
        return ("x", "y") if self.spatial else ("x",)

    @property
    def quantities(self) -> tuple[str, ...]:
        return SPATIAL_QUANTITIES if self.spatial else PLANE_QUANTITIES

    @property
    def end_forces(self) -> dict[str, tuple[int, ...]]:
        forces = {name: at for name, at in _END_FORCES.items() if self.spatial or name in ("N", "Vz", "My")}
        return {name: (at[0], at[0] + 6) for name, at in forces.items()} if self.both_ends else forces

    @property
    def group_forces(self) -> dict[str, int]:
        return {name: at for name, at in _GROUP_FORCES.items() if self.spatial or name in ("N", "Vx", "My")}

    @property
    def diaphragm_quantities(self) -> tuple[str, ...]:
        return ("ux", "uy", "rz", "drift_x", "drift_y", "shear_x", "shear_y") if self.diaphragms else ()

    @property
    def reactions(self) -> dict[str, int]:
        return {name: at for name, at in _REACTIONS.items() if self.spatial or name in ("Fx", "Fz", "My")}

    @cached_property
    def rows(self) -> dict[str, slice]:
        sizes = dict.fromkeys(self.quantities, self.storeys)
        sizes |= {name: len(self.members) * len(at) for name, at in self.end_forces.items()}
        sizes |= {f"reaction_{name}": len(self.supports) for name in self.reactions}
        sizes |= {f"column_drift_{d}": len(self.columns) for d in self.directions}
        sizes |= {f"node_u{d}": self.floor_nodes for d in self.directions}
        sizes |= {f"group_{name}": len(self.groups) * self.storeys for name in self.group_forces}
        sizes |= dict.fromkeys(("span_Vz", "span_My"), len(self.spans) * STATIONS)
        sizes |= {f"inner_{name}": 2 * len(self.inner_sections) for name in self.end_forces}
        sizes["slab_shear"] = 2 * len(self.slab_beams)
        sizes |= dict.fromkeys(("cut_V", "cut_M"), len(self.floor_cuts))
        sizes |= {f"diaphragm_{name}": len(self.diaphragms) for name in self.diaphragm_quantities}
        ends = np.cumsum(list(sizes.values())).tolist()
        return {name: slice(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)}


@dataclass(frozen=True, eq=False)
class Response:
    """Every quantity of one analysis. A combination or a peak is not `signed`: it holds magnitudes."""

    layout: Layout
    values: Vector
    signed: bool = True

    def __getitem__(self, name: str) -> Vector:
        return self.values[self.layout.rows[name]]

    def member(self, force: str) -> Matrix:
        """[member, start or end]."""
        values = self[force]
        if len(self.layout.end_forces[force]) == 2:
            return values.reshape(-1, 2)
        return np.column_stack([values, 0.0 - values if self.signed else values])

    def inner(self, force: str) -> Matrix:
        """Return [inner section, 2]: the force on the end of the part before it, and on the start of the part after."""
        return self[f"inner_{force}"].reshape(-1, 2)

    def group(self, force: str) -> Matrix:
        """[group, storey]."""
        return self[f"group_{force}"].reshape(-1, self.layout.storeys)

    def span(self, force: str) -> Matrix:
        """[beam, station] of Vz or My."""
        return self[f"span_{force}"].reshape(-1, STATIONS)

    def as_results(self) -> dict[str, Any]:
        layout = self.layout
        results: dict[str, Any] = {name: self[name].tolist() for name in layout.quantities} | self.as_forces()
        if layout.diaphragms:
            parts = {name: self[f"diaphragm_{name}"] for name in layout.diaphragm_quantities}
            results["diaphragms"] = _by_name(layout.diaphragms, parts)
        return results

    def as_forces(self) -> dict[str, Any]:
        """Of the members, the supports, the groups and the floors."""
        layout, results = self.layout, dict[str, Any]()
        if layout.members:
            members = _by_name(layout.members, {name: self.member(name) for name in layout.end_forces})
            for whole, (first, last) in layout.divided.items():
                members[whole] = {name: [members[first][name][0], members[last][name][1]] for name in layout.end_forces}
            results["members"] = members
        if layout.inner_sections:
            results["inner_sections"] = {name: self.inner(name).tolist() for name in layout.end_forces}
        if layout.supports:
            results["reactions"] = _by_name(
                layout.supports, {name: self[f"reaction_{name}"] for name in layout.reactions}
            )
        if layout.groups:
            results["groups"] = _by_name(layout.groups, {name: self.group(name) for name in layout.group_forces})
        if layout.slab_beams:
            shears = self["slab_shear"].reshape(-1, 2).tolist()
            results["slab_shear"] = dict(zip(layout.slab_beams, shears, strict=True))
        if layout.floor_cuts:
            results["floor_cuts"] = {name: self[f"cut_{name}"].tolist() for name in "VM"}
        return results


def _by_name(names: Sequence[str], parts: dict[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {name: {} for name in names}
    for key, values in parts.items():
        for entry, value in zip(found.values(), values.tolist(), strict=True):
            entry[key] = value
    return found


@dataclass(frozen=True, eq=False)
class Operator:
    """Displacements come as columns over the kept degrees of freedom.

    Where only tension diagonals count, `other_rows` give each force in its worse sense of sway. They serve peaks and
    combinations, but are not in equilibrium with each other. `select` and a call give the forces of the positive sense,
    which are.
    """

    layout: Layout
    storey_rows: Matrix | sparse.csr_array
    other_rows: sparse.csr_array  # over all independent degrees of freedom
    expansion: Matrix | sparse.csr_array  # from the kept degrees of freedom to those
    positive_sense_rows: sparse.csr_array | None = None  # as `other_rows`, where the two differ

    @property
    def worse_sense(self) -> "Operator":
        """The operator whose every method gives each force in its worse sense of sway."""
        if self.positive_sense_rows is None:
            return self
        return replace(self, positive_sense_rows=None)

    @property
    def positive_sense(self) -> "Operator":
        """The operator whose every method gives the forces of a sway in +x and +y."""
        if self.positive_sense_rows is None:
            return self
        return replace(self, other_rows=self.positive_sense_rows, positive_sense_rows=None)

    @cached_property
    def _direct(self) -> Matrix | None:
        """The other rows over the kept degrees of freedom, where a large mesh makes that the smaller matrix."""
        smaller = self.other_rows.shape[0] < self.expansion.shape[0] > LARGE_MESH
        return self.other_rows @ self.expansion if smaller and not sparse.issparse(self.expansion) else None

    def storey(self, quantity: str, displacements: Matrix) -> Matrix:
        return self.storey_rows[self.layout.rows[quantity]] @ displacements

    def select(self, rows: Indices, displacements: Matrix) -> Matrix:
        """Some of the member and support rows."""
        return self.positive_sense.other_rows[rows - self.storey_rows.shape[0]] @ self.expansion @ displacements

    def reduce(self, displacements: Matrix, summarise: Callable[[Matrix], Matrix]) -> Matrix:
        """`summarise` each row's values for the given columns, a block of rows at a time to bound the memory."""
        others, expanded = self.other_rows, displacements
        if self._direct is None:
            expanded = self.expansion @ displacements
        else:
            others = self._direct
        size = max(2_000_000 // displacements.shape[1], 1)
        live = np.flatnonzero(np.diff(self.other_rows.indptr))  # many rows are zero by construction
        head = summarise(self.storey_rows @ displacements)
        rest = np.zeros((self.other_rows.shape[0], *head.shape[1:]))
        for start in range(0, len(live), size):
            rows = live[start : start + size]
            rest[rows] = summarise(others[rows] @ expanded)
        return np.concatenate([head, rest])

    def __call__(self, displacement: Vector) -> Response:
        values = self.positive_sense.reduce(displacement[:, None], lambda block: block[:, 0])
        # Where large terms cancel, as in the shear under a pure torque, what is left is round-off.
        storeys = values[: self.storey_rows.shape[0]]
        storeys[np.abs(storeys) < 1e-13 * (abs(self.storey_rows) @ np.abs(displacement))] = 0.0
        return Response(self.layout, values)
