"""Who plays what in round 0."""

from typing import Any

import numpy as np

from netgames.arrays import BoolArray, FloatArray
from netgames.errors import ParameterError, check_choice, check_number
from netgames.networks.network import Network


def random_start(n: int, rho0: float, rng: np.random.Generator) -> np.ndarray:
    """Exactly round(rho0·n) cooperators, drawn uniformly."""
    wanted = _cooperators(n, rho0)
    # Coins, then a correction by random players: both treat all players alike, and together they beat a shuffle.
    state = np.frombuffer(rng.bytes(n), np.uint8) < round(256 * wanted / n)
    excess = int(np.count_nonzero(state)) - wanted
    too_many = np.flatnonzero(state == (excess > 0))
    state[rng.choice(too_many, abs(excess), replace=False, shuffle=False)] = excess < 0
    return state.view(np.uint8)


def hubs_start(network: Network, rho0: float, rng: np.random.Generator) -> np.ndarray:
    """The round(rho0·n) most watched players cooperate, with ties broken at random."""
    shuffled = rng.permutation(network.n)
    ranking = shuffled[np.argsort(-network.watchers.degrees[shuffled], kind="stable")]
    state = np.zeros(network.n, np.uint8)
    state[ranking[: _cooperators(network.n, rho0)]] = 1
    return state


def with_action(chosen: np.ndarray, action: int) -> np.ndarray:
    """Of two actions, the chosen players take this one, and the others the other."""
    return chosen if action else 1 - chosen


def shares_start(n: int, shares: FloatArray, rng: np.random.Generator) -> np.ndarray:
    """As exactly as n allows, at random places. The players who are left over go to the largest remainders."""
    counts, remainders = np.divmod(np.round(shares * n, 6), 1)
    counts[np.lexsort((rng.random(shares.size), -remainders))[: n - int(counts.sum())]] += 1
    return rng.permutation(np.repeat(np.arange(shares.size, dtype=np.uint8), counts.astype(int)))


def checked_shares(shares: Any, count: int) -> FloatArray:
    """None stands for equal ones."""
    if shares is None:
        return np.full(count, 1 / count)
    if not isinstance(shares, list | tuple | np.ndarray) or len(shares) != count:
        raise ParameterError("shares", shares, f"is not a list of {count} numbers; give one for each action")
    values = np.array([check_number("shares", share, at_least=0, at_most=1) for share in shares])
    if abs(values.sum() - 1) > 1e-6:
        raise ParameterError("shares", list(shares), f"sums to {values.sum():.7g}; make it 1")
    return values / values.sum()


def chosen_players(network: Network, share: float, choose: str, rng: np.random.Generator) -> BoolArray:
    """That share of the players, at random or the most watched."""
    share = check_number("share", share, at_least=0, at_most=1)
    check_choice("choose", choose, ("random", "hubs"))
    return (hubs_start(network, share, rng) if choose == "hubs" else random_start(network.n, share, rng)) == 1


def _cooperators(n: int, rho0: float) -> int:
    return round(check_number("rho0", rho0, at_least=0, at_most=1) * n)
