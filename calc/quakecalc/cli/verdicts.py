"""How `build` and `verify` name a verdict on the terminal."""

from collections.abc import Mapping
from typing import Any


def describe_verdict(verdict: Mapping[str, Any]) -> str:
    """Return the check's name with its governing storey and its utilisation. `verdict` is as in results.json."""
    details = []
    if verdict.get("storey"):
        details.append(f"storey {verdict['storey']}")
    if verdict["utilisation"] is not None:
        details.append(f"utilisation {verdict['utilisation']:.2f}")
    if details:
        return f"{verdict['text']}: {', '.join(details)}"
    return str(verdict["text"])
