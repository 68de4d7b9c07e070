"""Units and factors as headings and titles spell them, which is more freely than a project file does."""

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
_SECOND = r"(?:s(?:e[ck](?:[ou]nd[aeion]*s?)?|eg(?:undos?)?|n|aniye)?|с(?:ек(?:унд[аиы]?)?)?|δευτ\w*)"
_SQUARED = r"(?:\s?(?:\^|\*\*)?\s?(?:[2²]|\{2\}|squared))"
_PER_SECOND_SQUARED = (
    rf"\s?(?:/|_|per|p)\s?{_SECOND}\.?(?:{_SQUARED}|\s?(?:[/_*·]|per)\s?{_SECOND}|s)"
    rf"|[ .·⋅*]?s(?:\^?-2|\^[({{]-2[)}}]|⁻²)|/\({_SECOND}(?:{_SQUARED}|[*·]s)\)"
)
_PER_CENT = r"(?:%|per\s?cent(?:age|o)?|pct|pro[zc]ent\w*|pour\s?cent|por\s?c[i]?ento|posto|postot\w+)"
_OF = r"(?:of|von|de|di|del|van|od|z|от|од|του)"
# Regular expressions without groups, for use with re.IGNORECASE.
ACCELERATION_UNIT = (
    rf"(?:(?<![^\W\d_])(?:(?:{'|'.join(_LENGTHS.values())})(?:{_PER_SECOND_SQUARED})|gals?|гал|mg|mill?i[ -]?g"
    rf"|g\s?%|g(?:'?s)?)|{_PER_CENT}[\s_]?(?:{_OF}[\s_]|[·*×]\s?)?g)(?![^\W_])"
)
LENGTH_UNIT = rf"(?<![^\W\d_])(?:{_ANY_LENGTH})(?![^\W_])"
VELOCITY_UNIT = (
    rf"(?<![^\W\d_])(?:(?:{_ANY_LENGTH})"
    rf"(?:\s?(?:/|_|per|pro|par)\s?{_SECOND}|[ .·⋅*]?s(?:ec)?(?:\^?-1|\^[({{]-1[)}}]|⁻¹))|kines?|cmps|mmps)(?![^\W_])"
)
BRACKETS = r"[(\[{](?:[^()\[\]{}]|[({][^()]*[)}])*[)\]}]"

_NAMED = {
    "s": _SECOND + r"\.?",
    "ms": rf"ms|msec|мс|mill?i{_SECOND}",
    "Hz": r"hz|hertz|гц|cps|1/s(?:ec)?|s\^?-1|s⁻¹|cyc(?:les)?/s(?:ec)?",
    "t": "т|tonnen?|tonnellate|toneladas?",
    "kg": "кг|kilogram+e?s?",
    "%": _PER_CENT,
    **_LENGTHS,
}
_FILLER = rf"(?:{words.IN}\s+)?(?:{words.UNIT}\s*(?:{_OF}\s|[:=])?\s*|(?:fraction|multiple)s? of )?(?:[x×] ?(?=g$))?"
_KINDS = {"acceleration": "m/s2", "velocity": "m/s", "displacement": "m", "time": "s", "frequency": "rad/s"}

_EXPONENT = r"(?:10\s?(?:\^|\*\*)\s?[({]?[-+]?\d+|10[⁻⁺]?[⁰¹²³⁴-⁹]+|10-\d(?!\d)|(?:1(?:[.,]0*)?|10)e[-+]?\d+)"
_GRAVITY = r"9[.,]8\d*|98[01](?:[.,]\d+)?"
# Powers of ten, and g in m/s² or cm/s²: the numbers by which a column is scaled.
POWER = rf"(?<![\d.])(?<!\d,)(?:{_EXPONENT}|1[ .,']000|10+(?:[.,]0)?|(?:0,|0?\.)0*1|{_GRAVITY})(?![.,]?\d)"
_OPERATOR = r"(?:[×*·⋅÷/]|(?:(?<![^\W\d_])|(?<=g)|(?<=sa)|(?<=acc))[xх])"
_FACTOR_ALONE = rf"(?:^|[(\[,;#])\s*{any_word('fa[ck]tor facteur fattore fator')}"
_FACTOR = (
    rf"(?<![\d\s*])\s*{_OPERATOR}\s*\(?(?:1/)?{POWER}(?![/\\])|^\s*{_OPERATOR}\s*{POWER}|(?<=s[2²])\s*{_OPERATOR}\s*{POWER}"
    rf"|{words.TIMES}\s*(?:\w{{1,5}}\s+)?\d[\d.,^e-]*(?![\d\s]*[^\W\d_]{{3}})|(?<![\w])(?:1/)?{POWER}\s*{words.TIMES}"
    rf"|{POWER}\s*(?:-?fach|-?fold)|‰"
)


