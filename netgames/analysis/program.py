"""The integer program in which each player chooses one piece of its payoffs, and its s must lie on that piece."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from netgames.arrays import BoolArray, FloatArray, IntArray

_CLIQUES_PER_TIE = 3  # dense networks have far too many to list


class Choices(NamedTuple):
    """Ordered by player."""

    player: IntArray
    action: IntArray
    low: FloatArray  # the least s
    high: FloatArray
    cost: FloatArray  # at the least s
    slope: FloatArray

    def take(self, which: BoolArray | IntArray | slice) -> "Choices":
        return Choices._make(column[which] for column in self)

    @property
    def least_costs(self) -> FloatArray:
        return self.cost + np.minimum(self.slope * (self.high - self.low), 0)


class Program(NamedTuple):
    """Minimize costs·v, with lower ≤ rows·v ≤ upper and 0 ≤ v ≤ 1. The first variables are the players' actions."""

    costs: FloatArray
    is_whole: BoolArray
    rows: sparse.csr_array
    lower: FloatArray
    upper: FloatArray


def write_program(weights: sparse.csr_array, choices: Choices) -> Program:
    """Variables: the actions x, whether each choice is made, and how far s lies along each choice that has a slope."""
    player, action, low, high, cost, slope = choices
    n, count, sloped = weights.shape[0], player.size, np.flatnonzero(slope)
    strengths, width = weights.sum(axis=1), (high - low)[sloped]

    def by_player(values: np.ndarray, which: IntArray | slice = slice(None)) -> sparse.csr_array:
        return sparse.csr_array((values * 1.0, (player[which], np.arange(values.size))), shape=(n, values.size))

    # The cliques say more sharply what a choice to cooperate at s = 0 alone would say.
    most_tolerated = np.zeros(n)
    np.maximum.at(most_tolerated, player, high * action)
    cliques = _cliques_of_rivals(weights, most_tolerated)
    high = np.where((action == 1) & (most_tolerated[player] == 0), strengths[player], high)
    high[sloped] = low[sloped]
    is_capped = np.bincount(player, high < strengths[player], n) > 0

    along = by_player(width, sloped)
    made = sparse.eye_array(count, format="csr")[sloped]
    blocks = [
        ([None, by_player(np.ones(count)), None], 1, 1),
        ([-sparse.eye_array(n), by_player(action), None], 0, 0),
        ([weights, -by_player(low), -along], 0, np.inf),
        ([weights[is_capped], -by_player(high)[is_capped], -along[is_capped]], -np.inf, 0),
        ([None, -made, sparse.eye_array(sloped.size)], -np.inf, 0),
        ([cliques, None, None], -np.inf, 1),
    ]
    rows = sparse.block_array([row for row, _, _ in blocks], format="csr")
    rows.eliminate_zeros()
    heights = [next(block for block in row if block is not None).shape[0] for row, _, _ in blocks]
    lower, upper = np.repeat([limits for _, *limits in blocks], heights, axis=0).T
    # The solver's tolerances are absolute, and weights come in any unit.
    scale = 1 / np.where(np.diff(rows.indptr) > 0, abs(rows).max(axis=1).toarray().ravel(), 1)
    costs = np.concatenate([np.zeros(n), cost, slope[sloped] * width])
    rows = sparse.csr_array(sparse.diags_array(scale) @ rows)
    return Program(costs, np.arange(costs.size) < n + count, rows, lower * scale, upper * scale)


def _cliques_of_rivals(weights: sparse.csr_array, most_tolerated: FloatArray) -> sparse.csr_array:
    """One row for each group of players of whom no two can both cooperate."""
    import igraph

    ties = weights.tocoo()
    pairs = np.column_stack([ties.row, ties.col])[ties.data > most_tolerated[ties.row] * (1 + 1e-9)]
    rivals = igraph.Graph(weights.shape[0], pairs).simplify()
    most = _CLIQUES_PER_TIE * rivals.ecount() + 1
    cliques = rivals.maximal_cliques(min=2, max_results=most)
    if len(cliques) == most:
        cliques = rivals.get_edgelist()
    members = np.array([player for clique in cliques for player in clique], int)
    starts = np.cumsum([0, *map(len, cliques)])
    return sparse.csr_array((np.ones(members.size), members, starts), shape=(len(cliques), weights.shape[0]))
