"""A sweep as curves: one swept number along x, and a curve for each value of the other axes."""

import re
from dataclasses import dataclass, field

from netgames.results.params import (
    axes_beside,
    finished,
    format_params,
    format_value,
    is_number,
    path_labels,
    select,
    varying_axes,
    with_short_paths,
)
from netgames.results.records import Param, PointResult, Sweep
from netgames.results.search import Finding, findings
from netgames.results.transition import Transition, transition

# MLflow takes keys of up to 250 characters, and keeps room here for the metric's own name.
_LONGEST_SUFFIX = 200


@dataclass(frozen=True, eq=False)
class Curve:
    fixed: dict[str, Param]  # the other axes
    x_key: str | None  # None for a lone point to which no x applies
    points: list[PointResult]  # by rising x
    finding: Finding | None = None  # if a search chose the points
    predictions: dict[str, float] = field(default_factory=dict)  # such as theory/ame_alpha_t

    @property
    def label(self) -> str:
        return format_params(self.fixed)

    @property
    def x(self) -> list[float]:
        return [float(point.params[self.x_key]) for point in self.points] if self.x_key else []

    @property
    def transition(self) -> Transition | None:
        """α_T on a grid."""
        return transition(self.points) if self.x_key == "alpha" and not self.finding else None

    @property
    def metrics(self) -> dict[str, float]:
        """Its transition with the bounds, and theory's."""
        found = self.finding or self.transition
        return (found.metrics if found else {}) | self.predictions


def x_axis(sweep: Sweep) -> str | None:
    """A search's key, or else the first swept number."""
    if sweep.search:
        return sweep.search.key
    for axis in varying_axes(sweep):
        if len({params[axis] for params in sweep.points.values() if is_number(params.get(axis))}) > 1:
            return axis
    return None


def curves(sweep: Sweep, results: dict[str, PointResult]) -> list[Curve]:
    """A search has one for each path, which may hold several points at one x."""
    if sweep.search:
        found = findings(sweep, results)
        return [_curve(sweep, each.fixed, each.key, each.points, each) for each in found if each.points]
    return _curves_along(x_axis(sweep), sweep, results)


def alpha_curves(sweep: Sweep, results: dict[str, PointResult]) -> list[Curve]:
    """A grid's curves along α, wherever it stands among the axes. Each may have a transition."""
    if sweep.search or "alpha" not in varying_axes(sweep):
        return []
    results = {key: point for key, point in results.items() if "survival" in point.metrics}
    return [curve for curve in _curves_along("alpha", sweep, results) if curve.x_key]


def transition_curves(sweep: Sweep, results: dict[str, PointResult]) -> list[Curve]:
    """The curves along which a transition is looked for."""
    return curves(sweep, results) if sweep.search else alpha_curves(sweep, results)


def sweep_metrics(sweep: Sweep, results: dict[str, PointResult]) -> dict[str, float]:
    """Each curve's `metrics`. With several curves a key names its own, as in `alpha_t/topology.n_1000`."""
    sweep, results = with_short_paths(sweep, results)
    others = axes_beside(sweep, "alpha")
    # Counted on the whole sweep, so that a failed curve does not rename the others' keys.
    labels = path_labels(sweep) or [select(params, others) for params in sweep.points.values() if "alpha" in params]
    planned = list(dict.fromkeys(tuple(fixed.items()) for fixed in labels))
    suffixes = dict(zip(planned, _suffixes([dict(fixed) for fixed in planned]), strict=True))
    return {
        name + suffixes[tuple(curve.fixed.items())]: value
        for curve in transition_curves(sweep, results)
        for name, value in curve.metrics.items()
    }


def _curves_along(x_key: str | None, sweep: Sweep, results: dict[str, PointResult]) -> list[Curve]:
    beside = {along: axes_beside(sweep, along) for along in (x_key, None)}
    groups: dict[tuple[str | None, tuple[tuple[str, Param], ...]], list[PointResult]] = {}
    for point in finished(sweep, results):
        along = x_key if x_key and is_number(point.params.get(x_key)) else None
        fixed = select(point.params, beside[along])
        groups.setdefault((along, tuple(fixed.items())), []).append(point)
    return [_curve(sweep, dict(fixed), along, points) for (along, fixed), points in groups.items()]


def _curve(
    sweep: Sweep, fixed: dict[str, Param], x_key: str | None, points: list[PointResult], finding: Finding | None = None
) -> Curve:
    predictions = {name: value for point in points for name, value in sweep.predictions.get(point.key, {}).items()}
    ordered = sorted(points, key=lambda point: float(point.params[x_key]) if x_key else 0)
    return Curve(fixed, x_key, ordered, finding, predictions if finding or x_key == "alpha" else {})


def _suffixes(planned: list[dict[str, Param]]) -> list[str]:
    if len(planned) == 1:
        return [""]
    spelled = ["_".join(f"{key}_{format_value(value)}" for key, value in fixed.items()) for fixed in planned]
    legal = [re.sub(r"[^A-Za-z0-9_.-]", "_", text)[-_LONGEST_SUFFIX:].strip(".") or "default" for text in spelled]
    return [f"/{text}" if legal.count(text) == 1 else f"/{text}_{index + 1}" for index, text in enumerate(legal)]
