"""Compares stored numbers with recalculated ones."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

SAME_VERSION = 1e-9  # another processor sums in another order
ACROSS_VERSIONS = 1e-6
NOISE = 1e-9  # what symmetry makes zero comes out as round-off below this
NUMBER = re.compile(r"(-?\d{1,30}(?:\.\d{1,30})?(?:e-?\d{1,3})?)")


@dataclass(frozen=True)
class Difference:
    kind: Literal["value", "wording", "only stored", "only rebuilt"]
    path: str
    stored: Any = None
    rebuilt: Any = None

    def __str__(self) -> str:
        if self.kind.startswith("only"):
            return f"{self.path} is {'not in the calculation' if self.kind == 'only stored' else 'missing'}"
        return f"{self.path} is {self.stored!r:.100}; the calculation gives {self.rebuilt!r:.100}"


def half_digit(printed: str) -> float:
    return 0.5 * 10.0 ** min(int(Decimal(printed).as_tuple().exponent), 300)


def same_print(a: str, b: str) -> bool:
    """Whether two roundings can be of one value. A short number such as 40 is exact: rounding keeps three figures."""
    x, y = float(a), float(b)
    gap = abs(x - y)
    return gap <= NOISE or gap <= min(1.001 * max(half_digit(a), half_digit(b)), 5e-3 * max(abs(x), abs(y)))


def differences(
    stored: Any, rebuilt: Any, tolerance: float, path: str = "", scale: float = 0.0
) -> Iterator[Difference]:
    """A number's tolerance is relative to the largest in its list, whose round-off it shares."""
    if stored == rebuilt:
        return
    if isinstance(stored, dict) and isinstance(rebuilt, dict):
        for key in rebuilt | stored:
            place = f"{path}.{key}" if path else key
            if key in stored and key in rebuilt:
                yield from differences(stored[key], rebuilt[key], tolerance, place)
            else:
                yield Difference("only stored" if key in stored else "only rebuilt", place)
    elif isinstance(stored, list) and isinstance(rebuilt, list) and len(stored) == len(rebuilt):
        scale = max(scale, *(abs(item) if isinstance(item, float) else 0.0 for item in rebuilt))
        for i, pair in enumerate(zip(stored, rebuilt, strict=True), 1):
            yield from differences(*pair, tolerance, f"{path}[{i}]", scale)
    elif type(stored) in (int, float) and type(rebuilt) in (int, float):
        margin = max(tolerance * max(abs(rebuilt), scale), NOISE)
        if not rebuilt - margin <= stored <= rebuilt + margin:
            yield Difference("value", path, stored, rebuilt)
    elif isinstance(stored, str) and isinstance(rebuilt, str) and not path.endswith((".status", ".unit", ".number")):
        a, b = NUMBER.split(stored), NUMBER.split(rebuilt)
        if a[::2] != b[::2]:
            yield Difference("wording", path, stored, rebuilt)
        elif not all(map(same_print, a[1::2], b[1::2])):
            yield Difference("value", path, stored, rebuilt)
    else:
        yield Difference("value", path, stored, rebuilt)


def comparable_results(results: Mapping[str, Any]) -> dict[str, Any]:
    """Warnings go by their words, as their order and number may differ. A residual counts only as within its limit."""
    checks = results.get("self_checks")
    found = {**results, "warnings": {NUMBER.sub("#", text)[:60]: text for text in results["warnings"]}}
    if isinstance(checks, dict):
        found["self_checks"] = {id: _holds(check) for id, check in checks.items()}
    return found


def _holds(check: Any) -> bool:
    try:
        return bool(0 <= check["residual"] <= check["limit"])
    except (KeyError, TypeError):
        return False


def comparable_steps(steps: Mapping[str, Any], other: Mapping[str, Any]) -> dict[str, Any]:
    """What holds whichever way the steps are numbered and worded: their values, and the numbers put into them."""

    def entry(id: str, step: Mapping[str, Any]) -> dict[str, Any]:
        found = {
            key: step[key] for key in ("value", "printed", "unit", "symbol", "formula") if step.get(key) is not None
        }
        like = other["steps"].get(id, {})
        # A long sum's formula does not show which of its terms are written out.
        if step.get("formula") == like.get("formula") and _symbols(step) == _symbols(like):
            found["substituted"] = step.get("substituted")
            found["uses"] = {
                f"{use.get('id') or '.'.join(use.get('input', ()))} {use.get('symbol')}": use["value"]
                for use in step["uses"]
                if "value" in use
            }
        return found

    return {"steps": {id: entry(id, step) for id, step in steps["steps"].items()}, "lines": steps["lines"]}


def _symbols(step: Mapping[str, Any]) -> list[Any]:
    return [use.get("symbol") for use in step.get("uses", ()) if "value" in use]


def numbers_in(tree: Any) -> Iterator[float]:
    if isinstance(tree, dict | list):
        for item in tree.values() if isinstance(tree, dict) else tree:
            yield from numbers_in(item)
    elif type(tree) in (int, float):
        yield tree
