"""Where the cells of a phase diagram lie, on axes that may be uneven or logarithmic."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from netgames.arrays import FloatArray

Lines = tuple[int, list[np.ndarray]]


def cell_lines(places: FloatArray) -> Lines:
    """The dimension with fewer values, and the cells at each of them, in order along the other.

    The other's values may differ from line to line, as α does when it is set as a multiple of α_c.
    """
    across = int(np.unique(places[:, 1]).size < np.unique(places[:, 0]).size)
    order = np.argsort(places[:, 1 - across], kind="stable")
    return across, [order[places[order, across] == value] for value in np.unique(places[:, across])]


def cell_extents(axes: Axes, places: FloatArray, lines: Lines) -> tuple[FloatArray, FloatArray]:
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
