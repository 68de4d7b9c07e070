"""Units and factors as headings and titles spell them, which is more freely than a project file does.

Most of this module is regular expressions. Each has examples of what it matches.
"""

import re
from functools import lru_cache

from quakecalc.refusal import Refusal
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.units import parse_unit
from quakecalc.tabular.vocabulary import any_word, folded

_LENGTHS = {
    "mm": "mm|мм|mill?imet[er]+[ios]*",
    "cm": "cm|см|[cz]entimet[er]+[ios]*",
    "m": "m|м|met[er]+[ios]*",
    "in": "in|inch(?:es)?",
    "ft": "ft|feet",
}
_ANY_LENGTH = "|".join([*_LENGTHS.values(), "[nuµμ]m|мкм|(?:nano|mi[ck]ro)met[er]+s?|microns?"])
# s, sec, seconds, Sekunden, seg, сек
_SECOND = r"(?:s(?:e[ck](?:[ou]nd[aeion]*s?)?|eg(?:undos?)?|n|aniye)?|с(?:ек(?:унд[аиы]?)?)?|δευτ\w*)"
# 2, ², ^2, **2, squared
_SQUARED = r"(?:\s?(?:\^|\*\*)?\s?(?:[2²]|\{2\}|squared))"
# /s2, /sec/sec, _s_s, ps2, ·s-2, /(s*s)
_PER_SECOND_SQUARED = (
    rf"\s?(?:/|_|per|p)\s?{_SECOND}\.?(?:{_SQUARED}|\s?(?:[/_*·]|per)\s?{_SECOND}|s)"
    rf"|[ .·⋅*]?s(?:\^?-2|\^[({{]-2[)}}]|⁻²)|/\({_SECOND}(?:{_SQUARED}|[*·]s)\)"
)
_PER_CENT = r"(?:%|per\s?cent(?:age|o)?|pct|pro[zc]ent\w*|pour\s?cent|por\s?c[i]?ento|posto|postot\w+)"
_OF = r"(?:of|von|de|di|del|van|od|z|от|од|του)"

# The public patterns have no groups, and are for use with re.IGNORECASE.
# m/s2, cm/sec/sec, gal, mg, g, % of g
ACCELERATION_UNIT = (
    rf"(?:(?<![^\W\d_])(?:(?:{'|'.join(_LENGTHS.values())})(?:{_PER_SECOND_SQUARED})|gals?|гал|mg|mill?i[ -]?g"
    rf"|g\s?%|g(?:'?s)?)|{_PER_CENT}[\s_]?(?:{_OF}[\s_]|[·*×]\s?)?g)(?![^\W_])"
)
# m, cm, inches, nm
LENGTH_UNIT = rf"(?<![^\W\d_])(?:{_ANY_LENGTH})(?![^\W_])"
# cm/s, m per second, mm s-1, kine
VELOCITY_UNIT = (
    rf"(?<![^\W\d_])(?:(?:{_ANY_LENGTH})"
    rf"(?:\s?(?:/|_|per|pro|par)\s?{_SECOND}|[ .·⋅*]?s(?:ec)?(?:\^?-1|\^[({{]-1[)}}]|⁻¹))|kines?|cmps|mmps)(?![^\W_])"
)
# (...), [...] or {...}, with one more pair inside at most
BRACKETS = r"[(\[{](?:[^()\[\]{}]|[({][^()]*[)}])*[)\]}]"

_SPELLINGS = {
    "s": _SECOND + r"\.?",
    "ms": rf"ms|msec|мс|mill?i{_SECOND}",
    "Hz": r"hz|hertz|гц|cps|1/s(?:ec)?|s\^?-1|s⁻¹|cyc(?:les)?/s(?:ec)?",
    "t": "т|tonnen?|tonnellate|toneladas?",
    "kg": "кг|kilogram+e?s?",
    "%": _PER_CENT,
    **_LENGTHS,
}
# Words before a unit: "in", "units of", "fractions of"
_FILLER = rf"(?:{words.IN}\s+)?(?:{words.UNIT}\s*(?:{_OF}\s|[:=])?\s*|(?:fraction|multiple)s? of )?(?:[x×] ?(?=g$))?"
_BASE_UNITS = {"acceleration": "m/s2", "velocity": "m/s", "displacement": "m", "time": "s", "frequency": "rad/s"}

