"""From rows of ties, with their weights and directions, to each player's sorted neighbours."""

from typing import NamedTuple

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, ParameterError

DIRECTIONS = ("none", "follows", "influences")


class Ties(NamedTuple):
    """`mirrored` says that every row had a mirror of equal weight, and that the two were taken as one."""

    indptr: IntArray
    indices: IntArray
    weights: FloatArray | None = None
    mirrored: bool = False


def check_direction(direction: object) -> str:
    if not isinstance(direction, str) or direction not in DIRECTIONS:
        raise ParameterError(
            "direction",
            direction,
            "is unknown; choose none, follows (in a row a,b, a watches b) or influences (b watches a)",
        )
    return direction


def arrange(n: int, pairs: IntArray, weights: FloatArray | None, direction: str) -> Ties:
    """Loops and weights of 0 are dropped. Repeated rows become one, with the sum of their weights."""
    kept = pairs[:, 0] != pairs[:, 1]
    if weights is not None:
        kept &= weights > 0
    if not kept.all():
        pairs, weights = pairs.compress(kept, axis=0), None if weights is None else weights[kept]
    ends = pairs.astype(np.uint32, copy=False)
    if direction == "influences":
        ends = ends[:, ::-1]
    directed, mirrored = direction != "none", False
    if weights is None:
        keys = _distinct(_keys(ends[:, 0], ends[:, 1]) if directed else _keys_both_ways(ends))
    elif directed:
        keys, weights = _summed(_keys(ends[:, 0], ends[:, 1]), weights)
    else:
        keys, forward = _keys(ends.min(axis=1), ends.max(axis=1)), ends[:, 0] < ends[:, 1]
        mirrored = _are_mirrored(keys, weights, forward)
        keys, weights = _summed(keys[forward], weights[forward]) if mirrored else _summed(keys, weights)
        keys = np.concatenate((keys, keys << 32 | keys >> 32))
        weights = weights.take(np.argsort(keys), mode="wrap")
        keys.sort()  # in place, where following the order would take another copy
    indptr = np.searchsorted(keys, np.arange(n + 1, dtype=np.uint64) << 32)
    return Ties(indptr, keys.astype(np.uint32), weights, mirrored)


def _keys(sources: IntArray, targets: IntArray) -> np.ndarray:
    """source·2³² + target, which sorts as the pair does."""
    keys = sources.astype(np.uint64, order="C")
    keys <<= 32
    keys |= targets
    return keys


def _keys_both_ways(ends: IntArray) -> np.ndarray:
    halves = np.empty((2, len(ends), 2), dtype=np.uint32)
    halves[0] = ends
    halves[1, :, 0], halves[1, :, 1] = ends[:, 1], ends[:, 0]
    return halves.view(np.uint64).ravel()


def _distinct(keys: np.ndarray) -> np.ndarray:
    keys.sort()
    fresh = keys[1:] != keys[:-1]
    return keys if fresh.all() else keys[np.concatenate(([True], fresh))]


def _sorted(keys: np.ndarray, weights: FloatArray) -> tuple[np.ndarray, FloatArray]:
    """By key, and equal keys by weight, so that nothing depends on the order of the rows."""
    order = np.argsort(keys)
    keys, weights = keys[order], weights[order]
    repeats = np.flatnonzero(keys[1:] == keys[:-1])
    shared = np.union1d(repeats, repeats + 1)
    weights[shared] = weights[shared][np.lexsort((weights[shared], keys[shared]))]
    return keys, weights


def _summed(keys: np.ndarray, weights: FloatArray) -> tuple[np.ndarray, FloatArray]:
    if keys.size == 0:
        return keys, weights
    keys, weights = _sorted(keys, weights)
    starts = np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))
    with np.errstate(over="ignore"):
        if not np.isfinite(2 * weights.sum()):  # a tie without direction counts at both ends
            raise InputError("the weights add up to more than a float can hold; divide them all by a common factor")
    return keys[starts], np.add.reduceat(weights, starts)


def _are_mirrored(keys: np.ndarray, weights: FloatArray, forward: np.ndarray) -> bool:
    if keys.size == 0 or 2 * np.count_nonzero(forward) != keys.size:
        return False
    there, back = _sorted(keys[forward], weights[forward]), _sorted(keys[~forward], weights[~forward])
    # A computed matrix, such as one of correlations, is symmetric only up to rounding.
    return np.array_equal(there[0], back[0]) and np.allclose(there[1], back[1], rtol=1e-6, atol=0)
