"""The network and the players' state, as the kernels see them.

A player's *cell* is its place in the flattened tables: 2·row(k, s) + x. Changing action flips the lowest bit of
its own cell, and moves each neighbour's by 2.
"""

from typing import Any, NamedTuple

import numpy as np

from netgames.engine.jit import inlined, kernel, prefetch

# Players are handled in batches small enough for their data to be fetched together and stay in cache.
BATCH = 128

TALLY = np.dtype(
    [
        ("round", np.int64),
        ("last_change", np.int64),  # the first round that had the present state
        ("changes", np.int64),
        ("cooperators", np.int64),
        ("unsatisfied", np.int64),
        ("payoff", np.float64),  # the change in everyone's total since the start
        # Sums over all past rounds, for time averages.
        ("cooperators_sum", np.int64),
        ("unsatisfied_sum", np.int64),
        ("payoff_sum", np.float64),
        ("recorded", np.int64),  # rows of history
        ("equilibria", np.int64),  # those reached after a kick
        ("equilibria_cooperators", np.int64),
    ]
)


class Board(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    records: np.ndarray  # for each player, its cell in the low 32 bits; imitation keeps its pull above them
    changers: np.ndarray  # the players who switch in this round
    woken: np.ndarray  # neighbours whose chance rose, waiting to be enlisted
    # For each degree: its cooperators, and the sum of the rounds at which they began, less those at which they
    # stopped. Together they give the time integral without any work in rounds where nothing changes.
    cooperators_by_degree: np.ndarray
    onsets_by_degree: np.ndarray
    tallies: np.ndarray  # one TALLY


@inlined
def cell_of(board: Board, player: int) -> Any:
    return np.uint32(board.records[player])


@inlined
def count_change(board: Board, player: int, sign: int) -> None:
    tally = board.tallies[0]
    degree = np.uint32(board.indptr[player + np.uint32(1)] - board.indptr[player])
    tally.cooperators += sign
    board.cooperators_by_degree[degree] += sign
    board.onsets_by_degree[degree] += sign * tally.round


@inlined
def fetch_neighbourhoods(board: Board, players: np.ndarray) -> None:
    """Start the three dependent loads for a batch, each for all players at once, so that their waits overlap."""
    for player in players:
        prefetch(board.indptr, player)
    for player in players:
        prefetch(board.indices, board.indptr[player])
        prefetch(board.indices, board.indptr[player + np.uint32(1)])


@kernel
def sum_neighbours(
    indptr: np.ndarray, indices: np.ndarray, values: np.ndarray, running: np.ndarray, sums: np.ndarray
) -> None:
    """sums[i] is the total of `values` over the neighbours of i. `running` is scratch, longer than any degree.

    A running total over many players' edges avoids a mispredicted loop exit for each player.
    """
    first = 0
    while first < sums.size:
        start = np.int64(indptr[first])
        last = first + 1
        while last < sums.size and indptr[last + 1] - start < running.size:
            last += 1
        edges = indices[start : indptr[last]]
        total = running[0] = 0
        for edge in range(edges.size):
            total += values[edges[edge]]
            running[edge + 1] = total
        ends, block = indptr[first : last + 1], sums[first:last]
        for player in range(block.size):
            block[player] = running[np.uint64(ends[player + 1] - start)] - running[np.uint64(ends[player] - start)]
        first = last
