import re
from dataclasses import replace

import pytest

from netgames.results.curves import curves, sweep_metrics
from netgames.results.params import shared_params
from netgames.results.table import sweep_rows
from tests.made_up import made_up_point, made_up_sweep, sweep_of

ALPHAS = [0.14, 0.06, 0.11, 0.09]


def shape(sweep, results):
    return [(curve.label, curve.x_key, curve.x) for curve in curves(sweep, results)]


def test_the_first_swept_number_is_x():
    axes = {"topology": ["er", "sf"], "detect_plateau": [True], "c": [0.5], "q": [0.2, 0.1], "seed": [1, 2]}
    labels = [f"topology={topology} seed={seed}" for topology in ("er", "sf") for seed in (1, 2)]
    assert shape(*made_up_sweep(axes)) == [(label, "q", [0.1, 0.2]) for label in labels]


def test_flags_and_options_are_not_numbers():
    assert shape(*made_up_sweep({"detect_plateau": [True, False]})) == [
        ("detect_plateau=true", None, []),
        ("detect_plateau=false", None, []),
    ]


def test_a_point_to_which_x_does_not_apply_stands_alone():
    assert shape(*made_up_sweep({"game": ["best_shot", "coordination"], "alpha": ALPHAS})) == [
        ("game=best_shot", None, []),
        ("game=coordination", "alpha", sorted(ALPHAS)),
    ]


def test_a_param_stands_in_for_the_axis_that_sets_it():
    points = [made_up_point({"alpha": alpha}) for alpha in ALPHAS]
    assert shape(*sweep_of(points, ["alpha_over_alpha_c"])) == [("", "alpha", sorted(ALPHAS))]


def test_alpha_that_follows_another_axis_has_no_transition():
    points = [made_up_point({"topology.m": m, "alpha": 1 / m}) for m in (5, 20)]
    assert sweep_metrics(*sweep_of(points, ["topology.m"])) == {}


@pytest.mark.parametrize("others", [{}, {"game": ["best_shot", "coordination"]}])
def test_one_curve_has_bare_metric_names(others):
    metrics = sweep_metrics(*made_up_sweep(others | {"alpha": ALPHAS}))
    assert metrics == pytest.approx({"alpha_t": 0.1, "alpha_t_low": 0.09, "alpha_t_high": 0.11})


def test_each_curve_has_its_transition_wherever_alpha_stands():
    points = [
        made_up_point({"topology.n": n, "alpha": alpha}, survivors=20 * (alpha > jump))
        for n, jump in ((100, 0.1), (1000, 0.07))
        for alpha in ALPHAS
    ]
    sweep, results = sweep_of(points, ["topology.n", "alpha"])
    metrics = sweep_metrics(sweep, results)
    assert (metrics["alpha_t/topology.n_100"], metrics["alpha_t/topology.n_1000"]) == pytest.approx((0.1, 0.075))
    first_curve_only = {point.key: point for point in points[:4]}
    assert "alpha_t/topology.n_100" in sweep_metrics(sweep, first_curve_only)


def test_metric_names_are_legal_and_distinct_for_any_path():
    paths = ["../a b.csv", "../a*b.csv", "é/[1]..", "x" * 400]
    metrics = sweep_metrics(*made_up_sweep({"alpha": ALPHAS, "topology.path": paths}))
    assert len(metrics) == 3 * len(paths)
    assert all(re.fullmatch(r"\w+/[\w.-]{1,220}", key, re.ASCII) for key in metrics)


def test_a_shared_param_holds_for_every_point():
    points = [made_up_point(), made_up_point({"topology": "sf", "topology.m": None, "topology.gamma": 2.5})]
    shared = shared_params(sweep_of(points, ["topology"])[0])
    assert [key for key in shared if key.startswith("topology")] == ["topology.n"]


def test_a_reused_point_is_shown_with_the_params_of_this_sweep():
    sweep, results = made_up_sweep({"alpha": [0.1, 0.2]})
    sweep = replace(sweep, points={key: p | {"r": p["alpha"] * 2} for key, p in sweep.points.items()}, axes=["r"])
    assert shape(sweep, results) == [("", "r", [0.2, 0.4])]


def test_a_prediction_is_given_for_its_curve_even_without_a_crossing():
    sweep, results = made_up_sweep({"alpha": [0.2, 0.3], "topology.n": [10, 20]})
    predictions = {key: {"theory/ame_alpha_t": 1 / params["topology.n"]} for key, params in sweep.points.items()}
    sweep = replace(sweep, predictions=predictions)
    expected = {"theory/ame_alpha_t/topology.n_10": 0.1, "theory/ame_alpha_t/topology.n_20": 0.05}
    assert sweep_metrics(sweep, results) == expected
    assert [row["theory/ame_alpha_t"] for row in sweep_rows(sweep, results)[1]] == [0.1, 0.05, 0.1, 0.05]


def test_an_axis_that_is_paired_with_alpha_moves_along_its_curve():
    points = [made_up_point({"alpha": x, "c": 4 * x, "seed": seed}) for x in (0.06, 0.09, 0.11) for seed in (1, 2)]
    sweep, results = sweep_of(points, ["c", "alpha", "seed"])
    found = sweep_metrics(replace(sweep, paired=["c", "alpha"]), results)
    assert found["alpha_t/seed_1"] == found["alpha_t/seed_2"] == pytest.approx(0.1)
