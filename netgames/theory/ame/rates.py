"""How fast players and their neighbours switch. `cells` explains the words.

A player has action x, class m and type a. Its neighbour has action y, type b and group g. Arrays are flat, and count
edge ends over the number of players: by pair [m, b, y, x], by group [m, g, y, x], by type [a, b, y, x], or, for unlike
neighbours alone, by row [x, g, row]. Negative shares, which are integration error, count as zero.
"""

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.theory.ame.cells import GROUPS, Cells
from netgames.theory.ame.jit import indices, kernel, summed
from netgames.theory.ame.linear import LinearFlow

_TINY = 1e-100


class Rates:
    """Sets the rates of `flow` from the shares.

    `alone[row, x]` is a chance to switch that needs no neighbour. Under imitation, `copying[x, row, 0, other]` is the
    *pull* that an unlike neighbour in row `other` adds to it, and [..., 1, other] the reverse, the *lure*.
    """

    def __init__(self, cells: Cells, class_ends: FloatArray, alone: FloatArray, copying: np.ndarray | None) -> None:
        classes, types = cells.group_of.shape
        self._players, self._rows, self._copying = 2 * cells.row.size, len(alone), copying
        self._alone, self._type_rows = alone[cells.row].ravel(), indices(cells.type_rows)
        by_pair, by_group, by_type, by_row = (
            _numbered(classes, types, 2, 2),
            _numbered(classes, GROUPS, 2, 2),
            _numbered(types, types, 2, 2),
            _numbered(2, GROUPS, self._rows),
        )
        self._groups, self._types = by_group.size, by_type.size
        self._pair_group = indices(by_group[np.arange(classes)[:, None], cells.group_of])
        self._pair_type = indices(by_type[cells.type_of])
        self._pair_mirror = indices(by_type.transpose(1, 0, 3, 2)[cells.type_of])  # as the neighbour sees the edge
        self._ends_of_class = np.repeat(class_ends, 4 * types), np.repeat(class_ends, 4 * GROUPS), class_ends.sum()
        self.ignore(0)

        member = np.repeat(np.arange(classes), np.diff(cells.first_row))
        x, b, row = np.ix_(range(2), range(types), range(self._rows))
        self._row_pair = indices(by_pair[member[row], b, 1 - x, x]).reshape(2, types, -1)
        self._row_group = indices(by_row[x, cells.group_of[member[row], b], row]).reshape(2, types, -1)
        self._row_type = indices(cells.type_of[member])

        # A *slot* is the neighbours in one group of a player in one cell. Its arrays are [like or unlike, slot].
        cell, g, x = np.nonzero(np.repeat(cells.stride[: cells.row.size, :, None], 2, axis=2))
        y, share = np.stack([x, 1 - x]), 2 * cell + x
        self._links, self._steps = cells.links[cell, g, y], cells.steps[cell, y]
        self._cancelling = 1 - cells.steps[cell, 2]
        self._slot_share = indices([share, share]).reshape(2, -1)
        self._slot_group = indices(by_group[member[cells.row[cell]], g, y, x]).reshape(2, -1)
        self._slot_row = indices(by_row[x, g, cells.row[cell]])

        # Players and pairs flip, then the pairs' neighbours switch, then those of the slots.
        every, pairs = np.arange(self._players + by_pair.size), by_pair.ravel()
        moved = share + 2 * cells.stride[cell, g] * (1 - 2 * y) * (self._links > 0)
        source = np.concatenate([every, self._players + pairs, share, share])
        self.flow = LinearFlow(cells, source, np.concatenate([every ^ 1, self._players + (pairs ^ 2), *moved]))
        parts = np.split(self.flow.rates, np.cumsum([self._players, pairs.size, pairs.size]))
        self._flip, self._pair_flip, self._pair_move, self._move = *parts[:3], parts[3].reshape(2, -1)

    def ignore(self, noise: float) -> None:
        """Take a kind of edge that is rarer than `noise` for integration error, so that it drives nothing."""
        self._least_pair, self._least_group, self._least_type = (noise * ends + _TINY for ends in self._ends_of_class)

    def count_ends(self, held: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The ends by group, each pair's share of its group, and the ends by type."""
        of_group, pairs = self._by_group(held), np.maximum(held[self._players :], self._least_pair)
        mix = pairs / np.bincount(self._pair_group, pairs).take(self._pair_group)
        return of_group, mix, self._by_type(mix, of_group)

    def update(self, shares: FloatArray) -> None:
        held = np.maximum(shares, 0)
        of_group, mix, of_type = self.count_ends(held)
        of_group, of_type = np.maximum(of_group, self._least_group), np.maximum(of_type, self._least_type)

        # `leaving` is the flow of ends as their players switch, but for the pull of the neighbour at the other end.
        self._flip[:], self._pair_flip[:], self._pair_move[:], lure = self._alone, 0, 0, None
        if self._copying is None:
            leaving = self._by_group(held[: self._players] * self._flip)
        else:
            (pull, lure), of_pair = self._pulls(self._copying, held, mix, of_type)
            self._flip += summed(self._players, self._slot_share[1], self._links[1], pull, self._slot_row)
            leaving = self._by_group(held[: self._players] * self._flip)
            leaving -= np.bincount(self._pair_group, mix * of_pair[0], self._groups)
            self._pair_flip[:], self._pair_move[:] = of_pair / of_group.take(self._pair_group)
        theirs = self._by_type(mix, leaving) / of_type
        self._pair_flip += (leaving / of_group).take(self._pair_group)
        self._pair_move += theirs.take(self._pair_mirror)

        move = summed(self._groups, self._pair_group, mix, theirs, self._pair_mirror).take(self._slot_group)
        if lure is not None:
            move[1] += lure.take(self._slot_row)
        move *= self._links
        # Steps over several values of s keep its mean but spread it too fast, unless opposite ones cancel.
        move -= np.minimum(*move) * self._cancelling
        np.multiply(move, self._steps, out=self._move)

    def _by_group(self, shares: FloatArray) -> FloatArray:
        return summed(self._groups, self._slot_group.ravel(), self._links.ravel(), shares, self._slot_share.ravel())

    def _by_type(self, mix: FloatArray, of_group: FloatArray) -> FloatArray:
        return summed(self._types, self._pair_type, mix, of_group, self._pair_group)

    def _pulls(
        self, copying: np.ndarray, held: FloatArray, mix: FloatArray, of_type: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """The pull and the lure of one end by row, and of all its group's ends by pair."""
        ends = summed(2 * GROUPS * self._rows, self._slot_row, self._links[1], held, self._slot_share[1])
        # [x, a, row]: the chance that the unlike neighbour of a player of type a is in this row of its own type
        chance = (ends.take(self._row_group) * (mix / of_type.take(self._pair_type)).take(self._row_pair))[::-1].copy()
        of_row, of_pair = np.zeros((2, ends.size)), np.zeros((2, mix.size))
        places = self._row_type, self._type_rows, self._row_group, self._row_pair
        _add_pulls(copying, chance, *places, mix, ends, of_row, of_pair)
        return of_row, of_pair


@kernel
def _add_pulls(
    copying: np.ndarray,
    chance: FloatArray,
    row_type: np.ndarray,
    type_rows: np.ndarray,
    row_group: np.ndarray,
    row_pair: np.ndarray,
    mix: FloatArray,
    ends: FloatArray,
    of_row: FloatArray,
    of_pair: FloatArray,
) -> None:
    for x in range(len(copying)):
        for row in range(len(row_type)):
            a = row_type[row]
            for b in range(len(type_rows) - 1):
                pull = lure = 0.0
                for other in range(type_rows[b], type_rows[b + 1]):
                    weight = chance[x, a, other]
                    pull += weight * copying[x, row, 0, other]
                    lure += weight * copying[x, row, 1, other]
                group, pair = row_group[x, b, row], row_pair[x, b, row]
                of_row[0, group] += mix[pair] * pull
                of_row[1, group] += mix[pair] * lure
                of_pair[0, pair] += ends[group] * pull
                of_pair[1, pair] += ends[group] * lure


def _numbered(*shape: int) -> IntArray:
    return np.arange(np.prod(shape)).reshape(shape)
