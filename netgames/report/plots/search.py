"""The panels of a search: survival against its key, and the critical value against another axis."""

import numpy as np
from matplotlib.axes import Axes

from netgames.report import style
from netgames.report.plots.labels import axis_label, label
from netgames.report.plots.scales import set_scale
from netgames.report.plots.sweep_curves import draw_transitions, transition_name
from netgames.report.plots.sweep_theory import AME_TRANSITION
from netgames.report.style import Entries
from netgames.results.crossing import Probe
from netgames.results.curves import Curve
from netgames.results.outcomes import wilson_interval
from netgames.results.params import is_number
from netgames.results.records import Param
from netgames.results.search import Finding

_WIDTHS_SHOWN = 4  # of the bounds, on either side of them
_AME: style.Look = {"linestyle": style.THEORY_DASHES["ame"], "linewidth": 1}


def draw_probes(axes: Axes, key: str, curves: list[Curve], names: list[str]) -> Entries:
    """The realizations at one value are pooled."""
    entries: Entries = {}
    marks: Entries = {}
    for index, (curve, name) in enumerate(zip(curves, names, strict=True)):
        probes, look = _near_the_crossing(_finding(curve)), style.series(index)
        x, share = np.array([(probe.value, probe.share) for probe in probes]).T
        bounds = np.abs(np.transpose([wilson_interval(probe.survivors, probe.trials) for probe in probes]) - share)
        entries[name] = style.bars(axes, x, share, yerr=bounds, linewidth=0.6, elinewidth=0.6, capsize=0, **look)
        if (unconverged := np.isin(x, [point.params[key] for point in curve.points if not point.converged])).any():
            marks["not converged"] = style.mark_unconverged(axes, x[unconverged], share[unconverged])
        if (predicted := curve.predictions.get(AME_TRANSITION)) is not None:
            style.line(axes, [predicted] * 2, [-0.03, 1.04], color=look["color"], **_AME)
            marks[f"{transition_name(key)}, AME"] = style.sample(**_AME)
    axes.axhline(0.5, color="0.85", linewidth=0.8, zorder=0)
    set_scale(
        axes, "x", key, np.unique([probe.value for curve in curves for probe in _near_the_crossing(_finding(curve))])
    )
    axes.set_xlim(axes.get_xlim())
    return entries | marks | draw_transitions(axes, curves, 1.0, "share of realizations that survive")


def against(curves: list[Curve]) -> str | None:
    """The first other axis along which the critical value can be drawn."""
    found = [curve.fixed for curve in curves if "transition" in curve.metrics]
    keys = dict.fromkeys(key for fixed in found for key in fixed)
    return next((key for key in keys if len({fixed[key] for fixed in found if is_number(fixed.get(key))}) > 1), None)


def draw_critical_curves(axes: Axes, x_key: str, curves: list[Curve]) -> Entries:
    groups: dict[tuple[tuple[str, Param], ...], list[Curve]] = {}
    along = sorted((c for c in curves if is_number(c.fixed.get(x_key))), key=lambda curve: float(curve.fixed[x_key]))
    for curve in along:
        groups.setdefault(tuple(item for item in curve.fixed.items() if item[0] != x_key), []).append(curve)
    entries: Entries = {}
    marks: Entries = {}
    for index, (fixed, group) in enumerate(groups.items()):
        x, found = np.array([curve.fixed[x_key] for curve in group], dtype=float), list(map(_finding, group))
        value, *bounds = np.array([(each.estimate, each.low, each.high) for each in found], dtype=float).T
        # Colours stand for single searches in the other panel.
        look = style.series(index) if len(groups) > 1 else {"marker": "o"}
        name = style.plain(label(dict(fixed))) or "simulation"
        entries[name] = style.bars(axes, x, value, yerr=np.abs(bounds - value), **look)
        if (unconverged := np.array([not each.converged for each in found]) & np.isfinite(value)).any():
            marks["not converged"] = style.mark_unconverged(axes, x[unconverged], value[unconverged])
        if np.isfinite(predicted := [curve.predictions.get(AME_TRANSITION, np.nan) for curve in group]).any():
            style.line(axes, x, predicted, color=look.get("color", "black"), marker="_", markersize=9, **_AME)
            marks["AME"] = style.sample(**_AME)
    set_scale(axes, "x", x_key, np.unique([curve.fixed[x_key] for curve in along]))
    key = _finding(curves[0]).key
    axes.set_ylabel(r"transition, $\alpha_T$" if key == "alpha" else style.plain(f"transition in {axis_label(key)}"))
    return entries | marks


def _near_the_crossing(found: Finding) -> list[Probe]:
    """A search crowds its points there, and its distant ends would squeeze them into a line."""
    if found.low is None or found.high is None:
        return found.probes
    margin = _WIDTHS_SHOWN * (found.high - found.low)
    return [probe for probe in found.probes if found.low - margin <= probe.value <= found.high + margin]


def _finding(curve: Curve) -> Finding:
    assert curve.finding
    return curve.finding
