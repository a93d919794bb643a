"""The ledger whose bound depends only on the reviser's (x, s, k). For a switching rule it is the chance itself."""

from typing import NamedTuple

import numpy as np

from netgames.engine.board import Board, cell_of, count_change, neighbour_step
from netgames.engine.candidates import level_of
from netgames.engine.ledger import flip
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
