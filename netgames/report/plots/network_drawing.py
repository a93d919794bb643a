"""A small network laid out and drawn once, so that showing a state on it only chooses between two images."""

import hashlib
import math
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from netgames.arrays import FloatArray, IntArray
from netgames.results.records import Picture

SIDE, MARGIN = 720, 20
MOST_EDGES_DRAWN = 20_000
# A larger lattice is drawn as cells.
LONGEST_SIDE_WITH_EDGES = 24
_OVERSAMPLING, _GAP_PIXELS = 2, 1.5
_OUTLINE, _OUTLINE_PIXELS = 60, 1.0
_WIDEST_LINE_PIXELS, _LONGEST_ARROW_PIXELS = 5, 10
_DRAWINGS_KEPT = 16
_kept: dict[bytes, "Drawing"] = {}


@dataclass(frozen=True, eq=False)
class Drawing:
    """A pixel shows `filled` while its owner cooperates, and `hollow` otherwise."""

    filled: np.ndarray
    hollow: np.ndarray
    owner: np.ndarray
    key: list[str]

    def show(self, state: IntArray) -> np.ndarray:
        cooperates = state.astype(bool).take(self.owner)
        return self.hollow - cooperates * (self.hollow - self.filled)


def drawing_of(picture: Picture) -> Drawing:
    """The points of a sweep share their first network, and so its drawing."""
    n, weights = picture.states.shape[1], b"" if picture.weights is None else picture.weights.tobytes()
    name = hashlib.sha1(repr((n, picture.directed)).encode() + picture.edges.tobytes() + weights).digest()
    if (drawing := _kept.get(name)) is None:
        if len(_kept) >= _DRAWINGS_KEPT:
            _kept.clear()
        drawing = _kept[name] = draw_network(n, picture.edges, picture.weights, picture.directed)
    return drawing


def draw_network(n: int, edges: IntArray, weights: FloatArray | None = None, directed: bool = False) -> Drawing:
    """Cooperators are dark discs and defectors hollow ones, growing with the degree."""
    grid, room, key = grid_layout(n, edges), SIDE - 2 * MARGIN, ["● cooperates    ○ defects"]
    if grid and math.isqrt(n) > LONGEST_SIDE_WITH_EDGES and weights is None and not directed:
        return _draw_cells(math.isqrt(n))
    degrees = np.bincount(edges.ravel(), minlength=n)
    radii = np.clip(min(9, 24 / n**0.25) * ((degrees + 1) / (degrees.mean() + 1)) ** 0.3, 2.5, MARGIN - 4)
    if grid:
        places, drawn = grid
    else:
        from netgames.report.plots.layout import layout, spread

        drawn = np.random.default_rng(0).permutation(len(edges))[:MOST_EDGES_DRAWN]
        places = spread(layout(n, edges[drawn]), (radii + _GAP_PIXELS) / room)
        if len(drawn) < len(edges):
            key[0] += f"    {len(drawn):,} of {len(edges):,} edges drawn"
    strength = None
    if weights is not None and weights.size and np.ptp(weights):
        strength = np.sqrt(weights[drawn] / weights.max())
        key.append(f"heavier lines for greater weights, from {weights.min():.3g} to {weights.max():.3g}")
    if directed:
        key.append("an arrow points at the player who is watched")
    places = MARGIN + room * places
    filled = _edge_layer(places[edges[drawn]], strength, radii[edges[drawn, 1]] if directed else None)
    drawing = Drawing(filled, filled.copy(), np.zeros((SIDE, SIDE), dtype=np.min_scalar_type(n)), key)
    for player in np.argsort(degrees, kind="stable").tolist():
        _add_disc(drawing, player, places[player], radii[player])
    return drawing


