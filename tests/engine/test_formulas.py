"""Weights, directions and unequal players: what must equal the plain case, and users' own methods."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.special import expit

import netgames as ng
from netgames.engine.measures import player_payoffs, unsatisfied_players
from netgames.engine.payoffs import prepare
from netgames.engine.settings import Settings
from netgames.engine.sparse.population import Population
from tests.engine.exact import Model
from tests.engine.test_standard_law import RULES

pytestmark = pytest.mark.slow

BR = ng.BestResponse()
RNG = np.random.default_rng(0)
EDGES = np.vstack([ng.erdos_renyi(40, 4, seed=1).edges(), [(40, leaf) for leaf in range(25)]])
PLAIN = ng.Network.from_edges(42, EDGES)
TENTHS = RNG.integers(1, 10, len(EDGES)) / 10
REAL = ng.Network.from_edges(42, EDGES, weights=TENTHS)
WHOLE = ng.Network.from_edges(42, EDGES, weights=np.rint(10 * TENTHS))
STATE = RNG.integers(2, size=42)


@pytest.mark.parametrize(
    ("network", "c"),
    [
        (ng.Network.from_edges(42, EDGES, weights=np.ones(len(EDGES))), 0.3),
        (ng.Network.from_edges(42, np.vstack([EDGES, EDGES[:, ::-1]]), direction="follows"), 0.3),
        (PLAIN, np.full(42, 0.3)),
    ],
    ids=["weights of 1", "both directions", "no spread"],
)
@pytest.mark.parametrize("rule", [BR, ng.ImitateBest(), ng.DeathBirth(1)])
def test_the_plain_case_in_disguise(network, c, rule):
    """These rules draw their random numbers alike in both forms, so even the runs are the same."""
    plain = ng.simulate(PLAIN, ng.Coordination(0.1, 0.3), rule, q=1, window=4, rho0=0.7)
    other = ng.simulate(network, ng.Coordination(0.1, c), rule, q=1, window=4, rho0=0.7)
    assert np.array_equal(other.state, plain.state) and np.array_equal(other.u, plain.u)
    assert (other.theta_inf, other.welfare) == pytest.approx((plain.theta_inf, plain.welfare))


def test_whole_weights_equal_parallel_ties():
    parallel = np.repeat(EDGES, np.rint(10 * TENTHS).astype(int), axis=0).tolist()
    model = Model(42, parallel, ng.PublicGoods(h=9), BR, weights=[1] * len(parallel))
    payoffs = [float(model.payoff(STATE, player)) for player in range(42)]
    assert player_payoffs(WHOLE, ng.PublicGoods(h=9), STATE) == pytest.approx(payoffs)


def counted(cache):
    return cache.players.tobytes(), cache.extras.tobytes()


# The noise must keep the actions mixed, or no ties would arise.
@pytest.mark.parametrize(
    ("rule", "epsilon"), [(BR, 0.2), (ng.Logit(3), 0), RULES["pi, capped, with mistakes"], RULES["best with mistakes"]]
)
@pytest.mark.parametrize("directed", [False, True])
def test_sums_of_real_weights_neither_drift_nor_break_ties(rule, epsilon, directed):
    network = ng.Network.from_edges(42, EDGES, weights=TENTHS, direction="follows" if directed else "none")
    game = ng.Coordination(alpha=1, c=np.rint(5 * network.strengths) / 10)
    model = Model(42, EDGES.tolist(), game, rule, epsilon, weights=TENTHS, directed=directed)

    def populate(state):
        settings, rng = Settings(q=0.5, epsilon=epsilon), np.random.default_rng(0)
        return Population(network, prepare(network, game, rule), rule, settings, state.astype(np.uint8), None, rng)

    population, ties = populate(STATE), 0
    for until in range(200, 5001, 200):
        population.play(until)
        state = population.actions()
        assert counted(population.parts.cache) == counted(populate(state).parts.cache)
        gains = np.array([model.gain(state, player) for player in range(42)])
        assert np.array_equal(unsatisfied_players(network, game, state), gains > 0)
        assert np.array_equal(population.situations()[1], gains > 0)
        assert population.counters["unsatisfied"] == np.count_nonzero(gains > 0)
        ties += np.count_nonzero((gains == 0) & (network.degrees > 1))
    assert ties and population.counters["changes"] > 1000


@pytest.mark.parametrize("weights", [[0.7, 0.1, 0.1, 0.1], [1 / 3] * 3, [0.01] * 100, [0.29, 0.57, 0.14]])
def test_weights_that_add_up_to_a_step_reach_it(weights):
    star = ng.Network.from_edges(len(weights) + 1, [(0, i + 1) for i in range(len(weights))], weights=weights)
    assert player_payoffs(star, ng.BestShot(), np.arange(star.n) > 0)[0] == 1


def test_the_lightest_tie_is_still_a_tie():
    star = ng.Network.from_edges(3, [(0, 1), (0, 2)], weights=[1e-30, 1], direction="follows")
    run = ng.simulate(star, ng.ThresholdGame(-1), ng.ImitateBest(), start=[0, 1, 0])
    assert run.state.tolist() == [1, 1, 0]


class Custom:
    def __init__(self, payoff):
        self.payoff = payoff


def every_function(x, s, k):
    names = "exp exp2 expm1 log log2 log10 log1p sqrt sin cos tan arctan sinh cosh sign rint ceil trunc fabs reciprocal"
    ones = sum(getattr(np, name)(s / (k + 1) + 0.6137) for name in names.split())
    twos = sum(getattr(np, name)(s + 0.01, x) for name in ("fmin", "fmax", "logaddexp", "heaviside", "less_equal"))
    return ones + twos + np.square(+s) + np.logical_xor(x != 0, s < 0.77) + np.logical_or(x, np.isclose(k, 0.3))


def masked(x, s, k):
    s, result = np.asarray(s, dtype=float), np.zeros(x.shape)
    result[k > 0] = s[k > 0] / k[k > 0]
    result -= 0.2 * (x == 1).astype(float)
    return result


@pytest.mark.parametrize(
    "payoff",
    [
        masked,
        every_function,
        lambda x, s, k: np.select([s > 1.234, x == 1], [np.sqrt(s), -expit(k)], 2) + np.floor(s + 0.01) ** 2,
        lambda x, s, k: ((x == 1) + (s > 0.55)) * 1.0 + (~(k > 2.05) & (x > 0)) + np.clip(s, 0.3, None) - x // 2 % 3,
        lambda x, s, k: np.divide(s, k, out=np.ones_like(s, dtype=float), where=k > 0) + np.maximum(x, np.tanh(s)),
    ],
)
def test_a_users_game_is_played_as_written(payoff):
    for network in (REAL, WHOLE):
        weights = np.zeros((42, 42))
        weights[tuple(network.edges().T)] = network.edge_weights()
        s, k = (weights + weights.T) @ STATE, network.strengths
        assert player_payoffs(network, Custom(payoff), STATE) == pytest.approx(payoff(STATE, s, k))


def test_a_game_that_reads_a_table_needs_whole_weights():
    game = Custom(lambda x, s, k: np.sqrt(np.arange(1000))[s] - x)
    same = Custom(lambda x, s, k: np.sqrt(s) - x)
    runs = [ng.simulate(WHOLE, each, ng.Logit(1), window=5) for each in (game, same)]
    assert np.array_equal(runs[0].state, runs[1].state) and runs[0].welfare == pytest.approx(runs[1].welfare)
    with pytest.raises(ng.InputError, match=r"Custom\.payoff raised IndexError.*real weights"):
        ng.simulate(REAL, game, BR)


@dataclass
class Costly:
    cost: np.ndarray

    def payoff(self, x, s, k):
        return x * (0.1 * s - self.cost)


@dataclass
class Benefits:
    by_count: np.ndarray

    def payoff(self, x, s, k):
        return x * (self.by_count[s] - 0.3)


def test_a_users_array_may_be_by_player_or_a_table():
    cost = RNG.random(42) / 2
    pairs = [(Costly(cost), ng.Coordination(0.1, cost)), (Benefits(np.arange(42) / 10), ng.Coordination(0.1, 0.3))]
    for own, built_in in pairs:
        assert np.array_equal(*(ng.simulate(PLAIN, game, BR, rho0=0.8).rho for game in (own, built_in)))


class Looping:
    def copy_probability(self, own, other):
        return np.array([float(b > a) for a, b in zip(own, other, strict=True)])


class Unbounded:
    def copy_probability(self, own, other):
        return np.where(other > 2.5, 1.5, 1.0)


@pytest.mark.parametrize(
    ("network", "game", "rule", "message"),
    [
        (PLAIN, ng.BestShot([0.1, 0.2]), BR, "c has 2 values; give one for each of the 42 players"),
        (PLAIN, Costly(np.ones(5)), BR, "Costly.payoff raised ValueError"),
        (REAL, Custom(lambda x, s, k: x * s / s.max()), BR, "Custom.payoff cannot be compiled.*real weights"),
        (REAL, Custom(lambda x, s, k: x * RNG.random(x.shape)), BR, "Custom.payoff is random"),
        (WHOLE, Custom(lambda x, s, k: x * RNG.random(x.shape)), BR, "Custom.payoff is random"),
        (REAL, Custom(lambda x, s, k: x * RNG.random()), BR, "Custom.payoff is random"),
        (REAL, Custom(lambda x, s, k: x * s / k), BR, "Custom.payoff returned NaN at x=., s=0, k=0"),
        (REAL, Custom(lambda x, s, k: x * np.sin(s)), ng.ProportionalImitation(), "phi cannot be worked out"),
        (REAL, ng.BestShot(), Looping(), "Looping.copy_probability cannot be compiled"),
        (REAL, ng.MatrixGame(), Unbounded(), "Unbounded.copy_probability returned 1.5 at own=.*from 0 to 1"),
    ],
)
def test_what_cannot_be_played_exactly_is_refused(network, game, rule, message):
    with pytest.raises(ng.InputError, match=message):
        ng.simulate(network, game, rule)


def test_a_fault_that_shows_only_in_play_is_reported():
    """The cascade reaches s = 0.5 in its second round."""
    path = ng.Network.from_edges(3, [(1, 0), (2, 1)], weights=[0.7, 0.5], direction="follows")
    game = Custom(lambda x, s, k: np.where(s == 0.5, np.inf, x * (s - 0.1)))
    with pytest.raises(ng.InputError, match=r"returned inf at x=., s=0\.5, k=0\.5"):
        ng.simulate(path, game, BR, q=1, start=[1, 0, 0], frozen=[1, 0, 0])


def test_phi_covers_a_peak_between_the_ends():
    game, rule = Custom(lambda x, s, k: x * s * (k - s)), ng.ProportionalImitation()
    network = ng.Network.from_edges(2, [(0, 1)], weights=[6])
    start, rng = np.zeros(2, np.uint8), np.random.default_rng(0)
    assert (
        Population(network, prepare(network, game, rule), rule, Settings(), start, None, rng).parts.neighbour_rule.phi
        == 9
    )


def test_a_rule_that_cannot_be_compiled_still_has_a_table():
    class Better:
        def copy_probability(self, own, other):
            return 1.0 * (other > own)

    game = ng.MatrixGame(1, 0.123, 1.4567, 0.01, average=True)
    network = ng.erdos_renyi(2000, 12, seed=1)
    assert np.array_equal(*(ng.simulate(network, game, rule, q=1, window=5).rho for rule in (Looping(), Better())))
