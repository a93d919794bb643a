"""How a point's realizations ended: whether cooperation survived or took over, and whether they agree."""

import math

import numpy as np

from netgames.arrays import FloatArray
from netgames.results.records import Columns, Param, PointResult

SURVIVAL_SHARE = 0.01  # the default of survival_level
Z_95 = 1.959963984540054
# Survivors closer than this to the others only hover around the line that defines survival.
_THRIVING = 0.05
_WIDE_GAP = 0.25


def outcome_metrics(realizations: Columns) -> dict[str, float]:
    metrics, are_alike = dict[str, float](), ended_alike(realizations).all()
    if (rho := realizations.get("rho_inf")) is not None:
        metrics |= _share("survival", survived := survivors(realizations))
        metrics |= {"rho_inf_surviving": float(rho[survived].mean())} if survived.any() else {}
        metrics |= _share("fixation", rho == 1) if are_alike else {}
    for action, shares in _shares(realizations).items():
        metrics |= _share(f"survival/{action}", survivors(realizations, action))
        metrics |= _share(f"fixation/{action}", shares == 1) if are_alike else {}
    return metrics


def survival_level(params: dict[str, Param]) -> float:
    return float(params.get("survival_level", SURVIVAL_SHARE))


def survivors(realizations: Columns, action: str | None = None) -> np.ndarray:
    """For each realization, whether enough free players end with this action, or else cooperating."""
    if action is not None:
        return realizations[f"survived/{action}"]
    return realizations.get("survived", realizations["rho_giant"] > SURVIVAL_SHARE)


def invasions(point: PointResult) -> list[str]:
    """The fixation metrics that the point set out to measure: of `start.count` invaders, or of a single mutant."""
    count = point.params.get("start.count", 1)
    if point.params.get("start.frozen") or point.params.get("start") == "best":  # seeds cannot be lost or take over
        return []

    def invades(series: str) -> bool:
        return round(point.trajectory[series][0] * point.metrics["network/nodes"]) == count

    if point.actions:
        return [f"fixation/{action}" for action in point.actions if invades(f"share/{action}")]
    return ["fixation"] * ("start.count" in point.params or ("start.shares" in point.params and invades("rho")))


def ended_alike(realizations: Columns) -> np.ndarray:
    if shares := _shares(realizations):
        return np.max(list(shares.values()), axis=0) == 1
    return np.isin(realizations["rho_inf"], (0, 1))


def branches(realizations: Columns) -> list[FloatArray]:
    """The values of ρ∞ as one group, or as a lower and an upper one where the mean describes neither."""
    if "rho_inf" not in realizations:
        return []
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


def _shares(realizations: Columns) -> Columns:
    """By action, for a game that names them."""
    return {name.removeprefix("share/"): shares for name, shares in realizations.items() if name.startswith("share/")}


def _share(name: str, flags: np.ndarray) -> dict[str, float]:
    low, high = wilson_interval(int(flags.sum()), flags.size)
    return {name: float(flags.mean()), f"{name}_low": low, f"{name}_high": high}
