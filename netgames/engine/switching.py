"""Rules that depend only on the reviser's (x, s, k): the chance to switch is read from a table."""

from typing import NamedTuple

import numpy as np

from netgames.engine.board import Board, cell_of, count_change
from netgames.engine.candidates import level_of
from netgames.engine.jit import inlined
from netgames.model.tables import Tables

STEP = np.dtype([("payoff", np.float64), ("unsatisfied", np.int32), ("wakes", np.int32)])


class Switching(NamedTuple):
    """By cell."""

    chance: np.ndarray
    level: np.ndarray
    unsatisfied: np.ndarray
    own_step: np.ndarray  # what changes when the player switches
    neighbour_step: np.ndarray  # (2, cells): what changes when a neighbour leaves action 0, or action 1


def switching_tables(tables: Tables, chance: np.ndarray) -> Switching:
    chance, payoff, unsatisfied = (
        chance.ravel(),
        tables.payoff.ravel(),
        (tables.gain.ravel() > 0).astype(np.int32),
    )
    level = level_of(chance)
    cells = np.arange(chance.size)
    # Steps past s = 0 or s = k are never taken, so what the clipped ones hold does not matter.
    targets = np.stack([cells ^ 1, cells + 2, cells - 2]).clip(0, chance.size - 1)
    steps = np.empty(targets.shape, STEP)
    steps["payoff"] = payoff[targets] - payoff
    steps["unsatisfied"] = unsatisfied[targets] - unsatisfied
    steps["wakes"] = level[targets] < level
    return Switching(chance, level, unsatisfied, steps[0], steps[1:])


@inlined
def switching_flip(board: Board, rule: Switching, player: int, woken: int) -> int:
    """Change the player's action, append the neighbours whose chance rose, and return the new count of them."""
    cell = cell_of(board, player)
    board.records[player] = cell ^ 1
    sign = 1 - 2 * np.int64(cell & 1)
    count_change(board, player, sign)
    steps = rule.neighbour_step[np.uint64(cell & 1)]
    payoff, unsatisfied = rule.own_step[cell].payoff, np.int64(rule.own_step[cell].unsatisfied)
    for edge in range(board.indptr[player], board.indptr[player + np.uint32(1)]):
        neighbour = board.indices[edge]
        before = cell_of(board, neighbour)
        board.records[neighbour] = before + 2 * sign
        step = steps[before]
        payoff += step.payoff
        unsatisfied += step.unsatisfied
        board.woken[np.uint64(woken)] = neighbour
        woken += step.wakes
    board.tallies[0].payoff += payoff
    board.tallies[0].unsatisfied += unsatisfied
    return woken
