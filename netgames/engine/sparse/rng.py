"""Random numbers inside kernels: numpy's SFC64 generator, inlined, on a state of four words."""

import math

import numpy as np

from netgames.engine.native.jit import inlined

LONGEST_GAP = 2.0**62


def new_rng(rng: np.random.Generator) -> np.ndarray:
    return np.random.SFC64(rng.integers(2**63, size=3)).state["state"]["state"]


@inlined
def next_word(rng: np.ndarray) -> np.uint64:
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    word = a + b + counter
    rng[0] = b ^ (b >> np.uint64(11))
    rng[1] = c + (c << np.uint64(3))
    rng[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
    rng[3] = counter + np.uint64(1)
    return word


@inlined
def write_back(copy: np.ndarray, rng: np.ndarray) -> None:
    """End the use of `on_stack(rng)`."""
    rng[0], rng[1], rng[2], rng[3] = copy[0], copy[1], copy[2], copy[3]


@inlined
def uniform(rng: np.ndarray) -> float:
    """A draw from [0, 1)."""
    return np.int64(next_word(rng) >> np.uint64(11)) * 2.0**-53


def _ziggurat_edges() -> np.ndarray:
    """Widths of 256 layers of equal area that cover exp(−x) (Marsaglia and Tsang, 2000)."""
    area = (TAIL + 1) * math.exp(-TAIL)
    edges = [TAIL + 1, TAIL]  # the bottom layer is widened to stand for the tail as well
    while len(edges) < 256:
        edges.append(-math.log(math.exp(-edges[-1]) + area / edges[-1]))
    return np.array([*edges, 0.0])


TAIL = 7.69711747013104972
EDGES = _ziggurat_edges()
HEIGHTS = np.exp(-EDGES)


@inlined
def exponential(rng: np.ndarray) -> float:
    """A draw of mean 1. The ziggurat method is exact, and seldom needs more than one multiplication."""
    passed = 0.0
    while True:
        word = next_word(rng)
        layer = np.int64(word & np.uint64(255))
        x = np.int64(word >> np.uint64(11)) * 2.0**-53 * EDGES[layer]
        if x < EDGES[layer + 1]:
            return passed + x
        if layer == 0:
            passed += TAIL  # the tail of an exponential is the same law again
        elif HEIGHTS[layer] + uniform(rng) * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < math.exp(-x):
            return passed + x


@inlined
def failures(rng: np.ndarray, chance: float) -> int:
    """The number of trials that fail before one succeeds."""
    if chance <= 0:
        return int(LONGEST_GAP)
    return int(min(exponential(rng) / -math.log1p(-chance), LONGEST_GAP))