# 10^-3, 10⁻³, 10-3, 1e-3
_EXPONENT = r"(?:10\s?(?:\^|\*\*)\s?[({]?[-+]?\d+|10[⁻⁺]?[⁰¹²³⁴-⁹]+|10-\d(?!\d)|(?:1(?:[.,]0*)?|10)e[-+]?\d+)"
_GRAVITY = r"9[.,]8\d*|98[01](?:[.,]\d+)?"
# Powers of ten, and g in m/s² or cm/s²: the numbers by which a column is scaled.
POWER = rf"(?<![\d.])(?<!\d,)(?:{_EXPONENT}|1[ .,']000|10+(?:[.,]0)?|(?:0,|0?\.)0*1|{_GRAVITY})(?![.,]?\d)"
_OPERATOR = r"(?:[×*·⋅÷/]|(?:(?<![^\W\d_])|(?<=g)|(?<=sa)|(?<=acc))[xх])"
# "Factor" with no word before it, so not "importance factor"
_FACTOR_ALONE = rf"(?:^|[(\[,;#])\s*{any_word('fa[ck]tor facteur fattore fator')}"
_ARITHMETIC = "|".join(
    (
        rf"(?<![\d\s*])\s*{_OPERATOR}\s*\(?(?:1/)?{POWER}(?![/\\])",  # acc x 100, but not 2 x 100 or a folder /10/
        rf"^\s*{_OPERATOR}\s*{POWER}",  # x 100
        rf"(?<=s[2²])\s*{_OPERATOR}\s*{POWER}",  # m/s2 x 100
        rf"{words.TIMES}\s*(?:\w{{1,5}}\s+)?\d[\d.,^e-]*(?![\d\s]*[^\W\d_]{{3}})",  # multiplied by 50
        rf"(?<![\w])(?:1/)?{POWER}\s*{words.TIMES}",  # 100 times
        rf"{POWER}\s*(?:-?fach|-?fold)",  # 10-fold
        "‰",
    )
)
_SCALED_UNIT = rf"(?:{ACCELERATION_UNIT}|(?:kg|t|[km]?n|[cm]?m(?=/))(?![^\W_]))"
_BEFORE_UNIT = rf"(?:[(\[]|(?:{words.IN}|{words.UNIT})(?:\s+{_OF})?[\s:=]+)\s*(?:1/)?"  # a bracket, "in", "units of"
_FACTOR_PATTERNS = (
    _ARITHMETIC,
    # (0.001 g)
    rf"{_BEFORE_UNIT}{POWER}\s*(?:{_OPERATOR}|{_OF})?\s*{_SCALED_UNIT}(?!\s+[^\W\d_]{{4}})",
    # (1e-3), or 10 * acc
    rf"{_BEFORE_UNIT}{_EXPONENT}(?![.\d])|(?<![\w.,]){POWER}\s*(?:[×*·⋅]|x\b)\s*(?:$|[^\W\d]|[(\[])",
    # acc 10^3
    r"(?:^|[^\W\dx]\s+|[)\]]\s*)10\s?(?:\^|\*\*|[⁻¹²³⁴-⁹])\S*",
    # tenths of g, or in thousands
    rf"{words.MULTIPLES}[\s-]*(?:{_OF}\s+)?(?:a\s+)?{_SCALED_UNIT}|{_BEFORE_UNIT}{words.MULTIPLES}",
    # Scale factor: 0.001
    rf"(?:{words.SCALE}|{_FACTOR_ALONE})[\s:=,;\"]*(?:{_OF}\s+|1/)?{POWER}(?!\s*{ACCELERATION_UNIT})",
)
_PEAK_IN_BRACKETS = rf"{words.PEAK}\s*\([\d.,]+\s*{ACCELERATION_UNIT}\)"  # "PGA (0.1 g)" is a value, not a factor
_LONGEST_TITLE = 1000  # characters


@lru_cache(maxsize=1024)
def unit_symbol(text: str) -> str | None:
    """Return the unit that the whole text spells, in a form that `parse_unit` reads or as "Hz"; or else None."""
    text = text.strip()
    filler = re.match(_FILLER, folded(text))
    if filler and filler.end() < len(text):
        text = text[filler.end() :]
    lower_case = text.lower()
    if re.fullmatch(ACCELERATION_UNIT, lower_case):
        return _acceleration_symbol(text)
    for symbol, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, lower_case) and text not in ("Mm", "Ms"):  # Ms is a magnitude
            return symbol

    text = re.sub(" ?/ ?", "/", text)
    text = re.sub(rf"[/_]{_SECOND}$", "/s", text, flags=re.IGNORECASE)
    if " in " in text:  # the word, not inches
        return None
    try:
        parse_unit(text)
    except Refusal:
        return None
    return text


def _acceleration_symbol(text: str) -> str | None:
    """Return the symbol for a text that matches `ACCELERATION_UNIT`."""
    lower_case = text.lower()
    if re.search(_PER_CENT, lower_case):
        return "%g"
    if lower_case.startswith(("gal", "гал")):
        return "cm/s2"
    if text == "MG":  # either of the next two
        return None
    if text == "Mg":  # a tonne
        return "Mg"
    if re.fullmatch("m.*g", lower_case):
        return "mg"
    for symbol, spelling in _LENGTHS.items():
        if re.match(spelling, lower_case):
            return f"{symbol}/s2"
    return "g"


def quantity_in(unit: str) -> str:
    """Return what a unit measures: acceleration, velocity, displacement, time, frequency, or "" for anything else."""
    if unit == "Hz":
        return "frequency"
    dimension = parse_unit(unit).dimension
    for quantity, base_unit in _BASE_UNITS.items():
        if parse_unit(base_unit).dimension == dimension:
            return quantity
    return ""


def stated_factor(text: str) -> str:
    """Return the words by which a heading or a title scales the values, such as "× 10" or "tenths of g"; or "".

    Such a factor is never applied: it may say what was done to the values, or what is still to be done.
    """
    text = folded(text[:_LONGEST_TITLE])
    text = re.sub(r"mill?i[ -]?g\b", "mg", text)  # a plain unit
    text = re.sub(_PEAK_IN_BRACKETS, "", text)
    for pattern in _FACTOR_PATTERNS:
        match = re.search(pattern, text)
        if match:
            return match[0].strip(" ([")
    return ""
