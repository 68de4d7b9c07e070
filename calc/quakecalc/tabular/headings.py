"""Find the headings of a table's columns, and read from each its name, its quantity and its unit.

A heading is either understood in full, or marked with a doubt that makes its column unusable.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import is_number
from quakecalc.tabular.cells import SPACES, cells, filled_cells
from quakecalc.tabular.heading_units import PARAMETER, WORD_GAP, split_unit, unit_in_heading
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.spelling import ACCELERATION_UNIT, BRACKETS, POWER, quantity_in, stated_factor
from quakecalc.tabular.vocabulary import has

FOURIER = "Fourier spectra"
RATIO = "a ratio"
ABSCISSAS = ("period", "time", "frequency")

# The symbols and the words that name each quantity. Where several match, the first counts.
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
# The argument of a function, as in Sd(T) or a(t)
_ARGUMENT = re.compile(r"(?<=\w)(?:\([Ttf][1n]?(?:[,;][^)]*)?\)| \(T[1n]?\))")
# A factor or a power of ten, as in "acc*10", "10 Sa", "(g) x100" or "1e-3"
_OPERATION = re.compile(
    rf"[×*·⋅÷]\s*\(?\d|\d\s*[×*·⋅÷]|^\W*(?:1/)?{POWER}\s*(?:x|sa|se|sd|acc|a\b|t\b)|[)\]]\W*(?:x\s*\d[\d.,]*|{POWER}|e[-+]?\d+)"
    r"|(?<![\w.])(?:1(?:\.0)?e[-+]?\d|e-\d|10\s?(?:\^|\*\*|[⁻¹²³⁴-⁹]))",
    re.IGNORECASE,
)
# A product or a ratio, as in Sa/ag and Sd·q, but not N/S or a heading in two languages.
_COMBINED = re.compile(
    r"\s*[/*×·⋅÷]\s*[(\[]?(?!(?:[xyz]|ns|ew|ud|up)\b)(?:[^\W\d]\w{0,3}|a_?max|peak\w*|$)(?!\w)", re.I
)
_LOGARITHM = re.compile(r"(?i)\W*(?:log(?:10)?|ln)\s*(?:\(|p?s[aed]\b|t\b)")
_PEAK_SYMBOL = r"\b(?:a_?gr?|pga|a_?max)\b(?![\s:]*\d)"
# As in "acc (g) 1000"
_NUMBER_AFTER_UNIT = re.compile(rf"{ACCELERATION_UNIT}[)\]]?\s*(?:[x×*/]\s*\d|{POWER}\W*$|e-?\d)", re.IGNORECASE)
_AGAINST = r"\s(?:vs\.?|versus|against)\s"  # as in the title "Sa vs T"
_COMMENT_SIGN = re.compile(r"^(?:[#!/\s]|%(?!\s?g\b))+")
_LIST_OF_COLUMNS = re.compile(r"(?i)\W*(?:data ?sequence|columns?|cols)\s*[:=](.*)")
_MOST_WORDS = 5  # in the heading of a single column
_LONGEST_HEADING = 200  # characters
_LONGEST_HEADING_ROW = 5000


class ColumnHeading(NamedTuple):
    """What the heading of one column says."""

    text: str
    name: str = ""  # the text without its unit
    quantity: str = ""  # a key of _WORDS, such as "acceleration"; "" if the heading does not say
    unit: str = ""
    doubt: str = ""  # why the values cannot be taken as they stand

    def refuse_doubt(self) -> None:
        """Raise a `Refusal` if the column is scaled, derived or in an unknown unit."""
        if self.doubt:
            raise Refusal(self.doubt, "Give the unscaled values, under a heading that names only their unit.")


@lru_cache(maxsize=1024)
def read_heading(text: str) -> ColumnHeading:
    """Read the text of one heading, such as "Sa (g, 5 %)" or "Zeit [s]"."""
    cleaned = text[:_LONGEST_HEADING].strip(" \"'")
    if not has(words.MASS, cleaned):  # Sd(T) is a function, but mass(t) is in tonnes
        cleaned = _ARGUMENT.sub("", cleaned)
    named_quantity = _named_quantity(cleaned)
    name, unit, unknown_unit = split_unit(cleaned, named_quantity)
    bare_name = PARAMETER.sub(" ", name)

    doubt = ""
    if _states_multiplier(cleaned, bare_name):
        doubt = f"{quoted(text)} states a multiplier: the values are scaled by a factor, and not in a plain unit"
    elif unknown_unit:
        doubt = f"{quoted(text)} is in a scaled or unknown unit, {quoted(unknown_unit)}"
    elif _is_derived(bare_name, named_quantity, unit):
        doubt = f"{quoted(text)} is a ratio, a product or a logarithm, and not a value in a known unit"
    return ColumnHeading(text=text, name=name, quantity=_quantity(name, unit), unit=unit, doubt=doubt)


def _states_multiplier(text: str, bare_name: str) -> bool:
    if stated_factor(text) or _OPERATION.search(bare_name) or has(words.MULTIPLES, bare_name):
        return True
    after_unit = _NUMBER_AFTER_UNIT.search(text)
    return after_unit is not None and not after_unit[0].startswith("G")  # "G 10" is a name


def _is_derived(name: str, quantity: str, unit: str) -> bool:
    """Return whether the name is that of a ratio, a product or a logarithm: Sa/ag, T/T1, Sd·q or log Sa."""
    first_word, rest = re.findall(r"^\W*([\w.]*)(.*)", name, re.DOTALL)[0]
    if (quantity == "acceleration" or first_word == "T") and _COMBINED.match(rest):
        return True
    if quantity == "acceleration" and not unit and has(_PEAK_SYMBOL, rest):
        return True
    return _LOGARITHM.match(name) is not None


def _named_quantity(name: str) -> str:
    """Return the quantity that a word of the name, or else its opening symbol, stands for; or ""."""
    for quantity, pattern in _WORDS.items():
        if has(pattern, name):
            return quantity
    for quantity, symbol in _SYMBOLS.items():
        if re.match(rf"\W*{symbol}(?![^\W_]|-\w)", name):
            return quantity
    return ""


def _quantity(name: str, unit: str) -> str:
    """Return a column's quantity. As a rule its unit decides, since the name may be that of a station."""
    by_name = _named_quantity(name)
    by_unit = quantity_in(unit) if unit else ""
    if not by_unit:
        return by_name
    if by_name == FOURIER and not has(r"power|phase", name):
        return by_name
    if by_name == "period" and by_unit == "time":
        return by_name
    if by_name in ("velocity", "displacement") and by_unit == "acceleration":
        # "Velocity (g)" is not to be trusted, but SD in g is a design spectrum.
        first_word = WORD_GAP.split(name)[0]
        if len(first_word) > 1 and first_word != "SD" and _named_quantity(first_word) == by_name:
            return by_name
    return by_unit


