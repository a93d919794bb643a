"""The ledger whose bound depends only on the reviser's (x, s, k). For a switching rule it is the chance itself."""

from typing import NamedTuple

import numpy as np

from netgames.engine.board import FETCH_AHEAD, Board, cell_of, count_change
from netgames.engine.candidates import level_of
from netgames.engine.jit import keep_scalar, prefetch
from netgames.engine.ledger import flip, flip_most
from netgames.model.tables import Tables

CELL = np.dtype([("payoff", np.float64), ("unsatisfied", np.int32), ("level", np.int32)])


class Switching(NamedTuple):
    cells: np.ndarray
    chance: np.ndarray
    # Entry 2·cell + x is what a neighbour who gives up the action x does to a player.
    moves: np.ndarray  # twice the rise in its discontent, and 1 if it wakes
    rises: np.ndarray  # in its payoff


def switching_tables(tables: Tables, payoff: np.ndarray, chance: np.ndarray) -> Switching:
    payoff, unsatisfied, level = payoff.ravel(), (tables.gain.ravel() > 0).view(np.int8), level_of(chance.ravel())
    cells = np.empty(chance.size, CELL)
    cells["payoff"], cells["unsatisfied"], cells["level"] = payoff, unsatisfied, level
    moves, rises = np.zeros((cells.size, 2), np.int8), np.zeros((cells.size, 2))
    for x, left, entered in ((0, np.s_[:-2], np.s_[2:]), (1, np.s_[2:], np.s_[:-2])):
        moves[left, x] = 2 * (unsatisfied[entered] - unsatisfied[left]) + (level[entered] < level[left])
        np.subtract(payoff[entered], payoff[left], out=rises[left, x])
    return Switching(cells, chance.ravel(), moves.ravel(), rises.ravel())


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
        entry = board.seen[edge] = 2 * before + given_up
        move = rule.moves[np.uint64(entry)]
        board.wakes[edge] = move & 1
        unsatisfied += move >> 1
    for edge in range(np.uint64(edges)):
        # Two sums, so that neither waits for its last step.
        payoff, other_payoff = other_payoff, payoff + rule.rises[board.seen[edge]]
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
