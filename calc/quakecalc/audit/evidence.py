"""An older report beside its recalculation, in the form in which known faults are looked for."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from quakecalc.audit import values
from quakecalc.audit.comparable import comparable_results
from quakecalc.audit.issued import Issued


@dataclass(frozen=True)
class Evidence:
    """What an older report stores, what this version calculates from its inputs, and where the two differ."""

    old: Mapping[str, Any]  # the stored results.json
    new: Mapping[str, Any]  # the recalculated one
    inputs: Mapping[str, Any]  # the embedded project's values, by dotted key
    # Dotted paths without list indices: of results, of `steps.<id>`, and of `inputs.<key>` that are now read otherwise.
    changed_paths: frozenset[str]

    def changed(self, pattern: str) -> bool:
        """Return whether a value has changed whose path begins with this regular expression."""
        return any(re.match(pattern, path) for path in self.changed_paths)

    def has_input(self, pattern: str) -> bool:
        """Return whether the regular expression is found in an input, each written as a line `dotted.key=value`."""
        return bool(re.search(pattern, self._input_lines, re.MULTILINE))

    def has_new_warning(self, pattern: str) -> bool:
        """Return whether the regular expression is found in a warning that the older report lacks."""
        return any(re.search(pattern, text) for text in self.new["warnings"] if text not in self.old["warnings"])

    def old_and_new(self, group: str, key: str) -> Iterator[tuple[Any, Any]]:
        """Yield the stored and the recalculated number `<group>.<name>.<key>`, for each direction or record."""
        for name in self.new.get(group, {}):
            old_value = value_at(self.old, group, name, key)
            new_value = value_at(self.new, group, name, key)
            if isinstance(old_value, int | float) and new_value is not None:
                yield old_value, new_value

    @cached_property
    def _input_lines(self) -> str:
        return "\n".join(f"{key}={value}" for key, value in self.inputs.items())


def value_at(tree: Any, *keys: str) -> Any:
    """Return the value under these nested keys, or None if it is not there."""
    for key in keys:
        if not isinstance(tree, dict):
            return None
        tree = tree.get(key)
    return tree


def gather_evidence(issued: Issued, rebuilt: Issued) -> Evidence:
    """Compare an older report with its recalculation."""
    margins = values.margins_for(rebuilt.results, values.ACROSS_VERSIONS)
    changed_paths = set()
    for difference in values.differences(_all_values(issued), _all_values(rebuilt), margins):
        # What was left open before has not changed, unless it is now found to be false.
        was_open = difference.stored is None and difference.rebuilt is not False
        if difference.kind == "value" and not was_open:
            changed_paths.add(re.sub(r"\[\d+\]", "", difference.path))
    for verdict_id, verdict in rebuilt.results["verdicts"].items():
        if verdict["status"] == "fail" and verdict_id not in issued.results["verdicts"]:
            changed_paths.add(f"verdicts.{verdict_id}")
    return Evidence(
        old=issued.results,
        new=rebuilt.results,
        inputs=rebuilt.manifest["values"],
        changed_paths=frozenset(changed_paths),
    )


def _all_values(report: Issued) -> dict[str, Any]:
    step_values = {step_id: step.get("value") for step_id, step in report.steps["steps"].items()}
    return comparable_results(report.results) | {"inputs": report.manifest["values"], "steps": step_values}
