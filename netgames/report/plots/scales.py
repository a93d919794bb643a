"""The axis of a swept number."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from netgames.arrays import FloatArray
from netgames.report.plots.labels import axis_label

MOST_VALUES_TICKED = 7


def set_scale(axes: Axes, side: str, key: str, values: FloatArray) -> None:
    """Label the "x" or "y" axis, and make it logarithmic if its sorted values call for that. Zero keeps a place."""
    axis, positive = getattr(axes, f"{side}axis"), values[values > 0]
    axis.set_label_text(axis_label(key))
    if not values.size:
        axis.set_ticks([])
    elif values[0] >= 0 and _wants_log(key, positive):
        scale = getattr(axes, f"set_{side}scale")
        scale("log") if values[0] else scale("symlog", linthresh=positive[0], linscale=0.5)
        if positive[-1] < 100 * positive[0] and values.size <= MOST_VALUES_TICKED:
            axis.set_ticks(values, [f"{value:.12g}" for value in values])
        axis.set_minor_formatter(NullFormatter())
    elif (values == values.round()).all():
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _wants_log(key: str, values: FloatArray) -> bool:
    """For sizes, for a geometric series, and for a wide grid whose values crowd at its low end."""
    if values.size < 2 or values[-1] < 8 * values[0]:
        return False
    ratios = np.diff(np.log(values))
    geometric = values.size >= 4 and ratios.max() < 1.5 * ratios.min()
    return bool(
        key == "topology.n" or geometric or (values[-1] >= 50 * values[0] and np.median(values) < values[-1] / 4)
    )
