"""A column's heading, understood in full as a name, a quantity and a unit, or else marked with what is not."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import NUMBER, is_number
from quakecalc.tabular.cells import SPACES, cells
from quakecalc.tabular.lines import Line, Lines
from quakecalc.tabular.spelling import ACCELERATION_UNIT, BRACKETS, POWER, quantity_in, stated_factor, unit_symbol
from quakecalc.tabular.units import parse_unit
from quakecalc.tabular.vocabulary import has

FOURIER, RATIO = "Fourier spectra", "a ratio"
ABSCISSAS = ("period", "time", "frequency")
DIRECTION = words.any_word("[xyz] n_s e_w u_d n/s e/w u/d up h[12] north east vert~ long~ trans~ f[np] hor~")

_SYMBOLS = {
    "displacement": r"(?:P?SD|SDe|Sde|d)",
    "acceleration": r"(?i:p?s_?a[ehv]?|s_?[ed][hv]?|s_?v[ed]|a_?[gxyz]?|ü_?g?)",
    "velocity": r"(?:(?i:p?s_?v)|v)",
    "time": r"(?i:t_?[n\d]?)",
    "frequency": r"(?i:f_?[nr\d]?|ω_?n?)",
    RATIO: r"(?i:β|beta)",
}
_WORDS = {
    FOURIER: words.FOURIER,
    "velocity": words.VELOCITY,
    "displacement": words.DISPLACEMENT,
    "frequency": words.FREQUENCY,
    RATIO: words.RATIO,
    "acceleration": words.ACCELERATION,
    "period": words.PERIOD,
    "time": words.TIME,
}
_ARGUMENT = re.compile(r"(?<=\w)(?:\([Ttf][1n]?(?:[,;][^)]*)?\)| \(T[1n]?\))")
_PARAMETER = re.compile(
    rf"(?<![^\W_])(?!(?i:units?))[^\W\d][\w,]{{0,12}}\s*=\s*{NUMBER}(?:\s?(?:%|{ACCELERATION_UNIT}|m/s|s\b))?"
    r"|(?<![\w.,])\d+(?:[.,]\d+)?\s?%(?!\s?(?:of )?g\b)"
)
_OPERATION = re.compile(
    rf"[×*·⋅÷]\s*\(?\d|\d\s*[×*·⋅÷]|^\W*(?:1/)?{POWER}\s*(?:x|sa|se|sd|acc|a\b|t\b)|[)\]]\W*(?:x\s*\d[\d.,]*|{POWER}|e[-+]?\d+)"
    r"|(?<![\w.])(?:1(?:\.0)?e[-+]?\d|e-\d|10\s?(?:\^|\*\*|[⁻¹²³⁴-⁹]))",
    re.IGNORECASE,
)
# Sa/ag and Sd·q, but not N/S or a heading in two languages.
_COMBINED = re.compile(
    r"\s*[/*×·⋅÷]\s*[(\[]?(?!(?:[xyz]|ns|ew|ud|up)\b)(?:[^\W\d]\w{0,3}|a_?max|peak\w*|$)(?!\w)", re.I
)
_RAW_UNIT = words.any_word("counts? cts volts? mv bits? lsb digits? [uµμ]_g micro_g [mµμu]gal")
_AGAINST = r"\s(?:vs\.?|versus|against)\s"
_LONGEST_NAME = 5  # words
_GAP = re.compile(r"[\s_,/:]+")
_COMMENT = re.compile(r"^(?:[#!/\s]|%(?!\s?g\b))+")
_LISTED = re.compile(r"(?i)\W*(?:data ?sequence|columns?|cols)\s*[:=](.*)")


class Heading(NamedTuple):
    text: str
    name: str = ""  # the text without its unit
    quantity: str = ""  # a key of _WORDS, or nothing where the heading does not say
    unit: str = ""
    doubt: str = ""  # why the values cannot be taken as they stand

    def refuse_doubt(self) -> None:
        if self.doubt:
            raise Refusal(self.doubt, "Give the values in full, under a heading that names their unit alone.")


@lru_cache(maxsize=1024)
def read_heading(text: str) -> Heading:
    rest = text[:200].strip(" \"'")
    if not has(words.MASS, rest):  # Sd(T) is a function, but mass(t) is in tonnes
        rest = _ARGUMENT.sub("", rest)
    named = _named_quantity(rest)
    name, unit, unknown = _without_unit(rest, named)
    measured = quantity_in(unit) if unit else ""
    bare = _PARAMETER.sub(" ", name)
    doubt = ""
    if stated_factor(rest) or _OPERATION.search(bare) or has(words.MULTIPLES, bare) or _follows_unit(rest):
        doubt = f"{quoted(text)} states a multiplier: the values are scaled by a factor, and not in a plain unit"
    elif unknown:
        doubt = f"{quoted(text)} is in a scaled or unknown unit, {quoted(unknown)}"
    elif _is_derived(bare, named, unit):
        doubt = f"{quoted(text)} is a ratio, a product or a logarithm, and not a value in a known unit"
    return Heading(text, name, _quantity(_named_quantity(name), measured, name), unit, doubt)


def _is_derived(name: str, named: str, unit: str) -> bool:
    first, rest = re.findall(r"^\W*([\w.]*)(.*)", name, re.DOTALL)[0]
    combined = (named == "acceleration" or first == "T") and _COMBINED.match(rest)
    relative = named == "acceleration" and not unit and has(r"\b(?:a_?gr?|pga|a_?max)\b(?![\s:]*\d)", rest)
    return bool(combined or relative or re.match(r"(?i)\W*(?:log(?:10)?|ln)\s*(?:\(|p?s[aed]\b|t\b)", name))


def _follows_unit(text: str) -> bool:
    """A number right after the unit, as in acc (g) 1000."""
    match = re.search(rf"{ACCELERATION_UNIT}[)\]]?\s*(?:[x×*/]\s*\d|{POWER}\W*$|e-?\d)", text, re.IGNORECASE)
    return match is not None and not match[0].startswith("G")


def _named_quantity(name: str) -> str:
    worded = next((quantity for quantity, pattern in _WORDS.items() if has(pattern, name)), "")
    symbols = (kind for kind, symbol in _SYMBOLS.items() if re.match(rf"\W*{symbol}(?![^\W_]|-\w)", name))
    return worded or next(symbols, "")


def _quantity(named: str, measured: str, name: str) -> str:
    """The unit decides, since a name may be a station's, unless the heading opens with another kind of motion."""
    if named == FOURIER and (not measured or not has(r"power|phase", name)):
        return named
    if named in ("velocity", "displacement") and measured == "acceleration":
        first = _GAP.split(name)[0]
        return named if len(first) > 1 and first != "SD" and _named_quantity(first) == named else measured
    return named if not measured or (named, measured) == ("period", "time") else measured


