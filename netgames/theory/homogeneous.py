"""The mean field (MF) of Cimini, Castellano and Sánchez (2015): every player has the mean degree m."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray
from netgames.errors import check_number
from netgames.model.games import Game
from netgames.model.rules import Rule, law_of
from netgames.model.tables import TIE_TOLERANCE
from netgames.theory import scope
from netgames.theory.distribution import Degrees, as_distribution, poisson_shares

_LEAST_STEP = 1e-3  # relative to ρ; two fixed points that lie closer may be passed
_EXTINCT = 1e-9


@dataclass(frozen=True, eq=False)
class MeanField:
    """What does not apply is None."""

    rho_inf: float
    alpha_c: float | None = None  # c/(m·ρ0), for coordination; under best response ρ∞ jumps at another α
    t: np.ndarray | None = field(default=None, repr=False)  # rounds, for best-shot under imitation
    rho: FloatArray | None = field(default=None, repr=False)


def mean_field(
    degrees: Degrees,
    game: Game,
    rule: Rule,
    *,
    q: float = 0.1,
    rho0: float = 0.5,
    rounds: ArrayLike = scope.DEFAULT_ROUNDS,
) -> MeanField:
    """Solve the mean-field equation of the game and rule, where m is the mean degree.

    best-shot, imitation:         ρ(t) = 1/[1 + (1/ρ0 − 1)·e^(cqt)], at `rounds`
    best-shot, best response:     ρ = e^(−mρ)
    coordination, imitation:      ρ = 0 below α_c = c/(m·ρ0), and 1 above
    coordination, best response:  ρ = Prob[Poisson(mρ) > c/α] + ρ·Prob[tie], reached from ρ0
    """
    paper, substitutes = scope.paper_game("mean_field", game)
    responds_best = scope.responds_best("mean_field", rule)
    m = as_distribution(degrees).mean
    q = scope.pace(q, "sync")
    rho0 = check_number("rho0", rho0, at_least=0, at_most=1)
    t = scope.check_rounds(rounds)
    if not substitutes:
        rho_inf, alpha_c = scope.imitation_outcome(paper, rho0, m)
        return MeanField(_poisson_fixed_point(paper, m, rho0) if responds_best else rho_inf, alpha_c)
    if responds_best:
        return MeanField(scope.root(lambda rho: math.exp(-m * rho) - rho, 0, 1))
    if m == 0 or rho0 == 1:
        return MeanField(rho0, t=t, rho=np.full(t.size, rho0))
    # A defector next to a cooperator earns c more, and is copied with a chance of c/Φ.
    remaining = rho0 * np.exp(-q * min(1.0, paper.c / (law_of(rule).scale or 1.0)) * t)
    return MeanField(0.0, t=t, rho=remaining / (remaining + 1 - rho0))


def _poisson_fixed_point(game: scope.PaperGame, m: float, rho0: float) -> float:
    low, high = scope.break_even(game.alpha, game.c)
    if rho0 == 0 or math.isinf(high):
        return 0.0
    return _rest_of_thresholds(float(max(1, math.ceil(low))), float(math.floor(high) + 1), m, rho0)


@lru_cache  # a sweep's many games come down to a few thresholds
def _rest_of_thresholds(to_stay: float, to_join: float, m: float, rho0: float) -> float:
    def drift(rho: float) -> float:
        s, p = poisson_shares(m * rho)
        return float((1 - rho) * p[s >= to_join].sum() - rho * p[s < to_stay].sum())

    rho, step = rho0, drift(rho0)
    if abs(step) <= TIE_TOLERANCE * rho0 * (1 - rho0):
        return rho0
    # The map never decreases, so relaxing by any q ends at the first fixed point in the direction of the drift,
    # and a whole step never passes it.
    while rho > _EXTINCT * rho0:
        before, direction = rho, math.copysign(1, step)
        rho = min(1, rho + direction * max(abs(step), _LEAST_STEP * rho))
        if rho > 0 and (step := drift(rho)) * direction <= 0:
            return scope.root(drift, *sorted((before, rho)))
    return 0.0
