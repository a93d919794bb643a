"""The payoff cache of proportional imitation, with a tight bound on the chance to switch.

Player i switches with chance (1/k) Σ f(π_j − π_i), over its neighbours j who play the other action. Keeping that
exact would take updates two steps away from every change. But for any pivot θ,

    f(π_j − π_i) ≤ f(best_j − θ) + f(θ − π_i)

where best_j is the most that j's degree and action can earn. The first term belongs to the role model j: its *model
term*. Their sum over those neighbours is i's *model sum*. The second, i's own term, depends on its cell alone. Both
move only when a neighbour changes.
"""

import sys
from typing import Any, NamedTuple

import numpy as np

from netgames.engine.native.intrinsics import bit_length, prefetch
from netgames.engine.native.jit import inlined
from netgames.engine.sparse.candidates import LEVELS
from netgames.engine.sparse.payoff_cache import bound_of, chance_of, confirm, flip, level_now
from netgames.engine.sparse.state import FETCH_AHEAD, State, cell_of, count_change, degree_of, gather, neighbour_sums
from netgames.model.rules import Law
from netgames.model.tables import Tables, payoffs_without_rounding, unlike_neighbours
from netgames.networks.network import Network

# Bounds are integers, rounded up, so that they are kept without drift. This one stands for a chance of 1.
ONE_BITS = 30
ONE = 2**ONE_BITS

CELL = np.dtype(
    [
        ("payoff", np.float64),
        ("own", np.int32),  # the bound is own + per_sum · model_sum
        ("per_sum", np.int32),
        ("model_term", np.int32),
        ("unsatisfied", np.int32),
    ]
)


class ImitationCache(NamedTuple):
    cells: np.ndarray
    # Entry 2·cell + x is what a change of that cell's player adds to the record of a neighbour who plays x.
    increments: np.ndarray
    per_payoff: float  # one over Φ
    epsilon: float


