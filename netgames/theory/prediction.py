"""Every theory that applies to one point, with the reasons why one is missing or should be doubted."""

from dataclasses import dataclass, field

import numpy as np

from netgames.arrays import IntArray
from netgames.model.games import Game
from netgames.model.rules import ImitationRule, Rule
from netgames.theory import scope
from netgames.theory.ame.solution import MAX_CLASSES, MAX_CURVE_Q, class_count, master_equations
from netgames.theory.distribution import DegreeDistribution, Degrees, as_distribution
from netgames.theory.heterogeneous import heterogeneous_mean_field
from netgames.theory.homogeneous import mean_field
from netgames.theory.thresholds import bayes_nash

# A size and not a clock decides, so that a point gets the same theory on every machine.
MAX_AUTOMATIC_CLASSES = 12_000
_VISIBLE_DRIFT = 0.01


@dataclass(frozen=True, eq=False)
class Prediction:
    """Whatever does not apply is absent."""

    metrics: dict[str, float] = field(default_factory=dict)
    taus: list[int] = field(default_factory=list)
    in_time: dict[str, np.ndarray] = field(default_factory=dict)  # round, and any of mf_rho, ame_rho, ame_u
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
) -> Prediction:
    """`ame` forces or skips the master equations; None leaves it to their size."""
    law = as_distribution(degrees)
    prediction = Prediction()
    in_paper = epsilon == 0 and scope.in_paper(game, rule)
    wants_ame = not isinstance(rule, ImitationRule) if ame is None else ame
    if uniform_start and in_paper:
        _add_mean_fields(prediction, law, game, rule, q, rho0, rounds)
    if uniform_start and wants_ame:
        if obstacle := _obstacle_to_ame(law, rule, q, forced=bool(ame)):
            prediction.notes.append(obstacle)
        else:
            _add_master_equations(prediction, law, game, rule, q, rho0, epsilon, rounds)
    if in_paper:
        _add_thresholds(prediction, law, game)
    if not uniform_start and (in_paper or wants_ame):
        prediction.notes.append("Theory predicts no ρ here: it assumes a random start and no frozen players.")
    if prediction.metrics or prediction.in_time:
        if correlated:
            prediction.notes.append("Doubt the theory: it assumes no degree correlations, and this network has them.")
        if clustered:
            prediction.notes.append("Doubt the theory: it assumes few triangles, and this network is clustered.")
    return prediction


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


def _obstacle_to_ame(law: DegreeDistribution, rule: Rule, q: float, *, forced: bool) -> str | None:
    classes = class_count(law)
    size = f"degrees up to {law.k[-1]:,} give {classes:,} classes (k, s)"
    if isinstance(rule, ImitationRule):
        return "No master equations under imitation: they cannot follow a neighbour's payoff."
    if q == 1:
        return "No master equations at q=1: they are the limit of small q."
    if classes > MAX_CLASSES:
        return f"No master equations: {size}, and they take at most {MAX_CLASSES:,}."
    if classes > MAX_AUTOMATIC_CLASSES and not forced:
        return f"Master equations skipped as slow: {size}, over {MAX_AUTOMATIC_CLASSES:,}. Force with theory.ame=true."
    return None


def _add_master_equations(
    prediction: Prediction,
    law: DegreeDistribution,
    game: Game,
    rule: Rule,
    q: float,
    rho0: float,
    epsilon: float,
    rounds: IntArray,
) -> None:
    ame = master_equations(law, game, rule, q=q, rho0=rho0, epsilon=epsilon, rounds=rounds)
    if ame.t is None or ame.rho is None or ame.u is None:
        prediction.notes.append(f"The master equations are the limit of small q: no curves above q={MAX_CURVE_Q}.")
    else:
        prediction.in_time.update(round=ame.t, ame_rho=ame.rho, ame_u=ame.u)
    if ame.rho_inf is None or ame.rho_k is None:
        prediction.notes.append("The master equations did not settle, so they give no ρ∞ and no ρ*(k).")
        return
    prediction.metrics["ame_rho"] = ame.rho_inf
    prediction.by_degree.update(k=ame.k, ame_rho_k=ame.rho_k)
    if ame.rho is not None and ame.rho.size and abs(ame.rho[-1] - ame.rho_inf) > _VISIBLE_DRIFT:
        prediction.notes.append("The master equations reach their ρ∞ only after the last round that was simulated.")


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
