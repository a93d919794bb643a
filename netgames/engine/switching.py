"""The ledger whose bound depends only on the reviser's (x, s, k). For a switching rule it is the chance itself."""

from typing import NamedTuple

import numpy as np

from netgames.engine.board import FETCH_AHEAD, Board, cell_of, count_change
from netgames.engine.candidates import level_of
from netgames.engine.jit import keep_scalar, prefetch
from netgames.engine.ledger import flip, flip_most
from netgames.model.tables import Tables

CELL = np.dtype([("payoff", np.float64), ("unsatisfied", np.int32), ("level", np.int32)])
# What one neighbour's change does to a player: the rises in its payoff and discontent, and whether it wakes.
MOVE = np.dtype([("payoff", np.float64), ("unsatisfied", np.int32), ("wakes", np.int32)])


class Switching(NamedTuple):
    cells: np.ndarray
    chance: np.ndarray
    moves: np.ndarray  # entry 2·cell + x is for a neighbour who gives up the action x


def switching_tables(tables: Tables, payoff: np.ndarray, chance: np.ndarray) -> Switching:
    cells = np.empty(chance.size, CELL)
    cells["payoff"], cells["unsatisfied"], cells["level"] = (
        payoff.ravel(),
        tables.gain.ravel() > 0,
        level_of(chance.ravel()),
    )
    moves, lower, upper = np.zeros((cells.size, 2), MOVE), cells[:-2], cells[2:]
    for move, left, entered in ((moves[:-2, 0], lower, upper), (moves[2:, 1], upper, lower)):
        for name in ("payoff", "unsatisfied"):
            move[name] = entered[name] - left[name]
        move["wakes"] = entered["level"] < left["level"]
    return Switching(cells, chance.ravel(), moves.ravel())


@flip.case(Switching)
def _flip(rule: Switching, board: Board, players: np.ndarray, edges: int) -> None:
    payoff, other_payoff, unsatisfied = 0.0, 0.0, 0
    for player in players:
        cell = cell_of(board, player)
        board.records[player] = cell ^ 1
        count_change(board, player, cell)
        left, entered = rule.cells[cell], rule.cells[np.uint32(cell ^ 1)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
    for edge in range(np.uint64(edges)):
        prefetch(board.records, board.neighbours[edge + FETCH_AHEAD])
        neighbour, given_up = board.neighbours[edge], np.int64(board.owners[edge] & 1)
        before = board.records[neighbour]
        board.records[neighbour] = before + 2 - 4 * given_up
        board.seen[edge] = 2 * before + given_up
    for edge in range(np.uint64(edges)):
        move = rule.moves[board.seen[edge]]
        board.wakes[edge] = move.wakes
        payoff, other_payoff = other_payoff, payoff + move.payoff  # two sums, so that neither waits for its last step
        unsatisfied += move.unsatisfied
    board.tallies[0].payoff += payoff + other_payoff
    board.tallies[0].unsatisfied += unsatisfied


@flip_most.case(Switching)
def _flip_most(rule: Switching, board: Board, count: int, scratch: np.ndarray) -> int:
    """`scratch` takes the step by which each player moves its neighbours' cells."""
    for player in range(board.records.size):
        scratch[player] = 0
    for player in board.changers[:count]:
        scratch[player] = 2 - 4 * np.int64(board.records[player] & 1)
        count_change(board, player, cell_of(board, player))
    payoff, unsatisfied = 0.0, 0
    for player in range(board.records.size):
        before = board.records[player]
        after = np.int64(before) ^ (scratch[player] != 0)
        for edge in range(np.uint64(board.indptr[player]), np.uint64(board.indptr[player + 1])):
            keep_scalar()
            after += scratch[board.indices[edge]]
        board.records[player] = after
        left, entered = rule.cells[before], rule.cells[np.uint32(after)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
    board.tallies[0].payoff += payoff
    board.tallies[0].unsatisfied += unsatisfied
    return count
