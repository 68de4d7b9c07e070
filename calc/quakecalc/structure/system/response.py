"""The response operator: one linear map from displacements to every storey, member and support quantity.

The operator is a matrix with one row for each result. Its layout says which rows are which, and a response holds one
value for each row. Forces are in kN, moments in kNm, displacements in m and rotations in rad.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.elements.numbering import END, RX, RY, RZ, START, UX, UY, UZ, end_dof

NamedRows = dict[str, sparse.csr_array]  # blocks of the operator's rows, by their names in the layout

PLANE_QUANTITIES = ("ux", "drift_x", "force_x", "shear_x", "overturning_x")
SPATIAL_QUANTITIES = (*PLANE_QUANTITIES, "uy", "drift_y", "force_y", "shear_y", "overturning_y", "rz", "torque")
UNITS = {"u": "m", "drift": "m", "rz": "rad", "force": "kN", "shear": "kN", "overturning": "kNm", "torque": "kNm"}

SPAN_STATIONS = 11  # along a loaded beam, its ends included
LARGE_MESH = 20_000  # independent DOFs

# The component of each force: in local axes for a member, and in global axes for a group of walls and a support.
_MEMBER_FORCES = {"N": UX, "Vy": UY, "Vz": UZ, "T": RX, "My": RY, "Mz": RZ}
_GROUP_FORCES = {"N": UZ, "Vx": UX, "Vy": UY, "T": RZ, "Mx": RX, "My": RY}
_REACTIONS = {"Fx": UX, "Fy": UY, "Fz": UZ, "Mx": RX, "My": RY, "Mz": RZ}
STAIR_FORCES = {"Fx": UX, "Fy": UY, "Fz": UZ}  # that the floor under a stair puts on it
_PLANE_FORCES = ("N", "Vx", "Vz", "Fx", "Fz", "My")  # those of them that a plane frame has

_VALUES_PER_BLOCK = 2_000_000  # 16 MB of results at a time
_ROUND_OFF = 1e-13  # of the sum of the terms' magnitudes


def unit_of(quantity: str) -> str:
    """Return the unit of a storey quantity such as "shear_x"."""
    return UNITS.get(quantity.partition("_")[0], "m")


@dataclass(frozen=True)
class FloorCut:
    """A straight cut across a diaphragm, square to a direction in plan."""

    diaphragm: str
    angle: float  # rad, of that direction from x
    at: float  # m along that direction from the diaphragm's edge


@dataclass(frozen=True)
class InnerSection:
    """A place between a member's ends where another part is joined to it, or where a point load acts."""

    member: str
    at: float  # m from the member's start node


