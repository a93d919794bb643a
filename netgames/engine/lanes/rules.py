"""How a reviser chooses, in every lane at once. Each class samples one kind of rule, and says who may still change."""

from abc import ABC, abstractmethod
from functools import reduce
from itertools import accumulate
from operator import add, and_, or_

import numpy as np

from netgames.engine.lanes.draws import Turn
from netgames.engine.lanes.layout import RuleLayout
from netgames.engine.lanes.state import NEIGHBOURS, State
from netgames.engine.native.elementary import exp
from netgames.engine.native.vectors import BOOL, REAL, Vector, choose, intrinsic, maximum, minimum, where
from netgames.model.player import CHANCE_TOLERANCE

_UNDERFLOW = 745  # e to the minus this is 0 as a float


class Rule(ABC):
    def __init__(self, state: State, layout: RuleLayout, name: str) -> None:
        self.state, self.program, self.layout, self.name = state, state.program, layout, name

    @property
    @abstractmethod
    def draws(self) -> list[str]:
        """The random numbers that `choose` takes."""

    @abstractmethod
    def choose(self, turn: Turn, x: Vector, follows: Vector) -> Vector:
        """The next action of a reviser who plays x, before any mistake. It counts only where the player `follows`."""

    @abstractmethod
    def may_change(self, player: Vector, x: Vector) -> Vector:
        """Whether a revision now could change the player's action or its memory."""

    def numbers(self, player: Vector, *inputs: Vector) -> list[Vector]:
        return self.state.evaluate(self.layout.formula, player, *inputs)

    def zeroed(self, payoff: Vector) -> Vector:
        """A payoff that is 0 but for rounding, as 0: a formula's own tolerance is relative, and cannot see that."""
        return where(abs(payoff) <= self.state.margin(self.state.zeros()), 0, payoff)

    def tied_payoffs(self, player: Vector, x: Vector) -> list[Vector]:
        """Each action's payoff. Those that differ only by rounding from the player's own, or the best, equal it."""
        payoffs = self.state.payoffs(player, x)
        own = choose(x, payoffs)
        margin = self.state.margin(own)
        payoffs = [where(abs(payoff - own) <= margin, own, payoff) for payoff in payoffs]
        best = reduce(maximum, payoffs)
        floor = best - self.state.margin(best)
        return [where((payoff >= floor) & (payoff != own), best, payoff) for payoff in payoffs]


class Weighing(Rule):
    """Each action has a weight, and is drawn in proportion to it."""

    draws = property(lambda self: ["uniform"])

    @abstractmethod
    def weights(self, player: Vector, x: Vector) -> list[Vector]: ...

    def choose(self, turn: Turn, x: Vector, follows: Vector) -> Vector:
        return _drawn(self.weights(turn.player, x), turn, follows)

    def may_change(self, player: Vector, x: Vector) -> Vector:
        return _has_other(self.weights(player, x), x)


class BestResponse(Weighing):
    def weights(self, player: Vector, x: Vector) -> list[Vector]:
        payoffs = self.tied_payoffs(player, x)
        best = reduce(maximum, payoffs)
        return _own_if_among([payoff == best for payoff in payoffs], x)


class ImitateBest(Weighing):
    def weights(self, player: Vector, x: Vector) -> list[Vector]:
        state, own = self.state, self.state.earned(player)
        best = [self.program.variable(where(x == a, own, -np.inf)) for a in range(state.layout.actions)]
        for _, other in state.ties(NEIGHBOURS, player):
            theirs, payoff = state.action(other), state.earned(other)
            for action, most in enumerate(best):
                most.value = where((theirs == action) & (payoff > most.value), payoff, most.value)
        top = reduce(maximum, (most.value for most in best))
        return _own_if_among([most.value >= top - state.margin(top) for most in best], x)


