"""phase.png: a metric, or the actions that survive, over two swept numbers; a panel for each value of other axes."""

import math
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from scipy.spatial import KDTree

from netgames.arrays import FloatArray
from netgames.errors import ParameterError
from netgames.report import metrics, style
from netgames.report.names import partial_params
from netgames.report.plane import SUCKER, TEMPTATION, plane_axes, why_no_plane
from netgames.report.plots import page
from netgames.report.plots.cells import Lines, cell_extents, cell_lines
from netgames.report.plots.labels import label, metric_label, realizations_text
from netgames.report.plots.scales import set_scale
from netgames.report.plots.sweep_curves import is_share
from netgames.results.outcomes import survival_level
from netgames.results.params import axes_beside, is_number, select, with_short_paths
from netgames.results.records import Param, PointResult, Sweep

MOST_PANELS = 36
_HATCHES = ["///", "\\\\\\", "|||", "---"]
_ROOM_FOR_A_NAME = 0.045  # of a panel's side
_MISSING = "0.85"
_BOUNDARY: style.Look = {"color": "#FF5A36", "linewidth": 1.6}
_LABEL_BOX: style.Look = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}
_UNIT_PAYOFFS = {"game.R": 1, "game.P": 0}
# Whether T > R and whether S > P.
_CLASSIC_GAMES = {
    "Harmony": (False, True),
    "Snowdrift": (True, True),
    "Stag hunt": (False, False),
    "Prisoner's dilemma": (True, False),
}


@dataclass(frozen=True)
class Cell:
    place: tuple[float, float]
    params: dict[str, Param]
    point: PointResult | None