def _unit(text: str, named: str, bracketed: bool) -> str | None:
    """N, S, T and their like are directions and names sooner than units."""
    text = text.strip()
    if text in ("N", "S", "T", "G", "M", "In", "IN") or (not bracketed and text in ("n", "min", "in")):
        fitting = {"acceleration": "G", "time": "S", "period": "S"}.get(named, "")
        physical = text == "T" and not named and bracketed
        if text != fitting and not (bracketed and text in ("G", "M", "In", "IN")) and not physical:
            return None
    unit = unit_symbol(text)
    return None if unit and re.fullmatch("[NSTMG] [NSTMG]", text) else unit


def _without_unit(text: str, named: str) -> tuple[str, str, str]:
    """The name, the unit, and whatever stands as a unit but is not one."""
    symbol_only = re.fullmatch(r"[mn]|min|[tT](?:[\s/]+(?i:m?s|sec|min))?", text)
    if not symbol_only and (unit := unit_symbol(text) if text in ("G", "S") else _unit(text, "", False)):
        return (text, "", "") if text == "S" else ("", unit, "")
    units: list[str] = []
    unknown = ""

    def taken(match: re.Match[str]) -> str:
        nonlocal unknown
        left = []
        for part in re.split(r";|,(?!\d)", match[0][1:-1]):
            piece = _PARAMETER.sub("", part).strip()
            if unit := _unit(piece, named, True):
                units.append(unit)
            elif piece != "-" and part.strip():
                unknown = unknown or (piece if _stands_as_unit(piece) else "")
                left.append(part)
        return f"{match[0][0]}{','.join(left).strip()}{match[0][-1]}" if left else " "

    whole = re.search(rf"(?i){ACCELERATION_UNIT}$", text)
    name = text if whole and whole[0].endswith(")") else re.sub(BRACKETS, taken, text)
    name = " ".join(name.split())
    for start, end, unit in _loose_units(name, named):
        if not units:
            before = _PARAMETER.sub("", name[:start])
            scaled = re.search(rf"(?:%|(?<!\w){POWER})[\s_]*$", before) and not re.search(r"[_,]", name[start:end])
            unknown = unknown or (name.strip() if scaled or re.search(r"\d\s?%\s*$", name[:start]) else "")
            units.append(unit)
            name = name[:start] + name[end:]
        elif unit == "%" or (name[start] != "_" and quantity_in(unit) == quantity_in(units[0]) != ""):
            units.append(unit)
        break
    if len({unit if unit == "Hz" else parse_unit(unit) for unit in units}) > 1:
        unknown = " and ".join(units)
    if not units and has(_RAW_UNIT, name):
        unknown = name
    return " ".join(name.split()).strip("_,/: "), units[0] if units else "", unknown


