"""One realization against the plain loop and the peers, and building its network."""

import importlib.util
from collections.abc import Iterator
from functools import partial
from typing import Any

import igraph

import netgames as ng
from experiments.benchmark.contenders import (
    NO_GRAPH_TOOL,
    Work,
    graph_tool_contenders,
    netgames_contender,
    plain_contender,
    quantecon_contender,
)
from experiments.benchmark.rows import Options, part
from experiments.benchmark.timing import Contender, Figure, compare, race, timed

COORDINATION = ng.Coordination(alpha=0.13)
GROWING = {
    "br": (ng.erdos_renyi, COORDINATION, ng.BestResponse()),
    "pi": (ng.scale_free, ng.Coordination(alpha=0.1), ng.ProportionalImitation()),
}


def _with_plain_loop(work: Work) -> dict[str, Contender]:
    return {"netgames": netgames_contender(work), "plain loop": plain_contender(work)}


@part(
    {
        "coordination": (10**5, COORDINATION),
        "coordination-1e6": (10**6, COORDINATION),
        "best-shot": (10**5, ng.BestShot()),
    }
)
def best_response(case: tuple[int, Any], options: Options) -> Iterator[Figure | str]:
    """Best response on ER, m=9, n=10⁵ unless named, 100 rounds, one thread"""
    n, game = case
    work = Work(ng.erdos_renyi(n, m=9, seed=1), game, ng.BestResponse(), 100)
    contenders = _with_plain_loop(work)
    if case == (10**5, COORDINATION):
        if importlib.util.find_spec("quantecon"):
            contenders["QuantEcon"] = quantecon_contender(work, game)
        else:
            yield "QuantEcon is not installed"
    with graph_tool_contenders(work) as modes:
        if not modes:
            yield NO_GRAPH_TOOL
        yield from compare(contenders | modes, options.repeats)


@part({"plain-loop": False, "time-a-change": True})
def imitation(by_change: bool, options: Options) -> Iterator[Figure]:
    """Coordination on scale-free networks, 5,000 rounds, one thread: α=0.06 at n=10⁵, and α=0.03 at n=10⁶"""

    def work_at(n: int, alpha: float) -> Work:
        return Work(ng.scale_free(n, seed=1), ng.Coordination(alpha), ng.ProportionalImitation(), 5000)

    def for_each_change(work: Work) -> Contender:
        contender, changes = netgames_contender(work), work.simulate(work.rounds).changes
        return lambda: (contender()[0] / changes, None)

    if by_change:
        contenders = {"n=10⁵": for_each_change(work_at(10**5, 0.06)), "n=10⁶": for_each_change(work_at(10**6, 0.03))}
    else:
        contenders = _with_plain_loop(work_at(10**5, 0.06))
    yield from compare(contenders, options.repeats)


@part({"logit": ng.Logit(temperature=10)})
def noise(rule: ng.Logit, options: Options) -> Iterator[Figure]:
    """Logit at temperature 10, where nothing is idle: ER, n=10⁵, 100 rounds, one thread"""
    work = Work(ng.erdos_renyi(10**5, m=9, seed=1), COORDINATION, rule, 100)
    yield from compare(_with_plain_loop(work), options.repeats)


@part({f"{name}-1e{power}": (10**power, *model) for name, model in GROWING.items() for power in range(3, 8)})
def growth(case: tuple[int, Any, Any, Any], options: Options) -> Iterator[Figure]:
    """One realization of coordination to its stop: best response on ER at α=0.13, and imitation on SF at α=0.1"""
    n, generate, game, rule = case
    network = generate(n, seed=1)
    ng.simulate(network, game, rule, max_rounds=1)
    steps = {
        "building the network": timed(partial(generate, n, seed=1)),
        "playing": timed(partial(ng.simulate, network, game, rule, max_rounds=10**8)),
    }
    for step, seconds in race(steps, options.repeats if n < 10**7 else 1).items():
        yield Figure(step, [1e3 * elapsed for elapsed in seconds], " ms")


@part({"sf": 10**6})
def networks(n: int, options: Options) -> Iterator[Figure]:
    """Building a scale-free network of 10⁶, against igraph's fast_heur_simple and get_edgelist"""
    degrees = ng.scale_free(n, seed=1).degrees.tolist()
    contenders = {
        "netgames": timed(lambda: ng.scale_free(n, seed=1).degree_counts),
        "igraph": timed(lambda: igraph.Graph.Degree_Sequence(degrees, method="fast_heur_simple").get_edgelist()),
    }
    yield from compare(contenders, options.repeats)


ROWS = [*best_response, *imitation, *noise, *growth, *networks]
