import csv
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import poisson

import netgames as ng
from netgames.model.tables import tabulate
from netgames.theory import DegreeDistribution, master_equations
from netgames.theory.ame import cells, classes
from netgames.theory.ame.equations import Equations
from netgames.theory.ame.integrator import integrate
from netgames.theory.ame.solution import solve
from tests.theory.plain_equations import imitation_by_type, one_type

pytestmark = pytest.mark.slow

BR, PI = ng.BestResponse(), ng.ProportionalImitation()
POISSON = DegreeDistribution.poisson(9)
SMALL = DegreeDistribution.from_counts([0, 1, 3, 4, 8], [1, 2, 4, 2, 1])
HUBS = DegreeDistribution.power_law(2.5, 3, 60)
CASES = [
    (ng.BestShot(), BR, 0),
    (ng.Coordination(0.25), BR, 0),
    (ng.PublicGoods(), BR, 0.05),
    (ng.MatrixGame(S=0.3), ng.Logit(0.3), 0),
]


class Keen:
    def copy_probability(self, own, other):
        return np.where(other > own, 0.9, 0.2)


COPYING_CASES = [
    (ng.BestShot(), Keen(), 0),
    (ng.Coordination(0.3), ng.ProportionalImitation(2), 0),
    (ng.MatrixGame(S=0.2, T=1.7), ng.Fermi(0.5), 0.05),
]


@pytest.fixture
def sort_by(monkeypatch):
    def replace(types, groups):
        for name in ("WITH_HUBS", "WITHOUT_HUBS"):
            monkeypatch.setattr(cells, name, cells.Sorting(types, groups))

    return replace


def reference_rows():
    with (Path(__file__).parents[1] / "reference.csv").open() as file:
        for row in csv.DictReader(file):
            keys = dict(word.split("=") for word in row["overrides"].split())
            if keys["topology"] in ("er", "sf"):
                yield pytest.param(keys, row, id=row["overrides"])


@cache
def networks(topology, m=9):
    if topology == "er":
        return [ng.erdos_renyi(n=10_000, m=m, seed=seed) for seed in range(4)]
    return [ng.scale_free(10_000, gamma=2.5, k_min=3, seed=seed) for seed in range(4)]


def pooled(nets):
    return DegreeDistribution.from_counts(*np.unique([net.degrees for net in nets], return_counts=True))


def typical_degrees(topology, m):
    """The law that the reference's forty networks were drawn from."""
    if topology == "er":
        k = np.arange(3 * m + 10)
        return DegreeDistribution.from_counts(k, poisson.pmf(k, m))
    k = np.arange(3, 100)
    return DegreeDistribution.from_counts(k, -np.diff(np.concatenate([[3], k[1:] - 0.5, [100]]) ** -1.5))


@pytest.mark.parametrize(("keys", "row"), list(reference_rows()))
def test_within_two_hundredths_of_the_reference(keys, row):
    game = ng.Coordination(float(keys["alpha"])) if "alpha" in keys else ng.BestShot()
    rule = {"br": BR, "pi": PI}[keys["dynamics"]]
    ame = master_equations(typical_degrees(keys["topology"], int(keys.get("topology.m", 9))), game, rule)
    assert ame.rho_inf == pytest.approx(float(row["rho_inf"]), abs=0.02)
    assert ame.rho[20] == pytest.approx(float(row["rho_round_20"]), abs=0.02)
    assert ame.u_inf == 0 or rule is PI


@pytest.mark.parametrize(("game", "rho_inf"), [(ng.BestShot(), 0.2527), (ng.Coordination(0.11), 0.9175)])
def test_one_type_gives_the_check_values_to_four_digits(game, rho_inf, sort_by):
    sort_by((), {})
    assert master_equations(POISSON, game, BR).rho_inf == pytest.approx(rho_inf, abs=5e-5)


@pytest.mark.parametrize(("degrees", "exact"), [(POISSON, math.log(10) / 9), ({2: 1}, (1 - math.exp(-2)) / 2)])
def test_best_shot_from_nobody_is_the_random_greedy_independent_set(degrees, exact):
    assert master_equations(degrees, ng.BestShot(), BR, rho0=0).rho_inf == pytest.approx(exact, abs=5e-5)


def equations_of(law, game, rule, epsilon=0.0):
    followed = classes.classes_of(law, classes.COPYING)
    return Equations(followed, tabulate(game, rule, followed.law.k, epsilon), rule, float(epsilon), 0.4)


