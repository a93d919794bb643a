"""One panel of ρ∞ against a swept number."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from netgames.arrays import FloatArray
from netgames.report import style
from netgames.report.names import studies_fixation, transition_of
from netgames.report.plots.scales import set_scale
from netgames.report.plots.sweep_theory import draw_critical_values, draw_predictions
from netgames.report.style import Entries
from netgames.report.text import critical_text
from netgames.results.curves import Curve
from netgames.results.records import PointResult

RHO_LABEL = r"cooperators at the stop, $\rho_\infty$"
SURVIVORS_NAME = "mean of the survivors"
SURVIVORS: style.Look = {"marker": "2", "markersize": 9, "linestyle": "", "zorder": 4}
MOST_CURVES_WITH_THEORY = 6
_ROW_HEIGHT = 0.065


def draw_curves(axes: Axes, x_key: str, curves: list[Curve], names: list[str]) -> Entries:
    """Returns the legend's entries."""
    points = [point for curve in curves for point in curve.points]
    fixation = all(map(studies_fixation, points))
    entries: Entries = {name: _draw_curve(axes, curves[at], at, fixation) for at, name in enumerate(names)}
    for index, curve in enumerate(curves):
        x = np.array(curve.x or [0.5])
        place = {} if curve.x_key else {"transform": axes.get_yaxis_transform()}
        if np.isfinite(upper := surviving_rho(curve.points)).any():
            style.line(axes, x, upper, color=style.series(index)["color"], **SURVIVORS, **place)
            entries[SURVIVORS_NAME] = style.sample(color="0.3", **SURVIVORS)
        if (unconverged := ~np.array([point.converged for point in curve.points])).any():
            rho = _metric(curve.points, "rho_inf")
            entries["not converged"] = style.mark_unconverged(axes, x[unconverged], rho[unconverged], **place)
    set_scale(axes, "x", x_key, np.unique([value for curve in curves for value in curve.x]))
    axes.set_xlim(axes.get_xlim())
    if len(curves) <= MOST_CURVES_WITH_THEORY:
        entries |= draw_predictions(axes, curves)
        if x_key == "alpha":
            entries |= draw_critical_values(axes, curves)
    if fixation:
        entries |= _draw_neutral_drift(axes, curves)
    highest = max(axes.dataLim.y1, *_metric(points, "rho_inf"))
    top = 1.0 if x_key == "alpha" or highest > 0.7 or highest <= 0 else 1.05 * highest
    return entries | draw_transitions(axes, curves, top, outcome(points)[2])


def outcome(points: list[PointResult], fixation: bool = True) -> tuple[FloatArray, FloatArray | None, str]:
    """The values to draw, their error bars and their label: the chance of fixation where all study it, else ρ∞."""
    if fixation and all(map(studies_fixation, points)):
        return *share_with_bounds(points, "fixation"), "fixation probability"
    sem = _metric(points, "rho_inf_sem")
    return _metric(points, "rho_inf"), sem if np.isfinite(sem).any() else None, RHO_LABEL


def share_with_bounds(points: list[PointResult], name: str) -> tuple[FloatArray, FloatArray]:
    share = _metric(points, name)
    return share, np.abs([_metric(points, f"{name}_low"), _metric(points, f"{name}_high")] - share)


def surviving_rho(points: list[PointResult]) -> FloatArray:
    """ρ∞ of the survivors where the mean of all hides them, and NaN elsewhere."""
    hidden = [0 < point.metrics["survival"] < 1 and not studies_fixation(point) for point in points]
    return np.where(hidden, _metric(points, "rho_inf_surviving"), np.nan)


