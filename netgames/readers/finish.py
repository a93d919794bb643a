"""From a draft to a network, with a description of every change."""

import numpy as np
import pyarrow as pa

from netgames.networks.network import Network
from netgames.networks.ties import arrange
from netgames.readers.draft import Draft
from netgames.readers.names import canonical_order
from netgames.readers.problems import FileProblem, check_player_count, counted


def finish(draft: Draft, direction: str) -> tuple[Network, str]:
    n = check_player_count(len(draft.names))
    if n == 0:
        raise FileProblem("the file holds no players")
    if not isinstance(draft.void, bool):
        draft.keep(~draft.void)
    if draft.is_matrix and draft.lists_both_ways():  # Its two halves are one set of edges, and no doubles.
        draft.keep(draft.sources <= draft.targets)
        draft.mutual = True
        draft.notes += [] if draft.weights is None else ["the matrix is symmetric, so each tie counts once"]
    is_directed = direction != "none"
    loops = int(np.count_nonzero(draft.sources == draft.targets))
    direction = _settle_direction(draft, direction)
    # Arrow would keep the parser's memory for itself.
    pa.default_memory_pool().release_unused()
    order = canonical_order(draft.names)
    rank = np.empty(n, dtype=np.uint32)
    rank[order] = np.arange(n)
    edges = np.column_stack((rank.take(draft.sources), rank.take(draft.targets)))
    if draft.is_counted and direction == "none":
        edges.sort(axis=1)
    ties = arrange(n, edges, draft.weights, direction)
    names = draft.names.take(order).to_pylist()
    network = Network(ties.indptr, ties.indices, names, weights=ties.weights, directed=direction != "none")
    network.aliases = [draft.aliases.get(name, name) for name in names] if draft.aliases else None

    parts = [f"{draft.kind}: {_size(network)}"]
    if loops:
        parts.append(f"{counted(loops, 'loop')} dropped")
    doubles = draft.sources.size - loops - network.edge_count
    draft.corrected |= draft.redirected and (is_directed or (doubles > 0 and ties.weights is not None))
    if ties.mirrored:
        parts.append("every tie is listed both ways with one weight, so it counts once")
        doubles -= (draft.sources.size - loops) // 2
    if doubles:
        parts.append(f"{counted(doubles, 'double edge')} merged" + ", adding the weights" * (ties.weights is not None))
    return network, "; ".join([*parts, *dict.fromkeys(draft.notes)]) + "."


def _size(network: Network) -> str:
    linked = network.degrees > 0
    if network.directed:
        linked[network.indices] = True
    isolated = network.n - int(np.count_nonzero(linked))
    players = counted(network.n, "player") + (f" ({isolated:,} isolated)" if isolated else "")
    edges = counted(network.edge_count, "directed edge" if network.directed else "edge")
    total = "" if network.weights is None else f" of total weight {network.edge_weights().sum():,.10g}"
    return f"{players}, {edges}{total}"


def _settle_direction(draft: Draft, direction: str) -> str:
    """The direction to build with. An edge that the file calls undirected goes both ways."""
    if np.all(draft.mutual):
        if direction != "none":
            draft.notes.append("the file's ties have no direction, so each goes both ways")
        return "none"
    if direction == "none":
        draft.notes.append("directions ignored (topology.direction uses them)")
        return direction
    draft.notes.append(f"in a tie from a to b, {'a watches b' if direction == 'follows' else 'b watches a'}")
    if (both := draft.mutual & (draft.sources != draft.targets)).any():
        draft.notes.append(f"{counted(int(both.sum()), 'undirected tie')} taken both ways")
        sources, targets = draft.sources, draft.targets
        draft.sources, draft.targets = np.append(sources, targets[both]), np.append(targets, sources[both])
        draft.weights = None if draft.weights is None else np.append(draft.weights, draft.weights[both])
    return direction
