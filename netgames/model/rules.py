"""Rules by which a reviser picks its next action, and the `Law` in which each states its traits."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, ParameterError
from netgames.model.parameters import Parameter, check_rule_field

Family = Literal["switching", "copying", "revising", "best", "death_birth", "birth_death"]


@dataclass(frozen=True)
class Law:
    """All that the simulator and the theory know of a rule. They ask `law_of`, and never the rule itself."""

    family: Family
    curve: Literal["proportional", "logistic", "logit"] | None = None  # a chance that is known in closed form
    scale: Parameter | None = None  # Φ, the temperature or the strength of selection; None for the payoffs' range
    by_pair: bool = False  # whether that range is of the two players' payoffs alone
    # The rest follows from the above and the rule's method, so two laws are compared without it.
    is_noisy: bool = field(default=False, compare=False)  # it makes mistakes of its own
    takes_any_gain: bool = field(default=False, compare=False)  # a reviser switches exactly when that pays
    has_mean_field: bool = field(default=False, compare=False)  # the paper's theories cover it
    method: str = field(default="", compare=False)  # the one that defines it, unless it is known in closed form


class SwitchingRule(Protocol):
    """Any rule that looks only at the reviser's own situation."""

    def switch_probability(self, x: IntArray, s: IntArray, k: IntArray, gain: FloatArray) -> FloatArray:
        """The chance of leaving action x, where the other action pays `gain` more (exactly 0 on a tie)."""


class CopyingRule(Protocol):
    """Any rule that compares the reviser with a random neighbour."""

    def copy_probability(self, own: FloatArray, other: FloatArray) -> FloatArray:
        """The chance of taking the neighbour's action, given the two payoffs."""


class RevisingRule(Protocol):
    """Any rule for one `player.Player`, who may have a memory."""

    def revise(self, player: Any) -> FloatArray:
        """The chance of each action."""


class BuiltInRule(Protocol):
    def _law(self) -> Law: ...


Rule = SwitchingRule | CopyingRule | RevisingRule | BuiltInRule


@dataclass(frozen=True)
class BestResponse:
    """Switch only if the other action pays strictly more."""

    def switch_probability(self, x: IntArray, s: IntArray, k: IntArray, gain: FloatArray) -> FloatArray:
        return np.where(gain > 0, 1.0, 0.0)

    def _law(self) -> Law:
        return Law("switching", takes_any_gain=True, has_mean_field=True)


@dataclass(frozen=True)
class Logit:
    """Noisy best response: choose each action with a chance proportional to exp(payoff / temperature)."""

    temperature: Parameter = 0.1

    def __post_init__(self) -> None:
        check_rule_field(self, "temperature", above=0)

    def switch_probability(self, x: IntArray, s: IntArray, k: IntArray, gain: FloatArray) -> FloatArray:
        return _logistic(gain, self.temperature)

    def _law(self) -> Law:
        return Law("switching", "logit", self.temperature, is_noisy=True)


@dataclass(frozen=True)
class ProportionalImitation:
    """Copy a random neighbour with a chance of its payoff advantage over phi, capped at 1.

    By default phi is the largest payoff possible on the network, minus the smallest. With "pair" it is the range
    that the two players' degrees allow (Santos and Pacheco, 2005).
    """

    phi: Parameter | Literal["pair"] | None = None

    def __post_init__(self) -> None:
        if isinstance(self.phi, str) and self.phi != "pair":
            raise ParameterError("phi", self.phi, "is not known; choose a number that is above 0, or pair")
        if self.phi is not None and not isinstance(self.phi, str):
            check_rule_field(self, "phi", above=0)

    def copy_probability(self, own: FloatArray, other: FloatArray) -> FloatArray:
        if self.phi is None or isinstance(self.phi, str):
            raise ParameterError("phi", self.phi, "depends on the network, which this method lacks; choose a number")
        return np.clip((other - own) / self.phi, 0, 1)

    def _law(self) -> Law:
        if isinstance(self.phi, str):
            return Law("copying", "proportional", by_pair=True)
        return Law("copying", "proportional", self.phi, has_mean_field=True)


@dataclass(frozen=True)
class Fermi:
    """Copy a random neighbour with a chance of 1 / (1 + exp(−its payoff advantage / temperature))."""

    temperature: Parameter = 0.1

    def __post_init__(self) -> None:
        check_rule_field(self, "temperature", above=0)

    def copy_probability(self, own: FloatArray, other: FloatArray) -> FloatArray:
        return _logistic(other - own, self.temperature)

    def _law(self) -> Law:
        return Law("copying", "logistic", self.temperature, is_noisy=True)


