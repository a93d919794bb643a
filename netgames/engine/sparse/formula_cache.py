"""The payoff cache for weights, directions and unequal players, where each payoff comes from a formula.

A record holds the action in bit 0, and in bit 1 whether the player is unsatisfied. Above them is its model term under
each action, as imitation_cache.py defines it.
"""

from typing import Any, NamedTuple

import numpy as np

from netgames.engine.native.formulas import Native, evaluate
from netgames.engine.native.intrinsics import keep_scalar, prefetch
from netgames.engine.native.jit import inlined, kernel
from netgames.engine.paths import ADVANTAGE, ANY_GAIN, ANY_UNLIKE, OWN_CHANCE
from netgames.engine.sparse.candidates import level_for
from netgames.engine.sparse.imitation_cache import ONE
from netgames.engine.sparse.payoff_cache import (
    bound_of,
    fetch,
    fetch_unlike,
    fetch_weight,
    flip,
    is_unsatisfied,
    level_now,
    payoff_of,
    rounding_of,
    weight_of,
)
from netgames.engine.sparse.state import FETCH_AHEAD, State, cell_of, count_change, own_edges, unlike_or_self
from netgames.engine.sparse.units import UNIT_BITS, Weights, fetch_weights, gather_weights, in_units
from netgames.model.tables import rounding_limit

TERM_BITS = 15
FULL_TERM = 1 << TERM_BITS - 1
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
EXTRA = np.dtype([("k", np.int64), ("model_sum", np.uint32, 2)])  # over the neighbours who play each action
# Whether the rule has so far been seen to leave anything to chance, and to switch without a gain.
OBSERVED = np.dtype([("is_random", np.bool_), ("is_losing", np.bool_)])


class FormulaCache(NamedTuple):
    players: np.ndarray
    extras: np.ndarray
    weights: Weights
    game: Native
    is_linear: bool
    switch: Native
    bounded_by: int
    epsilon: float
    tolerance: float
    pivots: np.ndarray
    per_phi: float
    observed: np.ndarray  # one OBSERVED

    def has_opposed_players(self) -> bool:
        """Whether some gain by matching their neighbours and others by differing, which only a linear game shows."""
        complementarity = np.diff(self.players["slope"])
        return self.is_linear and bool(complementarity.min() < 0 < complementarity.max())


_rounding_limit = inlined(rounding_limit)


