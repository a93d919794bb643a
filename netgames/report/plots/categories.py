"""ρ∞ for a sweep that has no number to put on an axis: a row a point."""

import numpy as np
from matplotlib.axes import Axes

from netgames.report import style
from netgames.report.names import theory_name
from netgames.report.plots.labels import label, title, wrap
from netgames.report.plots.sweep_curves import SURVIVORS, SURVIVORS_NAME, outcome, surviving_rho
from netgames.report.style import Entries
from netgames.results.params import select
from netgames.results.records import PointResult

# Each theory's marker, and its distance below the row, so that equal values do not hide one another.
_THEORY_MARKS = {"mf": ("^", 0.18), "hmf": ("v", 0.26), "ame": ("D", -0.2)}
_LABEL_CHARACTERS = 38


def draw_categories(axes: Axes, points: list[PointResult], keys: list[str]) -> None:
    """`keys` name the rows."""
    rows = np.arange(len(points))
    rho, errors, x_label = outcome(points)
    entries: Entries = {"simulation": style.bars(axes, rho, rows, xerr=errors, linestyle="", **style.series(0))}
    if np.isfinite(upper := surviving_rho(points)).any():
        entries[SURVIVORS_NAME] = style.line(axes, upper, rows, color=style.COLOURS[0], **SURVIVORS)
    unconverged = ~np.array([point.converged for point in points])
    if unconverged.any():
        entries["not converged"] = style.mark_unconverged(axes, rho[unconverged], rows[unconverged])
    for row, point in enumerate(points):
        entries |= _draw_theory(axes, row, point)
    names = [label(select(point.params, keys)) or title(point.params) for point in points]
    axes.set_yticks(rows, ["\n".join(map(style.plain, wrap(name, _LABEL_CHARACTERS))) for name in names])
    axes.set(xlabel=x_label, xlim=(-0.03, 1.03), ylim=(len(points) - 0.5, -0.5))
    axes.grid(axis="y", color="0.9", linewidth=0.8)
    style.legend(axes, entries)


def _draw_theory(axes: Axes, row: int, point: PointResult) -> Entries:
    entries: Entries = {}
    metrics = point.theory.metrics
    for theory, (marker, offset) in _THEORY_MARKS.items():
        if (value := metrics.get(f"theory/{theory}_rho")) is not None:
            name = theory_name(theory, point)
            face = "white" if name == theory.upper() else "0.25"
            look: style.Look = {"color": "0.25", "markerfacecolor": face, "markeredgewidth": 0.8, "markersize": 4}
            entries[name] = style.line(axes, value, row + offset, marker=marker, linestyle="", **look)
    if "theory/galeotti_low" in metrics:
        band = metrics["theory/galeotti_low"], metrics["theory/galeotti_high"]
        entries["Bayes–Nash band"] = axes.fill_between(band, row - 0.35, row + 0.35, **style.BAND)
    return entries
