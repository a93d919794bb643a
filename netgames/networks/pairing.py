"""The configuration model: a simple network with exactly the given degrees."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from netgames.arrays import IntArray
from netgames.networks.network import Network

Pair = tuple[int, int]

# Only a network of a few players can run out of partners, and it is then paired afresh.
_TRIES = 200


def simple_network(
    degrees: IntArray, rng: np.random.Generator, arrange: Callable[[IntArray], None] | None = None
) -> Network:
    """Pair the stubs uniformly, let `arrange` rewire the (E, 2) pairs in place, and swap the defects away.

    The degrees must have an even sum and lie below √n, so that a simple network exists and defects are few.
    """
    while True:
        stubs = np.repeat(np.arange(degrees.size, dtype=np.uint32), degrees)
        rng.shuffle(stubs)
        edges = stubs.reshape(-1, 2)
        if arrange is not None:
            arrange(edges)
        if _Multigraph(edges).repair(rng):
            return Network.from_edges(degrees.size, edges)


class _Multigraph:
    """Edges, rewired in place, with the number of times that each pair is joined."""

    def __init__(self, edges: IntArray) -> None:
        self.edges = edges
        self.keys = np.minimum(edges[:, 0], edges[:, 1]).astype(np.int64)
        self.keys <<= 32
        self.keys |= np.maximum(edges[:, 0], edges[:, 1])
        self.keys.sort()
        self.changes: Counter[int] = Counter()

    def repair(self, rng: np.random.Generator) -> bool:
        """Swap ends between each loop or surplus edge and a random edge. False if one finds no partner."""
        for row in self._suspects():
            u, v = self.edges[row].tolist()
            if (u == v or self._count((u, v)) > 1) and not any(self._try_swap(row, rng) for _ in range(_TRIES)):
                return False
        return True

    def _suspects(self) -> list[int]:
        """The rows that hold a loop, or any copy of a double edge."""
        doubles = np.unique(self.keys[1:][self.keys[1:] == self.keys[:-1]])
        involved = np.zeros(int(self.edges.max()) + 1, dtype=bool)
        involved[doubles >> 32] = involved[doubles & 0xFFFFFFFF] = True
        first, second = self.edges.T
        rows = np.flatnonzero((first == second) | (involved[first] & involved[second]))
        low, high = np.sort(self.edges[rows].astype(np.int64), axis=1).T
        return rows[(low == high) | np.isin(low << 32 | high, doubles)].tolist()

    def _try_swap(self, row: int, rng: np.random.Generator) -> bool:
        other, end = divmod(int(rng.integers(self.edges.size)), 2)
        u, v = self.edges[row].tolist()
        x, y = int(self.edges[other, end]), int(self.edges[other, 1 - end])
        if u == x or v == y or _key((u, x)) == _key((v, y)) or self._count((u, x)) or self._count((v, y)):
            return False
        self.edges[row], self.edges[other] = (u, x), (v, y)
        self.changes.subtract((_key((u, v)), _key((x, y))))
        self.changes.update((_key((u, x)), _key((v, y))))
        return True

    def _count(self, pair: Pair) -> int:
        key = _key(pair)
        return int(self.keys.searchsorted(key, "right") - self.keys.searchsorted(key)) + self.changes[key]


def _key(pair: Pair) -> int:
    return min(pair) << 32 | max(pair)