def phase_figure(
    sweep: Sweep,
    results: dict[str, PointResult],
    x: str | None = None,
    y: list[str] | None = None,
    theory: bool = True,
    ax: page.UsersAxes = None,
) -> Figure:
    sweep, results = with_short_paths(sweep, results)
    if not (keys := plane_axes(sweep, x)):
        if usual := plane_axes(sweep):
            raise ParameterError("x", x, f"spans no plane; choose {' or '.join(usual)}")
        raise ParameterError("kind", "phase", f"cannot be drawn: {why_no_plane(sweep)}; call plot() for curves")
    points = list(results.values())
    metrics.check_metrics(y or [], metrics.known_metrics(points))
    # None stands for the actions that survive.
    usual_metric = metrics.default_metrics(points)[0]
    layers: list[str | None] = [*(y or [])] or [None if usual_metric.startswith("share/") else usual_metric]
    groups = _groups(sweep, results, keys)
    shown = list(groups.items())[: max(1, MOST_PANELS // len(layers))]
    count = len(shown) * len(layers)
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    panels = page.panel_axes(ax, count, columns, (1, 1) if count == 1 else (0.65, 0.8))
    for index, metric in enumerate(layers):
        own = panels[index * len(shown) : (index + 1) * len(shown)]
        colours = _colour_scale(points, metric) if metric else metrics.actions_of(points)
        for axes, (fixed, cells) in zip(own, shown, strict=True):
            page.heading(axes, label(dict(fixed)))
            _draw_panel(axes, keys, cells, metric, colours, theory)
        if metric and isinstance(colours, ScalarMappable):
            bar = own[0].figure.colorbar(colours, ax=own if len(layers) == 1 else own[-1], aspect=25, pad=0.02)
            bar.set_label(metric_label([metric]))
            style.set_fonts(bar.ax)
    statistic = "mean" if layers[0] else "most frequent survivors"
    notes = [realizations_text({point.realizations["stop"].size for point in points}, statistic)]
    notes += [f"the first {len(shown)} of {len(groups)} panels"] * (len(shown) < len(groups))
    return page.finish(panels, ax, page.sweep_caption(sweep, results, notes), full=True)


def _groups(
    sweep: Sweep, results: dict[str, PointResult], keys: tuple[str, str]
) -> dict[tuple[tuple[str, Param], ...], list[Cell]]:
    others = [key for key in [*axes_beside(sweep, *keys), *partial_params(sweep)] if key not in keys]
    panels: dict[tuple[tuple[str, Param], ...], list[Cell]] = {}
    for key, params in sweep.points.items():
        if all(is_number(params.get(axis)) for axis in keys):
            cell = Cell((float(params[keys[0]]), float(params[keys[1]])), params, results.get(key))
            panels.setdefault(tuple(select(params, others).items()), []).append(cell)
    return panels


def _colour_scale(points: list[PointResult], metric: str) -> ScalarMappable:
    found = metrics.values(points, metric)
    low, high = (
        (0, 1) if is_share(metric) and not metric.startswith("fixation") else (np.nanmin(found), np.nanmax(found))
    )
    return ScalarMappable(Normalize(low, high if high > low else low + 1))


def _draw_panel(
    axes: Axes,
    keys: tuple[str, str],
    cells: list[Cell],
    metric: str | None,
    colours: ScalarMappable | list[str],
    theory: bool,
) -> None:
    places = np.array([cell.place for cell in cells])
    for side, key, values in zip("xy", keys, places.T, strict=True):
        set_scale(axes, side, key, np.unique(values))
    lines = cell_lines(places)
    low, high = cell_extents(axes, places, lines)
    axes.set(xlim=(low[:, 0].min(), high[:, 0].max()), ylim=(low[:, 1].min(), high[:, 1].max()), autoscale_on=False)
    axes.grid(False)
    corners = np.stack([low, np.c_[high[:, 0], low[:, 1]], high, np.c_[low[:, 0], high[:, 1]]], axis=1)
    if isinstance(colours, ScalarMappable):
        _fill(axes, corners, colours.get_cmap().with_extremes(bad=_MISSING)(colours.norm(_values(cells, str(metric)))))
    else:
        _draw_phases(axes, cells, corners, colours)
    if theory and metric == "rho_inf":
        _draw_boundary(axes, cells, places, lines)
    _draw_marks(axes, cells, places, low, high)
    if keys == (TEMPTATION, SUCKER) and all(select(c.params, ["game.R", "game.P"]) == _UNIT_PAYOFFS for c in cells):
        _label_classic_games(axes, places)


def _values(cells: list[Cell], metric: str) -> FloatArray:
    return np.array([cell.point and cell.point.all_metrics.get(metric) for cell in cells], dtype=float)


def _fill(axes: Axes, corners: FloatArray, colours: Any, border: float = 0.2) -> None:
    """A thin border of the same colour closes the seams that a PDF viewer would show."""
    look: style.Look = {"facecolors": colours, "edgecolors": colours, "linewidths": border, "joinstyle": "miter"}
    axes.add_collection(PolyCollection(list(corners), zorder=0, **look))


def _draw_phases(axes: Axes, cells: list[Cell], corners: FloatArray, actions: list[str]) -> None:
    """A phase is striped in its actions' colours, and has an outline, and its name wherever that has room."""
    found = [metrics.phases(cell.point)[0][0] if cell.point and cell.point.actions else None for cell in cells]
    phases, centres = sorted({each for each in found if each is not None}), corners.mean(axis=1)
    # Stripes at full strength would dazzle.
    colours = {
        action: tuple(0.4 + 0.6 * np.array(to_rgb(own))) for action, own in style.action_colours(actions).items()
    }
    on_page = (axes.transScale + axes.transLimits).transform(centres)
    _fill(axes, corners[[each is None for each in found]], _MISSING)
    for phase in phases:
        inside = np.array([each == phase for each in found])
        _fill(axes, corners[inside], "black", border=1.4)
        _fill(axes, corners[inside], [colours[phase[0]] if phase else "white"], border=0.5)
        for action, hatch in zip(phase[1:], cycle(_HATCHES), strict=False):
            look: style.Look = {"facecolors": "none", "edgecolors": [colours[action]], "linewidths": 0, "zorder": 0}
            axes.add_collection(PolyCollection(list(corners[inside]), hatch=hatch, hatch_linewidth=1.8, **look))
        to_edge = np.minimum(on_page, 1 - on_page).min(axis=1)[inside]
        room = np.minimum(to_edge, KDTree(on_page[~inside]).query(on_page[inside])[0])
        if room.max() > _ROOM_FOR_A_NAME:
            text: style.Look = {"ha": "center", "va": "center", "fontsize": "small", "color": "black", "zorder": 6}
            x, y = centres[inside][room.argmax()]
            axes.text(x, y, style.plain(metrics.phase_name(phase, actions)), bbox=_LABEL_BOX, clip_on=True, **text)
    for action, colour in colours.items():
        name = ": ".join(dict.fromkeys([metrics.phase_name((action,), actions), action]))
        style.key(axes, style.plain(name), color=colour, marker="s", markersize=style.marker_size(1.6), linestyle="")


def _draw_boundary(axes: Axes, cells: list[Cell], places: FloatArray, lines: Lines) -> None:
    """Between where the master equations die out and survive or, if they survive everywhere, where they pass ½."""
    predicted, longest = _values(cells, "theory/ame_rho"), max(map(len, lines[1]))
    levels = np.array([survival_level(cell.params) for cell in cells])
    grid = np.array([np.pad(line, (0, longest - line.size), "edge") for line in lines[1]])
    x, y = axes.transScale.transform(places)[grid].transpose(2, 0, 1)
    for level, name in ((levels, "AME: cooperation dies out"), (0.5, "AME: ρ∞ = ½")):
        if min(grid.shape) > 1 and (predicted <= level).any() and (predicted > level).any():
            # Sides and not values, since a jump may lie anywhere between two points.
            sides = np.ma.array(predicted > level, mask=np.isnan(predicted), dtype=float)[grid]
            look: style.Look = {f"{key}s": value for key, value in _BOUNDARY.items()} | {"linestyles": "-"}
            axes.contour(x, y, sides, [0.5], transform=axes.transLimits + axes.transAxes, corner_mask=True, **look)
            style.key(axes, name, **_BOUNDARY)
            return


def _draw_marks(axes: Axes, cells: list[Cell], places: FloatArray, low: FloatArray, high: FloatArray) -> None:
    to_page = axes.transScale + axes.transLimits
    sizes = to_page.transform(high) - to_page.transform(low)
    points_across = 72 * min(axes.bbox.size) / axes.figure.dpi
    size = float(np.clip(0.4 * points_across * np.median(sizes, axis=0).min(), 2, 7))
    # On an uneven grid a value is not in the middle of its cell.
    uneven = (np.ptp(sizes, axis=0) > 0.05 * sizes.max(axis=0)).any()
    marks: dict[str, tuple[object, list[bool]]] = {
        "not converged": ("x", [bool(cell.point and not cell.point.converged) for cell in cells]),
        "split realizations": ("|", [bool(cell.point and metrics.is_split(cell.point)) for cell in cells]),
        "failed or unfinished": ("o", [not cell.point for cell in cells]),
    }
    marks["simulated here"] = ".", (uneven & ~np.any([marked for _, marked in marks.values()], axis=0)).tolist()
    halo = [withStroke(linewidth=size / 3, foreground="white")]
    for name, (marker, marked) in marks.items():
        if any(marked):
            look: style.Look = {"marker": marker, "markersize": size, "fillstyle": "none", "markeredgewidth": size / 6}
            if marker == ".":
                look = {"marker": ".", "markersize": 3, "markeredgewidth": 0.4}
            style.line(axes, *places[marked].T, linestyle="", color="black", path_effects=halo, label=name, **look)


def _label_classic_games(axes: Axes, places: FloatArray) -> None:
    axes.axvline(1, color="white", linewidth=0.8, linestyle="--")
    axes.axhline(0, color="white", linewidth=0.8, linestyle="--")
    sides = np.sign(places - (1, 0))
    for name, (right, top) in _CLASSIC_GAMES.items():
        if (sides == (1 if right else -1, 1 if top else -1)).all(axis=1).any():
            corner: style.Look = {"ha": "right" if right else "left", "va": "top" if top else "bottom", "zorder": 4}
            x, y = (0.98 if far else 0.02 for far in (right, top))
            axes.text(x, y, name, transform=axes.transAxes, fontsize="small", color="black", bbox=_LABEL_BOX, **corner)
