"""The one loop that plays every game under every rule.

Exactly one of `switching` and `imitation` is given. numba compiles the branches for the other away.
"""

import numpy as np

from netgames.engine.board import Board, cell_of, degree_of, gather
from netgames.engine.candidates import UNLISTED, Candidates, draw_round, enlist, next_gap
from netgames.engine.grid import GRID
from netgames.engine.imitation import (
    Imitation,
    imitation_bound,
    imitation_chance,
    imitation_chances,
    imitation_flip,
    imitation_level,
)
from netgames.engine.jit import inlined, kernel, prefetch
from netgames.engine.stream import uniform
from netgames.engine.switching import Switching, switching_flip

# Kernels return after about this many steps, some tens of milliseconds, so that Python can see Ctrl-C.
WORK_PER_CALL = 4_000_000
# A list may hold players who cannot change, so after this many quiet rounds it is searched for one who can.
QUIET_ROUNDS = 16
HISTORY_COLUMNS = COOPERATORS, UNSATISFIED, COOPERATORS_SUM, CHANGES = range(4)


@inlined
def _enlist_all(
    board: Board,
    candidates: Candidates,
    switching: Switching | None,
    imitation: Imitation | None,
    players: np.ndarray,
) -> None:
    for player in players:
        if switching is not None:
            enlist(candidates, player, np.int64(switching.cells[cell_of(board, player)].level))
        if imitation is not None:
            enlist(candidates, player, imitation_level(board, imitation, player))


@inlined
def _decide(
    board: Board, candidates: Candidates, switching: Switching | None, imitation: Imitation | None, drawn: int
) -> tuple[int, int]:
    """Fill `changers` from the state at the start of the round. Return their number and the work done."""
    changers, threshold = board.changers, candidates.threshold
    count, work = 0, drawn
    for index in range(drawn):
        player = candidates.drawn[index]
        changers[np.uint64(count)] = player
        if switching is not None:
            count += threshold[index] < switching.chance[cell_of(board, player)]
        if imitation is not None:
            threshold[np.uint64(count)] = threshold[index]
            count += threshold[np.uint64(count)] < imitation_bound(board, imitation, player)
    if imitation is not None:
        # Only those who passed the bound are worth a look at their neighbours.
        passed, done, count = count, 0, 0
        while done < passed:
            taken, edges = gather(board, changers[done:passed])
            batch, limits = changers[done : done + taken], threshold[done:]
            imitation_chances(board, imitation, batch, edges)
            for index in range(taken):
                changers[np.uint64(count)] = batch[index]
                count += limits[index] < board.running[index]
            done += taken
            work += edges
    return count, work


@inlined
def _apply(
    board: Board, candidates: Candidates, switching: Switching | None, imitation: Imitation | None, count: int
) -> int:
    """Change the action of the first `count` changers. Return the work done."""
    done = work = 0
    while done < count:
        taken, edges = gather(board, board.changers[done:count])
        batch = board.changers[done : done + taken]
        if switching is not None:
            switching_flip(board, switching, batch, edges)
        if imitation is not None:
            imitation_flip(board, imitation, batch, edges)
        woken = 0
        for edge in range(edges):
            board.neighbours[np.uint64(woken)] = board.neighbours[edge]
            woken += board.seen[edge] != 0
        for player in board.neighbours[:woken]:
            prefetch(candidates.listed, player)
        _enlist_all(board, candidates, switching, imitation, board.neighbours[:woken])
        done += taken
        work += edges
    tally = board.tallies[0]
    tally.changes += count
    tally.last_change = tally.round
    return work


@inlined
def _at_rest(board: Board, candidates: Candidates, switching: Switching | None, imitation: Imitation | None) -> bool:
    for level in range(candidates.size.size):
        for position in range(candidates.size[level] - 1, -1, -1):
            player = candidates.members[level, position]
            if switching is not None and switching.chance[cell_of(board, player)] > 0:
                return False
            if imitation is not None and imitation_chance(board, imitation, player) > 0:
                return False
    return True


@inlined
def _record(board: Board, history: np.ndarray) -> None:
    tally = board.tallies[0]
    if tally.round == GRID[tally.recorded]:
        row = history[tally.recorded]
        row[COOPERATORS], row[UNSATISFIED] = tally.cooperators, tally.unsatisfied
        row[COOPERATORS_SUM], row[CHANGES] = tally.cooperators_sum, tally.changes
        tally.recorded += 1


@kernel
def begin(board: Board, candidates: Candidates, switching: Switching | None, imitation: Imitation | None) -> None:
    """Count the starting state, and list everyone who may change."""
    tally = board.tallies[0]
    for level in range(candidates.size.size):
        candidates.gap[level] = next_gap(candidates, level)
    unsatisfied = able = 0
    for player in range(board.records.size):
        cell = cell_of(board, player)
        board.cooperators_by_degree[np.uint64(degree_of(board, player))] += cell & 1
        board.changers[np.uint64(able)] = player
        if switching is not None:
            unsatisfied += switching.cells[cell].unsatisfied
            able += switching.cells[cell].level != UNLISTED
        if imitation is not None:
            unsatisfied += imitation.cells[cell].unsatisfied
            able += imitation_bound(board, imitation, player) > 0
    _enlist_all(board, candidates, switching, imitation, board.changers[:able])
    tally.unsatisfied = unsatisfied
    for cooperators in board.cooperators_by_degree:
        tally.cooperators += cooperators


@kernel
def play(
    board: Board,
    candidates: Candidates,
    switching: Switching | None,
    imitation: Imitation | None,
    history: np.ndarray,
    until: int,
) -> tuple[bool, int]:
    """Play towards round `until`. Return whether nobody can ever change again, and the work done."""
    tally = board.tallies[0]
    work = 0
    while True:
        _record(board, history)
        due = tally.round >= until
        quiet = tally.round == tally.last_change + QUIET_ROUNDS
        if (due or quiet) and _at_rest(board, candidates, switching, imitation):
            return True, work
        if due or work >= WORK_PER_CALL:
            return False, work
        tally.cooperators_sum += tally.cooperators
        tally.unsatisfied_sum += tally.unsatisfied
        tally.payoff_sum += tally.payoff
        tally.round += 1
        work += candidates.size.size
        drawn = draw_round(candidates, board.records)
        if drawn:
            count, looked_at = _decide(board, candidates, switching, imitation, drawn)
            work += looked_at
            if count:
                work += _apply(board, candidates, switching, imitation, count)
            _enlist_all(board, candidates, switching, imitation, candidates.drawn[:drawn])


@kernel
def kick(
    board: Board,
    candidates: Candidates,
    switching: Switching | None,
    imitation: Imitation | None,
    history: np.ndarray,
    until: int,
    movable: np.ndarray,
    kicks: int,
) -> None:
    """From a Nash equilibrium, flip a random player and play to the next equilibrium, again and again.

    The caller finishes the last kick of each call: the last of all, one that needs more than `until` rounds or
    ends in no equilibrium, or the one at which the call's work is up.
    """
    tally = board.tallies[0]
    work = 0
    while True:
        tally.round = tally.recorded = 0
        board.changers[0] = movable[int(uniform(candidates.stream) * movable.size)]
        _apply(board, candidates, switching, imitation, 1)
        _enlist_all(board, candidates, switching, imitation, board.changers[:1])
        if tally.equilibria == kicks - 1 or work >= WORK_PER_CALL:
            return
        at_rest, played = play(board, candidates, switching, imitation, history, until)
        work += played + 1
        if not at_rest or tally.unsatisfied:
            return
        tally.equilibria += 1
        tally.equilibria_cooperators += tally.cooperators
