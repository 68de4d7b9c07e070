"""Split a column's heading into its name and its unit: "acc (g)", "mass, t", "Sa/g" or "acc_m_s2"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import NUMBER
from quakecalc.tabular.spelling import ACCELERATION_UNIT, BRACKETS, POWER, quantity_in, unit_symbol
from quakecalc.tabular.units import parse_unit
from quakecalc.tabular.vocabulary import has

DIRECTION = words.any_word("[xyz] n_s e_w u_d n/s e/w u/d up h[12] north east vert~ long~ trans~ f[np] hor~")
# A value within a heading, as in "Sa (q = 1.5)" or "Sa 5 %"
PARAMETER = re.compile(
    rf"(?<![^\W_])(?!(?i:units?))[^\W\d][\w,]{{0,12}}\s*=\s*{NUMBER}(?:\s?(?:%|{ACCELERATION_UNIT}|m/s|s\b))?"
    r"|(?<![\w.,])\d+(?:[.,]\d+)?\s?%(?!\s?(?:of )?g\b)"
)
WORD_GAP = re.compile(r"[\s_,/:]+")

# An instrument's own units, and units too small for strong motion
_RAW_UNIT = words.any_word("counts? cts volts? mv bits? lsb digits? [uµμ]_g micro_g [mµμu]gal")
_SYMBOL_ALONE = re.compile(r"[mn]|min|[tT](?:[\s/]+(?i:m?s|sec|min))?")  # m is the mass here, and t the time
_UNITS_ONLY_IN_BRACKETS = ("G", "M", "In", "IN", "n", "min", "in")
_CAPITAL_UNITS = {"acceleration": "G", "time": "S", "period": "S"}  # a unit after the name of its quantity
_MASK = "§"  # hides a part of a heading from the search for units


class NameAndUnit(NamedTuple):
    """The parts of a heading."""

    name: str
    unit: str = ""
    unknown_unit: str = ""  # whatever stands where a unit would, but is not a plain and known one


def split_unit(text: str, quantity: str) -> NameAndUnit:
    """Split a heading. `quantity` is what its words name, such as "acceleration", or "" if they name nothing."""
    if text == "S":
        return NameAndUnit(name=text)
    if not _SYMBOL_ALONE.fullmatch(text):
        unit = "g" if text == "G" else unit_in_heading(text, quantity="", in_brackets=False)
        if unit:
            return NameAndUnit(name="", unit=unit)

    name, units, unknown_unit = _without_bracketed_units(text, quantity)
    loose = next(_loose_units(name, quantity), None)
    if loose and not units:
        if not unknown_unit and _is_scaled(name, loose):
            unknown_unit = name
        units.append(loose.unit)
        name = name[: loose.start] + name[loose.end :]
    elif loose and _is_second_unit(name, loose, units[0]):
        units.append(loose.unit)

    if len({unit if unit == "Hz" else parse_unit(unit) for unit in units}) > 1:
        unknown_unit = " and ".join(units)
    if not units and has(_RAW_UNIT, name):
        unknown_unit = name
    name = " ".join(name.split()).strip("_,/: ")
    return NameAndUnit(name=name, unit=units[0] if units else "", unknown_unit=unknown_unit)


def unit_in_heading(text: str, quantity: str, in_brackets: bool) -> str | None:
    """Return the unit that a piece of a heading spells, or None. N, S, T and their like are mostly directions."""
    text = text.strip()
    if text != _CAPITAL_UNITS.get(quantity):
        if text in ("N", "S"):
            return None
        if text == "T" and (quantity or not in_brackets):
            return None
        if text in _UNITS_ONLY_IN_BRACKETS and not in_brackets:
            return None
    if re.fullmatch("[NSTMG] [NSTMG]", text):
        return None
    return unit_symbol(text)


class _BracketedUnits(NamedTuple):
    rest: str  # the heading without them
    units: list[str]
    unknown_unit: str


def _without_bracketed_units(text: str, quantity: str) -> _BracketedUnits:
    """Take the units out of a heading's brackets. Anything else in them stays, as in "Sa (g, 5 %)"."""
    units: list[str] = []
    unknown_units: list[str] = []

    def without_units(brackets: re.Match[str]) -> str:
        whole = brackets[0]
        kept = []
        for part in re.split(r";|,(?!\d)", whole[1:-1]):
            piece = PARAMETER.sub("", part).strip()
            unit = unit_in_heading(piece, quantity, in_brackets=True)
            if unit:
                units.append(unit)
            elif piece != "-" and part.strip():
                kept.append(part)
                if _looks_like_unit(piece):
                    unknown_units.append(piece)
        if not kept:
            return " "
        return whole[0] + ",".join(kept).strip() + whole[-1]

    last_unit = re.search(rf"(?i){ACCELERATION_UNIT}$", text)
    has_brackets_within_unit = last_unit and last_unit[0].endswith(")")  # as in m/(s2)
    if not has_brackets_within_unit:
        text = re.sub(BRACKETS, without_units, text)
    return _BracketedUnits(rest=" ".join(text.split()), units=units, unknown_unit="".join(unknown_units[:1]))


