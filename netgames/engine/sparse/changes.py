"""Deciding on a change and carrying it out: the parts that every rule and update share."""

import numpy as np

from netgames.engine.native.intrinsics import keep_scalar, prefetch
from netgames.engine.native.jit import inlined, step
from netgames.engine.sparse.candidates import CEILINGS, UNLISTED, Candidates, clear, enlist, level_for
from netgames.engine.sparse.neighbour_rule import NeighbourRule, chance_from_neighbours, sleep, wake
from netgames.engine.sparse.payoff_cache import PayoffCache, bound_of, chance_of, flip, level_now
from netgames.engine.sparse.state import FETCH_AHEAD, State, gather, keep_woken

# A player sleeps if its chance is this many times lower than its list allows.
SLEEP_RATIO = 16
# Revisions a player after which lists are made afresh: while few players change, and in any case.
RELIST_SOON, RELIST_LATE = 8, 64
FEW_CHANGES = 1 / 32


@step
def exact_chance(rule: NeighbourRule | None, state: State, cache: PayoffCache, player: int) -> float:
    return chance_of(cache, state, player)


exact_chance.case(NeighbourRule)(chance_from_neighbours)


@inlined
def enlist_all(state: State, candidates: Candidates, cache: PayoffCache, players: np.ndarray, count: int) -> None:
    for index in range(np.uint64(count)):
        keep_scalar()
        prefetch(candidates.listed, players[index + FETCH_AHEAD])
        prefetch(state.records, players[index + FETCH_AHEAD])
        enlist(candidates, players[index], level_now(cache, state, players[index]))


@inlined
def revise(
    state: State,
    candidates: Candidates,
    cache: PayoffCache,
    rule: NeighbourRule | None,
    player: int,
    threshold: float,
    relist: bool,
) -> bool:
    """Whether the player's chance exceeds `threshold`. With `relist`, it joins the list that it now needs."""
    chance = bound_of(cache, state, player)
    is_exact = threshold < chance
    if is_exact:
        if candidates.frozen[player]:
            return False
        chance = exact_chance(rule, state, cache, player)
    if relist:
        level = level_now(cache, state, player)
        if rule is not None:  # noqa: SIM102 (numba drops only a branch of this form)
            if is_exact and rule.sleeps and level != UNLISTED and chance * SLEEP_RATIO < CEILINGS[level]:
                sleep(state, rule, player)
                level = level_for(chance)
        enlist(candidates, player, level)
    return threshold < chance


@inlined
def apply(state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule | None, count: int) -> int:
    """Change the action of the first `count` changers, whom the caller must list again. Return the work done."""
    counters, done, work = state.counters[0], 0, 0
    while done < count:
        taken, edges = gather(state, state.changers[done:count])
        chunk = state.changers[done : done + taken]
        flip(cache, state, chunk, edges)
        done += taken
        work += edges
        if counters.is_crowded:
            continue
        if rule is not None:
            work += wake(state, candidates, cache, rule, chunk)
            work += wake(state, candidates, cache, rule, state.neighbours[:edges])
        woken = keep_woken(state, edges)
        for index in range(np.uint64(woken)):
            prefetch(candidates.listed, state.neighbours[index])
        enlist_all(state, candidates, cache, state.neighbours, woken)
    counters.changes += count
    counters.last_change = counters.round
    return work


@inlined
def end_round(
    state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule | None, pace: float
) -> None:
    """End a round. Now and then make the lists afresh, to see whether they are still crowded."""
    counters, n = state.counters[0], state.records.size
    counters.recent_changes, counters.earlier_changes = counters.changes - counters.earlier_changes, counters.changes
    counters.revisions += counters.drawn
    patience = RELIST_SOON if counters.recent_changes < FEW_CHANGES * pace * n else RELIST_LATE
    if counters.revisions >= patience * n or (counters.round == 1 and patience == RELIST_SOON and pace == 1):
        counters.revisions = counters.is_crowded = 0
        clear(candidates)
        for player in range(n):
            revise(state, candidates, cache, rule, np.uint32(player), 0.0, np.bool_(True))


@inlined
def at_rest(state: State, candidates: Candidates, cache: PayoffCache, rule: NeighbourRule | None) -> bool:
    everyone = state.counters[0].is_crowded
    for level in range(1 if everyone else candidates.size.size):
        for position in range((state.records.size if everyone else candidates.size[level]) - 1, -1, -1):
            player = np.uint32(position) if everyone else candidates.members[level, position]
            if not candidates.frozen[player] and exact_chance(rule, state, cache, player) > 0:
                return False
    return True
