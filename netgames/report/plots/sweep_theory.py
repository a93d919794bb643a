"""What is drawn behind a sweep's curves: predictions, critical values, and the range of the equilibria."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from netgames.arrays import FloatArray
from netgames.report import style
from netgames.report.metrics import values
from netgames.report.names import alpha_c_source, jumps_at_alpha_c, theory_name
from netgames.results.curves import Curve
from netgames.results.outcomes import invasions, survival_level
from netgames.results.records import PointResult

AME_TRANSITION = "theory/ame_alpha_t"
EQUILIBRIA = "Nash equilibria"
# A metric's bands, of which the first that the points have is drawn.
_BANDS = {
    "rho_inf": {
        EQUILIBRIA: ("nash/rho_min", "nash/rho_max"),
        "Bayes–Nash band": ("theory/galeotti_low", "theory/galeotti_high"),
    },
    "welfare": {EQUILIBRIA: ("nash/welfare_min", "nash/welfare_max")},
}
# Networks of one nominal degree differ a little in the measured one, which a thicket of lines would not show.
_ALIKE = 0.02


def predictions_of(metric: str) -> dict[str, str]:
    """The metric in which each theory predicts this one, the best theory first."""
    if metric == "rho_inf":
        return {theory: f"theory/{theory}_rho" for theory in ("ame", "hmf", "mf")}
    if metric == "theta_inf":
        return {"hmf": "theory/hmf_theta"}
    return {"mf": f"theory/mf_{metric}"} if metric.startswith("share/") else {}


def band_of(points: list[PointResult], metric: str) -> tuple[str, tuple[str, str]] | None:
    """Its name, and the metrics at its edges."""
    bands = _BANDS.get(metric, {}).items()
    return next(((name, edges) for name, edges in bands if np.isfinite(values(points, edges[0])).any()), None)


def draw_theory(axes: Axes, curves: list[Curve], colours: list[Any], metric: str, x: FloatArray) -> None:
    """A lone curve gets all its theory. Several get the best of each, and what they have in common is drawn once."""
    if x.size:
        _draw_predictions(axes, curves, colours, metric, x)
        _draw_bands(axes, curves, colours, metric, x)
    if metric == "rho_inf":
        _draw_critical_values(axes, curves, x)
    if metric.startswith("fixation"):
        _draw_neutral_drift(axes, curves, metric)


def _draw_predictions(axes: Axes, curves: list[Curve], colours: list[Any], metric: str, span: FloatArray) -> None:
    lines = []
    for curve, colour in zip(curves, colours, strict=True):
        known = [item for item in predictions_of(metric).items() if _has_curve(curve, *item)]
        for theory, name in known if len(curves) == 1 else known[:1]:
            x, y = _along(curve, name, span)
            if theory == "ame" and AME_TRANSITION in curve.predictions:
                x, y = _with_jump(x, y, curve.predictions[AME_TRANSITION], survival_level(curve.points[0].params))
            lines.append((theory, theory_name(theory, curve.points[0]), colour, np.array([x, y])))
    shared = len(lines) == len(curves) and len({line[1] for line in lines}) == 1 and _alike([line[3] for line in lines])
    neutral = (shared or len(curves) == 1) and not metric.startswith("share/")
    for theory, name, colour, (x, y) in lines[:1] if shared else lines:
        look: style.Look = {"linestyle": style.THEORY_DASHES[theory], **style.thin()}
        dashes: style.Look = {"marker": "_", "markersize": style.marker_size(2), "markevery": _lone(y).tolist()}
        style.line(axes, x, y, color=style.ink() if neutral else colour, **dashes, **look)
        style.key(axes, name, **look)


def _draw_bands(axes: Axes, curves: list[Curve], colours: list[Any], metric: str, span: FloatArray) -> None:
    if not (band := band_of([point for curve in curves for point in curve.points], metric)):
        return
    name, (low, high) = band
    bands = [np.array([*_along(curve, low, span), _along(curve, high, span)[1]]) for curve in curves]
    if _alike(bands):
        bands, colours = bands[:1], [style.BAND["color"]]
    elif name != EQUILIBRIA:
        return
    for (x, foot, top), colour in zip(bands, colours, strict=True):
        axes.fill_between(x, foot, top, **style.BAND | {"color": colour})
        if (lone := _lone(foot)).any():
            wide: style.Look = style.BAND | {"color": colour, "linewidth": 8}
            axes.vlines(x[lone], foot[lone], top[lone], **wide)
    style.key(axes, name, **style.BAND | {"linewidth": 7, "solid_capstyle": "butt"})


def _draw_critical_values(axes: Axes, curves: list[Curve], x: FloatArray) -> None:
    """A vertical line for an α_c that all curves share, if it lies among their points."""
    for theory in ("hmf", "mf"):
        found = np.array([_alpha_c(curve, theory) for curve in curves], dtype=float)
        if np.ptp(found) < _ALIKE * found.mean() and x[0] <= found.mean() <= x[-1]:
            look: style.Look = {"linestyle": "-" if theory == "mf" else style.THEORY_DASHES[theory], "color": "0.55"}
            name = rf"$\alpha_c$, {alpha_c_source(theory, curves[0].points[0])}"
            axes.axvline(found.mean(), zorder=1, label=name, **look, **style.thin())


def _draw_neutral_drift(axes: Axes, curves: list[Curve], metric: str) -> None:
    """Without selection, invaders placed at random take over with a chance of their share."""
    for curve in curves:
        points = curve.points
        if curve.x_key and all(each.params.get("start") == "random" and metric in invasions(each) for each in points):
            share = np.array([each.params.get("start.count", 1) for each in points]) / values(points, "network/nodes")
            style.line(axes, curve.x, share, color="0.5", zorder=1, **style.thin())
            style.key(axes, "neutral drift", color="0.5", **style.thin())


def _alike(lines: list[FloatArray]) -> bool:
    """Each has its x in the first row."""
    first = lines[0]
    room = _ALIKE * np.nan_to_num(np.abs(first)).max(axis=1, keepdims=True)
    return all(line.shape == first.shape and np.isclose(line, first, 0, room, equal_nan=True).all() for line in lines)


def _has_curve(curve: Curve, theory: str, metric: str) -> bool:
    """A mean field that is only a jump is drawn at its α_c, and not as a slope between grid values."""
    if jumps_at_alpha_c(curve.points[0]) and _alpha_c(curve, theory) is not None:
        return False
    return bool(np.isfinite(values(curve.points, metric)).any())


def _with_jump(x: FloatArray, rho: FloatArray, at: float, level: float) -> tuple[FloatArray, FloatArray]:
    """The branch that dies out runs up to `at`, and the other is continued back to it along its first slope."""
    after = int(np.searchsorted(x, at))
    if not (0 < after < x.size and rho[after - 1] <= level < rho[after]):
        return x, rho
    slope = np.nan_to_num(np.diff(rho[after : after + 2]) / np.diff(x[after : after + 2])).sum()
    top = np.clip(rho[after] - slope * (x[after] - at), rho[after - 1], rho[after])
    return np.insert(x, after, [at, at]), np.insert(rho, after, [rho[after - 1], top])


def _alpha_c(curve: Curve, theory: str) -> float | None:
    found = values(curve.points, f"theory/{theory}_alpha_c")
    return float(np.nanmean(found)) if curve.x_key == "alpha" and np.isfinite(found).any() else None


def _along(curve: Curve, metric: str, span: FloatArray) -> tuple[FloatArray, FloatArray]:
    y = values(curve.points, metric)
    if not curve.x_key:
        return span[[0, -1]], np.repeat(y, 2)
    x, first = np.unique(curve.x, return_index=True)  # a ramp passes each value twice
    return x, y[first]


def _lone(y: FloatArray) -> np.ndarray:
    """Values with no neighbour, which a line would not show."""
    known = np.pad(np.isfinite(y), 1)
    return known[1:-1] & ~known[:-2] & ~known[2:]
