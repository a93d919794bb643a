"""`sweep=transition`, on real simulations. Its statistics are tested with the results."""

import pytest

import netgames as ng
from netgames.results.curves import sweep_metrics
from netgames.study import compute
from tests.e2e.commands import assert_same_numbers, outcome_of, stored

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
SEARCH = "sweep=transition topology.n=2500 theory.ame=false"


def metrics_of(outcome):
    return sweep_metrics(outcome.sweep, outcome.results)


def test_it_brackets_the_jump_of_best_response():
    """Five cooperating neighbours pay for c = 0.5 only above α = 0.1."""
    outcome = outcome_of("sweep=transition")
    found = metrics_of(outcome)
    assert found["alpha_t_low"] <= 0.1 < found["alpha_t_high"] <= found["alpha_t_low"] + 0.002
    assert len(outcome.points) <= 20 and found["transition"] == found["alpha_t"]
    assert len({point.seed for point in outcome.points.values()}) == len(outcome.points)
    assert found["theory/ame_alpha_t"] == pytest.approx(0.1, rel=0.02)


def test_a_falling_key_with_a_search_for_each_value_of_an_axis():
    keys = {"search.key": "c", "search.low": 0.1, "search.high": 0.9, "search.tolerance": 0.02, "topology.n": 2500}
    found = ng.sweep(keys | {"theory.ame": False}, sweep="transition", alpha=[0.1, 0.12]).metrics
    for alpha in (0.1, 0.12):
        assert found[f"transition_low/alpha_{alpha}"] < 5 * alpha <= found[f"transition_high/alpha_{alpha}"]


def test_a_key_that_takes_whole_numbers_only():
    """Cooperating takes five neighbours: a majority of nine, which 45% do not muster, but only half of ten."""
    outcome = outcome_of(f"{SEARCH} topology=regular search.key=topology.m search.low=3 search.high=20 rho0=0.45")
    found = metrics_of(outcome)
    assert (found["transition_low"], found["transition_high"]) == (9, 10)


def test_a_killed_search_resumes_to_the_same_bounds_and_computes_nothing_twice(monkeypatch):
    line = f"{SEARCH} topology.n=300 search.budget=48"
    undisturbed, computed, real = outcome_of(f"{line} output_dir=undisturbed"), [], compute.result_of

    def dying_once(point, *rest):
        if len(computed) == 4:
            computed.append(None)
            raise KeyboardInterrupt
        computed.append(point.key)
        return real(point, *rest)

    monkeypatch.setattr(compute, "result_of", dying_once)
    with pytest.raises(KeyboardInterrupt):
        outcome_of(line)
    assert len(ng.load_sweep("outputs").points) == 4
    resumed = outcome_of(line)
    assert list(filter(None, computed)) == list(undisturbed.points)
    assert metrics_of(resumed) == metrics_of(undisturbed) == ng.load_sweep("outputs").metrics


def test_under_a_launcher():
    line = f"{SEARCH} topology.n=300 search.budget=16 seed=0,1"
    outcome_of(f"{line} hydra/launcher=joblib hydra.launcher.n_jobs=2")
    assert len(stored()) == 4
    assert_same_numbers(outcome_of(f"{line} output_dir=serial").results, stored())
