"""Birth and death: in each of a round's n steps, a parent is drawn by fitness and one of its watchers copies it.

Only a parent with an unlike watcher, or a mistake, can change anything. A tree of sums holds those parents' fitness,
so idle steps are skipped in geometric runs. Fitness is counted in whole units, which keeps the sums free of drift; a
unit is at most 2^−48 of the total, and the units are chosen anew whenever that or an overflow demands it.
"""

import math
from typing import NamedTuple

import numpy as np

from netgames.engine.board import Board, cell_of, degree_of
from netgames.engine.candidates import Candidates
from netgames.engine.jit import inlined
from netgames.engine.ledger import Ledger, payoff_of
from netgames.engine.looking import Look, relative_fitness
from netgames.engine.stream import failures, uniform
from netgames.engine.updates import LOOK_WORK, ONE_BY_ONE, choose
from netgames.networks.network import Network

FEWEST_UNITS, FRESH_UNITS, MOST_UNITS = 2**48, 2**55, 2**61
# With log-fitness in a range this narrow, and this share of steps changing something, rejection beats the tree.
MILD_SELECTION, BUSY = 3.0, 1 / 16

SCALE = np.dtype(
    [
        ("top", np.float64),  # a payoff
        ("units", np.float64),  # its fitness
        ("total", np.int64),  # everyone's
    ]
)


class Births(NamedTuple):
    directed: bool
    ceiling: float  # no payoff is higher; infinite if selection is not mild
    weights: np.ndarray  # beside the board's watchers; empty without weights
    fitness: np.ndarray
    rivals: np.ndarray  # for each player, its watchers who play the other action and are not frozen
    tree: np.ndarray  # node i is the sum of 2i and 2i + 1, and the players' leaves are the second half
    scales: np.ndarray  # one SCALE
    pace: float = ONE_BY_ONE


def new_births(network: Network, selection: float, payoff_range: tuple[float, float]) -> Births:
    low, high = payoff_range
    weights = network.watchers.weights
    return Births(
        bool(network.directed),
        high if selection * (high - low) <= MILD_SELECTION else math.inf,
        np.empty(0) if weights is None else weights,
        np.empty(network.n, np.int64),
        np.empty(network.n, np.int32),
        np.zeros(2 << (network.n - 1).bit_length(), np.int64),
        np.zeros(1, SCALE),
    )


@inlined
def _weigh(clock: Births, board: Board, ledger: Ledger, look: Look, parent: int) -> int:
    """Renew the parent's fitness, and return the part of it with which a step may change something."""
    scale = clock.scales[0]
    units = scale.units * math.exp(look.selection * (payoff_of(ledger, board, parent) - scale.top))
    fitness = int(min(units + 0.5, 2 * MOST_UNITS))
    if scale.total <= MOST_UNITS:  # beyond that it stays, until the units are chosen anew
        scale.total += fitness - clock.fitness[parent]
    clock.fitness[parent] = fitness
    return fitness if clock.rivals[parent] else int(min(fitness * look.epsilon + 0.5, fitness))


@inlined
def _count_rivals(clock: Births, board: Board, candidates: Candidates, parent: int) -> None:
    rivals = 0
    for watcher in board.indices[board.indptr[parent] : board.indptr[np.uint64(parent + 1)]]:
        rivals += (cell_of(board, watcher) ^ cell_of(board, parent)) & ~candidates.frozen[watcher] & 1
    clock.rivals[parent] = rivals


@inlined
def _plant(clock: Births, board: Board, candidates: Candidates, ledger: Ledger, look: Look) -> None:
    scale, n, leaves = clock.scales[0], board.records.size, clock.tree.size // 2
    scale.top, scale.total, relative = -math.inf, 0, 0.0
    for player in range(n):
        scale.top = max(scale.top, payoff_of(ledger, board, np.uint32(player)))
    for player in range(n):
        relative += math.exp(look.selection * (payoff_of(ledger, board, np.uint32(player)) - scale.top))
    scale.units = FRESH_UNITS / relative
    for player in range(n):
        _count_rivals(clock, board, candidates, np.uint32(player))
        clock.fitness[player] = 0
        clock.tree[leaves + player] = _weigh(clock, board, ledger, look, np.uint32(player))
    for node in range(leaves - 1, 0, -1):
        clock.tree[node] = clock.tree[2 * node] + clock.tree[2 * node + 1]


