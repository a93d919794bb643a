"""The public `simulate`: starts, seeds, edge cases, users' games, and bad input."""

import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import netgames as ng
from netgames.engine.measures import player_payoffs
from netgames.engine.starts import hubs_start, random_start

pytestmark = pytest.mark.slow

STAR = ng.Network.from_edges(5, [(0, 1), (0, 2), (0, 3), (1, 2)])
BR = ng.BestResponse()


@pytest.mark.parametrize(("n", "rho0"), [(1, 0.4), (10, 0), (10, 1), (1001, 0.5), (5000, 0.001), (5000, 0.9999)])
def test_exactly_the_rounded_share_starts(n, rho0):
    assert random_start(n, rho0, np.random.default_rng(0)).sum() == round(rho0 * n)


def test_every_start_is_equally_likely():
    rng = np.random.default_rng(0)
    _, counts = np.unique([random_start(6, 1 / 3, rng) for _ in range(6000)], axis=0, return_counts=True)
    assert counts.size == 15 and stats.chisquare(counts).pvalue > 1e-4


def test_hubs_start_breaks_ties_at_random():
    rng = np.random.default_rng(0)
    assert {tuple(hubs_start(STAR, 0.4, rng)) for _ in range(40)} == {(1, 1, 0, 0, 0), (1, 0, 1, 0, 0)}


def test_a_seed_fixes_the_run():
    network = ng.erdos_renyi(500, 6, seed=1)
    first, again, other = (ng.simulate(network, ng.BestShot(), BR, seed=seed).state for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("rule", "rho"), [(BR, 1), (ng.ProportionalImitation(), 0.5), (ng.Fermi(), 0.5)])
def test_a_network_without_edges(rule, rho):
    run = ng.simulate(ng.Network.from_edges(4, []), ng.BestShot(), rule)
    assert (run.stop, run.rho_inf, run.theta_inf) == ("rest", rho, None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rule", [ng.Logit(1e-300), ng.Fermi(1e-320), ng.ProportionalImitation(1e-320)])
def test_extreme_scales_give_the_limit(rule):
    run = ng.simulate(STAR, ng.Coordination(alpha=0), rule, start=[1, 0, 1, 0, 0])
    assert (run.stop, run.rho_inf) == ("rest", 0)


def test_player_payoffs():
    assert player_payoffs(STAR, ng.BestShot(0.25), np.array([1, 0, 0, 0, 0])).tolist() == [0.75, 1, 1, 1, 0]


class Custom:
    def __init__(self, payoff):
        self.payoff = payoff


def test_any_object_with_a_payoff_is_a_game():
    network = ng.erdos_renyi(500, 9, seed=1)
    own = ng.simulate(network, Custom(lambda x, s, k: (0.13 * s - 0.5) * x), BR)
    assert np.array_equal(own.state, ng.simulate(network, ng.Coordination(0.13), BR).state)


@pytest.mark.parametrize(
    ("payoff", "message"),
    [
        (lambda x, s, k: x * s / k, "Custom.payoff returned NaN at x=0, s=0, k=0"),
        (lambda x, s, k: 1.0, r"returned shape \(\)"),
        (lambda x, s, k: x[:-1], "returned shape"),
        (lambda x, s, k: x.astype(str), "return real numbers"),
        (lambda x, s, k: 1 if x else 0, "must work on numpy arrays"),
        (None, r"has no method payoff\(x, s, k\)"),
    ],
)
def test_a_faulty_game_is_explained(payoff, message):
    with pytest.raises(ng.InputError, match=message):
        ng.simulate(STAR, Custom(payoff), BR)


def test_a_faulty_rule_is_explained():
    class Eager:
        def switch_probability(self, x, s, k, gain):
            return 10 * gain

    with pytest.raises(ng.InputError, match="keep it from 0 to 1"):
        ng.simulate(STAR, ng.BestShot(), Eager())
    with pytest.raises(ng.InputError, match=r"pass an instance, such as BestResponse\(\)"):
        ng.simulate(STAR, ng.BestShot(), ng.BestResponse)


@pytest.mark.parametrize(
    "options",
    [
        {"q": 0},
        {"q": float("nan")},
        {"rho0": 1.5},
        {"seed": -1},
        {"max_rounds": 10.5},
        {"detect_plateau": "no"},
        {"epsilon": 2},
        {"kicks": 1, "epsilon": 0.1},
        {"start": [1, 0]},
        {"frozen": [0, 1, 2, 3, 4]},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(ng.InputError, match=f"^{next(iter(options))}"):
        ng.simulate(STAR, ng.BestShot(), BR, **options)


def test_simulating_loads_no_heavy_library_and_writes_nothing(tmp_path):
    script = (
        "import sys, netgames as ng\n"
        "ng.simulate(ng.erdos_renyi(100, 4, seed=1), ng.BestShot(), ng.BestResponse())\n"
        "print([name for name in ('hydra', 'mlflow', 'matplotlib') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"
    assert not list(tmp_path.iterdir())


def test_every_public_name_resolves():
    assert all(getattr(ng, name) is not None for name in ng.__all__)
    with pytest.raises(AttributeError):
        ng.simulat  # noqa: B018


@pytest.mark.parametrize("key", ["start", "frozen"])
def test_a_wrong_value_is_named_with_its_player(key):
    with pytest.raises(ng.InputError, match=f"^{key} is 2 for player 3; give a 0 or 1"):
        ng.simulate(STAR, ng.BestShot(), BR, **{key: [0, 1, 0, 2, 0]})


class Costly:
    def __init__(self, cost):
        self.cost = cost

    def payoff(self, x, s, k):
        return x * (s - self.cost)


@pytest.mark.parametrize("index", [list("edcba"), [4, 3, 2, 1, 0], pd.RangeIndex(5, name="id")])
def test_a_series_with_labels_is_never_read_by_position(index):
    series = pd.Series([1, 0, 0, 0, 0], index)
    for key, play in {
        "start": lambda: ng.simulate(STAR, ng.BestShot(), BR, start=series),
        "frozen": lambda: ng.simulate(STAR, ng.BestShot(), BR, frozen=series),
        "threshold": lambda: ng.ThresholdGame(series),
        "r": lambda: ng.MatrixGame.snowdrift(series),
        "cost": lambda: ng.simulate(STAR, Costly(series), BR),
    }.items():
        with pytest.raises(ng.InputError, match=f"^{key} is a pandas Series with labels"):
            play()


def test_a_series_without_labels_is_an_array():
    start = pd.Series([1, 0, 0, 1, 0])
    assert ng.simulate(STAR, ng.BestShot(), BR, start=start, max_rounds=0).state.tolist() == start.tolist()


def test_continuing_a_run_with_its_own_seed_warns():
    model, rng = (ng.lattice(100), ng.MatrixGame(1, 0, 0, 1), ng.Logit(10)), np.random.default_rng(0)
    state = ng.simulate(*model, window=1).state
    with pytest.warns(UserWarning, match="same seed=0, so this run repeats its random numbers"):
        ng.simulate(*model, start=state.copy(), window=1)
    with warnings.catch_warnings(action="error"):
        ng.simulate(*model, start=1 - state, window=1)
        ng.simulate(*model[:2], BR, q=1, start=state, window=1)  # which draws nothing
        for seed in (1, rng, rng, None, None):
            state = ng.simulate(*model, start=state, window=1, seed=seed).state
