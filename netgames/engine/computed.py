"""The ledger for weights, directions and unequal players, where each payoff comes from a formula.

A player counts s in whole units of 2^−61 of its k or less, which is finer than a float resolves k. The same weight
always gives the same units, so s depends on the neighbours' actions alone, and never on how they came about.
A record holds the action in bit 0, and in bit 1 whether the player is unsatisfied.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from netgames.engine.board import Board, cell_of, count_change
from netgames.engine.candidates import level_for
from netgames.engine.imitation import CERTAIN
from netgames.engine.jit import inlined, keep_scalar, kernel, prefetch
from netgames.engine.ledger import bound_of, flip, is_unsatisfied, level_now, payoff_of, rounding_of, weight_of
from netgames.engine.native import Native, evaluate

UNIT_BITS = 61
# What bounds the chance to switch: the rule's own formula, the weight of the unlike neighbours, whether there is any,
# or the bound of imitation.py.
OWN_CHANCE, UNLIKE_SHARE, ANY_UNLIKE, PULLS = range(4)

PLAYER = np.dtype(  # one cache line
    [
        ("s", np.int64),
        ("k", np.int64),
        ("units", np.float64),  # in a weight of 1; a power of two
        ("payoff", np.float64),
        ("bound", np.float64),
        ("size", np.float64),  # of the terms of its payoffs, whose rounding errors remain when they cancel
        ("pull", np.uint32, 2),  # towards each action
        ("appeal", np.uint32, 2),  # its weight in a watcher's pull, under each action
    ]
)
# What the rule has been seen to do so far.
SIGNS = np.dtype([("hesitates", np.bool_), ("errs", np.bool_)])


class Computed(NamedTuple):
    players: np.ndarray
    weights: np.ndarray  # beside the players' own neighbours
    watcher_weights: np.ndarray  # beside the board's
    edge_mask: int  # 0 without weights, when both arrays hold a single 1
    game: Native
    rule: Native
    bounded_by: int
    epsilon: float
    tolerance: float
    pivots: np.ndarray
    per_phi: float
    signs: np.ndarray  # one SIGNS


@inlined
def _in_units(row: Any, weight: float) -> int:
    return max(int(weight * row.units), 1)


@inlined
def _pull(row: Any, units: int, appeal: int) -> int:
    return math.ceil(units / row.k * appeal)


@inlined
def _refresh(ledger: Computed, records: np.ndarray, player: int) -> tuple[float, int]:
    """Work out all that follows from the player's action and s. Return the rise in its payoff and its discontent."""
    row, record = ledger.players[player], records[player]
    action = np.int64(record & 1)
    unit = 1 / row.units
    x, s, k = float(action), row.s * unit, row.k * unit
    # In a fixed order, so that a formula's branch on x can be predicted.
    payoffs = evaluate(ledger.game, player, 0.0, s, k, 0.0), evaluate(ledger.game, player, 1.0, s, k, 0.0)
    payoff, other = payoffs[0] * (1 - x) + payoffs[1] * x, payoffs[0] * x + payoffs[1] * (1 - x)
    tied = abs(other - payoff) <= ledger.tolerance * max(abs(payoff), abs(other), row.size)
    gain = (other - payoff) * (not tied) + 0.0
    epsilon = ledger.epsilon
    if ledger.bounded_by == OWN_CHANCE:
        intended = evaluate(ledger.rule, player, x, s, k, gain)
        bound = row.bound = intended * (1 - epsilon) + (1 - intended) * epsilon
        signs = ledger.signs[0]
        signs.hesitates |= (bound > 0) & (bound < 1)
        signs.errs |= (bound > 0) & (gain <= 0)
    else:
        unlike = row.k - row.s if action else row.s
        reach = np.float64(unlike > 0) if ledger.bounded_by == ANY_UNLIKE else unlike / max(row.k, 1)
        if ledger.bounded_by == PULLS:
            own = min(max((ledger.pivots[1 - action] - payoff) * ledger.per_phi, 0.0), 1.0)
            reach = min(reach * own + row.pull[1 - action] / CERTAIN, reach)
        row.bound = epsilon + max(1 - 2 * epsilon, 0.0) * reach
    records[player] = action | 2 * (gain > 0)
    rise, row.payoff = payoff - row.payoff, payoff
    return rise, (gain > 0) - np.int64(record >> 1)


