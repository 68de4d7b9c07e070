"""The model's names, changed only where a project could not use them."""

import re
import unicodedata

from quakecalc.tabular.numerals import LOOKALIKES, plain

_MOST_CHARACTERS = 120
_SAFE_NAME = re.compile(r"[\w@.-]{1,99}", re.ASCII)  # `tidy` would not change it; most names are like this
_WITHOUT_WILDCARDS = str.maketrans("*?[]", "x_()")


def tidy(name: str) -> str:
    """Return a name in a form that is the same after it is written to a CSV table and read again.

    The reader of tables trims spaces and quotes, and makes all dashes alike.
    """
    printable = "".join(_printable(character) for character in name)
    simplified = plain(printable.translate(LOOKALIKES))
    single_spaced = " ".join(simplified.split())
    shortened = single_spaced[:_MOST_CHARACTERS].strip()
    # Quotes in a name are usually feet and inches, so they become primes.
    return re.sub("^'|'$", "′", shortened.replace('"', "″"))


def _printable(character: str) -> str:
    """Return a plain space for a control character or any kind of space, and any other character as it is."""
    if unicodedata.category(character).startswith(("C", "Z")):
        return " "
    return character


class UniqueNames:
    """Gives out each name once. A name that is asked for again gets a number, as in "B30 (2)"."""

    def __init__(self, without_wildcards: bool = False) -> None:
        """Set `without_wildcards` for names that loads refer to, since a load reads * ? [ ] as wildcards."""
        self._without_wildcards = without_wildcards
        self._last_number: dict[str, int] = {}  # for each name that has been given out

    def new(self, wanted: str) -> str:
        """Return an unused name that is as near as possible to the wanted one."""
        stem = wanted
        if not _SAFE_NAME.fullmatch(stem):
            stem = tidy(stem) or "unnamed"
        if self._without_wildcards:
            stem = stem.translate(_WITHOUT_WILDCARDS)

        name = stem
        while name in self._last_number:
            self._last_number[stem] += 1
            name = f"{stem} ({self._last_number[stem]})"
        self._last_number[name] = 1
        return name
