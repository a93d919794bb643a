"""state.png and animation.gif: who cooperates in the first realization on a small network."""

from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image

from netgames.files import atomic_write
from netgames.report import style
from netgames.report.plots.caption import text_band
from netgames.report.plots.labels import title
from netgames.report.plots.network_drawing import Drawing, drawing_of
from netgames.results.params import share_text
from netgames.results.records import Picture, PointResult

MOST_FRAMES = 100
FRAME_MILLISECONDS, LAST_FRAME_MILLISECONDS = 120, 2000
_STOPS = {"rest": "at rest", "plateau": "on a plateau", "cycle": "in a cycle", "max_rounds": "not converged"}


def write_state(point: PointResult, picture: Picture, path: Path) -> None:
    style.save_image(_frame(point, picture, drawing_of(picture), len(picture.rounds) - 1), path)


def write_animation(point: PointResult, picture: Picture, path: Path) -> None:
    count = len(picture.rounds)
    chosen = np.linspace(0, count - 1, min(count, MOST_FRAMES)).round().astype(int)
    drawing = drawing_of(picture)
    first, *rest = (_frame(point, picture, drawing, index) for index in chosen)
    durations = [FRAME_MILLISECONDS] * len(rest) + [LAST_FRAME_MILLISECONDS]
    with atomic_write(path) as file:
        first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=False)


def frame_text(point: PointResult, picture: Picture, index: int) -> str:
    text = f"first realization, round {picture.rounds[index]}: ρ = {share_text(picture.states[index].mean(), 3)}"
    stop = point.realizations["stop"][0]
    return f"{text}, {_STOPS.get(stop, f'end of the {stop}')}" if index == len(picture.rounds) - 1 else text


def _frame(point: PointResult, picture: Picture, drawing: Drawing, index: int) -> Image.Image:
    network = drawing.show(picture.states[index])
    above, below = [title(point.params), frame_text(point, picture, index)], drawing.key
    page = Image.fromarray(np.vstack([text_band(above, network.shape[1]), network, text_band(below, network.shape[1])]))
    page.putpalette(_palette())
    return page


@cache
def _palette() -> bytes:
    """Grey levels as shades from dark blue to white. One byte a pixel is quick to compress, and suits a GIF."""
    return np.linspace((8, 48, 107), (255, 255, 255), 256).round().astype(np.uint8).tobytes()
