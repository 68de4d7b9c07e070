"""The two ways a calculation stops: bad input, and a self-check that fails."""

from dataclasses import dataclass

Key = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input, and how to mend it.

    Code that sees only the validated model gives `key`, the path in the project file; the file and line are
    filled in from it later.
    """

    cause: str
    mend: str = ""
    key: Key = ()
    file: str = ""
    line: int | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        # Engineers count storeys from 1.
        path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in self.key).lstrip(".")
        head = ": ".join(part for part in (place, path, self.cause) if part)
        return f"{head}\n    {self.mend}" if self.mend else head


class InputError(ValueError):
    """Every refusal of bad input. `faults` lists all that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class SelfCheckError(RuntimeError):
    """The calculation contradicts itself, so none of it may be issued."""
