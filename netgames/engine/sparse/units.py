"""Counting real weights without drift.

A player counts s in whole units of 2^−61 of its k or less, which is finer than a float resolves k. The same weight
always gives the same units, so s depends on the neighbours' actions alone, and never on how they came about.
"""

from typing import NamedTuple

import numpy as np

from netgames.engine.native.intrinsics import BLOCK, copy_block, keep_scalar, prefetch
from netgames.engine.native.jit import inlined, kernel
from netgames.engine.sparse.state import State, degree_of, neighbour_sums
from netgames.networks.network import Network

UNIT_BITS = 61


class Weights(NamedTuple):
    own: np.ndarray  # beside the players' own neighbours
    watchers: np.ndarray  # beside the state's
    mask: int  # for positions in them; 0 without weights, when both hold a single 1


def weights_of(network: Network) -> Weights:
    if network.weights is None or network.watchers.weights is None:
        ones = np.ones(1)
        ones.flags.writeable = False  # as the network's weights are, so that both cases share their kernels
        return Weights(ones, ones, 0)
    return Weights(network.weights, network.watchers.weights, -1)


def cache_lines(count: int, dtype: np.dtype) -> np.ndarray:
    """Unset rows, each within one line."""
    raw = np.empty((count + 1) * dtype.itemsize, np.uint8)
    return raw[-raw.ctypes.data % dtype.itemsize :][: count * dtype.itemsize].view(dtype)


@inlined
def _units_for(strength: float) -> float:
    """The units in a weight of 1: 2^UNIT_BITS over the power of two above the strength, by their exponent fields."""
    exponent = np.int64(2 * 1023 + UNIT_BITS - 1) - (np.float64(strength).view(np.int64) >> 52)
    return np.int64((exponent if exponent < 2046 else 2046) << 52).view(np.float64)  # type: ignore[return-value]


@inlined
def in_units(weight: float, units: float) -> int:
    """At least one, however light the weight."""
    count = weight * units
    return np.int64(count if count > 1.0 else 1.0)  # type: ignore[return-value]


def count_units(network: Network, records: np.ndarray, units: np.ndarray, s: np.ndarray, k: np.ndarray) -> None:
    """Fill in each player's units in a weight of 1, and its s and k in them. Records must hold only the action."""
    if network.weights is None:
        _count_ties(network.strengths, neighbour_sums(network, records.astype(np.uint8)), units, s, k)
    else:
        _count_weights(network.indptr, network.indices, network.weights, network.strengths, records, units, s, k)


@kernel
def _count_ties(degrees: np.ndarray, cooperators: np.ndarray, units: np.ndarray, s: np.ndarray, k: np.ndarray) -> None:
    for player in range(np.uint64(units.size)):
        one = units[player] = _units_for(degrees[player])
        s[player], k[player] = cooperators[player] * one, degrees[player] * one


@kernel
def _count_weights(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    strengths: np.ndarray,
    records: np.ndarray,
    units: np.ndarray,
    s: np.ndarray,
    k: np.ndarray,
) -> None:
    for player in range(np.uint64(units.size)):
        one = units[player] = _units_for(strengths[player])
        cooperating = total = 0
        for edge in range(np.uint64(indptr[player]), np.uint64(indptr[player + np.uint64(1)])):
            keep_scalar()
            count = in_units(weights[edge], one)
            total += count
            cooperating += count * records[indices[edge]]
        s[player], k[player] = cooperating, total


@inlined
def fetch_weights(weights: Weights, state: State, player: int) -> None:
    start = np.int64(state.indptr[player])
    prefetch(weights.watchers, start & weights.mask)
    prefetch(weights.watchers, start + BLOCK // 2 & weights.mask)
    prefetch(weights.watchers, start + BLOCK - 1 & weights.mask)


@inlined
def gather_weights(weights: Weights, state: State, players: np.ndarray, edges: int) -> None:
    """Lay in `running` the weight that each neighbour of a gathered chunk gives to the edge's owner."""
    if not weights.mask:
        for edge in range(np.uint64(edges)):
            state.running[edge] = 1.0
        return
    laid = 0
    for player in players:
        start, degree = np.int64(state.indptr[player]), degree_of(state, player)
        if degree <= BLOCK and start + BLOCK <= weights.watchers.size:
            copy_block(state.running, laid, weights.watchers, start)
        else:
            for offset in range(degree):
                state.running[np.uint64(laid + offset)] = weights.watchers[np.uint64(start + offset)]
        laid += degree
