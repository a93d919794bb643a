"""What the kernels ask of a *ledger*, which keeps each player's payoff and a bound on its chance to switch.

`Switching` and `Imitation` read tables, and `Thresholds` and `Computed` evaluate formulas. The bodies here serve a
ledger that gives no case of its own.
"""

from typing import Any

import numpy as np

from netgames.engine.board import Board, cell_of
from netgames.engine.jit import step

Ledger = Any


@step
def fetch(ledger: Ledger, player: int) -> None:
    """Start loading what the ledger keeps of a player, apart from its record. Any number is safe."""


@step
def fetch_weight(ledger: Ledger, edge: int) -> None:
    """Start loading `weight_of`."""


@step
def fetch_rivals(ledger: Ledger, board: Board, indices: np.ndarray, player: int, threshold: float) -> None:
    """Start loading the payoffs of the player's unlike neighbours, if its bound exceeds the threshold."""


@step
def bound_of(ledger: Ledger, board: Board, player: int) -> float:
    """No less than the player's chance to switch once it revises."""
    return ledger.chance[cell_of(board, player)]


@step
def level_now(ledger: Ledger, board: Board, player: int) -> int:
    """The weakest list that covers the bound."""
    return np.int64(ledger.cells[cell_of(board, player)].level)  # type: ignore[return-value]


@step
def chance_of(ledger: Ledger, board: Board, player: int) -> float:
    """The chance itself, for a rule that needs no `Look`."""
    return bound_of(ledger, board, player)


@step
def confirm(ledger: Ledger, board: Board, threshold: np.ndarray, passed: int) -> tuple[int, int]:
    """Keep those of the first `passed` changers whose chance exceeds their threshold. Return how many, and the work."""
    return passed, 0


@step
def flip(ledger: Ledger, board: Board, players: np.ndarray, edges: int) -> None:
    """Change the actions of a gathered batch, and fill `wakes`."""
    raise NotImplementedError


@step
def flip_most(ledger: Ledger, board: Board, count: int, scratch: np.ndarray) -> int:
    """Change the first `count` changers in one pass over all players, if the ledger can. Return how many it did."""
    return 0


@step
def is_unsatisfied(ledger: Ledger, board: Board, player: int) -> int:
    return ledger.cells[cell_of(board, player)].unsatisfied


@step
def payoff_of(ledger: Ledger, board: Board, player: int) -> float:
    return ledger.cells[cell_of(board, player)].payoff


@step
def rounding_of(ledger: Ledger, player: int) -> float:
    """How far rounding may have moved the player's payoff. In tables, tied payoffs are already equal."""
    return 0.0


@step
def weight_of(ledger: Ledger, edge: int) -> float:
    """The weight that a player gives to one of those whom it watches."""
    return 1.0
