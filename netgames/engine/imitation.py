"""The ledger of proportional imitation and the Fermi rule, whose lists use a tight bound on the chance to switch.

Player i switches with chance (1/k) Σ f(π_j − π_i), over its neighbours j who play the other action. Keeping that
exact would take updates two steps away from every change. But for proportional imitation, and any pivot θ,

    f(π_j − π_i) ≤ f(best_j − θ) + f(θ − π_i)

where best_j is the most that j's degree and action can earn. The first term is a fixed *weight* of j, whose sum
over those neighbours is i's *pull*. The second depends on i's cell alone. Both move only when a neighbour changes.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from netgames.engine.board import FETCH_AHEAD, Board, cell_of, count_change, degree_of, gather, neighbour_sums
from netgames.engine.candidates import LEVELS
from netgames.engine.jit import bit_length, inlined, prefetch
from netgames.engine.ledger import bound_of, chance_of, confirm, flip, level_now
from netgames.model.rules import Law
from netgames.model.tables import Tables, payoffs_without_rounding, unlike_neighbours
from netgames.networks.network import Network

# Bounds are integers, rounded up, so that they are kept without drift. This one stands for a chance of 1.
CERTAIN_BITS = 30
CERTAIN = 2**CERTAIN_BITS

CELL = np.dtype(
    [
        ("payoff", np.float64),
        ("own", np.int32),  # the bound is own + per_pull · pull
        ("per_pull", np.int32),
        ("weight", np.int32),
        ("unsatisfied", np.int32),
    ]
)


class Imitation(NamedTuple):
    cells: np.ndarray
    # Entry 2·cell + x is what a change of that cell's player adds to the record of a neighbour who plays x.
    pushes: np.ndarray
    fermi: bool
    per_payoff: float  # one over Φ, or over the Fermi rule's temperature
    epsilon: float


def imitation_tables(tables: Tables, law: Law, epsilon: float) -> Imitation:
    payoff = payoffs_without_rounding(tables)
    others = unlike_neighbours(tables)
    degree = np.maximum(tables.k, 1)[:, None]
    # Only a player with such a neighbour can be copied to any effect.
    best = np.maximum.reduceat(np.where(others > 0, payoff, payoff.min()), tables.first_row)
    with np.errstate(over="ignore"):
        if law.curve == "logistic":
            scale, weight = law.scale or 1.0, np.zeros_like(best)
            own = 1 / (1 + np.exp((payoff - best.max(axis=0)[::-1]) / scale))
        else:
            scale = law.scale or float(np.ptp(payoff)) or 1.0
            pivot = _pivots(payoff, others, best[tables.degrees > 0])
            weight = ((best - pivot) / scale).clip(0, 1)
            own = ((pivot[::-1] - payoff) / scale).clip(0, 1)

    unit = max(1, min(2**14, CERTAIN // max(int(tables.degrees[-1]), 1)))  # keeps a hub's pull within 31 bits
    deliberate = max(1 - 2 * epsilon, 0)
    cells = np.empty(payoff.shape, CELL)
    cells["payoff"] = payoff
    cells["own"] = np.ceil((epsilon + deliberate * own * others / degree) * CERTAIN)
    cells["per_pull"] = np.ceil(deliberate * CERTAIN / unit / degree)
    cells["weight"] = np.repeat(np.ceil(weight * unit), tables.degrees + 1, axis=0)
    cells["unsatisfied"] = tables.gain > 0
    # The changer now pulls the neighbour with its new weight, or has stopped pulling with its old one.
    pulls = np.ceil(weight * unit).astype(np.int64) << 32
    pushes = np.column_stack([pulls[:, 1] + 2, 2 - pulls[:, 0], -pulls[:, 1] - 2, pulls[:, 0] - 2])
    pushes = np.repeat(pushes, tables.degrees + 1, axis=0).ravel()
    return Imitation(cells.ravel(), pushes, law.curve == "logistic", min(1 / scale, sys.float_info.max), float(epsilon))


def with_pulls(network: Network, cells: np.ndarray, rule: Imitation, state: np.ndarray) -> np.ndarray:
    """The players' records."""
    weights = np.ascontiguousarray(rule.cells["weight"])
    weight, pull = weights.take(cells), np.zeros(network.n, np.int64)
    for action in (0, 1):
        if weights[action::2].any():
            pull += neighbour_sums(network, weight * (state == action)) * (state != action)
    return (pull << 32) | cells


def _pivots(payoff: np.ndarray, others: np.ndarray, best: np.ndarray) -> np.ndarray:
    """For each action that may be copied, the highest θ that costs the bound nothing on one of its two sides."""
    if best.size == 0:
        return np.zeros(2)
    poorest_copier = np.array([payoff[:, x].min(where=others[:, x] > 0, initial=np.inf) for x in (1, 0)])
    return np.maximum(best.min(axis=0), poorest_copier)


