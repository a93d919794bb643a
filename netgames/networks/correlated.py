"""Scale-free networks whose neighbours' mean degree follows k_nn(k) ∝ k^β (after Weber and Porto)."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.compiled import compiled
from netgames.networks.degree_law import DegreeLaw
from netgames.networks.network import Network
from netgames.networks.pairing import Partners, simple_network

_CHUNK = 1 << 18  # swaps between two chances for Ctrl-C


def correlated_network(degrees: IntArray, beta: float, rng: np.random.Generator) -> Network:
    """Aims at the P(j, k) of the degrees drawn, which holds the slope closer to β than that of their law."""
    law = DegreeLaw.observed(degrees)
    g, scale = law.correlation(beta)
    if scale == 0:
        return simple_network(degrees, rng)
    # A pair of degrees that is f times as common as by chance takes about f/2 sweeps to fill up.
    sweeps = min(30 + round(3 * law.affinity_range(beta)[1]), 500)
    player_g = g[degrees - law.k[0]].astype(np.float32)

    def arrange(stubs: IntArray) -> Partners:
        _mix(stubs.reshape(-1, 2), player_g, scale, sweeps, rng)
        return _partners_of_like_degree(degrees.astype(np.uint16)[stubs], rng)

    return simple_network(degrees, rng, arrange)


def _partners_of_like_degree(slot_degrees: IntArray, rng: np.random.Generator) -> Partners:
    """Trading stubs of the same degree keeps P(j, k). Hubs have few equals, so the search widens as it fails."""
    by_degree = np.argsort(slot_degrees, kind="stable")
    up_to = np.cumsum(np.bincount(slot_degrees))

    def partners(slot: int) -> Iterator[int]:
        k = int(slot_degrees[slot])
        for failures in count():
            reach = int(k * (1.05**failures - 1))
            first, last = up_to[max(k - reach - 1, 0)], up_to[min(k + reach, up_to.size - 1)]
            yield int(by_degree[rng.integers(first, last)])

    return partners


def _mix(edges: IntArray, player_g: np.ndarray, scale: float, sweeps: int, rng: np.random.Generator) -> None:
    """Metropolis swaps towards the law that weighs each edge by 1 + scale·g(j)·g(k).

    The rows are in random order, so the row at a random distance is a random partner, and memory is read in sequence.
    """
    rows = len(edges)
    end_g = player_g[edges]
    for _ in range(sweeps):
        distance = int(rng.integers(1, rows))
        for first in range(0, rows, _CHUNK):
            _swap_ends(edges, end_g, scale, first, distance, rng.random(min(_CHUNK, rows - first)))


@compiled()
def _affinity(scale: float, g_j: float, g_k: float) -> float:
    # β was checked against the law, so at the very end of its range a sample's rarest pairs may dip below 0.
    return max(1 + scale * g_j * g_k, 0.0)


@compiled()
def _swap_ends(edges: IntArray, g: np.ndarray, scale: float, first: int, distance: int, draws: FloatArray) -> None:
    for step in range(draws.size):
        i = first + step
        j = i + distance - len(edges) * (i + distance >= len(edges))
        # One draw gives both the ends to trade and the test. Trading them again undoes it: the proposal is symmetric.
        ends = int(4 * draws[step])
        a, b, draw = ends & 1, ends >> 1, 4 * draws[step] - ends
        before = _affinity(scale, g[i, 0], g[i, 1]) * _affinity(scale, g[j, 0], g[j, 1])
        after = _affinity(scale, g[i, 1 - a], g[j, b]) * _affinity(scale, g[j, 1 - b], g[i, a])
        if draw * before < after:
            edges[i, a], edges[j, b] = edges[j, b], edges[i, a]
            g[i, a], g[j, b] = g[j, b], g[i, a]
