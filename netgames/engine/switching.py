"""The ledger whose bound depends only on the reviser's (x, s, k). For a switching rule it is the chance itself."""

from typing import NamedTuple

import numpy as np

from netgames.engine.board import Board, cell_of, count_change, neighbour_step
from netgames.engine.candidates import level_of
from netgames.engine.jit import keep_scalar
from netgames.engine.ledger import flip, flip_most
from netgames.model.tables import Tables

CELL = np.dtype([("payoff", np.float64), ("unsatisfied", np.int32), ("level", np.int32)])


class Switching(NamedTuple):
    cells: np.ndarray
    chance: np.ndarray


def switching_tables(tables: Tables, payoff: np.ndarray, chance: np.ndarray) -> Switching:
    cells = np.empty(chance.shape, CELL)
    cells["payoff"], cells["unsatisfied"], cells["level"] = payoff, tables.gain > 0, level_of(chance)
    return Switching(cells.ravel(), chance.ravel())


@flip.case(Switching)
def _flip(rule: Switching, board: Board, players: np.ndarray, edges: int) -> None:
    payoff, unsatisfied = 0.0, 0
    for player in players:
        cell = cell_of(board, player)
        board.records[player] = cell ^ 1
        count_change(board, player, cell)
        left, entered = rule.cells[cell], rule.cells[np.uint32(cell ^ 1)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
    for edge in range(edges):
        neighbour = board.neighbours[edge]
        board.seen[edge] = before = board.records[neighbour]
        board.records[neighbour] = before + neighbour_step(board, edge)
    for edge in range(edges):
        before = board.seen[edge]
        left, entered = rule.cells[before], rule.cells[np.uint32(before + neighbour_step(board, edge))]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
        board.seen[edge] = entered.level < left.level
    board.tallies[0].payoff += payoff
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