def _looks_like_unit(piece: str) -> bool:
    """Return whether something in brackets, which is not a known unit, is yet meant as one: (g/10), (cg), (mV)."""
    if not piece or has(rf"^{DIRECTION}$", piece):
        return False
    if re.search(ACCELERATION_UNIT, piece, re.IGNORECASE) and not re.search(r"\w G$", piece):  # not "Station G"
        return True
    if re.search(r"[^\W\d]\s?/|^[a-zµμ]{2}$|^[a-z]{1,2}g$|%", piece):
        return True
    return bool(re.fullmatch(rf"(?:1/)?{POWER}", piece)) or has(_RAW_UNIT, piece)


class _LooseUnit(NamedTuple):
    """A unit outside brackets, and its place in the heading, with the gap before it."""

    start: int
    end: int
    unit: str


def _loose_units(name: str, quantity: str) -> Iterator[_LooseUnit]:
    """Yield the units outside brackets, as in "mass, t", "Sa/g", "acc_m_s2" or "Sa in g at 5 %"."""
    masked = PARAMETER.sub(_mask, name)
    masked = re.sub(rf"(?<!/){BRACKETS}", _mask, masked).rstrip(_MASK + " ,")
    # Any unit may end the heading.
    for gap in WORD_GAP.finditer(masked):
        if gap.start() == 0:
            continue
        unit = unit_in_heading(masked[gap.end() :], quantity, in_brackets=False)
        if unit:
            yield _LooseUnit(start=gap.start(), end=len(masked), unit=unit)
    # A unit of acceleration may stand anywhere.
    for match in re.finditer(rf"(?i)(?:\s{words.IN}\s|[\s_,/]?){ACCELERATION_UNIT}", masked):
        unit = unit_in_heading(match[0].strip(" _,/"), quantity, in_brackets=False)
        if unit:
            yield _LooseUnit(start=match.start(), end=match.end(), unit=unit)


def _mask(match: re.Match[str]) -> str:
    return _MASK * len(match[0])


def _is_scaled(name: str, loose: _LooseUnit) -> bool:
    """Return whether a factor or a percentage stands right before the unit, as in "acc 0.01 g"."""
    before = name[: loose.start]
    if re.search(r"\d\s?%\s*$", before):
        return True
    follows_factor = re.search(rf"(?:%|(?<!\w){POWER})[\s_]*$", PARAMETER.sub("", before))
    is_set_apart = re.search(r"[_,]", name[loose.start : loose.end])  # as in "GM 10, g"
    return bool(follows_factor) and not is_set_apart


def _is_second_unit(name: str, loose: _LooseUnit, bracketed_unit: str) -> bool:
    """Return whether a loose unit competes with the one in brackets. The g of "a_g (m/s2)" is only a subscript."""
    if loose.unit == "%":
        return True
    if name[loose.start] == "_":
        return False
    quantity = quantity_in(loose.unit)
    return quantity != "" and quantity == quantity_in(bracketed_unit)
