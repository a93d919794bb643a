"""Deciding on a change and carrying it out: the parts that every rule and update share."""

import numpy as np

from netgames.engine.board import FETCH_AHEAD, Board, gather, keep_woken
from netgames.engine.candidates import CEILINGS, UNLISTED, Candidates, clear, enlist, level_for
from netgames.engine.jit import inlined, keep_scalar, prefetch, step
from netgames.engine.ledger import Ledger, bound_of, chance_of, flip, flip_most, level_now
from netgames.engine.looking import Look, doze, looked_chance, wake

# A player dozes if its chance is this many times lower than its list allows.
DOZE_RATIO = 16
# Revisions a player after which lists are made afresh: while few players change, and in any case.
TIDY_SOON, TIDY_LATE = 8, 64
FEW_CHANGES = 1 / 32
# If this share of the players change at once, a pass over everyone beats following each change.
MOST = 1 / 4


@step
def exact_chance(look: Look | None, board: Board, ledger: Ledger, player: int) -> float:
    return chance_of(ledger, board, player)


exact_chance.case(Look)(looked_chance)


@inlined
def enlist_all(board: Board, candidates: Candidates, ledger: Ledger, players: np.ndarray, count: int) -> None:
    for index in range(np.uint64(count)):
        keep_scalar()
        prefetch(candidates.listed, players[index + FETCH_AHEAD])
        prefetch(board.records, players[index + FETCH_AHEAD])
        enlist(candidates, players[index], level_now(ledger, board, players[index]))


@inlined
def revise(
    board: Board, candidates: Candidates, ledger: Ledger, look: Look | None, player: int, threshold: float, relist: bool
) -> bool:
    """Whether the player's chance exceeds `threshold`. With `relist`, it joins the list that it now needs."""
    chance = bound_of(ledger, board, player)
    looked = threshold < chance
    if looked:
        if candidates.frozen[player]:
            return False
        chance = exact_chance(look, board, ledger, player)
    if relist:
        level = level_now(ledger, board, player)
        if look is not None:  # noqa: SIM102 (numba drops only a branch of this form)
            if looked and look.dozes and level != UNLISTED and chance * DOZE_RATIO < CEILINGS[level]:
                doze(board, look, player)
                level = level_for(chance)
        enlist(candidates, player, level)
    return threshold < chance


@inlined
def apply(board: Board, candidates: Candidates, ledger: Ledger, look: Look | None, count: int) -> int:
    """Change the action of the first `count` changers, whom the caller must list again. Return the work done."""
    tally, done, work = board.tallies[0], 0, 0
    if look is not None:  # noqa: SIM102
        if tally.is_crowded and count > MOST * board.records.size:
            done = work = flip_most(ledger, board, count, look.scratch)
    while done < count:
        taken, edges = gather(board, board.changers[done:count])
        batch = board.changers[done : done + taken]
        flip(ledger, board, batch, edges)
        done += taken
        work += edges
        if tally.is_crowded:
            continue
        if look is not None:
            work += wake(board, candidates, ledger, look, batch)
            work += wake(board, candidates, ledger, look, board.neighbours[:edges])
        woken = keep_woken(board, edges)
        for index in range(np.uint64(woken)):
            prefetch(candidates.listed, board.neighbours[index])
        enlist_all(board, candidates, ledger, board.neighbours, woken)
    tally.changes += count
    tally.last_change = tally.round
    return work


@inlined
def tidy(board: Board, candidates: Candidates, ledger: Ledger, look: Look | None, pace: float) -> None:
    """End a round. Now and then make the lists afresh, to see whether they are still crowded."""
    tally, n = board.tallies[0], board.records.size
    tally.recent_changes, tally.earlier_changes = tally.changes - tally.earlier_changes, tally.changes
    tally.revisions += tally.drawn
    patience = TIDY_SOON if tally.recent_changes < FEW_CHANGES * pace * n else TIDY_LATE
    if tally.revisions >= patience * n or (tally.round == 1 and patience == TIDY_SOON and pace == 1):
        tally.revisions = tally.is_crowded = 0
        clear(candidates)
        for player in range(n):
            revise(board, candidates, ledger, look, np.uint32(player), 0.0, np.bool_(True))


@inlined
def at_rest(board: Board, candidates: Candidates, ledger: Ledger, look: Look | None) -> bool:
    everyone = board.tallies[0].is_crowded
    for level in range(1 if everyone else candidates.size.size):
        for position in range((board.records.size if everyone else candidates.size[level]) - 1, -1, -1):
            player = np.uint32(position) if everyone else candidates.members[level, position]
            if not candidates.frozen[player] and exact_chance(look, board, ledger, player) > 0:
                return False
    return True
