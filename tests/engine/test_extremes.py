"""Weights and payoffs at the edge of what numbers hold, and stops where an equilibrium may be lacking."""

from dataclasses import dataclass

import numpy as np
import pytest

import netgames as ng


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
