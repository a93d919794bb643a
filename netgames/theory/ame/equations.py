"""The master equations of one game, rule and degree distribution. `kernels` explains the arrays."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from netgames.arrays import FloatArray
from netgames.model.tables import Tables
from netgames.theory.ame import kernels
from netgames.theory.distribution import DegreeDistribution


class Equations:
    """Sums use einsum, since BLAS would wake its threads for each."""

    def __init__(self, law: DegreeDistribution, tables: Tables) -> None:
        assert tables.switch is not None
        self._tables, self._switch = tables, tables.switch
        players = np.repeat(law.p, law.k + 1)[:, None]
        self._links = np.column_stack((tables.k - tables.s, tables.s)).astype(np.float64)
        self._ends = players * self._links
        self._observed = np.stack((players * [0, 1], players * (tables.gain > 0)))
        # Hubs are rare but reach many, so they weigh by their edges too.
        self._weights = np.repeat((law.p + law.w) / 2, 2 * (law.k + 1)).reshape(-1, 2)

    def start(self, rho0: float) -> FloatArray:
        """Each player cooperates with a chance of rho0, so s is binomial."""
        k, s = self._tables.k, self._tables.s
        ways = gammaln(k + 1) - gammaln(s + 1) - gammaln(k - s + 1)
        return np.outer(np.exp(ways + xlogy(s, rho0) + xlog1py(k - s, -rho0)), [1 - rho0, rho0])

    def flow(self, shares: FloatArray) -> FloatArray:
        out = np.empty_like(shares)
        kernels.flow(shares, self._switch, self._links, self._rates(shares)[0], out)
        return out

    def implicit_solver(self, shares: FloatArray, shift: float) -> Callable[[FloatArray], FloatArray]:
        """The map v → (shift·I − J)⁻¹·v, where J is the Jacobian of the flow at `shares`.

        J is banded but for the four rates, which add a term of rank 4 that the Woodbury identity removes.
        """
        rates, totals = self._rates(shares)
        pivots = np.empty((len(shares), 4))
        effects, gradients = np.zeros((2, 4, *shares.shape))
        kernels.factor(shift, self._switch, self._links, rates, pivots)
        kernels.coupling(shares, self._switch, self._links, self._ends, rates, totals, effects, gradients)
        for effect in effects:
            kernels.substitute(pivots, self._links, rates, effect)
        feedback = np.linalg.inv(np.eye(4) - np.einsum("irx,jrx->ij", gradients, effects))

        def solve(values: FloatArray) -> FloatArray:
            banded = values.copy()
            kernels.substitute(pivots, self._links, rates, banded)
            return banded + np.einsum("i,irx->rx", feedback @ np.einsum("irx,rx->i", gradients, banded), effects)

        return solve

    def size(self, change: FloatArray) -> float:
        """Roughly the share of players that a change in the shares moves."""
        return float(np.einsum("rx,rx->", self._weights, np.abs(change)))

    def observe(self, shares: FloatArray) -> FloatArray:
        """ρ and u. They are linear in the shares, so a flow gives their slopes."""
        return np.einsum("irx,rx->i", self._observed, shares)

    def by_degree(self, shares: FloatArray) -> FloatArray:
        """The defecting and the cooperating share of each degree, as (degrees, 2)."""
        return np.add.reduceat(shares, self._tables.first_row)

    def _rates(self, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
        rates, totals = np.empty((2, 2)), np.empty((2, 2))
        kernels.neighbour_rates(shares, self._switch, self._ends, rates, totals)
        return rates, totals