def new_imitation_cache(tables: Tables, law: Law, epsilon: float) -> ImitationCache:
    payoff = payoffs_without_rounding(tables)
    others = unlike_neighbours(tables)
    degree = np.maximum(tables.k, 1)[:, None]
    # Only a player with such a neighbour can be copied to any effect.
    best = np.maximum.reduceat(np.where(others > 0, payoff, payoff.min()), tables.first_row)
    scale, pivot = float(law.scale or np.ptp(payoff) or 1), _pivots(payoff, others, best[tables.degrees > 0])
    with np.errstate(over="ignore"):
        model_term, own = ((best - pivot) / scale).clip(0, 1), ((pivot[::-1] - payoff) / scale).clip(0, 1)

    unit = max(1, min(2**14, ONE // max(int(tables.degrees[-1]), 1)))  # keeps a hub's model sum within 31 bits
    deliberate = max(1 - 2 * epsilon, 0)
    cells = np.empty(payoff.shape, CELL)
    cells["payoff"] = payoff
    cells["own"] = np.ceil((epsilon + deliberate * own * others / degree) * ONE)
    cells["per_sum"] = np.ceil(deliberate * ONE / unit / degree)
    cells["model_term"] = np.repeat(np.ceil(model_term * unit), tables.degrees + 1, axis=0)
    cells["unsatisfied"] = tables.gain > 0
    # The changer's new term joins the neighbour's model sum, or its old term leaves it.
    terms = np.ceil(model_term * unit).astype(np.int64) << 32
    increments = np.column_stack([terms[:, 1] + 2, 2 - terms[:, 0], -terms[:, 1] - 2, terms[:, 0] - 2])
    increments = np.repeat(increments, tables.degrees + 1, axis=0).ravel()
    return ImitationCache(cells.ravel(), increments, min(1 / scale, sys.float_info.max), float(epsilon))


def with_model_sums(network: Network, cells: np.ndarray, cache: ImitationCache, actions: np.ndarray) -> np.ndarray:
    """The players' records."""
    model_terms = np.ascontiguousarray(cache.cells["model_term"])
    model_term, model_sum = model_terms.take(cells), np.zeros(network.n, np.int64)
    for action in (0, 1):
        if model_terms[action::2].any():
            model_sum += neighbour_sums(network, model_term * (actions == action)) * (actions != action)
    return (model_sum << 32) | cells


def _pivots(payoff: np.ndarray, others: np.ndarray, best: np.ndarray) -> np.ndarray:
    """For each action that may be copied, the highest θ that costs the bound nothing on one of its two sides."""
    if best.size == 0:
        return np.zeros(2)
    poorest_copier = np.array([payoff[:, x].min(where=others[:, x] > 0, initial=np.inf) for x in (1, 0)])
    return np.maximum(best.min(axis=0), poorest_copier)


@inlined
def _bound(cache: ImitationCache, record: Any) -> int:
    cell = cache.cells[np.uint32(record)]
    return cell.own + cell.per_sum * (record >> 32)


@bound_of.case(ImitationCache)
def _bound_of(cache: ImitationCache, state: State, player: int) -> float:
    return _bound(cache, state.records[player]) * (1 / ONE)


@level_now.case(ImitationCache)
def _level(cache: ImitationCache, state: State, player: int) -> int:
    bound = _bound(cache, state.records[player])
    return min(max(ONE_BITS - bit_length(bound), 0), LEVELS - 1) + (bound == 0)  # which makes it UNLISTED


@inlined
def _copy_chance(cache: ImitationCache, cell: int, other: int) -> float:
    """The chance that a player in `cell` changes action by looking at one in `other`."""
    advantage = (cache.cells[other].payoff - cache.cells[cell].payoff) * cache.per_payoff
    differs = np.int64((cell ^ other) & 1)
    return min(max(advantage, 0.0), 1.0) * differs


@inlined
def _with_mistakes(cache: ImitationCache, total: float, degree: int) -> float:
    return cache.epsilon + (1 - 2 * cache.epsilon) * total / max(degree, 1)


@chance_of.case(ImitationCache)
def _chance(cache: ImitationCache, state: State, player: int) -> float:
    total = 0.0
    for neighbour in state.indices[state.indptr[player] : state.indptr[player + 1]]:
        total += _copy_chance(cache, cell_of(state, player), cell_of(state, neighbour))
    return _with_mistakes(cache, total, degree_of(state, player))


@confirm.case(ImitationCache)
def _confirm(cache: ImitationCache, state: State, threshold: np.ndarray, passed: int) -> tuple[int, int]:
    done = count = work = 0
    while done < passed:
        taken, edges = gather(state, state.changers[done:passed])
        for edge in range(np.uint64(edges)):
            prefetch(state.records, state.neighbours[edge + FETCH_AHEAD])
            state.seen[edge] = other = cell_of(state, state.neighbours[edge])
            prefetch(cache.cells, other)
        total = 0.0
        for edge in range(np.uint64(edges)):
            state.running[edge] = total
            total += _copy_chance(cache, state.owners[edge], np.uint32(state.seen[edge]))
        state.running[edges] = total
        start = np.uint64(0)
        for index in range(np.uint64(done), np.uint64(done + taken)):
            player = state.changers[np.uint64(count)] = state.changers[index]
            degree = degree_of(state, player)
            end = start + np.uint64(degree)
            count += threshold[index] < _with_mistakes(cache, state.running[end] - state.running[start], degree)
            start = end
        done += taken
        work += edges
    return count, work


@inlined
def _increment(cache: ImitationCache, owner: int, record: int) -> int:
    return cache.increments[np.uint64(2 * owner + (record & 1))]


@flip.case(ImitationCache)
def _flip(cache: ImitationCache, state: State, players: np.ndarray, edges: int) -> None:
    payoff, unsatisfied = 0.0, 0
    for player in players:
        cell = cell_of(state, player)
        state.records[player] ^= 1
        prefetch(cache.increments, 2 * cell)
        count_change(state, player, cell)
        left, entered = cache.cells[cell], cache.cells[np.uint32(cell ^ 1)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
    # Short loops, since the processor overlaps many turns of those.
    for edge in range(np.uint64(edges)):
        prefetch(state.records, state.neighbours[edge + FETCH_AHEAD])
        neighbour = state.neighbours[edge]
        before = state.seen[edge] = state.records[neighbour]
        after = state.records[neighbour] = before + _increment(cache, state.owners[edge], before)
        prefetch(cache.cells, np.uint32(before))
        prefetch(cache.cells, np.uint32(after))
    model_sum = 0
    for edge in range(np.uint64(edges)):
        before, owner = state.seen[edge], state.owners[edge]
        after = before + _increment(cache, owner, before)
        left, entered = cache.cells[np.uint32(before)], cache.cells[np.uint32(after)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
        was, now = np.uint64(_bound(cache, before)), np.uint64(left.per_sum * (after >> 32) + entered.own)
        state.wakes[edge] = now & ~was > was  # its highest bit has risen
        state.seen[edge] = model_sum
        model_sum += left.model_term & (((before ^ owner) & 1) - 1)
    state.seen[edges] = model_sum
    # The chunk's own model sums come from the other side now, so they are counted afresh.
    start = np.uint64(0)
    for player in players:
        end = start + np.uint64(degree_of(state, player))
        state.records[player] = (state.seen[end] - state.seen[start]) << 32 | cell_of(state, player)
        start = end
    state.counters[0].payoff += payoff
    state.counters[0].unsatisfied += unsatisfied
