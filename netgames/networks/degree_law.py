"""The power law of scale-free degrees, and the correlations that it allows."""

import math
from dataclasses import dataclass

import numpy as np

from netgames.arrays import FloatArray, IntArray

DEGREE_LAWS = ("rounded", "discrete")


def largest_degree(n: int) -> int:
    """The largest whole number below √n."""
    return math.isqrt(n - 1)


@dataclass(frozen=True)
class DegreeLaw:
    """Degree `k[i]` has the probability `p[i]`; `k` is a range."""

    k: IntArray
    p: FloatArray

    @classmethod
    def power_law(cls, n: int, gamma: float, k_min: int, degrees: str) -> "DegreeLaw":
        k = np.arange(k_min, largest_degree(n) + 1)
        if degrees == "discrete":
            weights = (k / k_min) ** -gamma
        else:
            # The continuous law's mass between the points at which rounding steps up.
            steps = np.concatenate(([k_min], k[:-1] + 0.5, [math.sqrt(n)]))
            weights = -np.diff(np.expm1((1 - gamma) * np.log(steps / k_min)))
            weights = np.maximum(weights, 0)
        return cls(k, weights / weights.sum())

    @classmethod
    def observed(cls, degrees: IntArray) -> "DegreeLaw":
        k = np.arange(degrees.min(), degrees.max() + 1)
        return cls(k, np.bincount(degrees)[k] / degrees.size)

    @property
    def mean(self) -> float:
        return float(self.k @ self.p)

    def draw(self, n: int, rng: np.random.Generator) -> IntArray:
        """n degrees with an even sum."""
        degrees = rng.choice(self.k, size=n, p=self.p)
        if degrees.sum() % 2:
            # The same as redrawing one player until its parity changes, in one step.
            player = rng.integers(n)
            weights = self.p * (self.k % 2 != degrees[player] % 2)
            degrees[player] = rng.choice(self.k, p=weights / weights.sum())
        return degrees

    def correlation(self, beta: float) -> tuple[FloatArray, float]:
        """g(k) and 1/⟨k·g⟩, for P(j, k) = w(j)·w(k)·[1 + g(j)·g(k)/⟨k·g⟩], which gives k_nn(k) ∝ k^β."""
        w = self.k * self.p / self.mean
        excess = np.expm1(beta * np.log(self.k))  # k^β − 1, which keeps its digits when β is small
        g = (w @ self.k) * (excess - w @ excess) / (1 + w @ excess)
        spread = float(w @ (self.k * g))
        return g, 1 / spread if abs(spread) > 1e-100 else 0.0

    def affinity_range(self, beta: float) -> tuple[float, float]:
        """The least and greatest P(j, k)/[w(j)·w(k)]. g is monotonic, so they lie at the extreme degrees."""
        g, scale = self.correlation(beta)
        corners = 1 + scale * np.outer(g[[0, -1]], g[[0, -1]])
        return float(corners.min()), float(corners.max())

    def beta_limit(self, sign: int) -> float:
        """How far β can go from 0, upwards (+1) or downwards (−1), before some P(j, k) is negative."""
        if self.k.size == 1:
            return 0.0
        inside, outside = 0.0, float(sign)  # |β| ≥ 1 would need neighbours of degrees that do not exist
        for _ in range(30):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if self.affinity_range(middle)[0] >= 0 else (inside, middle)
        return inside
