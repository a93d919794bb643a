"""state.png and animation.gif: who cooperates in the first realization on a small network."""

from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from netgames.files import atomic_write
from netgames.report import style
from netgames.report.plots.caption import LINE_PIXELS, captioned, font
from netgames.report.plots.labels import title
from netgames.report.plots.network_drawing import SIDE, drawing_of
from netgames.results.records import Picture, PointResult

MOST_FRAMES = 100
FRAME_MILLISECONDS, LAST_FRAME_MILLISECONDS = 120, 2000
_STOPS = {"rest": "at rest", "plateau": "on a plateau", "cycle": "in a cycle", "max_rounds": "not converged"}


def write_state(point: PointResult, picture: Picture, path: Path) -> None:
    style.save_image(_frame(point, picture, len(picture.rounds) - 1), path)


def write_animation(point: PointResult, picture: Picture, path: Path) -> None:
    count = len(picture.rounds)
    chosen = np.linspace(0, count - 1, min(count, MOST_FRAMES)).round().astype(int)
    first, *rest = (_frame(point, picture, index) for index in chosen)
    durations = [FRAME_MILLISECONDS] * len(rest) + [LAST_FRAME_MILLISECONDS]
    with atomic_write(path) as file:
        first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=False)


def frame_text(point: PointResult, picture: Picture, index: int) -> str:
    text = f"first realization, round {picture.rounds[index]}: ρ = {picture.states[index].mean():.3f}"
    return f"{text}, {_STOPS[point.realizations['stop'][0]]}" if index == len(picture.rounds) - 1 else text


def _frame(point: PointResult, picture: Picture, index: int) -> Image.Image:
    drawing = drawing_of(picture.states.shape[1], picture.edges)
    key = "● cooperates    ○ defects"
    if drawing.edges_drawn < len(picture.edges):
        key += f"    {drawing.edges_drawn:,} of {len(picture.edges):,} edges drawn"
    page = Image.new("L", (SIDE, SIDE + LINE_PIXELS + 4), "white")
    page.paste(drawing.show(picture.states[index]))
    ImageDraw.Draw(page).text((SIDE // 2, SIDE), key, fill="black", font=font(), anchor="ma")
    page = captioned(page, [title(point.params), frame_text(point, picture, index)])
    page.putpalette(_palette())
    return page


@cache
def _palette() -> bytes:
    """Grey levels as shades from dark blue to white. One byte a pixel is quick to compress, and suits a GIF."""
    return np.linspace((8, 48, 107), (255, 255, 255), 256).round().astype(np.uint8).tobytes()
