"""What theory adds to a point."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import netgames as ng
from experiments.benchmark.rows import Options, part
from experiments.benchmark.timing import Figure, compare, timed

MODELS = {
    "coordination-br": (ng.Coordination(0.13), ng.BestResponse()),
    "coordination-pi": (ng.Coordination(0.05), ng.ProportionalImitation()),
    "snowdrift-fermi": (ng.MatrixGame(), ng.Fermi()),
}


@part({f"{name}-1e{power}": (10**power, *model) for name, model in MODELS.items() for power in (4, 6)})
def theory(case: tuple[int, Any, Any], options: Options) -> Iterator[Figure]:
    """The master equations on a scale-free network"""
    n, game, rule = case
    solve = partial(ng.theory.master_equations, ng.scale_free(n, seed=1), game, rule)
    if not solve().settled:  # which also compiles them
        raise RuntimeError("the master equations did not settle")
    yield from compare({"netgames": timed(solve)}, options.repeats)


@part({"sf-1e3": 1000})
def critical_ratio(n: int, options: Options) -> Iterator[Figure]:
    """The critical ratio of a scale-free network"""
    solve = partial(ng.theory.critical_ratio, ng.scale_free(n, seed=1))
    yield from compare({"netgames": timed(solve)}, options.repeats)


ROWS = [*theory, *critical_ratio]
