"""How a table was read, for the report to print and the checker to hold against the file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ColumnRead:
    position: int  # among the file's columns, from 1; 0 where the values run on from row to row
    heading: str
    meaning: str  # the input key or the quantity that it gave
    unit: str
    first: str  # the first and last values in the file's order and unit
    last: str


@dataclass(frozen=True)
class TableRead:
    rows: int
    first_line: int
    last_line: int
    columns: tuple[ColumnRead, ...]
    top_down: bool = False  # storeys that the file lists from the roof