@inlined
def _renew(clock: Births, board: Board, ledger: Ledger, look: Look, parent: int) -> None:
    node = np.uint64(clock.tree.size // 2 + parent)
    growth = _weigh(clock, board, ledger, look, parent) - clock.tree[node]
    while growth and node:
        clock.tree[node] += growth
        node >>= np.uint64(1)


@inlined
def _follow(clock: Births, board: Board, candidates: Candidates, ledger: Ledger, look: Look, child: int) -> None:
    """Bring the tree up to date after the child has changed."""
    _count_rivals(clock, board, candidates, child)
    _renew(clock, board, ledger, look, child)
    watched = look.indices[board.own_indptr[child] : board.own_indptr[np.uint64(child + 1)]]
    for parent in watched:
        clock.rivals[parent] += 2 * np.int32((cell_of(board, parent) ^ cell_of(board, child)) & 1) - 1
        _renew(clock, board, ledger, look, parent)
    if clock.directed:  # those whose payoffs have changed are then other players
        for watcher in board.indices[board.indptr[child] : board.indptr[np.uint64(child + 1)]]:
            _renew(clock, board, ledger, look, watcher)


@inlined
def _parent_from_tree(clock: Births, stream: np.ndarray) -> np.uint32:
    target, node, leaves = min(int(uniform(stream) * clock.tree[1]), clock.tree[1] - 1), 1, clock.tree.size // 2
    while node < leaves:
        left = clock.tree[np.uint64(2 * node)]
        right = target >= left
        target, node = target - left * right, 2 * node + right
    return np.uint32(node - leaves)


@inlined
def _parent_by_rejection(clock: Births, board: Board, ledger: Ledger, look: Look, stream: np.ndarray) -> np.uint32:
    while True:
        parent, threshold = np.uint32(uniform(stream) * board.records.size), uniform(stream)
        if threshold < relative_fitness(look, board, ledger, parent, clock.ceiling):
            return parent


@inlined
def _child_of(clock: Births, board: Board, stream: np.ndarray, parent: int) -> np.uint32:
    edge, watchers = np.int64(board.indptr[parent]), degree_of(board, parent)
    if not clock.weights.size:
        return board.indices[np.uint64(edge + int(uniform(stream) * watchers))]
    last, total = edge + watchers - 1, 0.0
    for weight in clock.weights[edge : last + 1]:
        total += weight
    target = uniform(stream) * total - clock.weights[edge]
    while target >= 0 and edge < last:
        edge += 1
        target -= clock.weights[edge]
    return board.indices[edge]


@choose.case(Births)
def _births(clock: Births, board: Board, candidates: Candidates, ledger: Ledger, look: Look) -> tuple[int, int]:
    tally, scale, stream, n = board.tallies[0], clock.scales[0], candidates.stream, board.records.size
    steps, count, drawn, work = tally.steps, 0, 0, 0
    rejects = clock.ceiling < math.inf and (tally.round == 1 or tally.recent_changes > BUSY * n)
    if not rejects:
        if tally.is_planted and steps:  # the last choice has since been carried out
            _follow(clock, board, candidates, ledger, look, board.changers[0])
        if not (tally.is_planted and FEWEST_UNITS <= scale.total <= MOST_UNITS):
            _plant(clock, board, candidates, ledger, look)
            work += LOOK_WORK * n
    tally.is_planted, tally.is_crowded = not rejects, 1  # no list is drawn from
    while not count:
        steps += 1 + (0 if rejects else failures(stream, clock.tree[1] / scale.total))
        if steps > n:
            break
        parent = (
            _parent_by_rejection(clock, board, ledger, look, stream) if rejects else _parent_from_tree(clock, stream)
        )
        drawn += 1
        if degree_of(board, parent):
            child = board.changers[0] = _child_of(clock, board, stream, parent)
            changes = (cell_of(board, parent) ^ cell_of(board, child)) & 1 != 0
            if look.epsilon:  # the tree has already drawn the mistake of a parent without rivals
                changes ^= (not rejects and not clock.rivals[parent]) or uniform(stream) < look.epsilon
            count += changes and not candidates.frozen[child]
    tally.steps = steps
    tally.drawn += drawn
    return count, work + 2 * LOOK_WORK * drawn