@dataclass(frozen=True)
class ImitateBest:
    """Take the action of the best earner among oneself and one's neighbours, or stay on a tie (Nowak and May, 1992)."""

    def _law(self) -> Law:
        return Law("best")


@dataclass(frozen=True)
class _Selection:
    """A player's fitness is exp(selection · payoff)."""

    selection: Parameter = 0.1

    def __post_init__(self) -> None:
        check_rule_field(self, "selection", at_least=0)


@dataclass(frozen=True)
class DeathBirth(_Selection):
    """Copy a neighbour, drawn in proportion to its fitness exp(selection · payoff)."""

    def _law(self) -> Law:
        return Law("death_birth", scale=self.selection, is_noisy=True)


@dataclass(frozen=True)
class BirthDeath(_Selection):
    """A parent is drawn from all players in proportion to exp(selection · payoff), and a random neighbour copies it."""

    def __post_init__(self) -> None:
        if np.ndim(self.selection):
            raise InputError("birth and death compares all players on one scale; give selection one value")
        super().__post_init__()

    def _law(self) -> Law:
        return Law("birth_death", scale=self.selection, is_noisy=True)


_METHODS: dict[str, Family] = {"switch_probability": "switching", "copy_probability": "copying", "revise": "revising"}


def law_of(rule: Rule) -> Law:
    """What was written last is what is played: a subclass's method replaces all that its parents define."""
    if isinstance(rule, type):
        raise InputError(f"{rule.__name__} is a class; pass an instance, such as {rule.__name__}()")
    authors = [(author, names) for author in (rule, *type(rule).__mro__) if (names := _defined_by(author))]
    latest, names = authors[0] if authors else (rule, [name for name in _METHODS if hasattr(rule, name)])
    if not names:
        raise InputError(
            f"{type(rule).__name__} has no method switch_probability(x, s, k, gain), "
            "copy_probability(own, other) or revise(player); add one that is written with numpy"
        )
    # Parents that are unrelated to each other do not say which of them is meant.
    lineage = latest.__mro__ if isinstance(latest, type) else type(rule).__mro__
    unrelated = [written for author, written in authors[1:] if author not in lineage]
    stated = rule._law() if hasattr(rule, "_law") else None
    families = {_family(stated, written) for written in (names, *unrelated)}
    if len(families) > 1 or None in families:
        raise InputError(
            f"{type(rule).__name__} has more than one way to revise, such as both switch_probability and "
            "copy_probability; define exactly one of the two in the class itself"
        )
    law = stated if stated and "_law" in names else Law(_METHODS[names[0]])
    if "_law" not in names:
        sees_more = law.family == "switching" and asks_for_payoff(rule.switch_probability)  # type: ignore[union-attr]
        law = Law("revising" if sees_more else law.family, method=names[0])
    # `noisy = True` is how a user's rule states it, and a subclass of a noisy rule stays noisy.
    noisy = bool(getattr(rule, "noisy", stated and stated.is_noisy))
    return law if noisy == law.is_noisy else replace(law, is_noisy=noisy)


def asks_for_payoff(switch_probability: Callable[..., Any]) -> bool:
    with suppress(ValueError):  # a ufunc has no signature
        return "payoff" in inspect.signature(switch_probability).parameters
    return False


def is_noisy(rule: Rule, epsilon: float) -> bool:
    """Whether revisers err, in which case kicks do not apply."""
    return epsilon > 0 or law_of(rule).is_noisy


def _defined_by(author: object) -> list[str]:
    own = getattr(author, "__dict__", ())
    names = [name for name in ("_law", *_METHODS) if name in own and callable(getattr(author, name))]
    return [name for name in names if name != "revise"] or names  # beside another, it is a method of the user's own


def _family(stated: Law | None, names: list[str]) -> Family | None:
    if stated and "_law" in names:
        return stated.family
    return _METHODS[names[0]] if len(names) == 1 else None


def _logistic(advantage: FloatArray, temperature: Parameter) -> FloatArray:
    with np.errstate(over="ignore"):  # exp overflows to inf, which gives the right limit
        return 1 / (1 + np.exp(-advantage / temperature))
