"""One panel that is drawn again for each point of a sweep.

Nearly all of matplotlib's time goes to ticks, labels and legends. A panel keeps those as pixels, and draws only the
data anew, so callers round their limits to a few values.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from netgames.report import style
from netgames.report.plots.labels import tick_text

WIDTH, HEIGHT = 3.4, 3.55
MARGINS = (0.19, 0.31, 0.77, 0.66)
_FRAMES_KEPT = 24


@dataclass(frozen=True)
class Limits:
    left: float
    right: float
    top: float
    log_x: bool  # but linear up to 1, so that 0 has a place


class Panel:
    """Add labelled data to `axes`, then `render`. A label must always stand for the same style."""

    def __init__(self, x_label: str, y_label: str) -> None:
        figure = style.new_figure(WIDTH, HEIGHT, arranged=False)
        self._canvas = FigureCanvasAgg(figure)
        self.axes = style.dress(figure.add_axes(MARGINS, xlabel=x_label, ylabel=y_label, autoscale_on=False))
        self._frame = lru_cache(_FRAMES_KEPT)(self._draw_frame)
        self._limits: Limits | None = None

    def render(self, limits: Limits) -> np.ndarray:
        """The panel as pixels of four bytes, RGBA. Its data is then removed."""
        data = sorted([*self.axes.patches, *self.axes.collections, *self.axes.lines], key=lambda item: item.zorder)
        try:
            for artist in data:
                artist.set_animated(True)
            if limits != self._limits:
                set_limits(self.axes, limits)
                self._limits = limits
            self._canvas.restore_region(self._frame(limits, tuple(self.axes.get_legend_handles_labels()[1])))
            for artist in data:
                self.axes.draw_artist(artist)
            return np.array(self._canvas.buffer_rgba()).view(np.uint32)[..., 0]
        finally:
            for artist in data:
                artist.remove()

    def _draw_frame(self, _limits: Limits, _labels: tuple[str, ...]) -> Any:
        add_legend(self.axes)
        style.finish(self._canvas.figure)
        self._canvas.draw()
        return self._canvas.copy_from_bbox(self.axes.figure.bbox)


def add_legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    style.legend(axes, entries, bbox_to_anchor=(-0.22, -0.2), ncols=2, columnspacing=1.2, labelspacing=0.3)


def set_limits(axes: Axes, limits: Limits) -> None:
    if limits.log_x:
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
        axes.set_xticks(_log_ticks(limits))
    else:
        axes.set_xscale("linear")
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(tick_text))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlim(limits.left, limits.right)
    axes.set_ylim(-0.03 * limits.top, 1.03 * limits.top)
    axes.set_yticks(np.linspace(0, limits.top, 6))


def round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20, …"""
    decade = 10.0 ** np.floor(np.log10(value))
    return float(next(step * decade for step in (1, 2, 5, 10) if step * decade >= value))


def _log_ticks(limits: Limits) -> list[float]:
    steps = (1, 2, 5) if limits.right <= 100 * limits.left else (1,)
    ticks = [0, *(step * 10.0**power for power in range(13) for step in steps)]
    ticks = [tick for tick in ticks if limits.left <= tick <= limits.right]
    return ticks[:: 1 + len(ticks) // 9]
