"""A metric for a sweep that has no number to put on an axis: a row a point."""

import numpy as np
from matplotlib.axes import Axes

from netgames.report import style
from netgames.report.metrics import action_of, actions_of, errors, values
from netgames.report.names import theory_name
from netgames.report.plots.labels import label, metric_label, title, wrapped
from netgames.report.plots.sweep_curves import is_share, mark_doubts
from netgames.report.plots.sweep_theory import band_of, predictions_of
from netgames.results.params import select
from netgames.results.records import PointResult

# Each theory's marker, and its distance below the row, so that equal values do not hide one another.
_THEORY_MARKS = {"mf": ("1", 0.12), "hmf": ("2", 0.2), "ame": ("+", -0.12)}
_LABEL_CHARACTERS = 26


def draw_categories(axes: Axes, points: list[PointResult], keys: list[str], metrics: list[str], theory: bool) -> None:
    """`keys` name the rows."""
    colours = style.action_colours(actions_of(points))
    for index, metric in enumerate(metrics):
        rows = np.arange(len(points), dtype=np.float64) + 0.6 * ((index + 0.5) / len(metrics) - 0.5)
        (look,), action = style.series(1, index), action_of(metric)
        if colours:
            look["color"] = colours[action] if action else style.ink()
        name = style.plain(action or "simulation")
        style.bars(axes, values(points, metric), rows, xerr=errors(points, metric), linestyle="", label=name, **look)
        mark_doubts(axes, points, rows, metric, look, upright=False)
        if theory:
            _draw_theory(axes, points, rows, metric, look["color"] if action else style.ink())
    names = [label(select(point.params, keys)) or title(point.params) for point in points]
    axes.set_yticks(range(len(points)), [wrapped(name, _LABEL_CHARACTERS) for name in names])
    axes.set(xlabel=metric_label(metrics), ylim=(len(points) - 0.5, -0.5))
    if is_share(metrics[0]) and not metrics[0].startswith("fixation"):
        axes.set_xlim(-0.03, 1.03)


def _draw_theory(axes: Axes, points: list[PointResult], rows: np.ndarray, metric: str, colour: object) -> None:
    for theory, prediction in predictions_of(metric).items():
        marker, offset = _THEORY_MARKS[theory]
        mark: style.Look = {"marker": marker, "markersize": style.marker_size(1.6), "linestyle": ""}
        for point, row, value in zip(points, rows, values(points, prediction), strict=True):
            if np.isfinite(value):
                name = theory_name(theory, point)
                own = mark if name == theory.upper() else mark | {"marker": "3"}
                style.line(axes, value, row + offset, color=colour, **own)
                style.key(axes, name, **own)
    if band := band_of(points, metric):
        low, high = (values(points, edge) for edge in band[1])
        known = np.isfinite(low)
        axes.barh(rows[known], (high - low)[known], 0.7, low[known], label=band[0], **style.BAND)
    axes.autoscale_view()
