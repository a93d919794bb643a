"""How the loops of the master equations are compiled, and the one loop that most of their sums share.

A user waits for every compiled line on the first run, so the loops are few and short, take flat arrays and allocate
nothing. Their indices are unsigned, which spares them a test for negative ones.
"""

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray
from netgames.compiled import compiled

kernel = compiled(error_model="numpy", fastmath={"contract", "reassoc"}, _nrt=False, no_cfunc_wrapper=True)


def indices(values: ArrayLike) -> np.ndarray:
    return np.ravel(values).astype(np.uint32)


def summed(size: int, target: np.ndarray, weights: FloatArray, values: FloatArray, source: np.ndarray) -> FloatArray:
    """Entry i is the sum of weights·values[source] where target is i."""
    out = np.zeros(size)
    _add_products(out, target, weights, values, source)
    return out


@kernel
def _add_products(
    out: FloatArray, target: np.ndarray, weights: FloatArray, values: FloatArray, source: np.ndarray
) -> None:
    for i in range(len(target)):
        out[target[i]] += weights[i] * values[source[i]]
