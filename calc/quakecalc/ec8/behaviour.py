"""The behaviour factor q of concrete and steel buildings, by structural system. EN 1998-1 5.1.2, 5.2.2.2, 6.3.

q and the factors from which it follows are pure numbers.
"""

from quakecalc.ec8.model import within
from quakecalc.working.expr import Expr, larger, smaller

# Tables 5.1 and 6.2, by system and ductility class: the basic value q0, and whether it is multiplied by αu/α1.
_DUCTILE = {"DCM": (3.0, True), "DCH": (4.5, True)}
BASIC_Q = {
    "frame": _DUCTILE,
    "dual": _DUCTILE,
    "wall_dual": _DUCTILE,
    "coupled_walls": _DUCTILE,
    "uncoupled_walls": {"DCM": (3.0, False), "DCH": (4.0, True)},
    "torsionally_flexible": {"DCM": (2.0, False), "DCH": (3.0, False)},
    "inverted_pendulum": {"DCM": (1.5, False), "DCH": (2.0, False)},
    "steel_moment_frame": {"DCM": (4.0, False), "DCH": (5.0, True)},
    "steel_eccentric_bracing": {"DCM": (4.0, False), "DCH": (5.0, True)},
    "steel_diagonal_bracing": {"DCM": (4.0, False), "DCH": (4.0, False)},
    "steel_v_bracing": {"DCM": (2.0, False), "DCH": (2.5, False)},
    "steel_dual": {"DCM": (4.0, False), "DCH": (4.0, True)},
    "steel_inverted_pendulum": {"DCM": (2.0, False), "DCH": (2.0, True)},
}
WALL_SYSTEMS = ("wall_dual", "coupled_walls", "uncoupled_walls")
MOST_IN_WALLS = {"frame": 35.0, "dual": 50.0, "wall_dual": 65.0}  # % of the base shear, 5.1.2
COUPLED = 25.0  # % by which coupling must cut the walls' base moments, 5.1.2
TOP_HEAVY = 50.0  # % of the mass in the top third that makes an inverted pendulum, 5.1.2
LEAST_Q = 1.5  # the least q of eq. 5.1, and the q of ductility class L
IRREGULAR_IN_ELEVATION = 0.8  # the factor on q0, 5.2.2.2(3)


def is_steel(system: str) -> bool:
    """Return whether a key of `BASIC_Q` is a system of steel."""
    return system.startswith("steel")


def concrete_system(wall_share: float, coupling: float) -> str:
    """Return the structural system of a concrete building. 5.1.2.

    Args:
        wall_share: The walls' share of the base shear, in %.
        coupling: By how much the coupling beams reduce the walls' base moments, in %.
    """
    for system, most in MOST_IN_WALLS.items():
        if within(wall_share, most):
            return system
    return "coupled_walls" if within(COUPLED, coupling) else "uncoupled_walls"


def steel_system(brace_share: float, bracing: str) -> str:
    """Return the structural system of a steel building.

    6.3.1 gives no shares. Our reading is that whatever carries a quarter of the base shear is part of the system.

    Args:
        brace_share: The braces' share of the base shear, in %.
        bracing: "diagonal", "v" or "eccentric".
    """
    if within(brace_share, 25):
        return "steel_moment_frame"
    if bracing != "eccentric" and within(brace_share, 75):
        return "steel_dual"
    return f"steel_{bracing}_bracing"


def overstrength(system: str, storeys: int, bays: int | None, walls: int | None) -> float | None:
    """Return αu/α1 of a building that is regular in plan. 5.2.2.2(5) and 6.3.2.

    `bays` and `walls` are the counts in that direction. If the one that decides is None, so is the result.
    """
    if system == "uncoupled_walls":
        if walls is None:
            return None
        return 1.0 if walls <= 2 else 1.1
    if system == "steel_inverted_pendulum":
        return 1.0
    if system in (*WALL_SYSTEMS, "steel_eccentric_bracing", "steel_dual"):
        return 1.2
    if storeys == 1:
        return 1.1
    if system == "dual":
        return 1.3
    if bays is None:
        return None
    return 1.2 if bays == 1 else 1.3


def irregular_overstrength(ratio: Expr) -> Expr:
    """Return αu/α1 of a building that is not regular in plan: the mean of 1 and the regular value. 5.2.2.2(6)."""
    return (1 + ratio) / 2


def has_failure_mode_factor(system: str) -> bool:
    """Return whether kw applies: it does to wall, wall-equivalent and torsionally flexible systems. 5.2.2.2(11)."""
    return system in (*WALL_SYSTEMS, "torsionally_flexible")


def failure_mode_factor(aspect: Expr) -> Expr:
    """Return kw, from the walls' prevailing aspect ratio α0 = Σ hw / Σ lw. Eq. 5.2."""
    return smaller(larger((1 + aspect) / 3, 0.5), 1)


def behaviour_factor(basic: Expr, kw: Expr) -> Expr:
    """Return q, from its basic value q0 and the factor kw for the failure mode. Eq. 5.1."""
    return larger(basic * kw, LEAST_Q)