def find_headings(
    header: TextLines, separator: str, columns: Sequence[int]
) -> tuple[list[ColumnHeading], list[TextLine]]:
    """Find the columns' headings in the text above a table.

    Args:
        header: The lines above the numbers.
        separator: The separator between the table's columns.
        columns: The positions, counted from 0, of the columns that hold numbers.

    Returns:
        A heading for each of those columns, which is empty if there is none; and the other lines, the titles.
    """
    titles = [line for line in header if re.search(r"[^\W_]|%", line.text)]  # not a ruled line
    for line in titles:
        labels = _listed_labels(line.text, len(columns))
        if labels:
            return [read_heading(label) for label in labels], [title for title in titles if title != line]

    labels = _row_labels(titles[-1].text, separator, columns) if titles else []
    if not labels:
        return [ColumnHeading("")] * len(columns), titles
    titles.pop()
    # Units often have a row of their own, under the names.
    while titles:
        upper_labels = _row_labels(titles[-1].text, separator, columns)
        if not upper_labels or not _belong_together(upper_labels, labels):
            break
        titles.pop()
        labels = [_joined(upper, lower) for upper, lower in zip(upper_labels, labels, strict=True)]
    return [read_heading(label) for label in labels], titles


def _belong_together(upper_labels: list[str], lower_labels: list[str]) -> bool:
    """Return whether two rows are the halves of one row of headings."""
    lower = [read_heading(label) for label in lower_labels]
    upper = [read_heading(label) for label in upper_labels]
    has_several_columns = len(lower) > 1
    if any(heading.unit and not heading.name for heading in lower):
        return has_several_columns or bool(upper[0].quantity)
    if any(heading.quantity for heading in lower):
        return False
    return has_several_columns and all(heading.quantity for heading in upper[:2])


def _joined(upper: str, lower: str) -> str:
    heading = read_heading(lower)
    stands_for_unit = lower and (not heading.name or heading.doubt)
    if stands_for_unit and not re.match(BRACKETS, lower):
        return f"{upper} ({lower})"
    return f"{upper} {lower}".strip()


