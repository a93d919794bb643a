"""Measures of a network's shape."""

from typing import TYPE_CHECKING

import numpy as np

from netgames.arrays import BoolArray, IntArray

if TYPE_CHECKING:
    from netgames.networks.network import Network

_CLUSTERING_SAMPLES = 20_000


def knn_slope(network: "Network") -> float | None:
    """The slope of log k_nn(k) on log k, each degree weighted by its players. None without two degrees above 0."""
    counts = network.degree_counts
    k = np.flatnonzero(counts[1:]) + 1
    if k.size < 2:
        return None
    linked = network.degrees > 0
    around = np.add.reduceat(
        network.degrees.astype(np.uint32)[network.indices], network.indptr[:-1][linked], dtype=np.uint32
    )
    knn = np.bincount(network.degrees[linked], weights=around)[k] / (k * counts[k])
    x = np.log(k) - np.average(np.log(k), weights=counts[k])
    return float(np.sum(counts[k] * x * np.log(knn)) / np.sum(counts[k] * x * x))


def clustering(network: "Network") -> float:
    """The chance that two neighbours of a player are joined, averaged over the players who have two.

    It is estimated from a fixed sample, with a standard error below 0.004.
    """
    eligible = np.flatnonzero(network.degrees >= 2)
    if eligible.size == 0:
        return 0.0
    rng = np.random.default_rng(0)
    players = rng.choice(eligible, _CLUSTERING_SAMPLES)
    k, row = network.degrees[players], network.indptr[players]
    first = rng.integers(k)
    second = (first + rng.integers(1, k)) % k
    return float(_are_joined(network, network.indices[row + first], network.indices[row + second]).mean())


def _are_joined(network: "Network", players: IntArray, others: IntArray) -> BoolArray:
    """A binary search in each player's neighbours, all in step. No player may be isolated."""
    position, length = network.indptr[players].astype(np.int64), network.degrees[players]
    while length.max() > 1:
        half = length // 2
        position += half * (network.indices[position + half] <= others)
        length = length - half
    return network.indices[position] == others