@dataclass(frozen=True, eq=False)
class ResponseLayout:
    """Which rows of the operator are which quantity."""

    spatial: bool
    storeys: int
    members: Sequence[str] = ()
    supports: Sequence[str] = ()
    columns: Sequence[str] = ()  # columns and the ends of walls, whose own drift is followed
    column_storeys: Sequence[int] = ()  # from 0
    floor_node_count: int = 0  # how many nodes lie at floor levels; the sway of each has a row
    column_heights: Sequence[float] = ()  # m
    forces_differ_between_ends: bool = (
        False  # something acts along the members, so N, V and T differ between their ends
    )
    groups: Sequence[str] = ()  # of walls; their rows run over groups, then storeys
    spans: Sequence[str] = ()  # beams; their rows run over beams, then STATIONS. A sagging moment is positive.
    load_stations: Sequence[InnerSection] = ()  # under those beams' point loads; rows as for `inner_sections`
    floor_cuts: Sequence[FloorCut] = ()
    diaphragms: Sequence[str] = ()  # only in a model with slabs
    slab_beams: Sequence[str] = ()  # beams under a bending slab; their rows run over beams, then start and end
    inner_sections: Sequence[InnerSection] = ()  # their rows run over sections, then just before and just after
    divided: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # see `FrameGeometry.divided`
    stairs: Sequence[str] = ()  # the storeys of the stairs that have stiffness
    ground_point_count: int = 0  # under rafts and line springs; the pressure at each has a row

    @property
    def directions(self) -> tuple[str, ...]:
        """The horizontal directions in which the model can move."""
        return ("x", "y") if self.spatial else ("x",)

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names of the storey quantities, whose rows come first."""
        return SPATIAL_QUANTITIES if self.spatial else PLANE_QUANTITIES

    @property
    def end_forces(self) -> dict[str, tuple[int, ...]]:
        """For each member force, which of a member's twelve end forces have rows: at the start, or at both ends."""
        positions: dict[str, tuple[int, ...]] = {}
        for name, component in self._in_this_model(_MEMBER_FORCES).items():
            if self.forces_differ_between_ends or name in ("My", "Mz"):
                positions[name] = (component, end_dof(END, component))
            else:
                positions[name] = (component,)
        return positions

    @property
    def group_forces(self) -> dict[str, int]:
        """The forces of a group of walls, each with its global component."""
        return self._in_this_model(_GROUP_FORCES)

    @property
    def diaphragm_quantities(self) -> tuple[str, ...]:
        """The names of the quantities that each diaphragm has."""
        return ("ux", "uy", "rz", "drift_x", "drift_y", "shear_x", "shear_y") if self.diaphragms else ()

    @property
    def reactions(self) -> dict[str, int]:
        """The reactions at a support, each with its global component."""
        return self._in_this_model(_REACTIONS)

    def _in_this_model(self, forces: dict[str, int]) -> dict[str, int]:
        return {name: component for name, component in forces.items() if self.spatial or name in _PLANE_FORCES}

    @cached_property
    def rows(self) -> dict[str, slice]:
        """The rows of each quantity, in the operator's order."""
        sizes = dict.fromkeys(self.quantities, self.storeys)
        sizes |= {name: len(self.members) * len(ends) for name, ends in self.end_forces.items()}
        sizes |= {f"reaction_{name}": len(self.supports) for name in self.reactions}
        sizes |= {f"column_drift_{d}": len(self.columns) for d in self.directions}
        sizes |= {f"node_u{d}": self.floor_node_count for d in self.directions}
        sizes |= {f"group_{name}": len(self.groups) * self.storeys for name in self.group_forces}
        sizes |= dict.fromkeys(("span_Vz", "span_My"), len(self.spans) * SPAN_STATIONS)
        sizes |= dict.fromkeys(("under_load_Vz", "under_load_My"), 2 * len(self.load_stations))
        sizes |= {f"inner_{name}": 2 * len(self.inner_sections) for name in self.end_forces}
        sizes |= {f"stair_{name}": len(self.stairs) for name in STAIR_FORCES}
        sizes["ground_pressure"] = self.ground_point_count
        sizes["slab_shear"] = 2 * len(self.slab_beams)
        sizes |= dict.fromkeys(("cut_V", "cut_M"), len(self.floor_cuts))
        sizes |= {f"diaphragm_{name}": len(self.diaphragms) for name in self.diaphragm_quantities}
        rows = {}
        start = 0
        for name, size in sizes.items():
            rows[name] = slice(start, start + size)
            start += size
        return rows

    def stack(self, blocks: NamedRows, columns: int) -> sparse.csr_array:
        """Return all rows that follow those of the storeys, in order. A block that is not given is zero."""
        stacked = []
        for name, rows in self.rows.items():
            if name in self.quantities:
                continue
            size = rows.stop - rows.start
            if size and name in blocks:
                stacked.append(blocks[name])
            else:
                stacked.append(sparse.csr_array((size, columns)))
        return sparse.vstack(stacked, "csr")


