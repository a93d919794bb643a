"""Simulated annealing over equilibria: flip one player, let the others answer, and keep or undo the whole move.

Where the goal needs no equilibrium, being unsatisfied costs nothing, and at most two players answer.
"""

from typing import NamedTuple

import numpy as np

from netgames.analysis.goals import Goal
from netgames.analysis.pieces import NetworkGame, Ties
from netgames.analysis.progress import Progress
from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.compiled import compiled

# Work is counted in visits to a tie.
_WORK = 1e9
_WORK_PER_TIE = 7000  # so that a small network is soon done
_WORK_PER_STAGE = 5e6
_STAGES = 50  # at least
_HOT, _COLD = 0.25, 0.07  # temperatures, in units of a typical flip's cost
_PENALTY = 4.0  # for an unsatisfied player, in the same units
_MOST_ANSWERS = 64  # in one move, since best responses may go round in circles
_SETTLING_SWEEPS = 100

_PIECE = np.dtype([("limit", float), ("low", float), ("cost", float), ("slope", float), ("unsatisfied", np.int64)])


class _Walk(NamedTuple):
    ties: Ties
    table: np.ndarray  # of _PIECE
    first: IntArray  # (n, 2): each player's first piece for each action
    state: np.ndarray
    s: FloatArray
    costs: FloatArray
    unsatisfied: np.ndarray


def anneal(model: NetworkGame, goal: Goal, effort: float, rng: np.random.Generator, progress: Progress) -> BoolArray:
    """The best state found. It need not be an equilibrium, even where the goal asks for one."""
    walk = _start(model, goal)
    unit = _typical_flip(walk, rng)
    for _ in range(_SETTLING_SWEEPS):
        progress("playing best responses")
        _respond(walk, np.flatnonzero(walk.unsatisfied))
    work = effort * min(_WORK, _WORK_PER_TIE * (model.network.n + model.network.indices.size))
    stages = max(_STAGES, int(work / _WORK_PER_STAGE))
    penalty = unit * _PENALTY * goal.needs_equilibrium

    def standing() -> tuple[float, float]:
        return penalty * walk.unsatisfied.sum(), walk.costs.sum()

    best, least = walk.state.copy(), standing()
    for stage, temperature in enumerate([*np.linspace(_HOT, _COLD, stages), 0.0]):
        progress(f"annealing, {stage / stages:.0%}")
        _wander(walk, unit * temperature, penalty, int(work / stages), rng)
        if standing() < least:
            best, least = walk.state.copy(), standing()
    return best.astype(bool)


def _start(model: NetworkGame, goal: Goal) -> _Walk:
    pieces, n = model.pieces, model.network.n
    table = np.empty(pieces.low.size, _PIECE)
    table["limit"], table["low"], table["unsatisfied"] = pieces.limit, pieces.low, ~pieces.satisfied
    table["cost"], table["slope"] = goal.piece_costs(model)
    first = pieces.first[:-1].reshape(-1, 2)[pieces.kind_of]
    alone = table[first[:, 0]]
    state, s = np.zeros(n, np.uint8), np.zeros(n)
    return _Walk(model.ties, table, first, state, s, alone["cost"].copy(), alone["unsatisfied"].astype(np.int8))


def _typical_flip(walk: _Walk, rng: np.random.Generator) -> float:
    """The median size of the change in cost on the way to a random state, which is left in `walk`."""
    changes = np.abs(_flip_all(walk, rng.permutation(walk.state.size)[: (walk.state.size + 1) // 2]))
    return float(np.median(changes[changes > 0])) if changes.any() else 1.0


@compiled(_nrt=False, forceinline=True)
def _update(walk: _Walk, player: int) -> tuple[float, int]:
    """Return the rises in the player's cost and in the number of unsatisfied players."""
    index, s = walk.first[player, walk.state[player]], walk.s[player]
    while s > walk.table[index].limit:
        index += 1
    piece = walk.table[index]
    cost = piece.cost + piece.slope * (s - piece.low)
    rises = cost - walk.costs[player], piece.unsatisfied - walk.unsatisfied[player]
    walk.costs[player], walk.unsatisfied[player] = cost, piece.unsatisfied
    return rises


@compiled(_nrt=False, forceinline=True)
def _flip(walk: _Walk, player: int, upset: IntArray, waiting: int) -> tuple[float, int, int]:
    """Return the two rises for all players, and the length of `upset` with those who became unsatisfied added."""
    ties = walk.ties
    walk.state[player] ^= 1
    sign = 2.0 * walk.state[player] - 1.0
    cost, unsatisfied = _update(walk, player)
    for tie in range(ties.indptr[player], ties.indptr[player + 1]):
        watcher = ties.watchers[tie]
        walk.s[watcher] += sign * ties.weights[tie] if ties.weights.size else sign
        more_cost, more_unsatisfied = _update(walk, watcher)
        cost, unsatisfied = cost + more_cost, unsatisfied + more_unsatisfied
        upset[waiting] = watcher
        waiting += (more_unsatisfied > 0) & (waiting + 1 < upset.size)
    return cost, unsatisfied, waiting


@compiled()
def _flip_all(walk: _Walk, players: IntArray) -> FloatArray:
    changes, ignored = np.empty(players.size), np.empty(1, np.int64)
    for index, player in enumerate(players):
        changes[index] = _flip(walk, player, ignored, 0)[0]
    return changes


@compiled()
def _respond(walk: _Walk, players: IntArray) -> None:
    ignored = np.empty(1, np.int64)
    for player in players:
        if walk.unsatisfied[player]:
            _flip(walk, player, ignored, 0)


@compiled()
def _wander(walk: _Walk, temperature: float, penalty: float, work: int, rng: np.random.Generator) -> None:
    indptr = walk.ties.indptr
    upset, flipped = np.empty(1024, np.int64), np.empty(_MOST_ANSWERS + 1, np.int64)
    while work > 0:
        mover = player = int(rng.random() * walk.state.size)
        answers = _MOST_ANSWERS if penalty else int(rng.random() * 3)
        rise, flips, waiting = 0.0, 0, 0
        while player >= 0:
            cost, unsatisfied, waiting = _flip(walk, player, upset, waiting)
            rise += cost + penalty * unsatisfied
            work -= 4 + indptr[player + 1] - indptr[player]
            flipped[flips], flips, player = player, flips + 1, -1
            while waiting and player < 0 and flips <= answers:
                drawn = int(rng.random() * waiting)
                if walk.unsatisfied[upset[drawn]] and upset[drawn] != mover:
                    player = upset[drawn]
                waiting -= 1
                upset[drawn] = upset[waiting]
        if rise > 0 and rise >= -temperature * np.log(1 - rng.random()):
            for index in range(flips):
                _flip(walk, flipped[index], upset, 0)
