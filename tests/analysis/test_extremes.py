import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import netgames as ng
from netgames.analysis import equilibria, is_nash, situations
from tests.analysis.small_games import GAMES, KINDS, Own, all_states, random_network

pytestmark = pytest.mark.slow

PATH = ng.Network.from_edges(3, [(0, 1), (1, 2)], names=["a", "b", "c"])
CYCLE = ng.Network.from_edges(3, [(0, 1), (1, 2), (2, 0)], direction="follows")


def check_against_all_states(network, game, effort, must_prove):
    x, payoff, gain = all_states(network, game)
    rho, welfare, nash = x.mean(axis=1), payoff.mean(axis=1), (gain <= 0).all(axis=1)
    found = equilibria(network, game, effort=effort)
    assert found.exists == nash.any() or (found.exists is None and not must_prove)
    questions = [(found.optimum, welfare, -1, np.ones_like(nash))]
    if found.exists:
        questions += [(found.fewest, rho, 1, nash), (found.most, rho, -1, nash)]
        questions += [(found.worst, welfare, 1, nash), (found.best, welfare, -1, nash)]
    for answer, values, sign, allowed in questions:
        row, truth = (x == answer.state).all(axis=1).argmax(), (sign * values[allowed]).min()
        assert allowed[row] and (answer.rho, answer.welfare) == pytest.approx((rho[row], welfare[row]))
        assert sign * answer.bound <= truth + 1e-9
        assert answer.proved or not must_prove
        assert not answer.proved or (sign * values[row], sign * answer.bound) == pytest.approx((truth, truth))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", GAMES)
def test_answers_agree_with_all_states_and_bounds_hold_at_the_least_effort(name, kind):
    network = random_network(kind, np.random.default_rng([list(GAMES).index(name), KINDS.index(kind)]))
    check_against_all_states(network, GAMES[name], effort=1, must_prove=True)
    for effort in (0, 0.01):  # the second bounds by the relaxation, and does not branch
        check_against_all_states(network, GAMES[name], effort, must_prove=False)


@pytest.mark.parametrize("kind", KINDS[2:])
@pytest.mark.parametrize("name", ["threshold with ties", "public goods", "curved"])
def test_players_with_too_many_sums_of_weights_are_sampled(name, kind, monkeypatch):
    monkeypatch.setattr(situations, "_MOST_LISTED", 1)
    network = random_network(kind, np.random.default_rng(0))
    check_against_all_states(network, GAMES[name], effort=1, must_prove=name == "threshold with ties")
    if name == "curved":
        assert equilibria(network, GAMES[name]).optimum.bound == np.inf


@pytest.mark.parametrize("kind", ["plain", "directed"])
def test_a_huge_penalty_hides_no_small_gain(kind):
    game = Own(lambda x, s, k: (x + s >= 1) - 0.5 * x - 1e12 * (x * s >= 1))
    check_against_all_states(random_network(kind, np.random.default_rng(0)), game, effort=1, must_prove=True)


def test_a_game_may_have_no_equilibrium():
    found = equilibria(CYCLE, ng.BestShot())
    assert (found.fewest, found.most, found.worst, found.best, found.exists) == (None, None, None, None, False)
    assert found.optimum.state.sum() == 2 and found.optimum.proved
    assert equilibria(CYCLE, ng.BestShot(), effort=0).exists is None


def test_components_are_solved_apart_and_put_together():
    stars = ng.Network.from_edges(301, [(hub, hub + 100 * leaf) for hub in range(100) for leaf in (1, 2)])
    found = equilibria(stars, ng.BestShot(), effort=0.1)
    answers = [(answer.state.sum(), answer.proved) for answer in (found.fewest, found.most, found.optimum)]
    assert answers == [(101, True), (201, True), (101, True)]


def test_a_seed_gives_one_answer_on_any_thread():
    network = ng.Network.from_edges(300, np.random.default_rng(0).integers(300, size=(1200, 2)))
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda seed: equilibria(network, ng.BestShot(), effort=0.01, seed=seed), [1, 1, 2]))
    assert (found[0].most.state == found[1].most.state).all() and (found[0].most.state != found[2].most.state).any()
    assert not found[0].most.proved and found[0].most.rho < found[0].most.bound < 0.6


def test_a_result_can_be_pickled_before_its_optimum_is_read():
    assert pickle.loads(pickle.dumps(equilibria(PATH, ng.BestShot()))).optimum.state.tolist() == [0, 1, 0]


def test_is_nash_reads_labels_and_not_positions():
    assert is_nash(PATH, ng.BestShot(), [0, 1, 0]) and not is_nash(PATH, ng.BestShot(), [1, 0, 0])
    assert is_nash(PATH, ng.BestShot(), pd.Series({"b": 1, "a": 0, "c": 0}))
    with pytest.raises(ng.InputError, match="name each of the 3 players"):
        is_nash(PATH, ng.BestShot(), pd.Series([0, 1, 0]))


@pytest.mark.parametrize("state", [[0, 1], [0, 2, 0], ["0", "1", "0"], [0, np.nan, 0]])
def test_is_nash_refuses_what_is_no_state(state):
    with pytest.raises(ng.InputError, match="state"):
        is_nash(PATH, ng.BestShot(), state)


@pytest.mark.parametrize("name", ["coordination with ties", "stag hunt", "donation"])
def test_linear_complements_are_exact_at_no_effort_whatever_the_weights(name):
    rng = np.random.default_rng(0)
    network = ng.Network.from_edges(60, rng.integers(60, size=(500, 2)), weights=rng.uniform(0.1, 1, 500))
    found = equilibria(network, GAMES[name], effort=0)
    assert found.fewest.proved and found.most.proved and found.optimum.proved
