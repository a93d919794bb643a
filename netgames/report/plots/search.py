"""The panels of a search: survival against its key, and the transition against another axis."""

import numpy as np
from matplotlib.axes import Axes

from netgames.report import style
from netgames.report.names import searched_action, transition_of
from netgames.report.plots.labels import axis_label, label, metric_label
from netgames.report.plots.scales import set_scale
from netgames.report.plots.sweep_curves import Series, draw_transitions, transition_name
from netgames.report.plots.sweep_theory import AME_TRANSITION
from netgames.results.crossing import Probe
from netgames.results.curves import Curve
from netgames.results.outcomes import wilson_interval
from netgames.results.params import is_number
from netgames.results.records import Param, Sweep
from netgames.results.search import Finding

_WIDTHS_SHOWN = 4  # of the bounds, on either side of them


def searched_metric(sweep: Sweep) -> str:
    return f"survival/{action}" if (action := searched_action(sweep)) else "survival"


def draw_probes(axes: Axes, series: list[Series], metric: str, theory: bool) -> None:
    """The realizations at one value are pooled."""
    shown: list[float] = []
    for curve, name, look in series:
        assert curve.finding
        key, probes = curve.finding.key, _near_the_crossing(curve.finding)
        x, share = np.array([(probe.value, probe.share) for probe in probes]).T
        bounds = np.abs(np.transpose([wilson_interval(probe.survivors, probe.trials) for probe in probes]) - share)
        style.bars(axes, x, share, yerr=bounds, label=name, **look | style.thin())
        unconverged = np.isin(x, [point.params[key] for point in curve.points if not point.converged])
        style.mark_unconverged(axes, x[unconverged], share[unconverged])
        if theory and len(series) == 1 and AME_TRANSITION in curve.predictions:
            name = f"{transition_name(key)}, AME"
            axes.axvline(curve.predictions[AME_TRANSITION], color=style.ink(), label=name, **_ame())
        shown += x.tolist()
    axes.axhline(0.5, color="0.5", alpha=0.3, zorder=0, **style.thin())
    set_scale(axes, "x", key, np.unique(shown))
    axes.set_ylabel(metric_label([metric]))
    draw_transitions(axes, series)
    axes.autoscale_view()


def draw_transitions_against(axes: Axes, x_key: str, curves: list[Curve], theory: bool, start: int) -> None:
    """The first `start` colours stand for something else in a neighbouring panel."""
    groups: dict[tuple[tuple[str, Param], ...], list[Curve]] = {}
    along = sorted((c for c in curves if is_number(c.fixed.get(x_key))), key=lambda curve: float(curve.fixed[x_key]))
    for curve in along:
        groups.setdefault(tuple(item for item in curve.fixed.items() if item[0] != x_key), []).append(curve)
    set_scale(axes, "x", x_key, np.unique([curve.fixed[x_key] for curve in along]))
    looks = style.series(len(groups), start) if len(groups) > 1 else [{"marker": "d", "color": style.ink()}]
    for (fixed, group), look in zip(groups.items(), looks, strict=True):
        x, found = np.array([c.fixed[x_key] for c in group], dtype=float), [c.finding or c.transition for c in group]
        value = np.array(list(map(transition_of, group)), dtype=float)
        bounds = np.array([(each.low, each.high) if each else (None, None) for each in found], dtype=float).T
        style.bars(axes, x, value, yerr=np.abs(bounds - value), label=style.plain(label(dict(fixed))), **look)
        unconverged = np.isfinite(value) & [not (each and each.converged) for each in found]
        style.mark_unconverged(axes, x[unconverged], value[unconverged])
        if (unbounded := np.isfinite(value) & np.isnan(bounds).any(axis=0)).any():
            ring: style.Look = {
                "marker": "o",
                "fillstyle": "none",
                "markersize": style.marker_size(2.2),
                "linestyle": "",
            }
            style.line(axes, x[unbounded], value[unbounded], label="a bound is unknown", **ring)
        if theory and np.isfinite(predicted := [c.predictions.get(AME_TRANSITION, np.nan) for c in group]).any():
            style.line(axes, x, predicted, color=look["color"], marker="_", **_ame())
            style.key(axes, "AME", **_ame())
    key = str(curves[0].x_key)
    axes.set_ylabel(r"transition, $\alpha_T$" if key == "alpha" else f"transition in {axis_label(key)}")
    axes.autoscale_view()


def _ame() -> style.Look:
    return {"linestyle": style.THEORY_DASHES["ame"], **style.thin()}


def _near_the_crossing(found: Finding) -> list[Probe]:
    """A search crowds its points there, and its distant ends would squeeze them into a line."""
    if found.low is None or found.high is None:
        return found.probes
    margin = _WIDTHS_SHOWN * (found.high - found.low)
    return [probe for probe in found.probes if found.low - margin <= probe.value <= found.high + margin]
