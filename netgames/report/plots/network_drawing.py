"""A network on matplotlib's axes: discs and lines, or for a large square lattice an image."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array

from netgames.arrays import FloatArray, IntArray
from netgames.report import style
from netgames.report.plots.layout import lattice_side, layout, spread
from netgames.results.records import Picture

MOST_EDGES_DRAWN = 20_000
# A larger lattice is drawn as an image.
LONGEST_SIDE_WITH_EDGES = 24
# In units of the drawing's side.
_SMALLEST_RADIUS, _USUAL_RADIUS, _MARGIN, _GAP, _ARROW = 0.0037, 0.014, 0.035, 0.002, 0.016


class Drawing:
    """The players' places in the unit square. `notes` say what the lines mean."""

    def __init__(self, picture: Picture) -> None:
        n, edges = picture.states.shape[1], picture.edges
        side = lattice_side(n, edges)
        self.cells = side if side and side > LONGEST_SIDE_WITH_EDGES else None  # along each side of the image
        self.notes: list[str] = []
        if side:
            grid = np.column_stack(np.divmod(np.arange(n), side)[::-1])
            self.places = (grid + 0.5) / side
        if self.cells:
            self.radii = np.full(n, max(0.5 / self.cells, _SMALLEST_RADIUS))
            return
        degrees = np.bincount(edges.ravel(), minlength=n)
        radii = _USUAL_RADIUS * min(1, (40 / n) ** 0.25) * ((degrees + 1) / (degrees.mean() + 1)) ** 0.3
        self.radii = radii.clip(_SMALLEST_RADIUS, 0.7 * _MARGIN)
        if side:  # without the edges that wrap round
            drawn = np.flatnonzero(np.abs(grid[edges[:, 0]] - grid[edges[:, 1]]).max(axis=1) == 1)
        else:
            drawn = np.random.default_rng(0).permutation(len(edges))[:MOST_EDGES_DRAWN]
            places = layout(n, edges[drawn])
            if len(edges):  # discs must not hide the lines between them
                length = np.median(np.hypot(*(places[edges[:, 0]] - places[edges[:, 1]]).T))
                self.radii = (self.radii * min(1, 0.25 * length / np.median(self.radii))).clip(_SMALLEST_RADIUS)
            self.places = spread(places, self.radii + _GAP)
            self.notes += [f"{len(drawn):,} of {len(edges):,} edges drawn"] * (len(drawn) < len(edges))
        self._edges, self._directed, self._strength = edges[drawn], picture.directed, None
        if (weights := picture.weights) is not None and weights.size and np.ptp(weights):
            self._strength = weights[drawn] / weights.max()
            self.notes.append(f"heavier lines for greater weights, from {weights.min():.3g} to {weights.max():.3g}")
        self.notes += ["an arrow points at the player who is watched"] * picture.directed

    def draw_edges(self, axes: Axes) -> None:
        margin = 0 if self.cells else _MARGIN
        axes.set(xlim=(-margin, 1 + margin), ylim=(1 + margin, -margin), aspect="equal")
        axes.set_axis_off()
        if self.cells:
            return
        ends = self.places[self._edges]
        length = np.hypot(*(ends[:, 0] - ends[:, 1]).T).sum()
        width, alpha = (0.25, max(0.04, min(0.25, 75 / length))) if length > 150 else (0.5, 0.4)
        widths = width if self._strength is None else width * (0.5 + 4.5 * self._strength)
        axes.add_collection(LineCollection(list(ends), colors=style.ink(), alpha=alpha, linewidths=widths, zorder=1))
        if self._directed and len(ends):
            heads = _arrow_heads(ends, self.radii[self._edges[:, 1]])
            axes.add_collection(PolyCollection(list(heads), facecolors=style.ink(), alpha=1.5 * alpha, linewidths=0))

    def draw_players(self, axes: Axes, state: IntArray, colours: list[str]) -> None:
        """`state` holds positions in `colours`."""
        faces = to_rgba_array(colours)
        if self.cells:
            pixels = (255 * faces).round().astype(np.uint8)[state].reshape(self.cells, self.cells, 4)
            axes.imshow(pixels, extent=(0, 1, 1, 0), origin="upper", interpolation="none")
        else:
            self._discs(axes, np.s_[:], 0, facecolors=faces[state], edgecolors=style.paper(), linewidths=0.2)

    def draw_rings(self, axes: Axes, players: IntArray, **look: object) -> None:
        self._discs(axes, players, 3 * _GAP, facecolors="none", edgecolors=style.ink(), **look)

    def _discs(self, axes: Axes, players: IntArray | slice, gap: float, **look: object) -> None:
        size, at = 2 * (self.radii[players] + gap), self.places[players]
        discs = EllipseCollection(
            size, size, 0, units="xy", offsets=at, offset_transform=axes.transData, zorder=2, **look
        )
        axes.add_collection(discs, autolim=False)


def _arrow_heads(ends: FloatArray, gaps: FloatArray) -> FloatArray:
    """Each stops short of its edge's second end by its gap."""
    along = ends[:, 1] - ends[:, 0]
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    length = min(_ARROW, 1.4 * np.median(gaps))
    tip = ends[:, 1] - along * gaps[:, None]
    base, wing = tip - along * length, along[:, ::-1] * (1, -1) * 0.33 * length
    return np.stack([tip, base + wing, base - wing], axis=1)
