"""The simulator against the plain loop and its peers."""

import time
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

import netgames as ng
from experiments.benchmark.contenders import (
    Work,
    graph_tool_contenders,
    netgames_contender,
    plain_contender,
    quantecon_contender,
)
from experiments.benchmark.timing import Contender, Figure, race, ratio, timed

COORDINATION = ng.Coordination(alpha=0.13)


@cache
def _er(n: int) -> ng.Network:
    return ng.erdos_renyi(n, m=9, seed=1)


def best_response(repeats: int) -> Iterator[Figure | str]:
    """Best response on ER, m=9, 100 rounds, one thread: times faster than each peer"""
    cases = [
        ("W: coordination, n=10⁵", Work(_er(10**5), COORDINATION, ng.BestResponse(), 100), 45),
        ("coordination, n=10⁶", Work(_er(10**6), COORDINATION, ng.BestResponse(), 100), 45),
        ("best-shot, n=10⁵", Work(_er(10**5), ng.BestShot(), ng.BestResponse(), 100), 25),
    ]
    for label, work, over_graph_tool in cases:
        is_w = label.startswith("W")
        contenders = {"netgames": netgames_contender(work), "plain": plain_contender(work)}
        if is_w and (quantecon := quantecon_contender(work, COORDINATION)):
            contenders["QuantEcon"] = quantecon
        with graph_tool_contenders(work) as modes:
            seconds = race(contenders | modes, repeats)
        ours = seconds["netgames"]
        yield ratio(f"{label}: plain loop", seconds["plain"], ours, ("at least", 10) if is_w else None)
        if modes:
            faster = min(modes, key=lambda mode: np.median(seconds[mode]))
            yield ratio(f"{label}: {faster}", seconds[faster], ours, ("at least", over_graph_tool))
        else:
            yield f"{label}: graph-tool is not installed"
        if "QuantEcon" in seconds:
            yield ratio(f"{label}: QuantEcon", seconds["QuantEcon"], ours)
        elif is_w:
            yield f"{label}: QuantEcon is not installed"


def imitation(repeats: int) -> Iterator[Figure]:
    """Coordination under imitation on scale-free networks, 5,000 rounds, one thread"""
    rule = ng.ProportionalImitation()
    small = Work(ng.scale_free(10**5, seed=1), ng.Coordination(alpha=0.06), rule, 5000)
    large = Work(ng.scale_free(10**6, seed=1), ng.Coordination(alpha=0.03), rule, 5000)
    seconds = race({"netgames": netgames_contender(small), "plain": plain_contender(small)}, repeats)
    yield ratio("n=10⁵, α=0.06: plain loop", seconds["plain"], seconds["netgames"], ("at least", 300))

    def for_each_change(work: Work) -> Contender:
        contender, changes = netgames_contender(work), work.simulate(work.rounds).changes
        return lambda: (contender()[0] / changes, None)

    seconds = race({"small": for_each_change(small), "large": for_each_change(large)}, repeats)
    yield ratio("time a change: n=10⁶, α=0.03 over n=10⁵", seconds["large"], seconds["small"], ("at most", 2))


def noise(repeats: int) -> Iterator[Figure]:
    """Logit at temperature 10, where nothing is idle: ER, n=10⁵, 100 rounds, one thread"""
    work = Work(_er(10**5), COORDINATION, ng.Logit(temperature=10), 100)
    seconds = race({"netgames": netgames_contender(work), "plain": plain_contender(work)}, repeats)
    yield ratio("plain loop", seconds["plain"], seconds["netgames"], ("at least", 1))


def growth(repeats: int) -> Iterator[Figure]:
    """One realization to its stop, on a network that is already built"""
    for exponent in range(3, 8):
        n = 10**exponent
        cases = [
            ("coordination BR, ER, α=0.13", ng.erdos_renyi, COORDINATION, ng.BestResponse()),
            ("coordination PI, SF, α=0.1", ng.scale_free, ng.Coordination(alpha=0.1), ng.ProportionalImitation()),
        ]
        for label, generate, game, rule in cases:
            started = time.perf_counter()
            network = generate(n, seed=1)  # type: ignore[operator]
            built = f"built in {1e3 * (time.perf_counter() - started):.0f} ms"
            ng.simulate(network, game, rule, max_rounds=1)  # type: ignore[arg-type]
            contender = timed(partial(ng.simulate, network, game, rule, max_rounds=10**8))  # type: ignore[arg-type]
            seconds = race({label: contender}, repeats if n < 10**7 else 1)[label]
            yield Figure(f"{label}, n=1e{exponent}", [1e3 * elapsed for elapsed in seconds], unit=" ms", detail=built)
