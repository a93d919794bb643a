"""Small random networks and games, and all their states, worked out without the analysis."""

from dataclasses import dataclass
from itertools import product

import numpy as np

import netgames as ng

N = 8
KINDS = ["plain", "directed", "whole weights", "tenths", "real weights, directed"]


@dataclass(frozen=True)
class Own:
    payoff: object


def random_network(kind, rng):
    pairs = np.argwhere(rng.random((N, N)) < 0.3 if "directed" in kind else np.triu(rng.random((N, N)) < 0.4))
    weights = {
        "whole weights": rng.integers(1, 4, len(pairs)),
        "tenths": rng.integers(1, 10, len(pairs)) / 10,
        "real weights, directed": rng.uniform(0.1, 1.5, len(pairs)),
    }
    direction = "follows" if "directed" in kind else "none"
    return ng.Network.from_edges(N, pairs, weights=weights.get(kind), direction=direction)


COMPLEMENTS = {
    "coordination with ties": ng.Coordination(alpha=0.1, c=0.3),
    "threshold with ties": ng.ThresholdGame(0.5),
    "unequal thresholds": ng.ThresholdGame(np.linspace(-0.25, 1.5, N)),
    "stag hunt": ng.MatrixGame.stag_hunt(0.5),
    "donation": ng.MatrixGame.donation(b=0.7, c=0.3),
    "arms race": ng.MatrixGame(R=-1, S=-1, T=-3, P=0),
}
GAMES = COMPLEMENTS | {
    "best-shot": ng.BestShot(),
    "unequal costs": ng.BestShot(np.linspace(0.1, 1.15, N)),
    "public goods": ng.PublicGoods(h=2),
    "snowdrift with ties": ng.MatrixGame.snowdrift(0.5),
    "curved": Own(lambda x, s, k: np.sqrt(x + s) - 0.35 * x - 0.1 * s),
}


def all_states(network, game):
    """Every state, each player's payoff in it, and what the other action would pay more."""
    weights = np.zeros((network.n, network.n))
    watcher = np.repeat(np.arange(network.n), network.degrees)
    weights[watcher, network.indices] = 1 if network.weights is None else network.weights
    x = np.array(list(product((0, 1), repeat=network.n)))
    s, k = (x @ weights.T).round(12), np.broadcast_to(weights.sum(axis=1).round(12), x.shape)
    payoff = game.payoff(x, s, k)
    return x, payoff, (game.payoff(1 - x, s, k) - payoff).round(9)


def reach_of_every_set(network, game):
    """For the seeds in each row of `all_states`, how many cooperate in the end."""
    x, _, gain = all_states(network, game)
    after = (x | (gain > 0)) @ 2 ** np.arange(network.n)[::-1]
    for _ in range(network.n):
        after = after[after]
    return x[after].sum(axis=1)
