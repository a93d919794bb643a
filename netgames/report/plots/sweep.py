"""sweep.png: which curves a sweep has, and how they are shared among panels."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netgames.errors import ParameterError
from netgames.report import style
from netgames.report.metrics import (
    TRANSITIONS,
    action_of,
    actions_of,
    against,
    check_metrics,
    default_metrics,
    known_metrics,
)
from netgames.report.names import partial_params, transition_of
from netgames.report.plane import plane_axes
from netgames.report.plots import page
from netgames.report.plots.categories import draw_categories
from netgames.report.plots.labels import label, realizations_text, wrapped
from netgames.report.plots.search import draw_probes, draw_transitions_against, searched_metric
from netgames.report.plots.sweep_curves import Series, draw_curves
from netgames.results.curves import Curve, curves, transition_curves, x_axis
from netgames.results.params import is_number, select, varying_axes, with_short_paths
from netgames.results.records import Param, PointResult, Sweep

CURVES_A_PANEL, MOST_PANELS, MOST_CURVES_NAMED = 7, 12, 12
# Beside a phase diagram, which shows them all, an axis with more values than this is thinned.
MOST_VALUES_DRAWN, VALUES_WHEN_THINNED = 12, 5
_NAME_CHARACTERS = 40

Settings = tuple[tuple[str, Param], ...]


def sweep_figure(
    sweep: Sweep,
    results: dict[str, PointResult],
    x: str | None = None,
    y: list[str] | None = None,
    by: list[str] | None = None,
    theory: bool = True,
    ax: page.UsersAxes = None,
) -> Figure:
    sweep, results = with_short_paths(sweep, results)
    points = list(results.values())
    _check_keys(sweep, x, by or [])
    located = transition_curves(sweep, results)
    check_metrics(y or [], [*known_metrics(points), *TRANSITIONS * bool(located)])
    y = y or _default_metrics(sweep, points, located, x, ax)
    of_points = _families([name for name in y if name not in TRANSITIONS])
    critical_axis = _critical_axis(located, x) if set(y) & set(TRANSITIONS) else None
    x = x if of_points and not (sweep.search and critical_axis) else None
    lines = _curves(sweep, results, x)
    notes = _notes(sweep, points, y, lines)
    if not any(curve.x_key for curve in lines):
        if by:
            raise ParameterError("by", by, "needs a swept number along x; leave it out, and each point gets a row")
        size = 1.0, max(1.0, (3 + len(points)) / 12)
        panels = page.panel_axes(ax, len(of_points), len(of_points), size)
        for axes, metrics in zip(panels, of_points, strict=True):
            draw_categories(axes, points, [*varying_axes(sweep), *partial_params(sweep)], metrics, theory)
        return page.finish(panels, ax, page.sweep_caption(sweep, results, notes))

    if by is None and plane_axes(sweep) and len(few := _thinned(lines)) < len(lines):
        notes, lines = [*notes, f"{len(few)} of {len(lines)} curves"], few
    shares = any(len(metrics) > 1 for metrics in of_points)
    by = _default_by(lines, shares, ax) if by is None else by
    groups = _share_out(lines, by)
    # Where colours stand for actions, they cannot stand for curves too.
    by_action = shares or (not by and any(map(action_of, y)))
    known = {fixed: set(known_metrics(p for curve in group for p in curve.points)) for fixed, group in groups.items()}
    plan = [(fixed, metrics) for fixed in groups for metrics in of_points if known[fixed] & set(metrics)]
    count = len(plan) + bool(critical_axis)
    columns = 1 if count <= 2 else 2 if count <= 4 else 3
    if count > 2 and len(groups) > 1 and len(of_points) > 1:
        columns = len(of_points)
    panels = page.panel_axes(ax, count, columns, (1 if columns == 1 else 0.65, 1 if count == 1 else 0.7))
    looks = _looks(lines, by, list(partial_params(sweep)), by_action, start=len(panels[0].containers))
    colours = style.action_colours(actions_of(points)) if by_action else {}
    if critical_axis:
        draw_transitions_against(panels[0], critical_axis, located, theory, start=len(looks) * bool(plan))
    for axes, (fixed, metrics) in zip(panels[bool(critical_axis) :], plan, strict=True):
        page.heading(axes, label(dict(fixed)))
        series = [Series(curve, *looks[_settings(curve, by)]) for curve in groups[fixed]]
        if sweep.search and metrics == [searched_metric(sweep)]:
            draw_probes(axes, series, metrics[0], theory)
        else:
            draw_curves(axes, series, metrics, colours, theory)
    return page.finish(panels, ax, page.sweep_caption(sweep, results, notes))


def _check_keys(sweep: Sweep, x: str | None, by: list[str]) -> None:
    for argument, key in [("x", x)] * (x is not None) + [("by", key) for key in by]:
        if not isinstance(key, str) or len({params.get(key) for params in sweep.points.values()}) < 2:
            axes = ", ".join(varying_axes(sweep))
            advice = f"choose from {axes}" if axes else "leave it out"
            raise ParameterError(argument, key, f"does not vary in this sweep; {advice}")


def _default_metrics(
    sweep: Sweep, points: list[PointResult], located: list[Curve], x: str | None, ax: page.UsersAxes
) -> list[str]:
    if not sweep.search:
        return default_metrics(points)
    if x == sweep.search.key or not (x or against(located)):
        return [searched_metric(sweep)]
    return ["transition"] if x or isinstance(ax, Axes) else ["transition", searched_metric(sweep)]


def _families(metrics: list[str]) -> list[list[str]]:
    """Each gets a panel. The actions' shares go together, and so do their chances of survival."""
    families: dict[str, list[str]] = {}
    for name in dict.fromkeys(metrics):
        families.setdefault(name.removesuffix(action_of(name) or ""), []).append(name)
    return list(families.values())


