"""How fast players and their neighbours switch. `cells` explains the words.

A player has action x, class m and type a. Its neighbour has action y, type b and group g. The functions run in the
order in which they stand. Negative shares, which are integration error, count as zero.
"""

from typing import NamedTuple

import numpy as np

from netgames.arrays import FloatArray
from netgames.theory.ame.cells import GROUPS, Cells
from netgames.theory.ame.jit import kernel


class Edges(NamedTuple):
    """Edge ends, over the number of players."""

    of_row: FloatArray  # [row, x, g, y]
    of_class: FloatArray  # [m, x, g, y]
    of_type: FloatArray  # [a, x, b, y]
    mix: FloatArray  # [m, x, b, y]: the share of type b in its group
    noise: FloatArray  # [m], and last for all classes: the least denominator, so that errors drive nothing


class Pulls(NamedTuple):
    """What an unlike neighbour adds to a player's rate ([..., 0]), and the player to that neighbour's ([..., 1])."""

    of_row: FloatArray  # [row, x, g, 2]
    of_class: FloatArray  # [m, x, b, 2]


class Rates(NamedTuple):
    of_class: FloatArray  # [m, x, g, y]: the player's rate at such an edge end, but for that neighbour's pull
    of_type: FloatArray  # [a, x, b, y]: the same
    flip: FloatArray  # [cell, x]: from there to the other action
    move: FloatArray  # [cell, x, g, y]: from there to the cell in which one such neighbour has switched


@kernel
def count_edges(shares: FloatArray, cells: Cells, edges: Edges) -> None:
    """Add to `edges`, which start at zero."""
    classes, types = cells.group_of.shape
    for m in range(classes):
        a, groups, pairs = cells.type_of[m], cells.group_of[m], len(cells.row) + 2 * types * m
        for cell in range(cells.first_cell[m], cells.first_cell[m + 1]):
            row = cells.row[cell]
            for x in range(2):
                share = max(shares[cell, x], 0.0)
                for g in range(groups[-1] + 1):
                    for y in range(2):
                        ends = share * cells.links[cell, g, y]
                        edges.of_row[row, x, g, y] += ends
                        edges.of_class[m, x, g, y] += ends
        for x in range(2):
            for y in range(2):
                for g in range(groups[-1] + 1):
                    in_group = 0.0
                    for b in range(types):
                        if groups[b] == g:
                            edges.mix[m, x, b, y] = max(shares[pairs + 2 * b + y, x], edges.noise[m])
                            in_group += edges.mix[m, x, b, y]
                    for b in range(types):
                        if groups[b] == g:
                            edges.mix[m, x, b, y] /= in_group
                            edges.of_type[a, x, b, y] += edges.mix[m, x, b, y] * edges.of_class[m, x, g, y]


@kernel
def add_pulls(copying: np.ndarray, cells: Cells, edges: Edges, unlike: FloatArray, pulls: Pulls) -> None:
    """Average `copying[x, row, :, other]` over the rows in which an unlike neighbour may be. `pulls` start at zero."""
    classes, types = cells.group_of.shape
    for x in range(2):
        for m in range(classes):
            a = cells.type_of[m]
            if m == 0 or a != cells.type_of[m - 1]:
                for other in range(classes):
                    b, g = cells.type_of[other], cells.group_of[other, a]
                    scale = edges.mix[other, 1 - x, a, x] / max(edges.of_type[b, 1 - x, a, x], edges.noise[-1])
                    for row in range(cells.first_row[other], cells.first_row[other + 1]):
                        unlike[row] = scale * edges.of_row[row, 1 - x, g, x]
            for row in range(cells.first_row[m], cells.first_row[m + 1]):
                for b in range(types):
                    pull = lure = 0.0
                    for other in range(cells.type_rows[b], cells.type_rows[b + 1]):
                        pull += unlike[other] * copying[x, row, 0, other]
                        lure += unlike[other] * copying[x, row, 1, other]
                    g, mix = cells.group_of[m, b], edges.mix[m, x, b, 1 - x]
                    share = edges.of_row[row, x, g, 1 - x] / max(edges.of_class[m, x, g, 1 - x], edges.noise[m])
                    pulls.of_row[row, x, g, 0] += mix * pull
                    pulls.of_row[row, x, g, 1] += mix * lure
                    pulls.of_class[m, x, b, 0] += share * pull
                    pulls.of_class[m, x, b, 1] += share * lure


