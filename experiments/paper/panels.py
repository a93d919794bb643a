"""The kinds of panel. Each draws a result of `ng.sweep`, and keeps what it drew for the figure's CSV file."""

import math
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

import netgames as ng
from experiments.common.style import COLOURS, MARKERS, plain, row_of_axes
from experiments.paper.points import Points, alpha_t, common_rho_k, estimate, predicted, setting

COLUMNS = ["panel", "curve", "quantity", "against", "x", "value", "sem", "converged"]
_DASHED: dict[str, Any] = {"linestyle": (0, (5, 2)), "linewidth": 0.9}
_DOTTED: dict[str, Any] = {"linestyle": (0, (1, 1.2)), "linewidth": 1.3}
_SYMBOLS = {
    "round": "round $t$",
    "k": "degree $k$",
    "m": "mean degree $m$",
    "n": "players $n$",
    "alpha": r"$\alpha$",
    "alpha_t": r"$\alpha_T$",
    "rho": r"$\rho(t)$",
    "u": "$u(t)$",
    "rho_k": r"$\rho^*(k)$",
    "rho_inf": r"$\rho_\infty$",
    "rho_star": r"$\rho^*$",
}


def panels(canvas: Canvas, *titles: str) -> list["Panel"]:
    """A row of panels that fills the canvas."""
    lettered = [f"({ascii_lowercase[place]}) " * (len(titles) > 1) + title for place, title in enumerate(titles)]
    row = row_of_axes(canvas, (max(5, 3.7 * len(titles)), 3.9), list(map(_typeset, lettered)), fontsize=10)
    return [Panel(axes, letter) for letter, axes in zip(ascii_lowercase, row, strict=False)]


