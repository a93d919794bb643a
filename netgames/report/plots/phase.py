"""phase.png: ρ∞ as a heat map over two swept numbers, with a panel for each value of the other axes."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Transform

from netgames.arrays import FloatArray
from netgames.report import style
from netgames.report.names import partial_params, studies_fixation
from netgames.report.plane import SUCKER, TEMPTATION, plane_axes
from netgames.report.plots.labels import label
from netgames.report.plots.page import captioned_page, new_page, wrapped
from netgames.report.plots.scales import set_scale
from netgames.report.plots.sweep_curves import outcome
from netgames.report.style import Entries
from netgames.results.outcomes import SURVIVAL_SHARE
from netgames.results.params import is_number, select, varying_axes, with_short_paths
from netgames.results.records import Param, PointResult, Sweep

MOST_PANELS = 36
_LONE_INCHES, _PANEL_INCHES = 4.6, 3.4
_MISSING = "0.85"
_BOUNDARY = "#FF5A36"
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


def phase_figure(sweep: Sweep, results: dict[str, PointResult]) -> Figure:
    sweep, results = with_short_paths(sweep, results)
    keys = plane_axes(sweep)
    assert keys
    panels = _panels(sweep, results, keys)
    shown = dict(list(panels.items())[:MOST_PANELS])
    columns = len(shown) if len(shown) <= 3 else math.ceil(math.sqrt(len(shown)))
    rows, inches = math.ceil(len(shown) / columns), _LONE_INCHES if len(shown) == 1 else _PANEL_INCHES
    figure = new_page(columns * inches + 1, rows * inches + 0.7)
    points = list(results.values())
    fixation, highest = all(map(studies_fixation, points)), max(point.metrics["rho_inf"] for point in points)
    colours = ScalarMappable(Normalize(0, highest if fixation and highest else 1), "viridis")
    entries: Entries = {}
    for index, (fixed, cells) in enumerate(shown.items(), 1):
        axes = style.dress(figure.add_subplot(rows, columns, index))
        style.heading(axes, wrapped(label(dict(fixed)), inches - 0.6))
        entries |= _draw_panel(axes, keys, cells, colours)
    _add_colour_bar(figure, colours, outcome(points)[2], rows)
    if entries:
        look: style.Look = {"fontsize": style.SMALL, "labelcolor": "black", "frameon": False}
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=2 * columns, **look)
    sizes = {point.realizations["stop"].size for point in points}
    notes = [
        "one realization" if sizes == {1} else f"mean over {max(sizes) if len(sizes) == 1 else 'the'} realizations"
    ]
    notes += [f"the first {len(shown)} of {len(panels)} panels"] * (len(shown) < len(panels))
    return captioned_page(figure, sweep, results, notes)


def _panels(
    sweep: Sweep, results: dict[str, PointResult], keys: tuple[str, str]
) -> dict[tuple[tuple[str, Param], ...], list[Cell]]:
    others = [key for key in [*varying_axes(sweep), *partial_params(sweep)] if key not in keys]
    panels: dict[tuple[tuple[str, Param], ...], list[Cell]] = {}
    for key, params in sweep.points.items():
        if all(is_number(params.get(axis)) for axis in keys):
            cell = Cell((float(params[keys[0]]), float(params[keys[1]])), params, results.get(key))
            panels.setdefault(tuple(select(params, others).items()), []).append(cell)
    return panels


def _draw_panel(axes: Axes, keys: tuple[str, str], cells: list[Cell], colours: ScalarMappable) -> Entries:
    places = np.array([cell.place for cell in cells])
    for side, key, values in zip("xy", keys, places.T, strict=True):
        set_scale(axes, side, key, np.unique(values))
    lines = _lines(places)
    low, high = _extents(axes, places, lines)
    axes.set(xlim=(low[:, 0].min(), high[:, 0].max()), ylim=(low[:, 1].min(), high[:, 1].max()), autoscale_on=False)
    axes.spines[:].set_visible(True)
    corners = np.stack([low, np.c_[high[:, 0], low[:, 1]], high, np.c_[low[:, 0], high[:, 1]]], axis=1)
    rho = np.array([cell.point.metrics["rho_inf"] if cell.point else np.nan for cell in cells])
    faces = colours.get_cmap().with_extremes(bad=_MISSING)(colours.norm(rho))
    # Edges of the same colour close the seams that a PDF viewer would show.
    axes.add_collection(PolyCollection(list(corners), facecolors=faces, edgecolors=faces, linewidths=0.2, zorder=0))
    entries = _draw_boundary(axes, cells, places, lines) | _draw_marks(axes, cells, places, low, high)
    if keys == (TEMPTATION, SUCKER) and all(select(c.params, ["game.R", "game.P"]) == _UNIT_PAYOFFS for c in cells):
        _label_classic_games(axes, places)
    return entries


def _lines(places: FloatArray) -> tuple[int, list[np.ndarray]]:
    """The dimension with fewer values, and the cells at each of them, in order along the other.

    The other's values may differ from line to line, as α does when it is set as a multiple of α_c.
    """
    across = int(np.unique(places[:, 1]).size < np.unique(places[:, 0]).size)
    order = np.argsort(places[:, 1 - across], kind="stable")
    return across, [order[places[order, across] == value] for value in np.unique(places[:, across])]


def _extents(axes: Axes, places: FloatArray, lines: tuple[int, list[np.ndarray]]) -> tuple[FloatArray, FloatArray]:
    """Each cell's lower and upper corner. Cells meet halfway between their values, as the axis measures it."""
    (across, members), scales = lines, (axes.xaxis.get_transform(), axes.yaxis.get_transform())
    low, high = np.empty_like(places), np.empty_like(places)
    borders = _borders(np.unique(places[:, across]), scales[across])
    for index, line in enumerate(members):
        low[line, across], high[line, across] = borders[index : index + 2]
        along = _borders(places[line, 1 - across], scales[1 - across])
        low[line, 1 - across], high[line, 1 - across] = along[:-1], along[1:]
    return low, high


