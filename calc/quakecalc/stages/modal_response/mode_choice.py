"""The modes and the damping that an analysis asks for, checked against the modes that the model has."""

from collections.abc import Sequence

import numpy as np

from quakecalc.errors import Fault, InputError
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, var


def mode_count(wanted: str | int, available: int, *key: str) -> int:
    """Return the number of modes to use.

    Args:
        wanted: A count, or "all".
        available: The number of modes that were found.
        key: The path in the project file of the block that asks, for the error message.
    """
    if not isinstance(wanted, int):
        return available
    if wanted > available:
        cause = f"{wanted} modes are asked for, but the model has only {available}."
        raise InputError(Fault(cause, "Write modes: all.", (*key, "modes")))
    return wanted


def modal_damping(damping: float | Sequence[float], used: int, available: int) -> Expr:
    """Return the damping ratio ζ of each mode used, from the project's one ratio or its list of them."""
    if isinstance(damping, Sequence) and not used <= len(damping) <= available:
        cause = f"{len(damping)} damping ratios are given, but the model has {available} modes and {used} are used."
        raise InputError(Fault(cause, "Give one ratio per mode, or a single one for all.", ("damping",)))
    return var("ζ_{n}", np.resize(damping, used), input_ref("damping"), "n")