@lru_cache(maxsize=1024)
def unit_symbol(text: str) -> str | None:
    """The unit that the whole text spells, as `parse_unit` reads it, or Hz."""
    text = text.strip()
    filler = re.match(_FILLER, folded(text))
    text = text[filler.end() if filler and filler.end() < len(text) else 0 :]
    lower = text.lower()
    if re.fullmatch(ACCELERATION_UNIT, lower):
        if re.search(_PER_CENT, lower):
            return "%g"
        if lower.startswith(("gal", "гал")):
            return "cm/s2"
        if re.fullmatch("m.*g", lower):
            return None if text == "MG" else "Mg" if text == "Mg" else "mg"
        return next((f"{symbol}/s2" for symbol, spelt in _LENGTHS.items() if re.match(spelt, lower)), "g")
    for symbol, spelt in _NAMED.items():
        if re.fullmatch(spelt, lower) and text not in ("Mm", "Ms"):
            return symbol
    text = re.sub(rf"[/_]{_SECOND}$", "/s", re.sub(" ?/ ?", "/", text), flags=re.IGNORECASE)
    if " in " in text:  # not inches
        return None
    try:
        parse_unit(text)
    except Refusal:
        return None
    return text


def quantity_in(unit: str) -> str:
    """What a unit measures, if it is one of motion."""
    if unit == "Hz":
        return "frequency"
    dimension = parse_unit(unit).dimension
    return next((kind for kind, own in _KINDS.items() if parse_unit(own).dimension == dimension), "")


def stated_factor(text: str) -> str:
    """The words by which a heading or a title scales the values, as in "× 10" or "in tenths of g", if it does.

    Such a factor is never applied: it may say what was done to the values, or what is still to be done.
    """
    text = folded(text[:1000])
    unit = rf"(?:{ACCELERATION_UNIT}|(?:kg|t|[km]?n|[cm]?m(?=/))(?![^\W_]))"
    opening = rf"(?:[(\[]|(?:{words.IN}|{words.UNIT})(?:\s+{_OF})?[\s:=]+)\s*(?:1/)?"
    patterns = (
        _FACTOR,
        rf"{opening}{POWER}\s*(?:{_OPERATOR}|{_OF})?\s*{unit}(?!\s+[^\W\d_]{{4}})",
        rf"{opening}{_EXPONENT}(?![.\d])|(?<![\w.,]){POWER}\s*(?:[×*·⋅]|x\b)\s*(?:$|[^\W\d]|[(\[])",
        r"(?:^|[^\W\dx]\s+|[)\]]\s*)10\s?(?:\^|\*\*|[⁻¹²³⁴-⁹])\S*",
        rf"{words.MULTIPLES}[\s-]*(?:{_OF}\s+)?(?:a\s+)?{unit}|{opening}{words.MULTIPLES}",
        rf"(?:{words.SCALE}|{_FACTOR_ALONE})[\s:=,;\"]*(?:{_OF}\s+|1/)?{POWER}(?!\s*{ACCELERATION_UNIT})",
    )
    text = re.sub(rf"{words.PEAK}\s*\([\d.,]+\s*{ACCELERATION_UNIT}\)", "", re.sub(r"mill?i[ -]?g\b", "mg", text))
    return next((match[0].strip(" ([") for pattern in patterns if (match := re.search(pattern, text))), "")
