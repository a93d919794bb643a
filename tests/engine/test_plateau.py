from types import SimpleNamespace

import numpy as np
import pytest

import netgames as ng
from netgames.engine.grid import GRID
from netgames.engine.plateau import CHECKS, PlateauTest
from netgames.engine.rounds import CHANGES, COOPERATORS_SUM, HISTORY_COLUMNS
from netgames.engine.settings import Settings

ROUNDS = np.arange(1, 2**23 + 1, dtype=float)[::16]


def stop_on(course, n, changes_a_round=5e-4, epsilon=0.0):
    """The round at which the test ends a made-up ρ(t), in which each player changes at a steady rate."""
    history = np.zeros((GRID.size, len(HISTORY_COLUMNS)))
    history[:, COOPERATORS_SUM] = np.interp(GRID, ROUNDS, 16 * n * course(ROUNDS).cumsum())
    history[:, CHANGES] = changes_a_round * n * GRID
    everyone = {"candidates": SimpleNamespace(size=np.array([n])), "tally": {"unsatisfied": n}, "is_noisy": False}
    test = PlateauTest(Settings(epsilon=epsilon))
    for now in CHECKS[ROUNDS[-1] > CHECKS].tolist():
        if test.check(SimpleNamespace(round=now, n=n, history=history, tables=None, sums=lambda: True, **everyone)):
            return now
    return None


def error_at(course, stop):
    early, late = (course(np.linspace(end / 2, end, 1000)).mean() for end in (stop, 10 * stop))
    return early - late


def rise(t):
    return 0.89 - 0.4 * np.exp(-t / 1200)


def overshoot(t):
    return rise(t) - 0.005 * (1 - np.exp(-t / 120_000))


def test_a_minority_that_dies_out_slowly_is_no_plateau():
    network, game = ng.lattice(1600), ng.MatrixGame(1, 0, 1.045, 0)
    runs = [ng.simulate(network, game, ng.Fermi(0.1), seed=seed) for seed in range(100)]
    assert np.mean([run.rho_inf for run in runs]) <= 0.001
    unwatched = ng.simulate(network, game, ng.Fermi(0.1), detect_plateau=False)
    assert (runs[0].stop, runs[0].rounds) == ("rest", unwatched.rounds)


def test_a_wavering_minority_is_watched_for_long_unless_mistakes_would_bring_it_back():
    def wavering(t):
        return 0.02 + 0.003 * np.sin(5 * np.log(t))

    assert stop_on(wavering, 1000, changes_a_round=0.1, epsilon=0.01) < 1000
    assert 100_000 <= stop_on(wavering, 1000, changes_a_round=0.1) < 120_000


def test_a_large_network_is_followed_past_an_overshoot():
    assert error_at(overshoot, stop_on(overshoot, 10**4)) > 0.003
    assert abs(error_at(overshoot, stop_on(overshoot, 10**5))) < 0.002


@pytest.mark.parametrize(("course", "factor"), [(rise, 2), (lambda t: np.full_like(t, 0.3), 1)])
def test_without_an_overshoot_a_large_network_takes_at_most_twice_the_rounds(course, factor):
    assert stop_on(course, 10**5) == factor * stop_on(course, 10**4)


def test_a_steady_trend_within_the_tolerance_is_followed_in_a_large_network():
    def sinking(t):
        return 0.3 + 0.005 * np.exp(-t / 1500)

    small, large = (stop_on(sinking, n, changes_a_round=0.02) for n in (60_000, 10**5))
    assert error_at(sinking, small) > 0.002 > error_at(sinking, large)


def test_wandering_domains_on_a_ring_are_no_plateau():
    game, rule = ng.MatrixGame.donation(5, 1, average=True), ng.DeathBirth(0.01)
    runs = [ng.simulate(ng.lattice(200, dim=1), game, rule, update="async", seed=seed) for seed in range(100)]
    assert {run.stop for run in runs} == {"rest"}
