"""How a table was read. The report prints this, so that the checking engineer can compare it with the file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ColumnRead:
    """One column that was used."""

    position: int  # among the file's columns, from 1; 0 where the values run on from row to row
    heading: str
    meaning: str  # the input key or the quantity that it gave
    unit: str
    first: str  # the first value, in the file's order and unit
    last: str


@dataclass(frozen=True)
class TableRead:
    """The rows and columns of a file that were used."""

    rows: int  # how many
    first_line: int  # in the file, from 1
    last_line: int
    columns: tuple[ColumnRead, ...]
    top_down: bool = False  # whether the file lists the storeys from the roof down
