"""Finds decimal commas that YAML has taken for separators.

Inside [ ] or { } a comma separates values, so YAML reads `[3,5]` as the two numbers 3 and 5. The functions here look
at the parser's events, which know the column of each value, to see whether one number may have been meant.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import yaml

from quakecalc.tabular.numerals import plain

# An event of PyYAML's parser: a single value, or the start or end of a list or a block. Each kind has other fields.
YamlEvent = Any

# What may stand before a decimal comma: 3, -3, 1 250, 1'250 or 1.250.000
_WHOLE_PART = re.compile(r"[-+]?[0-9][0-9 ']*|[-+]?[0-9]{1,3}(\.[0-9]{3}){2,}")
# What may stand after it: 5, 5e3 or 5 m
_DECIMAL_PART = re.compile(r"[0-9]+([eE][-+]?[0-9]+)?(?P<unit> ?[^0-9.eE].*)?")
_LEADING_ZERO = re.compile("0[0-9]")


def only_comma_between(left: YamlEvent, right: YamlEvent) -> bool:
    """Return whether two values have no quotes, and are separated by a comma without any space."""
    for event in (left, right):
        if not isinstance(event, yaml.ScalarEvent) or event.style:
            return False
    on_same_line = right.start_mark.line == left.end_mark.line
    return on_same_line and right.start_mark.column == left.end_mark.column + 1


def find_split_number(items: Sequence[YamlEvent]) -> tuple[YamlEvent, YamlEvent] | None:
    """Return the first two neighbours of a list in [ ] that are probably one number, or None.

    In [0,6,12] no comma has a space, so every comma is taken as a separator. A decimal comma is probable if only some
    commas have a space, as in [3,5, 3,0]; if a unit follows, as in [0,3 m]; or if a zero leads, as in [0,05].
    """
    neighbours = list(pairwise(items))
    has_spaces = not all(only_comma_between(left, right) for left, right in neighbours)
    for left, right in neighbours:
        decimals = _match_decimals(left, right)
        if decimals and (has_spaces or decimals["unit"] or _LEADING_ZERO.match(right.value)):
            return left, right
    return None


def could_be_decimal_pairs(items: Sequence[YamlEvent]) -> bool:
    """Return whether a whole list could also be read with decimal commas, as [1,5,2,5] could be [1.5, 2.5]."""
    if not items or len(items) % 2 == 1:
        return False
    pairs = zip(items[0::2], items[1::2], strict=True)
    return all(_match_decimals(left, right) for left, right in pairs)


def _match_decimals(left: YamlEvent, right: YamlEvent) -> re.Match[str] | None:
    """Return `right` matched as decimals, if the two values could be one number that was cut at its comma."""
    if only_comma_between(left, right) and _WHOLE_PART.fullmatch(plain(left.value)):
        return _DECIMAL_PART.fullmatch(plain(right.value))
    return None
