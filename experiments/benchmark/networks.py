"""Building a large network, against igraph's usual way."""

from collections.abc import Iterator

import igraph

import netgames as ng
from experiments.benchmark.timing import Figure, race, ratio, timed

N = 10**6


def networks(repeats: int) -> Iterator[Figure]:
    """A scale-free network of 10⁶: times faster than igraph's fast_heur_simple and get_edgelist"""
    degrees = ng.scale_free(N, seed=1).degrees.tolist()
    contenders = {
        "igraph": timed(lambda: igraph.Graph.Degree_Sequence(degrees, method="fast_heur_simple").get_edgelist()),
        "built": timed(lambda: ng.scale_free(N, seed=1).degree_counts),
    }
    seconds = race(contenders, repeats)
    yield ratio("built", seconds["igraph"], seconds["built"], ("at least", 2))