@kernel
def count_weights(
    ledger: Computed, indptr: np.ndarray, indices: np.ndarray, records: np.ndarray, strengths: np.ndarray
) -> None:
    for player in range(records.size):
        row = ledger.players[player]
        row.units = math.ldexp(1.0, min(UNIT_BITS - math.frexp(strengths[player])[1], 1023))
        s = k = 0
        for edge in range(np.int64(indptr[player]), np.int64(indptr[player + 1])):
            keep_scalar()
            units = _in_units(row, weight_of(ledger, edge))
            k += units
            s += units * (records[indices[np.uint64(edge)]] & 1)
        row.s, row.k = s, k
        row.size = max(
            abs(evaluate(ledger.game, player, 0.0, 0.0, k / row.units, 0.0)),
            abs(evaluate(ledger.game, player, 1.0, 0.0, k / row.units, 0.0)),
        )


@kernel
def find_ranges(ledger: Computed, at_ends: bool, ranges: np.ndarray) -> None:
    """ranges[player, x] is its least and its greatest payoff: at s = 0 and s = k, or at every whole s."""
    for player in range(ledger.players.size):
        k = ledger.players[player].k / ledger.players[player].units
        for x in range(2):
            low = high = evaluate(ledger.game, player, float(x), k, k, 0.0)
            for s in range(1 if at_ends else int(k)):
                payoff = evaluate(ledger.game, player, float(x), float(s), k, 0.0)
                low, high = min(low, payoff), max(high, payoff)
            ranges[player, x, 0], ranges[player, x, 1] = low, high


@kernel
def find_payoffs(ledger: Computed, indptr: np.ndarray, indices: np.ndarray, records: np.ndarray) -> None:
    for player in range(records.size):
        if ledger.bounded_by == PULLS:
            row = ledger.players[player]
            for edge in range(np.int64(indptr[player]), np.int64(indptr[player + 1])):
                action = records[indices[edge]] & 1
                appeal = ledger.players[indices[edge]].appeal[action]
                row.pull[action] += _pull(row, _in_units(row, weight_of(ledger, edge)), appeal)
        _refresh(ledger, records, np.uint32(player))


@flip.case(Computed)
def _flip(ledger: Computed, board: Board, players: np.ndarray, edges: int) -> None:
    for player in players:
        prefetch(ledger.watcher_weights, board.indptr[player] & ledger.edge_mask)
        prefetch(ledger.watcher_weights, (board.indptr[player] + 8) & ledger.edge_mask)
        prefetch(ledger.players, player)
        count_change(board, player, cell_of(board, player))
        board.records[player] ^= 1
    edge, influence = np.uint64(0), 0.0
    for player in players:
        action = cell_of(board, player) & 1
        for position in range(np.int64(board.indptr[player]), np.int64(board.indptr[np.uint64(player + 1)])):
            weight = ledger.watcher_weights[np.uint64(position & ledger.edge_mask)]
            prefetch(ledger.players, board.neighbours[edge])
            board.running[edge] = weight
            influence += weight * (2.0 * action - 1)
            if ledger.bounded_by == PULLS:
                row, appeal = ledger.players[board.neighbours[edge]], ledger.players[player].appeal
                row.pull[action] += _pull(row, _in_units(row, weight), appeal[action])
                row.pull[1 - action] -= _pull(row, _in_units(row, weight), appeal[1 - action])
            edge += np.uint64(1)
    payoff, unsatisfied = 0.0, 0
    # The batch's own players come last, as entries without an edge.
    for entry in range(edges + players.size):
        is_edge = entry < edges
        player = board.neighbours[np.uint64(entry)] if is_edge else players[np.uint64(entry - edges)]
        row = ledger.players[player]
        before = row.bound
        if is_edge:
            sign = 1 - 2 * np.int64(board.owners[np.uint64(entry)] & 1)
            row.s += sign * _in_units(row, board.running[np.uint64(entry)])
        rise, discontent = _refresh(ledger, board.records, player)
        payoff += rise
        unsatisfied += discontent
        board.seen[np.uint64(entry)] = row.bound > before
    tally = board.tallies[0]
    tally.payoff += payoff
    tally.unsatisfied += unsatisfied
    tally.influence += influence


@bound_of.case(Computed)
def _bound(ledger: Computed, board: Board, player: int) -> float:
    return ledger.players[player].bound


@level_now.case(Computed)
def _level(ledger: Computed, board: Board, player: int) -> int:
    return level_for(ledger.players[player].bound)


@is_unsatisfied.case(Computed)
def _is_unsatisfied(ledger: Computed, board: Board, player: int) -> int:
    return cell_of(board, player) >> 1


@payoff_of.case(Computed)
def _payoff(ledger: Computed, board: Board, player: int) -> float:
    return ledger.players[player].payoff


@rounding_of.case(Computed)
def _rounding(ledger: Computed, player: int) -> float:
    row = ledger.players[player]
    return 0.5 * ledger.tolerance * max(abs(row.payoff), row.size)


@weight_of.case(Computed)
def _weight(ledger: Computed, edge: int) -> float:
    return ledger.weights[np.uint64(np.int64(edge) & ledger.edge_mask)]
