"""The general ledger for weights, directions and unequal players, where each payoff comes from a formula.

A record holds the action in bit 0, and in bit 1 whether the player is unsatisfied. Above them is its *appeal* under
each action, which is the weight of imitation.py.
"""

from typing import Any, NamedTuple

import numpy as np

from netgames.engine.board import FETCH_AHEAD, Board, cell_of, count_change, own_edges, rival_or_self
from netgames.engine.candidates import level_for
from netgames.engine.imitation import CERTAIN
from netgames.engine.jit import inlined, keep_scalar, kernel, prefetch
from netgames.engine.ledger import (
    bound_of,
    fetch,
    fetch_rivals,
    fetch_weight,
    flip,
    is_unsatisfied,
    level_now,
    payoff_of,
    rounding_of,
    weight_of,
)
from netgames.engine.native import Native, evaluate
from netgames.engine.units import Weights, fetch_weights, gather_weights, in_units

APPEAL_BITS = 15
FULL_APPEAL = 1 << APPEAL_BITS - 1
# What bounds the chance to switch: the rule's own formula, whether the other action pays more, the weight of the unlike
# neighbours, whether there is any, or the bound of imitation.py.
OWN_CHANCE, ANY_GAIN, UNLIKE_SHARE, ANY_UNLIKE, PULLS = range(5)
_AS_FLOAT = np.array([0.0, 1.0])  # a conversion would be compiled to a branch, which cannot be predicted

PLAYER = np.dtype(  # one cache line
    [
        ("s", np.int64),
        ("units", np.float64),  # in a weight of 1; a power of two
        ("payoff", np.float64),
        ("bound", np.float64),
        ("base", np.float64, 2),  # each action's payoff at s = 0
        # In a linear game its rise with each unit of s, and in any other its payoff at s = 1.
        ("slope", np.float64, 2),
    ]
)
EXTRA = np.dtype([("k", np.int64), ("pull", np.uint32, 2)])  # a pull towards each action
# What the rule has been seen to do so far.
SIGNS = np.dtype([("hesitates", np.bool_), ("errs", np.bool_)])


class Computed(NamedTuple):
    players: np.ndarray
    extras: np.ndarray
    weights: Weights
    game: Native
    is_linear: bool
    rule: Native
    bounded_by: int
    epsilon: float
    tolerance: float
    pivots: np.ndarray
    per_phi: float
    signs: np.ndarray  # one SIGNS

    def tastes(self, state: np.ndarray) -> np.ndarray:
        """As those of `Thresholds`, and unknown unless the game is linear."""
        return np.diff(self.players["slope"]) if self.is_linear else np.zeros(1)


