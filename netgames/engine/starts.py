"""Who cooperates in round 0."""

import numpy as np

from netgames.errors import check_number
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


def _cooperators(n: int, rho0: float) -> int:
    return round(check_number("rho0", rho0, at_least=0, at_most=1) * n)
