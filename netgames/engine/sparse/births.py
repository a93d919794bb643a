"""Birth and death: in each of a round's n steps, a parent is drawn by fitness and one of its watchers copies it.

Only a parent with an unlike watcher, or a mistake, can change anything. A tree of sums holds those parents' fitness,
so idle steps are skipped in geometric runs. Fitness is counted in whole units, which keeps the sums free of drift; a
unit is at most 2^−48 of the total, and the units are chosen anew whenever that or an overflow demands it.
"""

import math
from typing import NamedTuple

import numpy as np

from netgames.engine.native.jit import inlined
from netgames.engine.sparse.candidates import Candidates
from netgames.engine.sparse.neighbour_rule import NeighbourRule, relative_fitness
from netgames.engine.sparse.payoff_cache import PayoffCache, payoff_of
from netgames.engine.sparse.rng import failures, uniform
from netgames.engine.sparse.schedules import ONE_BY_ONE, REVISION_WORK, choose
from netgames.engine.sparse.state import State, cell_of, degree_of
from netgames.networks.network import Network

FEWEST_UNITS, FRESH_UNITS, MOST_UNITS = 2**48, 2**55, 2**61
# With log-fitness in a range this narrow, and this share of steps changing something, rejection beats the tree.
MILD_SELECTION, BUSY = 3.0, 1 / 16

SCALE = np.dtype(
    [
        ("top", np.float64),  # a payoff
        ("units", np.float64),  # its fitness
        ("total", np.int64),  # everyone's
    ]
)


class Births(NamedTuple):
    directed: bool
    ceiling: float  # no payoff is higher; infinite if selection is not mild
    weights: np.ndarray  # beside the state's watchers; empty without weights
    fitness: np.ndarray
    unlike_watchers: np.ndarray  # for each player, its watchers who play the other action and are not frozen
    tree: np.ndarray  # node i is the sum of 2i and 2i + 1, and the players' leaves are the second half
    scales: np.ndarray  # one SCALE
    pace: float = ONE_BY_ONE


def new_births(network: Network, selection: float, payoff_range: tuple[float, float]) -> Births:
    low, high = payoff_range
    weights = network.watchers.weights
    return Births(
        bool(network.directed),
        high if selection * (high - low) <= MILD_SELECTION else math.inf,
        np.empty(0) if weights is None else weights,
        np.empty(network.n, np.int64),
        np.empty(network.n, np.int32),
        np.zeros(2 << (network.n - 1).bit_length(), np.int64),
        np.zeros(1, SCALE),
    )


@inlined
def _weigh(schedule: Births, state: State, cache: PayoffCache, rule: NeighbourRule, parent: int) -> int:
    """Renew the parent's fitness, and return the part of it with which a step may change something."""
    scale = schedule.scales[0]
    units = scale.units * math.exp(rule.selection * (payoff_of(cache, state, parent) - scale.top))
    fitness = int(min(units + 0.5, 2 * MOST_UNITS))
    if scale.total <= MOST_UNITS:  # beyond that it stays, until the units are chosen anew
        scale.total += fitness - schedule.fitness[parent]
    schedule.fitness[parent] = fitness
    return fitness if schedule.unlike_watchers[parent] else int(min(fitness * rule.epsilon + 0.5, fitness))


@inlined
def _count_unlike_watchers(schedule: Births, state: State, candidates: Candidates, parent: int) -> None:
    unlike_watchers = 0
    for watcher in state.indices[state.indptr[parent] : state.indptr[np.uint64(parent + 1)]]:
        unlike_watchers += (cell_of(state, watcher) ^ cell_of(state, parent)) & ~candidates.frozen[watcher] & 1
    schedule.unlike_watchers[parent] = unlike_watchers


@inlined
def _build_tree(
    schedule: Births, state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule
) -> None:
    scale, n, leaves = schedule.scales[0], state.records.size, schedule.tree.size // 2
    scale.top, scale.total, relative = -math.inf, 0, 0.0
    for player in range(n):
        scale.top = max(scale.top, payoff_of(cache, state, np.uint32(player)))
    for player in range(n):
        relative += math.exp(rule.selection * (payoff_of(cache, state, np.uint32(player)) - scale.top))
    scale.units = FRESH_UNITS / relative
    for player in range(n):
        _count_unlike_watchers(schedule, state, candidates, np.uint32(player))
        schedule.fitness[player] = 0
        schedule.tree[leaves + player] = _weigh(schedule, state, cache, rule, np.uint32(player))
    for node in range(leaves - 1, 0, -1):
        schedule.tree[node] = schedule.tree[2 * node] + schedule.tree[2 * node + 1]


