"""The plain matplotlib that the rows share."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from experiments.common.style import COLOURS, MARKERS, row_of_axes

PUBLISHED: dict[str, Any] = {"color": "0.25", "linestyle": "--", "linewidth": 1, "label": "published"}


def panels(canvas: Figure, x: str, y: str, *titles: str) -> list[Axes]:
    """A row of panels with the same labels."""
    row = row_of_axes(canvas, (np.clip(3.5 * len(titles), 5.5, 11.5), 3.7), list(titles), fontsize=9)
    for axes in row:
        axes.set_xlabel(x)
    row[0].set_ylabel(y)
    return row


def dots(axes: Axes, x: ArrayLike, y: ArrayLike, sem: ArrayLike, label: str = "measured", line: str = "") -> None:
    """A series with error bars, in the next colour, and the legend of all that is drawn so far."""
    number = len(axes.containers)
    style: dict[str, Any] = {"color": COLOURS[number], "markersize": 4, "linewidth": 1, "markerfacecolor": "none"}
    if np.size(x) > 50:  # markers would merge
        style["markersize"] = 0
    axes.errorbar(x, y, sem, fmt=MARKERS[number] + line, label=label, **style)
    axes.legend(fontsize=8, framealpha=1)


def shares(axes: Axes, table: pd.DataFrame, key: str) -> None:
    """Of the public goods game's actions."""
    for action in ("cooperate", "defect", "loner", "punish"):
        if (share := f"share/{action}") in table:
            dots(axes, table[key], table[share], table[f"{share}_sem"], action, "-")


def plane(axes: Axes, table: pd.DataFrame) -> None:
    """ρ∞ over T and S. The last panel of the figure gets the colour bar."""
    grid = table.pivot_table(index="game.S", columns="game.T", values="rho_inf")
    mesh = axes.pcolormesh(grid.columns, grid.index, grid, vmin=0, vmax=1)
    axes.set(xticks=[0, 1, 2], yticks=[-1, 0, 1])
    axes.axhline(0, color="white", linewidth=1)
    axes.axvline(1, color="white", linewidth=1)
    box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}
    axes.text(0.05, -0.95, "stag hunt", fontsize=8, bbox=box)
    axes.text(1.95, 0.95, "snowdrift", fontsize=8, bbox=box, ha="right", va="top")
    if axes is axes.figure.axes[-1]:
        axes.figure.colorbar(mesh, label="cooperators ρ∞")
