"""Names, symbols and column heads that read the same in every chapter."""

from collections.abc import Sequence

import numpy as np

from quakecalc.working.blocks import Column
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import numbered

FEW = 4  # up to this many storeys or modes, every one is worked; beyond, one is worked and the rest tabulated

# The starts of the verdicts' ids that a warning can bear on.
DISPLACEMENT_CHECKS = ("drift", "theta", "gap")
RESPONSE_CHECKS = (*DISPLACEMENT_CHECKS, "axial", "uplift", "foundations", "ductile_walls")
DEMAND_CHECKS = (*RESPONSE_CHECKS, "lateral_force", "system")
CLASS_RULES = ("axial", "dimensions", "concrete_class", "wall_support")  # their limits depend on the ductility class


def some(names: Sequence[str]) -> str:
    return ", ".join(names[:6]) + (", …" if len(names) > 6 else "")


def storey_ranges(storeys: Sequence[int]) -> str:
    """1, 2, 3 and 5 as `1–3, 5`."""
    runs = np.split(np.array(storeys), np.flatnonzero(np.diff(storeys) != 1) + 1)
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def storey_column(count: int) -> Column:
    return numbered(say("Storey"), count)


def mode_column(count: int) -> Column:
    return numbered(say("Mode"), count)


def in_direction(text: Message, direction: str, directions: Sequence[str]) -> Message:
    """A heading or caption, with its direction where there are two."""
    return say("{text}, direction {direction}", text=text, direction=direction) if len(directions) > 1 else text


def quantity_symbol(quantity: str) -> str:
    name, _, direction = quantity.partition("_")
    letter = {"drift": "d_", "force": "F_", "shear": "V_", "overturning": "M_ov,"}.get(name)
    return f"{letter}{direction}" if letter else {"ux": "u_x", "uy": "u_y", "rz": "r_z", "torque": "M_t"}[name]


def quantity_head(quantity: str) -> Message:
    return notation(f"${quantity_symbol(quantity)}$")


def force_unit(name: str) -> str:
    return "kNm" if name[0] in "MT" else "kN"


def force_symbol(name: str) -> str:
    return f"{name[0]}_{name[1]}" if len(name) == 2 else name


def described(name: str) -> tuple[Message, str]:
    """A storey quantity's name in a sentence, and its letter."""
    return {
        "force": (say("Force on floor {j}"), "F"),
        "shear": (say("Shear in storey {j}"), "V"),
        "overturning": (say("Moment at the foot of storey {j}"), "M"),
        "u": (say("Displacement of floor {j}"), "u"),
        "drift": (say("Drift of storey {j}"), "d"),
    }[name]


def quantity(name: str, direction: str) -> str:
    return f"u{direction}" if name == "u" else f"{name}_{direction}"