@kernel
def own_rates(shares: FloatArray, alone: FloatArray, cells: Cells, edges: Edges, pulls: Pulls, rates: Rates) -> None:
    """The cells' flips, and their means, which start at zero. `alone[row, x]` is a chance that needs no neighbour."""
    classes, types = cells.group_of.shape
    for m in range(classes):
        a, groups = cells.type_of[m], cells.group_of[m]
        for cell in range(cells.first_cell[m], cells.first_cell[m + 1]):
            row = cells.row[cell]
            for x in range(2):
                flip, share = alone[row, x], max(shares[cell, x], 0.0)
                for g in range(groups[-1] + 1):
                    flip += cells.links[cell, g, 1 - x] * pulls.of_row[row, x, g, 0]
                rates.flip[cell, x] = flip
                for g in range(groups[-1] + 1):
                    rates.of_class[m, x, g, x] += share * cells.links[cell, g, x] * flip
                    rest = flip - pulls.of_row[row, x, g, 0]
                    rates.of_class[m, x, g, 1 - x] += share * cells.links[cell, g, 1 - x] * rest
        for x in range(2):
            for y in range(2):
                for b in range(types):
                    weight = edges.mix[m, x, b, y] / max(edges.of_type[a, x, b, y], edges.noise[-1])
                    rates.of_type[a, x, b, y] += weight * rates.of_class[m, x, groups[b], y]
                for g in range(GROUPS):
                    rates.of_class[m, x, g, y] /= max(edges.of_class[m, x, g, y], edges.noise[m])


@kernel
def neighbour_rates(cells: Cells, edges: Edges, pulls: Pulls, rates: Rates) -> None:
    """The cells' moves, and the flips and moves of the pairs."""
    classes, types = cells.group_of.shape
    for m in range(classes):
        a, groups, pairs = cells.type_of[m], cells.group_of[m], len(cells.row) + 2 * types * m
        for x in range(2):
            for g in range(groups[-1] + 1):
                like = unlike = 0.0
                for b in range(types):
                    if groups[b] == g:
                        same, other = pairs + 2 * b + x, pairs + 2 * b + 1 - x
                        rates.flip[same, x] = rates.of_class[m, x, g, x]
                        rates.flip[other, x] = rates.of_class[m, x, g, 1 - x] + pulls.of_class[m, x, b, 0]
                        rates.move[same, x, 0, x] = rates.of_type[b, x, a, x]
                        rates.move[other, x, 0, 1 - x] = rates.of_type[b, 1 - x, a, x] + pulls.of_class[m, x, b, 1]
                        like += edges.mix[m, x, b, x] * rates.of_type[b, x, a, x]
                        unlike += edges.mix[m, x, b, 1 - x] * rates.of_type[b, 1 - x, a, x]
                for cell in range(cells.first_cell[m], cells.first_cell[m + 1]):
                    keeping = cells.links[cell, g, x] * like
                    joining = cells.links[cell, g, 1 - x] * (unlike + pulls.of_row[cells.row[cell], x, g, 1])
                    # Steps over several values of s keep its mean but spread it too fast, unless opposite ones cancel.
                    cancelled = min(keeping, joining) * (1 - cells.steps[cell, 2])
                    rates.move[cell, x, g, x] = (keeping - cancelled) * cells.steps[cell, x]
                    rates.move[cell, x, g, 1 - x] = (joining - cancelled) * cells.steps[cell, 1 - x]