def _loose_units(name: str, named: str) -> Iterator[tuple[int, int, str]]:
    """Units outside brackets, as in `mass, t`, `Sa/g`, `acc_m_s2` or `Sa in g at 5 %`, with their places."""
    masked = _PARAMETER.sub(lambda match: "§" * len(match[0]), name)
    masked = re.sub(rf"(?<!/){BRACKETS}", lambda match: "§" * len(match[0]), masked).rstrip("§ ,")
    for gap in _GAP.finditer(masked):
        if gap.start() and (unit := _unit(masked[gap.end() :], named, False)):
            yield gap.start(), len(masked), unit
    for match in re.finditer(rf"(?i)(?:\s{words.IN}\s|[\s_,/]?){ACCELERATION_UNIT}", masked):
        if unit := _unit(match[0].strip(" _,/"), named, False):
            yield match.start(), match.end(), unit


def _stands_as_unit(piece: str) -> bool:
    if not piece or has(rf"^{DIRECTION}$", piece):
        return False
    holds_unit = re.search(ACCELERATION_UNIT, piece, re.IGNORECASE) and not re.search(r"\w G$", piece)
    like_unit = re.search(r"[^\W\d]\s?/|^[a-zµμ]{2}$|^[a-z]{1,2}g$|%", piece)
    return bool(holds_unit or like_unit or re.fullmatch(rf"(?:1/)?{POWER}", piece) or has(_RAW_UNIT, piece))


def find_headings(header: Lines, separator: str, columns: Sequence[int]) -> tuple[list[Heading], list[Line]]:
    """A heading for each of the columns, empty where there is none, and the other lines of the header: its titles."""
    titles = [line for line in header if re.search(r"[^\W_]|%", line.text)]
    for line in titles:
        if (listed := _LISTED.match(line.text)) and (labels := _listed(listed[1], len(columns))):
            return [read_heading(label) for label in labels], [other for other in titles if other != line]
    labels = _labels(titles[-1].text, separator, columns) if titles else []
    if not labels:
        return [Heading("")] * len(columns), titles
    titles.pop()
    # Units often have a row of their own, under the names.
    while titles and (names := _labels(titles[-1].text, separator, columns)) and _completes(labels, names):
        titles.pop()
        labels = [_joined(name, label) for name, label in zip(names, labels, strict=True)]
    return [read_heading(label) for label in labels], titles


