"""Plain loops for the standard rules and for Q-learning, on regular networks. `payoff[x, s]` is the game."""

import numpy as np
from numba import njit

BEST_RESPONSE, FERMI, PROPORTIONAL, IMITATE_BEST, DEATH_BIRTH, BIRTH_DEATH = range(6)


@njit(cache=True, inline="always")
def _count(neighbours: np.ndarray, state: np.ndarray, player: int) -> int:
    count = 0
    for slot in range(neighbours.shape[1]):
        count += state[neighbours[player, slot]]
    return count


@njit(cache=True, _nrt=False)  # type: ignore[call-overload]
def _play(
    neighbours: np.ndarray,
    state: np.ndarray,
    following: np.ndarray,
    earned: np.ndarray,
    payoff: np.ndarray,
    top: float,
    rule: int,
    scale: float,
    together: bool,
    rounds: int,
    seed: int,
) -> None:
    np.random.seed(seed)
    n, k = neighbours.shape

    def earnings(player: int) -> float:
        return earned[player] if together else payoff[state[player], _count(neighbours, state, player)]

    for _ in range(rounds):
        if together:
            for player in range(n):
                earned[player] = payoff[state[player], _count(neighbours, state, player)]
        for turn in range(n):
            player = turn if together else int(np.random.random() * n)
            if rule == BIRTH_DEATH:
                while np.random.random() >= np.exp(scale * (earnings(player) - top)):
                    player = int(np.random.random() * n)
                state[neighbours[player, int(np.random.random() * k)]] = state[player]
                continue
            x = state[player]
            if rule == BEST_RESPONSE:
                s = _count(neighbours, state, player)
                switches = payoff[1 - x, s] > payoff[x, s] + 1e-12
            elif rule == IMITATE_BEST:
                ally, rival = earnings(player), -np.inf
                for slot in range(k):
                    other = neighbours[player, slot]
                    if state[other] == x:
                        ally = max(ally, earnings(other))
                    else:
                        rival = max(rival, earnings(other))
                switches = rival > ally + 1e-12
            elif rule == DEATH_BIRTH:
                unlike = total = 0.0
                for slot in range(k):
                    other = neighbours[player, slot]
                    fitness = np.exp(scale * earnings(other))
                    unlike += fitness * (state[other] != x)
                    total += fitness
                switches = np.random.random() * total < unlike
            else:
                other = neighbours[player, int(np.random.random() * k)]
                switches = False
                if state[other] != x:
                    advantage = (earnings(other) - earnings(player)) / scale
                    switches = np.random.random() < (1 / (1 + np.exp(-advantage)) if rule == FERMI else advantage)
            following[player] = x ^ switches
        if together:
            for player in range(n):
                state[player] = following[player]


def play_regular(
    neighbours: np.ndarray,
    start: np.ndarray,
    payoff: np.ndarray,
    rule: int,
    scale: float,
    together: bool,
    rounds: int,
    seed: int,
) -> float:
    """Return the final ρ. Row i of `neighbours` holds those of player i, and `together` means q = 1."""
    state = start.copy()
    following = state.copy() if together else state
    _play(neighbours, state, following, np.empty(state.size), payoff, payoff.max(), rule, scale, together, rounds, seed)
    return float(state.mean())


@njit(cache=True)
def play_q_learning(neighbours: np.ndarray, start: np.ndarray, payoff: np.ndarray, rounds: int, seed: int) -> float:
    """Return the final ρ of Q-learning at its default settings, one player at a time."""
    learning_rate, discount, exploration = 0.8, 0.8, 0.02
    np.random.seed(seed)
    state, previous, n = start.copy(), start.copy(), start.size
    values = np.zeros((n, 2, 2))
    for _ in range(rounds * n):
        player = int(np.random.random() * n)
        z, x = previous[player], state[player]
        earned = payoff[x, _count(neighbours, state, player)]
        future = max(values[player, x, 0], values[player, x, 1])
        values[player, z, x] += learning_rate * (earned + discount * future - values[player, z, x])
        previous[player] = x
        lead = values[player, x, 1] - values[player, x, 0]
        state[player] = np.random.random() < 0.5 if lead == 0 or np.random.random() < exploration else lead > 0
    return state.mean()