class DeathBirth(Weighing):
    def weights(self, player: Vector, x: Vector) -> list[Vector]:
        state, (selection,) = self.state, self.numbers(player)
        top = self.program.variable(state.zeros() - np.inf)  # fitness is relative to it, so that none overflows
        for _, other in state.ties(NEIGHBOURS, player):
            top.value = maximum(state.earned(other), top.value)
        is_alone = top.value == -np.inf
        weights = [self.program.variable((is_alone & (x == a)).astype(REAL)) for a in range(state.layout.actions)]
        for edge, other in state.ties(NEIGHBOURS, player):
            fitness = state.weight(NEIGHBOURS, edge) * exp(selection * (state.earned(other) - top.value))
            for action, weight in enumerate(weights):
                weight.value += where(state.action(other) == action, fitness, 0)
        return [weight.value for weight in weights]


class Revising(Rule):
    """A formula gives each action's chance and the new memory, from all that a `model.player.Player` has."""

    draws = property(lambda self: ["uniform"])

    def choose(self, turn: Turn, x: Vector, follows: Vector) -> Vector:
        chances, memory = self._revised(turn.player, x)
        for row, old, new in memory:
            self.state.set_row(f"{self.name}_memory", row, where(follows, new, old))
        is_sound = reduce(and_, (chance >= -CHANCE_TOLERANCE for chance in chances))
        is_sound &= abs(reduce(add, chances) - 1) <= CHANCE_TOLERANCE
        _mark(self.state, f"{self.name}_faults", follows & ~is_sound)
        return _drawn(chances, turn, follows)

    def may_change(self, player: Vector, x: Vector) -> Vector:
        chances, memory = self._revised(player, x)
        return reduce(or_, (new != old for _, old, new in memory), _has_other(chances, x))

    def _revised(self, player: Vector, x: Vector) -> tuple[list[Vector], list[tuple[Vector, Vector, Vector]]]:
        """The chances; and for each number in memory, its row, its value and its next value."""
        state, count, size = self.state, self.state.layout.actions, self.layout.memory_size
        rows = [player * size + entry for entry in range(size)]
        memory = [state.row(f"{self.name}_memory", REAL, row) for row in rows]
        own, *payoffs = map(self.zeroed, (state.earned(player), *self.tied_payoffs(player, x)))
        seen = x, own, state.k(player), *payoffs, *state.others(player, x)
        results = [result.repeat(state.width // result.width) for result in self.numbers(player, *seen, *memory)]
        return results[:count], list(zip(rows, memory, results[count:], strict=True))


class Logit(Rule):
    """The largest of payoff plus Gumbel noise has the logit law, and all lanes share the noise's logarithms."""

    draws = property(lambda self: ["gumbel"])

    def choose(self, turn: Turn, x: Vector, follows: Vector) -> Vector:
        (temperature,), player = self.numbers(turn.player), turn.player
        payoffs = self._leads(player, x) if self.layout.feels_rounding else self.state.payoffs(player, x)
        noises = (turn.draw(f"gumbel{action}") for action in range(len(payoffs)))
        scores = [intrinsic("fma", temperature, *each) for each in zip(noises, payoffs, strict=True)]
        chosen, best = self.state.zeros(np.int8), scores[0]
        for action, score in enumerate(scores[1:], 1):
            chosen, best = where(score > best, action, chosen), maximum(score, best)
        return chosen

    def may_change(self, player: Vector, x: Vector) -> Vector:
        (temperature,) = self.numbers(player)
        return _has_other([_UNDERFLOW * temperature + lead for lead in self._leads(player, x)], x)

    def _leads(self, player: Vector, x: Vector) -> list[Vector]:
        """Each action's payoff less the best: exactly 0 on a tie."""
        payoffs = self.state.payoffs(player, x)
        best = reduce(maximum, payoffs)
        margin = self.state.margin(best)
        return [where(best - payoff > margin, payoff - best, 0) for payoff in payoffs]


class Copying(Rule):
    """The reviser compares itself with one neighbour. Here a formula of the two payoffs gives the chance to copy it."""

    draws = property(lambda self: ["pick", "uniform"])
    least_draw = 0.0  # if a reviser does not copy at this draw, it never does

    def copies(self, player: Vector, other: Vector, own: Vector, lead: Vector, draw: Vector, counts: Vector) -> Vector:
        """Whether the player, who earns `own`, copies the other, who earns `lead` more."""
        (chance,) = self.numbers(player, self.zeroed(own), self.zeroed(own + lead))
        _mark(self.state, f"{self.name}_faults", counts & ~((chance >= 0) & (chance <= 1)))
        return draw < chance

    def choose(self, turn: Turn, x: Vector, follows: Vector) -> Vector:
        player, other, chosen = turn.player, turn.other, self.program.variable(x)
        theirs = self.state.action(other)
        with self.program.when(counts := follows & (theirs != x)):
            earnings = self._own_and_lead(player, other, self.layout.feels_rounding)
            chosen.value = where(self.copies(player, other, *earnings, turn.draw(self.draws[1]), counts), theirs, x)
        return chosen.value

    def may_change(self, player: Vector, x: Vector) -> Vector:
        found, draw = self.program.variable(self.state.zeros(BOOL)), self.program.constant(self.least_draw, REAL)
        for _, other in self.state.ties(NEIGHBOURS, player):
            with self.program.when(differs := self.state.action(other) != x):
                earnings = self._own_and_lead(player, other, with_ties=True)
                found.value |= differs & self.copies(player, other, *earnings, draw, self.state.zeros(BOOL))
        return found.value

    def _own_and_lead(self, player: Vector, other: Vector, with_ties: bool) -> tuple[Vector, Vector]:
        own = self.state.earned(player)
        lead = self.state.earned(other) - own
        return own, where(abs(lead) <= self.state.margin(own), 0, lead) if with_ties else lead


class Proportional(Copying):
    """Its chance is the lead over Φ, so it copies if the lead exceeds Φ·u. The formula gives Φ."""

    def copies(self, player: Vector, other: Vector, own: Vector, lead: Vector, draw: Vector, counts: Vector) -> Vector:
        return lead > self.scale(player, other) * draw

    def scale(self, player: Vector, other: Vector) -> Vector:
        return self.numbers(player)[0]


class ProportionalByPair(Proportional):
    """The formula gives a player's least and greatest payoff."""

    def scale(self, player: Vector, other: Vector) -> Vector:
        (low, high), (their_low, their_high) = self.numbers(player), self.numbers(other)
        return maximum(high, their_high) - minimum(low, their_low)


class Fermi(Proportional):
    """It copies if the lead exceeds the temperature times logistic noise, so all lanes share one logarithm."""

    draws = property(lambda self: ["pick", "logistic"])
    least_draw = -_UNDERFLOW


class BirthDeath(Rule):
    """`rounds` draws the parent. The formula gives the strength of selection."""

    draws = property(lambda self: ["pick", "uniform"])

    def choose(self, turn: Turn, x: Vector, follows: Vector) -> Vector:
        return self.state.action(turn.player)

    def may_change(self, player: Vector, x: Vector) -> Vector:
        found = self.program.variable(self.state.zeros(BOOL))
        for _, parent in self.state.ties(NEIGHBOURS, player):
            found.value |= self.state.action(parent) != x
        return found.value


RULES: dict[str, type[Rule]] = {
    "best_response": BestResponse,
    "logit": Logit,
    "revising": Revising,
    "copying": Copying,
    "proportional": Proportional,
    "by_pair": ProportionalByPair,
    "fermi": Fermi,
    "imitate_best": ImitateBest,
    "death_birth": DeathBirth,
    "birth_death": BirthDeath,
}


def _drawn(weights: list[Vector], turn: Turn, counts: Vector) -> Vector:
    *passed, total = accumulate(weights)
    target = turn.draw("uniform") * total
    if turn.state.layout.update == "everyone":  # only then can play cycle
        _mark(turn.state, "was_random", counts & (reduce(maximum, weights) < total))
    return reduce(add, ((target >= weight).astype(np.int8) for weight in passed))


def _has_other(weights: list[Vector], x: Vector) -> Vector:
    return reduce(or_, ((weight > 0) & (x != action) for action, weight in enumerate(weights)))


def _own_if_among(among: list[Vector], x: Vector) -> list[Vector]:
    stays = reduce(or_, (flag & (x == action) for action, flag in enumerate(among)))
    return [(flag & (~stays | (x == action))).astype(REAL) for action, flag in enumerate(among)]


def _mark(state: State, name: str, lanes: Vector) -> None:
    """Set a flag for Python to read."""
    first = state.program.index(0)
    state.set_row(name, first, state.row(name, np.int8, first) | lanes.astype(np.int8))
