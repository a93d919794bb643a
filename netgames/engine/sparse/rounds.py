"""The sparse engine's one loop over rounds, which all its paths share.

It is given a payoff cache, a `NeighbourRule` or None, and a schedule. numba compiles it for each mix of their classes,
on first use.
"""

import numpy as np

from netgames.engine.native.jit import kernel
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.sparse.candidates import UNLISTED, Candidates, next_gap
from netgames.engine.sparse.changes import apply, at_rest, enlist_all
from netgames.engine.sparse.neighbour_rule import NeighbourRule
from netgames.engine.sparse.payoff_cache import PayoffCache, is_unsatisfied, level_now, payoff_of
from netgames.engine.sparse.rng import uniform
from netgames.engine.sparse.schedules import Schedule, choose, list_again
from netgames.engine.sparse.state import State, cell_of, own_degree

# Kernels return after about this many steps, some tens of milliseconds, so that Python can see Ctrl-C.
WORK_PER_CALL = 4_000_000
# A list may hold players who cannot change, so after this many quiet rounds it is searched for one who can.
QUIET_ROUNDS = 16
HISTORY_COLUMNS = COOPERATORS, UNSATISFIED, COOPERATORS_SUM, CHANGES = range(4)


@kernel
def begin(state: State, candidates: Candidates, cache: PayoffCache) -> None:
    """Count the starting state, and list everyone who may change."""
    counters = state.counters[0]
    for level in range(candidates.size.size):
        candidates.gap[level] = next_gap(candidates.rng, candidates.mean_gap[level])
    unsatisfied = able = 0
    for index in range(state.records.size):
        player = state.changers[np.uint64(able)] = np.uint32(index)
        state.cooperators_by_degree[own_degree(state, player)] += cell_of(state, player) & 1
        unsatisfied += is_unsatisfied(cache, state, player)
        able += level_now(cache, state, player) != UNLISTED
    enlist_all(state, candidates, cache, state.changers, able)
    counters.unsatisfied = unsatisfied
    for cooperators in state.cooperators_by_degree:
        counters.cooperators += cooperators


@kernel
def read_players(state: State, cache: PayoffCache, payoffs: np.ndarray, unsatisfied: np.ndarray) -> None:
    for index in range(np.uint64(payoffs.size)):
        payoffs[index] = payoff_of(cache, state, np.uint32(index))
        unsatisfied[index] = is_unsatisfied(cache, state, np.uint32(index))


@kernel
def play(
    state: State,
    candidates: Candidates,
    cache: PayoffCache,
    rule: NeighbourRule | None,
    schedule: Schedule,
    history: np.ndarray,
    until: int,
) -> tuple[bool, int]:
    """Play towards round `until`. Return whether nobody can ever change again, and the work done."""
    counters = state.counters[0]
    work = 0
    while True:
        if counters.round == RECORD_TIMES[counters.recorded]:
            row = history[counters.recorded]
            row[COOPERATORS], row[UNSATISFIED] = counters.cooperators, counters.unsatisfied
            row[COOPERATORS_SUM], row[CHANGES] = counters.cooperators_sum, counters.changes
            counters.recorded += 1
        due = counters.round >= until
        quiet = counters.round == counters.last_change + QUIET_ROUNDS
        if (due or quiet) and at_rest(state, candidates, cache, rule):
            return True, work
        if due or work >= WORK_PER_CALL:
            return False, work
        counters.cooperators_sum += counters.cooperators
        counters.unsatisfied_sum += counters.unsatisfied
        counters.payoff_sum += counters.payoff
        counters.influence_sum += counters.influence
        lead = abs(2.0 * counters.cooperators - state.records.size)
        counters.lead_1_sum += lead
        counters.lead_2_sum += lead * lead
        counters.lead_4_sum += (lead * lead) * (lead * lead)
        counters.round += 1
        counters.steps = counters.drawn = 0
        work += candidates.size.size
        while True:
            count, spent = choose(schedule, state, candidates, cache, rule)
            work += spent + (apply(state, candidates, cache, rule, count) if count else 0)
            if list_again(schedule, state, candidates, cache, rule, count):
                break


@kernel
def kick(
    state: State,
    candidates: Candidates,
    cache: PayoffCache,
    rule: NeighbourRule | None,
    schedule: Schedule,
    history: np.ndarray,
    until: int,
    movable: np.ndarray,
    kicks: int,
) -> None:
    """From a Nash equilibrium, flip a random player and play to the next equilibrium, again and again.

    The caller finishes the last kick of each call: the last of all, one that needs more than `until` rounds or
    ends in no equilibrium, or the one at which the call's work is up.
    """
    counters = state.counters[0]
    work = 0
    while True:
        counters.round = counters.recorded = counters.has_tree = 0
        state.changers[0] = movable[int(uniform(candidates.rng) * movable.size)]
        apply(state, candidates, cache, rule, np.int64(1))
        enlist_all(state, candidates, cache, state.changers, np.int64(1))
        if counters.equilibria == kicks - 1 or work >= WORK_PER_CALL:
            return
        rests, played = play(state, candidates, cache, rule, schedule, history, until)
        work += played + 1
        if not rests or counters.unsatisfied:
            return
        counters.equilibria += 1
        counters.equilibria_cooperators += counters.cooperators
