"""Where to draw the players of a small network. The same network always gets the same places."""

import math
import random
import threading

import igraph
import numpy as np
from scipy.spatial import KDTree

from netgames.arrays import FloatArray, IntArray

PIVOTS = 12
# Force steps times players, so that small components settle fully and large ones stay quick.
FORCE_BUDGET, MOST_FORCE_STEPS = 20_000, 300
SPREADING_STEPS = 25
# igraph has one random generator for all threads.
_LOCK = threading.Lock()


def layout(n: int, edges: IntArray) -> FloatArray:
    """Places in the unit square: the largest component in the middle, and the others in rings around it."""
    graph = igraph.Graph(n, edges.tolist())
    components = sorted(graph.connected_components(), key=len, reverse=True)
    radii = [len(members) ** 0.5 for members in components]
    places = np.empty((n, 2))
    with _LOCK:
        igraph.set_random_number_generator(random.Random(0))
        try:
            for members, radius, centre in zip(components, radii, _ring_centres(radii), strict=True):
                places[members] = centre + (radius - 0.7) * _component_layout(graph.induced_subgraph(members), n)
        finally:
            igraph.set_random_number_generator(random)
    places -= (places.min(axis=0) + places.max(axis=0)) / 2
    return 0.5 + places / (2 * np.abs(places).max() or 1)


def grid_layout(n: int, edges: IntArray) -> tuple[FloatArray, IntArray] | None:
    """For a square lattice, its rows and columns, and the edges that do not wrap round. Forces would fold it."""
    side = math.isqrt(n)
    if side < 3 or side * side != n or len(edges) not in (2 * n, 2 * (n - side)):
        return None
    places = np.column_stack(np.divmod(np.arange(n), side))
    steps = np.abs(places[edges[:, 0]] - places[edges[:, 1]])
    if (np.minimum(steps, side - steps).sum(axis=1) != 1).any():
        return None
    return places / (side - 1), edges[steps.sum(axis=1) == 1]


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


def _component_layout(graph: igraph.Graph, players_in_all: int) -> FloatArray:
    """Fruchterman–Reingold, within the unit disc."""
    n = graph.vcount()
    if n == 1:
        return np.zeros((1, 2))
    start = _sketch(graph) * n**0.5 + np.random.default_rng(0).normal(0, 0.05, (n, 2))
    steps = min(MOST_FORCE_STEPS, max(20, FORCE_BUDGET // players_in_all))
    found = graph.layout_fruchterman_reingold(seed=start.tolist(), niter=steps, start_temp=n**0.5 / 15, grid=False)
    places = np.array(found.coords) - np.mean(found.coords, axis=0)
    # A few stragglers are pulled in, or they would set the scale and crowd everyone else.
    distance = np.hypot(*places.T)
    rim = np.quantile(distance, 0.95)
    places *= (1 - 0.8 * (distance - rim).clip(0) / np.maximum(distance, rim))[:, None]
    return places / np.hypot(*places.T).max()


def _sketch(graph: igraph.Graph) -> FloatArray:
    """The overall shape, from distances to a few far-apart players (pivot MDS). Forces alone are slow to find it."""
    distances = [np.array(graph.distances(0)[0])]
    while len(distances) < PIVOTS:
        distances.append(np.array(graph.distances(int(np.min(distances, axis=0).argmax()))[0]))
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
