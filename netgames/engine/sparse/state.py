"""The network and the players' state, as the kernels see them.

Each player has one *record*, whose lowest bit is its action. With tables, the record holds its *cell*, which is its
place in the flattened tables: 2·row(k, s) + x. A change of action flips that bit, and moves each neighbour's cell by 2.
"""

from typing import Any, NamedTuple

import numpy as np

from netgames.engine.native.intrinsics import BLOCK, as_bits, copy_block, fill_block, lowest_bit, prefetch
from netgames.engine.native.jit import inlined, kernel
from netgames.model.tables import Tables
from netgames.networks.network import Network

# Players are handled in chunks small enough for their data to be fetched together and stay in cache.
CHUNK = 128
CHUNK_EDGES = 2048
PLAYERS_AHEAD = 16  # edges are fetched this many players early; a whole chunk's at once is slower
FETCH_AHEAD = np.uint64(24)  # and what a neighbour needs, this many edges early

COUNTERS = np.dtype(
    [
        ("round", np.int64),
        ("last_change", np.int64),  # the first round that had the present state
        ("changes", np.int64),
        ("cooperators", np.int64),
        ("unsatisfied", np.int64),
        ("payoff", np.float64),  # the change in everyone's total since the start
        ("influence", np.float64),  # likewise in the weight with which cooperators are watched; only with formulas
        # Sums over all past rounds, for time averages.
        ("cooperators_sum", np.int64),
        ("unsatisfied_sum", np.int64),
        ("payoff_sum", np.float64),
        ("influence_sum", np.float64),
        ("lead_1_sum", np.float64),  # of the majority's lead in players, and of its second and fourth power
        ("lead_2_sum", np.float64),
        ("lead_4_sum", np.float64),
        ("recorded", np.int64),  # rows of history
        ("equilibria", np.int64),  # those reached after a kick
        ("equilibria_cooperators", np.int64),
        ("steps", np.int64),  # taken in this round
        ("drawn", np.int64),  # revisers in this round
        ("is_crowded", np.int64),  # if so they are drawn from all players, and the lists are not kept up
        ("revisions", np.int64),  # since the lists were made afresh
        ("recent_changes", np.int64),  # in the last round
        ("earlier_changes", np.int64),  # before this round
        ("has_tree", np.int64),  # whether the tree of births is up to date
    ]
)


class State(NamedTuple):
    indptr: np.ndarray  # of each player's watchers, who are its neighbours unless ties have directions
    indices: np.ndarray
    own_indptr: np.ndarray  # of those whom it watches
    records: np.ndarray  # for each player, its cell in the low 32 bits; imitation keeps its model sum above them
    changers: np.ndarray  # the players who switch in this round
    # Scratch for one chunk, with an entry for each edge of its players, in order.
    neighbours: np.ndarray
    owners: np.ndarray  # the cell of the chunk's player
    seen: np.ndarray  # the neighbour's record, or what the payoff cache makes of it
    wakes: np.ndarray  # whether the neighbour needs a stronger list
    running: np.ndarray  # a running total, whose differences are the sums for each player
    # For each degree: its cooperators, and the sum of the rounds at which they began, less those at which they
    # stopped. Together they give the time integral without any work in rounds where nothing changes.
    cooperators_by_degree: np.ndarray
    onsets_by_degree: np.ndarray
    counters: np.ndarray  # one COUNTERS


def new_state(network: Network, records: np.ndarray) -> State:
    watchers, degrees = network.watchers, network.degree_counts.size
    scratch = 2 * CHUNK + CHUNK_EDGES + watchers.degree_counts.size  # with room for blocks and fetches to overshoot
    return State(
        watchers.indptr,
        watchers.indices,
        network.indptr,
        records,
        changers=np.empty(network.n + 1 + int(FETCH_AHEAD), np.uint32),
        neighbours=np.empty(scratch, np.uint32),
        owners=np.empty(scratch, np.uint32),
        seen=np.empty(scratch, records.dtype),
        wakes=np.empty(scratch, np.uint8),
        running=np.empty(scratch, np.float64),
        cooperators_by_degree=np.zeros(degrees, np.int64),
        onsets_by_degree=np.zeros(degrees, np.int64),
        counters=np.zeros(1, COUNTERS),
    )


