"""Rules by which a reviser picks its next action."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import check_number


class SwitchingRule(Protocol):
    """Any rule that looks only at the reviser's own situation."""

    def switch_probability(self, x: IntArray, s: IntArray, k: IntArray, gain: FloatArray) -> FloatArray:
        """The chance of leaving action x, where the other action pays `gain` more (exactly 0 on a tie)."""


@dataclass(frozen=True)
class BestResponse:
    """Switch only if the other action pays strictly more."""

    def switch_probability(self, x: IntArray, s: IntArray, k: IntArray, gain: FloatArray) -> FloatArray:
        return np.where(gain > 0, 1.0, 0.0)


@dataclass(frozen=True)
class Logit:
    """Noisy best response: choose each action with a chance proportional to exp(payoff / temperature)."""

    temperature: float = 0.1
    noisy: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_number("temperature", self.temperature, above=0)

    def switch_probability(self, x: IntArray, s: IntArray, k: IntArray, gain: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):  # exp overflows to inf, which gives the right limit
            return 1 / (1 + np.exp(-gain / self.temperature))


@dataclass(frozen=True)
class ProportionalImitation:
    """Copy a random neighbour with a chance of its payoff advantage over phi, capped at 1.

    By default phi is the largest payoff possible on the network, minus the smallest.
    """

    phi: float | None = None

    def __post_init__(self) -> None:
        if self.phi is not None:
            check_number("phi", self.phi, above=0)


@dataclass(frozen=True)
class Fermi:
    """Copy a random neighbour with a chance of 1 / (1 + exp(−its payoff advantage / temperature))."""

    temperature: float = 0.1
    noisy: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_number("temperature", self.temperature, above=0)


ImitationRule = ProportionalImitation | Fermi
Rule = SwitchingRule | ImitationRule


def is_noisy(rule: Rule, epsilon: float) -> bool:
    """Whether revisers err, in which case kicks do not apply."""
    return epsilon > 0 or bool(getattr(rule, "noisy", False))