@dataclass(frozen=True, eq=False)
class Response:
    """Every result of one analysis. `response["shear_x"]` gives the values of one quantity."""

    layout: ResponseLayout
    values: Vector  # [row of the operator], in kN, kNm, m and rad
    signed: bool = True  # false for a combination or a peak, which holds magnitudes

    def __getitem__(self, name: str) -> Vector:
        return self.values[self.layout.rows[name]]

    def member(self, force: str) -> Matrix:
        """Return a force such as "N" or "My" on the members' ends, [member, start or end], in local axes."""
        values = self[force]
        if len(self.layout.end_forces[force]) == 2:
            return values.reshape(-1, 2)
        at_end = values
        if self.signed:
            at_end = 0.0 - values  # unlike -values, this never gives -0.0
        return np.column_stack([values, at_end])

    def inner(self, force: str) -> Matrix:
        """Return [inner section, 2]: the force on the end of the part before it, and on the start of the part after."""
        return self[f"inner_{force}"].reshape(-1, 2)

    def group(self, force: str) -> Matrix:
        """Return a force of the groups of walls, [group, storey], at the storey's foot and in global axes."""
        return self[f"group_{force}"].reshape(-1, self.layout.storeys)

    def span(self, force: str) -> Matrix:
        """Return "Vz" or "My" along the beams, [beam, station]."""
        return self[f"span_{force}"].reshape(-1, SPAN_STATIONS)

    def under_loads(self, force: str) -> Matrix:
        """Return "Vz" or "My" at the `load_stations`, [station, just before or just after], signed as in `span`."""
        return self[f"under_load_{force}"].reshape(-1, 2)

    def as_results(self) -> dict[str, Any]:
        """Return the storey quantities, the forces and the diaphragms' quantities as results.json holds them."""
        layout = self.layout
        results: dict[str, Any] = {name: self[name].tolist() for name in layout.quantities}
        results |= self.as_forces()
        if layout.diaphragms:
            quantities = {name: self[f"diaphragm_{name}"] for name in layout.diaphragm_quantities}
            results["diaphragms"] = _by_name(layout.diaphragms, quantities)
        return results

    def as_forces(self) -> dict[str, Any]:
        """Return the forces of the members, supports, groups and floors as results.json holds them."""
        layout = self.layout
        results: dict[str, Any] = {}
        if layout.members:
            results["members"] = self._member_results()
        if layout.inner_sections:
            results["inner_sections"] = {name: self.inner(name).tolist() for name in layout.end_forces}
        if layout.supports:
            reactions = {name: self[f"reaction_{name}"] for name in layout.reactions}
            results["reactions"] = _by_name(layout.supports, reactions)
        if layout.groups:
            results["groups"] = _by_name(layout.groups, {name: self.group(name) for name in layout.group_forces})
        if layout.stairs:
            results["stairs"] = _by_name(layout.stairs, {name: self[f"stair_{name}"] for name in STAIR_FORCES})
        if layout.slab_beams:
            shears = self["slab_shear"].reshape(-1, 2).tolist()
            results["slab_shear"] = dict(zip(layout.slab_beams, shears, strict=True))
        if layout.floor_cuts:
            results["floor_cuts"] = {name: self[f"cut_{name}"].tolist() for name in "VM"}
        return results

    def _member_results(self) -> dict[str, Any]:
        """Return the end forces by member. A divided member also has them under its own name, from its outer parts."""
        forces = self.layout.end_forces
        members = _by_name(self.layout.members, {force: self.member(force) for force in forces})
        for name, (first_part, last_part) in self.layout.divided.items():
            first = members[first_part]
            last = members[last_part]
            members[name] = {force: [first[force][START], last[force][END]] for force in forces}
        return members


def _by_name(names: Sequence[str], quantities: Mapping[str, Matrix]) -> dict[str, Any]:
    """Turn arrays [item, ...] by quantity into lists and numbers by the item's name, and then by quantity."""
    items: dict[str, Any] = {name: {} for name in names}
    for quantity, values in quantities.items():
        for item, value in zip(items.values(), values.tolist(), strict=True):
            item[quantity] = value
    return items


