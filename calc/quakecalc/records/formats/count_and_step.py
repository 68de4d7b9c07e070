"""The count of samples and the time step, where they stand as bare numbers above the samples."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.table import SampleTable
from quakecalc.tabular.titles import Statement

_SMALLEST_COUNT = 10
_ENOUGH_SAMPLES = 20  # to tell whether a number is unlike them
_ORDINALS = ("first", "second", "third")


class CountedTable(NamedTuple):
    """A table without the count and step above its samples, and what those were."""

    table: SampleTable
    stated_count: float | None = None
    stated_steps: tuple[Statement[float], ...] = ()  # s


def take_count_and_step(table: SampleTable) -> CountedTable:
    """Take a count off the top of a table, with a step beside it, over it or under it.

    The count must be that of the numbers or of the rows that follow. Otherwise the table is left as it is.
    """
    for top_rows in (1, 2):
        top_size = int(table.widths[:top_rows].sum())
        top = table.values[:top_size]
        rest = table.values[top_size:]
        if top_size > 2 or len(rest) < _SMALLEST_COUNT:
            break
        true_counts = (len(rest), len(table.widths) - top_rows)
        counts = [value for value in top if value >= _SMALLEST_COUNT and value in true_counts]
        steps = [float(value) for value in top if 0 < value < 1]
        if counts and len(steps) == top_size - 1:
            return CountedTable(
                table=replace(table, values=rest, widths=table.widths[top_rows:], lines=table.lines[top_rows:]),
                stated_count=counts[0],
                stated_steps=tuple(Statement(step, f"{step:g}", int(table.lines[0])) for step in steps),
            )
    return CountedTable(table)


def refuse_stray_numbers(table: SampleTable, dt: float | None) -> None:
    """Refuse a year, a wrong count or the step above a single column without a heading. It would become a sample."""
    values = table.values
    if len(values) <= _ENOUGH_SAMPLES:
        return
    mend = "Remove the number, or start its line with #. If the number is a sample, put a heading above it."
    samples = values[len(_ORDINALS) :]
    for index, ordinal in enumerate(_ORDINALS):
        value = values[index]
        if _is_unlike_samples(value, samples):
            cause = (
                f"the {ordinal} number, {value:g}, "
                f"is neither the count of the {len(values) - 1} samples nor similar to them in size"
            )
            raise InputError(Fault(cause, mend, line=int(table.lines[index])))
    if values[0] == dt:
        cause = f"the first number, {dt:g}, may be the time step rather than a sample"
        raise InputError(Fault(cause, mend, line=int(table.lines[0])))


def _is_unlike_samples(value: float, samples: Vector) -> bool:
    """Return whether a value is a whole number far above the samples' peak, or above the first of them."""
    if value < _SMALLEST_COUNT or value != round(value):
        return False
    if value > 3 * np.abs(samples).max() > 0:
        return True
    samples_have_decimals = (samples != samples.round()).any()
    return bool(samples_have_decimals and value > 10 * np.abs(samples[:10]).max())
