"""Warnings for a record that its header marks as other than a horizontal, free-field, processed motion."""

import re

from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.lines import TextLines
from quakecalc.tabular.titles import is_former, quote_of
from quakecalc.tabular.vocabulary import folded, has
from quakecalc.working.message import Message, say

SHALLOW = 2.0  # m: a sensor in a vault no deeper than this is at the surface

# All patterns are matched against text in lower case and without accents.
# UP, DWN, U-D, HNZ
_VERTICAL_CODE = r"up|down|dwn?|u[-_/ ]?d\d?|[hbe][nghl]z|d?vt"
# Those, the word in any language, or a lone Z, V or U as in "acc_z"
_VERTICAL = (
    rf"{words.VERTICAL}|(?<![a-z0-9])(?:{_VERTICAL_CODE})(?![a-z]|[- ]?(?:hole|stream|town))"
    r"|^\W*(?:(?:a|acc\w*|comp\w*|ch\w*\s*\d*)\W*_?)?[+-]?[zvu](?:\W*|[-_ ]acc\w*)$|[-_ ][zv]$"
)
_HORIZONTAL = rf"{words.HORIZONTAL}|^(?:n-?s|e-?w|[nexy]|h[12])\b"
# "Component: UP". The group is the direction.
_DIRECTION_FIELD = (
    r"(?<![a-z])(?:[ck]ompon?\w*|composante|comp|orienta\w*|dir(?:ection)?|richtung|smj?er|channel|chan|stream|axis)"
    r"\W+([^,;]*)"
)
_UPPER_FLOOR = (
    rf"{words.ROOF}|(?<!ground ){words.STOREY}(?!\s*[:=]\s*(?:0|g))|\bflr\b|\b(?:deck|crest|girder|parapet|penthouse)\b"
)
_ANY_PART_OF_STRUCTURE = rf"{_UPPER_FLOOR}|ground floor|basement|\b(?:bent|pier|tower|abutment)\b"
# In free text these seldom say where the instrument stood.
_NOT_A_PLACE = r"\b(?:top|tak|dg|kat|level|nivel|niveau|livello)\b|store?y (?:building|frame|model|shear|drift)"
# "35 m depth" or "depth: 35"
_DEPTH = r"(?i)(\d+(?:\.\d+)?)\s*(?:m|ft|')\W*(?:depth|deep|below)|depth\D{0,6}(\d+(?:\.\d+)?)"
_SENSOR_DEPTH = r"(?:sensor|instrument|station)[ _]depth\D{0,12}(\d+(?:\.\d+)?)"
_UNPROCESSED = rf"{words.UNPROCESSED}|processing\W+(?:none|no)\b|baseline not"
_LONGEST_LINE = 400  # characters that are searched
_LONGEST_QUOTE = 80


def is_vertical(name: str) -> bool:
    """Return whether a component's name, such as UP, U-D or HNZ, marks it as vertical."""
    return has(_VERTICAL, name) and not has(words.HORIZONTAL, name)


def vertical(name: str) -> Message:
    """Return the warning for a vertical component."""
    return say("Component {name} is vertical. Use a horizontal component.", name=name)


def in_borehole(quote: str) -> Message:
    """Return the warning for an instrument in a borehole, which quotes the header."""
    return say("The header places the instrument in a borehole, not at the surface: {mark}.", mark=quote)


def in_structure(quote: str) -> Message:
    """Return the warning for an instrument on a structure, which quotes the header."""
    return say(
        "The header places the instrument on a floor of a building or on another structure, not in the free field: "
        "{mark}.",
        mark=quote,
    )


def unprocessed(quote: str) -> Message:
    """Return the warning for an uncorrected record, which quotes the header."""
    return say(
        "The header marks the record as unprocessed or uncorrected, so the integrated velocity and displacement may "
        "drift: {mark}.",
        mark=quote,
    )


def faulty(quote: str) -> Message:
    """Return the warning for a record that is flagged as faulty, which quotes the header."""
    return say("The header flags a problem with the record, which may be faulty: {mark}.", mark=quote)


def of_location(text: str) -> list[Message]:
    """Return the warning, if any, for a header's field that says where the instrument stood."""
    quote = " ".join(text.split())
    depth = re.search(_DEPTH, text)
    is_deep = depth and float(depth[1] or depth[2]) > SHALLOW
    if is_deep or has(words.BOREHOLE, text):
        return [in_borehole(quote)]
    if has(_ANY_PART_OF_STRUCTURE, text) and not has(r"free.?field|on ground|ground level", text):
        return [in_structure(quote)]
    return []


def in_titles(titles: TextLines, name: str) -> list[Message]:
    """Return the warnings that free text calls for, at most one of each kind.

    Args:
        titles: The lines of free text.
        name: The component's name. If that shows its direction, the directions in the titles are not read.
    """
    is_direction_known = is_vertical(name) or has(_HORIZONTAL, name)
    by_kind: dict[str, Message] = {}
    for line in titles:
        text = folded(line.text[:_LONGEST_LINE])
        quote = quote_of(line)[:_LONGEST_QUOTE]
        if not is_direction_known and _says_vertical(text):
            by_kind.setdefault("vertical", vertical(name or quote))
        depth = re.search(_SENSOR_DEPTH, text)
        if _affirms(words.BOREHOLE, text) or (depth and float(depth[1]) > SHALLOW):
            by_kind.setdefault("borehole", in_borehole(quote))
        if _affirms(_UPPER_FLOOR, re.sub(_NOT_A_PLACE, "", text)):
            by_kind.setdefault("structure", in_structure(quote))
        if _affirms(_UNPROCESSED, text):
            by_kind.setdefault("unprocessed", unprocessed(quote))
        if _affirms(words.FAULTY, text):
            by_kind.setdefault("faulty", faulty(quote))
    return list(by_kind.values())


def _says_vertical(text: str) -> bool:
    if has(rf"{words.HORIZONTAL}|array", text):  # a vertical array has horizontal components too
        return False
    if has(words.VERTICAL, text):
        return True
    direction = re.search(_DIRECTION_FIELD, text)
    return direction is not None and is_vertical(direction[1].strip())


def _affirms(pattern: str, text: str) -> bool:
    """Return whether the text has the pattern, other than as in "no clipping", "clipped: no" or "from raw data"."""
    for match in re.finditer(pattern, text):
        before = text[: match.start()]
        after = text[match.end() :]
        is_denied = re.search(r"\b(?:no|not|without)\s+$", before) or re.match(
            r"\s*[:=]\s*(?:no|none|false|0)\b", after
        )
        words_just_before = before.rpartition(":")[2][-12:]
        if not is_denied and not is_former(words_just_before, ""):
            return True
    return False
