"""Games. A player has action x (1 = cooperate), degree k, and s cooperating neighbours.

A parameter may be an array with a value for each player. Traits, which `parts.trait` reads:
`mean_field` names the paper's theory of the game, and `monotone` says that no payoff both rises and falls with s.
"""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, check_flag, check_integer
from netgames.model.parameters import Parameter, check_field, checked
from netgames.parts import optional


class Game(Protocol):
    """Any object with a vectorised payoff."""

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        """The payoff for each entry of three integer arrays of one shape."""


@dataclass(frozen=True)
class BestShot:
    """Strategic substitutes: one cooperator in the neighbourhood serves everyone, at a cost c to itself."""

    c: Parameter = 0.5
    mean_field: ClassVar[str] = "substitutes"
    monotone: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_field(self, "c", above=0, below=1)

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        return (x + s >= 1) - self.c * x


@dataclass(frozen=True)
class Coordination:
    """Strategic complements: each cooperating neighbour is worth alpha to a cooperator, who pays c."""

    alpha: Parameter = 0.12
    c: Parameter = 0.5
    mean_field: ClassVar[str] = "complements"
    monotone: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_field(self, "alpha", at_least=0)
        check_field(self, "c", above=0)

    @property
    def caveat(self) -> str | None:
        if np.ndim(self.alpha) or np.ndim(self.c) or self.alpha < self.c:
            return None
        return f"alpha={self.alpha} is not below c={self.c}, which is outside the paper's range (α < c)"

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        return np.where(x == 1, self.alpha * s - self.c, 0.0)


@dataclass(frozen=True)
class PublicGoods:
    """Best-shot with a threshold: the good needs h contributors among a player and its neighbours."""

    h: int | FloatArray = 2
    c: Parameter = 0.5
    monotone: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_field(self, "h", check_integer, at_least=1)
        check_field(self, "c", above=0, below=1)

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        return (x + s >= self.h) - self.c * x


@dataclass(frozen=True)
class ThresholdGame:
    """Cooperating pays once the cooperating share of the neighbours exceeds a threshold (Watts, 2002)."""

    threshold: Parameter = 0.25
    monotone: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_field(self, "threshold")

    @property
    def is_usual(self) -> bool:
        """Outside this range a player ignores its neighbours."""
        return bool(np.all((self.threshold >= 0) & (self.threshold <= 1)))

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        return np.where(x == 1, _mean(s, k) - self.threshold, 0.0)


@dataclass(frozen=True)
class MatrixGame:
    """A symmetric 2×2 game against every neighbour, summed or averaged. The default is a snowdrift game.

    A cooperator earns R against a cooperator and S against a defector; a defector earns T and P.
    With `self_play` a player also meets itself.
    """

    R: Parameter = 1.0
    S: Parameter = 0.5
    T: Parameter = 1.5
    P: Parameter = 0.0
    average: bool = False
    self_play: bool = optional(False)
    monotone: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for key in "RSTP":
            check_field(self, key)
        check_flag("average", self.average)
        check_flag("self_play", self.self_play)

    @classmethod
    def prisoners_dilemma(cls, b: Parameter = 1.5, average: bool = False, self_play: bool = False) -> "MatrixGame":
        """The weak form of Nowak and May (1992), whose one parameter is the temptation b."""
        return cls(1.0, 0.0, checked("b", b, at_least=1), 0.0, average, self_play)

    @classmethod
    def snowdrift(cls, r: Parameter = 0.5, average: bool = False, self_play: bool = False) -> "MatrixGame":
        """r is the ratio of cost to benefit when both cooperate (Hauert and Doebeli, 2004)."""
        r = checked("r", r, at_least=0, at_most=1)
        return cls(1.0, 1 - r, 1 + r, 0.0, average, self_play)

    @classmethod
    def stag_hunt(cls, r: Parameter = 0.5, average: bool = False, self_play: bool = False) -> "MatrixGame":
        """A defector takes r from a cooperator. Above r = 1/2, defecting is the less risky action."""
        r = checked("r", r, at_least=0, at_most=1)
        return cls(1.0, -r, r, 0.0, average, self_play)

    @classmethod
    def donation(
        cls, b: Parameter = 5.0, c: Parameter = 0.5, average: bool = False, self_play: bool = False
    ) -> "MatrixGame":
        """A cooperator pays c to give b to the other player (Ohtsuki and others, 2006)."""
        b, c = checked("b", b), checked("c", c, at_least=0)
        if np.ndim(b) and np.ndim(c) and np.size(b) != np.size(c):
            raise InputError(f"b has {np.size(b)} values and c has {np.size(c)}; give one for each player")
        return cls(b - c, -c, b, 0.0, average, self_play)

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        if self.self_play:
            s, k = s + x, k + 1
        total = np.where(x == 1, self.R * s + self.S * (k - s), self.T * s + self.P * (k - s))
        return _mean(total, k) if self.average else total / 1.0


def _mean(total: np.ndarray, k: IntArray) -> FloatArray:
    """With weights, k may lie between 0 and 1."""
    return total / np.where(k > 0, k, 1)
