"""What weights, directions and unequal players cost beside the plain case."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import netgames as ng
from experiments.benchmark.contenders import Work, graph_tool_contenders, netgames_contender, only_time
from experiments.benchmark.processes import peak_bytes, python, scratch
from experiments.benchmark.timing import Figure, race, ratio

_ONE_REALIZATION = """
import sys
import numpy as np
import netgames as ng

n, rng = 10**6, np.random.default_rng(0)
edges = rng.integers(n, size=(9 * n // 2, 2))
if sys.argv[1] == "plain":
    network, game = ng.Network.from_edges(n, edges), ng.ThresholdGame(0.4)
else:
    network = ng.Network.from_edges(n, edges, weights=rng.uniform(0.5, 1.5, len(edges)))
    game = ng.ThresholdGame(rng.uniform(0.3, 0.5, n))
ng.simulate(network, game, ng.BestResponse())
"""


def _varied(work: Work, key: str) -> dict[str, Work]:
    """Weights and the game's `key` vary by half either way. With directions, each tie is listed both ways."""
    network, rng = work.network, np.random.default_rng(0)
    edges = network.edges()
    weighted = ng.Network.from_edges(network.n, edges, weights=rng.uniform(0.5, 1.5, len(edges)))
    directed = ng.Network.from_edges(network.n, np.vstack([edges, edges[:, ::-1]]), direction="follows")
    game = replace(work.game, **{key: getattr(work.game, key) * rng.uniform(0.5, 1.5, network.n)})
    return {
        "weighted": replace(work, network=weighted),
        "directed": replace(work, network=directed),
        "unequal": replace(work, game=game),
    }


def weights(repeats: int) -> Iterator[Figure | str]:
    """Weights, directions and unequal players at n=10⁵, one thread. Best response plays a threshold of 0.4 on ER for
    100 rounds, and imitation plays coordination at α=0.1 on SF for 1,000"""
    cascade = Work(ng.erdos_renyi(10**5, m=9, seed=1), ng.ThresholdGame(0.4), ng.BestResponse(), 100)
    imitation = Work(ng.scale_free(10**5, seed=1), ng.Coordination(alpha=0.1), ng.ProportionalImitation(), 1000)
    for label, work, key in (("BR", cascade, "threshold"), ("PI", imitation, "c")):
        varied = _varied(work, key)
        seconds = race(
            {name: only_time(netgames_contender(each)) for name, each in {"plain": work, **varied}.items()}, repeats
        )
        for name in varied:
            yield ratio(f"{label}, {name} over plain", seconds[name], seconds["plain"], ("at most", 3))

    weighted = _varied(cascade, "threshold")["weighted"]
    with graph_tool_contenders(weighted) as modes:
        seconds = race({"netgames": netgames_contender(weighted), **modes}, repeats)
    if modes:
        faster = min(modes, key=lambda mode: np.median(seconds[mode]))
        yield ratio(f"BR, weighted: {faster}", seconds[faster], seconds["netgames"], ("at least", 10))
    else:
        yield "graph-tool is not installed"

    with scratch() as folder:
        plain, heavy = (peak_bytes(python(folder, "-c", _ONE_REALIZATION, case)) for case in ("plain", "weighted"))
    detail = f"{heavy / 1e9:.2f} GB / {plain / 1e9:.2f} GB"
    yield Figure("peak memory, n=10⁶: weighted, unequal over plain", [heavy / plain], ("at most", 2), detail=detail)