def draw_survival(axes: Axes, curves: list[Curve]) -> None:
    """A strip below the curves."""
    for index, curve in enumerate(curves):
        if curve.x_key:
            share, bounds = share_with_bounds(curve.points, "survival")
            style.bars(axes, curve.x, share, yerr=bounds, **style.series(index))
    axes.set_ylabel("survival,\n95% bounds", fontsize=style.NORMAL)
    axes.set(ylim=(-0.1, 1.1), yticks=[0, 0.5, 1])
    axes.axhline(0.5, color="0.85", linewidth=0.8, zorder=0)


def draw_transitions(axes: Axes, curves: list[Curve], top: float, y_label: str) -> Entries:
    """Ends the y axis at `top`, and adds a row above it for each curve's transition."""
    entries: Entries = {}
    found = [index for index, curve in enumerate(curves) if transition_of(curve) is not None]
    for row, index in enumerate(reversed(found)):
        entries |= _draw_transition(axes, curves[index], index, 1.04 + _ROW_HEIGHT * (row + 1))
    axes.set_yticks([tick for tick in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, top) if tick <= top])
    axes.set_ylim(-0.03 * top, top * (1.05 + (_ROW_HEIGHT * (len(found) + 0.5) if found else 0)))
    axes.spines["left"].set_bounds(-0.03 * top, top)
    axes.set_ylabel(y_label, y=0.53 * top / (axes.get_ylim()[1] + 0.03 * top))
    return entries


def transition_name(key: str | None) -> str:
    return r"$\alpha_T$" if key == "alpha" else "transition"


def _metric(points: list[PointResult], name: str) -> FloatArray:
    return np.array([point.metrics.get(name, np.nan) for point in points], dtype=float)


def _draw_curve(axes: Axes, curve: Curve, index: int, fixation: bool) -> object:
    (rho, errors, _), look = outcome(curve.points, fixation), style.series(index)
    if curve.x_key:
        return style.bars(axes, curve.x, rho, yerr=errors, **look)
    # The axis does not apply, so the value holds all along it.
    if errors is not None:
        low, high = rho[0] - errors.flat[0], rho[0] + errors.flat[-1]
        axes.axhspan(low, high, color=look["color"], alpha=0.2, linewidth=0)
    return style.line(axes, [0.01, 0.99], [rho[0]] * 2, transform=axes.get_yaxis_transform(), **look)


def _draw_neutral_drift(axes: Axes, curves: list[Curve]) -> Entries:
    """Without selection, invaders placed at random take over with a chance of their share."""
    entries: Entries = {}
    for curve in curves:
        params = [point.params for point in curve.points]
        if curve.x_key and all(each.get("start") == "random" and "start.count" in each for each in params):
            share = np.array([each["start.count"] for each in params]) / _metric(curve.points, "network/nodes")
            entries["neutral drift"] = style.line(axes, curve.x, share, color="0.5", linewidth=0.8, zorder=1)
    return entries


def _draw_transition(axes: Axes, curve: Curve, index: int, height: float) -> Entries:
    """A missing bound is an arrow to the end of the axis."""
    found, value, look = curve.finding or curve.transition, transition_of(curve), style.series(index)
    assert found and value is not None
    left, right = axes.get_xlim()
    for bound, end, arrow in ((found.low, left, 4), (found.high, right, 5)):
        tip: style.Look = {"marker": arrow if bound is None else "|", "markevery": [1], "markersize": 6}
        reach = [value, end if bound is None else bound]
        style.line(axes, reach, [height] * 2, color=look["color"], linewidth=0.9, clip_on=False, **tip)
    style.line(axes, value, height, **look)
    name = transition_name(curve.x_key)
    place: style.Look = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center"}
    text = f"{name} = {critical_text(value, found.low, found.high, digits=3)}"
    axes.text(-0.012, height, text, fontsize=style.SMALL, color="black", **place)
    key = style.bars(axes, [np.nan], [np.nan], xerr=[np.nan], marker="o", color="0.3", linestyle="")
    entries: Entries = {f"{name} with its 95% bounds": key}
    if not found.converged:
        entries["not converged"] = style.mark_unconverged(axes, [value], [height])
    return entries
