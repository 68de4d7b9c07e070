"""Compares the numbers that a report stores with recalculated ones, allowing for round-off.

Two numbers agree if they differ by no more than the largest of these margins:

- the relative tolerance, times the largest value in the same list;
- NOISE;
- for a force or a moment, a share of the largest force or moment of the same response, or of the whole report.
  A force that should be zero is a difference of large forces, so it carries their round-off.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

# Relative tolerances. With the same versions only the processor differs, which may add in another order.
SAME_VERSION = 1e-9
ACROSS_VERSIONS = 1e-6
NOISE = 1e-9  # a value that is zero by symmetry comes out as round-off below this

# On a model of 26 000 DOFs, other versions of NumPy and other BLAS kernels moved the forces by about 1e-11 of their
# response's largest. A CQC of terms that cancel is the square root of round-off, which is about 1e-8.
SHARE_OF_RESPONSE = 1e-7
SHARE_OF_REPORT = 1e-10

FORCE_UNITS = ("kN", "kNm")
_FORCE_KEY = re.compile(r"(force|shear|overturning)_[xy]|torque|[NT]|[FVM][xyz]?")
NUMBER = re.compile(r"(-?\d{1,30}(?:\.\d{1,30})?(?:e-?\d{1,3})?)")
_EXACT_TEXTS = (".status", ".unit", ".number")  # the ends of paths whose text is no sentence


@dataclass(frozen=True)
class Difference:
    """One place at which the stored data and the recalculated data differ."""

    kind: Literal["value", "wording", "only stored", "only rebuilt"]
    path: str  # dotted keys, with lists counted from 1, as in modes.period[1]
    stored: Any = None
    rebuilt: Any = None

    @property
    def is_one_sided(self) -> bool:
        """Whether only one of the two has this place."""
        return self.kind in ("only stored", "only rebuilt")

    def __str__(self) -> str:
        if self.kind == "only stored":
            return f"{self.path} is not in the calculation"
        if self.kind == "only rebuilt":
            return f"{self.path} is missing"
        return f"{self.path} is {self.stored!r:.100}; the calculation gives {self.rebuilt!r:.100}"


@dataclass(frozen=True)
class Margins:
    """How far a stored number may lie from the recalculated one."""

    relative: float
    absolute: float = NOISE
    for_forces: float = 0.0  # kN or kNm: the absolute margin of a force or a moment

    def at_least(self, margin: float) -> "Margins":
        """Return these margins with an absolute margin of at least `margin`."""
        return replace(self, absolute=max(self.absolute, margin))

    def within_response(self, largest_force: float) -> "Margins":
        """Return the margins inside a response whose largest force or moment is given, in kN or kNm."""
        return replace(self, for_forces=max(self.for_forces, SHARE_OF_RESPONSE * largest_force))

    def of_force(self) -> "Margins":
        """Return the margins of a number that is known to be a force or a moment."""
        return self.at_least(self.for_forces)

    def allow(self, stored: float, rebuilt: float) -> bool:
        """Return whether the two numbers agree."""
        margin = max(self.relative * abs(rebuilt), self.absolute)
        return rebuilt - margin <= stored <= rebuilt + margin


def margins_for(results: Mapping[str, Any], tolerance: float) -> Margins:
    """Return the margins for one report. `results` must be the recalculated ones, which a forger cannot enlarge."""
    return Margins(relative=tolerance, for_forces=SHARE_OF_REPORT * _largest_force(results))


def differences(stored: Any, rebuilt: Any, margins: Margins, path: str = "") -> Iterator[Difference]:
    """Yield every place at which two trees of JSON data differ by more than round-off."""
    if stored == rebuilt:
        return
    if isinstance(stored, dict) and isinstance(rebuilt, dict):
        yield from _dict_differences(stored, rebuilt, margins, path)
    elif isinstance(stored, list) and isinstance(rebuilt, list) and len(stored) == len(rebuilt):
        yield from _list_differences(stored, rebuilt, margins, path)
    elif _is_number(stored) and _is_number(rebuilt):
        if not margins.allow(stored, rebuilt):
            yield Difference("value", path, stored, rebuilt)
    elif isinstance(stored, str) and isinstance(rebuilt, str) and not path.endswith(_EXACT_TEXTS):
        yield from _text_differences(stored, rebuilt, margins, path)
    else:
        yield Difference("value", path, stored, rebuilt)


def _dict_differences(
    stored: dict[str, Any], rebuilt: dict[str, Any], margins: Margins, path: str
) -> Iterator[Difference]:
    if _is_response(rebuilt):
        margins = margins.within_response(_largest_force(rebuilt))
    force_margins = margins.of_force()
    is_force_step = rebuilt.get("unit") in FORCE_UNITS
    for key in rebuilt | stored:
        place = f"{path}.{key}".removeprefix(".")
        if key not in rebuilt:
            yield Difference("only stored", place)
        elif key not in stored:
            yield Difference("only rebuilt", place)
        elif is_force_step or _holds_forces(key, rebuilt[key]):
            yield from differences(stored[key], rebuilt[key], force_margins, place)
        else:
            yield from differences(stored[key], rebuilt[key], margins, place)


def _list_differences(stored: list[Any], rebuilt: list[Any], margins: Margins, path: str) -> Iterator[Difference]:
    if _is_response(rebuilt[0]):  # one for each mode: a mode that the action does not excite is all round-off
        margins = margins.within_response(_largest_force(rebuilt))
    margins = margins.at_least(margins.relative * largest_magnitude(rebuilt))
    for number, (stored_item, rebuilt_item) in enumerate(zip(stored, rebuilt, strict=True), 1):
        yield from differences(stored_item, rebuilt_item, margins, f"{path}[{number}]")


def _text_differences(stored: str, rebuilt: str, margins: Margins, path: str) -> Iterator[Difference]:
    # Splitting at the numbers leaves the words at the even places, and the numbers at the odd ones.
    stored_parts = NUMBER.split(stored)
    rebuilt_parts = NUMBER.split(rebuilt)
    if stored_parts[::2] != rebuilt_parts[::2]:
        yield Difference("wording", path, stored, rebuilt)
        return
    numbers = zip(stored_parts[1::2], rebuilt_parts[1::2], strict=True)
    if not all(same_print(first, second, margins.absolute) for first, second in numbers):
        yield Difference("value", path, stored, rebuilt)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)  # True and False are not numbers here


def _is_response(value: Any) -> bool:
    """Return whether this part of results.json holds the storey forces or the member forces of one load case."""
    return isinstance(value, dict) and ("shear_x" in value or "reactions" in value)


def _holds_forces(key: str, value: Any) -> bool:
    # A wall or a diaphragm may be named N or T too, but its value is a dict.
    return not isinstance(value, dict) and bool(_FORCE_KEY.fullmatch(key))


def _largest_force(tree: Any) -> float:
    """Return the largest magnitude of any force or moment in a part of results.json, in kN or kNm."""
    largest = 0.0
    if isinstance(tree, dict):
        for key, value in tree.items():
            if _holds_forces(key, value):
                largest = max(largest, largest_magnitude(numbers_in(value)))
            else:
                largest = max(largest, _largest_force(value))
    elif isinstance(tree, list) and tree and isinstance(tree[0], dict):
        largest = max(map(_largest_force, tree))
    return largest


def largest_magnitude(items: Iterable[Any]) -> float:
    """Return the largest magnitude among the items that are floats, or 0 if there is none."""
    return max((abs(item) for item in items if isinstance(item, float)), default=0.0)


def numbers_in(tree: Any) -> Iterator[float]:
    """Yield every number in a tree of JSON data."""
    if isinstance(tree, dict):
        tree = list(tree.values())
    if isinstance(tree, list):
        for item in tree:
            yield from numbers_in(item)
    elif _is_number(tree):
        yield tree


def half_digit(printed: str) -> float:
    """Return half a unit in the last printed digit: 0.005 for "1.23"."""
    exponent = int(Decimal(printed).as_tuple().exponent)
    return 0.5 * 10.0 ** min(exponent, 300)


def same_print(first: str, second: str, noise: float = NOISE) -> bool:
    """Return whether two printed numbers can be roundings of one value."""
    gap = abs(float(first) - float(second))
    rounding = 1.001 * max(half_digit(first), half_digit(second))
    # Rounding keeps three figures at least, so a short number such as 40 is exact.
    third_figure = 5e-3 * max(abs(float(first)), abs(float(second)))
    return gap <= noise or gap <= min(rounding, third_figure)
