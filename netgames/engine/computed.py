"""The ledger for weights, directions and unequal players, where each payoff comes from a formula.

A player counts s in whole units of 2^−61 of its k or less, which is finer than a float resolves k. The same weight
always gives the same units, so s depends on the neighbours' actions alone, and never on how they came about.
A record holds the action in bit 0, and in bit 1 whether the player is unsatisfied.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from netgames.engine.board import AHEAD, Board, cell_of, count_change, degree_of
from netgames.engine.candidates import level_for
from netgames.engine.imitation import CERTAIN
from netgames.engine.jit import inlined, keep_scalar, kernel, prefetch
from netgames.engine.ledger import bound_of, fetch, flip, is_unsatisfied, level_now, payoff_of, rounding_of, weight_of
from netgames.engine.native import Native, evaluate

UNIT_BITS = 61
# What bounds the chance to switch: the rule's own formula, whether the other action pays more, the weight of the unlike
# neighbours, whether there is any, or the bound of imitation.py.
OWN_CHANCE, ANY_GAIN, UNLIKE_SHARE, ANY_UNLIKE, PULLS = range(5)

PLAYER = np.dtype(  # one cache line, with all that best response in a linear game needs
    [
        ("s", np.int64),
        ("units", np.float64),  # in a weight of 1; a power of two
        ("payoff", np.float64),
        ("bound", np.float64),
        ("base", np.float64, 2),  # each action's payoff at s = 0
        (
            "slope",
            np.float64,
            2,
        ),  # and in a linear game its rise with each unit of s; in any other, its payoff at s = 1
    ]
)
EXTRA = np.dtype(
    [
        ("k", np.int64),
        ("pull", np.uint32, 2),  # towards each action
        ("appeal", np.uint32, 2),  # its weight in a watcher's pull, under each action
    ]
)
# What the rule has been seen to do so far.
SIGNS = np.dtype([("hesitates", np.bool_), ("errs", np.bool_)])


class Computed(NamedTuple):
    players: np.ndarray
    extras: np.ndarray
    weights: np.ndarray  # beside the players' own neighbours
    watcher_weights: np.ndarray  # beside the board's
    edge_mask: int  # 0 without weights, when both arrays hold a single 1
    game: Native
    is_linear: bool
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
def _pull(units: int, k: int, appeal: int) -> int:
    return math.ceil(units * (1 / k) * appeal)


@inlined
def _size(row: Any, payoff: float, is_linear: bool) -> float:
    """Terms that cancel leave their rounding errors behind. Their size shows at s = 0 and s = 1."""
    size, other = abs(row.base[0]), abs(row.base[1])
    size = other if other > size else size
    if not is_linear:
        size = max(size, abs(row.slope[0]), abs(row.slope[1]))
    return abs(payoff) if abs(payoff) > size else size


@inlined
def _refresh(ledger: Computed, records: np.ndarray, player: int, is_simple: bool) -> tuple[float, int]:
    """Work out all that follows from the player's action and s. Return the rise in its payoff and its discontent.

    `is_simple` promises a linear game and ANY_GAIN. Where it is a constant, all else is compiled away.
    """
    row, extra, record = ledger.players[player], ledger.extras[player], records[player]
    action, opposite = np.uint64(record & 1), np.uint64(~record & 1)
    x, s, k = float(action), row.s / row.units, extra.k / row.units
    if is_simple or ledger.is_linear:
        payoff, other = row.base[action] + row.slope[action] * row.s, row.base[opposite] + row.slope[opposite] * row.s
    else:
        # In a fixed order, so that a formula's branch on x can be predicted.
        both = evaluate(ledger.game, player, 0.0, s, k, 0.0), evaluate(ledger.game, player, 1.0, s, k, 0.0)
        payoff, other = both[0] * (1 - x) + both[1] * x, both[0] * x + both[1] * (1 - x)
    margin, epsilon = ledger.tolerance * _size(row, payoff, is_simple or ledger.is_linear), ledger.epsilon
    gains = other - payoff > margin
    if is_simple or ledger.bounded_by == ANY_GAIN:
        row.bound = epsilon + (1 - 2 * epsilon) * gains
    elif ledger.bounded_by == OWN_CHANCE:
        intended = evaluate(ledger.rule, player, x, s, k, (other - payoff) * (abs(other - payoff) > margin) + 0.0)
        bound = row.bound = intended * (1 - epsilon) + (1 - intended) * epsilon
        ledger.signs[0].hesitates |= (bound > 0) & (bound < 1)
        ledger.signs[0].errs |= (bound > 0) > gains
    else:
        unlike = row.s + np.int64(action) * (extra.k - 2 * row.s)
        reach = np.float64(unlike > 0) if ledger.bounded_by == ANY_UNLIKE else unlike / max(extra.k, 1)
        if ledger.bounded_by == PULLS:
            own = min(max((ledger.pivots[opposite] - payoff) * ledger.per_phi, 0.0), 1.0)
            reach = min(reach * own + extra.pull[opposite] / CERTAIN, reach)
        row.bound = epsilon + max(1 - 2 * epsilon, 0.0) * reach
    records[player] = np.int64(action) | 2 * gains
    rise, row.payoff = payoff - row.payoff, payoff
    return rise, gains - np.int64(record >> 1)


@kernel
def count_weights(
    ledger: Computed, indptr: np.ndarray, indices: np.ndarray, records: np.ndarray, strengths: np.ndarray
) -> None:
    for player in range(records.size):
        row = ledger.players[player]
        # 2^UNIT_BITS over the power of two above its strength, by the floats' exponent fields.
        exponent = 2 * 1023 + UNIT_BITS - 1 - (np.float64(strengths[player]).view(np.int64) >> 52)
        row.units = np.int64(min(int(exponent), 2046) << 52).view(np.float64)
        s = k = 0
        for edge in range(np.uint64(indptr[player]), np.uint64(indptr[player + 1])):
            keep_scalar()
            units = _in_units(row, weight_of(ledger, edge))
            k += units
            s += units * (records[indices[edge]] & 1)
        row.s, ledger.extras[player].k, strength = s, k, k / row.units
        for x in range(2):
            row.base[x] = evaluate(ledger.game, player, float(x), 0.0, strength, 0.0)
            if ledger.is_linear and k:
                row.slope[x] = (evaluate(ledger.game, player, float(x), strength, strength, 0.0) - row.base[x]) / k
            elif k:
                row.slope[x] = evaluate(ledger.game, player, float(x), min(strength, 1.0), strength, 0.0)


@kernel
def find_ranges(ledger: Computed, at_ends: bool, ranges: np.ndarray) -> None:
    """ranges[player, x] is its least and its greatest payoff: at s = 0 and s = k, or at every whole s."""
    for player in range(ledger.players.size):
        k = ledger.extras[player].k / ledger.players[player].units
        for x in range(2):
            low = high = ledger.players[player].base[x]
            for below in range(1 if at_ends else int(k)):
                payoff = evaluate(ledger.game, player, float(x), k - below, k, 0.0)
                low, high = min(low, payoff), max(high, payoff)
            ranges[player, x, 0], ranges[player, x, 1] = low, high


@kernel
def find_payoffs(ledger: Computed, indptr: np.ndarray, indices: np.ndarray, records: np.ndarray) -> None:
    for player in range(records.size):
        if ledger.bounded_by == PULLS:
            row, extra = ledger.players[player], ledger.extras[player]
            total = cooperators = 0
            for edge in range(np.uint64(indptr[player]), np.uint64(indptr[player + 1])):
                prefetch(ledger.extras, indices[min(edge + np.uint64(AHEAD), np.uint64(indices.size - 1))])
                action = records[indices[edge]] & 1
                appeal = ledger.extras[indices[edge]].appeal[np.uint64(action)]
                pull = _pull(_in_units(row, weight_of(ledger, edge)), extra.k, appeal)
                total, cooperators = total + pull, cooperators + pull * action
            extra.pull[0], extra.pull[1] = total - cooperators, cooperators
        _refresh(ledger, records, np.uint32(player), np.bool_(False))


@inlined
def _pass_on(ledger: Computed, board: Board, players: np.ndarray, edges: int, is_simple: bool) -> None:
    """Add the weights in `running` to the neighbours' s. The batch's own players follow, as entries without an edge."""
    payoff, unsatisfied = 0.0, 0
    for entry in range(np.uint64(edges + players.size)):
        player = board.neighbours[entry]
        row = ledger.players[player]
        before, weight = row.bound, board.running[entry]
        row.s += ((weight > 0) - np.int64(weight < 0)) * _in_units(row, abs(weight))
        rise, discontent = _refresh(ledger, board.records, player, is_simple)
        payoff += rise
        unsatisfied += discontent
        board.seen[entry] = row.bound > before
    board.tallies[0].payoff += payoff
    board.tallies[0].unsatisfied += unsatisfied


@flip.case(Computed)
def _flip(ledger: Computed, board: Board, players: np.ndarray, edges: int) -> None:
    is_simple = ledger.is_linear and ledger.bounded_by == ANY_GAIN
    for index in range(players.size):
        player = board.neighbours[edges + index] = players[index]
        board.running[edges + index] = 0.0
        prefetch(ledger.watcher_weights, board.indptr[player] & ledger.edge_mask)
        prefetch(ledger.watcher_weights, (board.indptr[player] + 8) & ledger.edge_mask)
        prefetch(ledger.players, player)
        count_change(board, player, cell_of(board, player))
        board.records[player] ^= 1
    edge, influence = np.uint64(0), 0.0
    for player in players:
        action = cell_of(board, player) & 1
        for position in range(np.int64(board.indptr[player]), np.int64(board.indptr[np.uint64(player + 1)])):
            weight, watcher = ledger.watcher_weights[np.uint64(position & ledger.edge_mask)], board.neighbours[edge]
            prefetch(ledger.players, watcher)
            board.running[edge] = weight * (2.0 * action - 1)
            influence += board.running[edge]
            edge += np.uint64(1)
            if not is_simple:
                prefetch(ledger.extras, watcher)
    if ledger.bounded_by == PULLS:
        edge = np.uint64(0)
        for player in players:
            action, appeal = cell_of(board, player) & 1, ledger.extras[player].appeal
            for _ in range(degree_of(board, player)):
                extra = ledger.extras[board.neighbours[edge]]
                units = _in_units(ledger.players[board.neighbours[edge]], abs(board.running[edge]))
                extra.pull[action] += _pull(units, extra.k, appeal[action])
                extra.pull[action ^ 1] -= _pull(units, extra.k, appeal[action ^ 1])
                edge += np.uint64(1)
    board.tallies[0].influence += influence
    if is_simple:
        _pass_on(ledger, board, players, edges, np.bool_(True))
    else:
        _pass_on(ledger, board, players, edges, np.bool_(False))


@fetch.case(Computed)
def _fetch(ledger: Computed, board: Board, player: int) -> None:
    prefetch(ledger.players, player)
    prefetch(ledger.weights, board.own_indptr[player] & ledger.edge_mask)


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
    return 0.5 * ledger.tolerance * _size(row, row.payoff, ledger.is_linear)


@weight_of.case(Computed)
def _weight(ledger: Computed, edge: int) -> float:
    return ledger.weights[np.uint64(np.int64(edge) & ledger.edge_mask)]
