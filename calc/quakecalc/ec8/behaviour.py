"""The behaviour factor of concrete buildings, 5.2.2.2."""

from quakecalc.working.expr import Expr, larger, smaller

# Table 5.1: the basic value, and whether it is multiplied by αu/α1.
_DUCTILE = {"DCM": (3.0, True), "DCH": (4.5, True)}
BASIC = {
    "frame": _DUCTILE,
    "dual": _DUCTILE,
    "wall_dual": _DUCTILE,
    "coupled_walls": _DUCTILE,
    "uncoupled_walls": {"DCM": (3.0, False), "DCH": (4.0, True)},
    "torsionally_flexible": {"DCM": (2.0, False), "DCH": (3.0, False)},
    "inverted_pendulum": {"DCM": (1.5, False), "DCH": (2.0, False)},
}
WALL_SYSTEMS = ("wall_dual", "coupled_walls", "uncoupled_walls")
MOST_IN_WALLS = {"frame": 35.0, "dual": 50.0, "wall_dual": 65.0}  # % of the base shear, 5.1.2
LEAST = 1.5  # also the value for ductility class L
IRREGULAR_IN_ELEVATION = 0.8  # 5.2.2.2(3)


def overstrength(system: str, storeys: int, bays: int | None, walls: int | None) -> float | None:
    """αu/α1 of a building that is regular in plan, 5.2.2.2(5). None if the count that decides it is unknown."""
    if system == "uncoupled_walls":
        return None if walls is None else 1.0 if walls <= 2 else 1.1
    if system in WALL_SYSTEMS:
        return 1.2
    if storeys == 1:
        return 1.1
    if system == "dual":
        return 1.3
    return None if bays is None else 1.2 if bays == 1 else 1.3


def irregular_overstrength(ratio: Expr) -> Expr:
    """5.2.2.2(6)."""
    return (1 + ratio) / 2


def failure_mode_factor(aspect: Expr) -> Expr:
    """kw, eq. 5.2."""
    return smaller(larger((1 + aspect) / 3, 0.5), 1)


def behaviour_factor(basic: Expr, kw: Expr) -> Expr:
    """Eq. 5.1."""
    return larger(basic * kw, LEAST)
