"""The built-in games, against values worked out by hand."""

import numpy as np
import pytest

import netgames as ng

X, S, K = np.array([0, 1, 0, 1]), np.array([1, 1, 0, 0]), np.array([4, 4, 0, 0])


@pytest.mark.parametrize(
    ("game", "payoffs"),
    [
        (ng.ThresholdGame(0.2), [0, 0.05, 0, -0.2]),
        (ng.MatrixGame(3, 0.5, 5, 1, self_play=True), [9, 7.5, 1, 3]),
        (ng.MatrixGame(3, 0.5, 5, 1, average=True, self_play=True), [1.8, 1.5, 1, 3]),
        (ng.MatrixGame.prisoners_dilemma(b=1.8), [1.8, 1, 0, 0]),
        (ng.MatrixGame.snowdrift(r=0.2), [1.2, 3.4, 0, 0]),
        (ng.MatrixGame.stag_hunt(r=0.2), [0.2, 0.4, 0, 0]),
        (ng.MatrixGame.donation(b=10, c=1, average=True), [2.5, 1.5, 0, 0]),
        (ng.BestShot(c=[0.1, -2, 0.3, 4]), [1, 3, 0, -3]),
    ],
)
def test_payoffs(game, payoffs):
    assert game.payoff(X, S, K) == pytest.approx(payoffs)


@pytest.mark.parametrize("c", [[0.1, np.nan], [[0.1]], ["a"], [[1], [1, 2]], "0.5", 1.5])
def test_a_bad_parameter_is_named(c):
    with pytest.raises(ng.InputError, match=r"^c\b"):
        ng.BestShot(c)


def test_coordination_says_when_it_leaves_the_paper():
    assert ng.Coordination(0.4, 0.5).caveat is None and "not below c" in ng.Coordination(0.5, 0.5).caveat
