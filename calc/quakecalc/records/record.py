"""One component of ground acceleration, ready for calculation."""

from dataclasses import dataclass

from quakecalc.arrays import Vector
from quakecalc.tabular.account import TableRead
from quakecalc.working.message import Message


@dataclass(frozen=True)
class Record:
    """Evenly spaced ground accelerations, and what is known of where they came from."""

    acceleration: Vector  # [sample], m/s², the first at t = 0
    dt: float  # s between samples
    format: str  # of the file, such as "PEER AT2"
    component: str  # empty if the file has only one and does not name it
    unit: str  # of the numbers in the file
    magnitude: float | None = None  # of the earthquake, if the file gives it
    notes: tuple[Message, ...] = ()  # on how the file was read
    warnings: tuple[Message, ...] = ()  # reasons why the record may not suit a design
    account: TableRead | None = None  # the file's columns and rows; an artificial record has none
