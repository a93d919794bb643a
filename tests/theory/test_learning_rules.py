import numpy as np
import pytest

import netgames as ng
from netgames import theory
from netgames.errors import InputError
from netgames.model.tables import tabulate

SNOWDRIFT = ng.MatrixGame(average=True)


class Restless:
    def switch_probability(self, x, s, k, gain, payoff):
        return 1 / (1 + np.exp((payoff - 0.8) / 0.2))


class TooEager:
    def revise(self, player):
        return np.where(player.plays, 0.5, 0.75)


@pytest.mark.parametrize("rule", [ng.Aspiration(0.8, 0.2), Restless()])
def test_the_table_of_a_rule_that_sees_its_payoff(rule):
    leaves = 1 / (1 + np.exp((np.array([[0, 0.5], [0.75, 0.75], [1.5, 1]]) - 0.8) / 0.2))
    assert tabulate(SNOWDRIFT, rule, [2], 0.1).switch == pytest.approx(0.1 + 0.8 * leaves)


def test_the_table_of_conformity():
    one, two = 1 / 3 / (1 + np.e), 2 / 3 / (1 + 1 / np.e)
    leaves = [0, one, two, 1 / (1 + np.e**-3)]
    expected = np.array([(0, 0), *zip(leaves, leaves[::-1], strict=True)])
    assert tabulate(SNOWDRIFT, ng.Conformity(1), [0, 3]).switch == pytest.approx(expected)


@pytest.mark.parametrize(
    ("game", "rule", "reason"),
    [
        (SNOWDRIFT, ng.QLearning(), "remember"),
        (SNOWDRIFT, ng.Reinforcement(), "remember"),
        (SNOWDRIFT, ng.Aspiration(np.ones(5)), "differs by player"),
        (SNOWDRIFT, TooEager(), "their sum at 1"),
        (ng.NormalForm.conventions(2), ng.Logit(), "names its actions"),
    ],
)
def test_master_equations_refuse_what_they_do_not_cover(game, rule, reason):
    with pytest.raises(InputError, match=reason):
        theory.master_equations({4: 1}, game, rule)


@pytest.mark.slow
@pytest.mark.parametrize("rule", [ng.Aspiration(0.8), ng.Conformity(1)], ids=repr)
def test_master_equations_follow_a_simulation(rule):
    keys = {"topology.n": 20_000, "rho0": 0.7, "update": "async", "burn_in": 5, "window": 5, "realizations": 4}
    (point,) = ng.sweep(keys, game=SNOWDRIFT, dynamics=rule).points
    curve = point.theory.query("quantity == 'ame_rho'")["value"]
    assert curve.to_numpy() == pytest.approx(point.trajectory["rho"].to_numpy(), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"dynamics": "q_learning"}, "memory"),
        ({"minority": "br"}, "has a minority"),
        ({"dynamics": ng.Logit(np.linspace(0.1, 1, 30))}, "differ by player"),
        ({"game": "coordination", "alpha": [0.1, 0.2], "ramp.key": "alpha"}, "ramp"),
    ],
)
def test_a_point_beyond_the_theories_has_one_note(keys, reason):
    for point in ng.sweep({"topology.n": 30, "window": 2, "realizations": 1} | keys).points:
        assert point.theory.empty
        assert [reason in note for note in point.notes if "theory" in note.lower()] == [True]
