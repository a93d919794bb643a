"""Who revises in a round. A *schedule* chooses the players who change next; its class says how."""

from typing import Any, NamedTuple

import numpy as np

from netgames.engine.native.intrinsics import on_stack, prefetch
from netgames.engine.native.jit import inlined, step
from netgames.engine.sparse.candidates import Candidates, draw_one, draw_round, load, next_gap
from netgames.engine.sparse.changes import end_round, enlist_all, revise
from netgames.engine.sparse.neighbour_rule import BEST, NeighbourRule, best_is_unlike
from netgames.engine.sparse.payoff_cache import PayoffCache, bound_of, confirm, fetch, fetch_unlike, fetch_weight
from netgames.engine.sparse.rng import failures, uniform, write_back
from netgames.engine.sparse.state import FETCH_AHEAD, State

Schedule = Any
# Lists whose load exceeds this share of the players cost more than they save.
CROWDED = 1 / 8
REVISION_WORK = 4  # of a revision, in the units of rounds.WORK_PER_CALL
REVISERS_AHEAD = 4
ONE_BY_ONE = 0.0  # the pace of a schedule whose changers come singly


class Sync(NamedTuple):
    """Synchronous rounds of a rule that the cache knows in full, decided in chunks."""

    pace: float  # q


class SyncWithNeighbours(NamedTuple):
    """Synchronous rounds of a rule that has a `NeighbourRule`."""

    pace: float  # q


class Async(NamedTuple):
    """Rounds of single revisions, each of a uniform player."""

    pace: float = ONE_BY_ONE


@step
def choose(
    schedule: Schedule, state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule | None
) -> tuple[int, int]:
    """Fill `changers` with those who change next, all at once. Return their number and the work done.

    `counters.steps` and `counters.drawn` are 0 when a round begins, and are the schedule's to use.
    """
    raise NotImplementedError


@step
def list_again(
    schedule: Schedule, state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule | None, count: int
) -> bool:
    """List the chosen players again, now that they have changed. Return whether the round is over."""
    if not state.counters[0].is_crowded:
        enlist_all(state, candidates, cache, state.changers, count)
    if count and schedule.pace == ONE_BY_ONE:
        return False
    end_round(state, candidates, cache, rule, schedule.pace or 1.0)
    return True


@choose.case(Sync)
def _sync(schedule: Sync, state: State, candidates: Candidates, cache: PayoffCache, rule: None) -> tuple[int, int]:
    drawn = state.counters[0].drawn = draw_round(candidates, state.records)
    if not drawn:
        return 0, 0
    threshold, passed = candidates.threshold, 0
    for index in range(np.uint64(drawn)):
        fetch(cache, candidates.drawn[index + FETCH_AHEAD])
        player = state.changers[np.uint64(passed)] = candidates.drawn[index]
        limit = threshold[np.uint64(passed)] = threshold[index]
        passed += limit < bound_of(cache, state, player)
    count, work = confirm(cache, state, threshold, passed)
    return count, drawn + work


@list_again.case(Sync)
def _list_drawn(
    schedule: Sync, state: State, candidates: Candidates, cache: PayoffCache, rule: None, count: int
) -> bool:
    enlist_all(state, candidates, cache, candidates.drawn, state.counters[0].drawn)
    return True


@inlined
def _draw_from_everyone(state: State, candidates: Candidates, cache: PayoffCache) -> tuple[int, int]:
    """`draw_round` without the lists. Return how many revisers passed their bound, and how many there were."""
    rng, mean_gap = on_stack(candidates.rng), candidates.mean_gap[0]
    position, passed, drawn = next_gap(rng, mean_gap), 0, 0
    while position < state.records.size:
        player = candidates.drawn[np.uint64(passed)] = np.uint32(position)
        threshold = candidates.threshold[np.uint64(passed)] = uniform(rng)
        passed += threshold < bound_of(cache, state, player)
        drawn += 1
        position += 1 + (next_gap(rng, mean_gap) if mean_gap else 0)
    write_back(rng, candidates.rng)
    return passed, drawn


@choose.case(SyncWithNeighbours)
def _sync_with_neighbours(
    schedule: Schedule, state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule
) -> tuple[int, int]:
    counters = state.counters[0]
    counters.is_crowded |= load(candidates) > CROWDED * state.records.size
    listed = not counters.is_crowded
    count = passed = 0
    if listed:
        passed = counters.drawn = draw_round(candidates, state.records)
    elif rule.kind == BEST and schedule.pace == 1 and not rule.epsilon:  # there is nothing to draw
        counters.drawn = state.records.size
        for position in range(state.records.size):
            player = state.changers[np.uint64(count)] = np.uint32(position)
            count += best_is_unlike(rule, state, cache, player) > candidates.frozen[player]
    else:
        passed, counters.drawn = _draw_from_everyone(state, candidates, cache)
    for index in range(passed):
        far, near, soon = (
            np.uint64(min(index + 3 * REVISERS_AHEAD, passed - 1)),
            np.uint64(min(index + 2 * REVISERS_AHEAD, passed - 1)),
            np.uint64(min(index + REVISERS_AHEAD, passed - 1)),
        )
        prefetch(state.own_indptr, candidates.drawn[far])
        fetch(cache, candidates.drawn[far])
        prefetch(rule.indices, state.own_indptr[candidates.drawn[near]])
        fetch_weight(cache, state.own_indptr[candidates.drawn[near]])
        fetch_unlike(cache, state, rule.indices, candidates.drawn[soon], candidates.threshold[soon])
        player = state.changers[np.uint64(count)] = candidates.drawn[index]
        count += revise(state, candidates, cache, rule, player, candidates.threshold[index], listed)
    return count, REVISION_WORK * counters.drawn


@choose.case(Async)
def _async(
    schedule: Async, state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule | None
) -> tuple[int, int]:
    """A step draws an entry of list L with chance 2^−L / n, or else is idle, so idle steps come in geometric runs.

    Once the lists are crowded, steps draw from all players instead, which is the model as it is defined.
    """
    counters, n = state.counters[0], state.records.size
    steps, listed, count, drawn = counters.steps, not counters.is_crowded, 0, 0
    queue, must_fill = candidates.drawn, not steps
    while not count:
        total = load(candidates) if listed else 0.0
        if total > CROWDED * n:
            listed, must_fill, counters.is_crowded = False, True, 1
        steps += 1 + (failures(candidates.rng, total / n) if listed else 0)
        if steps > n:
            break
        if listed:
            player, threshold = draw_one(candidates, total)
        else:
            if must_fill:  # the whole round's players, so that each can be fetched ahead of its step
                for later in range(steps, n + 1):
                    queue[np.uint64(later)] = uniform(candidates.rng) * n
                must_fill = False
            far, near = (
                queue[np.uint64(min(steps + 2 * REVISERS_AHEAD, n))],
                queue[np.uint64(min(steps + REVISERS_AHEAD, n))],
            )
            prefetch(state.records, far)
            prefetch(state.indptr, far)
            prefetch(state.indices, state.indptr[near])
            fetch(cache, near)
            fetch_weight(cache, state.own_indptr[near])
            player, threshold = queue[np.uint64(steps)], uniform(candidates.rng)
        state.changers[0] = player
        drawn += 1
        count += threshold < 1 and revise(state, candidates, cache, rule, player, threshold, listed)
    counters.steps = steps
    counters.drawn += drawn
    return count, REVISION_WORK * drawn
