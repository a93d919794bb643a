"""Where to draw the players of a small network. The same network always gets the same places."""

import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from netgames.arrays import FloatArray, IntArray

# A step costs a pass over all pairs, so small networks settle fully and large ones stay quick.
MOST_FORCE_STEPS, MOST_PAIRS = 500, 2 * 10**8
SPREADING_STEPS = 25


def lattice_side(n: int, edges: IntArray) -> int | None:
    """That of a square lattice with four or eight neighbours, whose players are numbered row by row."""
    side = math.isqrt(n)
    straight, diagonal = 2 * side * (side - 1), 2 * (side - 1) ** 2
    if side < 3 or side * side != n or len(edges) not in (2 * n, 4 * n, straight, straight + diagonal):
        return None
    steps = (np.abs(ends[:, 0] - ends[:, 1]) for ends in np.divmod(edges, side))
    return side if all(((step <= 1) | (step == side - 1)).all() for step in steps) else None


def layout(n: int, edges: IntArray) -> FloatArray:
    """Places in the unit square, by Fruchterman and Reingold's forces."""
    steps = min(MOST_FORCE_STEPS, 1 + MOST_PAIRS // n**2)
    request = json.dumps([list(map(str, sys.path)), n, edges.tolist(), steps])
    command = [sys.executable, "-P", "-W", "ignore", str(Path(__file__).with_name("layout_worker.py"))]
    # In a session of its own, Ctrl-C does not make it fail.
    places = np.array(json.loads(subprocess.check_output(command, input=request, text=True, start_new_session=True)))
    places -= places.mean(axis=0)
    # A few stragglers are pulled in, or they would set the scale and crowd everyone else.
    distance = np.hypot(*places.T)
    rim = np.quantile(distance, 0.95) or 1
    places *= (1 - 0.8 * (distance - rim).clip(0) / np.maximum(distance, rim))[:, None]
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
