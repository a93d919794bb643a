"""The parts of a point's picture files, as pixels.

Nearly all of matplotlib's time goes to ticks, labels, legends and a network's edges. A panel keeps those as pixels, and
draws only the data anew for each point, so callers round their limits to a few values.
"""

import math
import re
import threading
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.transforms import IdentityTransform
from PIL import Image

from netgames.report import style
from netgames.report.plots import page

Limits = Callable[[Axes], None]  # sets them; equal limits must compare equal
IN_USE = threading.Lock()
_FRAMES_KEPT, _LINE_PIXELS, _SHADES = 24, 25, 16
_legends: dict[Hashable, np.ndarray] = {}


class Panel:
    """`draw_frame` adds what is the same for every point. `box` places the axes within the pixels."""

    def __init__(
        self, width: int, height: int, box: tuple[float, float, float, float], draw_frame: Callable[[Axes], object]
    ) -> None:
        self._canvas = FigureCanvasAgg(_pixel_figure(width, height))
        self.axes = self._canvas.figure.add_axes(box, autoscale_on=False)
        draw_frame(self.axes)
        self._lasting = set(self.axes.get_children())
        self._frame = lru_cache(_FRAMES_KEPT)(self._draw_frame)
        self._limits: Limits | None = None

    def render(self, draw: Callable[[Axes], Limits | None]) -> tuple[np.ndarray, dict[str, Any]]:
        """The pixels, and the legend's entries."""
        try:
            limits = draw(self.axes)
            if limits and limits != self._limits:
                limits(self.axes)
                self._limits = limits
            for artist in (data := self._data()):
                artist.set_visible(False)
            self._canvas.restore_region(self._frame(limits))
            for artist in data:
                artist.set_visible(True)
                self.axes.draw_artist(artist)
            return np.array(self._canvas.buffer_rgba()), page.legend_entries([self.axes])
        finally:
            for artist in self._data():
                artist.remove()

    def _data(self) -> list[Artist]:
        return sorted((each for each in self.axes.get_children() if each not in self._lasting), key=Artist.get_zorder)

    def _draw_frame(self, _limits: Limits | None) -> Any:
        _pixels(self._canvas.figure)
        return self._canvas.copy_from_bbox(self.axes.figure.bbox)


def current_style() -> str:
    """What was kept under another style must not be used."""
    return repr([value for key, value in dict.items(mpl.rcParams) if key != "backend"])


def picture(caption: list[str], body: np.ndarray, entries: dict[str, Any], colours: list[str]) -> Image.Image:
    """The body between its caption and its legend, in shades of the colours: one byte a pixel compresses quickly."""
    width = body.shape[1]
    pixels = np.vstack([_caption_strip(caption, width), body, _legend_strip(entries, width, colours)])
    inks, paper = np.array([to_rgb(colour) for colour in [style.ink(), *colours]]), np.array(to_rgb(style.paper()))
    steps = np.linspace(0, 1, min(_SHADES, 254 // len(inks)) + 1)[1:, None, None]
    shades = [paper, to_rgb(mpl.rcParams["figure.facecolor"]), *(paper + steps * (inks - paper)).reshape(-1, 3)]
    palette = Image.new("P", (1, 1))
    palette.putpalette((255 * np.array(shades)).round().astype(np.uint8).tobytes())
    image = Image.frombytes("RGB", (width, len(pixels)), pixels.data, "raw", "RGBX")
    return image.quantize(palette=palette, dither=Image.Dither.NONE)


def _caption_strip(lines: list[str], width: int) -> np.ndarray:
    rows, look = [], current_style()
    for text in ["", *page.caption_text(lines, width / _dpi()).split("\n")]:
        row = np.hstack([_phrase(phrase, look) for phrase in re.split(r"(?<=[,;:]) ", text)])[:, :width]
        room = width - row.shape[1]
        rows.append(np.pad(row, ((0, 0), (room // 2, room - room // 2), (0, 0)), "edge"))
    return np.vstack(rows)[_LINE_PIXELS // 2 :]


@lru_cache(256)
def _phrase(text: str, _style: str) -> np.ndarray:
    """Setting type is slow, and most phrases come again at the next point."""
    figure = _pixel_figure(_LINE_PIXELS * (len(text) + 1), _LINE_PIXELS)
    shown = figure.text(3, 8, text, fontsize="small", transform=IdentityTransform())
    return _pixels(figure)[:, : round(shown.get_window_extent().x1) + 3].copy()


def _legend_strip(entries: dict[str, Any], width: int, colours: list[str]) -> np.ndarray:
    """A label must always stand for the same look, given the colours."""
    name = tuple(entries), width, tuple(colours), current_style()
    if name not in _legends:
        if len(_legends) >= _FRAMES_KEPT:
            _legends.clear()
        figure = _pixel_figure(
            width, _LINE_PIXELS * math.ceil(len(entries) / page.legend_columns(entries, width / _dpi())) + 16
        )
        page.add_legend(figure, entries, "center")
        _legends[name] = _pixels(figure)
    return _legends[name]


def _dpi() -> float:
    """These pictures have a fixed number of pixels, so their text must have too, whatever the style's font size."""
    return style.DPI * 10 / mpl.rcParams["font.size"]


def _pixel_figure(width: int, height: int) -> Figure:
    return style.new_figure((width + 1e-6) / _dpi(), (height + 1e-6) / _dpi(), _dpi(), layout="none")


def _pixels(figure: Figure) -> np.ndarray:
    style.set_fonts(figure)
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())  # type: ignore[attr-defined]