@pytest.mark.parametrize(("game", "rule", "epsilon"), CASES + COPYING_CASES)
@pytest.mark.parametrize("law", [SMALL, HUBS])
def test_players_are_conserved_and_edges_count_the_same_from_both_ends(law, game, rule, epsilon):
    equations = equations_of(law, game, rule, epsilon)
    end = integrate(equations, 3000).shares
    assert equations.size(end - equations.start) > 0.1
    assert equations.by_degree(end).sum(axis=1) == pytest.approx(1, abs=1e-10)
    assert end.min() > -1e-6
    edges = equations.rates.count_ends(end.clip(0))[2]
    edges = edges.reshape(-1, math.isqrt(edges.size // 4), 2, 2)
    assert edges.sum() == pytest.approx(law.mean, abs=1e-4)
    assert edges == pytest.approx(edges.transpose(1, 0, 3, 2), abs=1e-4)


@pytest.mark.parametrize(("game", "rule", "epsilon"), CASES)
def test_one_type_agrees_with_scipy_on_the_equations_of_gleeson(game, rule, epsilon, sort_by):
    sort_by((), {})
    rounds = np.arange(1500)
    ame = master_equations(SMALL, game, rule, q=0.05, rho0=0.4, epsilon=epsilon, rounds=rounds)
    rho, u, rho_k = one_type(SMALL, tabulate(game, rule, SMALL.k, epsilon), 0.4, 0.05 * rounds)
    assert ame.rho == pytest.approx(rho, abs=1e-4)
    assert ame.u == pytest.approx(u, abs=1e-4)
    assert ame.rho_k == pytest.approx(rho_k, abs=1e-4)


@pytest.mark.parametrize(("game", "rule", "epsilon"), COPYING_CASES)
def test_imitation_agrees_with_scipy_on_the_equations_written_out(game, rule, epsilon, sort_by):
    sort_by((0.5,), {4: (0.5,)})
    law, rounds = DegreeDistribution.from_counts([1, 2, 4], [2, 3, 2]), np.arange(20)
    ame = master_equations(law, game, rule, rho0=0.4, epsilon=epsilon, rounds=rounds, update="async")
    plain = imitation_by_type(law, [0, 0, 1], game, rule.copy_probability, epsilon, 0.4, rounds)
    assert ame.rho == pytest.approx(plain, abs=1e-4)
    assert np.ptp(plain) > 0.05


def test_the_banded_solver_inverts_the_flow_at_fixed_rates():
    """A rule that ignores its neighbours has fixed rates, so its flow is linear."""
    equations = equations_of(HUBS, ng.BestShot(), BR, epsilon=0.5)
    values = np.random.default_rng(0).uniform(0.1, 1, equations.start.size)
    equations.add_flow(values, np.zeros_like(values))
    equations.rates.flow.factor(3.0)
    solved = values.copy()
    equations.rates.flow.substitute(solved)
    assert -equations.add_flow(solved, -3.0 * solved) == pytest.approx(values, abs=1e-9)


@pytest.mark.parametrize(
    ("game", "rule", "within"),
    [(ng.Coordination(0.1), BR, 0.001), (ng.Coordination(0.08), PI, 0.005), (ng.MatrixGame(average=True), PI, 0.005)],
)
def test_thinning_out_the_large_degrees_changes_little(game, rule, within, monkeypatch):
    law = DegreeDistribution.power_law(2.2, 3, 45)
    thinned = master_equations(law, game, rule)
    for name in ("SWITCHING", "COPYING"):
        monkeypatch.setattr(classes, name, classes.Resolution(2000, (0,)))
    whole = master_equations(law, game, rule)
    assert 0.1 < whole.rho_inf < 0.99
    assert 0 < abs(thinned.rho_inf - whole.rho_inf) < within
    assert thinned.rho_inf == pytest.approx(law.p @ thinned.rho_k, abs=1e-6)


class Reluctant:
    def switch_probability(self, x, s, k, gain):
        return np.where(gain > 0, np.where(x == 1, 0.3, 1.0), 0.02)


@pytest.mark.parametrize("topology", ["er", "sf"])
@pytest.mark.parametrize(
    ("game", "rule", "epsilon"),
    [
        (ng.BestShot(), ng.Logit(0.2), 0),
        (ng.Coordination(0.15), ng.Logit(0.1), 0),
        (ng.BestShot(), BR, 0.05),
        (ng.Coordination(0.15), BR, 0.05),
        (ng.PublicGoods(), Reluctant(), 0),
        (ng.MatrixGame(average=True), ng.Fermi(0.1), 0),
        (ng.PublicGoods(), ng.ProportionalImitation(), 0.02),
    ],
)
def test_noisy_rules_agree_with_simulation(topology, game, rule, epsilon):
    nets = networks(topology)
    runs = [ng.simulate(net, game, rule, epsilon=epsilon, seed=seed) for seed, net in enumerate(nets)]
    ame = master_equations(pooled(nets), game, rule, epsilon=epsilon, rounds=runs[0].t[:60])
    assert ame.rho_inf == pytest.approx(np.mean([run.rho_inf for run in runs]), abs=0.02)
    assert ame.u_inf == pytest.approx(np.mean([run.u_inf for run in runs]), abs=0.02)
    assert ame.rho == pytest.approx(np.mean([run.rho[:60] for run in runs], axis=0), abs=0.02)
    assert ame.u == pytest.approx(np.mean([run.u[:60] for run in runs], axis=0), abs=0.02)
    for k in range(5, 11):
        simulated = np.mean([run.rho_k[run.k == k] for run in runs])
        assert ame.rho_k[ame.k == k] == pytest.approx(simulated, abs=0.02)


@pytest.mark.parametrize(
    ("game", "rule", "update"),
    [
        (ng.Coordination(0.1), ng.ProportionalImitation("pair"), "sync"),
        (ng.Coordination(0.08), PI, "async"),
        (ng.BestShot(), BR, "async"),
        (ng.MatrixGame(average=True), Keen(), "async"),
    ],
)
def test_curves_agree_with_simulation_under_either_update(game, rule, update):
    nets, rounds = networks("sf"), 60 if update == "sync" else 20
    runs = [ng.simulate(net, game, rule, update=update, window=rounds, seed=seed) for seed, net in enumerate(nets)]
    simulated = np.mean([np.interp(range(rounds), run.t, run.rho) for run in runs], axis=0)
    assert np.ptp(simulated) > 0.04
    ame = master_equations(pooled(nets), game, rule, update=update, rounds=range(rounds))
    assert ame.rho == pytest.approx(simulated, abs=0.02)


def test_logit_on_a_regular_tree_ends_in_the_bethe_solution():
    """Logit coordination samples a Gibbs measure, which the cavity method solves exactly on a tree."""
    k, alpha, c, temperature = 4, 0.3, 0.5, 0.3
    field = 0.0
    for _ in range(500):
        cavity = (k - 1) * field - c / temperature
        field = np.logaddexp(0, cavity + alpha / temperature) - np.logaddexp(0, cavity)
    ame = master_equations({k: 1}, ng.Coordination(alpha, c), ng.Logit(temperature))
    assert ame.rho_inf == pytest.approx(1 / (1 + math.exp(c / temperature - k * field)), abs=2e-6)


def test_cooperation_that_dies_out_among_hubs_is_exactly_zero():
    assert master_equations(typical_degrees("sf", None), ng.Coordination(0.03), PI).rho_inf == 0


def test_a_tiny_seed_that_spreads_is_not_taken_for_rest():
    assert master_equations({3: 1}, ng.Coordination(0.6), BR, rho0=1e-9).rho_inf == pytest.approx(1, abs=1e-5)


def test_a_slow_drift_is_followed_to_its_end():
    """Mistakes of 1e-5 move ρ over about 1e5 revisions a player, and to where more frequent ones do."""
    rare, frequent = (master_equations(POISSON, ng.BestShot(), BR, epsilon=epsilon) for epsilon in (1e-5, 1e-3))
    assert rare.rho_inf > rare.rho[-1] + 0.02
    assert rare.rho_inf == pytest.approx(frequent.rho_inf, abs=0.005)


def test_rare_mistakes_are_not_lost_among_the_integrators_errors():
    rare, rarer = (master_equations(POISSON, ng.BestShot(), BR, epsilon=epsilon) for epsilon in (1e-4, 1e-6))
    assert rarer.rho_inf == pytest.approx(rare.rho_inf, abs=0.001)


def test_a_round_of_single_revisions_is_a_time_of_one():
    one_by_one = master_equations(POISSON, ng.BestShot(), PI, q=1, update="async", rounds=range(9))
    together = master_equations(POISSON, ng.BestShot(), PI, q=0.125, rounds=range(0, 72, 8))
    assert list(one_by_one.rho) == list(together.rho)


def test_a_tie_within_rounding_keeps_the_action():
    assert master_equations({3: 1}, ng.Coordination(0.1, 0.3), BR, rho0=1).rho_inf == 1
    assert master_equations({3: 1}, ng.Coordination(0.7, 2.1), BR, rho0=1).rho_inf == 1


@pytest.mark.parametrize(
    ("degrees", "rule", "options", "message"),
    [
        (POISSON, ng.ImitateBest(), {}, "under ImitateBest"),
        (POISSON, BR, {"update": "random"}, "update=random"),
        (ng.Network.from_edges(2, [(0, 1)], weights=[2]), BR, {}, "without weights"),
        (POISSON, BR, {"q": 1}, "q=1"),
        (POISSON, BR, {"rounds": 100}, "rounds must list"),
        ({10**9: 1}, BR, {}, "lower the largest degree"),
    ],
)
def test_what_it_does_not_cover_is_refused(degrees, rule, options, message):
    with pytest.raises(ng.InputError, match=message):
        master_equations(degrees, ng.BestShot(), rule, **options)


def test_games_with_one_table_are_solved_once(monkeypatch):
    law = ng.theory.DegreeDistribution.poisson(8.5)

    def rho(alpha, rho0=0.5, epsilon=0.0):
        return solve(law, ng.Coordination(alpha), BR, 0.1, rho0, epsilon, [0], "sync", 3000, remember=True).rho_inf

    first = rho(0.13)
    assert len({first, rho(0.125), rho(0.13, rho0=0.1), rho(0.13, epsilon=0.1)}) == 4
    rho(0.13)
    monkeypatch.setattr("netgames.theory.ame.integrator.integrate", None)
    assert rho(0.14) == first
