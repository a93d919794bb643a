"""Scale-free networks whose neighbours' mean degree follows k_nn(k) ∝ k^β (after Weber and Porto)."""

from functools import partial

import numba
import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.networks.degree_law import DegreeLaw
from netgames.networks.network import Network
from netgames.networks.pairing import simple_network
from netgames.networks.recipes import CorrelatedScaleFree

_CHUNK = 1 << 18  # swaps between two chances for Ctrl-C


def correlated_scale_free(
    n: int, gamma: float = 2.5, k_min: int = 3, beta: float = 0.2, *, degrees: str = "rounded", seed: int = 0
) -> Network:
    """The degrees of `scale_free` for the same seed, joined so that k_nn(k) ∝ k^β.

    Hubs attract each other if `beta` is positive, and avoid each other if it is negative.
    """
    return CorrelatedScaleFree(n, gamma, k_min, beta, degrees).build(seed)


def correlated_network(degrees: IntArray, law: DegreeLaw, beta: float, rng: np.random.Generator) -> Network:
    g, scale = law.correlation(beta)
    if scale == 0:
        return simple_network(degrees, rng)
    # A pair of degrees that is f times as common as by chance takes about f/2 sweeps to fill up.
    sweeps = min(30 + round(3 * law.affinity_range(beta)[1]), 500)
    player_g = g[degrees - law.k[0]].astype(np.float32)
    return simple_network(degrees, rng, partial(_mix, player_g=player_g, scale=scale, sweeps=sweeps, rng=rng))


def _mix(edges: IntArray, player_g: np.ndarray, scale: float, sweeps: int, rng: np.random.Generator) -> None:
    """Metropolis swaps towards the law that weighs each edge by 1 + scale·g(j)·g(k).

    The rows are in random order, so the row at a random distance is a random partner, and memory is read in sequence.
    """
    count = len(edges)
    end_g = player_g[edges]
    for _ in range(sweeps):
        distance = int(rng.integers(1, count))
        for first in range(0, count, _CHUNK):
            _swap_ends(edges, end_g, scale, first, distance, rng.random(min(_CHUNK, count - first)))


@numba.njit(cache=True, nogil=True)
def _swap_ends(edges: IntArray, g: np.ndarray, scale: float, first: int, distance: int, draws: FloatArray) -> None:
    for step in range(draws.size):
        i = first + step
        j = i + distance - len(edges) * (i + distance >= len(edges))
        # One draw gives both the ends to trade and the test. Trading them again undoes it: the proposal is symmetric.
        ends = int(4 * draws[step])
        a, b, draw = ends & 1, ends >> 1, 4 * draws[step] - ends
        before = (1 + scale * g[i, 0] * g[i, 1]) * (1 + scale * g[j, 0] * g[j, 1])
        after = (1 + scale * g[i, 1 - a] * g[j, b]) * (1 + scale * g[j, 1 - b] * g[i, a])
        if draw * before < after:
            edges[i, a], edges[j, b] = edges[j, b], edges[i, a]
            g[i, a], g[j, b] = g[j, b], g[i, a]
