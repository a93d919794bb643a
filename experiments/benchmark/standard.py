"""The field's standard rules against plain loops, a user's rule against a built-in one, and fixation."""

import importlib.util
import io
import itertools
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

import netgames as ng
from experiments.benchmark import plain_standard as plain
from experiments.benchmark.contenders import half_and_half, only_time
from experiments.benchmark.timing import Contender, Figure, race, ratio, timed

SNOWDRIFT = ng.MatrixGame.snowdrift(r=0.45)
# By name: the rule, the plain loop's code and scale for it, and the updates to time.
RULES: dict[str, tuple[Any, int, float | None, tuple[str, ...]]] = {
    "br": (ng.BestResponse(), plain.BEST_RESPONSE, 0.0, ("async",)),
    "fermi": (ng.Fermi(0.1), plain.FERMI, 0.1, ("async",)),
    "pi": (ng.ProportionalImitation(), plain.PROPORTIONAL, None, ("async",)),
    "pi by pair": (ng.ProportionalImitation("pair"), plain.PROPORTIONAL, None, ("sync", "async")),
    "imitate_best": (ng.ImitateBest(), plain.IMITATE_BEST, 0.0, ("sync", "async")),
    "death_birth": (ng.DeathBirth(0.1), plain.DEATH_BIRTH, 0.1, ("sync", "async")),
    "birth_death": (ng.BirthDeath(0.1), plain.BIRTH_DEATH, 0.1, ("async",)),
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
    x, s = np.mgrid[:2, :5]
    payoff = game.payoff(x, s, np.full_like(s, 4))
    neighbours = network.indices.reshape(-1, 4)
    loop = partial(plain.play_regular, neighbours, start, payoff, code, np.ptp(payoff) if scale is None else scale)
    loop(together, 0, seed)
    options = {"q": 1} if together else {"update": "async"}
    return {
        "netgames": _ours(network, game, rule, start, rounds, seed=seed, **options),
        "plain": timed(partial(loop, together, rounds, seed)),
    }


def standard_rules(repeats: int) -> Iterator[Figure]:
    """Times faster than a plain loop on a square lattice; sync has q=1. Busy: snowdrift from a random start, 200×200,
    100 rounds. Quiet: two domains of a coordination game, 800×800 with 0.5% on their borders, 40 rounds"""
    busy = (200, SNOWDRIFT, half_and_half(200**2), 100)
    quiet = (800, ng.MatrixGame(1, 0, 0, 0.95), (np.arange(800**2) < 800**2 // 2).astype(np.uint8), 40)
    for label, work, target in (("busy", busy, 1), ("quiet", quiet, 10)):
        for name, (*_, updates) in RULES.items():
            for update in updates:
                # Under weak selection ρ wanders by 0.02 between realizations, so the tests compare means instead.
                contenders = lattice_contenders(name, update, *work)
                seconds = race({key: only_time(each) for key, each in contenders.items()}, repeats)
                yield ratio(f"{label}: {name}, {update}", seconds["plain"], seconds["netgames"], ("at least", target))


@dataclass(frozen=True)
class OwnFermi:
    temperature: float

    def copy_probability(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        return 1 / (1 + np.exp((own - other) / self.temperature))


def own_rule(repeats: int) -> Iterator[Figure]:
    """A user's copy of the Fermi rule, over the built-in one: snowdrift, n=10⁵ or so, 20 revisions a player"""
    networks = {"lattice": _lattice(400), "ER": ng.erdos_renyi(10**5, m=9, seed=1), "SF": ng.scale_free(10**5, seed=1)}
    for label, network in networks.items():
        start = half_and_half(network.n)
        game = ng.MatrixGame.snowdrift(r=0.6137, average=label == "SF")
        for update, rounds, options in (("q=0.1", 200, {"q": 0.1}), ("async", 20, {"update": "async"})):
            rules = {"own": OwnFermi(0.1), "built-in": ng.Fermi(0.1)}
            seconds = race(
                {key: _ours(network, game, rule, start, rounds, **options) for key, rule in rules.items()}, repeats
            )
            yield ratio(f"{label}, {update}", seconds["own"], seconds["built-in"], ("at most", 1.5))


def fixation(repeats: int) -> Iterator[Figure | str]:
    """100,000 realizations from one cooperator among ten players, one at a time. EGTtools estimates fixation only
    for well-mixed players under the Fermi rule, so that race is on a complete network; give it OMP_NUM_THREADS=1"""
    n, runs = 10, 100_000
    game = ng.MatrixGame(1, 1, 0, 0, average=True)

    def ours(edges: list[tuple[int, int]], rule: Any) -> Contender:
        keys = {"topology": ng.Network.from_edges(n, edges), "game": game, "dynamics": rule, "start.count": 1}

        def play(runs: int = runs) -> float:
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                return ng.sweep(keys, update="async", realizations=runs, threads=1).points[0].metrics["rho_inf"]

        play(100)
        return timed(play)

    ring = [(player, (player + 1) % n) for player in range(n)]
    for rule in (ng.BirthDeath(0.2), ng.DeathBirth(0.2)):
        yield Figure(f"{rule} on a ring", race({"ring": ours(ring, rule)}, repeats)["ring"], ("at most", 3), unit=" s")
    if importlib.util.find_spec("egttools") is None:
        yield "EGTtools is not installed"
        return
    import egttools

    matrix = egttools.games.Matrix2PlayerGameHolder(2, np.array([[game.P, game.T], [game.S, game.R]], float))
    peer = egttools.numerical.PairwiseComparisonNumerical(n, matrix, 1000)
    contenders = {
        "netgames": ours(list(itertools.combinations(range(n), 2)), ng.Fermi(5)),
        "EGTtools": timed(partial(peer.estimate_fixation_probability, 1, 0, runs, 10**6, 1 / 5)),
    }
    seconds = race(contenders, repeats)
    yield ratio("Fermi, all meet all: EGTtools", seconds["EGTtools"], seconds["netgames"])
