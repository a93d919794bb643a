from types import SimpleNamespace

import numpy as np
import pytest

import netgames as ng
from netgames.engine.settings import Settings
from netgames.engine.stops.plateau import LOOKS, PlateauTest

pytestmark = pytest.mark.slow

ROUNDS = np.arange(1, 2**23 + 1, dtype=float)[::16]


def stop_on(course, n, changes_a_round=5e-4, stuck=0.0, **settings):
    """The round at which the test ends made-up shares of all actions but the first, with changes at a steady rate."""
    sums = 16 * n * np.atleast_2d(course(ROUNDS)).cumsum(axis=1)

    def count_sums(times):
        others = [np.interp(times, ROUNDS, row) for row in sums]
        return np.array([n * times - sum(others), *others])

    population = SimpleNamespace(n=n, may_change=n * (1 - stuck), unsatisfied=n, is_noisy=False, only_improves=False)
    population.revives, population.count_sums, population.totals = "epsilon" in settings, count_sums, object
    population.changes = lambda times: changes_a_round * n * (1 - stuck) * times
    population.count_squares, population.counts = lambda times: None, np.zeros(len(sums) + 1)
    test = PlateauTest(Settings(**settings))
    for population.round in [now for now in LOOKS if now < ROUNDS[-1]]:
        if test.look(population):
            return population.round
    return None


def test_every_share_must_be_flat():
    def second_flat(t):
        return [np.full(t.size, 0.1), rise(t) - 0.1]

    assert stop_on(second_flat, 1000, 0.1) == stop_on(rise, 1000, 0.1) > stop_on(lambda t: 0.1 + 0 * t, 1000, 0.1)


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


@pytest.mark.parametrize(("n", "stuck", "factor"), [(10**5, 0.7, 2), (10**5, 0.2, 1), (60_000, 0.7, 1)])
def test_a_large_network_that_is_largely_stuck_takes_twice_the_rounds(n, stuck, factor):
    assert stop_on(overshoot, n, stuck=stuck) == factor * 40_960


def test_a_creep_that_quickens_does_not_prolong_the_second_look_but_a_jump_does():
    def then(change):
        return lambda t: rise(t) - change * np.clip(t / 40_960 - 1, 0, 1)

    assert stop_on(then(0.004), 10**5, stuck=0.7) == 81_920
    assert stop_on(then(0.1), 10**5, stuck=0.7) == 163_840


@pytest.mark.parametrize(
    ("limit", "stop"),
    [({"max_rounds": 60_000}, 57_344), ({"max_rounds": 40_960}, 40_960), ({"min_rounds": 2**18}, 2**18)],
)
def test_the_second_look_keeps_within_max_rounds_and_does_not_double_min_rounds(limit, stop):
    assert stop_on(rise, 10**5, stuck=0.7, **limit) == stop


def test_the_tail_of_a_quick_arrival_gets_no_second_look():
    def arriving(t):
        return 0.3 - 0.1 * np.exp(-t / 1500)

    assert stop_on(arriving, 10**6, changes_a_round=0.02) == stop_on(arriving, 62_500, changes_a_round=0.02)


def test_a_steady_trend_within_the_tolerance_gets_a_second_look_in_a_large_network():
    def sinking(t):
        return 0.3 + 0.005 * np.exp(-t / 1500)

    small, large = (stop_on(sinking, n, changes_a_round=0.02) for n in (60_000, 10**5))
    assert large == 2 * small
    assert error_at(sinking, small) > 0.002 > error_at(sinking, large)


def test_a_plateau_has_the_drift_of_a_fixed_window_over_the_same_rounds():
    model = ng.scale_free(1000), ng.Coordination(0.1), ng.ProportionalImitation()
    run = ng.simulate(*model)
    first, end = run.window
    fixed = ng.simulate(*model, burn_in=first - 1, window=end - first)
    assert run.stop == "plateau" and run.drift == pytest.approx(fixed.drift, abs=1e-12) and run.drift


def test_a_point_lists_the_drift_only_where_there_is_a_plateau():
    keys = {"topology": "sf", "topology.n": 1000, "dynamics": "pi", "theory.ame": False}
    resting, hovering = (point.realizations for point in ng.sweep(keys, alpha=[0.01, 0.08], realizations=8).points)
    assert "drift" not in resting and set(hovering["stop"]) == {"rest", "plateau"}
    assert hovering["drift"].notna().equals(hovering["stop"] == "plateau")


def test_wandering_domains_on_a_ring_are_no_plateau():
    game, rule = ng.MatrixGame.donation(5, 1, average=True), ng.DeathBirth(0.01)
    runs = [ng.simulate(ng.lattice(200, dim=1), game, rule, update="async", seed=seed) for seed in range(100)]
    assert {run.stop for run in runs} == {"rest"}
