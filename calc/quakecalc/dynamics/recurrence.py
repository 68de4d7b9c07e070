"""The recurrence that every stepping method reduces to, solved a block of steps at a time.

    x[i+1] = F x[i] + before p[i] + after p[i+1],   x = (displacement, velocity),   x[0] = 0

With y = x - after p it becomes y[i+1] = F y[i] + (F after + before) p[i]. The response within a block is then one
small matrix times the block's loads and the y at its start.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from quakecalc.arrays import Indices, Mask, Matrix

DISPLACEMENT, VELOCITY = 0, 1

BLOCK = 16  # longer blocks cost more arithmetic, shorter ones more starting states
_BATCH_VALUES = 100_000  # a batch of histories this large stays in the processor's cache


@dataclass(frozen=True)
class BlockedRecurrence:
    """A recurrence and its load, with the state at the start of every block already found."""

    steps: int
    loads: Matrix  # [oscillator or 1, step in block, block]
    starts: Matrix  # [oscillator, quantity, block]
    free: Matrix  # [oscillator, quantity, starting quantity, step in block]
    pulse: Matrix  # [oscillator, quantity, steps since a unit load]


def in_blocks(coefficients: Matrix, load: Matrix) -> BlockedRecurrence:
    """Prepare rows of A, B, C, D, A', B', C', D' for a load that is [oscillator, step] or [1, step]."""
    count, steps = len(coefficients), load.shape[1]
    # The oscillator is the last axis here, so that each operation runs along it.
    rows = np.ascontiguousarray(coefficients.T).reshape(2, 4, count)
    transition, before, after = rows[:, :2], rows[:, 2], rows[:, 3]
    powers = np.empty((BLOCK + 1, 2, 2, count))
    powers[0] = np.eye(2)[:, :, None]
    for step in range(BLOCK):
        powers[step + 1] = _product(powers[step], transition)
    push = np.einsum("ijn,jn->in", transition, after) + before
    pulse = np.concatenate([after[None], np.einsum("sijn,jn->sin", powers[:-1], push)])

    padded = np.zeros((len(load), -(-steps // BLOCK) * BLOCK))
    padded[:, :steps] = load
    loads = np.ascontiguousarray(padded.reshape(len(load), -1, BLOCK).transpose(0, 2, 1))
    starts = np.empty((loads.shape[2], 2, count))
    starts[0] = -after * load[:, 0]
    if len(load) == 1:
        np.matmul(loads[0].T[:-1], pulse[:0:-1].reshape(BLOCK, -1).copy(), out=starts[1:].reshape(-1, 2 * count))
    else:
        starts[1:] = (np.ascontiguousarray(pulse[:0:-1].T) @ loads[:, :, :-1]).T
    _carry_forward(powers[-1], starts)
    return BlockedRecurrence(steps, loads, starts.T, powers[:-1].transpose(3, 1, 2, 0), pulse[:-1].T)


def start_displacements(blocks: BlockedRecurrence) -> Matrix:
    """Displacement at the first step of each block, as [oscillator, block]."""
    values = blocks.loads[:, 0].T * blocks.pulse[:, DISPLACEMENT, 0]
    values += blocks.starts[:, DISPLACEMENT].T
    return values.T


def batches(
    blocks: BlockedRecurrence, quantity: int, wanted: Mask | None = None
) -> Iterator[tuple[slice, Indices, Matrix]]:
    """Which oscillators, which steps, and their values, a few oscillators at a time. A batch overwrites the last.

    `wanted` is [oscillator, block] and includes the last block. Those that a whole batch can do without are skipped.
    """
    count, _, length = blocks.starts.shape
    size = max(1, min(count, _BATCH_VALUES // blocks.steps))
    lagged = np.zeros((count, 2 * BLOCK - 1))
    lagged[:, BLOCK - 1 :] = blocks.pulse[:, quantity]
    forced = sliding_window_view(lagged, BLOCK, axis=1)[:, ::-1]
    all_steps = np.arange(length * BLOCK).reshape(length, BLOCK)
    inputs, values = np.empty((size, BLOCK + 2, length)), np.empty((size, length, BLOCK))
    weights = np.empty((size, BLOCK + 2, BLOCK))
    whole_load_in_place = False
    for first in range(0, count, size):
        used = min(size, count - first)
        rows = slice(first, first + used)
        needed = np.arange(length) if wanted is None else np.flatnonzero(wanted[rows].any(axis=0))
        whole = len(needed) == length
        kept = slice(None) if whole else needed
        steps = all_steps[kept]
        given, result = inputs[:used, :, : len(steps)], values[:used, : len(steps)]
        if len(blocks.loads) > 1:
            given[:, :BLOCK] = blocks.loads[rows][:, :, kept]
        elif not (whole and whole_load_in_place):
            given[:, :BLOCK] = blocks.loads[:, :, kept]
        whole_load_in_place = whole
        given[:, BLOCK:] = blocks.starts[rows][:, :, kept]
        weights[:used, :BLOCK], weights[:used, BLOCK:] = forced[rows], blocks.free[rows, quantity]
        np.matmul(given.transpose(0, 2, 1), weights[:used], out=result)
        end = steps.size - (length * BLOCK - blocks.steps)
        yield rows, steps.ravel()[:end], result.reshape(used, -1)[:, :end]


def histories(blocks: BlockedRecurrence, quantity: int) -> Matrix:
    """Displacement or velocity as [oscillator, step]."""
    result = np.empty((len(blocks.starts), blocks.steps))
    for rows, _, values in batches(blocks, quantity):
        result[rows] = values
    result[:, 0] = 0.0  # at rest exactly, not to rounding
    return result


def _product(left: Matrix, right: Matrix) -> Matrix:
    return left[:, :1] * right[0] + left[:, 1:] * right[1]


def _carry_forward(transition: Matrix, states: Matrix) -> None:
    """Do states[k] += transition @ states[k-1] for every k in turn, by halving the problem instead of looping."""
    if len(states) < 2:
        return
    even, odd = states[::2], states[1::2]
    odd += np.einsum("ijn,bjn->bin", transition, even[: len(odd)])
    _carry_forward(_product(transition, transition), odd)
    even[1:] += np.einsum("ijn,bjn->bin", transition, odd[: len(even) - 1])
