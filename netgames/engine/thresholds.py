"""The ledger of best response where no table fits, but payoffs are linear in s.

One action is then strictly better above one value of s, and the other below another, with ties between them. So a
player need only count its *room*: how many units s may still move before it gains by switching.
"""

from typing import Any, NamedTuple

import numpy as np

from netgames.engine.board import FETCH_AHEAD, Board, cell_of, count_change
from netgames.engine.candidates import level_of
from netgames.engine.jit import inlined, kernel, prefetch
from netgames.engine.ledger import bound_of, fetch, flip, is_unsatisfied, level_now, payoff_of
from netgames.engine.native import Native, evaluate
from netgames.engine.units import (
    UNIT_BITS,
    Weights,
    cache_lines,
    count_units,
    fetch_weights,
    gather_weights,
    in_units,
    weights_of,
)
from netgames.networks.network import Network

OUT_OF_REACH = 1.5 * 2**UNIT_BITS
SIGNS = np.array([1.0, -1.0])  # of the change in s, by the action that a neighbour gives up
PLAYER = np.dtype(
    [
        ("room", np.int64),  # negative if it is unsatisfied
        ("origin", np.int64),  # its room at s = 0
        ("tied", np.int64),  # the sum of its rooms under both actions, which is the width of the tie
        ("units", np.float64),  # by which its room grows with a weight of 1; a power of two, or its negative
        ("base", np.float64, 2),  # the payoff at s = 0 of its action, and then of the other
        ("slope", np.float64, 2),  # and their rises with a weight of 1
    ]
)


class Thresholds(NamedTuple):
    players: np.ndarray
    weights: Weights
    chance: np.ndarray  # of a satisfied player, and of an unsatisfied one
    level: np.ndarray  # likewise

    def tastes(self, state: np.ndarray) -> np.ndarray:
        """For each player, how much more a cooperating neighbour adds to its payoff if it cooperates too."""
        return np.diff(self.players["slope"]).ravel() * (1 - 2 * state)


def new_thresholds(network: Network, game: Native, tolerance: float, epsilon: float, records: np.ndarray) -> Thresholds:
    chance = np.array([epsilon, 1 - epsilon])
    ledger = Thresholds(cache_lines(network.n, PLAYER), weights_of(network), chance, level_of(chance).astype(np.int64))
    count_units(network, records, *(ledger.players[name] for name in ("units", "room", "tied")))
    _place(ledger, game, tolerance, records)
    return ledger


@inlined
def _within_reach(units: float) -> int:
    units = units if units > -OUT_OF_REACH else -OUT_OF_REACH
    return np.int64(np.floor(units if units < OUT_OF_REACH else OUT_OF_REACH))  # type: ignore[return-value]


@inlined
def _sign_bits(value: float) -> int:
    """−1 if it is negative, and else 0."""
    return np.float64(value).view(np.int64) >> 63  # type: ignore[return-value]


@inlined
def _larger(first: float, second: float) -> float:
    return abs(first) if abs(first) > abs(second) else abs(second)


