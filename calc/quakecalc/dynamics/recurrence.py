"""The recurrence that every stepping method reduces to, solved a block of steps at a time.

    x[i+1] = F x[i] + before p[i] + after p[i+1],   x = (displacement, velocity),   x[0] = 0

With y = x - after p it becomes y[i+1] = F y[i] + (F after + before) p[i]. The response within a block is then one
small matrix times the block's loads and the y at its start.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from quakecalc.arrays import Matrix

DISPLACEMENT, VELOCITY = 0, 1

_BLOCK = 16  # longer blocks cost more arithmetic, shorter ones more starting states
_BATCH_VALUES = 100_000  # a batch of histories this large stays in the processor's cache


@dataclass(frozen=True)
class Blocks:
    """A recurrence and its load, with the state at the start of every block already found."""

    steps: int
    loads: Matrix  # [oscillator or 1, step in block, block]
    starts: Matrix  # [oscillator, quantity, block]
    free: Matrix  # [oscillator, quantity, starting quantity, step in block]
    pulse: Matrix  # [oscillator, quantity, steps since a unit load]


def in_blocks(coefficients: Matrix, load: Matrix) -> Blocks:
    """Prepare rows of A, B, C, D, A', B', C', D' for a load that is [oscillator, step] or [1, step]."""
    count, steps = len(coefficients), load.shape[1]
    # The oscillator is the last axis here, so that each operation runs along it.
    rows = np.ascontiguousarray(coefficients.T).reshape(2, 4, count)
    transition, before, after = rows[:, :2], rows[:, 2], rows[:, 3]
    powers = np.empty((_BLOCK + 1, 2, 2, count))
    powers[0] = np.eye(2)[:, :, None]
    for step in range(_BLOCK):
        powers[step + 1] = _product(powers[step], transition)
    push = np.einsum("ijn,jn->in", transition, after) + before
    pulse = np.concatenate([after[None], np.einsum("sijn,jn->sin", powers[:-1], push)])

    padded = np.zeros((len(load), -(-steps // _BLOCK) * _BLOCK))
    padded[:, :steps] = load
    loads = np.ascontiguousarray(padded.reshape(len(load), -1, _BLOCK).transpose(0, 2, 1))
    starts = np.empty((count, 2, loads.shape[2]))
    starts[:, :, 0] = -after.T * load[:, :1]
    np.matmul(np.ascontiguousarray(pulse[:0:-1].T), loads[:, :, :-1], out=starts[:, :, 1:])
    _carry_forward(np.ascontiguousarray(powers[-1].transpose(2, 0, 1)), starts)
    return Blocks(steps, loads, starts, powers[:-1].transpose(3, 1, 2, 0), pulse[:-1].T)


def batches(blocks: Blocks, quantity: int, count: int | None = None) -> Iterator[tuple[slice, Matrix]]:
    """Histories of the first `count` oscillators, a few at a time. Each batch overwrites the one before."""
    count = len(blocks.starts) if count is None else count
    size = max(1, min(count, _BATCH_VALUES // blocks.steps))
    lagged = np.zeros((count, 2 * _BLOCK - 1))
    lagged[:, _BLOCK - 1 :] = blocks.pulse[:count, quantity]
    forced = sliding_window_view(lagged, _BLOCK, axis=1)[:, ::-1]
    inputs = np.empty((size, _BLOCK + 2, blocks.loads.shape[2]))
    weights = np.empty((size, _BLOCK + 2, _BLOCK))
    values = np.empty((size, blocks.loads.shape[2], _BLOCK))
    for first in range(0, count, size):
        used = min(size, count - first)
        rows = slice(first, first + used)
        if first == 0 or len(blocks.loads) > 1:
            inputs[:used, :_BLOCK] = blocks.loads[rows]
        inputs[:used, _BLOCK:] = blocks.starts[rows]
        weights[:used, :_BLOCK] = forced[rows]
        weights[:used, _BLOCK:] = blocks.free[rows, quantity]
        np.matmul(inputs[:used].transpose(0, 2, 1), weights[:used], out=values[:used])
        values[:used, 0, 0] = 0.0  # at rest exactly, not to rounding
        yield rows, values[:used].reshape(used, -1)[:, : blocks.steps]


def histories(blocks: Blocks, quantity: int) -> Matrix:
    """Displacement or velocity as [oscillator, step]."""
    result = np.empty((len(blocks.starts), blocks.steps))
    for rows, values in batches(blocks, quantity):
        result[rows] = values
    return result


def _product(left: Matrix, right: Matrix) -> Matrix:
    return left[:, :1] * right[0] + left[:, 1:] * right[1]


def _carry_forward(transition: Matrix, states: Matrix) -> None:
    """Do states[k] += transition @ states[k-1] for every k in turn, by halving the problem instead of looping."""
    pairs = states.shape[2] // 2
    if not pairs:
        return
    odd = transition @ np.ascontiguousarray(states[:, :, : 2 * pairs : 2])
    odd += states[:, :, 1::2]
    _carry_forward(transition @ transition, odd)
    states[:, :, 1::2] = odd
    states[:, :, 2::2] += transition @ odd[:, :, : (states.shape[2] - 1) // 2]