@inlined
def _weighted_term(share: float, record: int, action: int) -> int:
    """Of a neighbour who holds this share of the player's k."""
    model_term = record >> 2 + TERM_BITS * action & (1 << TERM_BITS) - 1
    return np.int64(np.ceil(share * (model_term * (ONE // FULL_TERM))))  # type: ignore[return-value]


@inlined
def _tie_margin(cache: FormulaCache, row: Any, payoff: float) -> float:
    """Terms that cancel leave their rounding errors behind. Their size shows at s = 0 and s = 1."""
    terms, other = abs(row.base[0]), abs(row.base[1])
    terms = other if other > terms else terms
    if not cache.is_linear:
        terms = max(terms, abs(row.slope[0]), abs(row.slope[1]))
    margin = cache.tolerance * (abs(payoff) if abs(payoff) > terms else terms)
    if margin > _rounding_limit(0.0):
        keep_scalar()  # which keeps this a branch, so that ordinary games never divide
        return max(min(margin, _rounding_limit(2.0**UNIT_BITS / row.units)), cache.tolerance * abs(payoff))
    return margin


@inlined
def _refresh(cache: FormulaCache, records: np.ndarray, player: int) -> tuple[float, int]:
    """Work out all that follows from its action and s. Return the rise in its payoff and in the unsatisfied."""
    row, extra, record = cache.players[player], cache.extras[player], records[player]
    action, opposite = np.uint64(record & 1), np.uint64(~record & 1)
    x, s, k = float(action), row.s / row.units, extra.k / row.units
    if cache.is_linear:
        payoff, other = row.base[action] + row.slope[action] * row.s, row.base[opposite] + row.slope[opposite] * row.s
    else:
        # In a fixed order, so that a formula's branch on x can be predicted.
        both = evaluate(cache.game, player, 0.0, s, k, 0.0), evaluate(cache.game, player, 1.0, s, k, 0.0)
        payoff, other = both[0] * (1 - x) + both[1] * x, both[0] * x + both[1] * (1 - x)
    margin, epsilon = _tie_margin(cache, row, payoff), cache.epsilon
    gains = other - payoff > margin
    if cache.bounded_by == ANY_GAIN:
        row.bound = abs(_AS_FLOAT[np.uint64(gains)] - epsilon)
    elif cache.bounded_by == OWN_CHANCE:
        intended = evaluate(cache.switch, player, x, s, k, (other - payoff) * (abs(other - payoff) > margin) + 0.0)
        bound = row.bound = intended * (1 - epsilon) + (1 - intended) * epsilon
        cache.observed[0].is_random |= (bound > 0) & (bound < 1)
        cache.observed[0].is_losing |= (bound > 0) > gains
    else:
        unlike = row.s + np.int64(action) * (extra.k - 2 * row.s)
        reach = np.float64(unlike > 0) if cache.bounded_by == ANY_UNLIKE else unlike / max(extra.k, 1)
        if cache.bounded_by == ADVANTAGE:
            own = (cache.pivots[opposite] - payoff) * cache.per_phi
            tighter = reach * (own if own > 0 else 0.0) + extra.model_sum[opposite] / ONE
            reach = tighter if tighter < reach else reach
        row.bound = epsilon + max(1 - 2 * epsilon, 0.0) * reach
    records[player] = record & ~2 | 2 * gains
    rise, row.payoff = payoff - row.payoff, payoff
    return rise, gains - np.int64(record >> 1 & 1)


@kernel
def find_lines(players: np.ndarray, extras: np.ndarray, game: Native, is_linear: bool) -> bool:
    """Fill in `base` and `slope`. Return whether they are accurate: a line down from a huge penalty is not."""
    is_accurate = True
    for player in range(players.size):
        row, k = players[player], extras[player].k
        row.payoff, row.bound, strength = 0.0, 0.0, k / row.units
        for x in range(2):
            row.base[x] = evaluate(game, player, float(x), 0.0, strength, 0.0)
            row.slope[x] = evaluate(
                game, player, float(x), strength if is_linear else min(strength, 1.0), strength, 0.0
            )
            if is_linear:
                row.slope[x] = (row.slope[x] - row.base[x]) / max(k, 1)
                is_accurate &= 1e-15 * abs(row.base[x]) <= _rounding_limit(strength)
    return is_accurate


@kernel
def find_ranges(players: np.ndarray, extras: np.ndarray, game: Native, at_ends: bool, ranges: np.ndarray) -> None:
    """ranges[:, x, player] is its least and its greatest payoff: at s = 0 and s = k, or at every whole s."""
    for player in range(players.size):
        k = extras[player].k / players[player].units
        for x in range(2):
            low = high = players[player].base[x]
            for below in range(1 if at_ends else int(k)):
                payoff = evaluate(game, player, float(x), k - below, k, 0.0)
                low, high = min(low, payoff), max(high, payoff)
            ranges[0, x, player], ranges[1, x, player] = low, high


@kernel
def find_payoffs(cache: FormulaCache, indptr: np.ndarray, indices: np.ndarray, records: np.ndarray) -> None:
    for player in range(records.size):
        if cache.bounded_by == ADVANTAGE:
            row, extra = cache.players[player], cache.extras[player]
            total, cooperators, per_k = 0, 0, 1 / extra.k
            for edge in range(np.uint64(indptr[player]), np.uint64(indptr[player + 1])):
                keep_scalar()
                record = np.int64(records[indices[edge]])
                term = _weighted_term(in_units(weight_of(cache, edge), row.units) * per_k, record, record & 1)
                total, cooperators = total + term, cooperators + term * (record & 1)
            extra.model_sum[0], extra.model_sum[1] = total - cooperators, cooperators
        _refresh(cache, records, np.uint32(player))


@flip.case(FormulaCache)
def _flip(cache: FormulaCache, state: State, players: np.ndarray, edges: int) -> None:
    for index in range(players.size):
        player = state.neighbours[edges + index] = players[index]  # to be refreshed with their neighbours
        fetch_weights(cache.weights, state, player)
        count_change(state, player, cell_of(state, player))
        state.records[player] ^= 1
    gather_weights(cache.weights, state, players, edges)
    payoff, influence, unsatisfied = 0.0, 0.0, 0
    for edge in range(np.uint64(edges)):
        neighbour, later = state.neighbours[edge], state.neighbours[edge + FETCH_AHEAD]
        prefetch(cache.players, later)
        prefetch(cache.extras, later)
        prefetch(state.records, later)
        row, owner = cache.players[neighbour], np.int64(state.owners[edge])
        given_up, units = owner & 1, in_units(state.running[edge], row.units)
        row.s += (units ^ -given_up) + given_up
        influence += state.running[edge] * (1 - 2 * given_up)
        state.running[edge] = units
    if cache.bounded_by == ADVANTAGE:
        for edge in range(np.uint64(edges)):
            extra, owner = cache.extras[state.neighbours[edge]], np.int64(state.owners[edge])
            share, sign = state.running[edge] * (1 / extra.k), 1 - 2 * (owner & 1)
            extra.model_sum[0] -= sign * _weighted_term(share, owner, np.int64(0))
            extra.model_sum[1] += sign * _weighted_term(share, owner, np.int64(1))
    for entry in range(np.uint64(edges + players.size)):
        player = state.neighbours[entry]
        before = cache.players[player].bound
        rise, more_unsatisfied = _refresh(cache, state.records, player)
        payoff += rise
        unsatisfied += more_unsatisfied
        state.wakes[entry] = cache.players[player].bound > before
    counters = state.counters[0]
    counters.payoff += payoff
    counters.influence += influence
    counters.unsatisfied += unsatisfied


@fetch.case(FormulaCache)
def _fetch(cache: FormulaCache, player: int) -> None:
    prefetch(cache.players, player)


@fetch_weight.case(FormulaCache)
def _fetch_weight(cache: FormulaCache, edge: int) -> None:
    prefetch(cache.weights.own, edge & cache.weights.mask)


@fetch_unlike.case(FormulaCache)
def _fetch_unlike(cache: FormulaCache, state: State, indices: np.ndarray, player: int, threshold: float) -> None:
    if threshold < cache.players[player].bound:
        for edge in own_edges(state, player):
            keep_scalar()
            prefetch(cache.players, unlike_or_self(state, player, indices[edge]))


@bound_of.case(FormulaCache)
def _bound(cache: FormulaCache, state: State, player: int) -> float:
    return cache.players[player].bound


@level_now.case(FormulaCache)
def _level(cache: FormulaCache, state: State, player: int) -> int:
    return level_for(cache.players[player].bound)


@is_unsatisfied.case(FormulaCache)
def _is_unsatisfied(cache: FormulaCache, state: State, player: int) -> int:
    return cell_of(state, player) >> 1 & 1


@payoff_of.case(FormulaCache)
def _payoff(cache: FormulaCache, state: State, player: int) -> float:
    return cache.players[player].payoff


@rounding_of.case(FormulaCache)
def _rounding(cache: FormulaCache, player: int) -> float:
    row = cache.players[player]
    return 0.5 * _tie_margin(cache, row, row.payoff)


@weight_of.case(FormulaCache)
def _weight(cache: FormulaCache, edge: int) -> float:
    return cache.weights.own[np.uint64(np.int64(edge) & cache.weights.mask)]
