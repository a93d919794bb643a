"""The least and the greatest equilibrium of a game of complements, by best responses from all 0 and from all 1."""

import numpy as np

from netgames.analysis.pieces import NetworkGame, Ties
from netgames.arrays import BoolArray, FloatArray
from netgames.compiled import compiled
from netgames.engine.native.intrinsics import prefetch


def least_equilibrium(model: NetworkGame) -> BoolArray:
    return cascade(model.ties, model.turning_points(0))


def greatest_equilibrium(model: NetworkGame) -> BoolArray:
    return ~cascade(model.ties, model.network.strengths - model.turning_points(1))


@compiled()
def cascade(ties: Ties, resistance: FloatArray) -> BoolArray:
    """Who switches in the end, if each does once the weight of its switched neighbours exceeds its resistance."""
    left = resistance.copy()
    queue, size = np.empty(left.size + 1, np.uint32), 0
    for player in range(left.size):
        queue[size] = player
        size += left[player] < 0
    done = 0
    while done < size:
        # On a large network, nearly all the time would go to waiting for memory.
        prefetch(ties.indptr, queue[min(done + 16, size - 1)])
        prefetch(ties.watchers, ties.indptr[queue[min(done + 8, size - 1)]])
        player, done = queue[done], done + 1
        for tie in range(ties.indptr[player], ties.indptr[player + 1]):
            watcher = ties.watchers[tie]
            before = left[watcher]
            left[watcher] -= ties.weights[tie] if ties.weights.size else 1.0
            queue[size] = watcher
            size += (before >= 0) & (left[watcher] < 0)
    return left < 0
