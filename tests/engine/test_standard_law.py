"""Every rule and update, with weights, directions and unequal players, against the full Markov chain."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

import netgames as ng
from netgames.engine.settings import Settings
from netgames.engine.sparse import from_tables
from netgames.engine.sparse.batch import realize_batch
from tests.engine.exact import Model, all_states, codes, p_value, step_matrix, transition_matrix

pytestmark = pytest.mark.slow

# Some three thousand comparisons are made.
SIGNIFICANCE = 1e-7
# Padding makes the active players few, so that they are drawn from the lists and not from everyone.
CROWDED, SPARSE = (5000, 0), (1500, 60_000)
# The last player has no neighbours. With directions, 0 and 1 watch each other, and 4 watches nobody.
N, EDGES = 7, [(0, 1), (2, 0), (1, 2), (3, 0), (3, 4), (5, 3), (0, 5), (2, 4)]
START = np.array([1, 0, 1, 1, 0, 0, 1])
REAL = [0.1, 0.7, 0.2, 0.2, 1.3, 0.3, 0.7, 0.1]


class Envious:
    """Depends on more than the difference of the payoffs, and is often 0."""

    def copy_probability(self, own, other):
        return np.clip((other - own) * (1 + abs(own)), 0, 0.9)


@dataclass(frozen=True)
class Case:
    games: tuple
    weights: tuple | None = None
    directed: bool = False

    @property
    def edges(self):
        return [*EDGES, (1, 0)] if self.directed else EDGES

    def model(self, game, rule, epsilon=0.0, frozen=(), n=N):
        return Model(n, self.edges, game, rule, epsilon, frozen, self.weights, self.directed)

    def network(self, copies=1, padding=0):
        edges = (np.array(self.edges) + N * np.arange(copies)[:, None, None]).reshape(-1, 2)
        weights = self.weights and np.tile(self.weights, copies)
        direction = "follows" if self.directed else "none"
        return ng.Network.from_edges(N * copies + padding, edges, weights=weights, direction=direction)


DILEMMA = ng.MatrixGame(R=1, S=-0.1, T=1.3, P=0.1, self_play=True)
CASES = {
    "plain": Case((DILEMMA, ng.Coordination(alpha=0.1, c=0.2))),
    # Player 0 gives 0.1 + 0.7 + 0.2 to 1, 2 and 3, which must count as 1.
    "weighted": Case((ng.BestShot(0.3), ng.MatrixGame(1, 0.4, 1.5, 0, average=True)), tuple(REAL)),
    "directed": Case((DILEMMA,), directed=True),
    "unequal": Case((ng.ThresholdGame([0.5, -0.1, 1 / 4, 0.7, 0.5, 0.2, 0.3]),)),
    "all three": Case((ng.Coordination(0.9, [0.09, 0.5, 0.2, 1.2, -0.1, 0.3, 0.4]),), (*REAL, 0.4), True),
}
RULES = {
    "br": (ng.BestResponse(), 0),
    "logit": (ng.Logit(0.3), 0),
    "pi": (ng.ProportionalImitation(), 0),
    "pi, capped, with mistakes": (ng.ProportionalImitation(0.25), 0.03),
    "pi by pair": (ng.ProportionalImitation("pair"), 0),
    "fermi": (ng.Fermi(0.2), 0),
    "own": (Envious(), 0),
    "best": (ng.ImitateBest(), 0),
    "best with mistakes": (ng.ImitateBest(), 0.02),
    "death-birth": (ng.DeathBirth(2), 0),
    "death-birth, mostly mistaken": (ng.DeathBirth(2), 0.7),
}
GAMES = [(name, index) for name, case in CASES.items() for index in range(len(case.games))]


def spread(values, copies, padding):
    """A value for each player of the copies, and that of the lone player for the padding."""
    return np.append(np.tile(values, copies), np.full(padding, values[-1]))


def for_all(game, copies, padding):
    arrays = {key: spread(value, copies, padding) for key, value in vars(game).items() if np.ndim(value)}
    return replace(game, **arrays)


@cache
def copies_of(name, layout):
    return CASES[name].network(*layout)


def agreement(name, game, rule, epsilon, chances, layout, rounds, q=None, frozen=()):
    """Separate components give many samples in one run. Without `q` it is asynchronous."""
    network, (copies, padding) = copies_of(name, layout), layout
    held = np.append(np.tile(np.isin(np.arange(N), frozen), copies), np.ones(padding))
    options = {"q": q} if q else {"update": "async"}
    options |= {"start": spread(START, copies, padding), "frozen": held, "epsilon": epsilon, "seed": rounds}
    run = ng.simulate(network, for_all(game, copies, padding), rule, burn_in=rounds - 1, window=1, **options)
    chain, steps = (transition_matrix(chances, q), 1) if q else (step_matrix(chances, network.n), network.n)
    exact = np.linalg.matrix_power(chain, steps * rounds)[codes(START)]
    return fit(run.state[: N * copies].reshape(copies, N), exact)


def fit(states, exact):
    """The least p-value, of the whole distribution and of each player's action."""
    shares = (exact @ all_states(N)).clip(0, 1)
    counts = states.sum(axis=0, dtype=int)
    tails = [stats.binom.cdf(counts, len(states), shares), stats.binom.sf(counts - 1, len(states), shares)]
    return min(p_value(codes(states), exact), 2 * np.min(tails))


