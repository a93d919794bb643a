"""How the degrees of neighbours go together."""

import numpy as np

from netgames.arrays import IntArray


def knn_slope(indptr: IntArray, indices: IntArray, degrees: IntArray) -> float | None:
    """The slope of log k_nn(k) on log k, each degree weighted by its players. None without two degrees above 0."""
    counts = np.bincount(degrees)
    k = np.flatnonzero(counts[1:]) + 1
    if k.size < 2:
        return None
    linked = degrees > 0
    around = np.add.reduceat(degrees.astype(np.uint32)[indices], indptr[:-1][linked], dtype=np.uint32)
    knn = np.bincount(degrees[linked], weights=around)[k] / (k * counts[k])
    x = np.log(k) - np.average(np.log(k), weights=counts[k])
    return float(np.sum(counts[k] * x * np.log(knn)) / np.sum(counts[k] * x * x))
