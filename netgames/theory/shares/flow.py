"""How fast the shares change under each rule, in revisions a player."""

from collections.abc import Callable

import numpy as np

from netgames.arrays import FloatArray
from netgames.model.actions import actions_of
from netgames.model.games import Game
from netgames.model.methods import COPY, Method
from netgames.model.player import Player, revision_of
from netgames.model.rules import Rule, law_of
from netgames.model.tables import revised_chances
from netgames.model.ties import TIE_TOLERANCE
from netgames.theory.distribution import DegreeDistribution
from netgames.theory.shares.payoffs import NoMeanField, against_one_action, expected_payoffs

Response = Callable[[FloatArray, FloatArray], FloatArray]  # of the shares and the payoffs

# Best response jumps where two payoffs cross, and often stays there. It is smoothed over this part of their range.
_SMOOTHING = 1e-4


class Flow:
    def __init__(self, degrees: DegreeDistribution, game: Game, rule: Rule, epsilon: float) -> None:
        if law_of(rule).family == "best":
            raise NoMeanField(f"{type(rule).__name__} follows the luckiest neighbour, whom expected payoffs leave out")
        if degrees.mean == 0:
            raise NoMeanField("the network has no edges")
        self.payoffs, self._epsilon = expected_payoffs(game, degrees.mean), epsilon
        self._imitates = law_of(rule).family not in ("switching", "revising")
        self._response = (_growth if self._imitates else _choices)(degrees, game, rule, self.payoffs)
        # Then an action that is absent stays so, and the others have rates of `growth`.
        self.only_copies = self._imitates and epsilon == 0

    def __call__(self, shares: FloatArray) -> FloatArray:
        response = self._response(shares, self.payoffs(shares))
        chosen = shares + shares * response if self._imitates else response
        if self._epsilon:
            each = self._epsilon / (shares.size - 1)
            chosen = chosen * (1 - self._epsilon - each) + each
        return chosen - shares

    def growth(self, shares: FloatArray) -> FloatArray:
        return self._response(shares, self.payoffs(shares))


def _growth(degrees: DegreeDistribution, game: Game, rule: Rule, expected: Callable[..., FloatArray]) -> Response:
    """For a rule that copies: each share's change, over that share."""
    law = law_of(rule)
    if law.family != "copying":

        def by_fitness(shares: FloatArray, payoffs: FloatArray) -> FloatArray:
            fitness = np.exp(np.maximum((payoffs - payoffs.max()) * law.scale, -600))
            return fitness / fitness.dot(shares) - 1

        return by_fitness
    if law.curve == "logistic":
        steepness = 0.5 / float(law.scale or 0)
        return lambda shares, payoffs: np.tanh((payoffs[:, None] - payoffs) * steepness).dot(shares)
    if law.curve == "proportional":
        phi = law.scale or (_range(game, expected) if law.by_pair else np.ptp(against_one_action(game, degrees.k))) or 1
        return lambda shares, payoffs: np.minimum(np.maximum((payoffs[:, None] - payoffs) / phi, -1), 1).dot(shares)
    count, method = actions_of(game).count, Method(rule, COPY)
    own, other = np.divmod(np.arange(count**2), count)

    def as_written(shares: FloatArray, payoffs: FloatArray) -> FloatArray:
        copies = method.values(payoffs[own], payoffs[other]).reshape(count, count)
        return (copies.T - copies).dot(shares)

    return as_written


def _choices(degrees: DegreeDistribution, game: Game, rule: Rule, expected: Callable[..., FloatArray]) -> Response:
    """For any other rule: the share of the revisers who choose each action."""
    law, count, m = law_of(rule), actions_of(game).count, degrees.mean
    if law.curve == "logit":

        def logit(shares: FloatArray, payoffs: FloatArray) -> FloatArray:
            weights = np.exp((payoffs - payoffs.max()) / law.scale)
            return weights / weights.sum()

        return logit
    if law.takes_any_gain:
        width = _SMOOTHING * (_range(game, expected) or 1)

        def best_response(shares: FloatArray, payoffs: FloatArray) -> FloatArray:
            is_best = np.exp((payoffs - payoffs.max()) / width)
            return is_best * (shares + (1 - shares.dot(is_best)) / is_best.sum())

        return best_response
    actions = np.arange(count)
    if law.method == "revise":

        def as_written(shares: FloatArray, payoffs: FloatArray) -> FloatArray:
            """For so few players the method is several times as quick as its formula."""
            tied = payoffs[(np.abs(payoffs[:, None] - payoffs) <= TIE_TOLERANCE * np.abs(payoffs).max()).argmax(axis=1)]
            players = [Player(x, tied[x], np.float64(m), tied.copy(), m * shares, {}) for x in actions]
            with np.errstate(all="ignore"):
                return shares.dot([rule.revise(player) for player in players])  # type: ignore[union-attr]

        return as_written
    revision = revision_of(rule, count, 0)
    return lambda shares, payoffs: revised_chances(rule, revision, actions, payoffs, m, payoffs, m * shares).dot(shares)


def _range(game: Game, expected: Callable[..., FloatArray]) -> float:
    """Of the payoffs at the mean degree, among neighbours who all play alike or who play all actions equally."""
    count = actions_of(game).count
    return float(np.ptp([expected(shares) for shares in (*np.eye(count), np.full(count, 1 / count))]))
