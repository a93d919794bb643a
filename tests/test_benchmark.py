"""That the benchmark compares like with like. Nothing here is timed."""

import numpy as np
import pytest

import netgames as ng
from experiments.benchmark.contenders import Work, half_and_half, netgames_contender, plain_contender
from experiments.benchmark.standard import RULES, SNOWDRIFT, lattice_contenders
from experiments.benchmark.timing import RHO_TOLERANCE, Disagreement, race, ratio


@pytest.mark.parametrize("rule", [ng.BestResponse(), ng.ProportionalImitation(), ng.Logit(0.2)], ids=repr)
def test_the_plain_loop_plays_the_same_model(rule):
    work = Work(ng.scale_free(100_000, seed=1), ng.Coordination(alpha=0.2), rule, rounds=60)
    ours, plain = netgames_contender(work)()[1], plain_contender(work)()[1]
    assert ours == pytest.approx(plain, abs=RHO_TOLERANCE)
    assert abs(ours - 0.5) > 2 * RHO_TOLERANCE


@pytest.mark.parametrize(("name", "update"), [(name, update) for name in RULES for update in RULES[name][-1]])
def test_the_plain_loops_of_the_standard_rules_play_the_same_models(name, update):
    work = (name, update, 40, SNOWDRIFT, half_and_half(40**2), 20)
    ends = np.array([[play()[1] for play in lattice_contenders(*work, seed).values()] for seed in range(40)])
    differences = ends[:, 0] - ends[:, 1]
    assert abs(differences.mean()) <= 4 * differences.std() / np.sqrt(len(ends))


def test_contenders_that_end_apart_stop_the_race():
    with pytest.raises(Disagreement, match=r"b ended at ρ=0\.6"):
        race({"a": lambda: (1.0, 0.5), "b": lambda: (1.0, 0.6)}, repeats=1)


def test_a_target_is_judged_by_the_median_of_paired_ratios():
    figure = ratio("peer", [9.0, 40.0, 300.0], [1.0, 2.0, 3.0], ("at least", 25))
    assert figure.values == [9, 20, 100]
    assert not figure.met and "MISSED" in str(figure)
