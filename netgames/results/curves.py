"""A sweep as curves: one swept number along x, and a curve for each value of the other axes."""

import re
from dataclasses import dataclass

from netgames.results.params import format_params, format_value, is_number, select, varying_axes, with_short_paths
from netgames.results.records import Param, PointResult, Sweep
from netgames.results.transition import Transition, transition

# MLflow takes keys of up to 250 characters, and keeps room here for the metric's own name.
_LONGEST_SUFFIX = 200


@dataclass(frozen=True, eq=False)
class Curve:
    fixed: dict[str, Param]  # the other axes
    x_key: str | None  # None for a lone point to which no x applies
    points: list[PointResult]  # by rising x

    @property
    def label(self) -> str:
        return format_params(self.fixed)

    @property
    def x(self) -> list[float]:
        return [float(point.params[self.x_key]) for point in self.points] if self.x_key else []

    @property
    def transition(self) -> Transition | None:
        return transition(self.points) if self.x_key == "alpha" else None


def finished(sweep: Sweep, results: dict[str, PointResult]) -> list[PointResult]:
    """The sweep's points that have a result, in the order given."""
    return [results[key] for key in sweep.points if key in results]


def x_axis(sweep: Sweep) -> str | None:
    """The first swept number."""
    for axis in varying_axes(sweep):
        if len({params[axis] for params in sweep.points.values() if is_number(params.get(axis))}) > 1:
            return axis
    return None


def curves(sweep: Sweep, results: dict[str, PointResult]) -> list[Curve]:
    return _curves_along(x_axis(sweep), sweep, results)


def alpha_curves(sweep: Sweep, results: dict[str, PointResult]) -> list[Curve]:
    """The curves along α, wherever it stands among the axes. Each may have a transition."""
    if "alpha" not in varying_axes(sweep):
        return []
    return [curve for curve in _curves_along("alpha", sweep, results) if curve.x_key]


def sweep_metrics(sweep: Sweep, results: dict[str, PointResult]) -> dict[str, float]:
    """α_T and its bounds. With several curves a key names its curve, as in `alpha_t/topology.n_1000`."""
    sweep, results = with_short_paths(sweep, results)
    others = [axis for axis in varying_axes(sweep) if axis != "alpha"]
    # Counted on the whole sweep, so that a failed curve does not rename the others' keys.
    planned = list(
        dict.fromkeys(tuple(select(params, others).items()) for params in sweep.points.values() if "alpha" in params)
    )
    suffixes = dict(zip(planned, _suffixes([dict(fixed) for fixed in planned]), strict=True))
    metrics: dict[str, float] = {}
    for curve in alpha_curves(sweep, results):
        if found := curve.transition:
            suffix = suffixes[tuple(curve.fixed.items())]
            metrics |= {name + suffix: value for name, value in found.metrics.items()}
    return metrics


def _curves_along(x_key: str | None, sweep: Sweep, results: dict[str, PointResult]) -> list[Curve]:
    axes = varying_axes(sweep)
    groups: dict[tuple[str | None, tuple[tuple[str, Param], ...]], list[PointResult]] = {}
    for point in finished(sweep, results):
        along = x_key if x_key and is_number(point.params.get(x_key)) else None
        fixed = select(point.params, [axis for axis in axes if axis != along])
        groups.setdefault((along, tuple(fixed.items())), []).append(point)
    return [
        Curve(dict(fixed), along, sorted(points, key=lambda point: float(point.params[along]) if along else 0))
        for (along, fixed), points in groups.items()
    ]


def _suffixes(planned: list[dict[str, Param]]) -> list[str]:
    if len(planned) == 1:
        return [""]
    spelled = ["_".join(f"{key}_{format_value(value)}" for key, value in fixed.items()) for fixed in planned]
    legal = [re.sub(r"[^A-Za-z0-9_.-]", "_", text)[-_LONGEST_SUFFIX:].strip(".") or "default" for text in spelled]
    return [f"/{text}" if legal.count(text) == 1 else f"/{text}_{index + 1}" for index, text in enumerate(legal)]
