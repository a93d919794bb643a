"""sweep.png: how a sweep's curves are shared among panels."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from netgames.report import style
from netgames.report.names import partial_params, studies_fixation, transition_of
from netgames.report.plane import plane_axes
from netgames.report.plots.categories import draw_categories
from netgames.report.plots.labels import error_text, label
from netgames.report.plots.page import captioned_page, new_page, wrapped
from netgames.report.plots.search import against, draw_critical_curves, draw_probes
from netgames.report.plots.sweep_curves import draw_curves, draw_survival, surviving_rho
from netgames.results.curves import Curve, alpha_curves, curves, x_axis
from netgames.results.params import select, varying_axes, with_short_paths
from netgames.results.records import Param, PointResult, Sweep

CURVES_A_PANEL, MOST_PANELS = 6, 12
# Beside a phase diagram, which shows them all, an axis with more values than this is thinned.
MOST_VALUES_DRAWN = 12
PANEL_WIDTH, PANEL_HEIGHT, TRANSITION_HEIGHT, STRIP_HEIGHT = 7.2, 3.7, 0.2, 0.9
LEGEND_ROWS, LEGEND_COLUMN_WIDTH = 18, 1.6

Panels = list[tuple[str, list[Curve]]]  # each one's x key and curves


def sweep_figure(sweep: Sweep, results: dict[str, PointResult]) -> Figure:
    sweep, results = with_short_paths(sweep, results)
    points, x_key, lines = list(results.values()), x_axis(sweep), curves(sweep, results)
    sizes, own = {point.realizations["stop"].size for point in points}, list(partial_params(sweep))
    notes = [error_text(sizes)]
    if sweep.search:
        notes = [f"{sum(point.realizations['stop'].size for point in points):,} realizations; bars are 95% bounds"]
        notes += [f"no transition found{' for ' * bool(c.fixed)}{label(c.fixed)}" for c in lines if _is_open(c)]
    elif all(map(studies_fixation, points)):
        notes = [f"95% bounds from {f'{max(sizes):,}' if len(sizes) == 1 else 'the'} realizations"]
    if not (x_key and any(curve.x_key for curve in lines)):
        figure = new_page(PANEL_WIDTH + 1, 2 + 0.42 * len(points))
        draw_categories(style.dress(figure.add_subplot()), points, [*varying_axes(sweep), *own])
        return captioned_page(figure, sweep, results, notes)
    families = [(x_key, lines)]
    # α_T can only be drawn against α.
    if x_key != "alpha" and any(curve.transition for curve in alpha_curves(sweep, results)):
        families.append(("alpha", alpha_curves(sweep, results)))
    panels: Panels = []
    for key, family in families:
        shown = _thinned(family) if plane_axes(sweep) else family
        notes += [f"{len(shown)} of {len(family)} curves against {key}"] * (len(shown) < len(family))
        panels += [(key, group) for group in _share_out(shown)]
    return captioned_page(_lay_out(panels, own, against(lines) if sweep.search else None), sweep, results, notes)


def _lay_out(panels: Panels, own: list[str], critical_axis: str | None) -> Figure:
    """`own` are the keys that a curve's name takes on where it has them."""
    count = len(panels) + bool(critical_axis)
    columns = 1 if count <= 2 else 2
    rows = math.ceil(count / columns)
    legend_columns = 1 + max(len(group) for _, group in panels) // LEGEND_ROWS
    transitions = max(sum(transition_of(curve) is not None for curve in group) for _, group in panels)
    height = PANEL_HEIGHT + TRANSITION_HEIGHT * transitions + STRIP_HEIGHT * any(_splits(group) for _, group in panels)
    figure = new_page(columns * (PANEL_WIDTH + (legend_columns - 1) * LEGEND_COLUMN_WIDTH), rows * height + 0.4)
    cells = figure.add_gridspec(rows, columns)
    if critical_axis:
        axes = style.dress(figure.add_subplot(cells[0]))
        style.legend(axes, draw_critical_curves(axes, critical_axis, [c for _, group in panels for c in group]))
    for index, (x_key, group) in enumerate(panels, bool(critical_axis)):
        axes, strip = _add_axes(figure, cells[index], with_strip=_splits(group))
        common = _alike([curve.fixed for curve in group]) if len(panels) > 1 else {}
        style.heading(axes, wrapped(label(common), PANEL_WIDTH - 2.5))
        draw = draw_probes if group[0].finding else draw_curves
        style.legend(axes, draw(axes, x_key, group, _names(group, common, own)), ncols=legend_columns)
        if strip:
            draw_survival(strip, group)
            strip.set_xlabel(axes.get_xlabel())
            axes.label_outer()
    return figure


def _add_axes(figure: Figure, cell: SubplotSpec, with_strip: bool) -> tuple[Axes, Axes | None]:
    if not with_strip:
        return style.dress(figure.add_subplot(cell)), None
    parts = cell.subgridspec(2, 1, height_ratios=[PANEL_HEIGHT, STRIP_HEIGHT])
    axes = style.dress(figure.add_subplot(parts[0]))
    return axes, style.dress(figure.add_subplot(parts[1], sharex=axes))


def _names(group: list[Curve], common: dict[str, Param], own: list[str]) -> list[str]:
    names: list[str] = []
    for index, curve in enumerate(group, 1):
        settings = {key: value for key, value in curve.fixed.items() if key not in common}
        settings |= _alike([select(point.params, own) for point in curve.points])
        name = wrapped(label(settings), 2.3) or "simulation"
        names.append(f"{name} ({index})" if name in names else name)
    return names


def _splits(group: list[Curve]) -> bool:
    return any(c.x_key and not c.finding and np.isfinite(surviving_rho(c.points)).any() for c in group)


def _is_open(curve: Curve) -> bool:
    return transition_of(curve) is None


def _thinned(lines: list[Curve]) -> list[Curve]:
    """Of an axis with many values, only some that are spread evenly over them."""
    for key in dict.fromkeys(key for curve in lines for key in curve.fixed):
        values = list(dict.fromkeys(curve.fixed[key] for curve in lines if key in curve.fixed))
        if len(values) > MOST_VALUES_DRAWN:
            kept = [values[round(at)] for at in np.linspace(0, len(values) - 1, CURVES_A_PANEL - 1)]
            lines = [curve for curve in lines if curve.fixed.get(key, kept[0]) in kept]
    return lines


def _share_out(lines: list[Curve]) -> list[list[Curve]]:
    """Too many curves for one panel are split by their first axis, and then evenly."""
    if len(lines) <= CURVES_A_PANEL:
        return [lines]
    groups: dict[object, list[Curve]] = {}
    for curve in lines:
        groups.setdefault(tuple(curve.fixed.items())[:1], []).append(curve)
    parts = list(groups.values())
    if len(parts) > min(MOST_PANELS, len(lines) / 2):
        parts = [lines]
    room = max(CURVES_A_PANEL, math.ceil(len(lines) / MOST_PANELS))
    panels = []
    for part in parts:
        size = math.ceil(len(part) / math.ceil(len(part) / room))
        panels += [part[start : start + size] for start in range(0, len(part), size)]
    return panels


def _alike(settings: list[dict[str, Param]]) -> dict[str, Param]:
    return {key: value for key, value in settings[0].items() if all(each.get(key) == value for each in settings)}