@inlined
def _pull(share: float, record: int, action: int) -> int:
    """Of a neighbour who holds this share of the player's k."""
    appeal = record >> 2 + APPEAL_BITS * action & (1 << APPEAL_BITS) - 1
    return np.int64(np.ceil(share * (appeal * (CERTAIN // FULL_APPEAL))))  # type: ignore[return-value]


@inlined
def _size(row: Any, payoff: float, is_linear: bool) -> float:
    """Terms that cancel leave their rounding errors behind. Their size shows at s = 0 and s = 1."""
    size, other = abs(row.base[0]), abs(row.base[1])
    size = other if other > size else size
    if not is_linear:
        size = max(size, abs(row.slope[0]), abs(row.slope[1]))
    return abs(payoff) if abs(payoff) > size else size


@inlined
def _refresh(ledger: Computed, records: np.ndarray, player: int) -> tuple[float, int]:
    """Work out all that follows from the player's action and s. Return the rise in its payoff and its discontent."""
    row, extra, record = ledger.players[player], ledger.extras[player], records[player]
    action, opposite = np.uint64(record & 1), np.uint64(~record & 1)
    x, s, k = float(action), row.s / row.units, extra.k / row.units
    if ledger.is_linear:
        payoff, other = row.base[action] + row.slope[action] * row.s, row.base[opposite] + row.slope[opposite] * row.s
    else:
        # In a fixed order, so that a formula's branch on x can be predicted.
        both = evaluate(ledger.game, player, 0.0, s, k, 0.0), evaluate(ledger.game, player, 1.0, s, k, 0.0)
        payoff, other = both[0] * (1 - x) + both[1] * x, both[0] * x + both[1] * (1 - x)
    margin, epsilon = ledger.tolerance * _size(row, payoff, ledger.is_linear), ledger.epsilon
    gains = other - payoff > margin
    if ledger.bounded_by == ANY_GAIN:
        row.bound = abs(_AS_FLOAT[np.uint64(gains)] - epsilon)
    elif ledger.bounded_by == OWN_CHANCE:
        intended = evaluate(ledger.rule, player, x, s, k, (other - payoff) * (abs(other - payoff) > margin) + 0.0)
        bound = row.bound = intended * (1 - epsilon) + (1 - intended) * epsilon
        ledger.signs[0].hesitates |= (bound > 0) & (bound < 1)
        ledger.signs[0].errs |= (bound > 0) > gains
    else:
        unlike = row.s + np.int64(action) * (extra.k - 2 * row.s)
        reach = np.float64(unlike > 0) if ledger.bounded_by == ANY_UNLIKE else unlike / max(extra.k, 1)
        if ledger.bounded_by == PULLS:
            own = (ledger.pivots[opposite] - payoff) * ledger.per_phi
            pulled = reach * (own if own > 0 else 0.0) + extra.pull[opposite] / CERTAIN
            reach = pulled if pulled < reach else reach
        row.bound = epsilon + max(1 - 2 * epsilon, 0.0) * reach
    records[player] = record & ~2 | 2 * gains
    rise, row.payoff = payoff - row.payoff, payoff
    return rise, gains - np.int64(record >> 1 & 1)


@kernel
def find_lines(ledger: Computed) -> None:
    """Fill in `base` and `slope`."""
    for player in range(ledger.players.size):
        row, k = ledger.players[player], ledger.extras[player].k
        row.payoff, row.bound, strength = 0.0, 0.0, k / row.units
        for x in range(2):
            row.base[x] = evaluate(ledger.game, player, float(x), 0.0, strength, 0.0)
            row.slope[x] = evaluate(
                ledger.game, player, float(x), strength if ledger.is_linear else min(strength, 1.0), strength, 0.0
            )
            if ledger.is_linear:
                row.slope[x] = (row.slope[x] - row.base[x]) / max(k, 1)


@kernel
def find_ranges(ledger: Computed, at_ends: bool, ranges: np.ndarray) -> None:
    """ranges[:, x, player] is its least and its greatest payoff: at s = 0 and s = k, or at every whole s."""
    for player in range(ledger.players.size):
        k = ledger.extras[player].k / ledger.players[player].units
        for x in range(2):
            low = high = ledger.players[player].base[x]
            for below in range(1 if at_ends else int(k)):
                payoff = evaluate(ledger.game, player, float(x), k - below, k, 0.0)
                low, high = min(low, payoff), max(high, payoff)
            ranges[0, x, player], ranges[1, x, player] = low, high


@kernel
def find_payoffs(ledger: Computed, indptr: np.ndarray, indices: np.ndarray, records: np.ndarray) -> None:
    for player in range(records.size):
        if ledger.bounded_by == PULLS:
            row, extra = ledger.players[player], ledger.extras[player]
            total, cooperators, per_k = 0, 0, 1 / extra.k
            for edge in range(np.uint64(indptr[player]), np.uint64(indptr[player + 1])):
                keep_scalar()
                record = np.int64(records[indices[edge]])
                pull = _pull(in_units(weight_of(ledger, edge), row.units) * per_k, record, record & 1)
                total, cooperators = total + pull, cooperators + pull * (record & 1)
            extra.pull[0], extra.pull[1] = total - cooperators, cooperators
        _refresh(ledger, records, np.uint32(player))


@flip.case(Computed)
def _flip(ledger: Computed, board: Board, players: np.ndarray, edges: int) -> None:
    for index in range(players.size):
        player = board.neighbours[edges + index] = players[index]  # to be refreshed with their neighbours
        fetch_weights(ledger.weights, board, player)
        count_change(board, player, cell_of(board, player))
        board.records[player] ^= 1
    gather_weights(ledger.weights, board, players, edges)
    payoff, influence, unsatisfied = 0.0, 0.0, 0
    for edge in range(np.uint64(edges)):
        neighbour, later = board.neighbours[edge], board.neighbours[edge + FETCH_AHEAD]
        prefetch(ledger.players, later)
        prefetch(ledger.extras, later)
        prefetch(board.records, later)
        row, owner = ledger.players[neighbour], np.int64(board.owners[edge])
        given_up, units = owner & 1, in_units(board.running[edge], row.units)
        row.s += (units ^ -given_up) + given_up
        influence += board.running[edge] * (1 - 2 * given_up)
        board.running[edge] = units
    if ledger.bounded_by == PULLS:
        for edge in range(np.uint64(edges)):
            extra, owner = ledger.extras[board.neighbours[edge]], np.int64(board.owners[edge])
            share, sign = board.running[edge] * (1 / extra.k), 1 - 2 * (owner & 1)
            extra.pull[0] -= sign * _pull(share, owner, np.int64(0))
            extra.pull[1] += sign * _pull(share, owner, np.int64(1))
    for entry in range(np.uint64(edges + players.size)):
        player = board.neighbours[entry]
        before = ledger.players[player].bound
        rise, discontent = _refresh(ledger, board.records, player)
        payoff += rise
        unsatisfied += discontent
        board.wakes[entry] = ledger.players[player].bound > before
    tally = board.tallies[0]
    tally.payoff += payoff
    tally.influence += influence
    tally.unsatisfied += unsatisfied


@fetch.case(Computed)
def _fetch(ledger: Computed, player: int) -> None:
    prefetch(ledger.players, player)


@fetch_weight.case(Computed)
def _fetch_weight(ledger: Computed, edge: int) -> None:
    prefetch(ledger.weights.own, edge & ledger.weights.mask)


@fetch_rivals.case(Computed)
def _fetch_rivals(ledger: Computed, board: Board, indices: np.ndarray, player: int, threshold: float) -> None:
    if threshold < ledger.players[player].bound:
        for edge in own_edges(board, player):
            keep_scalar()
            prefetch(ledger.players, rival_or_self(board, player, indices[edge]))


@bound_of.case(Computed)
def _bound(ledger: Computed, board: Board, player: int) -> float:
    return ledger.players[player].bound


@level_now.case(Computed)
def _level(ledger: Computed, board: Board, player: int) -> int:
    return level_for(ledger.players[player].bound)


@is_unsatisfied.case(Computed)
def _is_unsatisfied(ledger: Computed, board: Board, player: int) -> int:
    return cell_of(board, player) >> 1 & 1


@payoff_of.case(Computed)
def _payoff(ledger: Computed, board: Board, player: int) -> float:
    return ledger.players[player].payoff


@rounding_of.case(Computed)
def _rounding(ledger: Computed, player: int) -> float:
    row = ledger.players[player]
    return 0.5 * ledger.tolerance * _size(row, row.payoff, ledger.is_linear)


@weight_of.case(Computed)
def _weight(ledger: Computed, edge: int) -> float:
    return ledger.weights.own[np.uint64(np.int64(edge) & ledger.weights.mask)]
