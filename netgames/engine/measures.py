"""Each player's payoff in a given state, and whether it is satisfied."""

import numpy as np

from netgames.arrays import BoolArray, FloatArray
from netgames.engine.lanes.payoffs import GamePayoffs
from netgames.engine.payoffs import prepare
from netgames.engine.settings import Settings
from netgames.engine.sparse.population import Population
from netgames.engine.sparse.state import cells_of
from netgames.model.actions import actions_of
from netgames.model.games import Game
from netgames.model.rules import BestResponse
from netgames.model.tables import Tables
from netgames.model.ties import TIE_TOLERANCE
from netgames.networks.network import Network


def player_payoffs(network: Network, game: Game, state: np.ndarray) -> FloatArray:
    return _situations(network, game, state)[0]


def unsatisfied_players(network: Network, game: Game, state: np.ndarray) -> BoolArray:
    return _situations(network, game, state)[1]


def _situations(network: Network, game: Game, state: np.ndarray) -> tuple[FloatArray, BoolArray]:
    if actions_of(game).names:
        formula = GamePayoffs(network, game)
        earnings = formula.in_state(state)
        own = earnings[state, np.arange(network.n)]
        return own, earnings.max(axis=0) - own > np.maximum(TIE_TOLERANCE * np.abs(own), formula.rounding)
    payoffs, state = prepare(network, game, BestResponse()), state.astype(np.uint8)
    if isinstance(payoffs, Tables):
        cells = cells_of(network, payoffs, state)
        return payoffs.payoff.ravel()[cells], (payoffs.gain > 0).ravel()[cells]
    return Population(network, payoffs, BestResponse(), Settings(), state, None, np.random.default_rng(0)).situations()
