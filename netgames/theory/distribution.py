"""The degree distribution, which is all that theory knows of a network."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, check_integer, check_number
from netgames.networks.network import MAX_PLAYERS, Network

MAX_LISTED_DEGREE = 10**7  # the constructors list every degree
_NEGLIGIBLE = 1e-16


@dataclass(frozen=True, eq=False)
class DegreeDistribution:
    """P(k) over the degrees that occur. Build one with a class method: the constructor trusts its arrays."""

    k: IntArray  # ascending
    p: FloatArray  # positive, with sum 1

    @classmethod
    def from_counts(cls, k: ArrayLike, count: ArrayLike) -> "DegreeDistribution":
        """`count[i]` players, or any number in proportion, have degree `k[i]`. Repeated degrees add up."""
        degrees, weights = _numbers("degrees", k), _numbers("counts", count)
        if degrees.size != weights.size:
            raise InputError(f"there are {degrees.size} degrees and {weights.size} counts; give one count a degree")
        wrong = degrees[(degrees % 1 != 0) | (degrees > MAX_PLAYERS)]
        if wrong.size:
            raise InputError(f"{wrong[0]:g} is not a degree; use whole numbers from 0 to {MAX_PLAYERS:,}")
        if not weights.any():
            raise InputError("the degree distribution is empty; give at least one degree a positive share")
        distinct, index = np.unique(degrees.astype(np.int64), return_inverse=True)
        summed = np.bincount(index, weights / weights.max()).astype(np.float64)
        p = summed / summed.sum()
        return cls(distinct[p > 0], p[p > 0])

    @classmethod
    def poisson(cls, m: float) -> "DegreeDistribution":
        """P(k) = e^−m·m^k/k!, the degrees of a large Erdős–Rényi network, where P(k) exceeds 1e-16."""
        k, p = poisson_shares(check_number("m", m, at_least=0, at_most=MAX_LISTED_DEGREE))
        return cls.from_counts(k, np.where(p > _NEGLIGIBLE, p, 0))

    @classmethod
    def power_law(cls, gamma: float, k_min: int, k_max: int) -> "DegreeDistribution":
        """P(k) ∝ k^−gamma on the integers from `k_min` to `k_max`, both included."""
        gamma = check_number("gamma", gamma, at_least=0)
        k_min = check_integer("k_min", k_min, at_least=1, at_most=MAX_LISTED_DEGREE)
        k = np.arange(k_min, check_integer("k_max", k_max, at_least=k_min, at_most=MAX_LISTED_DEGREE) + 1)
        return cls.from_counts(k, (k / k_min) ** -gamma)

    @cached_property
    def mean(self) -> float:
        return float((self.k * self.p).sum())

    @cached_property
    def w(self) -> FloatArray:
        """w(k) = k·P(k)/k̄, the chance that a neighbour has degree k. All zero if there are no edges."""
        return self.k * self.p / (self.mean or 1.0)


Degrees = Network | DegreeDistribution | Mapping[int, float] | ArrayLike


def as_distribution(degrees: Degrees) -> DegreeDistribution:
    """The distribution of a network, of a mapping {k: P} or of an array P[k]."""
    if isinstance(degrees, DegreeDistribution):
        return degrees
    if isinstance(degrees, Network):
        if not degrees.is_plain:
            raise InputError("theory assumes ties without weights or directions; pass network.plain() to ignore them")
        return DegreeDistribution.from_counts(np.arange(degrees.degree_counts.size), degrees.degree_counts)
    if isinstance(degrees, Mapping):
        return DegreeDistribution.from_counts(list(degrees), list(degrees.values()))
    k = getattr(degrees, "index", None)
    k = k if hasattr(k, "names") else None  # a pandas Series has its degrees as labels
    p = _numbers("degrees", degrees)
    # A list of each player's degree looks like counts, and would give a wrong answer in silence.
    if abs(p.sum() - 1) > 0.01:
        raise InputError(
            f"degrees sums to {p.sum():g}, but an array must hold the shares P[k]; "
            "for counts, or one degree a player, use DegreeDistribution.from_counts(k, count)"
        )
    return DegreeDistribution.from_counts(np.arange(p.size) if k is None else k, p)


def poisson_shares(mean: float) -> tuple[IntArray, FloatArray]:
    """The counts around the mean, and their chances. The rest have less than 1e-20."""
    reach = 10 * math.sqrt(mean) + 30
    counts = np.arange(max(0, int(mean - reach)), int(mean + reach))
    chances = np.cumprod(np.append(1, mean / counts[1:]))
    return counts, chances / chances.sum()


def tail_sums(shares: FloatArray) -> FloatArray:
    """Entry i is the sum from i on, with one more entry for the empty sum. Small tails keep their precision."""
    tails = np.append(np.cumsum(shares[::-1])[::-1], 0.0)
    return tails / (tails[0] or 1.0)


def _numbers(name: str, values: object) -> FloatArray:
    advice = "pass a Network, a DegreeDistribution, a mapping {k: P} or an array P[k]"
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} is not a flat list of numbers; {advice}") from error
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise InputError(f"{name} ({type(values).__name__}) is not a flat list of numbers; {advice}")
    wrong = array[~(np.isfinite(array) & (array >= 0))]
    if wrong.size:
        raise InputError(f"{name} holds {wrong[0]}; use finite numbers that are at least 0")
    return array.astype(np.float64)
