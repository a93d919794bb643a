"""Improving a state and bounding its cost by integer programs, one for each component or batch of small ones."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from netgames.analysis.child import call_in_child
from netgames.analysis.goals import OPTIMUM, Goal
from netgames.analysis.pieces import ROUNDING, NetworkGame
from netgames.analysis.program import Choices
from netgames.analysis.progress import Progress
from netgames.analysis.solver import solve
from netgames.arrays import BoolArray, IntArray

_BATCH = 100  # players
_MOST_TIES = 2e6  # in one program, at an effort of 1


class Bounded(NamedTuple):
    state: BoolArray
    bound: float  # no state that the goal allows costs less in all; inf if it allows none
    tolerance: float = 0.0  # of the bound


def improve(model: NetworkGame, goal: Goal, state: BoolArray, effort: float, progress: Progress) -> Bounded:
    network = model.network
    values = np.ones(network.indices.size) if network.weights is None else network.weights
    weights = sparse.csr_array((values, network.indices.astype(int), network.indptr.astype(int)), (network.n,) * 2)
    batch = _batches(weights)
    order = np.argsort(batch, kind="stable")
    weights, choices = weights[order][:, order], _choices(model, goal, order)
    floors = np.minimum.reduceat(choices.least_costs, np.searchsorted(choices.player, np.arange(network.n)))
    choices = choices._replace(cost=choices.cost - floors[choices.player])
    costs = goal.costs(model, state)
    excess = np.bincount(batch[order], costs[order] - floors)

    proposal, bound, tolerance = state.copy(), floors.sum(), ROUNDING * np.abs(floors).sum()
    ends = np.cumsum(np.bincount(batch))
    for number, (start, end) in enumerate(zip([0, *ends[:-1]], ends, strict=True)):
        waiting = partial(progress, f"solving integer program {number + 1} of {ends.size}")
        waiting()
        if excess[number] <= 0 or weights.indptr[end] - weights.indptr[start] > _MOST_TIES * effort:
            continue
        own = choices.take(slice(*np.searchsorted(choices.player, [start, end])))
        # A choice that alone costs more than the known state is of no use, and a huge penalty would upset the solver.
        own = own._replace(player=own.player - start).take(own.least_costs <= 2 * excess[number] + tolerance)
        problem = (weights[start:end, start:end], own, excess[number], effort, (end - start) / network.n)
        found, above_floors, error = call_in_child(solve, *problem, waiting=waiting)
        if above_floors == np.inf == excess[number]:
            return Bounded(state, np.inf)
        if above_floors <= excess[number] + error + tolerance:  # or else the known state shows it to be wrong
            bound, tolerance = bound + above_floors, tolerance + error
        if found is not None:
            proposal[order[start:end]] = found
    is_better = np.bincount(batch, goal.costs(model, proposal)) < np.bincount(batch, costs)
    return Bounded(np.where(is_better[batch], proposal, state), bound, tolerance)


def _batches(weights: sparse.csr_array) -> IntArray:
    """For each player, the number of its batch. A large component is a batch by itself."""
    component = connected_components(weights, directed=False)[1]
    sizes = np.bincount(component)
    is_small = sizes < _BATCH / 2
    labels = np.where(is_small, -1 - np.cumsum(sizes * is_small) // _BATCH, np.arange(sizes.size))
    return np.unique(labels, return_inverse=True)[1][component]


def _choices(model: NetworkGame, goal: Goal, players: IntArray) -> Choices:
    """The pieces that each of the players may be on, with the players numbered in the order given."""
    pieces = model.pieces
    cost, slope = goal.piece_costs(model)
    high = pieces.high
    allowed = pieces.satisfied if goal.needs_equilibrium else np.ones(cost.size, bool)
    if goal == OPTIMUM and model.payoffs_rise:
        # Cooperating harms nobody else, so the optimum has no defector who would gain by it. And a flat piece needs
        # no upper end, since a greater s pays at least as much. In best-shot, this leaves a dominating set.
        repeats = (pieces.low > 0) & (slope == 0) & (np.roll(slope, 1) == 0) & (cost == np.roll(cost, 1))
        allowed = pieces.satisfied | (pieces.action == 1)
        allowed &= ~(repeats & np.roll(allowed, 1))
        high = np.where(slope == 0, pieces.high[pieces.first[2 * pieces.kind + 2] - 1], high)
    kept = np.flatnonzero(allowed)
    by_kind = sparse.csr_array((np.ones(kept.size, bool), (pieces.kind[kept], kept)))
    player, piece = by_kind[pieces.kind_of[players]].nonzero()
    return Choices(player, pieces.action[piece], pieces.low[piece], high[piece], cost[piece], slope[piece])
