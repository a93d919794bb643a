import csv
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import binom

import netgames as ng
from netgames.model.tables import tabulate
from netgames.theory import DegreeDistribution, master_equations
from netgames.theory.ame.equations import Equations
from netgames.theory.ame.integrator import integrate

BR = ng.BestResponse()
POISSON = DegreeDistribution.poisson(9)
SMALL = DegreeDistribution.from_counts([0, 1, 3, 4, 8], [1, 2, 4, 2, 1])
KNOWN_LIMIT = "the approximation is about 0.05 too low for noisy coordination among unequal degrees; see docs/theory.md"
CASES = [
    (ng.BestShot(), BR, 0),
    (ng.Coordination(0.25), BR, 0),
    (ng.PublicGoods(), BR, 0.05),
    (ng.MatrixGame(S=0.3), ng.Logit(0.3), 0),
]


def reference_rows():
    with (Path(__file__).parents[1] / "reference.csv").open() as file:
        for row in csv.DictReader(file):
            keys = dict(word.split("=") for word in row["overrides"].split())
            if keys["dynamics"] == "br" and keys["topology"] in ("er", "sf"):
                yield pytest.param(keys, row, id=row["overrides"])


@cache
def networks(topology, m=9):
    if topology == "er":
        return [ng.erdos_renyi(n=10_000, m=m, seed=seed) for seed in range(4)]
    return [ng.scale_free(10_000, gamma=2.5, k_min=3, seed=seed) for seed in range(4)]


def pooled(nets):
    return DegreeDistribution.from_counts(*np.unique([net.degrees for net in nets], return_counts=True))


@pytest.mark.parametrize(("keys", "row"), list(reference_rows()))
def test_within_two_hundredths_of_the_reference(keys, row):
    game = ng.Coordination(float(keys["alpha"])) if "alpha" in keys else ng.BestShot()
    ame = master_equations(pooled(networks(keys["topology"], int(keys.get("topology.m", 9)))), game, BR)
    assert ame.rho_inf == pytest.approx(float(row["rho_inf"]), abs=0.02)
    assert ame.rho[20] == pytest.approx(float(row["rho_round_20"]), abs=0.02)
    assert ame.u_inf == 0


@pytest.mark.parametrize(("game", "rho_inf"), [(ng.BestShot(), 0.2527), (ng.Coordination(0.11), 0.9175)])
def test_check_values_to_four_digits(game, rho_inf):
    assert master_equations(POISSON, game, BR).rho_inf == pytest.approx(rho_inf, abs=5e-5)


@pytest.mark.parametrize(("degrees", "exact"), [(POISSON, math.log(10) / 9), ({2: 1}, (1 - math.exp(-2)) / 2)])
def test_best_shot_from_nobody_is_the_random_greedy_independent_set(degrees, exact):
    assert master_equations(degrees, ng.BestShot(), BR, rho0=0).rho_inf == pytest.approx(exact, abs=5e-5)


@pytest.mark.parametrize(("game", "rule", "epsilon"), CASES)
@pytest.mark.parametrize("law", [SMALL, DegreeDistribution.power_law(2.5, 3, 60)])
def test_probability_is_conserved(law, game, rule, epsilon):
    equations = Equations(law, tabulate(game, rule, law.k, epsilon))
    start = equations.start(0.4)
    end = integrate(equations, start).shares
    assert equations.size(end - start) > 0.1
    assert equations.by_degree(end).sum(axis=1) == pytest.approx(1, abs=1e-10)
    assert end.min() > -1e-6


def plainly_solved(law, tables, rho0, times):
    """The equations as they are printed, for scipy. Rolling is safe since nothing leaves s = 0 or s = k outwards."""
    k, s, (f, r) = tables.k, tables.s, tables.switch.T
    p = np.repeat(law.p, law.k + 1)

    def rate(links, chance, shares):
        return (p * links * chance) @ shares / ((p * links) @ shares + 1e-14)

    def moves(shares, up, down):
        rising, falling = up * (k - s) * shares, down * s * shares
        return np.roll(rising, 1) - rising + np.roll(falling, -1) - falling

    def derivative(_, state):
        d, c = state.reshape(2, -1)
        dd = -f * d + r * c + moves(d, rate(k - s, f, d), rate(k - s, r, c))
        dc = f * d - r * c + moves(c, rate(s, f, d), rate(s, r, c))
        return np.concatenate([dd, dc])

    start = np.outer([1 - rho0, rho0], binom.pmf(s, k, rho0)).ravel()
    states = solve_ivp(derivative, (0, times[-1]), start, t_eval=times, rtol=1e-8, atol=1e-12).y
    d, c = states.reshape(2, k.size, -1)
    u = (p * (tables.gain[:, 0] > 0)) @ d + (p * (tables.gain[:, 1] > 0)) @ c
    return p @ c, u, np.add.reduceat(c[:, -1], tables.first_row)


