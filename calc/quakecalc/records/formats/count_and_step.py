"""The count of samples and the time step, where they stand as bare numbers above the samples."""

from dataclasses import replace

import numpy as np

from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.table import SampleTable
from quakecalc.tabular.titles import Statement

_FEWEST = 10
_ENOUGH_TO_TELL = 20


def without_sizes(table: SampleTable) -> tuple[SampleTable, float | None, tuple[Statement[float], ...]]:
    """Take off a count, and a step beside it, over it or under it. The count must be that of what follows."""
    for rows in (1, 2):
        taken = int(table.widths[:rows].sum())
        sizes, rest = table.values[:taken], table.values[taken:]
        if taken > 2 or len(rest) < _FEWEST:
            break
        counts = [size for size in sizes if size >= _FEWEST and size in (len(rest), len(table.widths) - rows)]
        steps = [float(size) for size in sizes if 0 < size < 1]
        if counts and len(steps) == taken - 1:
            stated = tuple(Statement(step, f"{step:g}", int(table.lines[0])) for step in steps)
            return replace(table, values=rest, widths=table.widths[rows:], lines=table.lines[rows:]), counts[0], stated
    return table, None, ()


def refuse_strays(table: SampleTable, dt: float | None) -> None:
    """A year, a wrong count or the step, above a single column that has no heading, would become a sample."""
    values, mend = table.values, "Remove it, or start its line with #. If it is a sample, put a heading above it."
    if len(values) <= _ENOUGH_TO_TELL:
        return
    rest = values[3:]
    for index, value in enumerate(values[:3]):
        apart = (rest != rest.round()).any() and value > 10 * np.abs(rest[:_FEWEST]).max()
        if value >= _FEWEST and value == round(value) and (apart or value > 3 * np.abs(rest).max() > 0):
            which = ("first", "second", "third")[index]
            cause = (
                f"the {which} number, {value:g}, is neither the count of the {len(values) - 1} samples nor like them"
            )
            raise InputError(Fault(cause, mend, line=int(table.lines[index])))
    if values[0] == dt:
        cause = f"the first number, {dt:g}, may be the time step rather than a sample"
        raise InputError(Fault(cause, mend, line=int(table.lines[0])))
