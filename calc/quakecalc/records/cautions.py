"""Warnings for a record that its header marks as other than a horizontal, free-field, processed motion."""

import re

from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.lines import Lines
from quakecalc.tabular.titles import is_former, statement
from quakecalc.tabular.vocabulary import folded, has
from quakecalc.working.message import Message, say

SHALLOW = 2.0  # m: a sensor in a vault no deeper than this is at the surface

_UPWARDS = r"up|down|dwn?|u[-_/ ]?d\d?|[hbe][nghl]z|d?vt"
_VERTICAL = (
    rf"{words.VERTICAL}|(?<![a-z0-9])(?:{_UPWARDS})(?![a-z]|[- ]?(?:hole|stream|town))"
    r"|^\W*(?:(?:a|acc\w*|comp\w*|ch\w*\s*\d*)\W*_?)?[+-]?[zvu](?:\W*|[-_ ]acc\w*)$|[-_ ][zv]$"
)
_DIRECTION_FIELD = (
    r"(?:[ck]ompon?\w*|composante|comp|orienta\w*|dir(?:ection)?|richtung|smj?er|channel|chan|stream|axis)"
)
_UPPER_FLOOR = (
    rf"{words.ROOF}|(?<!ground ){words.STOREY}(?!\s*[:=]\s*(?:0|g))|\bflr\b|\b(?:deck|crest|girder|parapet|penthouse)\b"
)
# In free text these seldom say where the instrument stood.
_NO_PLACE = r"\b(?:top|tak|dg|kat|level|nivel|niveau|livello)\b|store?y (?:building|frame|model|shear|drift)"


def is_vertical(name: str) -> bool:
    return has(_VERTICAL, name) and not has(words.HORIZONTAL, name)


def vertical(name: str) -> Message:
    return say("Component {name} is vertical.", name=name)


def in_borehole(mark: str) -> Message:
    return say("The header places the instrument in a borehole, not at the surface: {mark}.", mark=mark)


def in_structure(mark: str) -> Message:
    return say(
        "The header places the instrument on a floor of a building or on another structure, not in the free field: "
        "{mark}.",
        mark=mark,
    )


def unprocessed(mark: str) -> Message:
    return say("The header marks the record as unprocessed or uncorrected, so it may drift: {mark}.", mark=mark)


def faulty(mark: str) -> Message:
    return say("The header flags a problem with the record, which may be faulty: {mark}.", mark=mark)


def of_location(text: str) -> list[Message]:
    """For a field that says where the instrument stood."""
    mark = " ".join(text.split())
    depth = re.search(r"(?i)(\d+(?:\.\d+)?)\s*(?:m|ft|')\W*(?:depth|deep|below)|depth\D{0,6}(\d+(?:\.\d+)?)", text)
    if has(words.BOREHOLE, text) or (depth and float(depth[1] or depth[2]) > SHALLOW):
        return [in_borehole(mark)]
    on_structure = has(rf"{_UPPER_FLOOR}|ground floor|basement|\b(?:bent|pier|tower|abutment)\b", text)
    return [in_structure(mark)] if on_structure and not has(r"free.?field|on ground|ground level", text) else []


def in_titles(titles: Lines, name: str) -> list[Message]:
    """What free text says. `name` is the component's, which overrules a title that lists several directions."""
    found: dict[str, Message] = {}
    for line in titles:
        text, mark = folded(line.text[:400]), statement(None, line).quote[:80]
        direction = re.search(rf"(?<![a-z]){_DIRECTION_FIELD}\W+([^,;]*)", text)
        upright = has(words.VERTICAL, text) or (direction and is_vertical(direction[1].strip()))
        named = is_vertical(name) or has(words.HORIZONTAL + r"|^(?:n-?s|e-?w|[nexy]|h[12])\b", name)
        if upright and not named and not has(rf"{words.HORIZONTAL}|array", text):
            found.setdefault("vertical", vertical(name or mark))
        sensor = re.search(r"(?:sensor|instrument|station)[ _]depth\D{0,12}(\d+(?:\.\d+)?)", text)
        if _affirms(words.BOREHOLE, text) or (sensor and float(sensor[1]) > SHALLOW):
            found.setdefault("borehole", in_borehole(mark))
        if _affirms(_UPPER_FLOOR, re.sub(_NO_PLACE, "", text)):
            found.setdefault("structure", in_structure(mark))
        if _affirms(rf"{words.UNPROCESSED}|processing\W+(?:none|no)\b|baseline not", text):
            found.setdefault("unprocessed", unprocessed(mark))
        if _affirms(words.FAULTY, text):
            found.setdefault("faulty", faulty(mark))
    return list(found.values())


def _affirms(pattern: str, text: str) -> bool:
    """Not in "no clipping", "clipped: no" or "made from raw data"."""
    return any(
        not re.search(r"\b(?:no|not|without)\s+$", text[: match.start()])
        and not re.match(r"\s*[:=]\s*(?:no|none|false|0)\b", text[match.end() :])
        and not is_former(text[: match.start()].rpartition(":")[2][-12:], "")
        for match in re.finditer(pattern, text)
    )
