"""One point's game and rules as formulas. Points whose models have one shape can share a vector."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.engine.lanes.payoffs import GamePayoffs
from netgames.errors import InputError, ParameterError
from netgames.model.games import Game
from netgames.model.methods import COPY, Method
from netgames.model.parameters import player_parameters
from netgames.model.player import revision_of
from netgames.model.rules import Law, Rule, law_of
from netgames.model.ties import TIE_TOLERANCE
from netgames.model.tracing.formula import Formula
from netgames.model.tracing.tape import Tape
from netgames.model.tracing.trace import Untraceable
from netgames.networks.network import Network

_MOST_UNROLLED = 16  # neighbours
# Above this temperature or Φ, relative to the payoffs, their rounding moves no chance by more than about 1e-11.
_COLD = 1e-5


@dataclass(frozen=True, eq=False)
class RuleFormulas:
    name: str
    law: Law
    kind: str  # a key of `rules.RULES`, whose class says what the formula gives
    formula: Formula
    epsilon: Formula
    first_memory: Formula
    feels_rounding: bool


class Model:
    def __init__(self, network: Network, game: Game, rules: Sequence[tuple[Rule, float]]) -> None:
        """`rules` holds the majority's and any minority's, each with its chance of a mistake."""
        self._n, self.game = network.n, GamePayoffs(network, game)
        self.actions, self.degree = self.game.actions, regular_degree(network)
        self.groups: Any = self.game.groups
        # A margin that covers the largest payoff need not grow with the payoffs that are compared.
        is_covered = self.game.formula.is_affine and self.game.rounding >= TIE_TOLERANCE * self.game.size
        self.payoffs = self.game.formula
        self.rounding = _numbers(self.game.rounding, *[] if is_covered else [TIE_TOLERANCE])
        if self.degree and self.game.is_linear:
            self.payoffs = self.game.linear_formula(self.degree + 1 if self.groups == "all" else 1)
            self.groups = "pooled" if self.groups == "all" else self.groups
        self.rules = [self._formulas(rule, epsilon) for rule, epsilon in rules]
        # Where all players have one degree and one rule, no measure asks who it was that cooperated.
        self.follows_players = self.degree is None or len(rules) > 1

    @property
    def shape(self) -> tuple[Any, ...]:
        rules = [(rule.kind, rule.feels_rounding, rule.formula.shape, rule.first_memory.shape) for rule in self.rules]
        return self.actions, self.groups, self.payoffs.shape, self.rounding.shape, *rules

    def _formulas(self, rule: Rule, epsilon: float) -> RuleFormulas:
        player_parameters(rule, self._n)  # refuses an array of the wrong length
        law, first_memory = law_of(rule), _numbers()
        kind = "best_response" if law.takes_any_gain else _KINDS[law.family, law.curve]
        if kind == "revising":
            revision = revision_of(rule, self.actions.count, self._n)
            formula, first_memory = revision.formula, revision.first_memory
        elif kind == "copying":
            formula = _copy_formula(rule, self._n)
        elif kind == "proportional" and law.scale is None:
            low, high = self._ranges(law)
            kind, formula = (
                ("by_pair", _numbers(low, high)) if law.by_pair else (kind, _numbers(high.max() - low.min()))
            )
        else:
            formula = _numbers() if law.scale is None else _numbers(law.scale)
        is_smooth = law.curve is not None and not law.by_pair and formula().min() > _COLD * self.game.size
        return RuleFormulas(type(rule).__name__, law, kind, formula, _numbers(epsilon), first_memory, not is_smooth)

    def _ranges(self, law: Law) -> tuple[np.ndarray, np.ndarray]:
        if ranges := self.game.ranges():
            return ranges
        why = "is played in groups" if self.groups else "is not linear"
        raise ParameterError(
            "phi", "pair" if law.by_pair else "null", f"cannot be worked out for a game that {why}; set it to a number"
        )


_KINDS = {
    ("switching", "logit"): "logit",
    ("switching", None): "revising",
    ("revising", None): "revising",
    ("copying", "proportional"): "proportional",
    ("copying", "logistic"): "fermi",
    ("copying", None): "copying",
    ("best", None): "imitate_best",
    ("death_birth", None): "death_birth",
    ("birth_death", None): "birth_death",
}


def regular_degree(network: Network) -> int | None:
    degree = network.degree_counts.size - 1
    is_regular = all(side.degree_counts[degree:].tolist() == [network.n] for side in (network, network.watchers))
    return degree if is_regular and network.weights is None and 0 < degree <= _MOST_UNROLLED else None


def _numbers(*values: Any) -> Formula:
    """The formula that gives them. Each is one number, or an array with one for each player."""
    tape = Tape()
    return tape.formula(tape.of_player(value) if np.ndim(value) else value for value in values)


def _copy_formula(rule: Rule, n: int) -> Formula:
    method = Method(rule, COPY)
    try:
        formula = method.traced("ff", players=n)
        own, other = np.random.default_rng(0).random((2, n if formula.is_per_player else 64))
        method.verify(method.unchecked((own, other)), formula(own, other)[0])
    except Untraceable as refusal:
        advice = "write it with numpy's arithmetic, comparisons and where"
        raise InputError(f"{refusal}, as this model needs; {advice}") from refusal.__cause__
    return formula
