"""Counts and payoffs of a given state."""

import numpy as np

from netgames.arrays import BoolArray, FloatArray
from netgames.engine.board import counts_to_cells, sum_neighbours
from netgames.model.games import Game
from netgames.model.rules import BestResponse
from netgames.model.tables import Tables, tabulate
from netgames.networks.network import Network


def neighbour_sums(network: Network, values: np.ndarray) -> np.ndarray:
    sums = np.empty(network.n, np.uint32)
    scratch = np.empty(network.degree_counts.size + 4096, np.uint32)
    sum_neighbours(network.indptr, network.indices, values, scratch, sums)
    return sums


def cells_of(network: Network, tables: Tables, state: np.ndarray) -> np.ndarray:
    """Each player's place in the flattened tables."""
    first_row = np.zeros(network.degree_counts.size, np.uint32)
    first_row[tables.degrees] = tables.first_row
    cells = neighbour_sums(network, state)
    counts_to_cells(network.indptr, first_row, state, cells)
    return cells


def player_payoffs(network: Network, game: Game, state: np.ndarray) -> FloatArray:
    tables, cells = _locate(network, game, state)
    return tables.payoff.ravel()[cells]


def unsatisfied_players(network: Network, game: Game, state: np.ndarray) -> BoolArray:
    tables, cells = _locate(network, game, state)
    return (tables.gain > 0).ravel()[cells]


def _locate(network: Network, game: Game, state: np.ndarray) -> tuple[Tables, np.ndarray]:
    tables = tabulate(game, BestResponse(), np.flatnonzero(network.degree_counts))
    return tables, cells_of(network, tables, state.astype(np.uint8))
