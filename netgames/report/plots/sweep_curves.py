"""One panel of a metric against a swept number."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from netgames.arrays import FloatArray
from netgames.report import style
from netgames.report.metrics import action_of, errors, is_split, rho_groups, values
from netgames.report.names import transition_of
from netgames.report.plots.labels import metric_label
from netgames.report.plots.scales import set_scale
from netgames.report.plots.sweep_theory import draw_theory
from netgames.report.text import critical_text
from netgames.results.curves import Curve
from netgames.results.records import PointResult

MOST_CURVES_WITH_THEORY = 7
_ROW_HEIGHT, _ARROWS_A_LEG = 0.045, 3
_BACK: style.Look = {"linestyle": (0, (2.5, 1))}


class Series(NamedTuple):
    curve: Curve
    name: str | None  # in the legend
    look: style.Look


def draw_curves(axes: Axes, series: list[Series], metrics: list[str], colours: dict[str, str], theory: bool) -> None:
    """`colours` are the actions', if they are to be used."""
    curves = [each.curve for each in series]
    x_key, x = next((c.x_key for c in curves if c.x_key), ""), np.unique([at for c in curves for at in c.x])
    set_scale(axes, "x", x_key, x)
    axes.set_ylabel(metric_label(metrics))
    drawn_for = {metric: _in_colour(axes, series, action_of(metric), colours) for metric in metrics}
    for metric, drawn in drawn_for.items():
        for each in drawn:
            _draw_curve(axes, each, metric)
        if theory and len(series) <= MOST_CURVES_WITH_THEORY:
            draw_theory(axes, curves, [each.look["color"] for each in drawn], metric, x)
    if colours and action_of(metrics[0]) and series[0].name != "simulation":
        for _, name, look in series:
            style.key(axes, name or "_", linestyle="", **look)
    if is_share(metrics[0]) and x.size:
        whole = x_key == "alpha" or len(metrics) > 1 or axes.dataLim.y1 > 0.7 or axes.dataLim.y1 <= 0
        axes.update_datalim([(x[0], 0), (x[0], float(whole))])
    if metrics[0] in ("rho_inf", "survival") and not any(map(_is_ramp, curves)):
        draw_transitions(axes, series)
    axes.autoscale_view()


def is_share(metric: str) -> bool:
    return metric in ("rho_inf", "rho_inf_minority", "rho_inf_majority", "survival", "fixation") or bool(
        action_of(metric)
    )


def mark_doubts(
    axes: Axes, points: list[PointResult], at: FloatArray, metric: str, look: style.Look, upright: bool = True
) -> None:
    """Cross out what did not converge. A split point is hollow, and ρ∞ has a tick at the mean of each group."""

    def placed(along: FloatArray, value: FloatArray) -> tuple[FloatArray, FloatArray]:
        return (along, value) if upright else (value, along)

    y = values(points, metric)
    unconverged = np.isfinite(y) & [not point.converged for point in points]
    style.mark_unconverged(
        axes, *placed(at[unconverged], y[unconverged]), transform=look.get("transform", axes.transData)
    )
    if (
        metric.startswith(("survival", "network/", "theory/"))
        or not (split := np.isfinite(y) & [*map(is_split, points)]).any()
    ):
        return
    hollow: style.Look = {"linestyle": "", "markerfacecolor": style.paper(), "markersize": style.marker_size(1.2)}
    style.line(axes, *placed(at[split], y[split]), zorder=4, **look | hollow)
    style.key(axes, "split realizations", marker="o", **hollow)
    ticks: style.Look = {"marker": "_" if upright else "|", "linestyle": ":", "markersize": style.marker_size(1.6)}
    for place, point in zip(at, points, strict=True):
        if metric == "rho_inf" and (groups := rho_groups(point)):
            style.line(axes, *placed(np.full(2, place), np.array(groups)), **look | ticks | style.thin())
            style.key(axes, "mean of each group", **ticks | {"linestyle": ""})