class Panel:
    """`log` names the axes that are logarithmic. The CSV file goes on beyond `x_max`."""

    def __init__(self, axes: Axes, letter: str) -> None:
        self.axes, self._letter = axes, letter
        self.tables: list[pd.DataFrame] = []
        self._legend: dict[str, Any] = {}
        self._looks: dict[str, dict[str, Any]] = {}
        self._verticals: list[tuple[float, Line2D]] = []

    def in_time(self, result: ng.SweepResult, y: str, by: str, log: str = "", x_max: float | None = None) -> "Panel":
        """ρ(t) or u(t). Imitation has a mean-field curve, and the master equations where `by` is the network."""
        for index, point in enumerate(result.points):
            name, course = setting(point, by), point.trajectory
            t, values, sem = course["round"], course[y], course[f"{y}_sem"]
            self._keep(name, y, t, values, sem, point.converged)
            look, shown = self._look(name), values.where(values > 0) if "y" in log else values
            self.axes.fill_between(t, shown - sem, shown + sem, color=look["color"], alpha=0.25, linewidth=0)
            (self._legend[name],) = self.axes.plot(t, shown, markevery=(0.02 * index, 0.1), **look)
            self._cross(t[::10], shown[::10], point.converged)
            if by == "network" and point.params["dynamics"] == "pi":
                self._theory("master equations", f"ame_{y}", *predicted(point, f"ame_{y}"), curve=name)
        longest = max(result.points, key=lambda point: len(point.trajectory))  # the curve is the same for all
        self._theory("mean field", f"mf_{y}", *predicted(longest, f"mf_{y}"))
        return self._frame("round", y, log, x_max)

    def by_degree(
        self, result: ng.SweepResult, topology: str, by: str, log: str = "", x_max: float | None = None
    ) -> "Panel":
        """ρ*(k), with the smallest Bayes–Nash threshold τ."""
        for point in Points.of(result).where(topology=topology):
            name, rows = setting(point, by), common_rho_k(point)
            self._markers(name, "rho_k", rows["k"], rows["rho"], rows["rho_sem"], point.converged)
            if "theory/galeotti_tau" in point.metrics:
                self._vertical("τ", "galeotti_tau", point.metrics["theory/galeotti_tau"], name)
            else:
                self._legend[f"no τ at {name}"] = Line2D([], [], linestyle="none")
        return self._frame("k", "rho_k", log, x_max)

    def against_alpha(
        self, result: ng.SweepResult, by: str, theory: str = "mf", log: str = "", ame: bool = False
    ) -> "Panel":
        """ρ∞ against α, with each curve's α_c by the theory named."""
        for curve in Points.of(result).along("alpha").by(by).values():
            name, x, alpha_c = setting(curve[0], by), curve.params("alpha"), f"{theory}_alpha_c"
            self._markers(name, "rho_inf", x, curve.metric("rho_inf"), curve.metric("rho_inf_sem"), curve.converged)
            self._vertical(f"α_c ({theory.upper()})", alpha_c, curve.metric(f"theory/{alpha_c}")[0], name)
            if ame:
                self._theory("master equations", "ame_rho", x, curve.metric("theory/ame_rho"), curve=name)
        return self._frame("alpha", "rho_inf", log)

    def against_size(self, grid: ng.SweepResult, search: ng.SweepResult) -> "Panel":
        """α_T against n with its 95% bounds, from a grid and from `sweep=transition`."""
        for name, result in {"grid": grid, "search": search}.items():
            found = alpha_t(Points.of(result), "n")
            n, middle = found.index, found["alpha_t"]
            bar: dict[str, Any] = {"linewidth": 9, "alpha": 0.3} if result is grid else {"linewidth": 1}
            self.axes.vlines(n, found["alpha_t_low"], found["alpha_t_high"], self._look(name)["color"], **bar)
            self._markers(name, "alpha_t", n, middle, math.nan, found["converged"], linestyle="none")
            for bound in ("alpha_t_low", "alpha_t_high"):
                self._keep(name, bound, n, found[bound])
            if result is grid:
                self._theory("master equations", "ame_alpha_t", n, found["theory/ame_alpha_t"], curve=name)
        self.axes.set(xscale="log", yscale="log")
        _plain_ticks(self.axes.yaxis)
        return self._frame("n", "alpha_t")

    def equilibria(self, result: ng.SweepResult, x: str, log: str = "", mean_field: bool = False) -> "Panel":
        """ρ* at the first stop and after the kicks, over the Bayes–Nash band."""
        points = Points.of(result).along(x)
        at, sems = points.params(x), [estimate(point, "rho_nash").sem for point in points]
        rho, sem = points.metric("rho_inf"), points.metric("rho_inf_sem")
        self._markers("first stop", "rho_inf", at, rho, sem, points.converged)
        kicked: dict[str, Any] = {"linestyle": "none", "markersize": 6, "zorder": 1.9}
        self._markers("mean over n kicks", "rho_nash", at, points.metric("rho_nash"), sems, points.converged, **kicked)
        low, high = (points.metric(f"theory/galeotti_{end}") for end in ("low", "high"))
        self._legend["Bayes–Nash band"] = self.axes.vlines(at, low, high, "0.75", linewidth=7, zorder=0.5)
        self._keep("", "galeotti_low", at, low)
        self._keep("", "galeotti_high", at, high)
        if mean_field:
            self._theory("mean field", "mf_rho", at, points.metric("theory/mf_rho"))
        if x == "alpha":
            self._vertical("α_c (MF)", "mf_alpha_c", points.metric("theory/mf_alpha_c")[0])
        if np.isnan(low).any():
            self._legend["no bar: there is no τ"] = Line2D([], [], linestyle="none")
        return self._frame(x, "rho_star", log)

    def _look(self, curve: str) -> dict[str, Any]:
        """Later curves lie on top, so their markers are smaller and leave the earlier ones in sight."""
        index = len(self._looks)
        colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
        look = {"color": colour, "marker": marker, "markerfacecolor": "white" if index % 2 else colour}
        return self._looks.setdefault(curve, look | {"markersize": 5 - 0.55 * index, "linewidth": 1})

    def _markers(self, curve: str, quantity: str, x: Any, y: Any, sem: Any, converged: Any, **look: Any) -> None:
        self._keep(curve, quantity, x, y, sem, converged)
        self._legend[curve] = self.axes.errorbar(x, y, sem, elinewidth=0.7, capsize=2, **self._look(curve) | look)
        self._cross(x, y, converged)

    def _cross(self, x: Any, y: Any, converged: Any) -> None:
        if (open_ended := ~np.broadcast_to(converged, len(x))).any():
            x, y, name = np.asarray(x)[open_ended], np.asarray(y)[open_ended], "not converged"
            (self._legend[name],) = self.axes.plot(x, y, "kx", markersize=11, zorder=5, label=name)

    def _theory(self, name: str, quantity: str, x: Any, y: Any, curve: str = "") -> None:
        """Dotted in the colour of its curve, or dashed if it stands for all."""
        if np.isfinite(y).any():
            self._keep(curve, quantity, x, y)
            look = _DOTTED if curve else _DASHED
            self.axes.plot(x, y, color=self._looks[curve]["color"] if curve else "black", zorder=4, **look)
            self._legend[name] = Line2D([], [], color="black", **look)

    def _vertical(self, name: str, quantity: str, x: float, curve: str = "") -> None:
        """In the colour of its curve, or grey if several curves share it to within 1%."""
        self._keep(curve, quantity, [math.nan], [x])
        self._legend[name] = Line2D([], [], color="0.4", **_DASHED)
        if shared := [line for at, line in self._verticals if math.isclose(at, x, rel_tol=0.01)]:
            shared[0].set_color("0.4")
        else:
            colour = self._looks[curve]["color"] if curve else "0.4"
            self._verticals.append((x, self.axes.axvline(x, color=colour, zorder=1, **_DASHED)))

    def _keep(self, curve: str, quantity: str, x: Any, y: Any, sem: Any = math.nan, converged: Any = None) -> None:
        row = {"panel": self._letter, "curve": plain(curve), "quantity": quantity, "x": np.asarray(x, float)}
        self.tables.append(pd.DataFrame(row | {"value": y, "sem": sem, "converged": converged}))

    def _frame(self, x: str, y: str, log: str = "", x_max: float | None = None) -> "Panel":
        axes = self.axes
        for table in self.tables:
            table["against"] = np.where(table["x"].isna(), "", x)
        axes.set(xlabel=_SYMBOLS[x], ylabel=_SYMBOLS[y])
        if "x" in log:
            axes.set_xscale("log")
            _plain_ticks(axes.xaxis)
        if "y" in log:
            axes.set(yscale="log", ylim=(5e-6, 1))
        elif y in ("rho_inf", "rho_k"):
            axes.set_ylim(-0.04, 1.04)
        if x_max or x == "round":
            first = pd.concat([table["x"] for table in self.tables]).min()
            axes.set_xlim(0.9 * first if "x" in log else first - 0.5 * (x == "k"), x_max)
        # The curves first, and below the axes, where the legend can hide no point whatever the results are.
        names = sorted(self._legend, key=lambda name: name not in self._looks)
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 2, "columnspacing": 1.2}
        axes.legend([self._legend[name] for name in names], map(_typeset, names), fontsize=8, frameon=False, **place)
        return self


def _plain_ticks(axis: Any) -> None:
    axis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=FormatStrFormatter("%g"))
    axis.set_minor_formatter(NullFormatter())


def _typeset(text: str) -> str:
    return text.replace("α_c", r"$\alpha_c$")
