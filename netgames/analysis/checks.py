"""What the analysis refuses. Nothing here loads numba, so a command can ask before it starts."""

import numpy as np

from netgames.errors import InputError
from netgames.model.games import Game
from netgames.model.rules import BestResponse
from netgames.model.tables import tabulate
from netgames.networks.network import Network

_TRIAL_DEGREES = np.arange(1, 13)


def check_game(game: Game) -> None:
    """Refuse all but games of two actions between neighbours."""
    for attribute, kind in (("group_payoff", "is played in groups"), ("actions", "has named actions")):
        if hasattr(game, attribute):
            raise InputError(
                f"{type(game).__name__} {kind}, and equilibria and seeds are found only for games of two actions "
                "between neighbours; simulate it, or choose a game with payoff(x, s, k)"
            )


def check_seed_game(game: Game) -> None:
    """Refuse a game that small degrees already show not to be one of complements. `best_seeds` tests the true ones."""
    check_game(game)
    try:
        tables = tabulate(game, BestResponse(), _TRIAL_DEGREES)
    except InputError:  # it may need its own network, as unequal players do
        return
    if ((np.diff(np.sign(tables.gain[:, 0])) < 0) & (tables.s[1:] > 0)).any():
        raise not_complements(game)


def not_complements(game: Game) -> InputError:
    return InputError(
        f"{type(game).__name__} is not a game of complements: more cooperating neighbours can turn a player against "
        "cooperating, so what seeds reach depends on the order of play; choose a game such as coordination, "
        "threshold or stag_hunt"
    )


def check_network(network: Network) -> None:
    if not isinstance(network, Network):
        raise InputError(f"network is a {type(network).__name__}; convert it with Network.of")