@dataclass(frozen=True, eq=False)
class ResponseOperator:
    """The linear map from the displacements of the kept DOFs, in m and rad, to every result.

    Where only tension diagonals count, `other_rows` give each force in its worse sense of sway. They serve peaks and
    combinations, but are not in equilibrium with each other. `select` and a call give the forces of the positive sense,
    which are.
    """

    layout: ResponseLayout
    storey_rows: Matrix | sparse.csr_array  # [row, kept DOF]: the first rows
    other_rows: sparse.csr_array  # [row, independent DOF]: the rest
    expansion: Matrix | sparse.csr_array  # [independent DOF, kept DOF]
    positive_sense_rows: sparse.csr_array | None = None  # as `other_rows`, where the two differ

    @property
    def worse_sense(self) -> "ResponseOperator":
        """The operator whose every method gives each force in its worse sense of sway."""
        if self.positive_sense_rows is None:
            return self
        return replace(self, positive_sense_rows=None)

    @property
    def positive_sense(self) -> "ResponseOperator":
        """The operator whose every method gives the forces of a sway in +x and +y."""
        if self.positive_sense_rows is None:
            return self
        return replace(self, other_rows=self.positive_sense_rows, positive_sense_rows=None)

    @cached_property
    def _rows_over_kept_dofs(self) -> Matrix | None:
        """The other rows over the kept DOFs, where a large mesh makes that the smaller matrix; otherwise None."""
        dof_count = self.expansion.shape[0]
        if sparse.issparse(self.expansion) or dof_count <= max(LARGE_MESH, self.other_rows.shape[0]):
            return None
        return self.other_rows @ self.expansion

    def storey(self, quantity: str, displacements: Matrix) -> Matrix:
        """Return one storey quantity [storey, case] under `displacements` [kept DOF, case]."""
        return self.storey_rows[self.layout.rows[quantity]] @ displacements

    def select(self, rows: Indices, displacements: Matrix) -> Matrix:
        """Return the values [row, case] of some rows after the storeys', under `displacements` [kept DOF, case]."""
        selected = self.positive_sense.other_rows[rows - self.storey_rows.shape[0]]
        return selected @ self.expansion @ displacements

    def summarise_rows(self, displacements: Matrix, summarise: Callable[[Matrix], Matrix]) -> Matrix:
        """Return a summary of each row's values over many cases, such as their peak or their modal combination.

        The rows are worked a block at a time, to bound the memory.

        Args:
            displacements: [kept DOF, case], where a case is a mode or a time step.
            summarise: From values [row, case] to their summary [row, ...]. Zeros must give zero.

        Returns:
            [row of the operator, ...].
        """
        if self._rows_over_kept_dofs is None:
            other_rows = self.other_rows
            operand = self.expansion @ displacements
        else:
            other_rows = self._rows_over_kept_dofs
            operand = displacements
        block_size = max(_VALUES_PER_BLOCK // displacements.shape[1], 1)
        nonzero_rows = np.flatnonzero(np.diff(self.other_rows.indptr))  # many rows are zero by construction
        of_storeys = summarise(self.storey_rows @ displacements)
        of_others = np.zeros((self.other_rows.shape[0], *of_storeys.shape[1:]))
        for start in range(0, len(nonzero_rows), block_size):
            block = nonzero_rows[start : start + block_size]
            of_others[block] = summarise(other_rows[block] @ operand)
        return np.concatenate([of_storeys, of_others])

    def __call__(self, displacement: Vector) -> Response:
        """Return every result under one set of displacements [kept DOF]."""
        values = self.positive_sense.summarise_rows(displacement[:, None], lambda block: block[:, 0])
        # Where large terms cancel, as in the shear under a pure torque, what is left is round-off.
        storeys = values[: self.storey_rows.shape[0]]
        magnitudes = abs(self.storey_rows) @ np.abs(displacement)
        storeys[np.abs(storeys) < _ROUND_OFF * magnitudes] = 0.0
        return Response(layout=self.layout, values=values)
