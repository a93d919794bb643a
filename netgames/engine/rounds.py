"""The one loop that plays every game under every rule and update.

It is given a ledger, a `Look` or None, and a clock. numba compiles it for each mix of their classes, on first use.
"""

import numpy as np

from netgames.engine.board import Board, cell_of, own_degree
from netgames.engine.candidates import UNLISTED, Candidates, next_gap
from netgames.engine.changes import apply, at_rest, enlist_all
from netgames.engine.grid import GRID
from netgames.engine.jit import kernel
from netgames.engine.ledger import Ledger, is_unsatisfied, level_now, payoff_of
from netgames.engine.looking import Look
from netgames.engine.stream import uniform
from netgames.engine.updates import Clock, choose, settle

# Kernels return after about this many steps, some tens of milliseconds, so that Python can see Ctrl-C.
WORK_PER_CALL = 4_000_000
# A list may hold players who cannot change, so after this many quiet rounds it is searched for one who can.
QUIET_ROUNDS = 16
HISTORY_COLUMNS = COOPERATORS, UNSATISFIED, COOPERATORS_SUM, CHANGES = range(4)


@kernel
def begin(board: Board, candidates: Candidates, ledger: Ledger) -> None:
    """Count the starting state, and list everyone who may change."""
    tally = board.tallies[0]
    for level in range(candidates.size.size):
        candidates.gap[level] = next_gap(candidates.stream, candidates.mean_gap[level])
    unsatisfied = able = 0
    for index in range(board.records.size):
        player = board.changers[np.uint64(able)] = np.uint32(index)
        board.cooperators_by_degree[own_degree(board, player)] += cell_of(board, player) & 1
        unsatisfied += is_unsatisfied(ledger, board, player)
        able += level_now(ledger, board, player) != UNLISTED
    enlist_all(board, candidates, ledger, board.changers, able)
    tally.unsatisfied = unsatisfied
    for cooperators in board.cooperators_by_degree:
        tally.cooperators += cooperators


@kernel
def look_over(board: Board, ledger: Ledger, payoffs: np.ndarray, unsatisfied: np.ndarray) -> None:
    for index in range(np.uint64(payoffs.size)):
        payoffs[index] = payoff_of(ledger, board, np.uint32(index))
        unsatisfied[index] = is_unsatisfied(ledger, board, np.uint32(index))


@kernel
def play(
    board: Board,
    candidates: Candidates,
    ledger: Ledger,
    look: Look | None,
    clock: Clock,
    history: np.ndarray,
    until: int,
) -> tuple[bool, int]:
    """Play towards round `until`. Return whether nobody can ever change again, and the work done."""
    tally = board.tallies[0]
    work = 0
    while True:
        if tally.round == GRID[tally.recorded]:
            row = history[tally.recorded]
            row[COOPERATORS], row[UNSATISFIED] = tally.cooperators, tally.unsatisfied
            row[COOPERATORS_SUM], row[CHANGES] = tally.cooperators_sum, tally.changes
            tally.recorded += 1
        due = tally.round >= until
        quiet = tally.round == tally.last_change + QUIET_ROUNDS
        if (due or quiet) and at_rest(board, candidates, ledger, look):
            return True, work
        if due or work >= WORK_PER_CALL:
            return False, work
        tally.cooperators_sum += tally.cooperators
        tally.unsatisfied_sum += tally.unsatisfied
        tally.payoff_sum += tally.payoff
        tally.influence_sum += tally.influence
        tally.round += 1
        tally.steps = tally.drawn = 0
        work += candidates.size.size
        while True:
            count, spent = choose(clock, board, candidates, ledger, look)
            work += spent + (apply(board, candidates, ledger, look, count) if count else 0)
            if settle(clock, board, candidates, ledger, look, count):
                break


@kernel
def kick(
    board: Board,
    candidates: Candidates,
    ledger: Ledger,
    look: Look | None,
    clock: Clock,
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
        tally.round = tally.recorded = tally.is_planted = 0
        board.changers[0] = movable[int(uniform(candidates.stream) * movable.size)]
        apply(board, candidates, ledger, look, np.int64(1))
        enlist_all(board, candidates, ledger, board.changers, np.int64(1))
        if tally.equilibria == kicks - 1 or work >= WORK_PER_CALL:
            return
        rests, played = play(board, candidates, ledger, look, clock, history, until)
        work += played + 1
        if not rests or tally.unsatisfied:
            return
        tally.equilibria += 1
        tally.equilibria_cooperators += tally.cooperators
