"""Rules whose revisers look at their neighbours' payoffs: the exact chance, worked out when it is needed.

The ledger bounds that chance from the neighbours' actions alone. A player who turns out to be far below its bound
*dozes*: it joins a weaker list, or none, and marks its neighbours. When the action or payoff of a marked player
changes, its watchers return to the lists of their bounds. So a frontier that stands still costs nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from netgames.engine.board import Board, cell_of, own_edges, rival_or_self
from netgames.engine.candidates import Candidates, enlist
from netgames.engine.jit import inlined, keep_scalar
from netgames.engine.ledger import Ledger, level_now, payoff_of, rounding_of, weight_of
from netgames.engine.native import Native, evaluate

# The last four compare the reviser with one random neighbour.
BEST, FITTEST, TABLED, FORMULA, PROPORTIONAL, CERTAIN = range(6)


class Look(NamedTuple):
    kind: int
    indices: np.ndarray  # those whom each player watches
    marked: np.ndarray
    scratch: np.ndarray  # a byte for each player
    dozes: bool
    epsilon: float
    lone_chance: float  # of a player without neighbours
    selection: float
    fitness: np.ndarray  # by cell, relative to the highest payoff; empty without tables, or if it could underflow
    rank: np.ndarray  # by cell, if any. TABLED: its row and column in `table`. BEST: 2·(rank of its payoff) + action
    table: np.ndarray
    formula: Native  # FORMULA
    phi: float  # PROPORTIONAL; if it is 0, each player's least and greatest payoff are in `ranges`
    ranges: np.ndarray


@inlined
def _is_unlike(board: Board, player: int, other: int) -> int:
    return np.int64((cell_of(board, player) ^ cell_of(board, other)) & 1)  # type: ignore[return-value]


@inlined
def best_is_unlike(look: Look, board: Board, ledger: Ledger, player: int) -> bool:
    if look.rank.size:
        # With the lowest bit set for one's own action, that action wins a tie.
        own = look.rank[cell_of(board, player)]
        best, mask = own | 1, ~own & 1
        for edge in own_edges(board, player):
            keep_scalar()
            best = max(best, look.rank[cell_of(board, look.indices[edge])] ^ mask)
        return ~best & 1 != 0
    ally, rival = payoff_of(ledger, board, player) + rounding_of(ledger, player), -math.inf
    for edge in own_edges(board, player):
        other = look.indices[edge]
        payoff, rounding = payoff_of(ledger, board, other), rounding_of(ledger, other)
        unlike = _is_unlike(board, player, other)
        ally = max(ally, -math.inf if unlike else payoff + rounding)
        rival = max(rival, payoff - rounding if unlike else -math.inf)
    return rival > ally


@inlined
def relative_fitness(look: Look, board: Board, ledger: Ledger, player: int, top: float) -> float:
    """Where fitness is tabled, `top` is taken to be the highest payoff there is."""
    if look.fitness.size:
        return look.fitness[cell_of(board, player)]
    return math.exp(look.selection * (payoff_of(ledger, board, player) - top))


@inlined
def _unlike_fitness(look: Look, board: Board, ledger: Ledger, player: int) -> float:
    """The other action's share of the neighbours' fitness, which is relative to the fittest so as not to overflow."""
    top = -math.inf
    if not look.fitness.size:
        for edge in own_edges(board, player):
            payoff = payoff_of(ledger, board, look.indices[edge])
            top = payoff if payoff > top else top
    unlike = total = 0.0
    for edge in own_edges(board, player):
        other = look.indices[edge]
        fitness = weight_of(ledger, edge) * relative_fitness(look, board, ledger, other, top)
        unlike += fitness * _is_unlike(board, player, other)
        total += fitness
    return unlike / total


@inlined
def _mean_copy_chance(look: Look, board: Board, ledger: Ledger, player: int) -> float:
    """Only a formula is worth a branch on the neighbour's action, which cannot be predicted."""
    own, rounding = payoff_of(ledger, board, player), rounding_of(ledger, player)
    copied = total = 0.0
    for edge in own_edges(board, player):
        other, weight = look.indices[edge], weight_of(ledger, edge)
        total += weight
        if look.kind == TABLED:
            copied += look.table[look.rank[cell_of(board, player)], look.rank[cell_of(board, other)]]
            continue
        unlike = _is_unlike(board, player, other)
        other = rival_or_self(board, player, other)
        theirs, margin = payoff_of(ledger, board, other), rounding + rounding_of(ledger, other)
        if look.kind == PROPORTIONAL:
            phi = look.phi
            if not phi:
                mine, others = look.ranges[player], look.ranges[other]
                phi = max(mine[1], others[1]) - min(mine[0], others[0]) or 1.0
            chance = (theirs - own) * (unlike & (theirs - own > margin)) / phi
            copied += weight * (chance if chance < 1 else 1.0)
        elif look.kind == CERTAIN:
            copied += weight * unlike
        elif unlike:
            copied += weight * evaluate(
                look.formula, player, own, own if abs(theirs - own) <= margin else theirs, 0.0, 0.0
            )
    return copied / total


def looked_chance(look: Look, board: Board, ledger: Ledger, player: int) -> float:
    if board.own_indptr[player] == board.own_indptr[np.uint64(player + 1)]:
        return look.lone_chance
    if look.kind == BEST:
        intended = 1.0 * best_is_unlike(look, board, ledger, player)
    elif look.kind == FITTEST:
        intended = _unlike_fitness(look, board, ledger, player)
    else:
        intended = _mean_copy_chance(look, board, ledger, player)
    return look.epsilon + (1 - 2 * look.epsilon) * intended


@inlined
def doze(board: Board, look: Look, player: int) -> None:
    for edge in own_edges(board, player):
        look.marked[look.indices[edge]] = True


@inlined
def wake(board: Board, candidates: Candidates, ledger: Ledger, look: Look, players: np.ndarray) -> int:
    """List the watchers of those `players` who are marked. Return the work done."""
    work = 0
    for player in players:
        if look.marked[player]:
            look.marked[player] = False
            for watcher in board.indices[board.indptr[player] : board.indptr[np.uint64(player + 1)]]:
                enlist(candidates, watcher, level_now(ledger, board, watcher))
                work += 1
    return work