@pytest.mark.parametrize("rule_name", RULES)
@pytest.mark.parametrize(("name", "index"), GAMES)
def test_distribution_after_a_few_rounds(name, index, rule_name):
    game, (rule, epsilon) = CASES[name].games[index], RULES[rule_name]
    chances = CASES[name].model(game, rule, epsilon).chances_in_every_state()
    for layout, rounds, q in [(CROWDED, 2, None), (SPARSE, 3, None), (CROWDED, 3, 1), (SPARSE, 5, 0.4)]:
        assert agreement(name, game, rule, epsilon, chances, layout, rounds, q) > SIGNIFICANCE, (layout, q)


@pytest.mark.parametrize("rule_name", ["logit", "pi", "own", "best with mistakes", "death-birth"])
@pytest.mark.parametrize("name", ["plain", "all three"])
def test_frozen_players_over_many_rounds(name, rule_name):
    """Long enough for the lists to be made afresh."""
    game, (rule, epsilon) = CASES[name].games[0], RULES[rule_name]
    chances = CASES[name].model(game, rule, epsilon, frozen=(2, 5)).chances_in_every_state()
    for q in (None, 0.9):
        assert agreement(name, game, rule, epsilon, chances, (1500, 0), 75, q, frozen=(2, 5)) > SIGNIFICANCE, q


@pytest.mark.parametrize("q", [None, 0.5])
def test_a_rule_with_too_many_payoffs_for_a_table(monkeypatch, q):
    monkeypatch.setattr(from_tables, "FEW_PAYOFFS", 0)
    chances = CASES["plain"].model(DILEMMA, Envious()).chances_in_every_state()
    assert agreement("plain", DILEMMA, Envious(), 0, chances, CROWDED, 3, q) > SIGNIFICANCE


def test_the_comparison_notices_a_slightly_wrong_law():
    chances = CASES["plain"].model(DILEMMA, ng.DeathBirth(1.5)).chances_in_every_state()
    assert agreement("plain", DILEMMA, ng.DeathBirth(1), 0, chances, CROWDED, 2) < SIGNIFICANCE


def agreement_on_one_network(name, rule, epsilon, frozen, rounds):
    case, game = CASES[name], CASES[name].games[0]
    settings = Settings(epsilon=epsilon, update="async", max_rounds=rounds)
    starts, held = np.tile(START, (20_000, 1)), np.isin(np.arange(N), frozen)
    runs = realize_batch(case.network(), game, rule, settings, starts, held, np.random.default_rng(0))
    chances = case.model(game, rule, epsilon, frozen).chances_in_every_state()
    return fit(runs.states, np.linalg.matrix_power(step_matrix(chances, N), N * rounds)[codes(START)])


@pytest.mark.parametrize(
    ("selection", "epsilon", "frozen"), [(0.4, 0, ()), (0.4, 0.1, (2,)), (3, 0.1, ()), (900, 0, (5,))]
)
@pytest.mark.parametrize("name", CASES)
def test_birth_and_death(name, selection, epsilon, frozen):
    assert agreement_on_one_network(name, ng.BirthDeath(selection), epsilon, frozen, 3) > SIGNIFICANCE


@pytest.mark.parametrize("rule", [ng.DeathBirth(2), ng.ImitateBest(), ng.ProportionalImitation("pair")])
@pytest.mark.parametrize("rounds", [1, 12])
def test_a_round_has_exactly_n_steps(rule, rounds):
    """Among many copies, a Poisson number of steps would pass as well."""
    assert agreement_on_one_network("plain", rule, 0, (), rounds) > SIGNIFICANCE
