"""Building a large network, against igraph's usual way."""

from collections.abc import Iterator

import igraph

import netgames as ng
from experiments.benchmark.processes import scratch
from experiments.benchmark.timing import Figure, race, ratio, timed
from netgames.networks.cache import NetworkCache

N = 10**6


def networks(repeats: int) -> Iterator[Figure]:
    """A scale-free network of 10⁶: times faster than igraph's fast_heur_simple and get_edgelist"""

    def build() -> ng.Network:
        return ng.scale_free(N, seed=1)

    with scratch() as folder:

        def load() -> ng.Network:
            # A new cache object has nothing in memory, so this reads the disk.
            return NetworkCache(folder).get("benchmark", build)

        degrees = load().degrees.tolist()
        contenders = {
            "igraph": timed(lambda: igraph.Graph.Degree_Sequence(degrees, method="fast_heur_simple").get_edgelist()),
            "built": timed(lambda: build().degree_counts),
            "cached": timed(lambda: load().degree_counts),
        }
        seconds = race(contenders, repeats)
    yield ratio("built", seconds["igraph"], seconds["built"], ("at least", 2))
    yield ratio("from the cache on disk", seconds["igraph"], seconds["cached"], ("at least", 50))
