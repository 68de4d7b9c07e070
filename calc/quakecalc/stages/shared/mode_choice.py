"""The modes and the damping that an analysis asks for, against the modes that there are."""

from collections.abc import Sequence

import numpy as np

from quakecalc.errors import Fault, InputError
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, var


def mode_count(wanted: str | int, available: int, *key: str) -> int:
    if isinstance(wanted, int) and wanted > available:
        cause = f"{wanted} modes are asked for, but the model has only {available}."
        raise InputError(Fault(cause, "Write modes: all.", (*key, "modes")))
    return wanted if isinstance(wanted, int) else available


def modal_damping(damping: float | Sequence[float], used: int, available: int) -> Expr:
    """One ratio per mode used."""
    if isinstance(damping, Sequence) and not used <= len(damping) <= available:
        cause = f"{len(damping)} damping ratios are given, but the model has {available} modes and {used} are used."
        raise InputError(Fault(cause, "Give one ratio per mode, or a single one for all.", ("damping",)))
    return var("ζ_{n}", np.resize(damping, used), input_ref("damping"), "n")
