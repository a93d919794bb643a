from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import poisson

import netgames as ng
from netgames.theory import DegreeDistribution, Threshold, bayes_nash, heterogeneous_mean_field, mean_field

BR, PI = ng.BestResponse(), ng.ProportionalImitation()
POISSON = DegreeDistribution.poisson(9)


@pytest.mark.parametrize(
    ("game", "expected", "taus"),
    [
        (ng.BestShot(), (0.1866, 0.1735, 0.2099, 0.1157, 0.2068), [6]),
        (ng.Coordination(0.09), (0, 0, 0, 0.7932, 0.8843), [6, 7, 8, 9]),
        (ng.Coordination(0.11), (0, 0.9788, 0.9450, 0.8843, 0.9450), [5]),
        (ng.Coordination(0.13), (0.9752, 0.9938, 0.9788, 0.9450, 0.9788), [4]),
    ],
)
def test_check_values_to_four_digits(game, expected, taus):
    mf, hmf = mean_field(POISSON, game, BR), heterogeneous_mean_field(POISSON, game, BR)
    thresholds = bayes_nash(POISSON, game)
    found = (mf.rho_inf, hmf.theta_inf, hmf.rho_inf, thresholds[0].low, thresholds[0].high)
    assert found == pytest.approx(expected, abs=5e-5)
    assert [threshold.tau for threshold in thresholds] == taus


def test_hmf_theta_has_the_scale_free_exponent():
    law = DegreeDistribution.power_law(2.5, 3, 10**6 - 1)
    alphas = np.geomspace(0.02, 0.1, 9)
    thetas = [heterogeneous_mean_field(law, ng.Coordination(alpha), BR).theta_inf for alpha in alphas]
    assert np.polyfit(np.log(alphas), np.log(thetas), 1)[0] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("phi", "rate"), [(None, 0.04), (2, 0.02), (0.1, 0.1)])
def test_best_shot_imitation_is_logistic(phi, rate):
    t = np.array([0, 10, 50])
    mf = mean_field(POISSON, ng.BestShot(0.4), ng.ProportionalImitation(phi), rho0=0.8, rounds=[*t, 10**12])
    assert mf.rho == pytest.approx([*1 / (1 + 0.25 * np.exp(rate * t)), 0])
    assert mf.rho_inf == 0


@pytest.mark.parametrize(("theory", "alpha_c"), [(mean_field, 1 / 9), (heterogeneous_mean_field, 1 / 10)])
def test_coordination_imitation_jumps_at_alpha_c_and_stays_on_the_tie(theory, alpha_c):
    results = [theory(POISSON, ng.Coordination(alpha_c * factor), PI) for factor in (0.999, 1, 1.001)]
    assert [result.rho_inf for result in results] == [0, 0.5, 1]
    assert results[0].alpha_c == pytest.approx(alpha_c)


@pytest.mark.parametrize("theory", [mean_field, heterogeneous_mean_field])
@pytest.mark.parametrize("game", [ng.BestShot(), ng.Coordination(0.01), ng.Coordination(0.4)])
def test_imitation_needs_someone_different_to_copy(theory, game):
    assert [theory(POISSON, game, PI, rho0=rho0).rho_inf for rho0 in (0, 1)] == [0, 1]
    assert theory({0: 1}, game, PI, rho0=0.3).rho_inf == 0.3


def test_the_poisson_map_jumps_at_its_tie():
    below, tie, above = (mean_field(POISSON, ng.Coordination(alpha), BR).rho_inf for alpha in (0.1249, 0.125, 0.1251))
    assert below == 0
    assert 0.9 < tie < above


def relaxed(shares, target, q):
    for _ in range(round(150 / q)):
        shares = shares + q * (target(shares) - shares)
    return shares


