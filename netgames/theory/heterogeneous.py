"""The heterogeneous mean field (HMF) of Cimini, Castellano and Sánchez (2015): one share ρ_k for each degree."""

from dataclasses import dataclass, field

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import check_number
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.model.tables import TIE_TOLERANCE
from netgames.theory import scope
from netgames.theory.distribution import DegreeDistribution, Degrees, as_distribution, tail_sums


@dataclass(frozen=True, eq=False)
class HeterogeneousMeanField:
    """What does not apply is None."""

    rho_inf: float
    theta_inf: float | None  # Σ w(k)·ρ_k, if there are edges
    alpha_c: float | None  # c/Θ₂, for coordination under imitation
    k: IntArray = field(repr=False)
    rho_k: FloatArray = field(repr=False)


def heterogeneous_mean_field(degrees: Degrees, game: Game, rule: Rule, *, rho0: float = 0.5) -> HeterogeneousMeanField:
    """Solve the heterogeneous mean-field equation of the game and rule, where w(k) = k·P(k)/k̄.

    best-shot, imitation:         every ρ_k decays to 0, as in `mean_field`
    best-shot, best response:     Θ = Σ w(k)·(1 − Θ)^k, and ρ_k = (1 − Θ)^k
    coordination, imitation:      ρ_k = 0 below α_c = c/(ρ0·Σ k·w(k)), and 1 above
    coordination, best response:  Θ = Σ w(k) over k > c/(αΘ), reached from ρ0, and ρ_k is a step there
    """
    paper, substitutes = scope.paper_game("heterogeneous_mean_field", game)
    responds_best = scope.responds_best("heterogeneous_mean_field", rule)
    law = as_distribution(degrees)
    rho0 = check_number("rho0", rho0, at_least=0, at_most=1)
    alpha_c = None
    if responds_best:
        rho_k = _best_shot_shares(law) if substitutes else _coordination_shares(law, paper, rho0)
    elif substitutes:
        rho_k = np.full(law.k.size, rho0 if law.mean == 0 or rho0 == 1 else 0.0)
    else:
        rho, alpha_c = scope.imitation_outcome(paper, rho0, float((law.k * law.w).sum()))
        rho_k = np.full(law.k.size, rho)
    theta = float(np.average(rho_k, weights=law.w)) if law.mean else None
    return HeterogeneousMeanField(float(np.average(rho_k, weights=law.p)), theta, alpha_c, law.k, rho_k)


def _best_shot_shares(law: DegreeDistribution) -> FloatArray:
    theta = scope.root(lambda theta: (law.w * (1 - theta) ** law.k).sum() - theta, 0, 1)
    return np.float64(1 - theta) ** law.k


def _coordination_shares(law: DegreeDistribution, game: scope.PaperGame, rho0: float) -> FloatArray:
    """Θ moves one way only, so relaxing by any q ends where full steps do, and those take finitely many."""
    k, tails = law.k.astype(np.float64), tail_sums(law.w)

    def classes(theta: float) -> tuple[int, int]:
        """The first degree class that does not lose by cooperating, and the first that gains."""
        low, high = scope.break_even(game.alpha * theta, game.c)
        return int(np.searchsorted(k, low)), int(np.searchsorted(k, high, side="right"))

    index = np.arange(k.size)
    tied, gaining = classes(rho0)
    theta = float(tails[gaining] + rho0 * (tails[tied] - tails[gaining]))
    if abs(theta - rho0) <= TIE_TOLERANCE * rho0:
        return np.where(index >= gaining, 1.0, np.where(index >= tied, rho0, 0.0))
    # A class that meets a tie later keeps its share: 0 if Θ came from below, and 1 if from above.
    rising = theta > rho0
    first, previous = classes(theta)[rising], -1
    while first != previous:
        first, previous = classes(float(tails[first]))[rising], first
    return np.where(index >= first, 1.0, 0.0)
