"""Brings results.json and steps.json into forms that round-off and other versions do not change needlessly."""

from collections.abc import Mapping
from typing import Any

from quakecalc.audit.values import NUMBER

StepEntry = Mapping[str, Any]
_VALUE_KEYS = ("value", "printed", "unit", "symbol", "formula")
_TERM_KEYS = ("uses", "formula", "substituted")


def comparable_results(results: Mapping[str, Any]) -> dict[str, Any]:
    """Return the results with the warnings keyed by their words, and each self-check as whether it holds.

    The order and the count of the warnings may differ between versions. A self-check's residual is all round-off.
    """
    comparable = dict(results)
    comparable["warnings"] = {NUMBER.sub("#", text)[:60]: text for text in results["warnings"]}
    self_checks = results.get("self_checks")
    if isinstance(self_checks, dict):
        comparable["self_checks"] = {check_id: _holds(check) for check_id, check in self_checks.items()}
    return comparable


def _holds(self_check: Any) -> bool:
    try:
        return bool(0 <= self_check["residual"] <= self_check["limit"])
    except (KeyError, TypeError):
        return False


def whole_steps(steps: Mapping[str, Any], other_steps: Mapping[str, Any]) -> dict[str, Any]:
    """Return steps.json as it is, but without the terms of a long sum if the other side writes out other terms.

    A long sum writes out its largest terms. Among equal terms, round-off decides which those are.
    """
    entries = dict(steps["steps"])
    for step_id, step in steps["steps"].items():
        other = other_steps["steps"].get(step_id, {})
        if _is_long_sum(step) and _is_long_sum(other) and _operand_symbols(step) != _operand_symbols(other):
            entries[step_id] = {key: value for key, value in step.items() if key not in _TERM_KEYS}
    return {**steps, "steps": entries}


def values_of_steps(steps: Mapping[str, Any], other_steps: Mapping[str, Any]) -> dict[str, Any]:
    """Return what holds however the steps are numbered and worded: their values, and the numbers put into them."""
    entries = {}
    for step_id, step in whole_steps(steps, other_steps)["steps"].items():
        entry = {key: step[key] for key in _VALUE_KEYS if step.get(key) is not None}
        other = other_steps["steps"].get(step_id, {})
        if step.get("formula") == other.get("formula") and _operand_symbols(step) == _operand_symbols(other):
            entry["substituted"] = step.get("substituted")
            entry["uses"] = {_operand_name(use): use["value"] for use in _operands(step)}
        entries[step_id] = entry
    return {"steps": entries, "lines": steps["lines"]}


def _is_long_sum(step: StepEntry) -> bool:
    return "…" in (step.get("formula") or "")


def _operands(step: StepEntry) -> list[Mapping[str, Any]]:
    return [use for use in step.get("uses", ()) if "value" in use]


def _operand_symbols(step: StepEntry) -> list[Any]:
    return [use.get("symbol") for use in _operands(step)]


def _operand_name(use: Mapping[str, Any]) -> str:
    source = use.get("id") or ".".join(use.get("input", ()))
    return f"{source} {use.get('symbol')}"
