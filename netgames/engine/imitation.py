"""Rules that copy a neighbour. The chance to switch depends on the neighbours' payoffs, so lists use a bound on it.

Player i switches with chance (1/k) Σ f(π_j − π_i), over its neighbours j who play the other action. Keeping that
exact would take updates two steps away from every change. But for proportional imitation, and any pivot θ,

    f(π_j − π_i) ≤ f(best_j − θ) + f(θ − π_i)

where best_j is the most that j's degree and action can earn. The first term is a fixed *weight* of j, whose sum
over those neighbours is i's *pull*. The second depends on i's cell alone. Both move only when a neighbour changes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from netgames.engine.board import Board, cell_of, count_change
from netgames.engine.candidates import LEVELS, UNLISTED
from netgames.engine.jit import bit_length, inlined
from netgames.model.rules import Fermi, ImitationRule
from netgames.model.tables import Tables, payoffs_without_rounding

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
    fermi: bool
    scale: float  # Φ, or the Fermi rule's temperature
    epsilon: float


def imitation_tables(tables: Tables, rule: ImitationRule, epsilon: float) -> Imitation:
    payoff = payoffs_without_rounding(tables)
    others = np.column_stack([tables.s, tables.k - tables.s])  # neighbours who play the other action
    degree = np.maximum(tables.k, 1)[:, None]
    # Only a player with such a neighbour can be copied to any effect.
    best = np.maximum.reduceat(np.where(others > 0, payoff, payoff.min()), tables.first_row)
    with np.errstate(over="ignore"):
        if isinstance(rule, Fermi):
            scale, weight = rule.temperature, np.zeros_like(best)
            own = 1 / (1 + np.exp((payoff - best.max(axis=0)[::-1]) / scale))
        else:
            scale = rule.phi or float(np.ptp(payoff)) or 1.0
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
    return Imitation(cells.ravel(), isinstance(rule, Fermi), float(scale), float(epsilon))


def _pivots(payoff: np.ndarray, others: np.ndarray, best: np.ndarray) -> np.ndarray:
    """For each action that may be copied, the highest θ that costs the bound nothing on one of its two sides."""
    if best.size == 0:
        return np.zeros(2)
    poorest_copier = np.array([payoff[others[:, x] > 0, x].min() for x in (1, 0)])
    return np.maximum(best.min(axis=0), poorest_copier)


@inlined
def _bound(rule: Imitation, record: Any) -> int:
    cell = rule.cells[np.uint32(record)]
    return cell.own + cell.per_pull * (record >> 32)


@inlined
def imitation_bound(board: Board, rule: Imitation, player: int) -> float:
    return _bound(rule, board.records[player]) * (1 / CERTAIN)


@inlined
def imitation_level(board: Board, rule: Imitation, player: int) -> int:
    bound = _bound(rule, board.records[player])
    return min(max(CERTAIN_BITS - bit_length(bound), 0), LEVELS - 1) if bound else UNLISTED


@inlined
def imitation_chance(board: Board, rule: Imitation, player: int) -> float:
    """The exact chance to switch: the mean over the choice of neighbour, then mistakes."""
    cell = cell_of(board, player)
    payoff = rule.cells[cell].payoff
    start, end = board.indptr[player], board.indptr[player + np.uint32(1)]
    total = 0.0
    if rule.fermi:
        for edge in range(start, end):
            other = cell_of(board, board.indices[edge])
            if (other ^ cell) & 1:
                total += rule.scale / (1 + math.exp((payoff - rule.cells[other].payoff) / rule.scale))
    else:
        for edge in range(start, end):
            other = cell_of(board, board.indices[edge])
            total += min(max(rule.cells[other].payoff - payoff, 0.0), rule.scale) * np.int64((other ^ cell) & 1)
    return rule.epsilon + (1 - 2 * rule.epsilon) * total / (rule.scale * max(np.int64(end - start), 1))


@inlined
def imitation_flip(board: Board, rule: Imitation, player: int, woken: int) -> int:
    """Change the player's action, append the neighbours whose bound rose, and return the new count of them."""
    cell = np.int64(cell_of(board, player))
    old, new = rule.cells[np.uint64(cell)], rule.cells[np.uint64(cell ^ 1)]
    sign = 1 - 2 * (cell & 1)
    count_change(board, player, sign)
    now_agrees = 2 * sign - (np.int64(old.weight) << 32)
    now_differs = 2 * sign + (np.int64(new.weight) << 32)
    payoff, unsatisfied, pull = new.payoff - old.payoff, np.int64(new.unsatisfied - old.unsatisfied), 0
    for edge in range(board.indptr[player], board.indptr[player + np.uint32(1)]):
        neighbour = board.indices[edge]
        before = board.records[neighbour]
        differs = ~(before ^ cell) & 1
        after = before + now_agrees + differs * (now_differs - now_agrees)
        board.records[neighbour] = after
        left, entered = rule.cells[np.uint32(before)], rule.cells[np.uint32(after)]
        pull += differs * left.weight
        payoff += entered.payoff - left.payoff
        unsatisfied += entered.unsatisfied - left.unsatisfied
        board.woken[np.uint64(woken)] = neighbour
        woken += bit_length(_bound(rule, after)) > bit_length(_bound(rule, before))
    board.records[player] = (pull << 32) | (cell ^ 1)
    board.tallies[0].payoff += payoff
    board.tallies[0].unsatisfied += unsatisfied
    return woken
