import csv
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import netgames as ng
from netgames.networks.correlated import correlated_network
from netgames.networks.degree_law import DEGREE_LAWS, DegreeLaw, largest_degree
from netgames.networks.pairing import simple_network
from tests.networks.checks import assert_simple


@pytest.mark.parametrize(
    ("degrees", "means"), [("rounded", [6.39, 7.45, 8.08, 8.50]), ("discrete", [5.61, 6.44, 6.95, 7.24])]
)
def test_mean_degrees_match_an_independent_simulator(degrees, means):
    laws = [DegreeLaw.power_law(10**power, 2.5, 3, degrees) for power in (3, 4, 5, 6)]
    assert [law.mean for law in laws] == pytest.approx(means, rel=0.005)
    assert ng.scale_free(100_000, degrees=degrees).degrees.mean() == pytest.approx(means[2], abs=0.16)


def test_the_rounded_law_is_the_continuous_law_rounded():
    draws = 3 * (1 + np.random.default_rng(0).pareto(1.5, 1_000_000))
    rounded = np.minimum(np.rint(draws[draws < 10]), 9).astype(int)
    law = DegreeLaw.power_law(100, 2.5, 3, "rounded")
    assert law.p == pytest.approx(np.bincount(rounded)[3:] / rounded.size, abs=0.002)


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(
    n=st.integers(2, 30) | st.integers(2, 600),
    gamma=st.floats(1.01, 20),
    k_min=st.integers(1, 24),
    degrees=st.sampled_from(DEGREE_LAWS),
    strength=st.floats(-1, 1),
    seed=st.integers(0, 1000),
)
def test_networks_are_simple_with_exactly_the_degrees_drawn(n, gamma, k_min, degrees, strength, seed):
    k_min = min(k_min, largest_degree(n))
    assume(k_min < largest_degree(n) or n * k_min % 2 == 0)
    law, rng = DegreeLaw.power_law(n, gamma, k_min, degrees), np.random.default_rng(seed)
    drawn = law.draw(n, rng)
    assert k_min <= drawn.min() <= drawn.max() < math.sqrt(n)
    beta = abs(strength) * law.beta_limit(1 if strength > 0 else -1)
    for net in simple_network(drawn, rng), correlated_network(drawn, beta, rng):
        assert_simple(net)
        assert np.array_equal(net.degrees, drawn)


def test_hubs_are_joined_as_often_as_in_a_uniform_simple_network():
    # A pair of hubs expects λ = 0.28 edges here. Sparing one copy of each double edge would join 11% more of them.
    hubs, k, leaves = 30, 50, 7500
    degrees, rng = np.repeat([k, 1], [hubs, leaves]), np.random.default_rng(0)
    joined = np.mean([(simple_network(degrees, rng).edges() < hubs).all(axis=1).sum() for _ in range(60)])
    # In the uniform law, each pair is joined with the odds (free stubs of a hub)² / (stubs that leaves share).
    expected = 100.0
    for _ in range(50):
        free = k - 2 * expected / hubs
        odds = free**2 / (leaves - hubs * free)
        expected = math.comb(hubs, 2) * odds / (1 + odds)
    assert joined == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize("beta", [-0.28, -0.2, 0, 0.1, 0.2, 0.33])
def test_correlated_networks_keep_the_degrees_and_have_the_slope(beta):
    for seed in range(3):
        net = ng.correlated_scale_free(10_000, beta=beta, seed=seed)
        assert np.array_equal(net.degrees, ng.scale_free(10_000, seed=seed).degrees)
        assert net.knn_slope == pytest.approx(beta, abs=0.03)


def correlated_rows():
    with (Path(__file__).parents[1] / "reference.csv").open() as file:
        return [row for row in csv.DictReader(file) if "sf_correlated" in row["overrides"]]


@pytest.mark.parametrize("row", correlated_rows(), ids=lambda row: row["overrides"])
def test_games_on_correlated_networks_match_the_reference(row):
    keys = dict(override.split("=") for override in row["overrides"].split())
    game = ng.BestShot() if keys["game"] == "best_shot" else ng.Coordination(float(keys["alpha"]))
    nets = (ng.correlated_scale_free(10_000, beta=float(keys["topology.beta"]), seed=seed) for seed in range(20))
    runs = [ng.simulate(net, game, ng.BestResponse(), seed=seed) for seed, net in enumerate(nets)]
    for column, values in {"rho_inf": [r.rho_inf for r in runs], "rho_round_20": [r.rho[20] for r in runs]}.items():
        variance = np.var(values, ddof=1) / len(runs) + float(row[f"{column}_std"]) ** 2 / int(row["realizations"])
        assert np.mean(values) == pytest.approx(float(row[column]), abs=4 * math.sqrt(variance) + 0.0005)