def _listed_labels(text: str, count: int) -> list[str]:
    """Return the labels in a line such as "Columns: time, acc", if it has `count` of them; or else none."""
    match = _LIST_OF_COLUMNS.match(text)
    if not match:
        return []
    listed = match[1].strip()
    for labels in (cells(listed, ","), cells(listed, ";"), _phrases(re.sub("[;,]", " ", listed))):
        if len(labels) == count:
            return labels
    return []


def _row_labels(text: str, separator: str, columns: Sequence[int]) -> list[str]:
    """Return a label for each column from one line, or none if the line is a title."""
    # The tabs among the comment signs stay, since they place the labels.
    text = _COMMENT_SIGN.sub(lambda match: "\t" * match[0].count("\t"), text[:_LONGEST_HEADING_ROW])
    row = cells(text, separator) if separator != SPACES else []
    over_columns = [row[column] if column < len(row) else "" for column in columns]
    is_full_row = len(columns) > 1 and all(over_columns) and any(read_heading(cell).quantity for cell in over_columns)
    gives_a_value = re.search(r"[=:]", re.sub(BRACKETS, "", text))
    if has(_AGAINST, text) or (gives_a_value and not is_full_row):
        return []

    if len(columns) == 1:
        label = " ".join(filter(None, row)) or text.strip('",;\t ')
        return [label] if _heads_one_column(label) else []

    candidates = list(_ways_to_split(text))
    if is_full_row or _stands_over_columns(row, over_columns):
        candidates.insert(0, over_columns)
    return next((labels for labels in candidates if _can_be_labels(labels, len(columns))), [])


def _stands_over_columns(row: list[str], over_columns: list[str]) -> bool:
    """Return whether every filled cell of the row is over a column of numbers, and not just over the first."""
    return any(over_columns[1:]) and len(list(filter(None, row))) == len(list(filter(None, over_columns)))


def _ways_to_split(text: str) -> Iterator[list[str]]:
    """Yield the ways to cut a line into labels, the likeliest first. Headings may have another separator than rows."""
    for separator in "\t;,":
        yield filled_cells(text, separator)
    yield re.split(r"\s{2,}", text.strip())
    phrases = _phrases(text)
    yield phrases
    yield _abscissa_and_rest(phrases)
    yield re.split(r"(?<=[)\]])\s+(?![(\[])", text.strip())  # after each unit in brackets
    yield cells(text, SPACES)


def _can_be_labels(labels: list[str], count: int) -> bool:
    if len(labels) != count or is_number(labels[0]):
        return False
    is_name_and_value = count == 2 and is_number(labels[1])
    return not is_name_and_value


def _heads_one_column(text: str) -> bool:
    """Return whether the line over a single column is its heading. A title looks much the same there."""
    heading = read_heading(text)
    outside_brackets = re.sub(BRACKETS, "", text)
    word_count = len(outside_brackets.split())
    if word_count > _MOST_WORDS:
        return False
    if heading.doubt and heading.quantity == "acceleration":
        return True
    has_number_or_list = re.search(r"(?<![\w^*-])\d|[,;].*[,;]", outside_brackets)
    # As in "Long period motion"
    is_description = heading.quantity in ("period", "frequency", RATIO) and word_count > 1
    return not has_number_or_list and (not is_description or has(words.ACCELERATION, text))


def _abscissa_and_rest(phrases: list[str]) -> list[str]:
    """Return two labels, where all that follows that of the times or periods belongs to the values: "T 10 x Sa"."""
    first = read_heading("".join(phrases[:1]))
    rest = read_heading(" ".join(phrases[1:]))
    if first.quantity not in ABSCISSAS or not rest.text:
        return []
    if first.unit or len(first.name) <= 2 or rest.quantity or rest.doubt:
        return [first.text, rest.text]
    return []


def _phrases(text: str) -> list[str]:
    """Return the words of a line, each joined to the unit or the factor that follows it."""
    phrases: list[str] = []
    for word in cells(text, SPACES):
        is_unit = word != "t" and unit_in_heading(word, quantity="", in_brackets=False)
        is_factor_or_link = re.match(rf"(?:[x×*/]?{POWER}|[×*/]|in|of)$", word)
        opens_second_label = len(phrases) == 1 and word[0].isdigit()  # as in "T 100 Sa"
        if phrases and (is_unit or is_factor_or_link) and not opens_second_label:
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases
