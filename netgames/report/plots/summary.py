"""summary.png: a point's shares and u(t) by round, its ρ*(k) and its simplex, with the theory that applies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator, NullLocator

from netgames.report import style
from netgames.report.metrics import is_split, rho_groups
from netgames.report.names import theory_name, unconverged_text
from netgames.report.plots import page, panel
from netgames.report.plots.labels import realizations_text, title
from netgames.report.plots.simplex import draw_path, draw_triangle
from netgames.report.plots.sweep_theory import band_of
from netgames.report.text import fixations_text, outcome_text, split_text
from netgames.results.records import Columns, PointResult

LARGEST_LINEAR_DEGREE = 50
_PIXELS, _BOX = (510, 440), (0.19, 0.17, 0.76, 0.8)
_DOTS: style.Look = {"marker": "o", "linestyle": ""}
_COOPERATORS, _GREY = style.action_colours(["cooperate"])["cooperate"], "0.45"
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Limits:
    left: float
    right: float
    top: float
    log_x: bool  # but linear up to 1, so that 0 has a place

    def __call__(self, axes: Axes) -> None:
        if self.log_x:
            axes.set_xscale("symlog", linthresh=1, linscale=0.4)
            axes.set_xticks(*zip(*self._log_ticks(), strict=True))
        else:
            axes.set_xscale("linear")
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set(xlim=(self.left, self.right), ylim=(-0.03 * self.top, 1.03 * self.top))
        axes.set_yticks(np.linspace(0, self.top, 6))

    def _log_ticks(self) -> list[tuple[int, str]]:
        ticks = {0: "0", 1: "1", 10: "10"} | {
            10**power: "10" + str(power).translate(_SUPERSCRIPTS) for power in range(2, 13)
        }
        if self.right <= 100 * self.left:
            ticks = {step * 10**power: str(step * 10**power) for power in range(13) for step in (1, 2, 5)}
        shown = [(tick, text) for tick, text in ticks.items() if self.left <= tick <= self.right]
        return shown[:: 1 + len(shown) // 9]


def write_summary(point: PointResult, path: Path) -> None:
    with panel.IN_USE:
        reused = _panels(tuple(point.actions), panel.current_style())
        parts = [reused(name).render(partial(_DRAW[name], point=point)) for name in panel_names(point)]
        entries = {name: handle for _, each in parts for name, handle in each.items()}
        colours = list(style.action_colours(point.actions).values())
        image = panel.picture(caption(point), np.hstack([part for part, _ in parts]), entries, [*colours, _COOPERATORS])
    style.save_image(image, path)


def summary_figure(point: PointResult, names: list[str], ax: page.UsersAxes = None) -> Figure:
    """Those panels of the same picture as a figure, which takes several times as long."""
    panels = page.panel_axes(ax, len(names), len(names), (1, 1) if len(names) == 1 else (0.53, 0.8))
    for axes, name in zip(panels, names, strict=True):
        _draw_frame(axes, name, point.actions)
        if limits := _DRAW[name](axes, point):
            limits(axes)
    return page.finish(panels, ax, caption(point), full="simplex" in names)


def panel_names(point: PointResult) -> list[str]:
    return ["trajectory", "unsatisfied", *["degree"] * ("rho" in point.rho_k), *["simplex"] * (len(point.actions) == 3)]


def caption(point: PointResult) -> list[str]:
    parts = [outcome_text(point), realizations_text({point.realizations["stop"].size})]
    if fixations := fixations_text(point):
        parts.append(fixations)
    if is_split(point):
        parts.append(split_text(point))
    if not point.converged:
        parts.append(unconverged_text(point))
    return [title(point.params), "; ".join(parts)]


def draw_trajectory(axes: Axes, point: PointResult) -> Limits:
    limits, end = _time_limits(point, top=1), point.trajectory["round"][-1]
    colours = {f"share/{action}": colour for action, colour in style.action_colours(point.actions).items()}
    for column, colour in (colours or {"rho": _COOPERATORS}).items():
        name = style.plain(column.removeprefix("share/")) if colours else "cooperators"
        _draw_series(axes, point.trajectory, column, color=colour, label=name)
    for column, colour in (colours or {"rho": _COOPERATORS}).items():
        if not point.converged:
            style.mark_unconverged(axes, [end], point.trajectory[column][-1:], clip_on=False)
        for theory in ["mf"] if colours else style.THEORY_DASHES:
            _draw_prediction(axes, point, theory, f"{theory}_{column}", colour if colours else style.ink(), limits)
    if not colours and (band := band_of([point], "rho_inf")):
        axes.axhspan(*(point.all_metrics[edge] for edge in band[1]), label=band[0], **style.BAND)
    if not colours and (groups := rho_groups(point)):
        ticks: style.Look = {"marker": "<", "linestyle": "", "markerfacecolor": style.paper(), "clip_on": False}
        style.line(axes, [end] * 2, groups, color=_COOPERATORS, label="mean of each group", **ticks)
    if (windows := np.flatnonzero(point.realizations["stop"] == "window")).size:
        first, last = (point.realizations[name][windows[0]] for name in ("window_start", "window_end"))
        axes.axvspan(first, last, color=style.ink(), alpha=0.06, linewidth=0, label="averaged")
    return limits


def draw_unsatisfied(axes: Axes, point: PointResult) -> Limits:
    highest = np.nanmax([0.01, *point.trajectory["u"], *point.theory.in_time.get("ame_u", [])])
    limits = _time_limits(point, top=_round_up(min(highest, 1)))
    _draw_series(axes, point.trajectory, "u", color=_GREY)
    _draw_prediction(axes, point, "ame", "ame_u", style.ink(), limits)
    return limits


def draw_by_degree(axes: Axes, point: PointResult) -> Limits:
    k, rho, sem = (point.rho_k[name] for name in ("k", "rho", "rho_sem"))
    taus, limits = point.theory.taus, _degree_limits(point)
    # With named actions, cooperators may be of several, and no one action's colour stands for them.
    colour = _GREY if point.actions else _COOPERATORS
    style.line(axes, k, rho, **_DOTS, color=colour, markersize=style.marker_size(0.5 if limits.log_x else 0.8))
    # One broken line is much quicker than errorbar.
    bars = np.column_stack([rho - sem, rho + sem, np.full(k.size, np.nan)])
    style.line(axes, np.repeat(k, 3), bars.ravel(), color=colour, **style.thin())
    predicted = point.theory.by_degree
    for theory in ("hmf", "ame"):
        if (column := f"{theory}_rho_k") in predicted:
            lone: style.Look = {"marker": "_", "markersize": 14} if predicted["k"].size == 1 else {}
            style.line(axes, predicted["k"], predicted[column], **_theory_look(theory), **lone)
            style.key(axes, theory.upper(), **_theory_look(theory))
    if taus:
        axes.axvline(taus[0], color=_GREY, zorder=1, label=f"Bayes–Nash τ = {taus[0]}", **style.thin())
    for index, tau in enumerate(taus[1:]):
        axes.axvline(tau, color="0.7", linewidth=0.5, zorder=1, label=None if index else "larger τ")
    return limits


_DRAW: dict[str, Callable[..., Limits | None]] = {
    "trajectory": draw_trajectory,
    "unsatisfied": draw_unsatisfied,
    "degree": draw_by_degree,
    "simplex": draw_path,
}


def _draw_frame(axes: Axes, name: str, actions: list[str]) -> None:
    if name == "simplex":
        draw_triangle(axes, actions)
    elif name == "degree":
        axes.set(xlabel="degree, k", ylabel="cooperators at the stop, ρ*(k)")
    else:
        shares = "share of players" if actions else "cooperators, ρ(t)"
        axes.set(xlabel="round, t", ylabel=shares if name == "trajectory" else "unsatisfied players, u(t)")


@lru_cache(2)
def _panels(actions: tuple[str, ...], _style: str) -> Callable[[str], panel.Panel]:
    def new_panel(name: str) -> panel.Panel:
        box = (0.05, 0.02, 0.9, 0.96) if name == "simplex" else _BOX
        return panel.Panel(*_PIXELS, box, partial(_draw_frame, name=name, actions=list(actions)))

    return lru_cache(new_panel)


def _round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20, …"""
    decade = 10.0 ** np.floor(np.log10(value))
    return float(next(step * decade for step in (1, 2, 5, 10) if step * decade >= value))


def _degree_limits(point: PointResult) -> Limits:
    degrees = [*point.rho_k["k"], *point.theory.taus[:1]]
    smallest, largest = min(degrees), max(degrees)
    if largest > LARGEST_LINEAR_DEGREE:
        return Limits(0.8 * smallest if smallest else -0.2, 1.1 * _round_up(largest), 1, log_x=True)
    right = 5 * (largest // 5 + 1)
    return Limits(-0.03 * right, right, 1, log_x=False)


def _time_limits(point: PointResult, top: float) -> Limits:
    return Limits(0, _round_up(max(point.trajectory["round"][-1], 10)), top, log_x=True)


def _draw_series(axes: Axes, trajectory: Columns, column: str, color: str, label: str = "") -> None:
    t, mean, sem = trajectory["round"], trajectory[column], trajectory[f"{column}_sem"]
    if t.size == 1:  # at rest from the start
        style.line(axes, t, mean, **_DOTS, color=color, clip_on=False)
    style.line(axes, t, mean, color=color, label=label)
    if np.isfinite(sem).any():
        outline = np.column_stack([np.append(t, t[::-1]), np.append(mean - sem, (mean + sem)[::-1])])
        axes.add_artist(Polygon(outline, color=color, alpha=0.25, linewidth=0))


def _draw_prediction(axes: Axes, point: PointResult, theory: str, column: str, colour: str, limits: Limits) -> None:
    """Its course if the theory gives one, and otherwise its final value."""
    curves, name, look = point.theory.in_time, theory_name(theory, point), _theory_look(theory)
    if column in curves:
        style.line(axes, curves["round"], curves[column], color=colour, **look)
    elif (final := point.theory.metrics.get(f"theory/{column}")) is not None:
        style.line(axes, [limits.right**0.6, limits.right], [final, final], color=colour, **look)
    else:
        return
    style.key(axes, name, **look)


def _theory_look(theory: str) -> style.Look:
    return {"linestyle": style.THEORY_DASHES[theory], "zorder": 3, **style.thin()}
