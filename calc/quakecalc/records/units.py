"""The units of a record's samples."""

from quakecalc.tabular.spelling import quantity_in, unit_symbol
from quakecalc.tabular.units import parse_unit

STANDARD_GRAVITY = 9.80665
UNITS = ("g", "%g", "mg", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2")


def unit_named(text: str) -> str | None:
    """The unit of acceleration that the text spells, if any."""
    unit = unit_symbol(text.lower())
    return unit if unit and quantity_in(unit) == "acceleration" else None


def in_si(unit: str, gravity: float) -> float:
    """The size of such a unit in m/s²."""
    return float(parse_unit(unit).size(float(gravity)))
