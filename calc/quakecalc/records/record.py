"""One component of ground acceleration, ready for calculation."""

from dataclasses import dataclass

from quakecalc.arrays import Vector
from quakecalc.tabular.account import TableRead
from quakecalc.working.message import Message


@dataclass(frozen=True)
class Record:
    """Evenly spaced samples in m/s², the first at t = 0, and what is known of where they came from."""

    acceleration: Vector
    dt: float
    format: str
    component: str  # empty if the file has one and does not name it
    unit: str  # of the numbers in the file
    magnitude: float | None = None
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    account: TableRead | None = None  # of the file's columns and rows; an artificial record has none
