"""What the free text around a table states of its values, told apart from what it says of other things."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from quakecalc.errors import Fault, InputError
from quakecalc.refusal import quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import is_number
from quakecalc.tabular.cells import cells
from quakecalc.tabular.lines import Line, Lines
from quakecalc.tabular.spelling import ACCELERATION_UNIT, BRACKETS, quantity_in, stated_factor, unit_symbol
from quakecalc.tabular.vocabulary import folded, has

Value = TypeVar("Value")

_CANDIDATE = re.compile(rf"(?i:{ACCELERATION_UNIT})|[^\s,;:=_()\[\]\"]+")
_INTRODUCED = rf"(?:[(\[]|{words.IN}\s|{words.TO}\s|{words.UNIT}(?:\s+(?:of|are|is|de|di|von))?\W|^\W*)[\s\":=,;]*$"
_ALSO_WORDS = ("in", "In", "IN", "M", "T", "N", "S", "n", "t", "s", "min", "second", "Ms", "MS")
_LONGEST = 1000


class Statement(NamedTuple, Generic[Value]):
    """One thing that a file says of its values, with its own words for it."""

    value: Value
    quote: str = ""
    line: int | None = None


def stated(value: Value | None) -> tuple[Statement[Value], ...]:
    """For a field of a fixed header, which has no rival."""
    return () if value is None else (Statement(value),)


def statement(value: Value, line: Line) -> Statement[Value]:
    return Statement(value, " ".join(line.text.split()).strip('#",; '), line.number)


def settled(
    statements: Sequence[Statement[Value]], given: Value | None, same: Callable[[Value, Value], bool], key: str, of: str
) -> tuple[Statement[Value] | None, Statement[Value] | None]:
    """The statement that holds, and one that it overrules. Where they differ, only the user's word can choose."""
    if not statements:
        return None, None
    chosen = next((one for one in statements if given is not None and same(one.value, given)), None)
    rival = next((one for one in statements if not same(one.value, (chosen or statements[0]).value)), None)
    if rival and not chosen:
        cause = f"the file contradicts itself on {of}: {quoted(statements[0].quote)} against {quoted(rival.quote)}"
        mend = f"Give `{key}` as the one that is right, or remove the other."
        raise InputError(Fault(cause, mend, line=rival.line or statements[0].line))
    return chosen or statements[0], rival


def is_former(before: str, after: str) -> bool:
    """Whether the words around a value show it to be that of an earlier state, as in "resampled from 0.005 s"."""
    clause = re.split(r"[,;]|\.\s|\d", before)[-1]
    if has(rf"{words.FROM}\s+(?:(?:an?|the|einem|un|une)\s+)?$", clause):
        return True
    if has(rf"(?:{words.TO}|->|→)[\s(\[]*$", clause):
        return False
    return has(words.FORMER, " ".join(clause.split()[-4:])) or has(
        rf"^[\s)\]]*(?:\(\s*{words.FORMER}\s*\)|(?:originally|before|in the (?:original|source))\b|->|→)", after
    )


def stated_units(titles: Lines, wanted: Callable[[str], bool]) -> Iterator[Statement[str]]:
    """The units that titles give for the values. That of a quoted value, as in "ag = 0.25 g", says nothing of them."""
    for line in titles:
        text = re.sub(r" ?/ ?", "/", line.text[:_LONGEST])
        spans = [(match.start() + 1, match.end() - 1) for match in re.finditer(BRACKETS, text)]
        spans = [(start, end) for start, end in spans if unit_symbol(text[start:end])]
        loose = (match.span() for match in _CANDIDATE.finditer(text))
        spans += [span for span in loose if not any(start <= span[0] < end for start, end in spans)]
        for start, end in spans:
            spelt = text[start:end].rstrip(".")
            unit = unit_symbol(spelt) or spelt
            if wanted(unit) and _describes_values(text[:start], spelt, text[end:]):
                yield statement(unit, line)


def acceleration_units(titles: Lines) -> list[Statement[str]]:
    return list(stated_units(titles, lambda unit: bool(unit_symbol(unit)) and quantity_in(unit) == "acceleration"))


def _describes_values(before: str, spelt: str, after: str) -> bool:
    if is_former(re.sub(rf"(?i)(?:{words.IN}\s*|[(\[]\s*)$", "", before), after):
        return False
    if has(rf"^\s+{words.TO}\s+{ACCELERATION_UNIT}", after):
        return False
    clause = re.split(r"[,;\t](?=\s*\"?[^\W\d])", re.sub(r"[,;\t\s\"]*$", "", before))[-1]
    if has(words.UNIT, clause) and not has(words.PEAK, clause) and not re.search(r"\d\s*$", before):
        return spelt not in ("in", "In", "IN") or not re.match(r"\s*\w", after)
    follows_value = re.search(r"\d\s*$|\d[.,]\d+[\s\",;(\[]*$", before)
    precedes_value = re.match(r"[)\]]?(?:\s*[:=]\s*[-+.]?\d|[\s\",;]+[-+]?\d*[.,]\d+\"?\s*(?:$|[,;\t]))", after)
    precedes_value = precedes_value or re.match(r"(?:[)\]]|\"?[,;\t])[\s\",;]*\d{1,3}\"?\s*(?:$|[,;\t])", after)
    if (
        follows_value
        or precedes_value
        or has(rf"{words.PEAK}(?:(?!{words.IN}\s)[^\d]|[\d.,\s]*$|{words.IN}\s+$)*$", clause)
    ):
        return False
    bracketed = bool(re.search(r"[(\[]\s*$", before))
    if spelt in _ALSO_WORDS:
        return bracketed and spelt.islower()
    # A lone g is also an initial, or short for the year.
    if spelt.lower() == "g":
        ends_clause = spelt == "g" and re.search(r"[^\W\d][,/]\s*$", before) and not after.strip('",; ')
        alone = not before.strip('#",; \t') and after.strip('",; \t')
        return bool(ends_clause) or (has(_INTRODUCED, before) and not alone)
    return spelt not in ("Gal", "GAL") or has(_INTRODUCED, before) or not re.match(r"\s*\w", after)


def refuse_factors(titles: Lines) -> None:
    for line in titles:
        if factor := stated_factor(line.text):
            cause = f"{quoted(factor)} seems to state a multiplier: the values are scaled by a factor"
            mend = "Give the values in full and in a plain unit. If they are so already, remove these words."
            raise InputError(Fault(cause, mend, line=line.number))


def about_reading(notes: Lines) -> list[Line]:
    """Those of the notes beside or below a table that say how to read it."""
    pattern = rf"{words.UNIT}|{words.STEP}|{words.RATE}|(?:values|all|data)(?: are)? in\b"
    pattern += rf"|{words.SERIES}\W+(?:\w{{1,4}}\s+)?(?:{words.VELOCITY}|{words.DISPLACEMENT})"
    return [line for line in notes if re.search(pattern, folded(line.text)) or stated_factor(line.text)]


def with_values_beside_names(header: Lines, separator: str) -> list[Line]:
    """Parameters may stand as a row of names over a row of values. Each becomes a line of its own."""
    lines: list[Line] = []
    for line in header:
        values = [cell for cell in cells(line.text, separator) if cell]
        names = [cell for cell in cells(lines[-1].text.lstrip("# "), separator) if cell] if lines else []
        if len(names) == len(values) and any(map(is_number, values[:1])) and not any(map(is_number, names)):
            lines[-1:] = [Line(line.number, f"{name} = {value}") for name, value in zip(names, values, strict=True)]
        else:
            lines.append(line)
    return lines
