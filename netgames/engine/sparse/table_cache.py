"""The payoff cache whose bound depends only on the reviser's (x, s, k). For a switching rule it is exact."""

from typing import NamedTuple

import numpy as np

from netgames.engine.native.intrinsics import prefetch
from netgames.engine.sparse.candidates import level_of
from netgames.engine.sparse.payoff_cache import flip
from netgames.engine.sparse.state import FETCH_AHEAD, State, cell_of, count_change
from netgames.model.tables import Tables

CELL = np.dtype([("payoff", np.float64), ("unsatisfied", np.int32), ("level", np.int32)])


class TableCache(NamedTuple):
    cells: np.ndarray
    chance: np.ndarray
    # Entry 2·cell + x is what a neighbour who gives up the action x does to a player.
    moves: np.ndarray  # twice the rise in whether it is unsatisfied, and 1 if it needs a stronger list
    rises: np.ndarray  # in its payoff


def new_table_cache(tables: Tables, payoff: np.ndarray, chance: np.ndarray) -> TableCache:
    payoff, unsatisfied, level = payoff.ravel(), (tables.gain.ravel() > 0).view(np.int8), level_of(chance.ravel())
    cells = np.empty(chance.size, CELL)
    cells["payoff"], cells["unsatisfied"], cells["level"] = payoff, unsatisfied, level
    moves, rises = np.zeros((cells.size, 2), np.int8), np.zeros((cells.size, 2))
    for x, left, entered in ((0, np.s_[:-2], np.s_[2:]), (1, np.s_[2:], np.s_[:-2])):
        moves[left, x] = 2 * (unsatisfied[entered] - unsatisfied[left]) + (level[entered] < level[left])
        np.subtract(payoff[entered], payoff[left], out=rises[left, x])
    return TableCache(cells, chance.ravel(), moves.ravel(), rises.ravel())


@flip.case(TableCache)
def _flip(cache: TableCache, state: State, players: np.ndarray, edges: int) -> None:
    payoff, other_payoff, unsatisfied = 0.0, 0.0, 0
    for player in players:
        cell = cell_of(state, player)
        state.records[player] = cell ^ 1
        count_change(state, player, cell)
        left, entered = cache.cells[cell], cache.cells[np.uint32(cell ^ 1)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
    for edge in range(np.uint64(edges)):
        prefetch(state.records, state.neighbours[edge + FETCH_AHEAD])
        neighbour, given_up = state.neighbours[edge], np.int64(state.owners[edge] & 1)
        before = state.records[neighbour]
        state.records[neighbour] = before + 2 - 4 * given_up
        entry = state.seen[edge] = 2 * before + given_up
        move = cache.moves[np.uint64(entry)]
        state.wakes[edge] = move & 1
        unsatisfied += move >> 1
    for edge in range(np.uint64(edges)):
        # Two sums, so that neither waits for its last step.
        payoff, other_payoff = other_payoff, payoff + cache.rises[state.seen[edge]]
    state.counters[0].payoff += payoff + other_payoff
    state.counters[0].unsatisfied += unsatisfied
