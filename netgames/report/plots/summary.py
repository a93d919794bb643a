"""summary.png: a point's ρ(t), u(t) and ρ*(k), with the theory that applies."""

from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from netgames.report import style
from netgames.report.names import theory_name, unconverged_text
from netgames.report.plots.caption import captioned
from netgames.report.plots.labels import error_text, title
from netgames.report.plots.panel import Limits, Panel, round_up, set_limits
from netgames.report.text import rho_with_error
from netgames.results.records import Columns, PointResult

LARGEST_LINEAR_DEGREE = 50
_SIMULATION = style.COLOURS[0]
_THEORY_COLOURS = {"mf": "black", "hmf": style.COLOURS[2], "ame": style.COLOURS[1]}


def write_summary(point: PointResult, path: Path) -> None:
    with style.look():
        drawers = (draw_rho, draw_unsatisfied, draw_by_degree)
        pixels = [panel.render(draw(panel.axes, point)) for panel, draw in zip(_panels(), drawers, strict=True)]
    style.save_image(captioned(Image.fromarray(np.hstack(pixels)).convert("RGB"), caption(point)), path)


def summary_figure(point: PointResult) -> Figure:
    figure = style.new_figure(10.2, 4, layout="constrained")
    labels = ("round, t", "cooperators, ρ(t)"), ("round, t", "unsatisfied players, u(t)"), ("degree, k", "ρ*(k)")
    for axes, draw, (x, y) in zip(
        figure.subplots(1, 3), (draw_rho, draw_unsatisfied, draw_by_degree), labels, strict=True
    ):
        set_limits(axes, draw(axes, point))
        axes.set(xlabel=x, ylabel=y)
        axes.legend(loc="upper left", bbox_to_anchor=(0, -0.2), ncols=2)
    figure.suptitle("\n".join(map(style.plain, caption(point))), fontsize=9)
    return figure


def caption(point: PointResult) -> list[str]:
    result = f"ρ∞ = {rho_with_error(point)}; {error_text({point.realizations['stop'].size})}"
    return [title(point.params), result if point.converged else f"{result}; {unconverged_text(point)}"]


def draw_rho(axes: Axes, point: PointResult) -> Limits:
    limits = _time_limits(point, top=1)
    _draw_series(axes, point.trajectory, "rho")
    for theory in _THEORY_COLOURS:
        final = point.theory.metrics.get(f"theory/{theory}_rho")
        if not _draw_prediction(axes, point, theory, f"{theory}_rho") and final is not None:
            name = f"{theory_name(theory, point.params)} ρ∞"
            axes.plot([limits.right**0.6, limits.right], [final, final], label=name, **_theory_style(theory))
    if "theory/galeotti_low" in point.theory.metrics:
        low, high = point.theory.metrics["theory/galeotti_low"], point.theory.metrics["theory/galeotti_high"]
        axes.axhspan(low, high, label="Bayes–Nash band", **style.BAND)
    if not point.converged:
        style.mark_unconverged(axes, point.trajectory["round"][-1:], point.trajectory["rho"][-1:]).set_clip_on(False)
    return limits


def draw_unsatisfied(axes: Axes, point: PointResult) -> Limits:
    _draw_series(axes, point.trajectory, "u")
    _draw_prediction(axes, point, "ame", "ame_u")
    highest = np.nanmax([0.01, *point.trajectory["u"], *point.theory.in_time.get("ame_u", [])])
    return _time_limits(point, top=round_up(min(highest, 1)))


def draw_by_degree(axes: Axes, point: PointResult) -> Limits:
    k, rho, sem = (point.rho_k[name] for name in ("k", "rho", "rho_sem"))
    taus, limits = point.theory.taus, _degree_limits(point)
    name = "simulation" if point.converged else "simulation,\nnot converged"
    axes.plot(k, rho, "o", color=_SIMULATION, markersize=2.2 if limits.log_x else 3.5, label=name)
    # One broken line is much quicker than errorbar.
    bars = np.column_stack([rho - sem, rho + sem, np.full(k.size, np.nan)])
    axes.plot(np.repeat(k, 3), bars.ravel(), color=_SIMULATION, linewidth=0.8)
    predicted = point.theory.by_degree
    for theory in ("hmf", "ame"):
        if (column := f"{theory}_rho_k") in predicted:
            lone: style.Look = {"marker": "_", "markersize": 14} if predicted["k"].size == 1 else {}
            label = theory.upper() + (" value" if lone else "")
            axes.plot(predicted["k"], predicted[column], label=label, **_theory_style(theory), **lone)
    if taus:
        axes.axvline(taus[0], color="0.3", linewidth=0.9, zorder=1, label=f"Bayes–Nash τ = {taus[0]}")
    for index, tau in enumerate(taus[1:]):
        axes.axvline(tau, color="0.7", linewidth=0.5, zorder=1, label=None if index else "larger τ")
    return limits


def _degree_limits(point: PointResult) -> Limits:
    degrees = [*point.rho_k["k"], *point.theory.taus[:1]]
    smallest, largest = min(degrees), max(degrees)
    if largest > LARGEST_LINEAR_DEGREE:
        return Limits(0.8 * smallest if smallest else -0.2, 1.1 * round_up(largest), 1, log_x=True)
    right = 5 * (largest // 5 + 1)
    return Limits(-0.03 * right, right, 1, log_x=False)


@cache
def _panels() -> tuple[Panel, Panel, Panel]:
    return (
        Panel("round, t", "cooperators, ρ(t)"),
        Panel("round, t", "unsatisfied players, u(t)"),
        Panel("degree, k", "cooperators at the stop, ρ*(k)"),
    )


def _time_limits(point: PointResult, top: float) -> Limits:
    return Limits(0, round_up(max(point.trajectory["round"][-1], 10)), top, log_x=True)


def _draw_series(axes: Axes, trajectory: Columns, name: str) -> None:
    t, mean, sem = trajectory["round"], trajectory[name], trajectory[f"{name}_sem"]
    if t.size == 1:
        axes.plot(t, mean, "o", color=_SIMULATION, clip_on=False, label="at rest from the start")
        return
    axes.plot(t, mean, color=_SIMULATION, linewidth=1.8, label="simulation")
    if np.isfinite(sem).any():
        axes.fill_between(t, mean - sem, mean + sem, color=_SIMULATION, alpha=0.25, linewidth=0)


def _draw_prediction(axes: Axes, point: PointResult, theory: str, column: str) -> bool:
    curves = point.theory.in_time
    if column in curves:
        axes.plot(curves["round"], curves[column], label=theory_name(theory, point.params), **_theory_style(theory))
    return column in curves


def _theory_style(theory: str) -> style.Look:
    return {"color": _THEORY_COLOURS[theory], "linestyle": style.THEORY_DASHES[theory], "zorder": 3}