@pytest.mark.parametrize(("game", "rule", "epsilon"), CASES)
def test_agrees_with_scipy_on_the_printed_equations(game, rule, epsilon):
    rounds = np.arange(1500)
    ame = master_equations(SMALL, game, rule, q=0.05, rho0=0.4, epsilon=epsilon, rounds=rounds)
    rho, u, rho_k = plainly_solved(SMALL, tabulate(game, rule, SMALL.k, epsilon), 0.4, 0.05 * rounds)
    assert ame.rho == pytest.approx(rho, abs=1e-4)
    assert ame.u == pytest.approx(u, abs=1e-4)
    assert ame.rho_k == pytest.approx(rho_k, abs=1e-4)


def test_the_implicit_solver_uses_the_true_jacobian():
    equations = Equations(SMALL, tabulate(ng.Coordination(0.25), ng.Logit(0.2), SMALL.k))
    shares, values = np.random.default_rng(0).uniform(0.1, 1, (2, *equations.start(0.5).shape))
    x = equations.implicit_solver(shares, 3.0)(values)
    jacobian_x = (equations.flow(shares + 1e-6 * x) - equations.flow(shares - 1e-6 * x)) / 2e-6
    assert 3.0 * x - jacobian_x == pytest.approx(values, abs=1e-7)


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
    ],
)
def test_noisy_rules_agree_with_simulation(topology, game, rule, epsilon, request):
    if topology == "sf" and isinstance(game, ng.Coordination):
        request.applymarker(pytest.mark.xfail(strict=True, raises=AssertionError, reason=KNOWN_LIMIT))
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


def test_logit_on_a_regular_tree_ends_in_the_bethe_solution():
    """Logit coordination samples a Gibbs measure, which the cavity method solves exactly on a tree."""
    k, alpha, c, temperature = 4, 0.3, 0.5, 0.3
    field = 0.0
    for _ in range(500):
        cavity = (k - 1) * field - c / temperature
        field = np.logaddexp(0, cavity + alpha / temperature) - np.logaddexp(0, cavity)
    ame = master_equations({k: 1}, ng.Coordination(alpha, c), ng.Logit(temperature))
    assert ame.rho_inf == pytest.approx(1 / (1 + math.exp(c / temperature - k * field)), abs=2e-6)


def test_a_tiny_seed_that_spreads_is_not_taken_for_rest():
    assert master_equations({3: 1}, ng.Coordination(0.6), BR, rho0=1e-9).rho_inf == pytest.approx(1, abs=1e-5)


def test_a_slow_drift_is_followed_to_its_end():
    """Mistakes of 1e-5 move ρ over about 1e5 revisions a player, and to where more frequent ones do."""
    rare, frequent = (master_equations(POISSON, ng.BestShot(), BR, epsilon=epsilon) for epsilon in (1e-5, 1e-3))
    assert rare.rho_inf > rare.rho[-1] + 0.02
    assert rare.rho_inf == pytest.approx(frequent.rho_inf, abs=0.005)


def test_a_tie_within_rounding_keeps_the_action():
    assert master_equations({3: 1}, ng.Coordination(0.1, 0.3), BR, rho0=1).rho_inf == 1
    assert master_equations({3: 1}, ng.Coordination(0.7, 2.1), BR, rho0=1).rho_inf == 1


@pytest.mark.parametrize(
    ("degrees", "rule", "options", "message"),
    [
        (POISSON, ng.ProportionalImitation(), {}, "does not cover ProportionalImitation"),
        (POISSON, BR, {"q": 1}, "q=1"),
        (POISSON, BR, {"rounds": 100}, "rounds must list"),
        ({10**9: 1}, BR, {}, "lower the largest degree"),
    ],
)
def test_what_it_does_not_cover_is_refused(degrees, rule, options, message):
    with pytest.raises(ng.InputError, match=message):
        master_equations(degrees, ng.BestShot(), rule, **options)
