"""A network in compressed sparse row form, with weights and directions if it has them."""

import hashlib
import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.errors import InputError, check_integer
from netgames.networks import assortativity, convert
from netgames.networks.ties import arrange, check_direction

# Positions in the neighbour array are 32-bit.
MAX_PLAYERS = 2**31 - 2
MAX_EDGES = 2**30 - 1


class Network:
    """Players 0 to n − 1, where `indices[indptr[i]:indptr[i + 1]]` are the neighbours of i, ascending.

    A player's neighbours are those whom it watches. Unless the network is `directed`, they watch it too.
    `weights` is None, or holds beside `indices` the weight, above 0, that i gives to each.

    Build one with a generator, `read_network`, `of` or a `from_…` method: the constructor trusts its arrays.
    """

    def __init__(
        self,
        indptr: IntArray,
        indices: IntArray,
        names: Sequence[str] | None = None,
        *,
        weights: FloatArray | None = None,
        directed: bool = False,
    ) -> None:
        self.indptr = _read_only(np.ascontiguousarray(indptr, dtype=np.uint32))
        self.indices = _read_only(np.ascontiguousarray(indices, dtype=np.uint32))
        self.names = names
        # What else the network's file calls each player: its id beside its label, or the reverse.
        self.aliases: Sequence[str] | None = None
        self.weights = None if weights is None else _read_only(np.require(weights, np.float64, ["C", "A"]))
        self.directed = directed

    @classmethod
    def from_edges(
        cls,
        n: int,
        edges: ArrayLike,
        names: Sequence[str] | None = None,
        *,
        weights: ArrayLike | None = None,
        direction: str = "none",
    ) -> "Network":
        """Build from an (E, 2) integer array, and E weights if there are any. Loops are dropped and repeats merged.

        In a row a,b, a watches b if `direction` is "follows", b watches a if it is "influences", and each the other
        if it is "none". The weights of merged rows add up, but if every row has a mirror of equal weight and there
        is no direction, the two count once. A weight of 0 is no tie.
        """
        n = check_integer("n", n, at_least=1, at_most=MAX_PLAYERS)
        directed = check_direction(direction) != "none"
        pairs = _checked_pairs(n, edges)
        if names is not None and len(names) != n:
            raise InputError(f"names has {len(names)} entries; give one for each of the {n} players")
        ties = arrange(n, pairs, convert.checked_weights(weights, pairs, names), direction)
        return cls(ties.indptr, ties.indices, names, weights=ties.weights, directed=directed)

    @classmethod
    def from_igraph(cls, graph: Any, *, weights: bool | str | ArrayLike = False, direction: str = "none") -> "Network":
        """Vertex i is player i, named by its `name` attribute if there is one.

        `weights` is True for the edges' attribute `weight`, another attribute's name, or a number for each edge.
        An undirected graph stays undirected, whatever the `direction`.
        """
        return cls._from_parts(convert.igraph_parts(graph, weights), direction)

    @classmethod
    def from_networkx(
        cls, graph: Any, *, weights: bool | str | ArrayLike = False, direction: str = "none"
    ) -> "Network":
        """Players follow the order of `graph.nodes`, which name them. The keywords are those of `from_igraph`."""
        return cls._from_parts(convert.networkx_parts(graph, weights), direction)

    @classmethod
    def from_scipy(cls, matrix: Any, *, weights: bool = False, direction: str = "none") -> "Network":
        """From a square adjacency matrix, sparse or dense: an entry (a, b) that is not 0 is a row a,b of edges."""
        return cls._from_parts(convert.scipy_parts(matrix, weights), direction)

    @classmethod
    def of(cls, graph: Any, *, weights: bool | str | ArrayLike = False, direction: str = "none") -> "Network":
        """A Network as it is, or an igraph graph, networkx graph or scipy matrix converted."""
        if not isinstance(graph, Network):
            return cls._from_parts(convert.graph_parts(graph, weights), direction)
        if (weights is not False and weights is not None) or direction != "none":
            raise InputError("a Network already has its weights and direction; give them where it is built")
        return graph

    @classmethod
    def _from_parts(cls, parts: convert.Parts, direction: str) -> "Network":
        check_direction(direction)
        direction = direction if parts.directed else "none"
        return cls.from_edges(parts.n, parts.edges, parts.names, weights=parts.weights, direction=direction)

    @property
    def n(self) -> int:
        return self.indptr.size - 1

    @property
    def is_plain(self) -> bool:
        """Whether it has neither weights nor directions."""
        return self.weights is None and not self.directed

    @property
    def edge_count(self) -> int:
        """With directions, two players who watch each other have two edges."""
        return self.indices.size if self.directed else self.indices.size // 2

    @cached_property
    def degrees(self) -> IntArray:
        """The number of players that each one watches."""
        return _read_only(np.diff(self.indptr).astype(np.int64))

    @cached_property
    def degree_counts(self) -> IntArray:
        """Entry k is the number of players of degree k."""
        return _read_only(np.bincount(self.degrees))

    @cached_property
    def strengths(self) -> FloatArray:
        """The total weight that each player gives to its neighbours: its degree, without weights."""
        totals = self.degrees.astype(np.float64)
        if self.weights is not None:
            watches = totals > 0
            totals[watches] = np.add.reduceat(self.weights, self.indptr[:-1][watches])
        return _read_only(totals)

    @cached_property
    def least_weight(self) -> float:
        return 1.0 if self.weights is None else float(self.weights.min(initial=np.inf))

    @property
    def watchers(self) -> "Network":
        """The network with every tie turned round, in which a player's neighbours are those who watch it."""
        return self._transposed if self.directed else self

    @cached_property
    def _transposed(self) -> "Network":
        ties = arrange(self.n, self.edges(), self.weights, "influences")
        return Network(ties.indptr, ties.indices, self.names, weights=ties.weights, directed=True)

    def plain(self) -> "Network":
        """The same ties without weights and directions. The measures of shape are taken on it."""
        if self.directed:
            return Network.from_edges(self.n, self.edges(), self.names)
        return self if self.is_plain else Network(self.indptr, self.indices, self.names)

    @cached_property
    def largest_component(self) -> BoolArray:
        """True for the players of the largest connected component, whichever way the ties point."""
        from netgames.networks.components import largest_component  # loads numba

        return _read_only(largest_component(self.indptr, self.indices, self.directed))

    @cached_property
    def knn_slope(self) -> float | None:
        """The fitted β of k_nn(k) ∝ k^β, or None if all players with neighbours have the same degree."""
        plain = self.plain()
        return assortativity.knn_slope(plain.indptr, plain.indices, plain.degrees)

    @cached_property
    def digest(self) -> str:
        """A SHA-256 of the players, their names, and the ties with their weights and directions."""
        names = None if self.names is None else [str(name) for name in self.names]
        digest = hashlib.sha256(json.dumps([self.n, self.directed, self.weights is not None, names]).encode())
        for array, layout in ((self.indptr, "<u4"), (self.indices, "<u4"), (self.weights, "<f8")):
            if array is not None:
                digest.update(array.astype(layout, copy=False).data)
        return digest.hexdigest()

    def edges(self) -> IntArray:
        """Each edge once, as an (E, 2) array: the watcher first, or without directions the smaller player."""
        sources = self._sources()
        listed = slice(None) if self.directed else sources < self.indices
        return np.column_stack((sources[listed], self.indices[listed].astype(np.int64)))

    def edge_weights(self) -> FloatArray:
        """The weight of each row of `edges()`: 1, without weights."""
        if self.weights is None:
            return np.ones(self.edge_count)
        return self.weights.copy() if self.directed else self.weights[self._sources() < self.indices]

    def _sources(self) -> IntArray:
        return np.repeat(np.arange(self.n), self.degrees)

    def __repr__(self) -> str:
        kinds = ", weighted" * (self.weights is not None) + ", directed" * self.directed
        return f"Network(n={self.n}, edge_count={self.edge_count}{kinds})"


def _checked_pairs(n: int, edges: ArrayLike) -> IntArray:
    pairs = np.asarray(edges)
    if pairs.size == 0:
        return np.empty((0, 2), dtype=np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError(f"edges has shape {pairs.shape} and type {pairs.dtype}; pass (E, 2) integers")
    if len(pairs) > MAX_EDGES:
        raise InputError(f"edges has {len(pairs):,} rows; at most {MAX_EDGES:,} are supported")
    if pairs.min() < 0 or pairs.max() >= n:
        outside = pairs[(pairs < 0) | (pairs >= n)][0]
        raise InputError(f"edges names player {outside}; with n={n}, players are 0 to {n - 1}")
    return pairs


def _read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.flags.writeable = False
    return view
