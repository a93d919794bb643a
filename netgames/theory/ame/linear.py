"""The flow at given rates, which is linear and banded. Entry 2·cell + x of a vector is the cell's share of action x."""

from typing import NamedTuple

import numpy as np

from netgames.arrays import FloatArray
from netgames.theory.ame.cells import GROUPS, Cells
from netgames.theory.ame.jit import kernel


class Band(NamedTuple):
    """A matrix, kept a column at a time and only as far from the diagonal as the column's cell needs."""

    entries: FloatArray
    diagonal: np.ndarray  # where in `entries` each column meets it
    reach: np.ndarray  # how many rows below it a column may have


def band_for(cells: Cells) -> Band:
    width = np.repeat(np.maximum(2 * cells.stride.max(axis=1), 1), 2)
    reach = np.minimum(width, (2 * cells.ahead[:, None] + [1, 0]).ravel())
    ends = np.cumsum(2 * width + 1)
    return Band(np.empty(ends[-1]), (ends - width - 1).astype(np.uint32), reach.astype(np.uint32))


@kernel
def add_flow(shares: FloatArray, stride: np.ndarray, flip: FloatArray, move: FloatArray, out: FloatArray) -> None:
    for cell in range(len(stride)):
        for x in range(2):
            here = 2 * cell + x
            leaving = flip[cell, x] * shares[here]
            out[here ^ 1] += leaving
            for g in range(GROUPS):
                step = 2 * stride[cell, g]
                if step:
                    up, down = move[cell, x, g, 0] * shares[here], move[cell, x, g, 1] * shares[here]
                    # Where there is no such cell, nothing moves.
                    out[np.uint64(min(here + step, len(out) - 1))] += up
                    out[max(here - step, 0)] += down
                    leaving += up + down
            out[here] -= leaving


@kernel
def factor(shift: float, stride: np.ndarray, flip: FloatArray, move: FloatArray, band: Band) -> None:
    """Put the LU factors of shift·I − flow in `band`, which starts at zero, with the pivots inverted.

    The flow's columns sum to zero, so no rows need exchanging.
    """
    entries, diagonal, reach = band
    for here in range(len(diagonal)):
        cell, x, pivot = here >> 1, here & 1, diagonal[here]
        entries[pivot] = shift + flip[cell, x]
        entries[pivot + 1 - 2 * x] = -flip[cell, x]
        for g in range(GROUPS):
            if stride[cell, g]:
                entries[pivot] += move[cell, x, g, 0] + move[cell, x, g, 1]
                entries[pivot + 2 * stride[cell, g]] = -move[cell, x, g, 0]
                entries[pivot - 2 * stride[cell, g]] = -move[cell, x, g, 1]
    for here in range(len(diagonal)):
        pivot = diagonal[here]
        entries[pivot] = 1 / entries[pivot]
        for down in range(1, reach[here] + 1):
            entries[pivot + down] *= entries[pivot]
        for right in range(1, reach[here] + 1):
            top = diagonal[here + right] - right
            above = entries[top]
            for down in range(1, reach[here] + 1 if above else 0):
                entries[np.uint64(top + down)] -= entries[np.uint64(pivot + down)] * above


@kernel
def substitute(band: Band, values: FloatArray) -> None:
    """Replace `values` by (shift·I − flow)⁻¹·values."""
    entries, diagonal, reach = band
    for here in range(len(values)):
        value, pivot = values[here], diagonal[here]
        for down in range(1, reach[here] + 1):
            values[np.uint64(here + down)] -= entries[np.uint64(pivot + down)] * value
    for here in range(len(values) - 1, -1, -1):
        value = values[here]
        for right in range(reach[here], 0, -1):
            column = np.uint64(here + right)
            value -= entries[np.uint64(diagonal[column] - right)] * values[column]
        values[here] = value * entries[diagonal[here]]
