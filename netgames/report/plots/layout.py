"""Where to draw the players of a small network. The same network always gets the same places.

igraph's layouts are not used: they draw on its one random generator, which belongs to the user.
"""

import numpy as np
from scipy.sparse import csgraph, csr_array
from scipy.spatial import KDTree

from netgames.arrays import FloatArray, IntArray

PIVOTS = 12
# Force steps times players, so that small components settle fully and large ones stay quick.
FORCE_BUDGET, MOST_FORCE_STEPS = 20_000, 300
SPREADING_STEPS = 25


def layout(n: int, edges: IntArray) -> FloatArray:
    """Places in the unit square: the largest component in the middle, and the others in rings around it."""
    graph = csr_array((np.ones(len(edges)), tuple(edges.T.astype(np.int32))), shape=(n, n))
    graph = (graph + graph.T).sign()
    labels = csgraph.connected_components(graph)[1]
    components = np.split(np.argsort(labels, kind="stable"), np.bincount(labels).cumsum()[:-1])
    components.sort(key=len, reverse=True)
    radii = [len(members) ** 0.5 for members in components]
    places = np.empty((n, 2))
    for members, radius, centre in zip(components, radii, _ring_centres(radii), strict=True):
        places[members] = centre + (radius - 0.7) * _component_layout(graph, members)
    places -= (places.min(axis=0) + places.max(axis=0)) / 2
    return 0.5 + places / (2 * np.abs(places).max() or 1)


def spread(places: FloatArray, radii: FloatArray) -> FloatArray:
    """Push overlapping discs apart within the unit square, so that every player's action can be seen."""
    places = places + np.random.default_rng(0).normal(0, 1e-5, places.shape)
    for _ in range(SPREADING_STEPS):
        first, second = KDTree(places).query_pairs(2 * np.quantile(radii, 0.97), output_type="ndarray").T
        apart = places[first] - places[second]
        distance = np.maximum(np.hypot(*apart.T), 1e-9)
        push = apart * (0.5 * (radii[first] + radii[second] - distance).clip(0) / distance)[:, None]
        np.add.at(places, first, push)
        np.subtract.at(places, second, push)
        places = places.clip(0, 1)
    return places


def _component_layout(whole: csr_array, members: IntArray) -> FloatArray:
    """Within the unit disc."""
    n = members.size
    if n <= 3:
        angles = 2 * np.pi * np.arange(n) / n
        return np.column_stack([np.cos(angles), np.sin(angles)]) * (n > 1)
    graph = whole[members][:, members]
    start = _sketch(graph) * n**0.5 + np.random.default_rng(0).normal(0, 0.05, (n, 2))
    places = _relax(graph, start, steps=min(MOST_FORCE_STEPS, max(20, FORCE_BUDGET // whole.shape[0])))
    places -= places.mean(axis=0)
    # A few stragglers are pulled in, or they would set the scale and crowd everyone else.
    distance = np.hypot(*places.T)
    rim = np.quantile(distance, 0.95)
    places *= (1 - 0.8 * (distance - rim).clip(0) / np.maximum(distance, rim))[:, None]
    return places / np.hypot(*places.T).max()


def _relax(graph: csr_array, places: FloatArray, steps: int) -> FloatArray:
    """Fruchterman–Reingold: all players repel as 1/d, neighbours attract as d², and the steps shrink."""
    n, (first, second) = len(places), graph.nonzero()
    for longest in np.linspace(n**0.5 / 15, 0, steps, endpoint=False):
        x, y = places.T.astype(np.float32)
        closeness = 1 / ((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + np.float32(1e-4))
        np.fill_diagonal(closeness, 0)
        sums = closeness @ np.column_stack([x, y, np.ones_like(x)])
        apart = places[first] - places[second]
        pull = apart.T * np.hypot(*apart.T)
        force = places * sums[:, 2:] - sums[:, :2] - np.column_stack([np.bincount(first, part, n) for part in pull])
        places = places + force * (longest / np.maximum(np.hypot(*force.T), longest))[:, None]
    return places


def _sketch(graph: csr_array) -> FloatArray:
    """The overall shape, from distances to a few far-apart players (pivot MDS). Forces alone are slow to find it."""
    distances = [csgraph.dijkstra(graph, indices=0)]
    while len(distances) < min(PIVOTS, graph.shape[0]):
        distances.append(csgraph.dijkstra(graph, indices=np.min(distances, axis=0).argmax()))
    squares = np.square(distances, dtype=float).T
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    places = squares @ np.linalg.eigh(squares.T @ squares).eigenvectors[:, -2:]
    return places / np.abs(places).max()


def _ring_centres(radii: list[float]) -> FloatArray:
    """Centres for discs of falling radius that do not overlap."""
    centres = np.zeros((len(radii), 2))
    ring, thickness, angle = 0.0, radii[0], np.inf
    for index, radius in enumerate(radii[1:], 1):
        if angle + 2 * np.arcsin(radius / max(ring, radius)) > 2 * np.pi:
            ring, thickness, angle = ring + thickness + radius, radius, 0.0
        half = np.arcsin(radius / ring)
        # Starting on the diagonal puts the first few in a corner of the picture, where they cost no room.
        centres[index] = ring * np.cos(angle + half + np.pi / 4), ring * np.sin(angle + half + np.pi / 4)
        angle += 2 * half
    return centres
