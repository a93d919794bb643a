"""What weights, directions and unequal players cost beside the plain case."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import netgames as ng
from experiments.benchmark.contenders import NO_GRAPH_TOOL, Work, graph_tool_contenders, netgames_contender
from experiments.benchmark.processes import peak_bytes, python, scratch
from experiments.benchmark.rows import Options, Skipped, part
from experiments.benchmark.timing import Figure, compare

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
        "plain": work,
        "weighted": replace(work, network=weighted),
        "directed": replace(work, network=directed),
        "unequal": replace(work, game=game),
    }


@part({name: name for name in ("br", "pi", "graph-tool", "memory")})
def weights(case: str, options: Options) -> Iterator[Figure]:
    """Weights, directions and unequal players at n=10⁵, one thread. Best response plays a threshold of 0.4 on ER for
    100 rounds, and imitation plays coordination at α=0.1 on SF for 1,000. Memory is the peak at n=10⁶"""
    if case == "memory":
        with scratch() as folder:
            plain, heavy = (peak_bytes(python(folder, "-c", _ONE_REALIZATION, kind)) for kind in ("plain", "weighted"))
        detail = f"{heavy / 1e9:.2f} GB / {plain / 1e9:.2f} GB"
        yield Figure("weighted and unequal / plain", [heavy / plain], detail=detail)
    elif case == "graph-tool":
        weighted = _varied(_cascade(), "threshold")["weighted"]
        with graph_tool_contenders(weighted) as modes:
            if not modes:
                raise Skipped(NO_GRAPH_TOOL)
            yield from compare({"netgames": netgames_contender(weighted), **modes}, options.repeats)
    else:
        works = _varied(_cascade(), "threshold") if case == "br" else _varied(_imitation(), "c")
        contenders = {name: netgames_contender(work) for name, work in works.items()}
        yield from compare(contenders, options.repeats, tolerance=np.inf)


def _cascade() -> Work:
    return Work(ng.erdos_renyi(10**5, m=9, seed=1), ng.ThresholdGame(0.4), ng.BestResponse(), 100)


def _imitation() -> Work:
    return Work(ng.scale_free(10**5, seed=1), ng.Coordination(alpha=0.1), ng.ProportionalImitation(), 1000)


ROWS = weights
