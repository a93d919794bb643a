"""The loop that anyone would write first: a coin a player a round, and a reviser recounts its neighbours."""

import numpy as np
from numba import njit

BEST_RESPONSE, LOGIT, IMITATION = range(3)


@njit(cache=True, inline="always")
def _cooperating_neighbours(indptr: np.ndarray, indices: np.ndarray, state: np.ndarray, player: int) -> int:
    count = 0
    for edge in range(indptr[player], indptr[player + 1]):
        count += state[indices[edge]]
    return count


@njit(cache=True)
def play_plainly(
    indptr: np.ndarray,
    indices: np.ndarray,
    start: np.ndarray,
    payoff: np.ndarray,
    rule: int,
    scale: float,
    q: float,
    rounds: int,
    seed: int,
) -> float:
    """Return the final ρ. `payoff[x, s]` is the game, and `scale` is the temperature or Φ."""
    np.random.seed(seed)
    state, following = start.copy(), start.copy()
    for _ in range(rounds):
        for player in range(state.size):
            if np.random.random() >= q:
                continue
            x = state[player]
            if rule == IMITATION:
                degree = np.int64(indptr[player + 1] - indptr[player])
                if degree == 0:
                    continue
                model = indices[indptr[player] + int(np.random.random() * degree)]
                if state[model] == x:
                    continue
                theirs = payoff[1 - x, _cooperating_neighbours(indptr, indices, state, model)]
                mine = payoff[x, _cooperating_neighbours(indptr, indices, state, player)]
                switches = np.random.random() * scale < theirs - mine
            else:
                s = _cooperating_neighbours(indptr, indices, state, player)
                gain = payoff[1 - x, s] - payoff[x, s]
                switches = np.random.random() < 1 / (1 + np.exp(-gain / scale)) if rule == LOGIT else gain > 1e-12
            if switches:
                following[player] = 1 - x
        for player in range(state.size):
            state[player] = following[player]
    return state.mean()
