"""The two errors that stop a calculation: bad input, and a self-check that fails."""

from dataclasses import dataclass

# The path to a value in the project file, such as ("storeys", 0, "mass"). List items count from 0.
Key = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with the input: its cause, its place, and how to fix it.

    Code that sees only the validated project does not know files or lines. It gives `key`, and the file and the line
    are looked up from the key later.
    """

    cause: str  # starts with a small letter and has no full stop, because it follows the place
    mend: str = ""  # how to fix it, in whole sentences
    key: Key = ()
    file: str = ""  # empty until it is known
    line: int | None = None  # counted from 1

    def __str__(self) -> str:
        """Return "file:line: key: cause", and below it how to fix the fault. Unknown parts are left out."""
        place = self.file
        if self.file and self.line:
            place = f"{self.file}:{self.line}"
        parts = (place, _key_text(self.key), self.cause)
        first_line = ": ".join(part for part in parts if part)
        if not self.mend:
            return first_line
        return f"{first_line}\n    {self.mend}"


def _key_text(key: Key) -> str:
    """Return a key as messages print it, such as `storeys[1].mass`."""
    text = ""
    for part in key:
        if isinstance(part, int):
            text += f"[{part + 1}]"  # engineers count storeys from 1
        else:
            text += f".{part}"
    return text.lstrip(".")


class InputError(ValueError):
    """The error for every kind of bad input. `faults` lists all that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)


class SelfCheckError(RuntimeError):
    """The calculation contradicts itself, so none of its results may be issued."""