def _critical_axis(located: list[Curve], x: str | None) -> str:
    if key := against(located, x):
        return key
    problem = f"needs transitions at two values of {x or 'another swept number'}; result.metrics has those found"
    raise ParameterError("y", "transition", problem)


def _curves(sweep: Sweep, results: dict[str, PointResult], x: str | None) -> list[Curve]:
    """Along a ramp, a curve is the whole loop in the order played."""
    if sweep.search:
        if x not in (None, sweep.search.key):
            raise ParameterError("x", x, f"was not searched; choose {sweep.search.key}, or y='transition'")
        return curves(sweep, results)
    if x and not any(is_number(params.get(x)) for params in sweep.points.values()):
        return []
    ramps = {params.get("ramp.key") for params in sweep.points.values()}
    ramp = ramps.pop() if len(ramps) == 1 else None
    x = x or (str(ramp) if ramp else x_axis(sweep))
    lines = curves(replace(sweep, axes=list(dict.fromkeys([*filter(None, [x]), *varying_axes(sweep)]))), results)
    if not ramp or x != ramp:
        return lines
    order = {key: index for index, key in enumerate(sweep.points)}
    loops: dict[Settings, list[PointResult]] = {}
    for leg in lines:
        loops.setdefault(tuple(item for item in leg.fixed.items() if item[0] != "ramp"), []).extend(leg.points)
    return [Curve(dict(fixed), x, sorted(loop, key=lambda point: order[point.key])) for fixed, loop in loops.items()]


def _notes(sweep: Sweep, points: list[PointResult], y: list[str], lines: list[Curve]) -> list[str]:
    counts, known = [point.realizations["stop"].size for point in points], known_metrics(points)
    bars = {"mean ± standard error": "_sem", "95% bounds": "_low"}
    kinds = [kind for kind, suffix in bars.items() if any(name + suffix in known for name in y)]
    statistic = " or ".join(kinds) or ("95% bounds" if set(y) & {*TRANSITIONS, searched_metric(sweep)} else "mean")
    if not sweep.search:
        return [realizations_text(set(counts), statistic)]
    missing = [label(curve.fixed) for curve in lines if transition_of(curve) is None]
    spent = f"{statistic}, from {sum(curve.finding.spent for curve in lines if curve.finding):,} realizations in all"
    return [spent, *(f"no transition found{' for ' * bool(name)}{name}" for name in missing)]


def _thinned(lines: list[Curve]) -> list[Curve]:
    """Of an axis with many values, only some that are spread evenly over them."""
    for key in _other_axes(lines):
        values = list(dict.fromkeys(curve.fixed[key] for curve in lines if key in curve.fixed))
        if len(values) > MOST_VALUES_DRAWN:
            kept = [values[round(at)] for at in np.linspace(0, len(values) - 1, VALUES_WHEN_THINNED)]
            lines = [curve for curve in lines if curve.fixed.get(key, kept[0]) in kept]
    return lines


def _default_by(lines: list[Curve], shares: bool, ax: page.UsersAxes) -> list[str]:
    """All curves share a panel if they are few. Otherwise the last axis sets them apart, and the others the panels."""
    keys = _other_axes(lines)
    if ax is not None or (len(lines) <= CURVES_A_PANEL and not shares):
        return keys
    choices = [keys[len(keys) - count :] for count in range(not shares, len(keys))]
    return next((by for by in choices if len(_share_out(lines, by)) <= MOST_PANELS), keys)


def _share_out(lines: list[Curve], by: list[str]) -> dict[Settings, list[Curve]]:
    """A panel for each value of the axes that `by` does not settle."""
    for key in by:
        if any(len({point.params.get(key) for point in curve.points}) > 1 for curve in lines if key not in curve.fixed):
            raise ParameterError("by", key, f"varies along each curve; choose from {', '.join(_other_axes(lines))}")

    def distinct(keys: list[str]) -> int:
        return len({_settings(curve, keys) for curve in lines})

    rest = [key for key in _other_axes(lines) if distinct([*by, key]) > distinct(by)]
    groups: dict[Settings, list[Curve]] = {}
    for curve in lines:
        groups.setdefault(_settings(curve, rest), []).append(curve)
    return groups


def _looks(
    lines: list[Curve], by: list[str], own: list[str], markers_only: bool, start: int
) -> dict[Settings, tuple[str | None, style.Look]]:
    """The name and look for each value of `by`, the same in every panel. A name takes on what it alone has of `own`."""
    names: dict[Settings, str] = {}
    for curve in lines:
        alike = [other for other in lines if _settings(other, by) == _settings(curve, by)] if own else []
        held = [key for key in own if all(key in point.params for other in alike for point in other.points)]
        names[_settings(curve, by)] = wrapped(label(dict(_settings(curve, by + held))), _NAME_CHARACTERS)
    step, looks = math.ceil(len(names) / MOST_CURVES_NAMED), style.series(len(names), start)
    return {
        settings: (
            None if at % step else name or "simulation",
            looks[at] | ({"color": style.ink()} if markers_only else {}),
        )
        for at, (settings, name) in enumerate(names.items())
    }


def _other_axes(lines: list[Curve]) -> list[str]:
    return list(dict.fromkeys(key for curve in lines for key in curve.fixed))


def _settings(curve: Curve, keys: list[str]) -> Settings:
    return tuple(select(curve.points[0].params | curve.fixed, keys).items())
