"""Find out whether the text above a record says that its samples are velocities or displacements.

Such a file is refused whatever `unit` the user gives. But the header of a true accelerogram often mentions a velocity
too: PGV, Vs30, a velocity pulse. So each line is cut into clauses, and each mention of a quantity is judged by the
words around it. All patterns here are matched against text in lower case and without accents.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

from quakecalc.records.formats.channel import not_acceleration
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.bare_numbers import NUMBER
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.spelling import ACCELERATION_UNIT, BRACKETS, LENGTH_UNIT, VELOCITY_UNIT
from quakecalc.tabular.titles import acceleration_units, is_former_unit
from quakecalc.tabular.vocabulary import folded, has

_LONGEST_LINE = 400  # characters; the rest of a line is not searched
_NEARBY_WORDS = 4  # after "velocity", as in "velocity of the shear waves"

# Each group is named after its quantity. A unit of acceleration begins like one of velocity, so it is tried first.
_UNIT = re.compile(
    rf"(?P<acceleration>{ACCELERATION_UNIT})|(?P<velocity>{VELOCITY_UNIT})|(?P<displacement>{LENGTH_UNIT})"
)
_NAME = re.compile(
    rf"(?P<acceleration>{words.ACCELERATION})|(?P<velocity>{words.VELOCITY})|(?P<displacement>{words.DISPLACEMENT})"
)
_INSTRUMENT = r"gra(?:ph|f)|meter|metr"  # the ending of "accelerograph", which does not describe the samples
# A clause ends at a punctuation mark or after "= 30 cm/s", but not inside brackets or at a decimal comma.
_CLAUSE_END = re.compile(
    rf"(?P<brackets>{BRACKETS})|[=:]\s*{NUMBER}\s*(?:{ACCELERATION_UNIT}|{VELOCITY_UNIT}|{LENGTH_UNIT})?"
    r"|[;|\t]|(?<!\d),|,(?!\d)|(?<=\w{5})\.\s|\s[-–—]\s"
)
# Words that make a velocity or a length a property of the record, the site or the earthquake.
_PROPERTY = (
    rf"{words.PEAK}|{words.EXTREME}|{words.SITE}|{words.HEIGHT}|{words.RATE}|{words.INTENSITY}|{words.CUMULATIVE}"
    r"|\bv_?[sp](?:[ _,]?\d+|\b(?!\.?\s*(?:t|time)\b))|\br\s*\("
)
_UNIT_OF_A_VALUE = rf"(?:{BRACKETS}|(?:{words.IN}\s+)?(?:{VELOCITY_UNIT}|{LENGTH_UNIT}|{ACCELERATION_UNIT}))"
# As in "velocity (cm/s) = 30" and "velocity of 30 cm/s". A year, a component or a count of samples is no such value.
_VALUE_FOLLOWS = re.compile(
    rf"""[)\]]?[\s",;]*(?:{_UNIT_OF_A_VALUE})?[\s"]*(?:
        [=:<>≈][\s",;]*{NUMBER}(?![\d.,]*\s*(?:samples|points|values|sps|hz))
        |(?:[\s",;]*|[^\W\d]{{1,3}}\s+){NUMBER}[\s",;]*{_UNIT_OF_A_VALUE}
    )""",
    re.VERBOSE,
)
# As in "Z1 (m), 300"
_BARE_VALUE_FOLLOWS = re.compile(r'[)\]]?[\s",;]+(?:[-+]?\d*[.,]\d+|[1-9]\d{0,2})"?\s*(?:$|[,;\t])')
# A property that already has its value, as in "depth 10 m" or "50 sps", says nothing of what follows it.
_UP_TO_LAST_VALUE = re.compile(rf"^.*(?<!\w){NUMBER}\s*(?:k?m|s|hz|sps|samples|{ACCELERATION_UNIT})\s")
_MOTION = rf"(?:{words.ACCELERATION}|{words.VELOCITY}|{words.DISPLACEMENT})"
_AND = r"(?:and|und|et|[eiy]|и)"
_COMMA_IN_LIST = re.compile(rf"({_MOTION}),(?=\s*{_MOTION},?\s+{_AND}\s+{_MOTION})")
# "Final velocity" is one value, but "final corrected velocity" is a record.
_AT_ONE_INSTANT = rf"\b(?:initial|final|residual|permanent|zero)\s+(?:ground\s+|{_MOTION}\s+{_AND}\s+)?$"
_FEW_WORDS = r"(?:[^\W\d]+\W+){0,2}"


class Certainty(IntEnum):
    """How clearly a header says that the samples are of one quantity."""

    NOT_SAID = 0
    NAMED = 1  # "Ground velocity"
    WITH_UNIT = 2  # "Velocity in cm/s", or "Units: cm/s"
    DECLARED = 3  # "Velocity time history", or "Data type: velocity"
    CALCULATED = 4  # "Integrated to velocity"


@dataclass(frozen=True)
class QuantityClaim:
    """One place where a header says what the samples are."""

    quantity: str  # acceleration, velocity or displacement
    certainty: Certainty
    line: int
    is_named: bool  # False if only a unit is given


def refuse_other_quantity(header: TextLines, headed_acceleration: bool = False) -> None:
    """Raise an `InputError` if the header says "velocity" or "displacement" more clearly than "acceleration".

    Args:
        header: The titles of the file.
        headed_acceleration: Whether the heading of the samples' own column says that they are accelerations.
    """
    claims = [claim for line in header for claim in claims_in(line)]
    for_acceleration = [claim for claim in claims if claim.quantity == "acceleration"]
    against = [claim for claim in claims if claim.quantity != "acceleration"]
    if not against:
        return
    clearest = max(against, key=lambda claim: claim.certainty)
    support = max((claim.certainty for claim in for_acceleration), default=Certainty.NOT_SAID)
    is_named = any(claim.is_named for claim in for_acceleration)
    has_name_and_unit = headed_acceleration or (is_named and bool(acceleration_units(header)))
    if has_name_and_unit:
        support = max(support, Certainty.WITH_UNIT)
    if clearest.certainty > support or (clearest.certainty == support and not has_name_and_unit):
        raise not_acceleration(clearest.quantity, clearest.line)


def refuse_other_field(text: str) -> None:
    """Raise an `InputError` if an agency's field for the kind or unit of its samples gives another quantity."""
    text = folded(text)
    unit = _UNIT.search(text)
    if unit and unit.lastgroup == "acceleration":
        return
    for name in _NAME.finditer(text):
        if name.lastgroup != "acceleration":
            raise not_acceleration(str(name.lastgroup))
    if unit and (unit.lastgroup == "velocity" or unit[0] == text.strip("()[] ")):
        raise not_acceleration(str(unit.lastgroup))


def claims_in(line: TextLine) -> list[QuantityClaim]:
    """Return what one line of a header says that the samples are."""
    text = folded(line.text[:_LONGEST_LINE])
    text = _COMMA_IN_LIST.sub(r"\1 and", text)  # "peak acceleration, velocity and displacement" is one clause
    claims: list[QuantityClaim] = []
    previous = ""
    for start, end in _clause_spans(text):
        claims += _claims_in_clause(text, start, end, previous, line)
        previous = text[start:end].strip('",;|\t ') or previous
    if any(claim.quantity == "acceleration" and claim.is_named for claim in claims):
        # "Acceleration, velocity and displacement time histories" is a list, and declares none of them.
        return [_at_most_with_unit(claim) for claim in claims]
    return claims


def _at_most_with_unit(claim: QuantityClaim) -> QuantityClaim:
    if claim.quantity == "acceleration" or claim.certainty == Certainty.CALCULATED:
        return claim
    return replace(claim, certainty=min(claim.certainty, Certainty.WITH_UNIT))


def _clause_spans(text: str) -> Iterator[tuple[int, int]]:
    start = 0
    for match in _CLAUSE_END.finditer(text):
        if not match["brackets"]:
            yield start, match.end()
            start = match.end()
    yield start, len(text)


def _claims_in_clause(text: str, start: int, end: int, previous: str, line: TextLine) -> Iterator[QuantityClaim]:
    """Yield the claims of the clause `text[start:end]`, which follows the clause `previous`."""
    names = [name for name in _NAME.finditer(text, start, end) if not re.search(_INSTRUMENT, name[0])]
    units = list(_UNIT.finditer(text, start, end))
    for name in names:
        quantity = str(name.lastgroup)
        certainty = _certainty_of_name(
            quantity,
            name=name[0],
            before=text[start : name.start()],
            after=text[name.end() : end],
            rest_of_line=text[name.end() :],
        )
        if certainty == Certainty.NOT_SAID:
            continue
        if any(unit.lastgroup == quantity and _is_plainly_a_unit(unit) for unit in units):
            certainty = max(certainty, Certainty.WITH_UNIT)
        yield QuantityClaim(quantity, certainty, line.number, is_named=True)

    for unit in units:
        quantity = str(unit.lastgroup)
        if any(name.start() < unit.start() and name.lastgroup == quantity for name in names):
            continue  # it was judged with the name of its quantity
        if quantity == "acceleration":
            # It outweighs a bare word on its own line only: "Velocity Ridge station, units: g".
            describes_samples = not names and bool(_NAME.search(text) and acceleration_units([line]))
        else:
            describes_samples = _is_unit_of_samples(unit, text[start : unit.start()], previous)
        if describes_samples:
            yield QuantityClaim(quantity, Certainty.WITH_UNIT, line.number, is_named=False)


def _certainty_of_name(quantity: str, name: str, before: str, after: str, rest_of_line: str) -> Certainty:
    """Judge a word such as "velocity" by the text of its clause before and after it."""
    if _VALUE_FOLLOWS.match(rest_of_line) or has(_AT_ONE_INSTANT, before):
        return Certainty.NOT_SAID
    if re.search(rf"(?:{words.DERIVED}|{words.INTEGRATED}|{words.DIFFERENTIATED}).*{words.TO}\s+$", before):
        return Certainty.CALCULATED
    if _is_source(quantity, before, after):
        return Certainty.NOT_SAID
    before = _UP_TO_LAST_VALUE.sub("", before)
    nearby = " ".join(re.split(r"[(\[\d]|\bscaled\b|\bto\b", after)[0].split()[:_NEARBY_WORDS])
    is_declared = re.match(rf"[\W_]*{words.SERIES}", after) or re.search(
        rf"{words.SERIES}[\W_]+(?:[^\W\d]{{1,5}}\W+){{0,2}}$", before
    )
    if quantity != "acceleration":
        if has(rf"{words.WITH}\s+{_FEW_WORDS}$", before) or has(words.PULSE, name + " " + nearby):
            return Certainty.NOT_SAID
        if has(rf"{words.PULSE}\W+{_FEW_WORDS}$", before) and not is_declared:
            return Certainty.NOT_SAID
    if is_declared and not has(rf"{words.EXTREME}|sensor|instrument", before):
        return Certainty.DECLARED
    # The name itself may hold the property, as "Spitzengeschwindigkeit" does.
    if _names_a_property(f"{before} {name} {nearby}"):
        return Certainty.NOT_SAID
    return Certainty.NAMED


def _names_a_property(text: str) -> bool:
    # A scaled velocity, or one in the direction of the maximum, is still a velocity.
    return has(_PROPERTY, re.sub(r"scaled|max\w*.direction", "", text))


def _is_source(quantity: str, before: str, after: str) -> bool:
    """Return whether the quantity is what the samples were calculated from, as in "differentiated from velocity"."""
    if quantity == "acceleration":
        is_changed = has(words.INTEGRATED, before)
    else:
        is_changed = has(words.DIFFERENTIATED, before) or has(rf"^\W*{_FEW_WORDS}{words.DIFFERENTIATED}\W*$", after)
    if is_changed:
        return True
    return has(rf"(?:{words.OUT_OF}|{words.DERIVED}.*{words.FROM})\s+(?:[^\W\d]{{1,3}}\s+)?(?:ground\s+)?$", before)


def _is_plainly_a_unit(unit: re.Match[str]) -> bool:
    """Return False for "m" and "in" where they may be ordinary words."""
    if unit.lastgroup != "displacement":
        return True
    before = unit.string[: unit.start()]
    after = unit.string[unit.end() :]
    introduced = has(rf"(?:[(\[_]|(?:{words.UNIT}(?:\s+(?:of|are|is))?|{words.IN}\s)[\s:=,;\"]*)\s*$", before)
    stands_alone = unit[0] != "in" and has(r"(?:^\W*|[,;\t]\s*)$", before)
    return (introduced or stands_alone) and has(r"^\s*(?:[)\],;.\"\t]|$)", after)


def _is_unit_of_samples(unit: re.Match[str], before: str, previous: str) -> bool:
    """Judge a unit of velocity or length that stands without the name of its quantity."""
    after = unit.string[unit.end() :]
    follows_value = re.search(r"(?<![^\W\d])\d[\s(\[]*$", before) and not has(r"(?:19|20)\d\d\s*[(\[]$", before)
    if follows_value or _VALUE_FOLLOWS.match(after) or not _is_plainly_a_unit(unit):
        return False
    opens_line = not re.search(r"\w", unit.string[: unit.start()])
    if _BARE_VALUE_FOLLOWS.match(after) and (unit.lastgroup == "displacement" or not opens_line):
        return False
    if _names_a_property(_UP_TO_LAST_VALUE.sub("", before)) or is_former_unit(before, after):
        return False
    if not re.search(r"\w", before):
        # The unit has a cell of its own, as in "Vs30, m/s" and "Vs30, 300, m/s".
        awaits_unit = _names_a_property(previous) and not re.search(r"\d\s*[^\W\d]\S*$", previous)
        return not (awaits_unit or re.fullmatch(NUMBER, previous))
    # A line about the site has lengths under all sorts of names.
    is_about_site = unit.lastgroup == "displacement" and _names_a_property(unit.string)
    return not is_about_site or has(rf"{words.UNIT}|{words.SERIES}", before)
