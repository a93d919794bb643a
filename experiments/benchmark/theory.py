"""What theory adds to a point."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import netgames as ng
from experiments.benchmark.timing import Figure, race, timed
from netgames import theory

SECONDS = {10**4: 2, 10**6: 10}
MODELS: dict[str, tuple[Any, Any]] = {
    "coordination, best response": (ng.Coordination(0.13), ng.BestResponse()),
    "coordination, imitation": (ng.Coordination(0.05), ng.ProportionalImitation()),
    "snowdrift, Fermi": (ng.MatrixGame(), ng.Fermi()),
}


def solvers(repeats: int) -> Iterator[Figure]:
    """Seconds for the master equations on a scale-free network, and for the critical ratio"""
    for n, most in SECONDS.items():
        network = ng.scale_free(n, seed=1)
        solves = {name: partial(theory.master_equations, network, *model) for name, model in MODELS.items()}
        for name, solve in solves.items():
            if not solve().settled:  # which also compiles it
                raise RuntimeError(f"the master equations of {name} did not settle at n={n:,}")
        for name, seconds in race({name: timed(solve) for name, solve in solves.items()}, repeats).items():
            yield Figure(f"{name}, n={n:,}", seconds, ("at most", most), unit=" s")

    network = ng.scale_free(1000, seed=1)
    label = "critical ratio, n=1,000"
    yield Figure(label, race({label: timed(partial(theory.critical_ratio, network))}, repeats)[label], unit=" s")
