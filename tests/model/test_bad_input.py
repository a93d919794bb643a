"""Named actions, groups, learning and minorities refuse what has no meaning, before anything is played."""

import numpy as np
import pytest

import netgames as ng

RING = ng.lattice(12, dim=1)
THREE, GOODS = ng.NormalForm.conventions(), ng.GroupGoods()


class Curved:
    actions = ("a", "b", "c")

    def payoff(self, x, s, k):
        return x * np.sqrt(s[0])


class Switching:
    def switch_probability(self, x, s, k, gain):
        return 0.5 + 0 * gain


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ng.NormalForm([[1, 0], [1]]), "1 entries in row 2"),
        (lambda: ng.NormalForm(np.ones((2, 3))), "make it square"),
        (lambda: ng.NormalForm([1, 0]), "is not a matrix"),
        (lambda: ng.NormalForm([[1]]), "from 2 to 16"),
        (lambda: ng.NormalForm(np.eye(17)), "from 2 to 16"),
        (lambda: ng.NormalForm([[1, "b"], [0, 1]]), r"payoffs\[0\]\[1\]"),
        (lambda: ng.NormalForm([[1, 0], [np.nan, 1]]), r"payoffs\[1\]\[0\]"),
        (lambda: ng.NormalForm(np.eye(2), ["a", "a"]), "repeats a"),
        (lambda: ng.NormalForm(np.eye(2), ["a", "b", "c"]), "a name for each row"),
        (lambda: ng.NormalForm(np.eye(2), "ab"), "is not a list"),
        (lambda: ng.NormalForm(np.eye(2), ["a", "a_sem"]), "names a metric"),
        (lambda: ng.NormalForm(np.eye(2), ["a", "b\nc"]), "one line of text"),
        (lambda: ng.NormalForm.conventions(17), "count=17"),
        (lambda: ng.GroupGoods(actions=["defect", "reward"]), "unknown action reward"),
        (lambda: ng.GroupGoods(groups="some"), "groups=some"),
        (lambda: ng.GroupGoods(fine=-1), "fine=-1"),
        (lambda: ng.Aspiration(temperature=0), "temperature=0"),
        (lambda: ng.Conformity(np.array([0.1, -0.1])), "of one player"),
        (lambda: ng.Reinforcement(sensitivity=-1), "sensitivity=-1"),
        (lambda: ng.QLearning(exploration=1.5), "exploration=1.5"),
    ],
)
def test_parts(make, message):
    with pytest.raises(ng.InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("game", "rule", "options", "message"),
    [
        (THREE, ng.Fermi(), {"shares": [0.5, 0.3, 0.3]}, "sums to 1.1"),
        (THREE, ng.Fermi(), {"shares": [0.5, 0.5]}, "one for each action"),
        (THREE, ng.Fermi(), {"rho0": 0.5}, "is for two actions"),
        (THREE, ng.Fermi(), {"start": [3] * 12}, "from 0 to 2"),
        (THREE, ng.Reinforcement(), {}, "is for two actions"),
        (THREE, Switching(), {}, "needs two actions"),
        (THREE, ng.BestResponse(), {"kicks": 1}, "kicks=1"),
        (THREE, ng.Fermi(np.ones(5)), {}, "each of the 12 players"),
        (THREE, ng.Aspiration(np.ones(5)), {}, "each of the 12 players"),
        (ng.NormalForm([[np.ones(5), 0], [0, 1]]), ng.Fermi(), {}, "each of the 12 players"),
        (ng.NormalForm([[np.ones(1), 0], [0, 1]]), ng.Fermi(), {}, "each of the 12 players"),
        (GOODS, ng.ProportionalImitation(), {}, "phi.*set it to a number"),
        (Curved(), ng.ProportionalImitation("pair"), {}, "phi.*set it to a number"),
        (GOODS, ng.Fermi(), {"minority": ng.BirthDeath(), "update": "async"}, "does not mix"),
        (GOODS, ng.BirthDeath(), {"minority": ng.Fermi(), "update": "async"}, "does not mix"),
        (GOODS, ng.Fermi(), {"minority": ng.Logit(), "minority_share": 1.5}, "minority_share=1.5"),
        (GOODS, ng.Fermi(), {"minority": ng.Logit(), "minority_choose": "rich"}, "minority_choose=rich"),
    ],
)
def test_combinations(game, rule, options, message):
    with pytest.raises(ng.InputError, match=message):
        ng.simulate(RING, game, rule, **options)


@pytest.mark.parametrize("options", [{"weights": [1, 2]}, {"direction": "follows"}])
def test_groups_need_plain_ties(options):
    with pytest.raises(ng.InputError, match="neither weights nor directions"):
        ng.simulate(ng.Network.from_edges(3, [(0, 1), (1, 2)], **options), GOODS, ng.Fermi())
