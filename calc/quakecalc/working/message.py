"""Sentences for the report, kept apart from their language until the page is made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Message:
    """English text, which is also its key in the language catalogues, and what fills its `{places}`.

    `$T_1$` in the text is a symbol. A value is a number, another Message, or a string; strings are never
    translated or read as markup, so users' text goes there.
    """

    text: str
    values: Mapping[str, Any] = field(default_factory=dict)

    def english(self) -> str:
        """Return the sentence as plain English text, for results.json and the terminal."""
        values = {name: _plain(value) for name, value in self.values.items()}
        return self.text.replace("$", "").format_map(values)


def _plain(value: Any) -> str:
    if isinstance(value, Message):
        return value.english()
    if not isinstance(value, float):
        return str(value)
    if abs(value) < 1e4:
        return f"{value:.4g}"
    return f"{value:.0f}"


def say(text: str, /, **values: Any) -> Message:
    """Mark a sentence for translation. `text` must be a literal, so that the catalogue test can find it."""
    return Message(text, values)


def notation(text: str, /, **values: Any) -> Message:
    """Return a message of symbols, units and numbers, which is not translated."""
    return Message(text, values)


def listing(items: Sequence[Message]) -> Message:
    """Return the messages as one, separated by commas."""
    places = {f"item{i}": item for i, item in enumerate(items)}
    return Message(", ".join(f"{{{name}}}" for name in places), places)
