"""The optimum of a linear game of complements, as a minimum cut (Picard and Ratliff, 1975)."""

import numpy as np

from netgames.arrays import BoolArray, FloatArray, IntArray


def best_state(alone: FloatArray, pairs: IntArray, together: FloatArray) -> BoolArray:
    """The x that maximizes Σ alone[i]·x[i] + Σ together[e]·x[i]·x[j] over the pairs e = (i, j), for together ≥ 0."""
    import igraph

    # x[i]·x[j] = x[i] − x[i]·(1 − x[j]), and the last term is an arc from i to j that is cut.
    n = alone.size
    gain = alone + np.bincount(pairs[:, 0], together, n)
    players, source, sink = np.arange(n), n, n + 1
    ends = np.column_stack([np.where(gain > 0, source, players), np.where(gain > 0, players, sink)])
    capacity = np.append(together, np.abs(gain))
    # In whole numbers the flow has no rounding errors, which could leave a full arc looking open.
    capacity = np.rint(capacity / np.spacing(2 * gain.clip(min=0).sum() or 1.0))
    graph = igraph.Graph(n + 2, np.vstack([pairs, ends]), directed=True)
    sides = np.array(graph.st_mincut(source, sink, capacity.tolist()).membership)
    return sides[:n] == sides[source]
