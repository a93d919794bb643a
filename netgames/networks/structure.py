"""How often a player's neighbours are neighbours themselves."""

from weakref import WeakKeyDictionary

import numpy as np

from netgames.arrays import BoolArray, IntArray
from netgames.networks.network import Network

_CLUSTERING_SAMPLES = 20_000
_measured: WeakKeyDictionary[Network, float] = WeakKeyDictionary()  # the points of a sweep share their networks


def clustering(network: Network) -> float:
    """The chance that two neighbours of a player are joined, averaged over the players who have two.

    It is estimated from a fixed sample, with a standard error below 0.004. Weights and directions are ignored.
    """
    if network not in _measured:
        _measured[network] = _estimate(network.plain())
    return _measured[network]


def _estimate(network: Network) -> float:
    eligible = np.flatnonzero(network.degrees >= 2)
    if eligible.size == 0:
        return 0.0
    rng = np.random.default_rng(0)
    players = rng.choice(eligible, _CLUSTERING_SAMPLES)
    k, row = network.degrees[players], network.indptr[players]
    first = rng.integers(k)
    second = (first + rng.integers(1, k)) % k
    return float(_are_joined(network, network.indices[row + first], network.indices[row + second]).mean())


def _are_joined(network: Network, players: IntArray, others: IntArray) -> BoolArray:
    """A binary search in each player's neighbours, all in step. No player may be isolated."""
    position, length = network.indptr[players].astype(np.int64), network.degrees[players]
    while length.max() > 1:
        half = length // 2
        position += half * (network.indices[position + half] <= others)
        length = length - half
    return network.indices[position] == others
