"""A small network laid out and drawn once, so that showing a state on it only chooses between two images."""

from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from netgames.arrays import FloatArray, IntArray
from netgames.report.plots.layout import grid_layout, layout, spread

SIDE, MARGIN = 720, 20
MOST_EDGES_DRAWN = 20_000
_OVERSAMPLING, _GAP_PIXELS = 2, 1.5
_OUTLINE, _OUTLINE_PIXELS = 60, 1.0


class NetworkDrawing:
    """Cooperators are dark discs and defectors hollow ones, growing with the degree."""

    def __init__(self, n: int, edges: IntArray) -> None:
        degrees = np.bincount(edges.ravel(), minlength=n)
        relative = (degrees + 1) / (degrees.mean() + 1)
        radii = np.clip(min(9, 24 / n**0.25) * relative**0.3, 2.5, MARGIN - 4)
        room = SIDE - 2 * MARGIN
        if grid := grid_layout(n, edges):
            places, edges = grid
        else:
            edges = edges[np.random.default_rng(0).permutation(len(edges))[:MOST_EDGES_DRAWN]]
            places = spread(layout(n, edges), (radii + _GAP_PIXELS) / room)
        self.edges_drawn = len(edges)
        places = MARGIN + room * places
        self._filled = _edge_layer(places, edges)
        self._hollow = self._filled.copy()
        self._owner = np.zeros((SIDE, SIDE), dtype=np.uint16)
        for player in np.argsort(degrees, kind="stable").tolist():
            self._add_disc(player, places[player], radii[player])

    def show(self, state: IntArray) -> Image.Image:
        return Image.fromarray(np.where(state.astype(bool).take(self._owner), self._filled, self._hollow))

    def _add_disc(self, player: int, place: FloatArray, radius: float) -> None:
        (left, top), size = (place - radius - 1).astype(int), int(2 * radius) + 4
        box = np.s_[top : top + size, left : left + size]
        across, down = np.arange(left, left + size) + 0.5, np.arange(top, top + size)[:, None] + 0.5
        depth = radius + 0.5 - np.hypot(across - place[0], down - place[1])
        cover, inside = depth.clip(0, 1), (depth - _OUTLINE_PIXELS).clip(0, 1)
        self._filled[box] = self._filled[box] * (1 - cover)
        self._hollow[box] = self._hollow[box] * (1 - cover) + _OUTLINE * (cover - inside) + 255 * inside
        self._owner[box][cover > 0] = player


def drawing_of(n: int, edges: IntArray) -> NetworkDrawing:
    """The points of a sweep share their first network, and so its drawing."""
    return _kept_drawing(n, edges.astype(np.int32).tobytes())


@lru_cache(maxsize=16)
def _kept_drawing(n: int, edges: bytes) -> NetworkDrawing:
    return NetworkDrawing(n, np.frombuffer(edges, dtype=np.int32).reshape(-1, 2))


def _edge_layer(places: FloatArray, edges: IntArray) -> np.ndarray:
    image = Image.new("L", (_OVERSAMPLING * SIDE,) * 2, "white")
    pen = ImageDraw.Draw(image)
    length = np.hypot(*(places[edges[:, 0]] - places[edges[:, 1]]).T).sum()
    grey, thickness = (150, 2) if length < 150 * SIDE else (200, 1)
    for ends in (_OVERSAMPLING * places[edges]).reshape(-1, 4).tolist():
        pen.line(ends, fill=grey, width=thickness)
    return np.array(image.reduce(_OVERSAMPLING))
