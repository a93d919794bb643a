"""How a point's realizations ended: whether cooperation survived or took over, and whether they agree."""

import math

import numpy as np

from netgames.arrays import FloatArray
from netgames.results.records import Columns

SURVIVAL_SHARE = 0.01  # the default of survival_level
Z_95 = 1.959963984540054
# Survivors closer than this to the others only hover around the line that defines survival.
_THRIVING = 0.05
_WIDE_GAP = 0.25


def outcome_metrics(realizations: Columns) -> dict[str, float]:
    rho, survived = realizations["rho_inf"], survivors(realizations)
    metrics = _share("survival", survived)
    if survived.any():
        metrics["rho_inf_surviving"] = float(rho[survived].mean())
    if ended_alike(realizations).all():
        metrics |= _share("fixation", rho == 1)
    return metrics


def survivors(realizations: Columns) -> np.ndarray:
    """For each realization, whether enough of its largest component's free players cooperate at the stop."""
    return realizations.get("survived", realizations["rho_giant"] > SURVIVAL_SHARE)


def at_survival_level(
    level: float, metrics: dict[str, float], realizations: Columns
) -> tuple[dict[str, float], Columns]:
    """The same results, with survival judged at another level."""
    judged = realizations | {"survived": realizations["rho_giant"] > level}
    kept = {name: value for name, value in metrics.items() if name != "rho_inf_surviving"}
    return kept | outcome_metrics(judged), judged


def ended_alike(realizations: Columns) -> np.ndarray:
    return np.isin(realizations["rho_inf"], (0, 1))


def branches(realizations: Columns) -> list[FloatArray]:
    """The values of ρ∞ as one group, or as a lower and an upper one where the mean describes neither."""
    rho, survived = realizations["rho_inf"], survivors(realizations)
    if 0 < survived.sum() < rho.size and rho[survived].mean() - rho[~survived].mean() > _THRIVING:
        return [rho[~survived], rho[survived]]
    ordered = np.sort(rho)
    gaps = np.diff(ordered)
    return np.split(ordered, [gaps.argmax() + 1]) if gaps.max(initial=0) > _WIDE_GAP else [rho]


def is_split(realizations: Columns) -> bool:
    return len(branches(realizations)) > 1


def nearest_branch(realizations: Columns, prediction: float) -> float:
    """The mean ρ∞ of the branch that a deterministic theory describes; of all, unless they split."""
    return min((float(branch.mean()) for branch in branches(realizations)), key=lambda mean: abs(mean - prediction))


def wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    """The 95% score interval of a binomial proportion."""
    centre = (successes + Z_95**2 / 2) / (trials + Z_95**2)
    half_width = Z_95 * math.sqrt(successes * (trials - successes) / trials + Z_95**2 / 4) / (trials + Z_95**2)
    return centre - half_width if successes else 0.0, centre + half_width if successes < trials else 1.0


def _share(name: str, flags: np.ndarray) -> dict[str, float]:
    low, high = wilson_interval(int(flags.sum()), flags.size)
    return {name: float(flags.mean()), f"{name}_low": low, f"{name}_high": high}
