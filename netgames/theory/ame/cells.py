"""What the equations know of a player's neighbours.

Players are sorted by degree into *types*. Each class sorts the types into one to four *groups*, and a *cell* counts a
player's neighbours in each group who defect and who cooperate. Whether it has a hub beside it decides the fate of a
player of low degree, so those get the most groups. Within a group, the share of each type follows from the *pairs*:
a class's edges, counted by the player's action and by the neighbour's type and action.
"""

import itertools
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.theory.ame.classes import Classes, shared_out
from netgames.theory.distribution import DegreeDistribution


class Sorting(NamedTuple):
    """Where types and groups part, as shares of the edge ends from the lowest degree up."""

    types: tuple[float, ...]
    groups: dict[int, tuple[float, ...]]  # up to each degree; beyond the last, all types are one group


# The top is cut finely, since the few hubs that hold out alone must not pass for each other's neighbours.
WITH_HUBS = Sorting((0.2, 0.5, 0.7, 0.85, 0.93, 0.97, 0.99), {5: (0.5, 0.7, 0.85), 10: (0.7,)})
WITHOUT_HUBS = Sorting((0.25, 0.6, 0.9), {})
GROUPS = 1 + max(len(cuts) for sorting in (WITH_HUBS, WITHOUT_HUBS) for cuts in sorting.groups.values())
# There are hubs if the spread of a neighbour's degree is over this share of its mean.
_HUBS_SPREAD = 0.45


class Cells(NamedTuple):
    """After the cells come the pairs, ordered by class, type and y. They move as cells with one neighbour do."""

    type_of: IntArray  # (classes,)
    group_of: IntArray  # (classes, types), never falling
    first_row: IntArray  # (classes + 1,)
    type_rows: IntArray  # (types + 1,): the first row of each type
    first_cell: IntArray  # (classes + 1,)
    row: IntArray  # (cells,)
    stride: IntArray  # (cells + pairs, GROUPS): how far on the cell with one more cooperator is, or 0
    ahead: IntArray  # (cells + pairs,): how many follow that a player may come to
    links: FloatArray  # (cells, GROUPS, 2): the neighbours in a group with action y
    steps: FloatArray  # (cells, 3): one over the step up to the next followed s, the step down, and their mean


def sorting_for(law: DegreeDistribution) -> Sorting:
    mean = (law.w * law.k).sum()
    return WITH_HUBS if (law.w * (law.k - mean) ** 2).sum() > (_HUBS_SPREAD * mean) ** 2 else WITHOUT_HUBS


def cells_of(classes: Classes, sorting: Sorting, rho0: float) -> tuple[Cells, FloatArray]:
    """The cells, and at the start the shares of all players (for pairs, edges a player) in each, by action."""
    law, actions = classes.law, np.array([1 - rho0, rho0])
    type_of = _sorted_by(sorting.types, law.w)
    ends = np.bincount(type_of, law.w).astype(np.float64) if law.mean else np.ones(1)
    first_row = np.cumsum([0, *(s.size for s in classes.levels)])
    groupings = {most: _sorted_by(cuts, ends) for most, cuts in sorting.groups.items()}
    one_group = np.zeros_like(type_of, shape=ends.size)
    group_of, parts = [], []
    for k, p, levels, row in zip(law.k.tolist(), law.p, classes.levels, first_row, strict=False):
        groups = next((groups for most, groups in groupings.items() if k <= most and levels.size > k), one_group)
        group_of.append(groups)
        if groups[-1]:
            level, *layout, chance = _split_cells(k, np.outer(np.bincount(groups, ends), actions))
        else:
            level, *layout, chance = _whole_cells(levels, actions)
        parts.append((row + level, *layout, p * chance))
    row, stride, ahead, links, steps, start = (np.concatenate(column) for column in zip(*parts, strict=True))
    pairs = np.einsum("m,b,y->mby", law.p * law.k, ends, actions).ravel()
    cells = Cells(
        type_of,
        np.array(group_of),
        first_row,
        first_row[np.searchsorted(type_of, np.arange(ends.size + 1))],
        np.cumsum([0, *(part[0].size for part in parts)]),
        row,
        np.concatenate([stride, np.tile(np.arange(GROUPS) == 0, (pairs.size, 1))]),
        np.concatenate([ahead, np.tile([1, 0], pairs.size // 2)]),
        links.astype(np.float64),
        steps,
    )
    return cells, np.outer(np.concatenate([start, pairs]), actions)


def _sorted_by(cuts: tuple[float, ...], ends: FloatArray) -> IntArray:
    """Number the stretches between `cuts` that hold the middle of some `ends`. Isolated players join the first."""
    stretch = np.searchsorted(cuts, np.cumsum(ends) - ends / 2)
    return np.searchsorted(np.unique(stretch[ends > 0]), stretch)


def _multinomial(counts: IntArray, chances: FloatArray) -> FloatArray:
    """Each row of `counts` has the same sum."""
    log_factorial = np.log(np.arange(counts[0].sum() + 1).clip(1)).cumsum()
    log_chances = np.log(chances, out=np.full(chances.size, -1e9), where=chances > 0)
    return np.exp(log_factorial[-1] + (counts * log_chances - log_factorial[counts]).sum(axis=1))


def _whole_cells(levels: IntArray, actions: FloatArray) -> tuple[np.ndarray, ...]:
    """All neighbours are one group, so a cell is a row."""
    k, level = levels[-1], np.arange(levels.size)
    links, stride = np.zeros((level.size, GROUPS, 2)), np.zeros((level.size, GROUPS), np.int64)
    links[:, 0, 0], links[:, 0, 1], stride[:, 0] = k - levels, levels, k > 0
    gaps = np.concatenate([[1], levels[1:] - levels[:-1], [1]])
    steps = 1 / np.column_stack([gaps[1:], gaps[:-1], (gaps[1:] + gaps[:-1]) / 2])
    s = np.arange(k + 1)
    chance = shared_out(s, _multinomial(np.column_stack([k - s, s]), actions), levels)
    return level, stride, level[::-1], links, steps, chance / chance.sum()


def _split_cells(k: int, chances: FloatArray) -> tuple[np.ndarray, ...]:
    """A cell for each way to sort k neighbours by group and action, where each has these `chances[g, y]`."""
    stride, ahead, links = _split_layout(k, len(chances))
    chance = _multinomial(links[:, : len(chances)].reshape(len(links), -1), chances.ravel())
    return links[:, :, 1].sum(axis=1), stride, ahead, links, np.ones((len(links), 3)), chance


@lru_cache
def _split_layout(k: int, groups: int) -> tuple[IntArray, IntArray, IntArray]:
    strides, ahead, links = [], [], []
    for chosen in itertools.combinations_with_replacement(range(groups), k):
        sizes = np.bincount(np.array(chosen, np.int64), minlength=GROUPS)
        order = np.argsort(sizes, kind="stable")  # the largest group changes slowest, which keeps the band narrow
        stride = np.empty(GROUPS, np.int64)
        stride[order] = np.cumprod([1, *sizes[order][:-1] + 1])
        index = np.arange((sizes + 1).prod())
        cooperating = index[:, None] // stride % (sizes + 1)
        strides.append(np.tile(stride * (sizes > 0), (index.size, 1)))
        ahead.append(index[::-1])
        links.append(np.stack([sizes - cooperating, cooperating], axis=-1))
    return np.concatenate(strides), np.concatenate(ahead), np.concatenate(links)