def grid_layout(n: int, edges: IntArray) -> tuple[FloatArray, IntArray] | None:
    """For a square lattice with four or eight neighbours, the places, and which edges do not wrap round."""
    side = math.isqrt(n)
    straight, diagonal = 2 * side * (side - 1), 2 * (side - 1) ** 2
    if side < 3 or side * side != n or len(edges) not in (2 * n, 4 * n, straight, straight + diagonal):
        return None
    places = np.column_stack(np.divmod(np.arange(n), side))
    steps = np.abs(places[edges[:, 0]] - places[edges[:, 1]])
    if (np.minimum(steps, side - steps) > 1).any():
        return None
    return places[:, ::-1] / (side - 1), np.flatnonzero(steps.max(axis=1) == 1)


def _draw_cells(side: int) -> Drawing:
    pixels = max((SIDE - 2 * MARGIN) // side, 1)
    owner = (
        np.arange(side**2, dtype=np.min_scalar_type(side**2)).reshape(side, side).repeat(pixels, 0).repeat(pixels, 1)
    )
    across = max((SIDE - len(owner)) // 2, MARGIN)

    def framed(inside: np.ndarray, frame: int, outside: int) -> np.ndarray:
        margins = (MARGIN // 2,) * 2, (across - 1,) * 2
        return np.pad(np.pad(inside, 1, constant_values=frame), margins, constant_values=outside)

    filled, hollow = (framed(np.full(owner.shape, shade, dtype=np.uint8), _OUTLINE, 255) for shade in (0, 255))
    return Drawing(filled, hollow, framed(owner, 0, 0), ["■ cooperates    □ defects"])


def _add_disc(drawing: Drawing, player: int, place: FloatArray, radius: float) -> None:
    (left, top), size = (place - radius - 1).astype(int), int(2 * radius) + 4
    box = np.s_[top : top + size, left : left + size]
    across, down = np.arange(left, left + size) + 0.5, np.arange(top, top + size)[:, None] + 0.5
    depth = radius + 0.5 - np.hypot(across - place[0], down - place[1])
    cover, inside = depth.clip(0, 1), (depth - _OUTLINE_PIXELS).clip(0, 1)
    drawing.filled[box] = drawing.filled[box] * (1 - cover)
    drawing.hollow[box] = drawing.hollow[box] * (1 - cover) + _OUTLINE * (cover - inside) + 255 * inside
    drawing.owner[box][cover > 0] = player


def _edge_layer(ends: FloatArray, strength: FloatArray | None, arrow_gaps: FloatArray | None) -> np.ndarray:
    """`ends` is (edges, 2, 2). A strength is at most 1, and an arrow stops short of the second end by its gap."""
    image = Image.new("L", (_OVERSAMPLING * SIDE,) * 2, "white")
    pen = ImageDraw.Draw(image)
    crowded = np.hypot(*(ends[:, 0] - ends[:, 1]).T).sum() > 150 * SIDE
    greys, widths = np.full(len(ends), 200 if crowded else 150), np.full(len(ends), 1 if crowded else 2)
    if strength is not None:
        greys = ((225 if crowded else 195) - 120 * strength).astype(int)
        widths = np.ceil(widths * _WIDEST_LINE_PIXELS * strength**2).astype(int)
    heads = None if arrow_gaps is None else _OVERSAMPLING * _arrow_heads(ends, arrow_gaps, widths)
    # The heaviest last, so that they are on top.
    for edge in np.argsort(-greys, kind="stable").tolist():
        pen.line((_OVERSAMPLING * ends[edge]).ravel().tolist(), fill=int(greys[edge]), width=int(widths[edge]))
        if heads is not None:
            pen.polygon(heads[edge].ravel().tolist(), fill=int(0.7 * greys[edge]))
    return np.array(image.reduce(_OVERSAMPLING))


def _arrow_heads(ends: FloatArray, gaps: FloatArray, widths: IntArray) -> FloatArray:
    along = ends[:, 1] - ends[:, 0]
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    length = (np.minimum(_LONGEST_ARROW_PIXELS, 1.3 * np.median(gaps if gaps.size else 0)) + widths / 2)[:, None]
    tip = ends[:, 1] - along * gaps[:, None]
    base, wing = tip - along * length, along[:, ::-1] * (1, -1) * 0.33 * length
    return np.stack([tip, base + wing, base - wing], axis=1)
