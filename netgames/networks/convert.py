"""The size, edges and names of other libraries' graphs. None of those libraries is imported unless it is in use."""

from itertools import chain
from typing import Any

import numpy as np

from netgames.arrays import IntArray
from netgames.errors import InputError

Parts = tuple[int, IntArray, list[str] | None]


def igraph_parts(graph: Any) -> Parts:
    _require(graph, "get_edgelist", "an igraph Graph")
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), dtype=np.int64)
    names = [str(name) for name in graph.vs["name"]] if "name" in graph.vertex_attributes() else None
    return graph.vcount(), ends.reshape(-1, 2), names


def networkx_parts(graph: Any) -> Parts:
    _require(graph, "is_multigraph", "a networkx graph")
    player = {node: position for position, node in enumerate(graph)}
    ends = np.fromiter((player[node] for edge in graph.edges() for node in edge), dtype=np.int64)
    return len(player), ends.reshape(-1, 2), [str(node) for node in player]


def scipy_parts(matrix: Any) -> Parts:
    from scipy import sparse

    if not isinstance(matrix, np.ndarray):
        _require(matrix, "tocoo", "a scipy sparse matrix or a numpy array")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(f"matrix has shape {matrix.shape} and type {matrix.dtype}; pass a square matrix of numbers")
    entries = sparse.coo_array(matrix, dtype=np.float64, copy=True)
    entries.sum_duplicates()
    if np.isnan(entries.data).any():
        raise InputError("matrix holds NaN, which could mean an edge or none; replace it with 1 or 0")
    return matrix.shape[0], np.column_stack(entries.nonzero()), None


def _require(graph: Any, method: str, kind: str) -> None:
    if not hasattr(graph, method):
        found = f"{type(graph).__module__.partition('.')[0]}.{type(graph).__name__}"
        raise InputError(f"expected {kind}, not {found}; use from_igraph, from_networkx, from_scipy or from_edges")
