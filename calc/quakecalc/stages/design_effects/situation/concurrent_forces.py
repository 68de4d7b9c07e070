"""The forces that act together with an extreme.

A design value is a weighted sum of the modal values and the torsion's, with weights that depend on the quantity. The
same weights on another quantity give its companion: under CQC, Σ ρmn Em Fn / E.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector

NOISE = 1e-9  # of a section's largest value: below it a sign is round-off's, and must not choose a companion
BLOCK = 1_000_000  # modal values at a time


@dataclass(frozen=True, eq=False)
class Action:
    """One direction of action. Its vectors run over the operator's rows."""

    scales: Vector  # per mode, of its shape
    missing: Vector  # the response to the missing mass
    torsion: Vector


@dataclass(frozen=True, eq=False)
class Shaking:
    """The signed parts from which the modal analysis made its design values."""

    rows: sparse.csr_array  # the operator's, over the independent degrees of freedom
    shapes: Matrix  # over those
    actions: Mapping[str, Action]
    rho: Matrix  # with the missing mass as one more mode
    rule: str
    directions: str
    factor: float  # on every effect: δ and the amplification for θ
    least: "Shaking | None" = None  # another response, below whose design values no force may fall

    def parts(self, reading: sparse.csr_array, width: int) -> tuple[Matrix, Matrix]:
        """[action, section, force, mode] and [action, section, force] of the torsion.

        `reading` makes each section's `width` forces from the operator's rows.
        """
        unit, actions = reading @ self.rows @ self.shapes, self.actions.values()
        values = np.array(
            [np.column_stack([unit * a.scales, reading @ a.missing, reading @ a.torsion]) for a in actions]
        )
        values = values.reshape(len(actions), -1, width, values.shape[-1])
        size = np.abs(values)
        values[size < NOISE * size.max(axis=(0, 2, 3), keepdims=True)] = 0.0
        return values[..., :-1], values[..., -1]

    def mode_weights(self, modal: Matrix) -> Matrix:
        if self.rule == "abs":
            return np.sign(modal)
        spread = modal @ self.rho if self.rule == "cqc" else modal
        return _ratio(spread, np.sqrt((spread * modal).sum(axis=-1, keepdims=True).clip(min=0)))

    def by_action(self, modal: Matrix, torsion: Matrix) -> Matrix:
        """[action, section, leading force, force]."""
        return self.mode_weights(modal) @ modal.swapaxes(-1, -2) + np.sign(torsion)[..., None] * torsion[..., None, :]

    def action_weights(self, by_action: Matrix) -> Matrix:
        """[action, section, leading force]."""
        own = np.diagonal(by_action, axis1=-2, axis2=-1)
        if self.directions == "srss" or len(own) == 1:
            return _ratio(own, np.linalg.norm(own, axis=0))
        first = own[0] >= own[1] * (1 - NOISE)
        return np.where([first, ~first], 1.0, 0.3)

    def together(self, reading: sparse.csr_array, width: int, scales: Matrix | None = None) -> Matrix:
        """[section, leading force, force]; the diagonal holds the design values. `scales` are [action, section]."""
        count, size = reading.shape[0] // width, max(BLOCK // (width * len(self.rho)), 1)
        found = np.zeros((count, width, width))
        for start in range(0, count, size):
            block = slice(start, min(start + size, count))
            parts = self.by_action(*self.parts(reading[width * block.start : width * block.stop], width))
            if scales is not None:
                parts *= scales[:, block, None, None]
            found[block] = (self.action_weights(parts)[..., None] * parts).sum(axis=0)
        found = self.factor * found
        if self.least is None:
            return found
        return _raised(found, self.least.together(reading, width, scales))


def _raised(forces: Matrix, least: Matrix) -> Matrix:
    """Raise each design value to at least that in `least`. The force grows by the same factor as a companion."""
    own = np.diagonal(forces, axis1=1, axis2=2)
    design_values = np.maximum(own, np.diagonal(least, axis1=1, axis2=2))
    raised = forces * _ratio(design_values, own)[:, None, :]
    each = np.arange(forces.shape[1])
    raised[:, each, each] = design_values
    return raised


def _ratio(above: Matrix, below: Matrix) -> Matrix:
    return np.divide(above, below, out=np.zeros(above.shape), where=below > 0)
