"""Lists of the players who may be able to change, and the draw of a round's revisers from them.

The list of level L is for players whose chance to switch, once they revise, is at most 2^−L. A round draws each
entry independently with probability q·2^−L, and the player then switches with probability chance·2^L. The product
is q·chance, which is the model's law. Unlisted players have a chance of 0, so they cost nothing.

A player whose chance rises joins a stronger list at once. Its other entries stay until they are drawn, and only
the entry in its strongest list counts. So no update ever has to search a list.
"""

import math
from typing import NamedTuple

import numpy as np

from netgames.engine.native.intrinsics import bit_length, on_stack, prefetch
from netgames.engine.native.jit import inlined
from netgames.engine.sparse.rng import LONGEST_GAP, exponential, uniform, write_back
from netgames.engine.sparse.state import FETCH_AHEAD

LEVELS = 16  # the last one also takes every smaller chance
UNLISTED = LEVELS
FROZEN = 2**LEVELS - 1  # a frozen player claims to be in every list, so it never joins one
CEILINGS = 0.5 ** np.arange(LEVELS)


class Candidates(NamedTuple):
    members: np.ndarray  # (levels, n)
    size: np.ndarray  # of each list
    listed: np.ndarray  # for each player, bit L says that it is in list L
    frozen: np.ndarray
    mean_gap: np.ndarray  # for each list, the scale of the gaps between drawn entries
    gap: np.ndarray  # for each list, the entries still to pass before the next one is drawn
    drawn: np.ndarray  # the players drawn in this round
    threshold: np.ndarray  # each of them switches if its chance exceeds this
    rng: np.ndarray


def empty_candidates(n: int, levels: int, q: float, frozen: np.ndarray | None, rng: np.ndarray) -> Candidates:
    listed, held = np.zeros(n, np.uint16), np.zeros(n, bool)
    if frozen is not None:
        held = frozen.astype(bool)
        listed[held] = FROZEN
    with np.errstate(divide="ignore", over="ignore"):
        mean_gap = -1 / np.log1p(-q * CEILINGS[:levels])
    return Candidates(
        members=np.empty((levels, n), np.uint32),
        size=np.zeros(levels, np.int64),
        listed=listed,
        frozen=held,
        mean_gap=np.minimum(mean_gap, LONGEST_GAP),
        gap=np.zeros(levels, np.int64),
        drawn=np.empty(2 * n + 1 + int(FETCH_AHEAD), np.uint32),
        threshold=np.empty(n + 1, np.float64),
        rng=rng,
    )


def level_of(chance: np.ndarray) -> np.ndarray:
    """The weakest list that covers each chance."""
    covering = np.searchsorted(-CEILINGS, -chance, side="right") - 1
    return np.where(chance > 0, np.maximum(covering, 0), UNLISTED).astype(np.uint8)


@inlined
def level_for(chance: float) -> int:
    """`level_of` in a kernel."""
    if chance <= 0:
        return UNLISTED
    return max(LEVELS - 1 - bit_length(math.ceil(chance * (1 << LEVELS - 1)) - 1), 0)


@inlined
def next_gap(rng: np.ndarray, mean_gap: float) -> int:
    """The number of failures before a success is geometric, and so is the floor of an exponential."""
    gap = exponential(rng) * mean_gap
    return np.int64(gap if gap < LONGEST_GAP else LONGEST_GAP)  # type: ignore[return-value]


@inlined
def enlist(candidates: Candidates, player: int, level: int) -> None:
    listed = candidates.listed[player]
    if (level != UNLISTED) & (listed & ((2 << level) - 1) == 0):
        row = np.uint64(level)
        candidates.listed[player] = listed | (1 << level)
        candidates.members[row, np.uint64(candidates.size[row])] = player
        candidates.size[row] += 1


@inlined
def draw_round(candidates: Candidates, records: np.ndarray) -> int:
    """Fill `drawn` and `threshold` with this round's revisers, and return their number."""
    count, rng = 0, on_stack(candidates.rng)
    drawn, listed = candidates.drawn, candidates.listed
    # Weakest list first, so that a player's stronger entries still show when a weaker one is drawn.
    for level in range(candidates.size.size - 1, -1, -1):
        size = candidates.size[level]
        if candidates.gap[level] >= size:
            candidates.gap[level] -= size
            continue
        members, mean_gap, ceiling = candidates.members[level], candidates.mean_gap[level], CEILINGS[level]
        position, end = size - 1 - candidates.gap[level], count
        while position >= 0:
            prefetch(members, position)
            drawn[np.uint64(end)] = position
            end += 1
            position -= 1 + next_gap(rng, mean_gap)
        candidates.gap[level] = -1 - position  # geometric gaps have no memory, so the rest carries over
        taken = range(np.uint64(count), np.uint64(end))
        for index in taken:
            # Positions descend, so the entry that fills the hole was not drawn.
            hole, size = drawn[index], size - 1
            player = drawn[index] = members[hole]
            members[hole] = members[np.uint64(size)]
            prefetch(listed, player)
            prefetch(records, player)
        candidates.size[level] = size
        for index in taken:
            player = drawn[np.uint64(count)] = drawn[index]
            lists = listed[player] = listed[player] ^ (1 << level)
            candidates.threshold[np.uint64(count)] = uniform(rng) * ceiling
            count += lists & ((1 << level) - 1) == 0
    write_back(rng, candidates.rng)
    return count


@inlined
def load(candidates: Candidates) -> float:
    """The sum of all entries' ceilings."""
    total = 0
    for level in range(candidates.size.size):
        total += candidates.size[level] << (LEVELS - level)
    return total / (1 << LEVELS)


@inlined
def draw_one(candidates: Candidates, total: float) -> tuple[np.uint32, float]:
    """Take out one entry, in proportion to its ceiling. Its threshold is 1 if the player has a stronger entry."""
    target, level = uniform(candidates.rng) * total, 0
    while target >= candidates.size[level] * CEILINGS[level]:
        target -= candidates.size[level] * CEILINGS[level]
        level += 1
    members, position = candidates.members[level], np.uint64(target * (1 << level))
    player = members[position]
    candidates.size[level] -= 1
    members[position] = members[np.uint64(candidates.size[level])]
    listed = candidates.listed[player] = candidates.listed[player] ^ (1 << level)
    return player, 1.0 if listed & ((1 << level) - 1) else uniform(candidates.rng) * CEILINGS[level]


@inlined
def clear(candidates: Candidates) -> None:
    for level in range(candidates.size.size):
        for position in range(candidates.size[level]):
            candidates.listed[candidates.members[level, position]] = 0
        candidates.size[level] = 0
