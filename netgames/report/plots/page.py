"""The page around a plot's panels: a figure of our own with its title and legend, or the user's axes."""

import math
import re
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from netgames.errors import ParameterError
from netgames.report import style
from netgames.report.names import held_params
from netgames.report.plots.labels import symbol, title, wrapped
from netgames.results.records import PointResult, Sweep

UsersAxes = Axes | Sequence[Axes] | np.ndarray | None
MOST_INCHES, _MOST_ENTRIES_INSIDE = 60, 9
_LEGEND: style.Look = {"fontsize": "small", "columnspacing": 1.2, "labelspacing": 0.3}
_CHARACTER_WIDTH, _HANDLE_CHARACTERS = 0.56, 7  # the first in font sizes


def panel_axes(ax: UsersAxes, count: int, columns: int, size: tuple[float, float] = (1, 1)) -> list[Axes]:
    """The user's axes, or those of a new figure. A panel's `size` is in units of the user's size of figure."""
    if ax is None:
        rows = math.ceil(count / columns)
        inches = np.multiply(mpl.rcParams["figure.figsize"], size) * (columns, rows)
        figure = style.new_figure(*np.minimum(inches, MOST_INCHES))
        return [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    given = list(np.ravel(np.asarray(ax, dtype=object)))
    if not all(isinstance(axes, Axes) for axes in given):
        raise ParameterError("ax", ax, "is no matplotlib Axes; pass the second result of plt.subplots()")
    if len(given) != count:
        problem = f"does not fit a plot of {count} panels; pass one Axes for each, or leave out ax"
        raise ParameterError("ax", f"<{len(given)} Axes>", problem)
    return given


def heading(axes: Axes, text: str) -> None:
    if text:
        axes.set_title(wrapped(text, characters(_inches(axes))), fontsize="small")


def _inches(axes: Axes) -> float:
    return axes.get_position(original=True).width * axes.figure.bbox.width / axes.figure.dpi


def finish(panels: list[Axes], ax: UsersAxes, caption: list[str], full: bool = False) -> Figure:
    """A figure of our own gets the caption, and one legend below. The user's gets only a legend for each Axes.

    It goes above one that is `full`, or for which it is too long.
    """
    figure = panels[0].get_figure(root=True)
    assert isinstance(figure, Figure)
    if ax is None:
        figure.suptitle(caption_text(caption, figure.get_figwidth()), fontsize="small")
        add_legend(figure, legend_entries(panels))
        style.set_fonts(figure)
        return figure
    for axes in panels:
        if len(entries := legend_entries([axes])) > (0 if full else _MOST_ENTRIES_INSIDE):
            above: style.Look = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "frameon": False, "borderpad": 0}
            above |= {"ncols": legend_columns(entries, _inches(axes)), "title": axes.get_title()}
            axes.legend(entries.values(), entries, title_fontsize="small", **_LEGEND | above)
            axes.set_title("")
        elif entries:
            axes.legend(entries.values(), entries, **_LEGEND)
        style.set_fonts(axes)
    return figure


def sweep_caption(sweep: Sweep, results: dict[str, PointResult], notes: list[str]) -> list[str]:
    if len(results) < len(sweep.points):
        notes = [*notes, f"{len(results)} of {len(sweep.points)} points finished"]
    if sweep.paired:
        notes = [*notes, f"{' and '.join(map(symbol, sweep.paired))} vary together"]
    return [title(held_params(sweep)), "; ".join(notes)]


def caption_text(lines: list[str], inches: float) -> str:
    return "\n".join(wrapped(line, characters(inches)) for line in lines if line)


def legend_entries(panels: list[Axes]) -> dict[str, Any]:
    """Each label once, as it means the same in every panel. The simulated curves come first."""
    pairs = [pair for axes in panels for pair in zip(*axes.get_legend_handles_labels(), strict=True)]
    entries = {name: handle for handle, name in sorted(pairs, key=lambda pair: not isinstance(pair[0], Container))}
    return {} if list(entries) == ["simulation"] else entries


def add_legend(figure: Figure, entries: dict[str, Any], loc: Any = "outside lower center") -> None:
    if entries:
        rows = math.ceil(len(entries) / legend_columns(entries, figure.get_figwidth()))
        columns = math.ceil(len(entries) / rows)
        figure.legend(entries.values(), entries, loc=loc, ncols=columns, frameon=False, **_LEGEND)


def legend_columns(entries: dict[str, Any], inches: float) -> int:
    lengths = [len(re.sub(r"\$\\\S+\$", "xx", name)) + _HANDLE_CHARACTERS for name in entries]  # TeX is short in print
    widest = np.cumsum(sorted(lengths, reverse=True))
    return max(1, int((widest <= characters(inches)).sum()))


def characters(inches: float) -> int:
    """How many small ones fit."""
    return int(72 * inches / (_CHARACTER_WIDTH * FontProperties(size="small").get_size_in_points()))
