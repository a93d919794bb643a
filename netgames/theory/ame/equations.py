"""The master equations of one game, rule and degree distribution, as the integrator sees them."""

import math

import numpy as np

from netgames.arrays import FloatArray
from netgames.model.rules import Rule
from netgames.model.tables import Tables, copy_chance, payoffs_without_rounding
from netgames.theory.ame import linear, rates
from netgames.theory.ame.cells import GROUPS, cells_of, sorting_for
from netgames.theory.ame.classes import Classes

_NEVER = 1e-30  # a chance below this would be a subnormal in single precision, and slow
_TINY = 1e-100


class Equations:
    """A state is a flat vector of shares. Sums use einsum, since BLAS would wake its threads for each."""

    def __init__(self, classes: Classes, tables: Tables, rule: Rule, epsilon: float, rho0: float) -> None:
        law = self._law = classes.law
        cells, start = cells_of(classes, sorting_for(law), rho0)
        self._cells, self.start, self._band = cells, start.ravel(), linear.band_for(cells)
        member, s = classes.rows
        rows = tables.first_row[member] + s
        if tables.switch is None:
            self._alone, self._copying = np.full((rows.size, 2), epsilon), _copying(tables, rows, rule, epsilon)
        else:
            self._alone, self._copying = tables.switch[rows], np.empty(0, np.float32)

        (count, types), size = cells.group_of.shape, len(start)
        by_row, by_class = (rows.size, 2, GROUPS, 2), (count, 2, GROUPS, 2)
        by_type, mixed = (types, 2, types, 2), (count, 2, types, 2)
        self._sums, sums = _carved(by_row, by_class, by_type, mixed, by_row, mixed, by_class, by_type)
        self._edges = rates.Edges._make([*sums[:4], np.full(count + 1, _TINY)])
        self._pulls, self._unlike = rates.Pulls(*sums[4:6]), np.empty(rows.size)
        self._rates = rates.Rates(sums[6], sums[7], np.zeros((size, 2)), np.zeros((size, 2, GROUPS, 2)))
        self._ends = np.append(law.k * law.p, law.mean)

        players = np.arange(size) < cells.row.size
        edges = np.ones(size)
        edges[players] = law.k[member[cells.row]]
        # Hubs are rare but reach many, so they weigh by their edges too.
        self.weights = np.repeat(players + edges / (law.mean or 1), 2) / 3
        observed = np.zeros((2, size, 2))
        observed[0, players, 1], observed[1, players] = 1, tables.gain[rows[cells.row]] > 0
        self._observed = observed.reshape(2, -1)

    @property
    def cost(self) -> int:
        """The work of one flow with all that goes with it, in units of that for one share."""
        return self.start.size + self._copying.size // 300

    def ignore(self, noise: float) -> None:
        """Take a kind of edge that is rarer than `noise` for integration error, so that it drives nothing."""
        self._edges.noise[:] = noise * self._ends + _TINY

    def add_flow(self, shares: FloatArray, out: FloatArray) -> FloatArray:
        cells, edges, pulls, by_action = self._cells, self._edges, self._pulls, shares.reshape(-1, 2)
        self._sums.fill(0)
        rates.count_edges(by_action, cells, edges)
        if self._copying.size:
            rates.add_pulls(self._copying, cells, edges, self._unlike, pulls)
        rates.own_rates(by_action, self._alone, cells, edges, pulls, self._rates)
        rates.neighbour_rates(cells, edges, pulls, self._rates)
        linear.add_flow(shares, cells.stride, self._rates.flip, self._rates.move, out)
        return out

    def factor(self, shift: float) -> None:
        """Prepare `substitute` for shift·I − A, where A is the latest flow with its rates held fixed."""
        self._band.entries.fill(0)
        linear.factor(shift, self._cells.stride, self._rates.flip, self._rates.move, self._band)

    def substitute(self, values: FloatArray) -> None:
        """Replace `values` by (shift·I − A)⁻¹·values."""
        linear.substitute(self._band, values)

    def size(self, change: FloatArray) -> float:
        """Roughly the share of players that a change in the shares moves."""
        return float(np.einsum("i,i->", self.weights, np.abs(change)))

    def observe(self, shares: FloatArray) -> FloatArray:
        """ρ and u. They are linear in the shares, so a flow gives their slopes."""
        return np.einsum("ji,i->j", self._observed, shares)

    def by_degree(self, shares: FloatArray) -> FloatArray:
        """The defecting and the cooperating share of each class, as (classes, 2)."""
        players = shares.reshape(-1, 2)[: self._cells.row.size]
        return np.add.reduceat(players, self._cells.first_cell[:-1]) / self._law.p[:, None]


def _copying(tables: Tables, rows: np.ndarray, rule: Rule, epsilon: float) -> np.ndarray:
    """[x, row, 0, other]: what a neighbour in row `other` adds to the chance to leave x. With 1, the reverse.

    Single precision halves the memory that each flow reads.
    """
    payoff, k = payoffs_without_rounding(tables)[rows], tables.k[rows]
    chance, copying = copy_chance(rule, tables), np.empty((2, rows.size, 2, rows.size), np.float32)
    for x in range(2):
        copies = chance(payoff[:, x, None], payoff[:, 1 - x], k[:, None], k)
        pull = np.where(copies > _NEVER, copies, 0) * ((1 - 2 * epsilon) / np.maximum(k, 1))[:, None]
        copying[x, :, 0], copying[1 - x, :, 1] = pull, pull.T
    return copying


def _carved(*shapes: tuple[int, ...]) -> tuple[FloatArray, list[FloatArray]]:
    """One block, to be cleared at a stroke, and its parts."""
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    block = np.zeros(ends[-1])
    return block, [part.reshape(shape) for part, shape in zip(np.split(block, ends[:-1]), shapes, strict=True)]