@pytest.mark.parametrize("q", [0.3, 1])
@pytest.mark.parametrize(("alpha", "c"), [("0.1", "0.3"), ("0.1", "0.5"), ("0.125", "0.5"), ("0.6", "0.5")])
def test_coordination_maps_end_where_relaxing_by_q_does(alpha, c, q):
    game, need = ng.Coordination(float(alpha), float(c)), Fraction(c) / Fraction(alpha)
    for law in (POISSON, DegreeDistribution.poisson(1.5), DegreeDistribution.power_law(2.5, 3, 99)):

        def poisson_target(rho, law=law):
            return poisson.sf(int(need), law.mean * rho) + rho * poisson.pmf(float(need), law.mean * rho)

        def step_target(rho_k, law=law):
            margin = law.k * (rho_k @ law.w)[:, None] - float(need)
            return np.where(abs(margin) < 1e-13, rho_k, margin > 0)

        starts = np.array([0.1, 0.3, 0.5, 0.95])
        mf = [mean_field(law, game, BR, rho0=rho0).rho_inf for rho0 in starts]
        hmf = np.array([heterogeneous_mean_field(law, game, BR, rho0=rho0).rho_k for rho0 in starts])
        assert mf == pytest.approx(relaxed(starts, poisson_target, q), abs=1e-9)
        assert hmf == pytest.approx(relaxed(np.outer(starts, np.ones(law.k.size)), step_target, q), abs=1e-9)


@pytest.mark.parametrize(
    ("degrees", "rho0", "rho_k"),
    [
        ({6: 1}, 0.5, [0.5]),  # tied from the start, though 0.1·6·0.5 > 0.3 in floats
        ({3: 1}, 1, [1]),
        ({2: 3, 6: 1}, 0.9, [0, 1]),  # Θ falls to the tie at 1/2, where degree 6 still cooperates
        ({4: 1, 12: 1}, 0.4, [0, 1]),  # Θ rises to the tie at 3/4, where degree 4 still defects
    ],
)
def test_tied_degrees_keep_their_share(degrees, rho0, rho_k):
    assert heterogeneous_mean_field(degrees, ng.Coordination(0.1, 0.3), BR, rho0=rho0).rho_k.tolist() == rho_k


def test_thresholds_match_their_definitions_in_exact_arithmetic():
    rng = np.random.default_rng(0)
    how_many = set()
    for _ in range(400):
        counts = {int(k): int(rng.integers(1, 4)) for k in rng.integers(1, 13, size=rng.integers(1, 5))}
        alpha, c = Fraction(int(rng.integers(0, 7)), 20), Fraction(int(rng.integers(1, 10)), 10)
        ends = sum(k * count for k, count in counts.items())
        tail = [Fraction(sum(k * count for k, count in counts.items() if k >= tau), ends) for tau in range(15)]
        joining = [tau for tau in range(14) if alpha * (tau - 1) * tail[tau] < c <= alpha * tau * tail[tau]]
        leaving = next(tau for tau in range(14) if 1 - tail[tau + 1] ** tau >= 1 - c)
        assert [found.tau for found in bayes_nash(counts, ng.Coordination(float(alpha), float(c)))] == joining
        assert [found.tau for found in bayes_nash(counts, ng.BestShot(float(c)))] == [leaving]
        how_many.add(len(joining))
    assert {0, 1, 2} <= how_many


def test_bands_on_regular_degrees():
    assert bayes_nash({4: 1}, ng.BestShot()) == [Threshold(4, 0, 1)]
    assert bayes_nash({9: 1}, ng.Coordination(0.1, 0.3)) == [Threshold(3, 1, 1)]


@pytest.mark.parametrize("theory", [mean_field, heterogeneous_mean_field])
def test_other_games_and_rules_are_refused(theory):
    with pytest.raises(ng.InputError, match="does not cover PublicGoods"):
        theory(POISSON, ng.PublicGoods(), BR)
    with pytest.raises(ng.InputError, match="does not cover Logit"):
        theory(POISSON, ng.BestShot(), ng.Logit())
    with pytest.raises(ng.InputError, match="rho0=2"):
        theory(POISSON, ng.BestShot(), BR, rho0=2)
