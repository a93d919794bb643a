"""Games as researchers write them. Each is played as written or refused, and never silently otherwise."""

import math

import numpy as np
import pytest

import netgames as ng
from netgames.engine.lanes.payoffs import GamePayoffs

NETWORK = ng.barabasi_albert(60, 4, seed=0)
RNG = np.random.default_rng(0)
A, COSTS, WEALTH = RNG.normal(size=(3, 3)), np.array([0, 0.3, 1.1]), RNG.random(NETWORK.n)
TABLE = RNG.random(NETWORK.degrees.max() + 1)


def game_of(function, method="payoff"):
    return type("Mine", (), {"actions": ("a", "b", "c"), method: staticmethod(function)})()


def unpacked(x, s, k):
    rock, paper, scissors = s
    return np.select([x == 0, x == 1], [scissors - paper, rock - scissors], paper - rock)


def masked(x, s, k):
    earned = np.zeros(len(x))
    earned[x == 1] = 0.5 * s[1][x == 1]
    earned[s[0] > 1] -= k[s[0] > 1] / 3
    return earned


def saturating(count, half=2):
    return count / (count + half)


def from_tables(x, s):
    return np.take(TABLE, s[1]) * x + np.take(TABLE, -1 - s[0])


def changed_after_use(x, s, k):
    wealth = WEALTH.copy()
    first = wealth * s[0]
    wealth *= 2
    s[0] += 1
    return first + wealth * x * s[0]


def summed_in_a_loop(x, s, k):
    total = np.zeros_like(k, dtype=float)
    for a in range(3):
        for b in range(3):
            total += (x == a) * A[a, b] * s[b]
    return total


def cut_off(x, s, k):
    earned = np.zeros_like(k)
    earned[x == 1] = (0.5 * s[1])[x == 1]
    return earned


def branching(x, s, k):
    if s[0] > 1:
        return 1.0 * x
    return 0.0 * x


PLAYED = {
    "rows": lambda x, s, k: (A[x] * s.T).sum(axis=1),
    "columns": lambda x, s, k: np.sum(A.T[:, x] * s, axis=0) / np.maximum(k, 1),
    "product": lambda x, s, k: (A @ s)[x, np.arange(len(x))],
    "einsum": lambda x, s, k: np.einsum("ib,bi->i", A[x], s),
    "choose": lambda x, s, k: np.choose(x, A @ s) - COSTS[x],
    "along an axis": lambda x, s, k: np.take_along_axis(np.dot(A, s), x[None], axis=0)[0],
    "entries": lambda x, s, k: sum(A[x, b] * s[b] for b in range(3)),
    "stacked": lambda x, s, k: np.array([s[0], s[1] ** 2, np.sqrt(s[2])])[x, np.arange(x.size)],
    "cyclic": lambda x, s, k: np.choose((x + 1) % 3, s) - np.choose((x - 1) % 3, s),
    "majority": lambda x, s, k: (np.choose(x, s) == s.max(axis=0)) * 1.0,
    "helper": lambda x, s, k: saturating(s[1] + (x == 1)) - np.take(COSTS, x),
    "per player": lambda x, s, k: WEALTH * s[2] - x * np.log1p(WEALTH),
    "helper with tables": lambda x, s, k: from_tables(x, s),
    "whole numbers": lambda x, s, k: (s[0] - s[1]) // 2 + (s[2] - k) % 3 + (s[1] / 2).astype(int) * x,
    "flags": lambda x, s, k: ((s[0] > 0) & ~(s[1] > 1) | (x == 2)) + 0.5 * (s > 0).sum(axis=0),
    "curves": lambda x, s, k: np.tanh(s[0] - x) + np.exp(-s[1]) + 0.9 ** s[2] + np.clip(s[0], 1, 2) + np.log(k),
    **{each.__name__: each for each in (unpacked, masked, changed_after_use, summed_in_a_loop)},
}
REFUSED = {
    "if": (branching, "must work on numpy arrays"),
    "math": (lambda x, s, k: x * math.exp(s[0]), "must work on numpy arrays"),
    "index": (lambda x, s, k: TABLE[s[1]] * x, "cannot be compiled.*take"),
    "cut off": (cut_off, "cuts off"),
    "overflow": (lambda x, s, k: x * k**20, "overflows"),
    "noise": (lambda x, s, k: s[0] + np.random.normal(size=x.shape), "is random"),
    "rare noise": (lambda x, s, k: s[0] + (RNG.random(x.shape) < 0.02), "is random"),
    "across players": (lambda x, s, k: x * s[0] / k.max(), "other entries"),
    "sum without an axis": (lambda x, s, k: x * s[0] / s.sum(), "other entries"),
    "short table": (lambda x, s, k: np.take(TABLE[:-1], s[1] + s[0] * (s[0] == k)) * x, "IndexError|NaN"),
    "infinite": (lambda x, s, k: x / s[0], "return finite numbers"),
    "one for each action": (lambda x, s, k: A @ s, "one number for each entry"),
}


def as_written(function, state):
    """[action, player]"""
    s = np.array([np.add.reduceat(state[NETWORK.indices] == a, NETWORK.indptr[:-1], dtype=int) for a in range(3)])
    return np.array([function(np.full(NETWORK.n, x), s.copy(), s.sum(axis=0)) for x in range(3)])


@pytest.mark.parametrize("name", PLAYED)
def test_played_as_written(name):
    payoffs = GamePayoffs(NETWORK, game_of(PLAYED[name]))
    for state in np.random.default_rng(0).integers(3, size=(5, NETWORK.n)):
        np.testing.assert_allclose(payoffs.in_state(state), as_written(PLAYED[name], state), atol=1e-12)


@pytest.mark.slow
def test_many_of_them_in_machine_code():
    def everything(x, s, k):
        parts = ("einsum", "majority", "per player", "whole numbers", "flags", "curves", "unpacked")
        return sum(PLAYED[name](x, s, k) for name in parts) + from_tables(x, s)

    run = ng.simulate(NETWORK, game_of(everything), ng.Logit(5), q=1, max_rounds=3)
    payoffs = as_written(everything, run.state)
    earned = np.choose(run.state, payoffs)
    assert (run.welfare, run.u_inf) == pytest.approx((earned.mean(), np.mean(payoffs.max(axis=0) > earned)))


@pytest.mark.parametrize("name", REFUSED)
def test_refused(name):
    function, reason = REFUSED[name]
    with pytest.raises(ng.InputError, match=f"Mine.payoff.*({reason})"):
        ng.simulate(NETWORK, game_of(function), ng.Fermi(), max_rounds=1)


def test_a_group_counts_the_player_itself():
    game = game_of(lambda x, s, size: np.choose(x, s) ** 2 / size, "group_payoff")
    path = ng.Network.from_edges(3, [(0, 1), (1, 2)])
    # Player 0 is in the groups {0, 1} and {0, 1, 2}, whose others play b, and b and c.
    expected = [1 / 2 + 1 / 3, 4 / 2 + 4 / 3, 1 / 2 + 4 / 3]
    assert GamePayoffs(path, game).in_state(np.array([0, 1, 2]))[:, 0] == pytest.approx(expected)
