"""The largest connected component, by union–find: scipy's search would first copy and transpose the network."""

import numpy as np

from netgames.arrays import BoolArray, IntArray
from netgames.compiled import compiled

_CHUNK = 1 << 17  # players between two chances for Ctrl-C


def largest_component(indptr: IntArray, indices: IntArray, directed: bool) -> BoolArray:
    """A flag for each player. Of equal components, the one with the lowest player wins."""
    n = indptr.size - 1
    parent = np.arange(n, dtype=np.uint32)
    for first in range(0, n, _CHUNK):
        _join(indptr, indices, directed, parent, first, min(first + _CHUNK, n))
    while not np.array_equal(grandparent := parent[parent], parent):
        parent = grandparent
    return parent == np.bincount(parent).argmax()


@compiled()
def _join(indptr: IntArray, indices: IntArray, directed: bool, parent: IntArray, first: int, last: int) -> None:
    for player in range(first, last):
        for position in range(indptr[player], indptr[player + 1]):
            if indices[position] > player and not directed:  # the other end lists this tie too
                break
            a, b = np.uint32(player), indices[position]
            # Rem's algorithm: climb from whichever side has the higher parent, and hang it under the lower one.
            while parent[a] != parent[b]:
                if parent[a] < parent[b]:
                    a, b = b, a
                above = parent[a]
                parent[a] = parent[b]
                a = above
