from dataclasses import replace

import numpy as np
import pytest

from netgames.results.crossing import Crossing, Probe
from netgames.results.curves import curves, sweep_metrics
from netgames.results.params import shared_params, varying_axes
from netgames.results.search import findings, next_values
from netgames.results.store import Store
from netgames.results.table import sweep_rows
from tests.made_up import made_up_search
from tests.results.synthetic import CURVES, PRESET, search_on, summary, trials


def broad(x):
    return CURVES["broad"](x, 0.05)


def found_on(chance, batch=8, is_valid=lambda value: True, **changes):
    (found,) = findings(*search_on(chance, np.random.default_rng(0), replace(PRESET, **changes), batch, is_valid))
    return found


def asked(found):
    return [point.params[found.key] for point in found.points]


def test_a_fair_coin_is_rarely_given_a_side_however_long_it_is_watched():
    alive, declared = np.array([1.0]), 0.0  # by the number of survivors
    for count in range(1, 151):
        alive = np.convolve(alive, [0.5, 0.5])
        below = [Probe(0, survivors, count).side < 0 for survivors in range(count + 1)]
        declared += alive[below].sum()
        alive[below] = 0
    assert 0.01 < declared < 0.025
    assert [Probe(0, *counts).side for counts in ((0, 7), (0, 8), (1, 8), (8, 8))] == [0, -1, 0, 1]


@pytest.mark.parametrize("curve", ["steep", "broad", "skewed", "falling", "shelf"])
def test_the_bounds_hold_the_crossing(curve):
    measured = summary(curve, 60)
    assert measured["covered"] >= 0.95 and measured["bounded"] >= 0.95
    # Bounds that never moved would hold it too.
    assert measured["width"] < 0.7


def test_a_step_is_bracketed_within_the_tolerance_in_a_dozen_points():
    for crossing, found in trials("step", 20):
        assert (found.ending, found.rising) == ("tolerance", True)
        assert found.low <= crossing <= found.high <= found.low + 0.002001 and len(found.points) <= 12
        assert found.low < found.estimate < found.high
        assert all(float(f"{value:.4g}") == value for value in asked(found))


@pytest.mark.parametrize("batch", [1, 3, 50])
def test_any_key_may_fall_through_zero(batch):
    found = found_on(lambda x: x < -0.3, batch, key="game.S", low=-1, high=1, tolerance=0.05, budget=1000)
    assert (found.ending, found.rising) == ("tolerance", False) and found.low < -0.3 <= found.high
    assert set(found.metrics) == {"transition", "transition_low", "transition_high"}


def test_neighbouring_probes_are_pooled():
    crossing = Crossing([[Probe(x, alive, 8)] for x, alive in enumerate([0, 1, 1, 4, 8], 1)])
    assert (crossing.low, crossing.high) == (2, 5)


def test_the_probes_of_one_step_are_not_pooled():
    ends, doubtful = [[Probe(0, 0, 8)], [Probe(9, 8, 8)]], [Probe(x, 1, 8) for x in range(1, 9)]
    assert Crossing([*ends, doubtful]).low == 0
    assert Crossing([*ends, *([probe] for probe in doubtful)]).low == 7


@pytest.mark.slow
@pytest.mark.parametrize(("curve", "vector"), [("falling", "coupled"), ("shelf", "independent")])
def test_a_vectors_bounds_hold_the_crossing(curve, vector):
    measured = summary(curve, 20, vector=vector)
    assert measured["covered"] >= 0.95 and measured["width"] < 0.7


def test_probes_that_contradict_each_other_set_no_bound():
    crossing = Crossing([[Probe(x, 8 * alive, 8)] for x, alive in enumerate([0, 0, 1, 0, 1, 1])])
    assert (crossing.low, crossing.high) == (1, 4)


def test_a_spent_budget_says_so_and_a_larger_one_goes_on_from_there():
    short, long = found_on(broad, budget=100), found_on(broad, budget=400)
    assert (short.ending, short.spent, long.spent) == ("budget", 96, 400) and "search.budget=100" in short.reason
    assert asked(long)[:12] == asked(short)
    assert long.high - long.low < short.high - short.low


