"""The master equations of one game, rule and degree distribution, as the integrator sees them."""

import numpy as np

from netgames.arrays import FloatArray
from netgames.model.rules import Rule
from netgames.model.tables import Tables, copy_chance, payoffs_without_rounding
from netgames.theory.ame.cells import cells_of, sorting_for
from netgames.theory.ame.classes import Classes
from netgames.theory.ame.rates import Rates

_NEVER = 1e-30  # a chance below this would be a subnormal in single precision, and slow


class Equations:
    """A state is a flat vector of shares. Sums use einsum, since BLAS would wake its threads for each."""

    def __init__(self, classes: Classes, tables: Tables, rule: Rule, epsilon: float, rho0: float) -> None:
        law = self._law = classes.law
        cells, start = cells_of(classes, sorting_for(law), rho0)
        self._cells, self.start, size = cells, start.ravel(), len(start)
        member, s = classes.rows
        rows = tables.first_row[member] + s
        if tables.switch is None:
            alone, copying = np.full((rows.size, 2), epsilon), _copying(tables, rows, rule, epsilon)
        else:
            alone, copying = tables.switch[rows], None
        self.rates = Rates(cells, law.k * law.p, alone, copying)
        # The work of one flow with all that goes with it, in units of that for one share.
        self.cost = self.start.size + (0 if copying is None else copying.size // 300)

        players = np.arange(size) < cells.row.size
        edges = np.ones(size)
        edges[players] = law.k[member[cells.row]]
        # Hubs are rare but reach many, so they weigh by their edges too.
        self.weights = np.repeat(players + edges / (law.mean or 1), 2) / 3
        observed = np.zeros((2, size, 2))
        observed[0, players, 1], observed[1, players] = 1, tables.gain[rows[cells.row]] > 0
        self._observed = observed.reshape(2, -1)

    def add_flow(self, shares: FloatArray, out: FloatArray) -> FloatArray:
        self.rates.update(shares)
        self.rates.flow.add(shares, out)
        return out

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
