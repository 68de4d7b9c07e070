"""What a format's reader finds in a file, before it is checked against the header and the user's options."""

from dataclasses import dataclass
from decimal import Decimal

from quakecalc.arrays import Indices, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.tabular.bare_numbers import number, spelled_plainly
from quakecalc.tabular.headings import ColumnHeading
from quakecalc.tabular.titles import Statement
from quakecalc.working.message import Message


@dataclass(frozen=True)
class StatedPeak:
    """A peak acceleration that a header gives."""

    value: float  # its magnitude, in `unit`
    rounding: float  # half of its last printed digit
    unit: str


@dataclass(frozen=True)
class TimeColumn:
    """The time of each sample, as the file gives it."""

    times: Vector  # [sample], s
    lines: Indices  # [sample]: its line in the file
    column: int = 0  # counted from 1; 0 where the times alternate with the samples along the rows
    heading: ColumnHeading | None = None
    seconds_per_unit: float = 1.0  # 0.001 if the file gives milliseconds


@dataclass(frozen=True)
class Channel:
    """One component's samples as they are written. What the file does not state is None or empty."""

    samples: Vector  # in the file's unit
    lines: Indices  # the line of each row of samples
    column: int = 0  # counted from 1; 0 where the samples run on from row to row
    heading: ColumnHeading | None = None
    name: str = ""  # of the component, such as N-S or 090
    units: tuple[Statement[str], ...] = ()  # every unit that the file states; they may disagree
    steps: tuple[Statement[float], ...] = ()  # every time step that it states, in s
    time_column: TimeColumn | None = None
    count: float | None = None  # of samples, as the header states it
    peak: StatedPeak | None = None
    magnitude: float | None = None  # of the earthquake
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()


def stated_peak(text: str, unit: str | None) -> StatedPeak | None:
    """Return the peak that a header's number gives, or None if it is blank, zero or without a unit."""
    value = number(text)
    if not value or unit is None:
        return None
    exponent_of_last_digit = int(Decimal(spelled_plainly(text)).as_tuple().exponent)
    return StatedPeak(value=abs(value), rounding=10.0**exponent_of_last_digit / 2, unit=unit)


def not_acceleration(quantity: str, line: int | None = None) -> InputError:
    """Return the error for a file that holds another quantity, such as "velocity" or "spectra"."""
    cause = f"the file holds {quantity}, not acceleration against time"
    return InputError(Fault(cause, "Give the accelerogram of the same record.", line=line))
