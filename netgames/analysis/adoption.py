"""Who adopts, given the seeds, kept up to date as single seeds come and go."""

from typing import NamedTuple

import numpy as np

from netgames.analysis.pieces import NetworkGame, Ties
from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.compiled import compiled

NEVER = 2**62
REACH, WORK, CLOCK = range(3)  # the entries of `counts`; work is counted in visits to a tie

step = compiled(_nrt=False)  # it allocates nothing, and counting references would take longer than its work


class Adoption(NamedTuple):
    ties: Ties
    needs: FloatArray  # a player adopts once its s exceeds this
    is_seed: BoolArray
    s: FloatArray  # the weight of its neighbours who have adopted
    support: FloatArray  # and of those among them who did so before it
    time: IntArray  # of its adoption, or NEVER
    gained: IntArray  # those whom the last added seed won, itself first
    lost: IntArray  # those whom the last removed seed had supported, itself first
    counts: IntArray


def adoption_from(model: NetworkGame, needs: FloatArray, seeds: IntArray) -> Adoption:
    n = needs.size
    lists = np.full(n, NEVER), np.empty(n, np.int64), np.empty(n + 1, np.int64), np.zeros(3, np.int64)
    adoption = Adoption(model.ties, needs, np.zeros(n, bool), np.zeros(n), np.zeros(n), *lists)
    adoption.is_seed[seeds] = True
    _adopt_all(adoption, np.flatnonzero(adoption.is_seed | (needs < 0)))
    return adoption


@step
def _adopt_all(adoption: Adoption, players: IntArray) -> None:
    for player in players:
        if adoption.time[player] == NEVER:
            adopt(adoption, player)


@step
def adopt(adoption: Adoption, first: int) -> int:
    """Let a player who has not adopted do so, with all who follow. Return their number."""
    ties, s, time, gained = adoption.ties, adoption.s, adoption.time, adoption.gained
    gained[0], time[first], size, done = first, NEVER - 1, 1, 0
    while done < size:
        player, done = gained[done], done + 1
        time[player], adoption.support[player] = adoption.counts[CLOCK] + done, s[player]
        adoption.counts[WORK] += 4 + ties.indptr[player + 1] - ties.indptr[player]
        for tie in range(ties.indptr[player], ties.indptr[player + 1]):
            watcher = ties.watchers[tie]
            s[watcher] += ties.weights[tie] if ties.weights.size else 1.0
            if (time[watcher] == NEVER) & (s[watcher] > adoption.needs[watcher]):
                gained[size], time[watcher], size = watcher, NEVER - 1, size + 1
    adoption.counts[CLOCK] += size
    adoption.counts[REACH] += size
    return size


@step
def gain_from(adoption: Adoption, candidate: int) -> int:
    """How many a player who has not adopted would win as a seed, itself included."""
    ties, size = adoption.ties, adopt(adoption, candidate)
    for player in adoption.gained[:size]:
        adoption.time[player] = NEVER
        for tie in range(ties.indptr[player], ties.indptr[player + 1]):
            adoption.s[ties.watchers[tie]] -= ties.weights[tie] if ties.weights.size else 1.0
    adoption.counts[REACH] -= size
    return size


@step
def add_seed(adoption: Adoption, player: int) -> None:
    adoption.is_seed[player] = True
    if adoption.time[player] == NEVER:
        adopt(adoption, player)


@step
def remove_seed(adoption: Adoption, seed: int) -> int:
    """Return how many have no longer adopted, and leave them at the front of `lost`.

    All who depended on the seed, in the order in which they adopted, give up. Some then adopt again in another order.
    """
    ties, s, time, support, lost = adoption.ties, adoption.s, adoption.time, adoption.support, adoption.lost
    adoption.is_seed[seed] = False
    lost[0], size, done = seed, int(support[seed] <= adoption.needs[seed]), 0
    while done < size:
        player, done = lost[done], done + 1
        adopted, time[player] = time[player], NEVER
        adoption.counts[WORK] += 4 + ties.indptr[player + 1] - ties.indptr[player]
        for tie in range(ties.indptr[player], ties.indptr[player + 1]):
            watcher, weight = ties.watchers[tie], ties.weights[tie] if ties.weights.size else 1.0
            before = support[watcher]
            s[watcher] -= weight
            support[watcher] -= weight * ((adopted < time[watcher]) & (time[watcher] < NEVER))
            if (support[watcher] <= adoption.needs[watcher]) & (adoption.needs[watcher] < before):
                lost[size] = watcher
                size += not adoption.is_seed[watcher]
    adoption.counts[REACH] -= size
    for player in lost[:size]:
        if time[player] == NEVER and s[player] > adoption.needs[player]:
            adopt(adoption, player)
    left = 0
    for player in lost[:size]:
        lost[left] = player
        left += time[player] == NEVER
    return left


@step
def best_addition(adoption: Adoption, candidates: IntArray) -> tuple[int, int]:
    """The first of the candidates who would win the most, and that number. It is 0 if all have adopted."""
    best, most = candidates[0], 0
    for candidate in candidates:
        gain = gain_from(adoption, candidate) if adoption.time[candidate] == NEVER else 0
        if gain > most:
            best, most = candidate, gain
    return best, most
