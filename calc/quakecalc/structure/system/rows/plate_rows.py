"""Rows for the ground pressures in kN/m², and for the forces that stairs carry through their storeys in kN and kNm."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from quakecalc.arrays import Mask
from quakecalc.structure.elements.numbering import NODE_DOFS, UX, UY, UZ, dofs_of_nodes, node_dof
from quakecalc.structure.elements.sparse_matrices import with_more_columns
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.assembling.plate_parts import ShellStair
from quakecalc.structure.system.assembling.wall_forces import resultant_matrices
from quakecalc.structure.system.response import STAIR_FORCES, NamedRows


def ground_point_count(parts: FrameParts) -> int:
    """Return at how many points the ground pressure is calculated."""
    return sum(len(each.nodes) for each in parts.plates.ground.foundations) if parts.plates else 0


def shell_stairs(parts: FrameParts) -> list[ShellStair]:
    """Return the storeys of the stairs that have stiffness."""
    return list(parts.plates.shell_stairs) if parts.plates else []


def plate_rows(parts: FrameParts) -> NamedRows:
    """Return the rows [point or stair, state] of the pressures, and of the forces at each stair's foot."""
    rows = {}
    if parts.plates and (foundations := parts.plates.ground.foundations):
        nodes = np.concatenate([each.nodes for each in foundations])
        subgrade = np.concatenate([np.full(len(each.nodes), each.subgrade) for each in foundations])
        positions = (np.arange(len(nodes)), node_dof(nodes, UZ))
        rows["ground_pressure"] = sparse.csr_array((-subgrade, positions), shape=(len(nodes), parts.state_size))
    if at_feet := [resultant_at_foot(parts, stair) for stair in shell_stairs(parts)]:
        for name, component in STAIR_FORCES.items():
            rows[f"stair_{name}"] = sparse.vstack([resultant[[component]] for resultant in at_feet], "csr")
    return rows


def resultant_at_foot(parts: FrameParts, stair: ShellStair) -> sparse.csr_array:
    """Return [6, state]: the force and the moment that the floor under a stair puts on it.

    The moment is about the point of that floor that is in plumb with the frame's first node.
    """
    foot = parts.frame.levels[stair.joined.run.storey - 1]
    return _resultant(parts, stair, parts.mesh.frame.xyz[:, 2] <= foot + SAME_POINT)


def diaphragm_shears(parts: FrameParts) -> Iterator[tuple[str, sparse.csr_array]]:
    """Yield by direction the rows [diaphragm, state] of the force that each diaphragm passes to the stairs under it."""
    diaphragm_of = parts.membership.diaphragm_of
    count = len(parts.membership.diaphragms)
    for stair in shell_stairs(parts):
        for number, diaphragm in enumerate(parts.membership.diaphragms):
            if diaphragm.storey == stair.joined.run.storey:
                resultant = _resultant(parts, stair, diaphragm_of == number)
                in_row = sparse.csr_array(([1.0], ([number], [0])), shape=(count, 1))
                yield "x", in_row @ resultant[[UX]]
                yield "y", in_row @ resultant[[UY]]


def _resultant(parts: FrameParts, stair: ShellStair, is_counted: Mask) -> sparse.csr_array:
    """Return [6, state]: the sum of the forces that some nodes put on a stair, through its ties."""
    own_dofs = dofs_of_nodes(stair.joined.nodes[None])[0]
    to_hosts = parts.dofs.rigid_links[own_dofs]  # [own DOF, 6 per node]
    hosts = np.unique(to_hosts.indices // NODE_DOFS)
    hosts = hosts[is_counted[hosts]]
    origin = np.append(parts.frame.xyz[0, :2], parts.frame.levels[stair.joined.run.storey - 1])
    about_origin = resultant_matrices(parts.mesh.frame.xyz[hosts] - origin).transpose(1, 0, 2)
    weights = to_hosts[:, dofs_of_nodes(hosts[None])[0]] @ about_origin.reshape(NODE_DOFS, -1).T  # [own DOF, 6]

    pick_own = sparse.csr_array(
        (np.ones(len(own_dofs)), (np.arange(len(own_dofs)), own_dofs)), shape=(len(own_dofs), parts.displacement_count)
    )
    elastic = with_more_columns(sparse.csr_array(weights.T @ stair.stiffness) @ pick_own, parts.state_size)
    if not parts.gravity_loads:
        return elastic
    return elastic - parts.load_rows(weights.T @ stair.loads)
