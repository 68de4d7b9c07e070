"""What the terminal calls a verdict's status. Apart from `blocks`, so that printing a cached result needs no NumPy."""

from collections.abc import Mapping
from typing import Any


def status_word(verdict: Mapping[str, Any]) -> str:
    """Return the word for the status of a verdict, which is given as in results.json."""
    status: str = verdict["status"]
    if status == "fail":
        return "FAIL"
    if status == "note" and verdict.get("about_method"):
        return "not permitted"
    return status
