"""The mean field (MF) of Cimini, Castellano and Sánchez (2015): every player has the mean degree m."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray
from netgames.errors import check_number
from netgames.model.games import Game
from netgames.model.rules import Rule, law_of
from netgames.model.tables import TIE_TOLERANCE
from netgames.theory import scope
from netgames.theory.distribution import Degrees, as_distribution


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
    q = check_number("q", q, above=0, at_most=1)
    rho0 = check_number("rho0", rho0, at_least=0, at_most=1)
    t = scope.check_rounds(rounds)
    if not substitutes:
        rho_inf, alpha_c = scope.imitation_outcome(paper, rho0, m)
        return MeanField(_poisson_fixed_point(paper, m, rho0) if responds_best else rho_inf, alpha_c)
    if responds_best:
        from scipy.special import lambertw

        return MeanField(math.exp(-lambertw(m).real))
    if m == 0 or rho0 == 1:
        return MeanField(rho0, t=t, rho=np.full(t.size, rho0))
    # A defector next to a cooperator earns c more, and is copied with a chance of c/Φ.
    remaining = rho0 * np.exp(-q * min(1.0, paper.c / (law_of(rule).scale or 1.0)) * t)
    return MeanField(0.0, t=t, rho=remaining / (remaining + 1 - rho0))


def _poisson_fixed_point(game: scope.PaperGame, m: float, rho0: float) -> float:
    from scipy.optimize import brentq
    from scipy.special import gammainc

    low, high = scope.break_even(game.alpha, game.c)
    if rho0 == 0 or math.isinf(high):
        return 0.0
    to_stay, to_join = float(max(1, math.ceil(low))), float(math.floor(high) + 1)

    def drift(rho: FloatArray | float) -> FloatArray:
        # gammainc(j, λ) is Prob[Poisson(λ) ≥ j].
        return (1 - rho) * gammainc(to_join, m * rho) - rho * (1 - gammainc(to_stay, m * rho))

    # The map never decreases, so relaxing by any q ends at the first fixed point in the direction of the drift.
    if abs(drift(rho0)) <= TIE_TOLERANCE * rho0 * (1 - rho0):
        return rho0
    rising = drift(rho0) > 0
    path = np.linspace(rho0, 1.0, 4096) if rising else rho0 * np.geomspace(1, 1e-9, 16384)
    passed = np.flatnonzero(drift(path) <= 0 if rising else drift(path) > 0)
    if not passed.size:
        return 0.0
    return float(brentq(drift, path[passed[0] - 1], path[passed[0]], xtol=1e-15))
