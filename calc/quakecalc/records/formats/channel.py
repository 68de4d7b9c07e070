"""What a format finds in a file, before it is checked against the header and the user's word."""

from dataclasses import dataclass
from decimal import Decimal

from quakecalc.arrays import Indices, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.tabular.bare_numbers import number, spelled_plainly
from quakecalc.tabular.headings import Heading
from quakecalc.tabular.titles import Statement
from quakecalc.working.message import Message


@dataclass(frozen=True)
class StatedPeak:
    """A peak acceleration that a header gives."""

    value: float
    rounding: float  # half of its last printed digit
    unit: str


@dataclass(frozen=True)
class TimeColumn:
    """A column of times in seconds, and the line that each stands on."""

    times: Vector
    lines: Indices
    column: int = 0
    heading: Heading | None = None
    unit_size: float = 1.0  # of the file's times, in seconds


@dataclass(frozen=True)
class Channel:
    """One component's samples as written. What the file does not state is None or empty."""

    samples: Vector
    lines: Indices  # of their rows
    column: int = 0  # counted from 1; 0 where they run on from row to row
    heading: Heading | None = None
    name: str = ""
    units: tuple[Statement[str], ...] = ()
    steps: tuple[Statement[float], ...] = ()
    clock: TimeColumn | None = None
    count: float | None = None
    peak: StatedPeak | None = None
    magnitude: float | None = None
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()


def stated_peak(text: str, unit: str | None) -> StatedPeak | None:
    """None if the header leaves the peak blank or at zero."""
    value = number(text)
    if not value or unit is None:
        return None
    last_digit = int(Decimal(spelled_plainly(text)).as_tuple().exponent)
    return StatedPeak(abs(value), 10.0**last_digit / 2, unit)


def not_acceleration(quantity: str, line: int | None = None) -> InputError:
    cause = f"the file holds {quantity}, not acceleration against time"
    return InputError(Fault(cause, "Give the accelerogram of the same record.", line=line))