def _completes(lower: list[str], upper: list[str]) -> bool:
    below, above = ([read_heading(label) for label in row] for row in (lower, upper))
    if any(heading.unit and not heading.name for heading in below):
        return len(lower) > 1 or bool(above[0].quantity)
    return len(lower) > 1 and not any(h.quantity for h in below) and all(h.quantity for h in above[:2])


def _joined(name: str, label: str) -> str:
    heading = read_heading(label)
    loose = (not heading.name or heading.doubt) and label and not re.match(BRACKETS, label)
    return f"{name} ({label})" if loose else f"{name} {label}".strip()


def _listed(text: str, width: int) -> list[str]:
    ways = (cells(text.strip(), ","), cells(text.strip(), ";"), _phrases(re.sub("[;,]", " ", text)))
    return next((labels for labels in ways if len(labels) == width), [])


def _labels(text: str, separator: str, columns: Sequence[int]) -> list[str]:
    """Nothing if the line is a title."""
    text, width = _COMMENT.sub(lambda match: "\t" * match[0].count("\t"), text[:5000]), len(columns)
    row = cells(text, separator) if separator != SPACES else []
    placed = [row[column] if column < len(row) else "" for column in columns]
    known = any(read_heading(label).quantity for label in placed) and any(placed[1:])
    if has(_AGAINST, text) or (re.search(r"[=:]", re.sub(BRACKETS, "", text)) and not (known and all(placed))):
        return []
    if width == 1:
        label = " ".join(filter(None, row)) or text.strip('",;\t ')
        return [label] if _heads_one_column(label) else []
    aligned = sum(map(bool, row)) == sum(map(bool, placed)) and any(placed[1:])
    ways = [placed] if aligned or (known and all(placed)) else []
    ways += [[cell for cell in cells(text, other) if cell] for other in "\t;,"]
    phrases = _phrases(text)
    ways += [re.split(r"\s{2,}", text.strip()), phrases, _first_and_rest(phrases)]
    ways += [re.split(r"(?<=[)\]])\s+(?![(\[])", text.strip()), cells(text, SPACES)]
    for labels in ways:
        # A word and a number are a parameter and its value.
        if len(labels) == width and not is_number(labels[0]) and not (width == 2 and is_number(labels[1])):
            return labels
    return []


def _heads_one_column(text: str) -> bool:
    """Over a single column, a title looks much like a heading."""
    heading, count = read_heading(text), len(re.sub(BRACKETS, "", text).split())
    if heading.doubt and heading.quantity == "acceleration" and count <= _LONGEST_NAME:
        return True
    numbered = re.search(r"(?<![\w^*-])\d|[,;].*[,;]", re.sub(BRACKETS, "", text))
    # As in "Long period motion"
    describes = heading.quantity in ("period", "frequency", RATIO) and count > 1 and not has(words.ACCELERATION, text)
    return not (numbered or describes or count > _LONGEST_NAME)


def _first_and_rest(phrases: list[str]) -> list[str]:
    """Whatever follows the heading of times or periods is that of the values, as in: T 10 x Sa."""
    first, rest = read_heading("".join(phrases[:1])), read_heading(" ".join(phrases[1:]))
    plain = first.unit or len(first.name) <= 2 or rest.quantity or rest.doubt
    return [first.text, rest.text] if first.quantity in ABSCISSAS and plain and rest.text else []


def _phrases(text: str) -> list[str]:
    """The words, each with the unit or the factor that follows it."""
    phrases: list[str] = []
    for word in cells(text, SPACES):
        trailing = _unit(word, "", False) or re.match(rf"(?:[x×*/]?{POWER}|[×*/]|in|of)$", word)
        # A number after T opens the next heading, as in: T 100 Sa.
        if phrases and trailing and word != "t" and not (len(phrases) == 1 and word[0].isdigit()):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases
