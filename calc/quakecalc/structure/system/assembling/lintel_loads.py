"""The gravity load on a lintel's top that its cuts through the mesh do not see, in kN and kNm.

The load over the element next to a jamb goes partly to the node on the cut, and so passes no element of the lintel. In
the real lintel it is part of the end shear.
"""

from collections import defaultdict

import numpy as np
from scipy import sparse

from quakecalc.structure.elements.numbering import COMPONENTS, MEMBER_DOFS, NODE_DOFS, end_force_row
from quakecalc.structure.geometry.bracing import IN_LINE
from quakecalc.structure.loads.member_loads import CASES
from quakecalc.structure.system.assembling.member_forces import PieceForces
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.assembling.wall_forces import resultant_matrices


def loads_beside_jambs(parts: FrameParts, piece_forces: PieceForces) -> sparse.csr_array:
    """Return what to add to the resultants at the cuts, [12 per member, state] in global axes."""
    frame = parts.frame
    pieces = parts.mesh.frame
    lintel_cuts = [cut for cut in parts.cuts if frame.kinds[cut.member] == "lintel"]
    if not parts.gravity_loads or not lintel_cuts:
        return sparse.csr_array((MEMBER_DOFS * len(frame.members), parts.state_size))

    # By node, the pieces of the bars along the walls' tops that end there, each with that end.
    tops_at: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for piece in np.flatnonzero(pieces.is_kind("edge")).tolist():
        for end, node in enumerate(pieces.ends[piece].tolist()):
            tops_at[node].append((piece, end))

    added = np.zeros((MEMBER_DOFS * len(frame.members), CASES))
    for cut in lintel_cuts:
        at_cut = frame.xyz[frame.ends[cut.member, cut.end]]
        inwards = (frame.xyz[frame.ends[cut.member, 1 - cut.end]] - at_cut) / frame.lengths[cut.member]
        for node in cut.nodes.tolist():
            for piece, end in tops_at.get(node, ()):
                along_piece = pieces.xyz[pieces.ends[piece, 1 - end]] - pieces.xyz[node]
                if along_piece @ inwards > IN_LINE * pieces.lengths[piece]:
                    forces = piece_forces.at_nodes[piece, NODE_DOFS * end + COMPONENTS, MEMBER_DOFS:]
                    rows = end_force_row(cut.member, cut.end, COMPONENTS)
                    added[rows] += resultant_matrices(pieces.xyz[node] - at_cut) @ forces
    return parts.load_rows(added)
