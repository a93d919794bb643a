"""Every theory that applies to one point, with the reasons why one is missing or should be doubted."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.model.games import Game
from netgames.model.rules import Rule, law_of
from netgames.model.tables import tabulate
from netgames.theory import scope
from netgames.theory.ame import solution
from netgames.theory.distribution import DegreeDistribution, Degrees, as_distribution
from netgames.theory.heterogeneous import heterogeneous_mean_field
from netgames.theory.homogeneous import mean_field
from netgames.theory.thresholds import bayes_nash

_VISIBLE_DRIFT = 0.01
_SURVIVING = 0.01
_CRITICAL_ERROR = 0.01


@dataclass(frozen=True, eq=False)
class Prediction:
    """Whatever does not apply is absent."""

    metrics: dict[str, float] = field(default_factory=dict)
    taus: list[int] = field(default_factory=list)
    in_time: dict[str, np.ndarray] = field(
        default_factory=dict
    )  # round, and any of mf_rho, mf_share/NAME, ame_rho, ame_u
    by_degree: dict[str, np.ndarray] = field(default_factory=dict)  # k, and any of hmf_rho_k, ame_rho_k
    notes: list[str] = field(default_factory=list)


def predict(
    degrees: Degrees,
    game: Game,
    rule: Rule,
    *,
    q: float,
    rho0: float,
    epsilon: float,
    rounds: IntArray,
    ame: bool | None,
    uniform_start: bool,
    correlated: bool,
    clustered: bool,
    update: str = "sync",
    unlike: str | None = None,
) -> Prediction:
    """`ame` false skips the master equations, and true allows them more work.

    `unlike` names what makes the players or their ties not plain, such as "weighted ties".
    """
    if unlike:
        return without_theory(unlike)
    law = as_distribution(degrees)
    prediction = Prediction()
    in_paper = epsilon == 0 and scope.in_paper(game, rule)
    wants_ame = ame is not False
    if uniform_start and in_paper:
        _add_mean_fields(prediction, law, game, rule, scope.pace(q, update), rho0, rounds)
    if uniform_start and wants_ame:
        if obstacle := solution.obstacle(law, rule, q, update):
            prediction.notes.append(f"No master equations {obstacle}.")
        else:
            flows = solution.FORCED_FLOWS if ame else solution.AUTOMATIC_FLOWS
            solved = solution.solve(law, game, rule, q, rho0, epsilon, rounds, update, flows, remember=True)
            _add_master_equations(prediction, solved, forced=bool(ame))
            if doubt := _doubt_about_imitation(law, game, rule, solved):
                prediction.notes.append(doubt)
    if in_paper:
        _add_thresholds(prediction, law, game)
    if not uniform_start and (in_paper or wants_ame):
        prediction.notes.append("Theory predicts no ρ here: it assumes a random start and no frozen players.")
    if prediction.metrics or prediction.in_time:
        if correlated:
            prediction.notes.append("Doubt the theory: it assumes no degree correlations, and this network has them.")
        if clustered:
            prediction.notes.append(
                "Doubt the theory: it assumes few short loops, unlike a lattice or a clustered network."
            )
    return prediction


def without_theory(unlike: str) -> Prediction:
    return Prediction(notes=[f"No theory: it assumes equal players and plain ties, and this point has {unlike}."])


def critical_value(
    degrees: Degrees,
    game_at: Callable[[float], Game],
    rule: Rule,
    low: float,
    high: float,
    *,
    q: float,
    rho0: float,
    epsilon: float,
    update: str = "sync",
) -> float | None:
    """Where the master equations cross between dying out and surviving, as `game_at(x)` goes from `low` to `high`.

    Cooperation survives if over 1% of the players with neighbours end cooperating. The value is within 1%. There is
    none if the two ends are alike, or if the equations do not apply or do not settle on the way.
    """
    law = as_distribution(degrees)
    if law.mean == 0 or solution.obstacle(law, rule, q, update):
        return None

    def survives(value: float) -> bool | None:
        # Just below the crossing the last hubs fall very slowly, which takes more than the automatic work.
        flows = solution.FORCED_FLOWS
        solved = solution.solve(law, game_at(value), rule, q, rho0, epsilon, [0], update, flows, remember=True)
        return None if solved.rho_k is None else _share_of_connected(law, solved.rho_k) > _SURVIVING

    at_low = survives(low)
    if at_low is None or survives(high) in (at_low, None):
        return None
    narrowest = 1e-6 * abs(high - low)  # a crossing at 0 is never known to 1%
    while True:
        middle = math.sqrt(low * high) if min(low, high) > 0 else (low + high) / 2
        if abs(high - low) <= max(2 * _CRITICAL_ERROR * min(abs(low), abs(high)), narrowest):
            return (low + high) / 2
        if (at_middle := survives(middle)) is None:
            return None
        low, high = (middle, high) if at_middle == at_low else (low, middle)


def _add_mean_fields(
    prediction: Prediction, law: DegreeDistribution, game: Game, rule: Rule, q: float, rho0: float, rounds: IntArray
) -> None:
    mf = mean_field(law, game, rule, q=q, rho0=rho0, rounds=rounds)
    hmf = heterogeneous_mean_field(law, game, rule, rho0=rho0)
    metrics = {
        "mf_rho": mf.rho_inf,
        "mf_alpha_c": mf.alpha_c,
        "hmf_rho": hmf.rho_inf,
        "hmf_theta": hmf.theta_inf,
        "hmf_alpha_c": hmf.alpha_c,
    }
    prediction.metrics.update({key: value for key, value in metrics.items() if value is not None})
    prediction.by_degree.update(k=hmf.k, hmf_rho_k=hmf.rho_k)
    if mf.t is not None and mf.rho is not None:
        prediction.in_time.update(round=mf.t, mf_rho=mf.rho)


def _add_master_equations(prediction: Prediction, ame: solution.MasterEquations, *, forced: bool) -> None:
    if ame.t is None or ame.rho is None or ame.u is None:
        limit = solution.MAX_CURVE_Q
        prediction.notes.append(f"The master equations are the limit of small q: no curves above q={limit}.")
    else:
        prediction.in_time.update(round=ame.t, ame_rho=ame.rho, ame_u=ame.u)
    if ame.rho_inf is None or ame.rho_k is None:
        advice = "" if forced else " theory.ame=true allows them ten times the work."
        prediction.notes.append(f"The master equations did not settle, so they give no ρ∞ and no ρ*(k).{advice}")
        return
    prediction.metrics["ame_rho"] = ame.rho_inf
    prediction.by_degree.update(k=ame.k, ame_rho_k=ame.rho_k)
    if ame.rho is not None and ame.rho.size and abs(ame.rho[-1] - ame.rho_inf) > _VISIBLE_DRIFT:
        prediction.notes.append("The master equations reach their ρ∞ only after the last round that was simulated.")


def _doubt_about_imitation(
    law: DegreeDistribution, game: Game, rule: Rule, ame: solution.MasterEquations
) -> str | None:
    """An imitator's neighbours do not switch at their kind's mean rate, which tells where both actions last."""
    if law_of(rule).family != "copying" or ame.rho_k is None or law.k[-1] < 2:
        return None
    share = _share_of_connected(law, ame.rho_k)
    if share <= _SURVIVING:
        return None
    if (np.diff(tabulate(game, rule, law.k[-1:]).payoff[:, 0]) > 0).all():
        return (
            "Doubt the master equations: where imitators gain from each cooperator that they exploit, "
            "they can be 0.1 off, and on a sparse network keep far too much cooperation alive."
        )
    if share < 1 - _SURVIVING:
        return "Where imitators keep both actions alive, the master equations can be 0.05 off, and more near a jump."
    return None


def _share_of_connected(law: DegreeDistribution, rho_k: FloatArray) -> float:
    return float(np.average(rho_k, weights=law.p * (law.k > 0)))


def _add_thresholds(prediction: Prediction, law: DegreeDistribution, game: Game) -> None:
    thresholds = bayes_nash(law, game)
    if not thresholds:
        prediction.notes.append("There is no Bayes–Nash threshold τ.")
        return
    first = thresholds[0]
    prediction.taus.extend(threshold.tau for threshold in thresholds)
    prediction.metrics.update(galeotti_tau=float(first.tau), galeotti_low=first.low, galeotti_high=first.high)
    if len(thresholds) > 1:
        listed = ", ".join(map(str, prediction.taus))
        prediction.notes.append(f"There are several Bayes–Nash thresholds, τ = {listed}; the smallest is reported.")
