"""Rules whose revisers compare their neighbours' payoffs: the exact chance, worked out when it is needed.

The payoff cache bounds that chance from the neighbours' actions alone. A player who turns out to be far below its
bound *sleeps*: it joins a weaker list, or none, and marks its neighbours. When the action or payoff of a marked player
changes, its watchers wake and return to the lists of their bounds. So a frontier that stands still costs nothing.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from netgames.engine.native.formulas import NO_FORMULA, Native, evaluate
from netgames.engine.native.jit import inlined
from netgames.engine.sparse.candidates import Candidates, enlist
from netgames.engine.sparse.payoff_cache import PayoffCache, level_now, payoff_of, rounding_of, weight_of
from netgames.engine.sparse.state import State, cell_of, own_edges, unlike_or_self
from netgames.networks.network import Network

# The last four compare the reviser with one random neighbour, whom it always copies if it is that one's OFFSPRING.
BEST, FITTEST, TABLED, FORMULA, PROPORTIONAL, OFFSPRING = range(6)


class NeighbourRule(NamedTuple):
    """One class for all kinds, so that they share their compiled kernels."""

    kind: int
    indices: np.ndarray  # those whom each player watches
    marked: np.ndarray
    epsilon: float
    sleeps: bool = True
    # FITTEST and OFFSPRING
    selection: float = 0.0
    fitness: np.ndarray = np.empty(0)  # by cell, relative to the highest; empty without tables or if it could underflow
    # TABLED
    rank: np.ndarray = np.empty(0, np.uint32)  # by cell, its row and column in the table
    table: np.ndarray = np.zeros((1, 1))
    # FORMULA
    formula: Native = NO_FORMULA
    # PROPORTIONAL
    phi: float = 0.0
    ranges: np.ndarray = np.zeros((1, 2))  # each player's least and greatest payoff, if phi is 0


def new_neighbour_rule(kind: int, network: Network, epsilon: float, **details: Any) -> NeighbourRule:
    return NeighbourRule(kind, network.indices, np.zeros(network.n, bool), epsilon, **details)


@inlined
def _is_unlike(state: State, player: int, other: int) -> int:
    return np.int64((cell_of(state, player) ^ cell_of(state, other)) & 1)  # type: ignore[return-value]


@inlined
def best_is_unlike(rule: NeighbourRule, state: State, cache: PayoffCache, player: int) -> bool:
    best_alike, best_unlike = payoff_of(cache, state, player) + rounding_of(cache, player), -math.inf
    for edge in own_edges(state, player):
        other = rule.indices[edge]
        payoff, rounding = payoff_of(cache, state, other), rounding_of(cache, other)
        unlike = _is_unlike(state, player, other)
        best_alike = max(best_alike, -math.inf if unlike else payoff + rounding)
        best_unlike = max(best_unlike, payoff - rounding if unlike else -math.inf)
    return best_unlike > best_alike


@inlined
def relative_fitness(rule: NeighbourRule, state: State, cache: PayoffCache, player: int, top: float) -> float:
    """Where fitness is tabled, `top` is taken to be the highest payoff there is."""
    if rule.fitness.size:
        return rule.fitness[cell_of(state, player)]
    return math.exp(rule.selection * (payoff_of(cache, state, player) - top))


@inlined
def _unlike_fitness(rule: NeighbourRule, state: State, cache: PayoffCache, player: int) -> float:
    """The other action's share of the neighbours' fitness, which is relative to the fittest so as not to overflow."""
    top = -math.inf
    if not rule.fitness.size:
        for edge in own_edges(state, player):
            payoff = payoff_of(cache, state, rule.indices[edge])
            top = payoff if payoff > top else top
    unlike = total = 0.0
    for edge in own_edges(state, player):
        other = rule.indices[edge]
        fitness = weight_of(cache, edge) * relative_fitness(rule, state, cache, other, top)
        unlike += fitness * _is_unlike(state, player, other)
        total += fitness
    return unlike / total


@inlined
def _mean_copy_chance(rule: NeighbourRule, state: State, cache: PayoffCache, player: int) -> float:
    """Only a formula is worth a branch on the neighbour's action, which cannot be predicted."""
    own, rounding = payoff_of(cache, state, player), rounding_of(cache, player)
    copied = total = 0.0
    for edge in own_edges(state, player):
        other, weight = rule.indices[edge], weight_of(cache, edge)
        total += weight
        if rule.kind == TABLED:
            copied += rule.table[rule.rank[cell_of(state, player)], rule.rank[cell_of(state, other)]]
            continue
        unlike = _is_unlike(state, player, other)
        other = unlike_or_self(state, player, other)
        theirs, margin = payoff_of(cache, state, other), rounding + rounding_of(cache, other)
        if rule.kind == PROPORTIONAL:
            phi = rule.phi
            if not phi:
                mine, others = rule.ranges[player], rule.ranges[other]
                phi = max(mine[1], others[1]) - min(mine[0], others[0]) or 1.0
            chance = (theirs - own) * (unlike & (theirs - own > margin)) / phi
            copied += weight * (chance if chance < 1 else 1.0)
        elif rule.kind == OFFSPRING:
            copied += weight * unlike
        elif unlike:
            copied += weight * evaluate(
                rule.formula, player, own, own if abs(theirs - own) <= margin else theirs, 0.0, 0.0
            )
    return copied / total


def chance_from_neighbours(rule: NeighbourRule, state: State, cache: PayoffCache, player: int) -> float:
    if state.own_indptr[player] == state.own_indptr[np.uint64(player + 1)]:
        return 0.0 if rule.kind == OFFSPRING else rule.epsilon
    if rule.kind == BEST:
        intended = 1.0 * best_is_unlike(rule, state, cache, player)
    elif rule.kind == FITTEST:
        intended = _unlike_fitness(rule, state, cache, player)
    else:
        intended = _mean_copy_chance(rule, state, cache, player)
    return rule.epsilon + (1 - 2 * rule.epsilon) * intended


@inlined
def sleep(state: State, rule: NeighbourRule, player: int) -> None:
    for edge in own_edges(state, player):
        rule.marked[rule.indices[edge]] = True


@inlined
def wake(state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule, players: np.ndarray) -> int:
    """List the watchers of those `players` who are marked. Return the work done."""
    work = 0
    for player in players:
        if rule.marked[player]:
            rule.marked[player] = False
            for watcher in state.indices[state.indptr[player] : state.indptr[np.uint64(player + 1)]]:
                enlist(candidates, watcher, level_now(cache, state, watcher))
                work += 1
    return work
