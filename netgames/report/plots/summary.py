"""summary.png: a point's ρ(t), u(t) and ρ*(k), with the theory that applies."""

import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike
from PIL import Image

from netgames.report import style
from netgames.report.names import studies_fixation, theory_name, unconverged_text
from netgames.report.plots.caption import text_band
from netgames.report.plots.labels import error_text, title, wrap
from netgames.report.plots.panel import HEIGHT, MARGINS, WIDTH, Limits, Panel, add_legend, round_up, set_limits
from netgames.report.text import fixation_text, rho_with_error, survival_text
from netgames.results.params import share_text
from netgames.results.records import Columns, PointResult

LARGEST_LINEAR_DEGREE = 50
_CAPTION_CHARACTERS = 140
_PANELS_IN_USE = threading.Lock()
_GREYS = np.array([(grey, grey, grey, 255) for grey in range(256)], dtype=np.uint8).view(np.uint32).ravel()
_DOTS: style.Look = {"marker": "o", "linestyle": ""}
_SIMULATION = style.COLOURS[0]
_THEORY_COLOURS = {"mf": "black", "hmf": style.COLOURS[2], "ame": style.COLOURS[1]}


def write_summary(point: PointResult, path: Path) -> None:
    with _PANELS_IN_USE:
        pixels = [panel.render(draw(panel.axes, point)) for draw, panel in _panels().items()]
    text = text_band(caption(point), sum(panel.shape[1] for panel in pixels))
    style.save_image(_with_palette(np.vstack([_GREYS.take(text), np.hstack(pixels)])), path)


def summary_figure(point: PointResult) -> Figure:
    """The same picture as a figure, which takes several times as long."""
    lines = [row for text in caption(point) for row in wrap(text, _CAPTION_CHARACTERS)]
    height = HEIGHT + 0.1 + 0.17 * len(lines)
    figure = style.new_figure(WIDTH * len(_PLOTS), height, arranged=False)
    left, bottom, across, up = MARGINS
    for index, (draw, (x_label, y_label)) in enumerate(_PLOTS.items()):
        box = (index + left) / len(_PLOTS), bottom * HEIGHT / height, across / len(_PLOTS), up * HEIGHT / height
        axes = style.dress(figure.add_axes(box, xlabel=x_label, ylabel=y_label))
        set_limits(axes, draw(axes, point))
        add_legend(axes)
    figure.suptitle("\n".join(map(style.plain, lines)), fontsize=style.NORMAL, color="black")
    return style.finish(figure)


def caption(point: PointResult) -> list[str]:
    parts = [f"ρ∞ = {rho_with_error(point)}", error_text({point.realizations["stop"].size})]
    if studies_fixation(point):
        parts.append(f"fixation {fixation_text(point)}")
    elif 0 < point.metrics["survival"] < 1:
        parts.append(f"{survival_text(point)} survive, at ρ∞ = {share_text(point.metrics['rho_inf_surviving'])}")
    if not point.converged:
        parts.append(unconverged_text(point))
    return [title(point.params), "; ".join(parts)]


def draw_rho(axes: Axes, point: PointResult) -> Limits:
    limits = _time_limits(point, top=1)
    _draw_series(axes, point.trajectory, "rho")
    for theory in _THEORY_COLOURS:
        final = point.theory.metrics.get(f"theory/{theory}_rho")
        if not _draw_prediction(axes, point, theory, f"{theory}_rho") and final is not None:
            name = f"{theory_name(theory, point)} ρ∞"
            _line(axes, [limits.right**0.6, limits.right], [final, final], label=name, **_theory_style(theory))
    if "theory/galeotti_low" in point.theory.metrics:
        low, high = point.theory.metrics["theory/galeotti_low"], point.theory.metrics["theory/galeotti_high"]
        axes.axhspan(low, high, label="Bayes–Nash band", **style.BAND)
    if (windows := np.flatnonzero(point.realizations["stop"] == "window")).size:
        start, end = (point.realizations[name][windows[0]] for name in ("window_start", "window_end"))
        axes.axvspan(start, end, color=_SIMULATION, alpha=0.1, linewidth=0, label="averaged")
    if not point.converged:
        style.mark_unconverged(axes, point.trajectory["round"][-1:], point.trajectory["rho"][-1:], clip_on=False)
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
    _line(axes, k, rho, **_DOTS, color=_SIMULATION, markersize=2.2 if limits.log_x else 3.5, label=name)
    # One broken line is much quicker than errorbar.
    bars = np.column_stack([rho - sem, rho + sem, np.full(k.size, np.nan)])
    _line(axes, np.repeat(k, 3), bars.ravel(), color=_SIMULATION, linewidth=0.8)
    predicted = point.theory.by_degree
    for theory in ("hmf", "ame"):
        if (column := f"{theory}_rho_k") in predicted:
            lone: style.Look = {"marker": "_", "markersize": 14} if predicted["k"].size == 1 else {}
            label = theory.upper() + (" value" if lone else "")
            _line(axes, predicted["k"], predicted[column], label=label, **_theory_style(theory), **lone)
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


_PLOTS = {
    draw_rho: ("round, t", "cooperators, ρ(t)"),
    draw_unsatisfied: ("round, t", "unsatisfied players, u(t)"),
    draw_by_degree: ("degree, k", "cooperators at the stop, ρ*(k)"),
}


@cache
def _panels() -> dict[Callable[[Axes, PointResult], Limits], Panel]:
    return {draw: Panel(*labels) for draw, labels in _PLOTS.items()}


def _with_palette(pixels: np.ndarray) -> Image.Image:
    """One byte a pixel is far quicker to compress. Few pixels are not white, and only they need matching."""
    inked = np.flatnonzero(pixels != _GREYS[255])
    ink = Image.fromarray(pixels.take(inked).view(np.uint8).reshape(1, -1, 4)).convert("RGB")
    ink = ink.quantize(255, Image.Quantize.FASTOCTREE)
    indices = np.full(pixels.shape, 255, dtype=np.uint8)
    indices.put(inked, np.asarray(ink))
    image = Image.fromarray(indices)
    image.putpalette(bytes(ink.getpalette() or []).ljust(3 * 256, b"\xff"))
    return image


def _time_limits(point: PointResult, top: float) -> Limits:
    return Limits(0, round_up(max(point.trajectory["round"][-1], 10)), top, log_x=True)


def _draw_series(axes: Axes, trajectory: Columns, name: str) -> None:
    t, mean, sem = trajectory["round"], trajectory[name], trajectory[f"{name}_sem"]
    if t.size == 1:
        _line(axes, t, mean, **_DOTS, color=_SIMULATION, clip_on=False, label="at rest from the start")
        return
    _line(axes, t, mean, color=_SIMULATION, linewidth=1.8, label="simulation")
    if np.isfinite(sem).any():
        outline = np.column_stack([np.append(t, t[::-1]), np.append(mean - sem, (mean + sem)[::-1])])
        axes.add_artist(Polygon(outline, color=_SIMULATION, alpha=0.25, linewidth=0))


def _draw_prediction(axes: Axes, point: PointResult, theory: str, column: str) -> bool:
    curves = point.theory.in_time
    if column in curves:
        _line(axes, curves["round"], curves[column], label=theory_name(theory, point), **_theory_style(theory))
    return column in curves


def _line(axes: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> None:
    """Quicker than `plot`, which also works out limits."""
    line = style.sample(**look)
    line.set_data(x, y)
    axes.add_artist(line)


def _theory_style(theory: str) -> style.Look:
    return {"color": _THEORY_COLOURS[theory], "linestyle": style.THEORY_DASHES[theory], "zorder": 3}