@inlined
def _renew(schedule: Births, state: State, cache: PayoffCache, rule: NeighbourRule, parent: int) -> None:
    node = np.uint64(schedule.tree.size // 2 + parent)
    growth = _weigh(schedule, state, cache, rule, parent) - schedule.tree[node]
    while growth and node:
        schedule.tree[node] += growth
        node >>= np.uint64(1)


@inlined
def _update_tree(
    schedule: Births, state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule, child: int
) -> None:
    """Bring the tree up to date after the child has changed."""
    _count_unlike_watchers(schedule, state, candidates, child)
    _renew(schedule, state, cache, rule, child)
    watched = rule.indices[state.own_indptr[child] : state.own_indptr[np.uint64(child + 1)]]
    for parent in watched:
        schedule.unlike_watchers[parent] += 2 * np.int32((cell_of(state, parent) ^ cell_of(state, child)) & 1) - 1
        _renew(schedule, state, cache, rule, parent)
    if schedule.directed:  # those whose payoffs have changed are then other players
        for watcher in state.indices[state.indptr[child] : state.indptr[np.uint64(child + 1)]]:
            _renew(schedule, state, cache, rule, watcher)


@inlined
def _parent_from_tree(schedule: Births, rng: np.ndarray) -> np.uint32:
    target, node, leaves = min(int(uniform(rng) * schedule.tree[1]), schedule.tree[1] - 1), 1, schedule.tree.size // 2
    while node < leaves:
        left = schedule.tree[np.uint64(2 * node)]
        right = target >= left
        target, node = target - left * right, 2 * node + right
    return np.uint32(node - leaves)


@inlined
def _parent_by_rejection(
    schedule: Births, state: State, cache: PayoffCache, rule: NeighbourRule, rng: np.ndarray
) -> np.uint32:
    while True:
        parent, threshold = np.uint32(uniform(rng) * state.records.size), uniform(rng)
        if threshold < relative_fitness(rule, state, cache, parent, schedule.ceiling):
            return parent


@inlined
def _child_of(schedule: Births, state: State, rng: np.ndarray, parent: int) -> np.uint32:
    edge, watchers = np.int64(state.indptr[parent]), degree_of(state, parent)
    if not schedule.weights.size:
        return state.indices[np.uint64(edge + int(uniform(rng) * watchers))]
    last, total = edge + watchers - 1, 0.0
    for weight in schedule.weights[edge : last + 1]:
        total += weight
    target = uniform(rng) * total - schedule.weights[edge]
    while target >= 0 and edge < last:
        edge += 1
        target -= schedule.weights[edge]
    return state.indices[edge]


@choose.case(Births)
def _births(
    schedule: Births, state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule
) -> tuple[int, int]:
    counters, scale, rng, n = state.counters[0], schedule.scales[0], candidates.rng, state.records.size
    steps, count, drawn, work = counters.steps, 0, 0, 0
    rejects = schedule.ceiling < math.inf and (counters.round == 1 or counters.recent_changes > BUSY * n)
    if not rejects:
        if counters.has_tree and steps:  # the last choice has since been carried out
            _update_tree(schedule, state, candidates, cache, rule, state.changers[0])
        if not (counters.has_tree and FEWEST_UNITS <= scale.total <= MOST_UNITS):
            _build_tree(schedule, state, candidates, cache, rule)
            work += REVISION_WORK * n
    counters.has_tree, counters.is_crowded = not rejects, 1  # no list is drawn from
    while not count:
        steps += 1 + (0 if rejects else failures(rng, schedule.tree[1] / scale.total))
        if steps > n:
            break
        parent = (
            _parent_by_rejection(schedule, state, cache, rule, rng) if rejects else _parent_from_tree(schedule, rng)
        )
        drawn += 1
        if degree_of(state, parent):
            child = state.changers[0] = _child_of(schedule, state, rng, parent)
            changes = (cell_of(state, parent) ^ cell_of(state, child)) & 1 != 0
            if rule.epsilon:  # the tree has already drawn the mistake of a parent without unlike watchers
                changes ^= (not rejects and not schedule.unlike_watchers[parent]) or uniform(rng) < rule.epsilon
            count += changes and not candidates.frozen[child]
    counters.steps = steps
    counters.drawn += drawn
    return count, work + 2 * REVISION_WORK * drawn
