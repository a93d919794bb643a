"""Measured numbers, and the verdict on a statement with several parts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

# Standard errors that a difference must exceed. It is wide, since a run makes hundreds of comparisons.
ERRORS = 4


@dataclass(frozen=True)
class Estimate:
    mean: float
    sem: float

    def __str__(self) -> str:
        digits = 5 if 0 < self.sem < 1e-4 else 4  # or a small error would read as none
        return f"{self.mean:.{digits}f} ± {self.sem:.{digits}f}"

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.mean - other.mean, math.hypot(self.sem, other.sem))

    @property
    def sign(self) -> int:
        """0 unless it is clearly positive or clearly negative."""
        return int(np.sign(self.mean)) if abs(self.mean) > ERRORS * self.sem else 0


def verdict_of(parts_met: Iterable[bool | np.bool_]) -> str:
    met = list(parts_met)
    return "holds" if all(met) else "partly" if any(met) else "fails"
