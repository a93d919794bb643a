"""Sums over rounds, from which the averages over a window follow."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from netgames.arrays import FloatArray

# With m the order parameter, (K·largest share − 1)/(K − 1) for K actions. For two it is |2ρ − 1|.
MOMENTS = RHO_2, ORDER, ORDER_2, ORDER_4 = range(4)


@dataclass(frozen=True)
class Totals:
    """Over the rounds before `round`."""

    round: int
    counts: np.ndarray  # by action, of its players
    unsatisfied: float
    payoff: float
    moments: FloatArray
    cooperators_by_degree: np.ndarray
    influence: float  # the weight with which cooperators are watched; only with weights or directions
    minority_cooperators: float = 0

    def plus(self, other: Self, times: int = 1) -> Self:
        return type(self)(*(getattr(self, each.name) + times * getattr(other, each.name) for each in fields(self)))


def moments_of(rho: FloatArray, largest_share: FloatArray, actions: int) -> FloatArray:
    order = (actions * largest_share - 1) / (actions - 1)
    squared = order * order
    return np.array([rho * rho, order, squared, squared * squared])
