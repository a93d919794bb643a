"""Theory on a sweep's curves: predictions of ρ∞, the Bayes–Nash band, and α_c."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from netgames.arrays import FloatArray
from netgames.report import style
from netgames.report.names import alpha_c_source, jumps_at_alpha_c, theory_name
from netgames.report.style import Entries
from netgames.results.curves import Curve
from netgames.results.outcomes import SURVIVAL_SHARE

AME_TRANSITION = "theory/ame_alpha_t"
BEST_THEORY_FIRST = ("ame", "hmf", "mf")
# With more curves than this, each gets only its best theory.
MOST_CURVES_WITH_ALL_THEORY = 2
_POISSON_MAP_DASHES = (0, (1, 1, 1, 4))
_ALPHA_C_DASHES = {"mf": "-", "hmf": style.DASHES[4]}


def column(curve: Curve, metric: str) -> FloatArray:
    return np.array([point.all_metrics.get(metric, np.nan) for point in curve.points], dtype=float)


def draw_predictions(axes: Axes, curves: list[Curve]) -> Entries:
    entries: Entries = {}
    in_full = len(curves) <= MOST_CURVES_WITH_ALL_THEORY
    for index, curve in enumerate(curves):
        colour = style.series(index)["color"] if len(curves) > 1 else "black"
        theories = [theory for theory in BEST_THEORY_FIRST if _has_curve(curve, theory)]
        for theory in theories if in_full else theories[:1]:
            name = theory_name(theory, curve.points[0])
            dashes = style.THEORY_DASHES[theory] if name == theory.upper() else _POISSON_MAP_DASHES
            look: style.Look = {"linestyle": dashes, "linewidth": 1}
            x, rho = _along(axes, curve, f"theory/{theory}_rho")
            if theory == "ame" and AME_TRANSITION in curve.predictions:
                x, rho = _with_jump(x, rho, curve.predictions[AME_TRANSITION])
            style.line(axes, x, rho, color=colour, marker="_", markersize=9, markevery=_lone(rho).tolist(), **look)
            entries[name] = style.sample(color="black", **look)
        (x, low), (_, high) = _along(axes, curve, "theory/galeotti_low"), _along(axes, curve, "theory/galeotti_high")
        if np.isfinite(low).any():
            band: style.Look = style.BAND | ({"color": colour, "alpha": 0.3 / len(curves)} if len(curves) > 1 else {})
            axes.fill_between(x, low, high, **band)
            if (lone := _lone(low)).any():
                band["linewidth"] = 8
                axes.vlines(x[lone], low[lone], high[lone], **band)
            entries["Bayes–Nash band"] = Patch(**style.BAND)
    return entries


def draw_critical_values(axes: Axes, curves: list[Curve]) -> Entries:
    """Vertical lines, each under its curve's marker. The axis grows by up to half its length to take one in."""
    entries: Entries = {}
    left, right = axes.get_xlim()
    reach = (right - left) / 2
    for (theory, source), values in _critical_values(curves).items():
        line: style.Look = {"linestyle": _ALPHA_C_DASHES[theory], "linewidth": 0.8, "color": "0.3", "zorder": 1}
        name, mean = rf"$\alpha_c$, {source}", float(np.mean(list(values.values())))
        marks: list[tuple[float, style.Look]]
        marks = [(value, style.series(index) | {"markevery": [1]}) for index, value in values.items()]
        # Networks of one nominal degree differ a little in the measured one, which a thicket of lines would not show.
        shared = len(values) == len(curves) and np.ptp(list(values.values())) < 0.02 * mean
        if shared:
            alike = len({f"{value:.3g}" for value in values.values()}) == 1
            name, marks = f"{name}: {'' if alike else 'about '}{mean:.3g}", [(mean, {})]
        beyond = []
        for value, mark in marks:
            if max(left - reach, left / 3) <= value <= right + reach:
                style.line(axes, [value, value], [-0.03, 1.04], **(line | mark))
                axes.set_xlim(min(axes.get_xlim()[0], 0.95 * value), max(axes.get_xlim()[1], 1.03 * value))
            else:
                beyond.append(f"{value:.3g}")
        if beyond:
            name += "\n(off the axis)" if shared else f"\n(off the axis: {', '.join(beyond)})"
        entries[name] = style.sample(**line)
    return entries


def _critical_values(curves: list[Curve]) -> dict[tuple[str, str], dict[int, float]]:
    """For each theory and the name that it goes by, the α_c of each curve that has one."""
    found: dict[tuple[str, str], dict[int, float]] = {}
    for theory in _ALPHA_C_DASHES:
        for index, curve in enumerate(curves):
            if (value := _alpha_c(curve, theory)) is not None:
                found.setdefault((theory, alpha_c_source(theory, curve.points[0])), {})[index] = value
    return found


def _has_curve(curve: Curve, theory: str) -> bool:
    """A mean field that is only a jump is drawn at its α_c, and not as a ramp between grid values."""
    if jumps_at_alpha_c(curve.points[0]) and _alpha_c(curve, theory) is not None:
        return False
    return bool(np.isfinite(column(curve, f"theory/{theory}_rho")).any())


def _with_jump(x: FloatArray, rho: FloatArray, at: float) -> tuple[FloatArray, FloatArray]:
    """The branch that dies out runs up to `at`, and the other is continued back to it along its first slope."""
    after = int(np.searchsorted(x, at))
    if not (0 < after < x.size and rho[after - 1] <= SURVIVAL_SHARE < rho[after]):
        return x, rho
    slope = np.nan_to_num(np.diff(rho[after : after + 2]) / np.diff(x[after : after + 2])).sum()
    top = np.clip(rho[after] - slope * (x[after] - at), rho[after - 1], rho[after])
    return np.insert(x, after, [at, at]), np.insert(rho, after, [rho[after - 1], top])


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
