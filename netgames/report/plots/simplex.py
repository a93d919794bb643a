"""The path of three actions' shares in their simplex."""

import numpy as np
from matplotlib.axes import Axes

from netgames.report import style
from netgames.report.plots.labels import wrapped
from netgames.results.records import Columns, PointResult

CORNERS = np.array([(0, 0), (1, 0), (0.5, 3**0.5 / 2)])
_NAME_CHARACTERS = 18


def draw_triangle(axes: Axes, actions: list[str]) -> None:
    style.line(axes, *CORNERS[[0, 1, 2, 0]].T, **style.thin())
    places = [(-0.04, -0.05, "left", "top"), (1.04, -0.05, "right", "top"), (0.5, 0.91, "center", "bottom")]
    for (action, colour), corner, (x, y, ha, va) in zip(
        style.action_colours(actions).items(), CORNERS, places, strict=True
    ):
        style.line(axes, *corner, color=colour, marker="o", markersize=style.marker_size(2))
        axes.text(x, y, wrapped(action, _NAME_CHARACTERS), ha=ha, va=va)
    axes.set(xlim=(-0.06, 1.06), ylim=(-0.14, 0.98), aspect="equal")
    axes.set_axis_off()


def draw_path(axes: Axes, point: PointResult) -> None:
    """The mean over realizations, the mean field, and where each realization ended."""

    def places(columns: Columns, prefix: str) -> np.ndarray:
        return (np.column_stack([columns[f"{prefix}/{action}"] for action in point.actions]) @ CORNERS).T

    path = places(point.trajectory, "share")
    style.line(axes, *path, color="0.45", label="mean path", zorder=3)
    start: style.Look = {"marker": "s", "linestyle": "", "markerfacecolor": style.paper(), "zorder": 5}
    style.line(axes, *path[:, 0], label="start", **start)
    ends: style.Look = {"marker": ".", "linestyle": "", "zorder": 4}
    style.line(axes, *places(point.realizations, "share"), label="end of a realization", **ends)
    if all(f"mf_share/{action}" in point.theory.in_time for action in point.actions):
        look: style.Look = {"linestyle": style.THEORY_DASHES["mf"], **style.thin()}
        style.line(axes, *places(point.theory.in_time, "mf_share"), label="MF", **look)
