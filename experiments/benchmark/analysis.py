"""Equilibria and seeds at the default effort, with their answers."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse import csr_array

import netgames as ng
from experiments.benchmark.rows import Options, Skipped, part
from experiments.benchmark.timing import Figure, compare, timed

FILES = {
    "karate": "karate.adjlist",
    "football": "football.gml",
    "village": "adj_allVillageRelationships_vilno_1.csv",
    "power": "power.gml",
    "ca-GrQc": "ca-GrQc.txt",
    "facebook": "facebook_combined.txt.gz",
}


def _network(name: str, options: Options) -> ng.Network:
    if name == "er":
        return ng.erdos_renyi(10**4, m=9, seed=1)
    if options.networks is None or not (options.networks / FILES[name]).exists():
        raise Skipped(f"--networks must name a folder that holds {FILES[name]}")
    return ng.read_network(options.networks / FILES[name])


@part({name: name for name in ("karate", "football", "village", "power", "ca-GrQc", "er")})
def equilibria(name: str, options: Options) -> Iterator[Figure]:
    """Providers in best-shot, in one turn; `er` has n=10⁴ and m=9"""
    network = _network(name, options)
    ng.equilibria(ng.erdos_renyi(50, m=4, seed=1), ng.BestShot())  # loads the solvers
    started = time.perf_counter()
    found = ng.equilibria(network, ng.BestShot())
    answers = {key: getattr(found, key) for key in ("fewest", "most", "worst", "best", "optimum")}
    seconds = time.perf_counter() - started
    detail = ", ".join(f"{key} {each.state.sum()}{_proof(each.proved)}" for key, each in answers.items())
    yield Figure("netgames", [seconds], " s", detail)


@part({"coordination": 10**6})
def extreme_equilibria(n: int, options: Options) -> Iterator[Figure]:
    """The least and the greatest equilibrium over one run of best response: ER, n=10⁶, m=9, α=0.13"""
    network, game = ng.erdos_renyi(n, m=9, seed=1), ng.Coordination(alpha=0.13)

    def extremes() -> None:
        found = ng.equilibria(network, game)
        if not all(each and each.proved for each in (found.fewest, found.most)):
            raise RuntimeError("they were not proved")

    contenders = {"one run": timed(partial(ng.simulate, network, game, ng.BestResponse())), "both": timed(extremes)}
    for contender in contenders.values():
        contender()  # compiles
    yield from compare(contenders, options.repeats)


@part({name: name for name in ("karate", "football", "ca-GrQc", "facebook")})
def fewest_seeds(name: str, options: Options) -> Iterator[Figure]:
    """The fewest seeds who tip everyone when half of one's neighbours suffice, in one turn"""
    network, game = _network(name, options), ng.ThresholdGame(0.499999)
    ng.best_seeds(ng.erdos_renyi(50, m=4, seed=1), game, reach=1.0)  # loads the solvers
    started = time.perf_counter()
    found = ng.best_seeds(network, game, reach=1.0)
    yield Figure("netgames", [time.perf_counter() - started], " s", f"{len(found.players)}{_proof(found.proved)} seeds")


# With c=0.5, these ask for one to eight cooperating neighbours.
@part({f"alpha-{alpha}": alpha for alpha in (0.6, 0.3, 0.2, 0.15, 0.11, 0.09, 0.08, 0.07)})
def ten_seeds(alpha: float, options: Options) -> Iterator[Figure]:
    """How many players ten seeds reach in coordination on the village, in one turn, beside hubs and greedy choice"""
    network, game = _network("village", options), ng.Coordination(alpha)
    started = time.perf_counter()
    best = ng.best_seeds(network, game, count=10).players
    seconds = time.perf_counter() - started
    hubs = np.argsort(network.degrees, kind="stable")[-10:]
    choices = {"best": best, "hubs": hubs, "greedy": greedy_seeds(network, game, 10)}
    counts = reached(network, game, np.column_stack([np.isin(range(network.n), each) for each in choices.values()]))
    yield Figure("netgames", [seconds], " s", ", ".join(map("{} {}".format, choices, counts)))


def reached(network: ng.Network, game: ng.Coordination, seeds: np.ndarray) -> np.ndarray:
    """How many end up cooperating, for each column of a mask of seeds."""
    adjacency = csr_array((np.ones(network.indices.size), network.indices, network.indptr), (network.n, network.n))
    state = seeds.copy()
    while (joining := ~state & (game.alpha * (adjacency @ state) > game.c)).any():
        state |= joining
    return state.sum(axis=0)


def greedy_seeds(network: ng.Network, game: ng.Coordination, count: int) -> np.ndarray:
    """Each in turn adds the most to the reach."""
    chosen = np.zeros(network.n, bool)
    for _ in range(count):
        with_each = reached(network, game, chosen[:, None] | np.eye(network.n, dtype=bool))
        chosen[np.where(chosen, -1, with_each).argmax()] = True
    return np.flatnonzero(chosen)


def _proof(proved: bool) -> str:
    return " (proved)" if proved else " (not proved)"


ROWS = [*equilibria, *extreme_equilibria, *fewest_seeds, *ten_seeds]
