"""The size, ties and names of other libraries' graphs. None of those libraries is imported unless it is in use."""

from collections.abc import Collection
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, ParameterError


class Parts(NamedTuple):
    n: int
    edges: IntArray
    names: list[str] | None
    weights: Any
    directed: bool


def graph_parts(graph: Any, weights: Any) -> Parts:
    if hasattr(graph, "get_edgelist"):
        return igraph_parts(graph, weights)
    if hasattr(graph, "is_multigraph"):
        return networkx_parts(graph, weights)
    if hasattr(graph, "tocoo") or isinstance(graph, np.ndarray):
        return scipy_parts(graph, weights)
    raise InputError(
        f"expected a Network, an igraph or networkx graph, or a scipy matrix, not {_kind(graph)}; "
        "Network.from_edges takes a list of edges, and read_network a file"
    )


def igraph_parts(graph: Any, weights: Any) -> Parts:
    _require(graph, "get_edgelist", "an igraph Graph")
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), dtype=np.int64)
    names = [str(name) for name in graph.vs["name"]] if "name" in graph.vertex_attributes() else None
    if isinstance(weights, str) or weights is True:
        weights = graph.es[_attribute(weights, graph.edge_attributes())] if ends.size else []
    return Parts(graph.vcount(), ends.reshape(-1, 2), names, weights, graph.is_directed())


def networkx_parts(graph: Any, weights: Any) -> Parts:
    _require(graph, "is_multigraph", "a networkx graph")
    player = {node: position for position, node in enumerate(graph)}
    ends = np.fromiter((player[node] for edge in graph.edges() for node in edge), dtype=np.int64)
    if isinstance(weights, str) or weights is True:
        attributes = [data for _, _, data in graph.edges(data=True)]
        name = _attribute(weights, set().union(*attributes)) if attributes else None
        weights = [data.get(name) for data in attributes]
    return Parts(len(player), ends.reshape(-1, 2), [str(node) for node in player], weights, graph.is_directed())


def scipy_parts(matrix: Any, weights: Any) -> Parts:
    from scipy import sparse

    if not isinstance(matrix, np.ndarray):
        _require(matrix, "tocoo", "a scipy sparse matrix or a numpy array")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(f"matrix has shape {matrix.shape} and type {matrix.dtype}; pass a square matrix of numbers")
    if weights is not None and not isinstance(weights, bool):
        raise ParameterError("weights", weights, "does not apply to a matrix; choose True to use its entries")
    entries = sparse.coo_array(matrix, dtype=np.float64, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    if np.isnan(entries.data).any():
        raise InputError("matrix holds NaN, which could mean an edge or none; replace it with 1 or 0")
    return Parts(matrix.shape[0], np.column_stack(entries.nonzero()), None, entries.data if weights else None, True)


def checked_weights(weights: Any, pairs: IntArray, names: Any) -> FloatArray | None:
    """One finite number, 0 or more, for each of `pairs`. None if no weights are asked for."""
    if weights is None or weights is False:
        return None
    values = np.asarray(weights, dtype=None if hasattr(weights, "dtype") else object)
    if values.shape != (len(pairs),):
        raise InputError(f"weights has shape {values.shape}; give one number for each of the {len(pairs):,} edges")
    if values.dtype.kind in "biuf":
        numbers = values.astype(np.float64)
    else:
        numbers = np.array([float(value) if isinstance(value, Real | np.bool_) else np.nan for value in values])
    if (bad := np.flatnonzero(~(np.isfinite(numbers) & (numbers >= 0)))).size:
        a, b = (end if names is None else names[end] for end in pairs[bad[0]])
        value = values[bad[:1]].tolist()[0]
        found = "no weight" if value is None else f"the weight {value!r}"
        raise InputError(f"the edge from {a} to {b} has {found}; a weight must be a finite number, 0 or more")
    return numbers


def _attribute(weights: str | bool, present: Collection[Any]) -> str:
    name = weights if isinstance(weights, str) else "weight"
    if name not in present:
        way_out = f"choose one of {', '.join(sorted(map(str, present)))}" if present else "they have no attributes"
        raise ParameterError("weights", weights, f"needs an attribute {name!r} of the edges; {way_out}")
    return name


def _require(graph: Any, method: str, kind: str) -> None:
    if not hasattr(graph, method):
        raise InputError(
            f"expected {kind}, not {_kind(graph)}; use from_igraph, from_networkx, from_scipy or from_edges"
        )


def _kind(graph: Any) -> str:
    return f"{type(graph).__module__.partition('.')[0]}.{type(graph).__name__}"