def _borders(values: FloatArray, scale: Transform) -> FloatArray:
    at = scale.transform(values)
    padded = np.pad(at, 1, "reflect", reflect_type="odd") if at.size > 1 else at + np.array([-0.1, 0, 0.1])
    return scale.inverted().transform((padded[:-1] + padded[1:]) / 2)


def _draw_boundary(axes: Axes, cells: list[Cell], places: FloatArray, lines: tuple[int, list[np.ndarray]]) -> Entries:
    """Between where the master equations die out and survive or, if they survive everywhere, where they pass ½."""
    predicted = np.array([c.point.theory.metrics.get("theory/ame_rho", np.nan) if c.point else np.nan for c in cells])
    longest = max(map(len, lines[1]))
    grid = np.array([np.pad(line, (0, longest - line.size), "edge") for line in lines[1]])
    x, y = axes.transScale.transform(places)[grid].transpose(2, 0, 1)
    for level, name in ((SURVIVAL_SHARE, "AME: cooperation dies out"), (0.5, "AME: ρ∞ = ½")):
        if min(grid.shape) > 1 and (predicted <= level).any() and (predicted > level).any():
            # Sides and not values, since a jump may lie anywhere between two points.
            sides = np.ma.array(predicted > level, mask=np.isnan(predicted), dtype=float)[grid]
            look: style.Look = {"colors": _BOUNDARY, "linewidths": 1.6, "linestyles": "-", "corner_mask": True}
            axes.contour(x, y, sides, [0.5], transform=axes.transLimits + axes.transAxes, **look)
            return {name: style.sample(color=_BOUNDARY, linewidth=1.6)}
    return {}


def _draw_marks(axes: Axes, cells: list[Cell], places: FloatArray, low: FloatArray, high: FloatArray) -> Entries:
    entries: Entries = {}
    to_page = axes.transScale + axes.transLimits
    sizes = to_page.transform(high) - to_page.transform(low)
    size = float(np.clip(110 * np.median(sizes, axis=0).min(), 2, 7))
    look: style.Look = {
        "linestyle": "",
        "markersize": size,
        "markeredgewidth": size / 6,
        "path_effects": _halo(size / 3),
    }
    if any(unconverged := [cell.point is not None and not cell.point.converged for cell in cells]):
        entries["not converged"] = style.mark_unconverged(axes, *places[unconverged].T, **look)
    if any(missing := [cell.point is None for cell in cells]):
        entries["failed or unfinished"] = style.line(axes, *places[missing].T, marker="o", fillstyle="none", **look)
    # On an uneven grid a value is not in the middle of its cell.
    if (np.ptp(sizes, axis=0) > 0.05 * sizes.max(axis=0)).any():
        dots: style.Look = {"marker": "o", "markersize": 2.6, "markerfacecolor": "white", "markeredgewidth": 0.4}
        entries["simulated here"] = style.line(axes, *places[~np.array(missing)].T, linestyle="", **dots)
    return entries


def _label_classic_games(axes: Axes, places: FloatArray) -> None:
    axes.axvline(1, color="white", linewidth=0.8, linestyle=style.DASHES[1])
    axes.axhline(0, color="white", linewidth=0.8, linestyle=style.DASHES[1])
    sides = np.sign(places - (1, 0))
    for name, (right, top) in _CLASSIC_GAMES.items():
        if (sides == (1 if right else -1, 1 if top else -1)).all(axis=1).any():
            corner: style.Look = {"ha": "right" if right else "left", "va": "top" if top else "bottom", "zorder": 4}
            box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 2}
            x, y = (0.98 if far else 0.02 for far in (right, top))
            axes.text(x, y, name, transform=axes.transAxes, fontsize=style.SMALL, color="black", bbox=box, **corner)


def _add_colour_bar(figure: Figure, colours: ScalarMappable, name: str, rows: int) -> None:
    bar = figure.colorbar(colours, ax=figure.axes, shrink=max(1 / rows, 0.4), aspect=25, pad=0.02)
    bar.set_label(name, fontsize=style.LARGE, color="black", labelpad=4)
    bar.ax.tick_params(direction="out", colors="black", length=3.5, width=0.8, pad=3.5, labelsize=style.NORMAL)
    bar.ax.spines[:].set(edgecolor="black", linewidth=0.8)


def _halo(width: float) -> list[withStroke]:
    return [withStroke(linewidth=width, foreground="white")]
