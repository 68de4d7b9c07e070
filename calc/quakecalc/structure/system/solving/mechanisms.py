"""Explain a singular stiffness matrix to the user: which node is free to move, or which part is too stiff."""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError, Key
from quakecalc.structure.elements.numbering import NODE_DOFS, RX
from quakecalc.structure.geometry.frame import DOF_NAMES, flexible_lengths
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.system.assembling.assembly import assemble
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.solving.condensation import SingularStiffness, factorised_solver
from quakecalc.structure.system.storey_system import too_stiff

BUCKLING = Fault(
    "the structure buckles under its own weight: the geometric stiffness of G + ψ2 Q takes up all of its stiffness.",
    "Stiffen the structure against sway, and check the loads and their units.",
    ("structure", "p_delta"),
)
_LENGTH_POWERS = np.array([1, 1, 1, 3, 3, 3])  # with these rigidities EA / L and EI / L³ are 1 for every member
_NEGLIGIBLE = 1e-6  # of the largest motion


class MechanismError(InputError):
    """The refusal of a mechanism, with what it takes to draw it moving. Only the fault goes to another process."""

    def __init__(self, fault: Fault, mesh: Mesh, motion: Matrix, node: int) -> None:
        super().__init__(fault)
        self.mesh = mesh
        self.motion = motion  # [node of the mesh, 6], to any scale
        self.node = node  # the one that the fault names

    def __reduce__(self) -> tuple[type[InputError], tuple[Fault, ...]]:
        return InputError, self.faults


def singular_matrix_error(parts: FrameParts, mechanism: SingularStiffness) -> InputError:
    """Return the error for a frame whose stiffness matrix is singular.

    A true mechanism stays one when all members and springs are made equally stiff. Any other is only badly scaled.
    """
    motion = parts.dofs.to_nodes @ mechanism.motion
    if parts.mesh.size:
        return _mechanism_error(parts.mesh, motion)
    try:
        factorised_solver(assemble(_equally_stiff(parts)).stabilised_stiffness, parts.dofs.is_interior)
    except SingularStiffness as true_mechanism:
        return _mechanism_error(parts.mesh, parts.dofs.to_nodes @ true_mechanism.motion)
    node = parts.frame.nodes[int(np.abs(motion).argmax()) // NODE_DOFS]
    comparison = f"the members at node {node} are so much stiffer than the parts that support them"
    return InputError(too_stiff(comparison, ("structure", "nodes", node)))


def _equally_stiff(parts: FrameParts) -> FrameParts:
    """Return the frame with a stiffness of the order of 1 in every member and spring that has any."""
    unit_rigidity = flexible_lengths(parts.frame)[:, None] ** _LENGTH_POWERS
    rigidity = np.where(parts.rigidity > 0, unit_rigidity, 0.0)
    pieces = parts.mesh.frame
    restraint = np.where(np.isinf(pieces.restraint), np.inf, pieces.restraint > 0)
    mesh = replace(parts.mesh, frame=replace(pieces, restraint=restraint))
    return replace(parts, rigidity=rigidity, mesh=mesh)


def _mechanism_error(mesh: Mesh, motion: Vector) -> MechanismError:
    """Return the error that names the node which moves most in `motion` [6 per node]."""
    frame = mesh.frame
    by_node = motion.reshape(-1, NODE_DOFS)
    magnitudes = np.abs(by_node)
    # Name a translation if there is one: it is what an engineer sees.
    if magnitudes[:, :RX].max() > _NEGLIGIBLE * magnitudes[:, RX:].max():
        magnitudes[:, RX:] = 0.0
    # Of equal motions name the first, so that round-off does not choose.
    is_largest = magnitudes >= magnitudes.max() * (1 - _NEGLIGIBLE)
    node, component = divmod(int(np.argmax(is_largest)), NODE_DOFS)
    verb = "move in" if component < RX else "rotate about"
    axis = "xyz"[component % 3]
    cause = (
        f"the structure is a mechanism: node {frame.node_name(node)} is free to {verb} {axis} ({DOF_NAMES[component]})."
    )
    hint = "Add a support, a member or a brace there, or remove an end release."
    key: Key = ("structure",)
    if node < len(frame.nodes):
        key = ("structure", "nodes", frame.nodes[node])
    return MechanismError(Fault(cause, hint, key), mesh, by_node, node)
