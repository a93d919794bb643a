"""Who revises in a round. A *clock* chooses the players who change next; its class says how."""

from typing import Any, NamedTuple

import numpy as np

from netgames.engine.board import FETCH_AHEAD, Board
from netgames.engine.candidates import Candidates, draw_one, draw_round, load, next_gap
from netgames.engine.changes import enlist_all, revise, tidy
from netgames.engine.jit import inlined, on_stack, prefetch, step
from netgames.engine.ledger import Ledger, bound_of, confirm, fetch, fetch_rivals, fetch_weight
from netgames.engine.looking import BEST, Look, best_is_unlike
from netgames.engine.stream import failures, uniform, write_back

Clock = Any
# Lists whose load exceeds this share of the players cost more than they save.
CROWDED = 1 / 8
LOOK_WORK = 4  # of a revision, in the units of rounds.WORK_PER_CALL
AHEAD = 4
ONE_BY_ONE = 0.0  # the pace of a clock whose changers come singly


class Together(NamedTuple):
    """Synchronous rounds of a rule that the ledger knows in full, decided in batches."""

    pace: float  # q


class LookingTogether(NamedTuple):
    """Synchronous rounds of a rule that has a `Look`."""

    pace: float  # q


class InTurn(NamedTuple):
    """Rounds of single revisions, each of a uniform player."""

    pace: float = ONE_BY_ONE


@step
def choose(clock: Clock, board: Board, candidates: Candidates, ledger: Ledger, look: Look | None) -> tuple[int, int]:
    """Fill `changers` with those who change next, all at once. Return their number and the work done.

    `tally.steps` and `tally.drawn` are 0 when a round begins, and are the clock's to use.
    """
    raise NotImplementedError


@step
def settle(clock: Clock, board: Board, candidates: Candidates, ledger: Ledger, look: Look | None, count: int) -> bool:
    """List the chosen players again, now that they have changed. Return whether the round is over."""
    if not board.tallies[0].is_crowded:
        enlist_all(board, candidates, ledger, board.changers, count)
    if count and clock.pace == ONE_BY_ONE:
        return False
    tidy(board, candidates, ledger, look, clock.pace or 1.0)
    return True


@choose.case(Together)
def _together(clock: Together, board: Board, candidates: Candidates, ledger: Ledger, look: None) -> tuple[int, int]:
    drawn = board.tallies[0].drawn = draw_round(candidates, board.records)
    if not drawn:
        return 0, 0
    threshold, passed = candidates.threshold, 0
    for index in range(np.uint64(drawn)):
        fetch(ledger, candidates.drawn[index + FETCH_AHEAD])
        player = board.changers[np.uint64(passed)] = candidates.drawn[index]
        limit = threshold[np.uint64(passed)] = threshold[index]
        passed += limit < bound_of(ledger, board, player)
    count, work = confirm(ledger, board, threshold, passed)
    return count, drawn + work


@settle.case(Together)
def _list_drawn(clock: Together, board: Board, candidates: Candidates, ledger: Ledger, look: None, count: int) -> bool:
    enlist_all(board, candidates, ledger, candidates.drawn, board.tallies[0].drawn)
    return True


@inlined
def _draw_from_everyone(board: Board, candidates: Candidates, ledger: Ledger) -> tuple[int, int]:
    """`draw_round` without the lists. Return how many revisers passed their bound, and how many there were."""
    stream, mean_gap = on_stack(candidates.stream), candidates.mean_gap[0]
    position, passed, drawn = next_gap(stream, mean_gap), 0, 0
    while position < board.records.size:
        player = candidates.drawn[np.uint64(passed)] = np.uint32(position)
        threshold = candidates.threshold[np.uint64(passed)] = uniform(stream)
        passed += threshold < bound_of(ledger, board, player)
        drawn += 1
        position += 1 + (next_gap(stream, mean_gap) if mean_gap else 0)
    write_back(stream, candidates.stream)
    return passed, drawn


@choose.case(LookingTogether)
def _looking(clock: Clock, board: Board, candidates: Candidates, ledger: Ledger, look: Look) -> tuple[int, int]:
    tally = board.tallies[0]
    tally.is_crowded |= load(candidates) > CROWDED * board.records.size
    listed = not tally.is_crowded
    count = passed = 0
    if listed:
        passed = tally.drawn = draw_round(candidates, board.records)
    elif look.kind == BEST and clock.pace == 1 and not look.epsilon:  # there is nothing to draw
        tally.drawn = board.records.size
        for position in range(board.records.size):
            player = board.changers[np.uint64(count)] = np.uint32(position)
            count += best_is_unlike(look, board, ledger, player) > candidates.frozen[player]
    else:
        passed, tally.drawn = _draw_from_everyone(board, candidates, ledger)
    for index in range(passed):
        far, near, soon = (
            np.uint64(min(index + 3 * AHEAD, passed - 1)),
            np.uint64(min(index + 2 * AHEAD, passed - 1)),
            np.uint64(min(index + AHEAD, passed - 1)),
        )
        prefetch(board.own_indptr, candidates.drawn[far])
        fetch(ledger, candidates.drawn[far])
        prefetch(look.indices, board.own_indptr[candidates.drawn[near]])
        fetch_weight(ledger, board.own_indptr[candidates.drawn[near]])
        fetch_rivals(ledger, board, look.indices, candidates.drawn[soon], candidates.threshold[soon])
        player = board.changers[np.uint64(count)] = candidates.drawn[index]
        count += revise(board, candidates, ledger, look, player, candidates.threshold[index], listed)
    return count, LOOK_WORK * tally.drawn


@choose.case(InTurn)
def _in_turn(clock: InTurn, board: Board, candidates: Candidates, ledger: Ledger, look: Look | None) -> tuple[int, int]:
    """A step draws an entry of list L with chance 2^−L / n, or else is idle, so idle steps come in geometric runs.

    Once the lists are crowded, steps draw from all players instead, which is the model as it is defined.
    """
    tally, n = board.tallies[0], board.records.size
    steps, listed, count, drawn = tally.steps, not tally.is_crowded, 0, 0
    queue, must_fill = candidates.drawn, not steps
    while not count:
        total = load(candidates) if listed else 0.0
        if total > CROWDED * n:
            listed, must_fill, tally.is_crowded = False, True, 1
        steps += 1 + (failures(candidates.stream, total / n) if listed else 0)
        if steps > n:
            break
        if listed:
            player, threshold = draw_one(candidates, total)
        else:
            if must_fill:  # the whole round's players, so that each can be fetched ahead of its step
                for later in range(steps, n + 1):
                    queue[np.uint64(later)] = uniform(candidates.stream) * n
                must_fill = False
            far, near = queue[np.uint64(min(steps + 2 * AHEAD, n))], queue[np.uint64(min(steps + AHEAD, n))]
            prefetch(board.records, far)
            prefetch(board.indptr, far)
            prefetch(board.indices, board.indptr[near])
            fetch(ledger, near)
            fetch_weight(ledger, board.own_indptr[near])
            player, threshold = queue[np.uint64(steps)], uniform(candidates.stream)
        board.changers[0] = player
        drawn += 1
        count += threshold < 1 and revise(board, candidates, ledger, look, player, threshold, listed)
    tally.steps = steps
    tally.drawn += drawn
    return count, LOOK_WORK * drawn
