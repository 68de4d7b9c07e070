"""The model's names, changed only where a project could not hold them."""

import re
import unicodedata

from quakecalc.tabular.numerals import LOOKALIKES, plain

_LONGEST = 120


def tidy(name: str) -> str:
    """As it comes back from a table, which trims spaces and quotes and knows one kind of dash."""
    printable = "".join(c if unicodedata.category(c)[0] not in "CZ" else " " for c in name)
    text = " ".join(plain(printable.translate(LOOKALIKES)).split())[:_LONGEST].strip()
    return re.sub("^'|'$", "′", text.replace('"', "″"))


class UniqueNames:
    """Gives out each name once."""

    def __init__(self, patterns: bool = False) -> None:
        self.taken: dict[str, int] = {}
        self.patterns = patterns  # loads refer to these names, and would read * ? [ ] as wildcards

    def new(self, wanted: str) -> str:
        name = base = (wanted if re.fullmatch(r"[\w@.-]{1,99}", wanted, re.ASCII) else tidy(wanted)) or "unnamed"
        if self.patterns:
            name = base = base.translate(str.maketrans("*?[]", "x_()"))
        while name in self.taken:
            self.taken[base] += 1
            name = f"{base} ({self.taken[base]})"
        self.taken[name] = 1
        return name
