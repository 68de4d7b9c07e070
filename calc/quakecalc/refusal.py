"""The error for one bad value whose place is not known yet, and helpers that word error messages."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

from quakecalc.errors import Key

# These keep a message short enough to read.
_LONGEST_QUOTE = 60  # characters
_MOST_NAMES_LISTED = 25
# These keep the search for a similar name quick in a very large model.
_MOST_NAMES_COMPARED = 2000
_MOST_CHARACTERS_COMPARED = 100


class Refusal(ValueError):
    """A value is refused by code that does not know where the value is written.

    The caller that knows the file, the line and the key turns the refusal into a `Fault`.

    Args:
        cause: What is wrong.
        mend: How to fix it.
        below: The keys and list indices that lead from the value to its faulty part, if only a part is faulty.
    """

    def __init__(self, cause: str, mend: str = "", *below: str | int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.mend = mend
        self.subkey: Key = below


def quoted(text: str) -> str:
    """Return the user's text in quotes, for a message. A long text is cut short."""
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 3] + "..."
    return repr(text)


def listed(words: Iterable[object], joint: str = "or") -> str:
    """Return one or more words as a phrase, such as "a, b or c". `joint` goes before the last word."""
    *first_words, last_word = [str(word) for word in words]
    if not first_words:
        return last_word
    return f"{', '.join(first_words)} {joint} {last_word}"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """Return the known name that is spelt most like `word`, or None if no name is close. Case is ignored."""
    names_by_lower_case = {name.casefold(): name for name in islice(known, _MOST_NAMES_COMPARED)}
    lower_case_word = word.casefold()[:_MOST_CHARACTERS_COMPARED]
    matches = get_close_matches(lower_case_word, names_by_lower_case, n=1)
    if not matches:
        return None
    return names_by_lower_case[matches[0]]


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a hint for an unknown word: "Did you mean ...?", or else "Choose from ...".

    The hint is empty if no names are known.
    """
    names = list(known)
    if not names:
        return ""
    similar_name = nearest(word, names)
    if similar_name:
        return f"Did you mean {similar_name!r}?"
    choices = ", ".join(names[:_MOST_NAMES_LISTED])
    if len(names) > _MOST_NAMES_LISTED:
        return f"Choose from {choices}, ..."
    return f"Choose from {choices}."