def draw_transitions(axes: Axes, series: list[Series]) -> None:
    """A row above the curves for each one's transition. A missing bound is an arrow to the end of the curve."""
    found = [each for each in series if transition_of(each.curve) is not None]
    if not found or len(series) > MOST_CURVES_WITH_THEORY:
        return
    for row, (curve, _, look) in enumerate(reversed(found)):
        bounds, value, height = curve.finding or curve.transition, transition_of(curve), 1.08 + _ROW_HEIGHT * row
        assert bounds and value is not None
        for bound, end, arrow in ((bounds.low, curve.x[0], 4), (bounds.high, curve.x[-1], 5)):
            tip: style.Look = {"marker": arrow if bound is None else "|", "markevery": [1], "color": look["color"]}
            style.line(axes, [value, end if bound is None else bound], [height] * 2, **tip, **style.thin())
        style.line(axes, value, height, color=look["color"], marker="d")
        if not bounds.converged:
            style.mark_unconverged(axes, [value], [height])
        name = transition_name(curve.x_key)
        if len(series) == 1 and not axes.get_title():
            name += f" = {critical_text(value, bounds.low, bounds.high, digits=3)}"
        style.key(axes, f"{name}, 95% bounds", marker="d", **style.thin())
    axes.set_yticks(np.linspace(0, 1, 6))


def transition_name(key: str | None) -> str:
    return r"$\alpha_T$" if key == "alpha" else "transition"


def _in_colour(axes: Axes, series: list[Series], action: str | None, colours: dict[str, str]) -> list[Series]:
    """An action's curves take its colour, and a lone one its marker too."""
    if action is None or action not in colours:
        return series
    own = {"color": colours[action]}
    if len(series) == 1:
        own["marker"] = style.MARKERS[list(colours).index(action) % len(style.MARKERS)]
    style.key(axes, style.plain(action), **own)
    return [Series(curve, None, look | own) for curve, _, look in series]


def _is_ramp(curve: Curve) -> bool:
    return curve.x_key is not None and curve.points[0].params.get("ramp.key") == curve.x_key


def _draw_curve(axes: Axes, series: Series, metric: str) -> None:
    curve, name, look = series
    x, y, bars = np.array(curve.x), values(curve.points, metric), errors(curve.points, metric)
    if not np.isfinite(y).any():
        return
    if not curve.x_key:
        # The axis does not apply, so the value holds all along it.
        axes.axhline(y[0], color=look["color"], label=name)
        if bars is not None:
            axes.axhspan(y[0] - bars[0, 0], y[0] + bars[1, 0], **style.BAND | {"color": look["color"]})
        x, look = np.array([0.5]), look | {"transform": axes.get_yaxis_transform()}
    elif _is_ramp(curve):
        style.bars(axes, x, y, yerr=bars, label=name, linestyle="", **look)
        _draw_loop(axes, np.c_[x, y], sum(point.params["ramp"] == "out" for point in curve.points), look["color"])
    else:
        style.bars(axes, x, y, yerr=bars, label=name, **look)
    mark_doubts(axes, curve.points, x, metric, look)


def _draw_loop(axes: Axes, places: FloatArray, turn: int, colour: object) -> None:
    """The way out and the way back, with arrows on the largest jump and on a few other steps."""
    for name, leg, look in (("out", places[:turn], {}), ("back", places[max(turn - 1, 0) :], _BACK)):
        if len(leg) < 2:
            continue
        style.line(axes, *leg.T, color=colour, **look)
        style.key(axes, name, **look)
        scaled = axes.transScale.transform(leg)
        steps = np.diff(scaled, axis=0)
        # The legs count from opposite ends, so their arrows seldom meet where the legs coincide.
        spread = np.linspace(0, len(steps), _ARROWS_A_LEG, endpoint=False).astype(int)[1:]
        for at in {int(np.nan_to_num(np.abs(steps[:, 1])).argmax()), *spread.tolist()}:
            if steps[at].any() and np.isfinite(steps[at]).all():
                tail, tip = axes.transScale.inverted().transform(scaled[at] + np.outer([0.6, 0.62], steps[at]))
                head = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
                axes.annotate("", tuple(tip), tuple(tail), arrowprops=head | {"mutation_scale": style.marker_size(3)})