@inlined
def cell_of(state: State, player: int) -> Any:
    return np.uint32(state.records[player])


@inlined
def degree_of(state: State, player: int) -> Any:
    return np.int64(state.indptr[np.uint64(player + 1)] - state.indptr[player])


@inlined
def own_degree(state: State, player: int) -> Any:
    return np.uint64(state.own_indptr[np.uint64(player + 1)] - state.own_indptr[player])


@inlined
def own_edges(state: State, player: int) -> range:
    return range(np.uint64(state.own_indptr[player]), np.uint64(state.own_indptr[np.uint64(player + 1)]))


@inlined
def unlike_or_self(state: State, player: int, other: int) -> Any:
    """The player in place of another who plays its action, and whose data are not worth fetching."""
    return np.uint32(player ^ (player ^ other) * ((cell_of(state, player) ^ cell_of(state, other)) & 1))


@inlined
def count_change(state: State, player: int, old_cell: int) -> None:
    counters, degree, sign = state.counters[0], own_degree(state, player), 1 - 2 * np.int64(old_cell & 1)
    counters.cooperators += sign
    state.cooperators_by_degree[degree] += sign
    state.onsets_by_degree[degree] += sign * counters.round


@inlined
def _prefetch_edges(state: State, player: int) -> None:
    prefetch(state.indices, state.indptr[player])
    prefetch(state.indices, state.indptr[player] + BLOCK - 1)


@inlined
def gather(state: State, players: np.ndarray) -> tuple[int, int]:
    """Lay the edges of as many players as fit side by side. Return the numbers of players and of edges.

    Later steps then run in flat loops, with no mispredicted exit for each player and many loads in flight.
    """
    for player in players[: CHUNK + PLAYERS_AHEAD]:
        prefetch(state.indptr, player)
    for player in players[:PLAYERS_AHEAD]:
        _prefetch_edges(state, player)
    taken = edges = 0
    while taken < min(players.size, CHUNK) and edges < CHUNK_EDGES:
        _prefetch_edges(state, players[np.uint64(min(taken + PLAYERS_AHEAD, players.size - 1))])
        player = players[np.uint64(taken)]
        start, degree, cell = np.int64(state.indptr[player]), degree_of(state, player), cell_of(state, player)
        if degree <= BLOCK and start + BLOCK <= state.indices.size:
            # A fixed length needs no loop, and the next player overwrites the excess.
            copy_block(state.neighbours, edges, state.indices, start)
            fill_block(state.owners, edges, cell)
        else:
            for offset in range(degree):
                state.neighbours[edges + offset] = state.indices[start + offset]
                state.owners[edges + offset] = cell
        taken += 1
        edges += degree
    return taken, edges


@inlined
def keep_woken(state: State, edges: int) -> int:
    """Move the neighbours who wake to the front, in their order, and return their number."""
    woken = 0
    for start in range(0, edges, 64):
        bits = as_bits(state.wakes, start)
        if edges - start < 64:
            bits &= (1 << edges - start) - 1
        while bits:
            state.neighbours[np.uint64(woken)] = state.neighbours[np.uint64(start + lowest_bit(bits))]
            woken += 1
            bits &= bits - 1
    return woken


@kernel
def _sum_neighbours(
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


@kernel
def _counts_to_cells(indptr: np.ndarray, first_row: np.ndarray, actions: np.ndarray, counts: np.ndarray) -> None:
    """Replace each player's s by its cell. `first_row` is by degree."""
    for player in range(counts.size):
        row = first_row[np.uint32(indptr[player + 1] - indptr[player])] + counts[player]
        counts[player] = 2 * row + actions[player]


def neighbour_sums(network: Network, values: np.ndarray) -> np.ndarray:
    sums = np.empty(network.n, np.uint32)
    scratch = np.empty(network.degree_counts.size + 4096, np.uint32)
    _sum_neighbours(network.indptr, network.indices, values, scratch, sums)
    return sums


def cells_of(network: Network, tables: Tables, actions: np.ndarray) -> np.ndarray:
    """Each player's place in the flattened tables."""
    first_row = np.zeros(network.degree_counts.size, np.uint32)
    first_row[tables.degrees] = tables.first_row
    cells = neighbour_sums(network, actions)
    _counts_to_cells(network.indptr, first_row, actions, cells)
    return cells
