"""Weights and payoffs at the edge of what numbers hold, and stops where an equilibrium may be lacking."""

from dataclasses import dataclass

import numpy as np
import pytest

import netgames as ng
from netgames import theory

pytestmark = pytest.mark.slow


@dataclass(frozen=True)
class Formula:
    payoff: object


def centre_after_a_round(weights, game, start):
    """Player 0 watches the others, who never change."""
    n = len(weights) + 1
    star = ng.Network.from_edges(n, [(0, i) for i in range(1, n)], weights=weights, direction="follows")
    return ng.simulate(star, game, ng.BestResponse(), q=1, start=start, frozen=np.arange(n) > 0).state[0]


@pytest.mark.parametrize("action", [0, 1])
def test_a_tie_among_light_weights_holds_beside_a_heavy_one(action):
    assert centre_after_a_round([0.3, 1e7], ng.Coordination(1, 0.3), [action, 1, 0]) == action
    assert centre_after_a_round([0.1, 0.2, 0.7, 1e7], ng.BestShot(), [action, 1, 1, 1, 0]) == 0
    assert centre_after_a_round([0.2, 1e5], Formula(lambda x, s, k: x * ((k - s >= 0.2) - 0.5)), [action, 0, 1]) == 1


@pytest.mark.parametrize("action", [0, 1])
def test_terms_that_cancel_tie_with_weights_as_without(action):
    assert (
        centre_after_a_round([1, 1, 1], Formula(lambda x, s, k: x * s * (0.1 * s - 0.3)), [action, 1, 1, 1]) == action
    )


def test_huge_weights_are_played_unless_they_swallow_others():
    majority = Formula(lambda x, s, k: x * (s - k / 2))
    assert centre_after_a_round([2e20, 1e20], majority, [0, 1, 0]) == 1
    with pytest.raises(ng.InputError, match="no sum can hold"):
        centre_after_a_round([1, 1e20], majority, [0, 1, 0])


@pytest.mark.parametrize(("leaves", "weights"), [(30, [100] * 30), (110, None)])
def test_integers_that_overflow_are_refused(leaves, weights):
    star = ng.Network.from_edges(leaves + 1, [(0, i + 1) for i in range(leaves)], weights=weights)
    with pytest.raises(ng.InputError, match="an integer overflows"):
        ng.simulate(star, Formula(lambda x, s, k: x * (s**10 / (s**10 + 50.0**10) - 0.5)), ng.BestResponse())


def test_ties_in_both_directions_reach_the_plain_equilibrium():
    edges = ng.erdos_renyi(1000, 9, seed=1).edges()
    both = ng.Network.from_edges(1000, np.concatenate([edges, edges[:, ::-1]]), direction="follows")
    run = ng.simulate(both, ng.BestShot(), ng.BestResponse(), q=0.9999)
    assert run.stop == "rest" and run.rho_inf == pytest.approx(0.26, abs=0.03)


def test_one_who_matches_and_one_who_differs_end_on_a_plateau():
    pennies = ng.MatrixGame([1, 0], [0, 1], [0, 1], [1, 0])
    run = ng.simulate(ng.Network.from_edges(2, [(0, 1)]), pennies, ng.BestResponse())
    assert run.stop == "plateau" and run.rho_inf == pytest.approx(0.5, abs=0.15)


RANDOM = ng.erdos_renyi(300, 6, seed=1)
NETWORKS = {
    "plain": RANDOM,
    "directed": ng.Network.from_edges(300, RANDOM.edges(), direction="follows"),
    "whole weights": ng.Network.from_edges(300, RANDOM.edges(), weights=np.ones(RANDOM.edge_count)),
    "real weights": ng.Network.from_edges(300, RANDOM.edges(), weights=np.linspace(0.5, 1.5, RANDOM.edge_count)),
}


def never_alone(penalty):
    """It keeps the tie at s = 3, which rounding would break."""
    return Formula(lambda x, s, k: np.where((x == 1) & (s == 0), -penalty, x * (0.1 * s - 0.3)))


def never_exploited(penalty):
    """Linear in s."""
    return ng.MatrixGame(R=1.03, S=-penalty, T=1.01, P=0)


@pytest.mark.parametrize("game", [never_alone, never_exploited])
@pytest.mark.parametrize("rule", [ng.BestResponse(), ng.ImitateBest()])
@pytest.mark.parametrize("name", NETWORKS)
def test_the_size_of_a_prohibitive_penalty_does_not_matter(name, rule, game):
    start = np.arange(300) % (2 if game is never_alone else 30) > 0
    mild, *huge = (
        ng.simulate(NETWORKS[name], game(size), rule, q=1, start=start, window=3) for size in (1e3, 1e12, 1e30)
    )
    assert mild.changes
    assert all(np.array_equal(run.state, mild.state) and np.array_equal(run.u, mild.u) for run in huge)


def test_nor_does_it_in_theory():
    mild, huge = (
        theory.master_equations({4: 1}, never_alone(size), ng.BestResponse(), rho0=0.9) for size in (1e3, 1e12)
    )
    assert huge.rho_inf == mild.rho_inf != 0.9


@pytest.mark.parametrize(
    ("name", "like"), [(name, like) for name in NETWORKS for like in "xs" if (name, like) != ("real weights", "s")]
)
def test_fractions_that_an_integer_array_drops_are_refused(name, like):
    def payoff(x, s, k):
        result = np.zeros_like(x if like == "x" else s)
        result[x == 1] = 0.2 * s[x == 1] - 0.5
        return result

    with pytest.raises(ng.InputError, match="cuts off"):
        ng.simulate(NETWORKS[name], Formula(payoff), ng.BestResponse())
