"""sweep.png: how a sweep's curves are shared among panels, and the page around them."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from netgames.report import style
from netgames.report.plots.categories import draw_categories
from netgames.report.plots.labels import error_text, label, title, wrap
from netgames.report.plots.sweep_curves import draw_curves
from netgames.results.curves import Curve, alpha_curves, curves, finished, x_axis
from netgames.results.params import select, shared_params, varying_axes, with_short_paths
from netgames.results.records import Param, PointResult, Sweep

CURVES_A_PANEL, MOST_PANELS = 6, 12
PANEL_WIDTH, PANEL_HEIGHT, TRANSITION_HEIGHT = 7.2, 3.7, 0.2
LEGEND_ROWS, LEGEND_COLUMN_WIDTH = 18, 1.6
MOST_INCHES = 60
_CHARACTERS_AN_INCH = 13


def write_sweep_plot(sweep: Sweep, results: dict[str, PointResult], path: Path) -> None:
    with style.look():
        style.save(sweep_figure(sweep, results), path)


def sweep_figure(sweep: Sweep, results: dict[str, PointResult]) -> Figure:
    sweep, results = with_short_paths(sweep, results)
    points, axes, x_key = finished(sweep, results), varying_axes(sweep), x_axis(sweep)
    lines = curves(sweep, results)
    if x_key and any(curve.x_key for curve in lines):
        panels = [(x_key, group) for group in _share_out(lines)]
        # α_T can only be drawn against α.
        if x_key != "alpha" and any(curve.transition for curve in alpha_curves(sweep, results)):
            panels += [("alpha", group) for group in _share_out(alpha_curves(sweep, results))]
        figure = _curve_panels(panels)
    else:
        figure = _new_page(PANEL_WIDTH + 1, 2 + 0.42 * len(points))
        draw_categories(figure.add_subplot(), points, axes)
    shared = {key: value for key, value in shared_params(sweep).items() if key not in axes}
    note = error_text({point.realizations["stop"].size for point in points})
    if len(points) < len(sweep.points):
        note += f"; {len(points)} of {len(sweep.points)} points finished"
    figure.suptitle(f"{_wrapped(title(shared), figure.get_figwidth())}\n{note}", fontsize=9)
    return figure


def _curve_panels(panels: list[tuple[str, list[Curve]]]) -> Figure:
    columns = 1 if len(panels) <= 2 else 2
    rows = math.ceil(len(panels) / columns)
    extra_columns = max(len(group) for _, group in panels) // LEGEND_ROWS
    height = PANEL_HEIGHT + TRANSITION_HEIGHT * max(sum(bool(c.transition) for c in group) for _, group in panels)
    figure = _new_page(columns * (PANEL_WIDTH + extra_columns * LEGEND_COLUMN_WIDTH), rows * height + 0.4)
    for index, (x_key, group) in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        common = _common(group) if len(panels) > 1 else {}
        axes.set_title(_wrapped(label(common), PANEL_WIDTH - 2.5))
        names = [label(select(curve.fixed, [key for key in curve.fixed if key not in common])) for curve in group]
        entries = draw_curves(axes, x_key, group, [_wrapped(name, 2.3) or "simulation" for name in names])
        # Labels are set afterwards, since legend() drops one that starts with an underscore.
        legend = axes.legend(
            entries.values(), ["-"] * len(entries), loc="upper left", bbox_to_anchor=(1.01, 1), ncols=1 + extra_columns
        )
        for text, name in zip(legend.get_texts(), entries, strict=True):
            text.set_text(name)
    return figure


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


def _common(group: list[Curve]) -> dict[str, Param]:
    return {key: value for key, value in group[0].fixed.items() if all(c.fixed.get(key) == value for c in group)}


def _new_page(width: float, height: float) -> Figure:
    return style.new_figure(min(width, MOST_INCHES), min(height, MOST_INCHES), layout="constrained")


def _wrapped(text: str, inches: float) -> str:
    return "\n".join(map(style.plain, wrap(text, int(inches * _CHARACTERS_AN_INCH))))
