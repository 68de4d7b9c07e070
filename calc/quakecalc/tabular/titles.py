"""Read what the free text around a table says of its values, such as their unit.

The text also speaks of other things. "Units: g" gives the unit of the table, but "ag = 0.25 g" does not.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from quakecalc.errors import Fault, InputError
from quakecalc.refusal import quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import is_number
from quakecalc.tabular.cells import filled_cells
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.spelling import ACCELERATION_UNIT, BRACKETS, quantity_in, stated_factor, unit_symbol
from quakecalc.tabular.vocabulary import has

Value = TypeVar("Value")

_POSSIBLE_UNIT = re.compile(rf"(?i:{ACCELERATION_UNIT})|[^\s,;:=_()\[\]\"]+")  # that, or any word
# Text that leads up to a unit: a bracket, "in", "to", "units are", or the start of the line
_INTRODUCES_UNIT = (
    rf"(?:[(\[]|{words.IN}\s|{words.TO}\s|{words.UNIT}(?:\s+(?:of|are|is|de|di|von))?\W|^\W*)[\s\":=,;]*$"
)
_UNITS_THAT_ARE_WORDS = ("in", "In", "IN", "M", "T", "N", "S", "n", "t", "s", "min", "second", "Ms", "MS")
# The unit of a single value: "0.25 g", "ag (g) = 0.25", "ag (g), 0.25" and "PGA in g"
_VALUE_BEFORE = re.compile(r"\d\s*$|\d[.,]\d+[\s\",;(\[]*$")
_VALUE_AFTER = re.compile(
    r"[)\]]?(?:\s*[:=]\s*[-+.]?\d|[\s\",;]+[-+]?\d*[.,]\d+\"?\s*(?:$|[,;\t]))"
    r"|(?:[)\]]|\"?[,;\t])[\s\",;]*\d{1,3}\"?\s*(?:$|[,;\t])"
)
_PEAK_BEFORE = rf"{words.PEAK}(?:(?!{words.IN}\s)[^\d]|[\d.,\s]*$|{words.IN}\s+$)*$"
# "0.005 s (original)", "0.005 s in the source file", "0.005 -> 0.02"
_FORMER_AFTER = rf"^[\s)\]]*(?:\(\s*{words.FORMER}\s*\)|(?:originally|before|in the (?:original|source))\b|->|→)"
_ABOUT_READING = (
    rf"{words.UNIT}|{words.STEP}|{words.RATE}|(?:values|all|data)(?: are)? in\b"
    rf"|{words.SERIES}\W+(?:\w{{1,4}}\s+)?(?:{words.VELOCITY}|{words.DISPLACEMENT})"
)
_LONGEST_TITLE = 1000  # characters


class Statement(NamedTuple, Generic[Value]):
    """One thing that a file says of its values, such as their unit or time step."""

    value: Value
    quote: str = ""  # the file's own words, for error messages
    line: int | None = None


def stated(value: Value | None) -> tuple[Statement[Value], ...]:
    """Return the one statement that a field of an agency's header makes, or none if the field is empty."""
    if value is None:
        return ()
    return (Statement(value),)


def statement(value: Value, line: TextLine) -> Statement[Value]:
    """Return the statement of a value that quotes the line on which it was found."""
    return Statement(value=value, quote=quote_of(line), line=line.number)


def quote_of(line: TextLine) -> str:
    """Return a line's text without its comment sign and its padding."""
    return " ".join(line.text.split()).strip('#",; ')


def choose_statement(
    statements: Sequence[Statement[Value]], given: Value | None, same: Callable[[Value, Value], bool], key: str, of: str
) -> tuple[Statement[Value] | None, Statement[Value] | None]:
    """Choose among a file's statements of one thing. If they differ, the user's value must match one of them.

    Args:
        statements: All that the file says of that thing.
        given: The user's value, if any.
        same: Tells whether two values agree.
        key: The name of the user's option, such as "dt", for the error message.
        of: The name of the thing, such as "the time step", for the error message.

    Returns:
        The statement that holds, and one that it overrules. Either is None if there is no such statement.
    """
    if not statements:
        return None, None
    confirmed = [candidate for candidate in statements if given is not None and same(candidate.value, given)]
    accepted = (confirmed or statements)[0]
    differing = [candidate for candidate in statements if not same(candidate.value, accepted.value)]
    if not differing:
        return accepted, None
    rival = differing[0]
    if not confirmed:
        cause = f"the file contradicts itself on {of}: {quoted(accepted.quote)} against {quoted(rival.quote)}"
        mend = f"Set `{key}` to the correct value, or remove the wrong statement from the file."
        raise InputError(Fault(cause, mend, line=rival.line or accepted.line))
    return accepted, rival


def is_former(before: str, after: str) -> bool:
    """Return whether the text before and after a value shows it to be an earlier one: "resampled from 0.005 s"."""
    clause = re.split(r"[,;]|\.\s|\d", before)[-1]
    if has(rf"{words.FROM}\s+(?:(?:an?|the|einem|un|une)\s+)?$", clause):
        return True
    if has(rf"(?:{words.TO}|->|→)[\s(\[]*$", clause):
        return False
    last_words = " ".join(clause.split()[-4:])
    return has(words.FORMER, last_words) or has(_FORMER_AFTER, after)


