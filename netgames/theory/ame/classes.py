"""The degrees and the values of s that the equations follow. Each such (k, s) is a *row*."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.theory.distribution import DegreeDistribution


@dataclass(frozen=True)
class Resolution:
    """The first of `growths`, the relative step between followed degrees, that fits in `rows`; or else the last."""

    rows: int
    growths: tuple[float, ...]


# A step in a rule shows where it falls between two rows. Copying is smoother, and costs the square of the rows.
SWITCHING = Resolution(800, (0, 0.03, 0.05, 0.07))
COPYING = Resolution(300, (0, 0.05, 0.1, 0.14, 0.2))


@dataclass(frozen=True, eq=False)
class Classes:
    law: DegreeDistribution  # over the followed degrees
    levels: list[IntArray]  # for each of them, the followed values of s, from 0 to k

    @property
    def rows(self) -> tuple[IntArray, IntArray]:
        """The class and the s of each row."""
        return np.repeat(np.arange(self.law.k.size), [s.size for s in self.levels]), np.concatenate(self.levels)


def classes_of(law: DegreeDistribution, resolution: Resolution) -> Classes:
    """Every degree and every s if they fit. If not, they thin out as they grow, and the small ones all stay."""
    fits = (law.k + 1).sum() <= resolution.rows
    for growth in resolution.growths[0 if fits else 1 :]:
        k = _followed_degrees(law.k, growth)
        levels = [_levels(degree, 2 * growth) for degree in k.tolist()]
        if sum(s.size for s in levels) <= resolution.rows:
            break
    return Classes(DegreeDistribution(k, shared_out(law.k, law.p, k)), levels)


def shared_out(values: IntArray, weights: FloatArray, nodes: IntArray) -> FloatArray:
    """Split each weight between the nodes on either side of its value, which keeps both their sum and the mean."""
    position = np.interp(values, nodes, np.arange(nodes.size))
    below = position.astype(np.int64)
    upper = weights * (position - below)
    shares = np.zeros(nodes.size + 1)
    np.add.at(shares, np.stack([below, below + 1]), [weights - upper, upper])
    return shares[:-1]


def _followed_degrees(degrees: IntArray, growth: float) -> IntArray:
    within_reach = np.searchsorted(degrees, degrees * (1 + growth), side="right") - 1
    chosen = [0]
    while chosen[-1] < degrees.size - 1:
        chosen.append(max(within_reach[chosen[-1]], chosen[-1] + 1))
    return degrees[chosen]


@lru_cache(maxsize=1024)
def _levels(k: int, growth: float) -> IntArray:
    """Dense near 0 and k, where thresholds lie and where players come to rest."""
    half = [0]
    while (s := half[-1]) < k // 2:
        half.append(min(s + max(1, int(growth * s * (k - s) / k)), k // 2))
    return np.union1d(half, k - np.array(half))
