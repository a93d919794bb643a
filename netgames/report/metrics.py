"""What plots and tables show of a point: its metrics with their errors, its actions, and whether it is split."""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

from netgames.arrays import FloatArray
from netgames.errors import ParameterError
from netgames.report.names import studied_fixations, transition_of
from netgames.results.curves import Curve, transition_curves
from netgames.results.outcomes import branches, survivors
from netgames.results.params import is_number
from netgames.results.records import PointResult, Sweep

# These belong to a curve, and not to a point.
TRANSITIONS = ("transition", "alpha_t")


def actions_of(points: Iterable[PointResult]) -> list[str]:
    return list(dict.fromkeys(action for point in points for action in point.actions))


def action_of(metric: str) -> str | None:
    kind, _, action = metric.partition("/")
    return action if action and kind in ("share", "survival", "fixation") else None


def default_metrics(points: list[PointResult]) -> list[str]:
    if all(fixations := list(map(studied_fixations, points))):
        return list(dict.fromkeys(name for names in fixations for name in names))
    shares = [f"share/{action}" for action in actions_of(points)]
    if all(point.actions for point in points):
        return shares
    return ["rho_inf"] if all("rho_inf" in point.metrics for point in points) else ["rho_inf", *shares]


def known_metrics(points: Iterable[PointResult]) -> list[str]:
    return list(dict.fromkeys(name for point in points for name in point.all_metrics))


def against(curves: list[Curve], wanted: str | None = None) -> str | None:
    """The first other axis along which the transition can be drawn, or the `wanted` one if it can."""
    found = [curve.fixed for curve in curves if transition_of(curve) is not None]
    keys = [wanted] if wanted else dict.fromkeys(key for fixed in found for key in fixed)
    return next((key for key in keys if len({fixed[key] for fixed in found if is_number(fixed.get(key))}) > 1), None)


def drawable(sweep: Sweep, results: dict[str, PointResult]) -> list[str]:
    """Those of `figure.y` that the finished points have."""
    known = known_metrics(results.values()) if sweep.figure_y else []
    if set(sweep.figure_y) & set(TRANSITIONS) and against(transition_curves(sweep, results)):
        known += TRANSITIONS
    return [name for name in sweep.figure_y if name in known]


def check_metrics(names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            plain = [each for each in known if not each.endswith(("_sem", "_std", "_low", "_high"))]
            offer = [each for each in plain if each.endswith(f"/{name}")] or get_close_matches(str(name), plain)
            offer += [each for each in plain if name == "rho_inf" and each.startswith("share/")]
            raise ParameterError("y", name, f"is no metric of these points; choose from {', '.join(offer or plain)}")


def values(points: list[PointResult], name: str) -> FloatArray:
    """NaN where a point lacks the metric."""
    return np.array([point.metrics.get(name, point.theory.metrics.get(name)) for point in points], dtype=float)


def errors(points: list[PointResult], name: str) -> FloatArray | None:
    """The lengths of the error bars, down and up: the standard error, or else the way to the 95% bounds."""
    if np.isfinite(sem := values(points, f"{name}_sem")).any():
        return np.array([sem, sem])
    bounds = np.array([values(points, f"{name}_low"), values(points, f"{name}_high")])
    return np.abs(bounds - values(points, name)) if np.isfinite(bounds).any() else None


def rho_groups(point: PointResult) -> list[float]:
    """The mean ρ∞ of the lower and the upper group where the realizations split, and otherwise nothing."""
    groups = branches(point.realizations) if "rho_inf" in point.realizations and not studied_fixations(point) else []
    return [float(group.mean()) for group in groups] if len(groups) > 1 else []


def phases(point: PointResult) -> list[tuple[tuple[str, ...], int]]:
    """Each set of actions that survived together, and in how many realizations; the most frequent first."""
    actions = sorted(point.actions)
    alive = [survivors(point.realizations, action).tolist() for action in actions]
    sets = (
        tuple(action for action, lives in zip(actions, row, strict=True) if lives) for row in zip(*alive, strict=True)
    )
    return Counter(sets).most_common()


def phase_name(phase: tuple[str, ...], actions: list[str]) -> str:
    """As in C+D, or by whole names if two of the `actions` begin alike."""
    distinct = len({action[:1].upper() for action in actions}) == len(actions)
    return "+".join(action[:1].upper() if distinct else action for action in phase) or "none"


def is_split(point: PointResult) -> bool:
    """Whether the realizations end so differently that their mean describes none of them."""
    return not studied_fixations(point) and (len(phases(point)) > 1 or bool(rho_groups(point)))