@inlined
def _bound(rule: Imitation, record: Any) -> int:
    cell = rule.cells[np.uint32(record)]
    return cell.own + cell.per_pull * (record >> 32)


@bound_of.case(Imitation)
def _bound_of(rule: Imitation, board: Board, player: int) -> float:
    return _bound(rule, board.records[player]) * (1 / CERTAIN)


@level_now.case(Imitation)
def _level(rule: Imitation, board: Board, player: int) -> int:
    bound = _bound(rule, board.records[player])
    return min(max(CERTAIN_BITS - bit_length(bound), 0), LEVELS - 1) + (bound == 0)  # which makes it UNLISTED


@inlined
def _copy_chance(rule: Imitation, cell: int, other: int) -> float:
    """The chance that a player in `cell` changes action by looking at one in `other`."""
    advantage = (rule.cells[other].payoff - rule.cells[cell].payoff) * rule.per_payoff
    differs = np.int64((cell ^ other) & 1)
    if rule.fermi:
        return 1 / (1 + math.exp(-advantage)) if differs else 0.0
    return min(max(advantage, 0.0), 1.0) * differs


@inlined
def _with_mistakes(rule: Imitation, total: float, degree: int) -> float:
    return rule.epsilon + (1 - 2 * rule.epsilon) * total / max(degree, 1)


@chance_of.case(Imitation)
def _chance(rule: Imitation, board: Board, player: int) -> float:
    total = 0.0
    for neighbour in board.indices[board.indptr[player] : board.indptr[player + 1]]:
        total += _copy_chance(rule, cell_of(board, player), cell_of(board, neighbour))
    return _with_mistakes(rule, total, degree_of(board, player))


@confirm.case(Imitation)
def _confirm(rule: Imitation, board: Board, threshold: np.ndarray, passed: int) -> tuple[int, int]:
    done = count = work = 0
    while done < passed:
        taken, edges = gather(board, board.changers[done:passed])
        for edge in range(np.uint64(edges)):
            prefetch(board.records, board.neighbours[edge + FETCH_AHEAD])
            board.seen[edge] = other = cell_of(board, board.neighbours[edge])
            prefetch(rule.cells, other)
        total = 0.0
        for edge in range(np.uint64(edges)):
            board.running[edge] = total
            total += _copy_chance(rule, board.owners[edge], np.uint32(board.seen[edge]))
        board.running[edges] = total
        start = np.uint64(0)
        for index in range(np.uint64(done), np.uint64(done + taken)):
            player = board.changers[np.uint64(count)] = board.changers[index]
            degree = degree_of(board, player)
            end = start + np.uint64(degree)
            count += threshold[index] < _with_mistakes(rule, board.running[end] - board.running[start], degree)
            start = end
        done += taken
        work += edges
    return count, work


@inlined
def _push(rule: Imitation, owner: int, record: int) -> int:
    return rule.pushes[np.uint64(2 * owner + (record & 1))]


@flip.case(Imitation)
def _flip(rule: Imitation, board: Board, players: np.ndarray, edges: int) -> None:
    payoff, unsatisfied = 0.0, 0
    for player in players:
        cell = cell_of(board, player)
        board.records[player] ^= 1
        prefetch(rule.pushes, 2 * cell)
        count_change(board, player, cell)
        left, entered = rule.cells[cell], rule.cells[np.uint32(cell ^ 1)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
    # Short loops, since the processor overlaps many turns of those.
    for edge in range(np.uint64(edges)):
        prefetch(board.records, board.neighbours[edge + FETCH_AHEAD])
        neighbour = board.neighbours[edge]
        before = board.seen[edge] = board.records[neighbour]
        after = board.records[neighbour] = before + _push(rule, board.owners[edge], before)
        prefetch(rule.cells, np.uint32(before))
        prefetch(rule.cells, np.uint32(after))
    pull = 0
    for edge in range(np.uint64(edges)):
        before, owner = board.seen[edge], board.owners[edge]
        after = before + _push(rule, owner, before)
        left, entered = rule.cells[np.uint32(before)], rule.cells[np.uint32(after)]
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
        was, now = np.uint64(_bound(rule, before)), np.uint64(left.per_pull * (after >> 32) + entered.own)
        board.wakes[edge] = now & ~was > was  # its highest bit has risen
        board.seen[edge] = pull
        pull += left.weight & (((before ^ owner) & 1) - 1)
    board.seen[edges] = pull
    # The batch's own pulls come from the other side now, so they are counted afresh.
    start = np.uint64(0)
    for player in players:
        end = start + np.uint64(degree_of(board, player))
        board.records[player] = (board.seen[end] - board.seen[start]) << 32 | cell_of(board, player)
        start = end
    board.tallies[0].payoff += payoff
    board.tallies[0].unsatisfied += unsatisfied
