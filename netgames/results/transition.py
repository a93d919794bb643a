"""The transition point α_T, at which cooperation survives in half of the realizations."""

from dataclasses import dataclass
from itertools import pairwise

from netgames.results.outcomes import survivors, wilson_interval
from netgames.results.records import PointResult


@dataclass(frozen=True)
class Transition:
    """A bound is None if no value of the grid is clearly on that side."""

    alpha_t: float
    low: float | None
    high: float | None
    converged: bool  # every point from one bound to the other did

    @property
    def metrics(self) -> dict[str, float]:
        values = {"alpha_t": self.alpha_t, "alpha_t_low": self.low, "alpha_t_high": self.high}
        return {name: value for name, value in values.items() if value is not None}


def transition(points: list[PointResult]) -> Transition | None:
    """Interpolate the first upward crossing, for points that differ only in alpha. None if there is none."""
    points = sorted(points, key=_alpha)
    for before, after in pairwise(points):
        if surviving_share(before) < 0.5 <= surviving_share(after):
            break
    else:
        return None
    left, right = _alpha(before), _alpha(after)
    part = (0.5 - surviving_share(before)) / (surviving_share(after) - surviving_share(before))
    intervals = {_alpha(point): wilson_interval(*_survivors(point)) for point in points}
    low = max((alpha for alpha, (_, top) in intervals.items() if alpha <= left and top < 0.5), default=None)
    high = min((alpha for alpha, (foot, _) in intervals.items() if alpha >= right and foot > 0.5), default=None)
    first, last = left if low is None else low, right if high is None else high
    converged = all(point.converged for point in points if first <= _alpha(point) <= last)
    return Transition(left + part * (right - left), low, high, converged)


def missing_transition_hint(points: list[PointResult]) -> str:
    """Which way to extend a grid that has no upward crossing."""
    first, last = min(points, key=_alpha), max(points, key=_alpha)
    if surviving_share(first) >= 0.5:
        advice = "add smaller values" if _alpha(first) > 0 else "there is no transition"
        return f"cooperation already survives at alpha={_alpha(first):g}; {advice}"
    return f"cooperation mostly dies out up to alpha={_alpha(last):g}; add larger values"


def surviving_share(point: PointResult) -> float:
    return float(survivors(point.realizations).mean())


def _survivors(point: PointResult) -> tuple[int, int]:
    survived = survivors(point.realizations)
    return int(survived.sum()), survived.size


def _alpha(point: PointResult) -> float:
    return float(point.params["alpha"])
