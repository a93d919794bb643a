"""One panel of ρ∞ against a swept number."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from netgames.report import style
from netgames.report.plots.labels import axis_label, tick_text
from netgames.report.plots.sweep_theory import Entries, column, draw_critical_values, draw_predictions
from netgames.results.curves import Curve
from netgames.results.transition import Transition

RHO_LABEL = r"cooperators at the stop, $\rho_\infty$"
MOST_CURVES_WITH_THEORY = 6
_ROW_HEIGHT = 0.065


def draw_curves(axes: Axes, x_key: str, curves: list[Curve], names: list[str]) -> Entries:
    """Returns the legend's entries."""
    entries: Entries = {}
    for index, (curve, name) in enumerate(zip(curves, names, strict=True)):
        entries[name if name not in entries else f"{name} ({index + 1})"] = _draw_curve(axes, curve, index)
    for curve in curves:
        unconverged = ~np.array([point.converged for point in curve.points])
        if unconverged.any():
            x = np.array(curve.x or [0.5])[unconverged]
            entries["not converged"] = style.mark_unconverged(axes, x, column(curve, "rho_inf")[unconverged])
            if not curve.x_key:
                entries["not converged"].set_transform(axes.get_yaxis_transform())
    x = np.unique([value for curve in curves for value in curve.x])
    _set_x_axis(axes, x_key, x)
    if len(curves) <= MOST_CURVES_WITH_THEORY:
        entries |= draw_predictions(axes, curves)
    top = 1.0 if x_key == "alpha" else _highest(axes, curves)
    if x_key == "alpha" and len(curves) <= MOST_CURVES_WITH_THEORY:
        entries |= draw_critical_values(axes, curves)
    found = {index: transition for index, curve in enumerate(curves) if (transition := curve.transition)}
    for row, (index, transition) in enumerate(reversed(found.items())):
        entries |= _draw_transition(axes, transition, index, 1.04 + _ROW_HEIGHT * (row + 1))
    axes.set_yticks([tick for tick in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, top) if tick <= top])
    axes.set_ylim(-0.03 * top, top * (1.05 + (_ROW_HEIGHT * (len(found) + 0.5) if found else 0)))
    axes.spines["left"].set_bounds(-0.03 * top, top)
    axes.set_ylabel(RHO_LABEL, y=0.53 * top / (axes.get_ylim()[1] + 0.03 * top))
    return entries


def _draw_curve(axes: Axes, curve: Curve, index: int) -> object:
    rho, sem, look = column(curve, "rho_inf"), column(curve, "rho_inf_sem"), style.series(index)
    if curve.x_key:
        return axes.errorbar(curve.x, rho, sem if np.isfinite(sem).any() else None, zorder=3, elinewidth=0.9, **look)
    # The axis does not apply, so the value holds all along it.
    if np.isfinite(sem[0]):
        axes.axhspan(rho[0] - sem[0], rho[0] + sem[0], color=look["color"], alpha=0.2, linewidth=0)
    return axes.axhline(rho[0], 0.01, 0.99, **look)


def _set_x_axis(axes: Axes, x_key: str, x: np.ndarray) -> None:
    axes.set_xlabel(style.plain(axis_label(x_key)))
    if not x.size:
        axes.set_xticks([])
    elif wants_log_scale(x_key, x):
        axes.set_xscale("log")
        if x[-1] < 100 * x[0] and x.size <= 7:
            axes.set_xticks(x)
        axes.xaxis.set_major_formatter(FuncFormatter(tick_text))
        axes.xaxis.set_minor_formatter(NullFormatter())
    elif (x == x.round()).all():
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlim(axes.get_xlim())


def wants_log_scale(x_key: str, x: np.ndarray) -> bool:
    """For sizes, and for a wide grid whose values crowd at its low end. `x` is sorted."""
    if x[0] <= 0:
        return False
    return bool(x[-1] >= 8 * x[0] if x_key == "topology.n" else x[-1] >= 50 * x[0] and np.median(x) < x[-1] / 4)


def _highest(axes: Axes, curves: list[Curve]) -> float:
    levels = [point.metrics["rho_inf"] for curve in curves for point in curve.points]
    highest = max(axes.dataLim.y1, *levels)
    return 1.0 if highest > 0.7 or highest <= 0 else 1.05 * highest


def _draw_transition(axes: Axes, found: Transition, index: int, height: float) -> Entries:
    """A row above the data. A missing bound is an arrow to the end of the axis."""
    look = style.series(index)
    left, right = axes.get_xlim()
    for bound, end, arrow in ((found.low, left, 4), (found.high, right, 5)):
        tip: style.Look = {"marker": arrow if bound is None else "|", "markevery": [1], "ms": 6, "clip_on": False}
        axes.plot([found.alpha_t, end if bound is None else bound], [height] * 2, color=look["color"], lw=0.9, **tip)
    axes.plot(found.alpha_t, height, **look)
    text = rf"$\alpha_T$ = {found.alpha_t:.3g}"
    axes.text(-0.012, height, text, transform=axes.get_yaxis_transform(), ha="right", va="center", fontsize=8)
    key = axes.errorbar([np.nan], [np.nan], xerr=[np.nan], marker="o", color="0.3", linestyle="", elinewidth=0.9)
    entries: Entries = {r"$\alpha_T$ with its 95% bounds": key}
    if not found.converged:
        entries["not converged"] = style.mark_unconverged(axes, [found.alpha_t], [height])
    return entries