@kernel
def _place(ledger: Thresholds, game: Native, tolerance: float, records: np.ndarray) -> None:
    """Fill the rows, which come with s as `room` and k as `tied`. Separate loops overlap their turns better."""
    for player in range(np.uint64(records.size)):
        row, x = ledger.players[player], records[player]
        strength = row.tied / row.units
        # In a fixed order, so that a formula's branch on x can be predicted.
        row.base[x] = evaluate(game, player, 0.0, 0.0, strength, 0.0)
        row.base[np.uint32(x ^ 1)] = evaluate(game, player, 1.0, 0.0, strength, 0.0)
        row.slope[x] = evaluate(game, player, 0.0, strength, strength, 0.0)
        row.slope[np.uint32(x ^ 1)] = evaluate(game, player, 1.0, strength, strength, 0.0)
    for player in range(np.uint64(records.size)):
        row = ledger.players[player]
        s, k, own, other = row.room, row.tied, row.base[0], row.base[1]
        own_rise, other_rise = row.slope[0] - own, row.slope[1] - other
        # Terms that cancel leave their rounding errors behind. Their size shows at s = 0.
        size, lead, turn = _larger(own, other), own - other, other_rise - own_rise
        if abs(turn) > tolerance * _larger(size, _larger(row.slope[0], row.slope[1])):
            crossing = lead / turn if lead / turn > 0 else 0.0
            margin = tolerance * _larger(size, own + own_rise * (crossing if crossing < 1 else 1.0))
            stays, returns = (margin + lead) / abs(turn) * k, (margin - lead) / abs(turn) * k
        else:  # the neighbours make no difference
            stays, returns = np.copysign(np.inf, tolerance * size + lead), np.copysign(np.inf, tolerance * size - lead)
        strength = (k or 1) / row.units
        row.slope[0], row.slope[1] = own_rise / strength, other_rise / strength
        row.origin = _within_reach(stays)
        row.tied = row.origin + _within_reach(returns)
        row.units = np.copysign(row.units, -turn)
        row.room = row.origin + s * (1 | _sign_bits(row.units))


@inlined
def _payoff(row: Any, which: int) -> float:
    return row.base[which] + row.slope[which] * ((row.room - row.origin) / row.units)


@flip.case(Thresholds)
def _flip(ledger: Thresholds, board: Board, players: np.ndarray, edges: int) -> None:
    payoff, influence, unsatisfied = 0.0, 0.0, 0
    for player in players:
        row = ledger.players[player]
        fetch_weights(ledger.weights, board, player)
        count_change(board, player, cell_of(board, player))
        board.records[player] ^= 1
        payoff += _payoff(row, np.uint64(1)) - _payoff(row, np.uint64(0))
        unsatisfied += (row.room >> 63) - (row.tied - row.room >> 63)
        row.room, row.origin, row.units = row.tied - row.room, row.tied - row.origin, -row.units
        row.base[0], row.base[1] = row.base[1], row.base[0]
        row.slope[0], row.slope[1] = row.slope[1], row.slope[0]
    gather_weights(ledger.weights, board, players, edges)
    for edge in range(np.uint64(edges)):
        prefetch(ledger.players, board.neighbours[edge + FETCH_AHEAD])
        row, weight = ledger.players[board.neighbours[edge]], board.running[edge]
        given_up = np.int64(board.owners[edge])
        shrinks = _sign_bits(row.units) ^ -given_up
        before = row.room
        after = row.room = before + (in_units(weight, abs(row.units)) ^ shrinks) - shrinks
        board.wakes[edge] = before ^ after < 0
        unsatisfied += (before >> 63) - (after >> 63)
        weight *= SIGNS[np.uint64(given_up)]
        payoff += row.slope[0] * weight
        influence += weight
    tally = board.tallies[0]
    tally.payoff += payoff
    tally.influence += influence
    tally.unsatisfied += unsatisfied


@fetch.case(Thresholds)
def _fetch(ledger: Thresholds, player: int) -> None:
    prefetch(ledger.players, player)


@is_unsatisfied.case(Thresholds)
def _is_unsatisfied(ledger: Thresholds, board: Board, player: int) -> int:
    return np.int64(ledger.players[player].room < 0)  # type: ignore[return-value]


@bound_of.case(Thresholds)
def _bound(ledger: Thresholds, board: Board, player: int) -> float:
    return ledger.chance[np.uint64(ledger.players[player].room < 0)]


@level_now.case(Thresholds)
def _level(ledger: Thresholds, board: Board, player: int) -> int:
    return ledger.level[np.uint64(ledger.players[player].room < 0)]


@payoff_of.case(Thresholds)
def _payoff_of(ledger: Thresholds, board: Board, player: int) -> float:
    return _payoff(ledger.players[player], np.uint64(0))
