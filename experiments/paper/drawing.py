"""A figure as PNG, PDF and CSV."""

import math
from collections.abc import Iterator
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from experiments.paper.figures import Figure, Panel
from experiments.paper.plots import Plot, Series
from experiments.paper.points import Results
from netgames.report import style
from netgames.report.csv_files import Cell, write_csv
from netgames.report.text import spelled_in

_AXIS_LABELS = {
    "round": "round $t$",
    "k": "degree $k$",
    "m": "mean degree $m$",
    "alpha": r"$\alpha$",
    "rho": r"$\rho(t)$",
    "u": "$u(t)$",
    "rho_k": r"$\rho^*(k)$",
    "rho_inf": r"$\rho_\infty$",
    "rho_star": r"$\rho^*$",
}
_COLUMNS = ["panel", "curve", "quantity", "against", "x", "value", "sem", "converged"]
_DASHED: dict[str, Any] = {"linestyle": style.DASHES[1], "linewidth": 0.9}
# Vertical lines that are closer than this share of their position are drawn as one.
_SAME_PLACE = 0.01
_SMALLEST_SHARE = 5e-6


def write_figure(figure: Figure, results: Results, folder: Path) -> None:
    plots = [panel.plot(results[panel.preset]) for panel in figure.panels]
    path = folder / f"fig{figure.number}"
    write_csv(_COLUMNS, _rows(plots), path.with_suffix(".csv"))
    with style.look():
        canvas = draw(figure, plots)
        for suffix in (".png", ".pdf"):
            style.save(canvas, path.with_suffix(suffix))


def draw(figure: Figure, plots: list[Plot]) -> Canvas:
    canvas = style.new_figure(max(5, 3.7 * len(plots)), 3.9, layout="constrained")
    canvas.suptitle(f"Figure {figure.number}. {figure.title}", fontsize=10)
    row = canvas.subplots(1, len(plots), squeeze=False)[0]
    for letter, axes, panel, plot in zip(ascii_lowercase, row, figure.panels, plots, strict=False):
        axes.set_title(_typeset(f"({letter}) " * (len(plots) > 1) + panel.title), loc="left")
        entries = _draw_series(axes, plot, log_y="y" in panel.log)
        entries |= {note: Line2D([], [], linestyle="none") for note in plot.notes}
        # Below the axes, where it can hide no point whatever the results are.
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 2, "columnspacing": 1.2}
        axes.legend(entries.values(), map(_typeset, entries), **place)
        _frame(axes, panel, plot)
    return canvas


def _draw_series(axes: Axes, plot: Plot, log_y: bool) -> dict[str, Any]:
    """Returns the legend's entries."""
    curves = list(dict.fromkeys(series.curve for series in plot.series if series.curve))
    entries: dict[str, Any] = {}
    crosses = {}
    for series in plot.series:
        if series.look == "band":
            low, high = series.columns.values()
            entries[series.label] = axes.vlines(series.x, low, high, color="0.75", linewidth=7, zorder=0.5)
        elif series.look == "theory":
            (y,) = series.columns.values()
            (entries[series.label],) = axes.plot(series.x, y, color="black", zorder=4, **_DASHED)
        elif series.look != "vertical":
            (y,) = series.columns.values()
            y = np.where(y > 0, y, np.nan) if log_y else y
            entries[series.label] = _draw_simulated(axes, series, y, curves.index(series.curve))
            if (unconverged := _unconverged(series)).size:
                crosses["not converged"] = style.mark_unconverged(axes, series.x[unconverged], y[unconverged])
    return entries | _draw_verticals(axes, plot, curves) | crosses


def _draw_simulated(axes: Axes, series: Series, y: np.ndarray, index: int) -> Any:
    look = style.series(index)
    if series.look == "trace":
        axes.fill_between(series.x, y - series.sem, y + series.sem, color=look["color"], alpha=0.25, linewidth=0)
        return axes.plot(series.x, y, markevery=(0.02 * index, 0.1), **look)[0]
    line = "none" if series.look == "kicked" else "-"
    # Later curves lie on top, so their markers are smaller and leave the earlier ones in sight.
    size = 6 if series.look == "kicked" else 5 - 0.55 * index
    depth = 1.9 if series.look == "kicked" else 2 + index / 10
    look |= {"linestyle": line, "linewidth": 1, "elinewidth": 0.7, "markersize": size, "zorder": depth}
    return axes.errorbar(series.x, y, series.sem, **look)


def _unconverged(series: Series) -> np.ndarray:
    """The positions to cross out. A time curve gets a cross at every tenth, so that some are in view."""
    positions = np.flatnonzero(~np.asarray(series.converged))
    return positions[::10] if series.look == "trace" else positions


def _draw_verticals(axes: Axes, plot: Plot, curves: list[str]) -> dict[str, Any]:
    """A line takes its curve's colour, or grey if several curves share it."""
    lines = [series for series in plot.series if series.look == "vertical"]
    drawn: list[Series] = []
    for line in lines:
        together = [other for other in lines if math.isclose(other.x[0], line.x[0], rel_tol=_SAME_PLACE)]
        if not any(other in drawn for other in together):
            colour = style.series(curves.index(line.curve))["color"] if line.curve and together == [line] else "0.4"
            axes.axvline(line.x[0], color=colour, zorder=1, **_DASHED)
            drawn.append(line)
    return {line.label: Line2D([], [], color="0.4", **_DASHED) for line in lines}


def _frame(axes: Axes, panel: Panel, plot: Plot) -> None:
    axes.set(xlabel=_AXIS_LABELS[plot.x], ylabel=_AXIS_LABELS[plot.y])
    if "x" in panel.log:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    if "y" in panel.log:
        axes.set_yscale("log")
        axes.set_ylim(_SMALLEST_SHARE, 1)
    elif plot.y in ("rho_inf", "rho_k"):
        axes.set_ylim(-0.04, 1.04)
    if plot.x == "round":
        axes.set_xlim(left=0)
    if panel.x_max:
        first = min(series.x.min() for series in plot.series)
        axes.set_xlim(0.9 * first if "x" in panel.log else first - 0.5 * (plot.x == "k"), panel.x_max)


def _typeset(text: str) -> str:
    return text.replace("α_c", r"$\alpha_c$")


def _rows(plots: list[Plot]) -> Iterator[list[Cell]]:
    for letter, plot in zip(ascii_lowercase, plots, strict=False):
        for series in plot.series:
            curve = spelled_in("ascii", series.curve)
            if series.look == "vertical":
                yield [letter, curve, series.quantity, None, None, series.x.item(), None, None]
            absent = np.full(series.x.size, None)
            extras = [absent if column is None else column for column in (series.sem, series.converged)]
            for quantity, values in series.columns.items():
                for row in zip(*(column.tolist() for column in (series.x, values, *extras)), strict=True):
                    yield [letter, curve, quantity, plot.x, *row]
