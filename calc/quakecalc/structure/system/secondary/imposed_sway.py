"""The seismic forces of secondary members: those of the full model at the displacements of the primary model.

The floors, and any other mass, are moved as the primary model moves them. Every other DOF of the full model takes the
position in which it is in equilibrium. Forces are in kN and kNm, and displacements in m and rad.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.elements.numbering import MEMBER_DOFS, end_force_row
from quakecalc.structure.elements.sparse_matrices import ones_at
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.secondary import names_of_secondary, nodes_of_secondary_members
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.reduced_system import System
from quakecalc.structure.system.response import ResponseLayout, ResponseOperator
from quakecalc.structure.system.rows.frame_rows import supported_nodes
from quakecalc.structure.system.rows.wall_groups import WallGroups
from quakecalc.structure.system.solving.condensation import factorised_solver


@dataclass(frozen=True, eq=False)
class OperatorOfBothModels(ResponseOperator):
    """An operator whose independent DOFs are those of the primary model, followed by those of the full model.

    Its expansion is no matrix: it can only be applied to displacements.
    """

    @cached_property
    def _rows_over_kept_dofs(self) -> None:
        return None

    def select(self, rows: Indices, displacements: Matrix) -> Matrix:
        """Return the values [row, case] of some rows after the storeys', under `displacements` [kept DOF, case]."""
        selected = self.positive_sense.other_rows[rows - self.storey_rows.shape[0]]
        return selected @ (self.expansion @ displacements)


@dataclass(frozen=True, eq=False)
class ImposedSway:
    """The full model, and which results come from it. A *row* here is one of those after the storeys' rows."""

    full: System  # of the first order
    is_imposed: Mask  # [independent DOF]: it carries mass or belongs to a floor
    is_secondary_row: Mask  # [row]: a force of a secondary member, or a reaction under secondary members alone
    # Each [row, independent DOF]: the secondary members' part of the reactions at supports that they share with primary
    # members. The part in the full model replaces that in the primary model.
    shared_in_full: sparse.csr_array
    shared_in_primary: sparse.csr_array

    def displacements(self, kept: Matrix) -> Matrix:
        """Return those of the full model, [independent DOF, case], from the primary model's [kept DOF, case]."""
        if not self.full.is_sparse:
            return self.full.operator.expansion @ kept
        moved = kept.copy()
        moved[~self.is_imposed] = 0.0
        moved[~self.is_imposed] = -self._solve_free_dofs((self.full.stiffness @ moved)[~self.is_imposed])
        return moved

    @cached_property
    def _solve_free_dofs(self) -> Callable[[Matrix], Matrix]:
        free = np.flatnonzero(~self.is_imposed)
        return factorised_solver(self.full.stiffness[free][:, free], self.full.dofs.is_interior[free])

    def primary_rows(self, rows: sparse.csr_array) -> sparse.csr_array:
        """Return rows of the primary model without anything that belongs to secondary members."""
        return sparse.csr_array(_picker(~self.is_secondary_row) @ rows - self.shared_in_primary)

    def secondary_rows(self, rows: sparse.csr_array) -> sparse.csr_array:
        """Return rows of the full model with only what belongs to secondary members."""
        return sparse.csr_array(_picker(self.is_secondary_row) @ rows + self.shared_in_full)

    def operator(self, primary: ResponseOperator, factor: float) -> ResponseOperator:
        """Return the `primary` model's operator with the secondary members' forces at `factor` times its sway."""

        def side_by_side(of_primary: ResponseOperator, of_full: ResponseOperator) -> sparse.csr_array:
            both = [self.primary_rows(of_primary.other_rows), factor * self.secondary_rows(of_full.other_rows)]
            return sparse.hstack(both, format="csr")

        def expand(kept: Matrix) -> Matrix:
            return np.concatenate([primary.expansion @ kept, self.displacements(kept)])

        full = self.full.operator
        positive_sense_rows = None
        if primary.positive_sense_rows is not None:
            positive_sense_rows = side_by_side(primary.positive_sense, full.positive_sense)
        dof_count, kept_count = primary.expansion.shape
        return OperatorOfBothModels(
            layout=primary.layout,
            storey_rows=primary.storey_rows,
            other_rows=side_by_side(primary, full),
            expansion=LinearOperator((2 * dof_count, kept_count), matvec=expand, matmat=expand, dtype=float),
            positive_sense_rows=positive_sense_rows,
        )


def _picker(rows: Mask) -> sparse.csr_array:
    """Return the matrix that keeps these rows and makes the others zero."""
    chosen = np.flatnonzero(rows)
    return ones_at(chosen, chosen, (len(rows), len(rows)))


def secondary_row_mask(parts: FrameParts, layout: ResponseLayout, groups: WallGroups) -> Mask:
    """Return which of the rows after the storeys' belong to secondary members."""
    frame = parts.frame
    secondary = names_of_secondary(frame)
    secondary_groups = [bool(frame.secondary[walls[0][0]]) for walls in groups.values()]
    secondary_supports = nodes_of_secondary_members(frame, parts.mesh)[supported_nodes(frame)].tolist()

    def of_members(names: Sequence[str]) -> list[bool]:
        return [name in secondary for name in names]

    # The rows of each quantity run over these items first.
    by_quantity = dict.fromkeys(layout.end_forces, of_members(layout.members))
    by_quantity["slab_shear"] = of_members(layout.slab_beams)
    by_quantity["ground_pressure"] = []
    for foundation in parts.plates.ground.foundations if parts.plates else ():
        is_secondary = foundation.block == "walls" and f"{foundation.name}-1" in secondary
        by_quantity["ground_pressure"] += [is_secondary] * len(foundation.nodes)
    by_prefix = {
        "span": of_members(layout.spans),
        "under": of_members([station.member for station in layout.load_stations]),
        "inner": of_members([section.member for section in layout.inner_sections]),
        "group": secondary_groups,
        "reaction": secondary_supports,
    }
    masks = []
    for name, rows in layout.rows.items():
        if name not in layout.quantities:
            items = by_quantity.get(name) or by_prefix.get(name.partition("_")[0]) or [False]
            masks.append(np.repeat(items, (rows.stop - rows.start) // len(items)))
    return np.concatenate(masks)


def shared_support_picker(parts: FrameParts, layout: ResponseLayout, is_secondary_row: Mask) -> sparse.csr_array:
    """Return [row, 12 per member], which sums the secondary bars' forces on the fixed supports of primary members."""
    frame = parts.frame
    first_row = layout.storeys * len(layout.quantities)
    member, end, support = _secondary_bars_on_supports(frame)
    rows = []
    columns = []
    for name, component in layout.reactions.items():
        row = layout.rows[f"reaction_{name}"].start - first_row + support
        is_shared = np.isinf(frame.restraint[frame.ends[member, end], component]) & ~is_secondary_row[row]
        rows.append(row[is_shared])
        columns.append(end_force_row(member, end, component)[is_shared])
    return ones_at(
        np.concatenate(rows), np.concatenate(columns), (len(is_secondary_row), MEMBER_DOFS * len(frame.members))
    )


def _secondary_bars_on_supports(frame: FrameGeometry) -> tuple[Indices, Indices, Indices]:
    """Return the member, the end and the number of the support, for each end of a secondary bar on a support."""
    supports = supported_nodes(frame)
    member, end = np.nonzero(np.isin(frame.ends, supports) & frame.secondary[:, None])
    return member, end, np.searchsorted(supports, frame.ends[member, end])
