"""What was written is what is played, or it is refused with the reason."""

import itertools

import numpy as np
import pytest

import netgames as ng
from netgames.model.rules import Law, law_of
from netgames.model.tables import copy_chance, tabulate

RING = ng.Network.from_edges(40, [(i, (i + 1) % 40) for i in range(40)])


class Defects:
    def switch_probability(self, x, s, k, gain):
        return x * 1.0


class Copies:
    def copy_probability(self, own, other):
        return np.ones_like(own)


@pytest.mark.slow
@pytest.mark.parametrize("parent", [ng.ProportionalImitation, ng.Fermi, ng.ImitateBest, ng.DeathBirth, Copies])
def test_a_subclass_plays_its_own_method(parent):
    rule = type("Mine", (parent,), {"switch_probability": Defects.switch_probability})()
    assert ng.simulate(RING, ng.Coordination(alpha=2), rule, rho0=1).rho_inf == 0


def test_a_subclass_with_its_own_method_keeps_only_the_noise():
    def law(parent, **members):
        return law_of(type("Mine", (parent,), {"switch_probability": Defects.switch_probability} | members)())

    assert law_of(ng.BestResponse()).takes_any_gain and law_of(ng.BestResponse()).has_mean_field
    assert not (law(ng.BestResponse).takes_any_gain or law(ng.BestResponse).has_mean_field)
    assert law(ng.Logit).is_noisy and law(object, noisy=True).is_noisy
    assert not (law(object).is_noisy or law(ng.Logit, noisy=False).is_noisy)


def test_the_latest_method_names_the_law():
    assert law_of(type("Same", (ng.Fermi,), {})(0.3)) == law_of(ng.Fermi(0.3)) == Law("copying", "logistic", 0.3)
    assert law_of(type("Mixed", (Copies, ng.Fermi), {})()) == Law("copying")
    assert law_of(type("Mine", (ng.Logit,), {"copy_probability": Copies.copy_probability})()) == Law("copying")


@pytest.mark.parametrize(
    ("parents", "methods"),
    [
        ((Defects, Copies), {}),
        ((ng.Fermi, Defects), {}),
        ((ng.ImitateBest, Copies), {}),
        ((), {"switch_probability": Defects.switch_probability, "copy_probability": Copies.copy_probability}),
    ],
)
def test_an_ambiguous_class_is_refused(parents, methods):
    with pytest.raises(ng.InputError, match="Both has more than one way to revise"):
        law_of(type("Both", parents, methods)())


class Custom:
    def __init__(self, payoff):
        self.payoff = payoff


CALLS = itertools.count()


@pytest.mark.parametrize(
    ("payoff", "reason"),
    [
        (lambda x, s, k: x * s + np.random.default_rng().normal(size=x.shape), "is random or keeps state"),
        (lambda x, s, k: x * s + (np.random.default_rng().random(x.shape) < 0.02), "is random or keeps state"),
        (lambda x, s, k: x * (s - next(CALLS)), "is random or keeps state"),
        (lambda x, s, k: x * s + np.random.default_rng(0).normal(size=x.shape), "depends on the other entries"),
        (lambda x, s, k: x * (s - s.mean()), "depends on the other entries"),
        (lambda x, s, k: x * s / (1 + s.max()), "depends on the other entries"),
        (lambda x, s, k: x * (s - s.min()), "depends on the other entries"),
        (lambda x, s, k: np.cumsum(s), "depends on the other entries"),
    ],
)
def test_a_payoff_that_is_no_function_is_refused(payoff, reason):
    with pytest.raises(ng.InputError, match=f"Custom.payoff {reason}"):
        ng.simulate(RING, Custom(payoff), ng.BestResponse())


def test_a_method_that_fails_keeps_its_traceback():
    with pytest.raises(ng.InputError) as refused:
        ng.simulate(RING, Custom(lambda x, s, k: {}["key"]), ng.BestResponse())
    assert isinstance(refused.value.__cause__, KeyError)


@pytest.mark.parametrize(
    ("rule", "chances"),
    [
        (ng.ProportionalImitation(), [1 / 20, 1 / 20]),
        (ng.ProportionalImitation(4), [1 / 4, 1 / 4]),
        (ng.ProportionalImitation("pair"), [1 / 4, 1 / 20]),
        (ng.Fermi(1 / np.log(3)), [0.75, 0.75]),
        (Copies(), [1, 1]),
    ],
)
def test_the_chance_to_copy(rule, chances):
    tables = tabulate(ng.MatrixGame(R=1, S=-0.5, T=1.5, P=0), rule, np.array([1, 2, 10]))
    assert copy_chance(rule, tables)(0.5, 1.5, 1, np.array([2, 10])) == pytest.approx(chances)
