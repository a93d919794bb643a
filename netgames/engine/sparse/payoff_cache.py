"""What the kernels ask of a *payoff cache*, which keeps each player's payoff and a bound on its chance to switch.

`TableCache` and `ImitationCache` read tables, and `FormulaCache` evaluates formulas. The bodies here serve a cache
that gives no case of its own.
"""

from typing import Any

import numpy as np

from netgames.engine.native.jit import step
from netgames.engine.sparse.state import State, cell_of

PayoffCache = Any


@step
def fetch(cache: PayoffCache, player: int) -> None:
    """Start loading what the cache keeps of a player, apart from its record. Any number is safe."""


@step
def fetch_weight(cache: PayoffCache, edge: int) -> None:
    """Start loading `weight_of`."""


@step
def fetch_unlike(cache: PayoffCache, state: State, indices: np.ndarray, player: int, threshold: float) -> None:
    """Start loading the payoffs of the player's unlike neighbours, if its bound exceeds the threshold."""


@step
def bound_of(cache: PayoffCache, state: State, player: int) -> float:
    """No less than the player's chance to switch once it revises."""
    return cache.chance[cell_of(state, player)]


@step
def level_now(cache: PayoffCache, state: State, player: int) -> int:
    """The weakest list that covers the bound."""
    return np.int64(cache.cells[cell_of(state, player)].level)  # type: ignore[return-value]


@step
def chance_of(cache: PayoffCache, state: State, player: int) -> float:
    """The chance itself, for a rule that needs no `NeighbourRule`."""
    return bound_of(cache, state, player)


@step
def confirm(cache: PayoffCache, state: State, threshold: np.ndarray, passed: int) -> tuple[int, int]:
    """Keep those of the first `passed` changers whose chance exceeds their threshold. Return how many, and the work."""
    return passed, 0


@step
def flip(cache: PayoffCache, state: State, players: np.ndarray, edges: int) -> None:
    """Change the actions of a gathered chunk, and fill `wakes`."""
    raise NotImplementedError


@step
def is_unsatisfied(cache: PayoffCache, state: State, player: int) -> int:
    return cache.cells[cell_of(state, player)].unsatisfied


@step
def payoff_of(cache: PayoffCache, state: State, player: int) -> float:
    return cache.cells[cell_of(state, player)].payoff


@step
def rounding_of(cache: PayoffCache, player: int) -> float:
    """How far rounding may have moved the player's payoff. In tables, tied payoffs are already equal."""
    return 0.0


@step
def weight_of(cache: PayoffCache, edge: int) -> float:
    """The weight that a player gives to one of those whom it watches."""
    return 1.0
