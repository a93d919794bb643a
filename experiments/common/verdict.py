"""Measured numbers, and the verdict on a statement with several parts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Estimate:
    mean: float
    sem: float

    def __str__(self) -> str:
        return f"{self.mean:.4f} ± {self.sem:.4f}"

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.mean - other.mean, math.hypot(self.sem, other.sem))


def verdict_of(parts_met: Iterable[bool | np.bool_]) -> str:
    met = list(parts_met)
    return "holds" if all(met) else "partly" if any(met) else "fails"
