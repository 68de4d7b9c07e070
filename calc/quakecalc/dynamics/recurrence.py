"""The recurrence that every stepping method reduces to, solved a block of steps at a time.

    x[i+1] = F x[i] + before p[i] + after p[i+1],   x = (displacement, velocity),   x[0] = 0

With y = x - after p it becomes y[i+1] = F y[i] + (F after + before) p[i]. The response within a block is then one
small matrix times the block's loads and the y at its start. That is far quicker in NumPy than a loop over the steps.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from quakecalc.arrays import Indices, Mask, Matrix

# The two quantities of the state x.
DISPLACEMENT = 0
VELOCITY = 1

BLOCK = 16  # steps: longer blocks cost more arithmetic, shorter ones more starting states
_BATCH_VALUES = 100_000  # a batch of histories this large stays in the processor's cache


@dataclass(frozen=True)
class BlockedRecurrence:
    """A recurrence and its load, with the state at the start of every block already found."""

    steps: int
    loads: Matrix  # [oscillator or 1, step in block, block]
    starts: Matrix  # y at each block's start, [oscillator, quantity, block]
    free: Matrix  # the free vibration from a unit state, [oscillator, quantity, starting quantity, step in block]
    pulse: Matrix  # the response to a unit load at one step, [oscillator, quantity, steps since that load]


class HistoryBatch(NamedTuple):
    """The histories of a few oscillators."""

    oscillators: slice
    steps: Indices
    values: Matrix  # [oscillator, step]


def in_blocks(coefficients: Matrix, load: Matrix) -> BlockedRecurrence:
    """Divide a recurrence into blocks, and find the state at the start of each.

    Args:
        coefficients: Per oscillator, a row of A, B, C, D, A', B', C', D'.
        load: [oscillator, step], or [1, step] if they all share it.
    """
    count = len(coefficients)
    # The oscillator is the last axis here, so that each operation runs along it.
    rows = np.ascontiguousarray(coefficients.T).reshape(2, 4, count)
    transition = rows[:, :2]
    before = rows[:, 2]
    after = rows[:, 3]
    powers = np.empty((BLOCK + 1, 2, 2, count))
    powers[0] = np.eye(2)[:, :, None]
    for step in range(BLOCK):
        powers[step + 1] = _product(powers[step], transition)
    load_factor = np.einsum("ijn,jn->in", transition, after) + before
    later_response = np.einsum("sijn,jn->sin", powers[:-1], load_factor)
    pulse = np.concatenate([after[None], later_response])

    # First each block's effect on the start of the next alone, then that of all earlier blocks.
    loads = _split_into_blocks(load)
    starts = np.empty((loads.shape[2], 2, count))
    starts[0] = -after * load[:, 0]
    effect_on_next = pulse[:0:-1]
    if len(load) == 1:
        weights = effect_on_next.reshape(BLOCK, -1).copy()
        np.matmul(loads[0].T[:-1], weights, out=starts[1:].reshape(-1, 2 * count))
    else:
        starts[1:] = (np.ascontiguousarray(effect_on_next.T) @ loads[:, :, :-1]).T
    _carry_forward(powers[-1], starts)
    return BlockedRecurrence(
        steps=load.shape[1],
        loads=loads,
        starts=starts.T,
        free=powers[:-1].transpose(3, 1, 2, 0),
        pulse=pulse[:-1].T,
    )


def start_displacements(recurrence: BlockedRecurrence) -> Matrix:
    """Return the displacement at the first step of each block, as [oscillator, block]."""
    values = recurrence.loads[:, 0].T * recurrence.pulse[:, DISPLACEMENT, 0]
    values += recurrence.starts[:, DISPLACEMENT].T
    return values.T


def batches(recurrence: BlockedRecurrence, quantity: int, wanted: Mask | None = None) -> Iterator[HistoryBatch]:
    """Yield the histories, a few oscillators at a time. Each batch overwrites the values of the one before.

    Args:
        recurrence: What to solve.
        quantity: DISPLACEMENT or VELOCITY.
        wanted: [oscillator, block], with the last block always wanted. A block that no oscillator of a batch wants
            is skipped. By default all are wanted.
    """
    count, _, block_count = recurrence.starts.shape
    batch_size = max(1, min(count, _BATCH_VALUES // recurrence.steps))
    padding = block_count * BLOCK - recurrence.steps
    forced = _forced_response(recurrence, quantity)
    all_steps = np.arange(block_count * BLOCK).reshape(block_count, BLOCK)
    # Buffers that every batch reuses. A block's inputs are its loads, then the two quantities of its starting state.
    input_buffer = np.empty((batch_size, BLOCK + 2, block_count))
    value_buffer = np.empty((batch_size, block_count, BLOCK))
    weight_buffer = np.empty((batch_size, BLOCK + 2, BLOCK))
    buffer_has_whole_load = False
    for first in range(0, count, batch_size):
        size = min(batch_size, count - first)
        rows = slice(first, first + size)
        kept = _kept_blocks(wanted, rows)
        keeps_all = isinstance(kept, slice)
        steps = all_steps[kept]

        inputs = input_buffer[:size, :, : len(steps)]
        if len(recurrence.loads) > 1:
            inputs[:, :BLOCK] = recurrence.loads[rows][:, :, kept]
        elif not (keeps_all and buffer_has_whole_load):
            inputs[:, :BLOCK] = recurrence.loads[:, :, kept]
        buffer_has_whole_load = keeps_all
        inputs[:, BLOCK:] = recurrence.starts[rows][:, :, kept]

        weights = weight_buffer[:size]
        weights[:, :BLOCK] = forced[rows]
        weights[:, BLOCK:] = recurrence.free[rows, quantity]
        values = value_buffer[:size, : len(steps)]
        np.matmul(inputs.transpose(0, 2, 1), weights, out=values)
        end = steps.size - padding
        yield HistoryBatch(oscillators=rows, steps=steps.ravel()[:end], values=values.reshape(size, -1)[:, :end])


def histories(recurrence: BlockedRecurrence, quantity: int) -> Matrix:
    """Return the whole history of DISPLACEMENT or VELOCITY, as [oscillator, step]."""
    result = np.empty((len(recurrence.starts), recurrence.steps))
    for batch in batches(recurrence, quantity):
        result[batch.oscillators] = batch.values
    result[:, 0] = 0.0  # at rest exactly, not to rounding
    return result


def _split_into_blocks(load: Matrix) -> Matrix:
    """Return the load as [oscillator, step in block, block], with zeros to fill the last block."""
    count, steps = load.shape
    padded = np.zeros((count, math.ceil(steps / BLOCK) * BLOCK))
    padded[:, :steps] = load
    return np.ascontiguousarray(padded.reshape(count, -1, BLOCK).transpose(0, 2, 1))


def _forced_response(recurrence: BlockedRecurrence, quantity: int) -> Matrix:
    """Return [oscillator, step of a unit load, step of the response] within one block."""
    delayed = np.zeros((len(recurrence.pulse), 2 * BLOCK - 1))
    delayed[:, BLOCK - 1 :] = recurrence.pulse[:, quantity]
    return sliding_window_view(delayed, BLOCK, axis=1)[:, ::-1]


def _kept_blocks(wanted: Mask | None, oscillators: slice) -> Indices | slice:
    """Return the blocks that any of these oscillators wants. If that is all, return a slice, which copies nothing."""
    if wanted is None:
        return slice(None)
    needed = wanted[oscillators].any(axis=0)
    if needed.all():
        return slice(None)
    return np.flatnonzero(needed)


def _product(left: Matrix, right: Matrix) -> Matrix:
    """Multiply 2 × 2 matrices, each given as [row, column, oscillator]."""
    return left[:, :1] * right[0] + left[:, 1:] * right[1]


def _carry_forward(transition: Matrix, states: Matrix) -> None:
    """Do states[k] += transition @ states[k-1] for every k in turn, by halving the problem instead of looping."""
    if len(states) < 2:
        return
    even = states[::2]
    odd = states[1::2]
    odd += np.einsum("ijn,bjn->bin", transition, even[: len(odd)])
    _carry_forward(_product(transition, transition), odd)
    even[1:] += np.einsum("ijn,bjn->bin", transition, odd[: len(even) - 1])
