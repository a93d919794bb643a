"""state.png and animation.gif: who plays what in the first realization."""

import hashlib
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from netgames.files import atomic_write
from netgames.report import style
from netgames.report.plots import page, panel
from netgames.report.plots.labels import title
from netgames.report.plots.network_drawing import Drawing
from netgames.results.params import share_text
from netgames.results.records import Picture, PointResult

MOST_FRAMES = 100
FRAME_MILLISECONDS, LAST_FRAME_MILLISECONDS = 120, 2000
_SIDE_PIXELS, _MARGIN_PIXELS, _DRAWINGS_KEPT = 700, 10, 8
_STOPS = {"rest": "at rest", "plateau": "on a plateau", "cycle": "in a cycle", "max_rounds": "not converged"}
_kept: dict[tuple[bytes, str], tuple[Drawing, panel.Panel]] = {}


def write_state(point: PointResult, picture: Picture, path: Path) -> None:
    style.save_image(_frames(point, picture, [len(picture.rounds) - 1])[0], path)


def write_animation(point: PointResult, picture: Picture, path: Path) -> None:
    count = len(picture.rounds)
    first, *rest = _frames(
        point, picture, np.linspace(0, count - 1, min(count, MOST_FRAMES)).round().astype(int).tolist()
    )
    durations = [FRAME_MILLISECONDS] * len(rest) + [LAST_FRAME_MILLISECONDS]
    with atomic_write(path) as file:
        first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=False)


def state_figure(point: PointResult, picture: Picture, ax: page.UsersAxes = None) -> Figure:
    drawing, (axes,), last = Drawing(picture), page.panel_axes(ax, 1, 1), len(picture.rounds) - 1
    drawing.draw_edges(axes)
    _draw_state(axes, point, picture, drawing, last)
    return page.finish([axes], ax, _caption(point, picture, drawing, last), full=True)


def frame_text(point: PointResult, picture: Picture, index: int) -> str:
    text = f"first realization, round {picture.rounds[index]}"
    if not point.actions:
        text += f": ρ = {share_text(picture.states[index].mean(), 3)}"
    stop = point.realizations["stop"][0]
    return f"{text}, {_STOPS.get(stop, f'end of the {stop}')}" if index == len(picture.rounds) - 1 else text


def _caption(point: PointResult, picture: Picture, drawing: Drawing, index: int) -> list[str]:
    return [title(point.params), frame_text(point, picture, index), *drawing.notes]


def _colours(point: PointResult) -> dict[str, str]:
    return style.action_colours(point.actions or ["defect", "cooperate"])


def _draw_state(axes: Axes, point: PointResult, picture: Picture, drawing: Drawing, index: int) -> None:
    colours = _colours(point)
    drawing.draw_players(axes, picture.states[index], list(colours.values()))
    dot: style.Look = {"marker": "o", "linestyle": "", "markersize": style.marker_size(1.7)}
    for action, colour in colours.items():
        style.key(axes, style.plain(action), color=colour, **dot)
    for (name, seeds), width in zip(_seeds(point, picture).items(), (1.3, 0.4), strict=False):
        if len(seeds):
            drawing.draw_rings(axes, seeds, linewidths=width)
            style.key(axes, name, fillstyle="none", markeredgewidth=width, **dot)


def _seeds(point: PointResult, picture: Picture) -> dict[str, np.ndarray]:
    if picture.seeds is not None:
        return {"seed": picture.seeds}
    share = (point.players or {}).get("seed", np.empty(0))
    return {"seed": np.flatnonzero(share == 1), "seed in some realizations": np.flatnonzero((share > 0) & (share < 1))}


def _frames(point: PointResult, picture: Picture, indices: list[int]) -> list[Image.Image]:
    frames = []
    with panel.IN_USE:
        drawing, reused = _drawing_of(picture)
        for index in indices:
            body, entries = reused.render(
                partial(_draw_state, point=point, picture=picture, drawing=drawing, index=index)
            )
            frames.append(
                panel.picture(_caption(point, picture, drawing, index), body, entries, [*_colours(point).values()])
            )
    return frames


def _drawing_of(picture: Picture) -> tuple[Drawing, panel.Panel]:
    """The points of a sweep share their first network, and so its drawing."""
    weights = b"" if picture.weights is None else picture.weights.tobytes()
    network = repr((picture.states.shape[1], picture.directed)).encode() + picture.edges.tobytes() + weights
    name = hashlib.sha1(network).digest(), panel.current_style()
    if name not in _kept:
        if len(_kept) >= _DRAWINGS_KEPT:
            _kept.clear()
        drawing = Drawing(picture)
        # Every cell of a lattice gets the same whole number of pixels.
        side = drawing.cells * max(1, round(_SIDE_PIXELS / drawing.cells)) if drawing.cells else _SIDE_PIXELS
        width = max(side, _SIDE_PIXELS) + 2 * _MARGIN_PIXELS
        box = (width - side) // 2 / width, 0, side / width, 1
        _kept[name] = drawing, panel.Panel(width, side, box, drawing.draw_edges)
    return _kept[name]
