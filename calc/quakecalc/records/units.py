"""The units of a record's samples."""

from quakecalc.tabular.spelling import quantity_in, unit_symbol
from quakecalc.tabular.units import parse_unit

STANDARD_GRAVITY = 9.80665  # m/s²
UNITS = ("g", "%g", "mg", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2")


def unit_named(text: str) -> str | None:
    """Return the symbol of the unit of acceleration that the text spells, or None."""
    unit = unit_symbol(text.lower())
    if unit and quantity_in(unit) == "acceleration":
        return unit
    return None


def in_si(unit: str, gravity: float) -> float:
    """Return the size of a unit of acceleration in m/s², or of a unit of time in s. `gravity` is g in m/s²."""
    return float(parse_unit(unit).size(float(gravity)))


def is_same_unit(first: str, second: str) -> bool:
    """Return whether two symbols, such as gal and cm/s2, are the same unit."""
    return in_si(first, STANDARD_GRAVITY) == in_si(second, STANDARD_GRAVITY)
