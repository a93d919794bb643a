"""Sweeps through `ng.sweep` on one thread, with every measure and without the master equations."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np

import netgames as ng
from experiments.benchmark.c_loop import c_contender
from experiments.benchmark.contenders import NO_GRAPH_TOOL, equal_shares, graph_tool, lattice_payoffs
from experiments.benchmark.own_models import OwnGroupGoods, OwnQLearning
from experiments.benchmark.plain_standard import play_q_learning
from experiments.benchmark.processes import sources, worker
from experiments.benchmark.rows import Options, Skipped, part
from experiments.benchmark.timing import Contender, Figure, compare, timed
from experiments.benchmark.workers.in_netgames import final_rho, quiet_sweep

Keys = dict[str, Any]
# Under a noisy rule, the last ρ of two realizations on 200×200 differs by about 0.02.
NOISY_TOLERANCE = 0.06


def axis(low: float, high: float) -> list[float]:
    return np.linspace(low, high, 32).round(6).tolist()


ALONE: Keys = {"realizations": 1, "threads": 1, "theory.ame": False}
WINDOW: Keys = ALONE | {"update": "async", "burn_in": 500, "window": 500}
LATTICE = WINDOW | {"topology": "lattice", "topology.n": 200**2}
FERMI: Keys = {"dynamics": "fermi", "dynamics.temperature": 0.1}
DILEMMA = LATTICE | FERMI | {"game": "prisoners_dilemma", "game.b": axis(1, 1.03)}
GROUP_GOODS = FERMI | {"game": "group_goods", "game.r": 3.8, "game.fee": 0.3, "dynamics.temperature": 0.5}
PUNISHMENT = LATTICE | GROUP_GOODS | {"game.actions": list(OwnGroupGoods.actions), "game.fine": axis(0, 0.3)}
CONVENTIONS = LATTICE | {"game": "conventions", "dynamics": "logit", "dynamics.temperature": axis(0.8, 1.2)}
SNOWDRIFT = WINDOW | FERMI | {"game": "snowdrift", "game.r": axis(0.1, 0.9), "topology": "ba", "topology.n": 10**4}
Q_LEARNING = LATTICE | {"game": "prisoners_dilemma", "game.b": axis(1, 1.3), "dynamics": "q_learning"}


def sweep_contender(keys: Keys) -> Contender:
    """The outcome is the final ρ, averaged over the points."""
    quiet_sweep(keys)  # compiles every kernel that the points come to need
    return timed(lambda: final_rho(quiet_sweep(keys)))


def q_learning_contender(keys: Keys) -> Contender:
    n, rounds, seed = keys["topology.n"], keys["burn_in"] + keys["window"], keys.get("seed", 0)
    play = partial(play_q_learning, ng.lattice(n).indices.reshape(n, 4), equal_shares(n))
    payoffs = [lattice_payoffs(ng.MatrixGame.prisoners_dilemma(b)) for b in np.atleast_1d(keys["game.b"])]
    play(payoffs[0], 0, seed)
    return timed(lambda: float(np.mean([play(payoff, rounds, seed) for payoff in payoffs])))


@part(
    {
        "dilemma-32": DILEMMA,
        "punishment-32": PUNISHMENT,
        "dilemma-1": DILEMMA | {"game.b": 1.015},
        "punishment-1": PUNISHMENT | {"game.fine": 0.15},
        "dilemma-32-large": DILEMMA | {"topology.n": 800**2, "burn_in": 100, "window": 100},
    }
)
def c_loop(keys: Keys, options: Options) -> Iterator[Figure]:
    """32 points or one under the Fermi rule, against a C loop: 1,000 rounds on 200×200, or 200 on 800×800 if large"""
    theirs = c_contender(keys)
    yield from compare({"netgames": sweep_contender(keys), "C loop": theirs}, options.repeats, NOISY_TOLERANCE)


@part({"conventions-32": CONVENTIONS | {"burn_in": 100, "window": 100}})
def potts(keys: Keys, options: Options) -> Iterator[Figure]:
    """Three conventions at 32 temperatures, against graph-tool's PottsGlauberState: 200 rounds on 200×200"""
    n, rounds, temperatures = keys["topology.n"], keys["burn_in"] + keys["window"], keys["dynamics.temperature"]
    work = {"edges": ng.lattice(n).edges(), "start": equal_shares(n, 3), "rounds": rounds}
    with graph_tool("potts", ["async"], temperatures=temperatures, **work) as theirs:
        if not theirs:
            raise Skipped(NO_GRAPH_TOOL)
        quiet_sweep(keys)
        # A player earns 1 from each of its four ties whose ends agree.
        agreeing = timed(lambda: float(np.mean([point.metrics["welfare"] / 4 for point in quiet_sweep(keys).points])))
        yield from compare({"netgames": agreeing, **theirs}, options.repeats, NOISY_TOLERANCE)


@part({"q_learning-32": Q_LEARNING, "q_learning-1": Q_LEARNING | {"game.b": 1.15}})
def learning(keys: Keys, options: Options) -> Iterator[Figure]:
    """32 points of the dilemma or one, against a plain numba loop: 1,000 rounds on 200×200"""
    contenders = {"netgames": sweep_contender(keys), "plain loop": q_learning_contender(keys)}
    yield from compare(contenders, options.repeats, NOISY_TOLERANCE)


@part(
    {"group_goods": (PUNISHMENT, {"game": OwnGroupGoods()}), "q_learning": (Q_LEARNING, {"dynamics": OwnQLearning()})}
)
def own_model(case: tuple[Keys, Keys], options: Options) -> Iterator[Figure]:
    """A user's copy over the built-in: 32 points, 1,000 rounds on 200×200"""
    built_in, copy = case
    own = {key: value for key, value in built_in.items() if key != "game.actions"} | copy
    contenders = {"built-in": sweep_contender(built_in), "own": sweep_contender(own)}
    yield from compare(contenders, options.repeats, NOISY_TOLERANCE)


@part(
    {
        "snowdrift-ba": SNOWDRIFT,
        "snowdrift-ba-averaged": SNOWDRIFT | {"game.average": True},
        "dilemma-sync": DILEMMA | {"update": "sync", "q": 1},
        "dilemma-sync-q0.1": DILEMMA | {"update": "sync", "q": 0.1},
        "dilemma-async": DILEMMA,
        "coordination-br": ALONE | {"alpha": axis(0.11, 0.2), "topology.n": 10**5},
        "coordination-pi": ALONE | {"alpha": axis(0.05, 0.08), "dynamics": "pi", "topology": "sf", "topology.n": 10**5},
    }
)
def sweeps(keys: Keys, options: Options) -> Iterator[Figure]:
    """32 points, against the commit that --against names: 1,000 rounds of the Fermi rule on 200×200, or on a
    Barabási–Albert network of 10⁴; and the paper's coordination game to its stop, at n=10⁵"""
    with ExitStack() as stack:
        contenders = {
            name: stack.enter_context(worker("in_netgames.py", source=source))(keys)
            for name, source in sources(options.against).items()
        }
        for contender in contenders.values():
            contender()  # compiles
        yield from compare(contenders, options.repeats, NOISY_TOLERANCE)


ROWS = [*c_loop, *potts, *learning, *own_model, *sweeps]
