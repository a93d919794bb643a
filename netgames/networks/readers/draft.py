"""What a parser found, and the step from there to a simple undirected network."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from netgames.arrays import IntArray
from netgames.networks.network import Network
from netgames.networks.readers.names import canonical_order
from netgames.networks.readers.problems import FileProblem, check_player_count, counted

DIRECTIONS = "directions ignored"
WEIGHTS = "weights ignored"


@dataclass
class Draft:
    """Edges as the file has them: `sources` and `targets` are positions in `names`."""

    kind: str
    names: pa.Array
    sources: IntArray
    targets: IntArray
    notes: list[str] = field(default_factory=list)


def finish(draft: Draft) -> tuple[Network, str]:
    """The network, and a description of it and of every change."""
    n = check_player_count(len(draft.names))
    if n == 0:
        raise FileProblem("the file holds no players")
    # Arrow would keep the parser's memory for itself.
    pa.default_memory_pool().release_unused()
    order = canonical_order(draft.names)
    rank = np.empty(n, dtype=np.int32)
    rank[order] = np.arange(n)
    edges = np.column_stack((rank[draft.sources], rank[draft.targets]))
    network = Network.from_edges(n, edges, draft.names.take(order).to_pylist())
    loops = int(np.count_nonzero(draft.sources == draft.targets))
    doubles = len(edges) - loops - network.edge_count
    isolated = int(np.count_nonzero(network.degrees == 0))
    size = f"{counted(n, 'player')}{f' ({isolated:,} isolated)' if isolated else ''}"
    parts = [f"{draft.kind}: {size}, {counted(network.edge_count, 'edge')}"]
    if loops:
        parts.append(f"{counted(loops, 'loop')} dropped")
    if doubles:
        parts.append(f"{counted(doubles, 'double edge')} merged")
    return network, "; ".join([*parts, *dict.fromkeys(draft.notes)]) + "."
