"""Games. A player has action x (1 = cooperate), degree k, and s cooperating neighbours."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import check_flag, check_integer, check_number


class Game(Protocol):
    """Any object with a vectorised payoff."""

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        """The payoff for each entry of three integer arrays of one shape."""


@dataclass(frozen=True)
class BestShot:
    """Strategic substitutes: one cooperator in the neighbourhood serves everyone, at a cost c to itself."""

    c: float = 0.5

    def __post_init__(self) -> None:
        check_number("c", self.c, above=0, below=1)

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        return (x + s >= 1) - self.c * x


@dataclass(frozen=True)
class Coordination:
    """Strategic complements: each cooperating neighbour is worth alpha to a cooperator, who pays c."""

    alpha: float = 0.12
    c: float = 0.5

    def __post_init__(self) -> None:
        check_number("alpha", self.alpha, at_least=0)
        check_number("c", self.c, above=0)

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        return np.where(x == 1, self.alpha * s - self.c, 0.0)


@dataclass(frozen=True)
class PublicGoods:
    """Best-shot with a threshold: the good needs h contributors among a player and its neighbours."""

    h: int = 2
    c: float = 0.5

    def __post_init__(self) -> None:
        check_integer("h", self.h, at_least=1)
        check_number("c", self.c, above=0, below=1)

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        return (x + s >= self.h) - self.c * x


@dataclass(frozen=True)
class MatrixGame:
    """A symmetric 2×2 game against every neighbour, summed or averaged. The default is a snowdrift game.

    A cooperator earns R against a cooperator and S against a defector; a defector earns T and P.
    """

    R: float = 1.0
    S: float = 0.5
    T: float = 1.5
    P: float = 0.0
    average: bool = False

    def __post_init__(self) -> None:
        for key in "RSTP":
            check_number(key, getattr(self, key))
        check_flag("average", self.average)

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        total = np.where(x == 1, self.R * s + self.S * (k - s), self.T * s + self.P * (k - s))
        return total / (np.maximum(k, 1) if self.average else 1.0)
