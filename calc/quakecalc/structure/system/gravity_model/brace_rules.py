"""The two rules of EN 1998-1 6.7.2 for concentric steel bracing in ductility classes M and H.

Gravity is carried without the braces. Diagonal bracing resists the earthquake with its tension diagonals alone.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.elements.numbering import AXIAL
from quakecalc.structure.geometry.bracing import BraceLine, Bracing, members_of

# The share of its axial stiffness that a brace keeps under gravity. Without any, a pin-jointed frame could sway freely.
# This much leaves the brace a millionth of its force, and the matrix far above its smallest pivot.
SLACK = 1e-6


@dataclass(frozen=True, eq=False)
class BraceRules:
    """The braces to which the rules apply."""

    without_gravity: Sequence[BraceLine] = ()  # these are slack under gravity
    tension_only: Sequence[BraceLine] = ()  # these are left out when the sway compresses them

    def gravity_rigidity(self, rigidity: Matrix) -> Matrix:
        """Return the members' rigidities [member, 6], in kN and kNm², with the braces slack."""
        slack = rigidity.copy()
        slack[members_of(self.without_gravity), AXIAL] *= SLACK
        return slack

    def compression_diagonals(self) -> list[Indices]:
        """Return the members to leave out, for each combination of the senses of sway. The first is for +x and +y.

        Of a diagonal that is typed in parts only one part is left out. The others then carry no storey shear, but
        still hold the nodes between them.
        """
        axes = sorted({line.axis for line in self.tension_only})
        combinations = []
        for senses in product((1, -1), repeat=len(axes)):
            sway = dict(zip(axes, senses, strict=True))
            compressed = [line.members[0] for line in self.tension_only if line.sense != sway[line.axis]]
            combinations.append(np.array(compressed, int))
        return combinations


def select_brace_rules(bracing: Bracing, axes: Collection[str]) -> BraceRules:
    """Return the rules for the braces that resist the directions of action in `axes`, of "x" and "y"."""
    return BraceRules(
        without_gravity=[line for line in bracing.concentric if line.axis in axes],
        tension_only=[line for line in bracing.opposed_diagonals if line.axis in axes],
    )


def without_axial_stiffness(rigidity: Matrix, members: Indices) -> Matrix:
    """Return the rigidities [member, 6] with no axial stiffness in `members`."""
    reduced = rigidity.copy()
    reduced[members, AXIAL] = 0.0
    return reduced