@pytest.mark.parametrize(
    ("chance", "spent", "advice"),
    [
        (lambda x: 0, 16, "0 of 8 at alpha=0.2; move search.low or search.high"),
        (lambda x: 1, 16, "8 of 8 at alpha=0.005"),
        (lambda x: 0.5 * (x > 0.1), 48, "search.high is too near"),
    ],
)
def test_ends_that_do_not_differ_give_no_number(chance, spent, advice):
    found = found_on(chance)
    assert (found.ending, found.spent, found.metrics) == ("ends", spent, {}) and advice in found.reason


@pytest.mark.parametrize(("step", "bounds"), [(1, (12, 13)), (2, (12, 14))])
def test_a_key_of_whole_numbers_ends_between_two(step, bounds):
    found = found_on(lambda x: x > 12, is_valid=lambda value: value % step == 0, key="topology.k", low=2, high=40)
    assert (found.ending, found.low, found.high) == ("no_value", *bounds)


def test_the_precision_of_floats_ends_a_search():
    found = found_on(lambda x: x > 0.1, tolerance=1e-30, budget=10**4)
    assert (found.ending, found.low) == ("no_value", 0.1)


def test_a_search_replays_from_its_stored_points(tmp_path):
    sweep, results = made_up_search()
    store, path = Store(tmp_path), sweep.search.paths[0]
    store.save_sweep(sweep)
    for point in results.values():
        store.save(point)
    (stored,), points = store.sweeps(), [store.load(key) for key in path]
    steps = [next_values(stored.search, points[:done])[:1] for done in range(len(points) + 1)]
    assert steps == [*([point.params["alpha"]] for point in points), []]


def test_a_search_that_was_cut_short_keeps_its_bounds_and_says_why():
    sweep, results = made_up_search({1000: lambda x: x > 0.1})
    path = sweep.search.paths[0]
    first = {key: results[key] for key in path[:3]}
    (failed,) = findings(replace(sweep, search=replace(sweep.search, paths=[path[:4]])), first)
    (killed,) = findings(replace(sweep, search=replace(sweep.search, paths=[path[:3]])), first)
    assert (failed.ending, killed.ending) == ("failed", "unfinished")
    assert f"alpha={results[path[3]].params['alpha']} failed" in failed.reason
    assert (failed.low, failed.high) == (killed.low, killed.high) == (0.03, 0.2)


def test_only_points_between_the_bounds_decide_whether_it_converged():
    sweep, results = made_up_search({1000: lambda x: x > 0.1})
    path = sweep.search.paths[0]
    for key, converged in ((path[0], True), (path[-1], False)):
        stalled = replace(results[key], metrics=results[key].metrics | {"converged_fraction": 0.5})
        assert findings(sweep, results | {key: stalled})[0].converged == converged


def test_each_path_is_a_curve_and_its_seeds_are_no_axis():
    sweep, results = made_up_search({100: lambda x: x > 0.1, 1000: lambda x: x > 0.05, 10_000: lambda x: 0})
    assert varying_axes(sweep) == ["alpha", "topology.n"] and "seed" not in shared_params(sweep)
    assert [curve.label for curve in curves(sweep, results)] == [f"topology.n={n}" for n in (100, 1000, 10_000)]
    expected = {
        f"{name}{part}/topology.n_{n}": crossing
        for n, crossing in ((100, 0.1), (1000, 0.05))
        for name in ("transition", "alpha_t")
        for part in ("", "_low", "_high")
    }
    assert sweep_metrics(sweep, results) == pytest.approx(expected, abs=0.002)
    endings = {(row["topology.n"], row["search_ending"], "transition" in row) for row in sweep_rows(sweep, results)[1]}
    assert endings == {(100, "tolerance", True), (1000, "tolerance", True), (10_000, "ends", False)}
