"""The flow at given rates, which is linear and banded. Entry 2·cell + x of a vector is the cell's share of action x."""

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.theory.ame.cells import Cells
from netgames.theory.ame.jit import indices, kernel


class LinearFlow:
    """Shares pass from each `source` to its `target`, at `rates` that the caller sets."""

    def __init__(self, cells: Cells, source: IntArray, target: IntArray) -> None:
        self.rates = np.zeros(source.size)
        self._source, self._target = indices(source), indices(target)
        # The matrix is kept a column at a time, and only as far from the diagonal as the column's cell needs.
        width = np.repeat(np.maximum(2 * cells.stride.max(axis=1), 1), 2)
        ends = np.cumsum(2 * width + 1)
        self._entries, self._diagonal = np.empty(ends[-1]), indices(ends - width - 1)
        self._reach = indices(np.minimum(width, (2 * cells.ahead[:, None] + [1, 0]).ravel()))
        self._on_diagonal = self._diagonal[source]
        self._off_diagonal = indices(self._on_diagonal + target - source)

    def add(self, shares: FloatArray, out: FloatArray) -> None:
        _add(shares, self._source, self._target, self.rates, out)

    def factor(self, shift: float) -> None:
        """Prepare `substitute` for this shift and the present rates."""
        self._entries.fill(0)
        _factor(shift, self.rates, self._on_diagonal, self._off_diagonal, self._entries, self._diagonal, self._reach)

    def substitute(self, values: FloatArray) -> None:
        """Replace `values` by (shift·I − flow)⁻¹·values."""
        _substitute(self._entries, self._diagonal, self._reach, values)


@kernel
def _add(shares: FloatArray, source: np.ndarray, target: np.ndarray, rates: FloatArray, out: FloatArray) -> None:
    for i in range(len(rates)):
        passing = rates[i] * shares[source[i]]
        out[source[i]] -= passing
        out[target[i]] += passing


@kernel
def _factor(
    shift: float,
    rates: FloatArray,
    on_diagonal: np.ndarray,
    off_diagonal: np.ndarray,
    entries: FloatArray,
    diagonal: np.ndarray,
    reach: np.ndarray,
) -> None:
    """The LU factors, with the pivots inverted. The flow's columns sum to zero, so no rows need exchanging."""
    for i in range(len(rates)):
        entries[on_diagonal[i]] += rates[i]
        entries[off_diagonal[i]] -= rates[i]
    for here in range(len(diagonal)):
        pivot = diagonal[here]
        entries[pivot] = inverse = 1 / (entries[pivot] + shift)
        for right in range(1, reach[here] + 1):
            top = diagonal[np.uint64(here + right)] - right
            above = entries[np.uint64(top)] * inverse
            for down in range(1, reach[here] + 1 if above else 0):
                entries[np.uint64(top + down)] -= entries[np.uint64(pivot + down)] * above


@kernel
def _substitute(entries: FloatArray, diagonal: np.ndarray, reach: np.ndarray, values: FloatArray) -> None:
    for here in range(len(values)):
        pivot = diagonal[here]
        value = values[here] * entries[pivot]
        for down in range(1, reach[here] + 1):
            values[np.uint64(here + down)] -= entries[np.uint64(pivot + down)] * value
    for here in range(len(values) - 1, -1, -1):
        value = values[here]
        for right in range(reach[here], 0, -1):
            column = np.uint64(here + right)
            value -= entries[np.uint64(diagonal[column] - right)] * values[column]
        values[here] = value * entries[diagonal[here]]
