"""Theory on a sweep's curves: predictions of ρ∞, the Bayes–Nash band, and α_c."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from netgames.arrays import FloatArray
from netgames.report import style
from netgames.report.names import alpha_c_source, theory_name
from netgames.results.curves import Curve

Entries = dict[str, Any]  # a legend: label -> handle
BEST_THEORY_FIRST = ("ame", "hmf", "mf")
# With more curves than this, each gets only its best theory, and no band.
MOST_CURVES_WITH_ALL_THEORY = 2
_ALPHA_C_DASHES = {"mf": (0, (9, 3)), "hmf": style.DASHES[4]}


def column(curve: Curve, metric: str) -> FloatArray:
    return np.array([point.all_metrics.get(metric, np.nan) for point in curve.points], dtype=float)


def draw_predictions(axes: Axes, curves: list[Curve]) -> Entries:
    entries: Entries = {}
    in_full = len(curves) <= MOST_CURVES_WITH_ALL_THEORY
    for index, curve in enumerate(curves):
        colour = style.series(index)["color"] if len(curves) > 1 else "black"
        theories = [theory for theory in BEST_THEORY_FIRST if _has_curve(curve, theory)]
        for theory in theories if in_full else theories[:1]:
            look: dict[str, Any] = {"linestyle": style.THEORY_DASHES[theory], "linewidth": 1}
            x, rho = _along(axes, curve, f"theory/{theory}_rho")
            axes.plot(x, rho, color=colour, marker="_", markersize=9, markevery=_lone(rho).tolist(), **look)
            entries[theory_name(theory, curve.points[0].params)] = Line2D([], [], color="black", **look)
        (x, low), (_, high) = _along(axes, curve, "theory/galeotti_low"), _along(axes, curve, "theory/galeotti_high")
        if in_full and np.isfinite(low).any():
            band: dict[str, Any] = style.BAND | ({"color": colour, "alpha": 0.15} if len(curves) > 1 else {})
            axes.fill_between(x, low, high, **band)
            if (lone := _lone(low)).any():
                axes.vlines(x[lone], low[lone], high[lone], **(band | {"linewidth": 8}))
            entries["Bayes–Nash band"] = Patch(**style.BAND)
    return entries


def draw_critical_values(axes: Axes, curves: list[Curve]) -> Entries:
    """Vertical lines, each under its curve's marker. The axis grows by up to half to take one in."""
    entries: Entries = {}
    left, right = axes.get_xlim()
    reach = (right - left) / 2
    for theory, dashes in _ALPHA_C_DASHES.items():
        values = {index: value for index, curve in enumerate(curves) if (value := _alpha_c(curve, theory)) is not None}
        if not values:
            continue
        # Networks of one mean degree differ a little in the measured one, and a thicket of lines would not show it.
        alike = max(values.values()) - min(values.values()) < 0.01 * reach
        shown = {index: value for index, value in values.items() if left - reach <= value <= right + reach}
        for index, value in list(shown.items())[: 1 if alike else None]:
            look = {"color": "0.25"} if alike else style.series(index) | {"markevery": [1], "markersize": 4}
            axes.plot([value, value], [-0.03, 1.035], linestyle=dashes, linewidth=0.8, zorder=1, **look)
            axes.set_xlim(
                min(axes.get_xlim()[0], _just_below(value, reach)), max(axes.get_xlim()[1], value + reach / 12)
            )
        for index, value in values.items():
            name = rf"$\alpha_c$, {alpha_c_source(theory, curves[index].points[0].params)}"
            name += f": {np.mean(list(values.values())):.3g}" if alike else ""
            name += "" if shown else "\n(beyond the axis)"
            entries[name] = Line2D([], [], color="0.25", linestyle=dashes, linewidth=0.8)
    return entries


def _has_curve(curve: Curve, theory: str) -> bool:
    """Under imitation a theory is a jump at its α_c, which is drawn there, not as a ramp between grid values."""
    if curve.points[0].params.get("dynamics") == "pi" and _alpha_c(curve, theory) is not None:
        return False
    return bool(np.isfinite(column(curve, f"theory/{theory}_rho")).any())


def _alpha_c(curve: Curve, theory: str) -> float | None:
    values = column(curve, f"theory/{theory}_alpha_c")
    return float(np.nanmean(values)) if curve.x_key == "alpha" and np.isfinite(values).any() else None


def _along(axes: Axes, curve: Curve, metric: str) -> tuple[FloatArray, FloatArray]:
    values = column(curve, metric)
    return (np.array(curve.x), values) if curve.x_key else (np.array(axes.get_xlim()), np.repeat(values, 2))


def _lone(values: FloatArray) -> np.ndarray:
    """Values with no neighbour, which a line would not show."""
    known = np.pad(np.isfinite(values), 1)
    return known[1:-1] & ~known[:-2] & ~known[2:]


def _just_below(value: float, reach: float) -> float:
    return max(value - reach / 12, 0.8 * value)
