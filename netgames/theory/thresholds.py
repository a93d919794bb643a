"""Bayes–Nash equilibria of players who know only their own degree (Galeotti et al. 2010)."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from netgames.model.games import Game
from netgames.model.tables import TIE_TOLERANCE
from netgames.theory import scope
from netgames.theory.distribution import DegreeDistribution, Degrees, as_distribution, tail_sums


@dataclass(frozen=True)
class Threshold:
    """Actions change at degree `tau`, where either is allowed, so ρ lies in the band from `low` to `high`."""

    tau: int
    low: float
    high: float


def bayes_nash(degrees: Degrees, game: Game) -> list[Threshold]:
    """Every threshold τ, smallest first, where w(k) = k·P(k)/k̄. A network without edges has none.

    best-shot:     the smallest τ with 1 − [1 − Σ_{k≤τ} w(k)]^τ ≥ 1 − c; the band is [P(k<τ), P(k≤τ)]
    coordination:  each τ with α(τ−1)T < c ≤ ατT, T = Σ_{k≥τ} w(k); the band is [P(k>τ), P(k≥τ)]
    """
    paper, substitutes = scope.paper_game("bayes_nash", game)
    law = as_distribution(degrees)
    if law.mean == 0:
        return []
    return [_best_shot(law, paper)] if substitutes else _coordination(law, paper)


def bayes_nash_start(degrees: Degrees, game: Game) -> tuple[int, bool] | None:
    """The smallest τ, and whether the degrees below it cooperate rather than those above. None if there is no τ."""
    thresholds = bayes_nash(degrees, game)
    return (thresholds[0].tau, scope.paper_game("bayes_nash", game)[1]) if thresholds else None


def _best_shot(law: DegreeDistribution, game: scope.PaperGame) -> Threshold:
    tails = tail_sums(law.w)

    def free_rides(tau: int) -> bool:
        return tails[np.searchsorted(law.k, tau, side="right")] ** tau <= game.c * (1 + TIE_TOLERANCE)

    tau = bisect_left(range(law.k[-1]), True, lo=1, key=free_rides)
    return Threshold(tau, _share(law, law.k < tau), _share(law, law.k <= tau))


def _coordination(law: DegreeDistribution, game: scope.PaperGame) -> list[Threshold]:
    # T is constant from one degree that occurs to the next, so each such stretch has one candidate, ⌈c/(αT)⌉.
    with np.errstate(divide="ignore", over="ignore"):
        candidates = np.ceil(scope.break_even(game.alpha, game.c)[0] / tail_sums(law.w)[:-1]).clip(min=1)
    inside = (np.append(0, law.k[:-1]) < candidates) & (candidates <= law.k)
    return [Threshold(int(tau), _share(law, law.k > tau), _share(law, law.k >= tau)) for tau in candidates[inside]]


def _share(law: DegreeDistribution, members: np.ndarray) -> float:
    return float(np.average(members, weights=law.p))
