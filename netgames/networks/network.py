"""A simple undirected network in compressed sparse row form."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import BoolArray, IntArray
from netgames.errors import InputError, check_integer
from netgames.networks import convert, structure

# Positions in the neighbour array are 32-bit.
MAX_PLAYERS = 2**31 - 2
MAX_EDGES = 2**30 - 1


class Network:
    """Players 0 to n − 1, where `indices[indptr[i]:indptr[i + 1]]` are the neighbours of i, ascending.

    Build one with a generator, `read_network`, or a `from_…` method: the constructor trusts its arrays.
    """

    def __init__(self, indptr: IntArray, indices: IntArray, names: Sequence[str] | None = None) -> None:
        self.indptr = _read_only(np.ascontiguousarray(indptr, dtype=np.uint32))
        self.indices = _read_only(np.ascontiguousarray(indices, dtype=np.uint32))
        self.names = names

    @classmethod
    def from_edges(cls, n: int, edges: ArrayLike, names: Sequence[str] | None = None) -> "Network":
        """Build from an (E, 2) integer array. Loops are dropped and double edges merged."""
        n = check_integer("n", n, at_least=1, at_most=MAX_PLAYERS)
        pairs = np.asarray(edges)
        if pairs.size == 0:
            pairs = np.empty((0, 2), dtype=np.int64)
        if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
            raise InputError(f"edges has shape {pairs.shape} and type {pairs.dtype}; pass (E, 2) integers")
        if len(pairs) > MAX_EDGES:
            raise InputError(f"edges has {len(pairs):,} rows; at most {MAX_EDGES:,} are supported")
        if pairs.size and (pairs.min() < 0 or pairs.max() >= n):
            outside = pairs[(pairs < 0) | (pairs >= n)][0]
            raise InputError(f"edges names player {outside}; with n={n}, players are 0 to {n - 1}")
        if names is not None and len(names) != n:
            raise InputError(f"names has {len(names)} entries; give one for each of the {n} players")
        keys = _directed_keys(pairs)
        indptr = np.searchsorted(keys, np.arange(n + 1, dtype=np.uint64) << 32)
        return cls(indptr, keys.astype(np.uint32), names)

    @classmethod
    def from_igraph(cls, graph: Any) -> "Network":
        """Vertex i is player i, named by its `name` attribute if there is one. Directions and weights are ignored."""
        return cls.from_edges(*convert.igraph_parts(graph))

    @classmethod
    def from_networkx(cls, graph: Any) -> "Network":
        """Players follow the order of `graph.nodes`, which name them. Directions and weights are ignored."""
        return cls.from_edges(*convert.networkx_parts(graph))

    @classmethod
    def from_scipy(cls, matrix: Any) -> "Network":
        """From a square adjacency matrix, sparse or dense: i and j are joined if either of their entries is not 0."""
        return cls.from_edges(*convert.scipy_parts(matrix))

    @property
    def n(self) -> int:
        return self.indptr.size - 1

    @property
    def edge_count(self) -> int:
        return self.indices.size // 2

    @cached_property
    def degrees(self) -> IntArray:
        return _read_only(np.diff(self.indptr).astype(np.int64))

    @cached_property
    def degree_counts(self) -> IntArray:
        """Entry k is the number of players of degree k."""
        return _read_only(np.bincount(self.degrees))

    @cached_property
    def largest_component(self) -> BoolArray:
        """True for the players of the largest connected component."""
        from netgames.networks.components import largest_component  # loads numba

        return _read_only(largest_component(self.indptr, self.indices))

    @cached_property
    def knn_slope(self) -> float | None:
        """The fitted β of k_nn(k) ∝ k^β, or None if all players with neighbours have the same degree."""
        return structure.knn_slope(self)

    def edges(self) -> IntArray:
        """Each edge once, as an (E, 2) array with the smaller player first."""
        sources = np.repeat(np.arange(self.n), self.degrees)
        forward = sources < self.indices
        return np.column_stack((sources[forward], self.indices[forward].astype(np.int64)))

    def __repr__(self) -> str:
        return f"Network(n={self.n}, edge_count={self.edge_count})"


def _directed_keys(pairs: IntArray) -> np.ndarray:
    """source·2³² + target for both directions of each edge, ascending, without loops or repeats."""
    loops = pairs[:, 0] == pairs[:, 1]
    ends = (pairs[~loops] if loops.any() else pairs).astype(np.uint32, copy=False)
    keys = ends.astype(np.uint64, order="C")
    keys <<= 32
    keys |= ends[:, ::-1]
    keys = keys.ravel()
    keys.sort()
    fresh = keys[1:] != keys[:-1]
    return keys if fresh.all() else keys[np.concatenate(([True], fresh))]


def _read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.flags.writeable = False
    return view