def is_former_unit(before: str, after: str) -> bool:
    """Return whether the text before and after a unit shows it to be an earlier one: "originally in gal"."""
    return is_former(re.sub(rf"(?i)(?:{words.IN}\s*|[(\[]\s*)$", "", before), after)


def stated_units(titles: TextLines, wanted: Callable[[str], bool]) -> Iterator[Statement[str]]:
    """Yield the units that the titles give for the table's values.

    Args:
        titles: The lines of free text.
        wanted: Tells whether a symbol is a unit of the quantity that is sought. It is also given other words.
    """
    for line in titles:
        text = re.sub(r" ?/ ?", "/", line.text[:_LONGEST_TITLE])
        for start, end in _possible_unit_spans(text):
            spelling = text[start:end].rstrip(".")
            unit = unit_symbol(spelling) or spelling
            if wanted(unit) and _is_unit_of_table(text[:start], spelling, text[end:]):
                yield statement(unit, line)


def acceleration_units(titles: TextLines) -> list[Statement[str]]:
    """Return the units of acceleration that the titles give for the table's values."""

    def is_acceleration(unit: str) -> bool:
        return bool(unit_symbol(unit)) and quantity_in(unit) == "acceleration"

    return list(stated_units(titles, is_acceleration))


def _possible_unit_spans(text: str) -> list[tuple[int, int]]:
    """Return the start and end of each unit in brackets, and then of each word outside those."""
    in_brackets = []
    for match in re.finditer(BRACKETS, text):
        if unit_symbol(match[0][1:-1]):
            in_brackets.append((match.start() + 1, match.end() - 1))
    outside = []
    for match in _POSSIBLE_UNIT.finditer(text):
        if not any(start <= match.start() < end for start, end in in_brackets):
            outside.append(match.span())
    return in_brackets + outside


def _is_unit_of_table(before: str, spelling: str, after: str) -> bool:
    """Judge a unit in a title by the text before and after it."""
    is_converted = has(rf"^\s+{words.TO}\s+{ACCELERATION_UNIT}", after)  # the first unit of "gal to g"
    if is_converted or is_former_unit(before, after):
        return False
    trimmed = re.sub(r"[,;\t\s\"]*$", "", before)
    clause = re.split(r"[,;\t](?=\s*\"?[^\W\d])", trimmed)[-1]
    if has(words.UNIT, clause) and not has(words.PEAK, clause) and not re.search(r"\d\s*$", before):
        is_preposition = spelling in ("in", "In", "IN") and re.match(r"\s*\w", after)  # "units in cm", not inches
        return not is_preposition
    if _VALUE_BEFORE.search(before) or _VALUE_AFTER.match(after) or has(_PEAK_BEFORE, clause):
        return False
    return not _may_be_a_word(before, spelling, after)


def _may_be_a_word(before: str, spelling: str, after: str) -> bool:
    """Return whether what is spelt like a unit may as well be a word, a name or an initial."""
    if spelling in _UNITS_THAT_ARE_WORDS:
        is_in_brackets = re.search(r"[(\[]\s*$", before)
        return not (is_in_brackets and spelling.islower())
    if spelling.lower() == "g":  # also an initial, and short for "year" in Slavic languages
        ends_line = spelling == "g" and re.search(r"[^\W\d][,/]\s*$", before) and not after.strip('",; ')
        opens_sentence = not before.strip('#",; \t') and after.strip('",; \t')
        is_introduced = has(_INTRODUCES_UNIT, before) and not opens_sentence
        return not (ends_line or is_introduced)
    if spelling in ("Gal", "GAL"):
        return not has(_INTRODUCES_UNIT, before) and bool(re.match(r"\s*\w", after))
    return False


def refuse_factors(titles: TextLines) -> None:
    """Raise an `InputError` if a title says that the values are scaled, as by "× 10"."""
    for line in titles:
        factor = stated_factor(line.text)
        if factor:
            cause = f"{quoted(factor)} seems to state a multiplier: the values are scaled by a factor"
            mend = "Give the unscaled values in a plain unit. If the values are not scaled, remove these words."
            raise InputError(Fault(cause, mend, line=line.number))


def notes_about_reading(notes: TextLines) -> list[TextLine]:
    """Return those of the notes beside or below a table that give its quantity, unit, time step or a factor."""
    return [line for line in notes if has(_ABOUT_READING, line.text) or stated_factor(line.text)]


def with_values_beside_names(header: TextLines, separator: str) -> list[TextLine]:
    """Return the header, with each row of names over a row of values rewritten as lines of "name = value"."""
    lines: list[TextLine] = []
    for line in header:
        values = filled_cells(line.text, separator)
        names = filled_cells(lines[-1].text.lstrip("# "), separator) if lines else []
        starts_with_number = bool(values) and is_number(values[0])
        if starts_with_number and len(names) == len(values) and not any(map(is_number, names)):
            lines.pop()
            lines += [TextLine(line.number, f"{name} = {value}") for name, value in zip(names, values, strict=True)]
        else:
            lines.append(line)
    return lines
