"""The field's standard rules against plain loops, a user's rule against a built-in one, and fixation."""

import importlib.util
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import igraph
import numpy as np

import netgames as ng
from experiments.benchmark import plain_standard as plain
from experiments.benchmark.contenders import equal_shares, lattice_payoffs
from experiments.benchmark.own_models import OwnFermi
from experiments.benchmark.rows import Options, Skipped, part
from experiments.benchmark.timing import Contender, Figure, compare, timed
from experiments.benchmark.workers.in_netgames import quiet_sweep

SNOWDRIFT = ng.MatrixGame.snowdrift(r=0.45)
# By name: the rule, the plain loop's code and scale for it, and the updates to time.
RULES: dict[str, tuple[Any, int, float | None, tuple[str, ...]]] = {
    "br": (ng.BestResponse(), plain.BEST_RESPONSE, 0.0, ("async",)),
    "fermi": (ng.Fermi(0.1), plain.FERMI, 0.1, ("async",)),
    "pi": (ng.ProportionalImitation(), plain.PROPORTIONAL, None, ("async",)),
    "pi_pair": (ng.ProportionalImitation("pair"), plain.PROPORTIONAL, None, ("sync", "async")),
    "imitate_best": (ng.ImitateBest(), plain.IMITATE_BEST, 0.0, ("sync", "async")),
    "death_birth": (ng.DeathBirth(0.1), plain.DEATH_BIRTH, 0.1, ("sync", "async")),
    "birth_death": (ng.BirthDeath(0.1), plain.BIRTH_DEATH, 0.1, ("async",)),
}
TIMED = [(name, update) for name, (*_, updates) in RULES.items() for update in updates]
NETWORKS: dict[str, Callable[[], ng.Network]] = {
    "lattice": partial(ng.lattice, 400**2),
    "er": partial(ng.erdos_renyi, 10**5, m=9, seed=1),
    "sf": partial(ng.scale_free, 10**5, seed=1),
}


@cache
def _lattice(side: int) -> ng.Network:
    return ng.lattice(side**2)


def _ours(network: ng.Network, game: Any, rule: Any, start: np.ndarray, rounds: int, **options: Any) -> Contender:
    def play(rounds: int = rounds) -> float:
        return ng.simulate(network, game, rule, start=start, burn_in=rounds - 1, window=1, **options).rho_inf

    play(1)  # loads the kernels
    return timed(play)


def lattice_contenders(
    name: str, update: str, side: int, game: ng.MatrixGame, start: np.ndarray, rounds: int, seed: int = 0
) -> dict[str, Contender]:
    rule, code, scale, _ = RULES[name]
    network, together = _lattice(side), update == "sync"
    neighbours, payoff = network.indices.reshape(-1, 4), lattice_payoffs(game)
    loop = partial(plain.play_regular, neighbours, start, payoff, code, np.ptp(payoff) if scale is None else scale)
    loop(together, 0, seed)
    options = {"q": 1} if together else {"update": "async"}
    return {
        "netgames": _ours(network, game, rule, start, rounds, seed=seed, **options),
        "plain loop": timed(partial(loop, together, rounds, seed)),
    }


@part({f"{kind}-{name}-{update}": (kind, name, update) for kind in ("busy", "quiet") for name, update in TIMED})
def standard_rules(case: tuple[str, str, str], options: Options) -> Iterator[Figure]:
    """Against a plain loop on a square lattice; sync has q=1. Busy: snowdrift from a random start, 200×200, 100 rounds.
    Quiet: two domains of a coordination game, 800×800 with 0.5% on their borders, 40 rounds"""
    kind, name, update = case
    busy = (200, SNOWDRIFT, equal_shares(200**2), 100)
    quiet = (800, ng.MatrixGame(1, 0, 0, 0.95), (np.arange(800**2) < 800**2 // 2).astype(np.uint8), 40)
    contenders = lattice_contenders(name, update, *(busy if kind == "busy" else quiet))
    # Under weak selection ρ wanders by 0.02 between realizations, so the tests compare means instead.
    yield from compare(contenders, options.repeats, tolerance=np.inf)


@part({f"{topology}-{update}": (topology, update) for topology in NETWORKS for update in ("sync", "async")})
def own_rule(case: tuple[str, str], options: Options) -> Iterator[Figure]:
    """A user's copy of the Fermi rule, over the built-in one: snowdrift, n=10⁵ or so, 20 revisions a player"""
    topology, update = case
    network, game = NETWORKS[topology](), ng.MatrixGame.snowdrift(r=0.6137, average=topology == "sf")
    start, rounds = equal_shares(network.n), 200 if update == "sync" else 20
    rules = {"built-in": ng.Fermi(0.1), "own": OwnFermi(0.1)}
    contenders = {name: _ours(network, game, rule, start, rounds, update=update) for name, rule in rules.items()}
    yield from compare(contenders, options.repeats)


@part({"birth_death": ng.BirthDeath(0.2), "death_birth": ng.DeathBirth(0.2), "egttools": ng.Fermi(5)})
def fixation(rule: Any, options: Options) -> Iterator[Figure]:
    """100,000 realizations from one cooperator on a ring of ten, one at a time. EGTtools estimates fixation only for
    well-mixed players under the Fermi rule, so that row is on a complete network; give it OMP_NUM_THREADS=1"""
    n, runs = 10, 100_000
    game = ng.MatrixGame(1, 1, 0, 0, average=True)
    network, peers = igraph.Graph.Ring(n), {}
    if isinstance(rule, ng.Fermi):
        if importlib.util.find_spec("egttools") is None:
            raise Skipped("EGTtools is not installed")
        import egttools

        matrix = egttools.games.Matrix2PlayerGameHolder(2, np.array([[game.P, game.T], [game.S, game.R]], float))
        peer = egttools.numerical.PairwiseComparisonNumerical(n, matrix, 1000)
        estimate = partial(peer.estimate_fixation_probability, 1, 0, runs, 10**6, 1 / rule.temperature)
        network, peers = igraph.Graph.Full(n), {"EGTtools": timed(estimate)}

    def play(runs: int) -> float:
        keys = {"topology": network, "game": game, "dynamics": rule, "update": "async", "start.count": 1}
        return quiet_sweep(keys | {"realizations": runs, "threads": 1}).points[0].metrics["rho_inf"]

    play(100)
    yield from compare({"netgames": timed(partial(play, runs)), **peers}, options.repeats)


ROWS = [*standard_rules, *own_rule, *fixation]
