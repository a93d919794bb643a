"""The fixed window, rests and cycles under the field's rules, and batches of realizations."""

import numpy as np
import pytest

import netgames as ng
from netgames.engine.realization import Realization
from netgames.engine.realize import realize
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.runs import Runs
from netgames.engine.settings import Settings
from netgames.engine.sparse.batch import realize_batch
from netgames.engine.stops.sampling import Sampler
from tests.engine.exact import Model
from tests.engine.test_standard_law import CASES, RULES, N

pytestmark = pytest.mark.slow

PATH = ng.Network.from_edges(3, [(0, 1), (1, 2)])
BR = ng.BestResponse()
RING = [(i, (i + 1) % 10) for i in range(10)]
TEN = {
    "petersen": [edge for i in range(5) for edge in ((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5))],
    "ring": RING,
    "star": [(0, leaf) for leaf in range(1, 10)],
}
TO_REST = Settings(update="async", detect_plateau=False)


@pytest.mark.parametrize("options", [{"q": 0.5}, {"update": "async"}])
@pytest.mark.parametrize("name", ["plain", "all three"])
def test_a_window_averages_the_states_after_its_rounds(name, options):
    case, game, rule = CASES[name], CASES[name].games[0], ng.Logit(0.5)
    network, model = case.network(), case.model(game, rule)
    run = ng.simulate(network, game, rule, burn_in=3, window=10, **options)
    states = [ng.simulate(network, game, rule, max_rounds=t, **options).state.tolist() for t in range(4, 14)]
    share, watched = np.mean(states, axis=0), [float(sum(of.get(i, 0) for of in model.neighbours)) for i in range(N)]
    assert (run.stop, run.rounds, run.window, run.converged) == ("window", 13, (4, 14), True)
    assert run.rho_inf == pytest.approx(share.mean())
    assert run.drift == pytest.approx(np.mean(states[5:]) - np.mean(states[:5]))
    assert run.theta_inf == pytest.approx(np.average(share, weights=watched))
    assert run.rho_k == pytest.approx([share[network.degrees == k].mean() for k in run.k])
    assert run.u_inf == pytest.approx(np.mean([model.gain(x, i) > 0 for x in states for i in range(N)]))
    assert run.welfare == pytest.approx(np.mean([float(model.payoff(x, i)) for x in states for i in range(N)]))


def test_a_rest_is_held_to_the_end_of_the_window():
    """The cascade takes two rounds."""
    frames, settings = [], Settings(q=1, window=10**9)
    seed = np.array([1, 0, 0])
    film = Sampler(RECORD_TIMES, lambda *frame: frames.append(frame))
    run = realize(
        PATH, Realization(ng.ThresholdGame(), BR, settings, seed, seed, samplers=[film]), np.random.default_rng(0)
    )
    assert (run.stop, run.rounds, run.nash, run.rho_nash) == ("window", 10**9, True, 1)
    assert (1 - run.rho_inf) * 3e9 == pytest.approx(1, rel=1e-5)
    assert run.rho[:3] == pytest.approx([1 / 3, 2 / 3, 1]) and (run.rho[2:] == 1).all()
    assert [(t, state.mean()) for t, state in frames] == list(zip(run.t, run.rho, strict=True))[:-1]


def test_a_window_after_extinction_holds_no_rounding_error():
    run = ng.simulate(ng.erdos_renyi(300, 9, seed=1), ng.Coordination(0.07, 0.53), BR, burn_in=300, window=7)
    assert (run.rho_inf, run.welfare, run.drift) == (0, 0, 0)


def test_players_who_wander_among_equilibria_are_in_one():
    """Both actions pay s."""
    run = ng.simulate(ng.lattice(400), ng.MatrixGame(1, 0, 1, 0), ng.Fermi(0.1), window=5)
    assert (run.u_inf, run.nash, run.rho_nash) == (0, True, run.rho_inf) and 0 < run.rho_inf < 1


@pytest.mark.parametrize(
    ("rule", "options"),
    [
        (BR, {"q": 0.1, "update": "async"}),
        (BR, {"update": "later"}),
        (ng.BirthDeath(), {"update": "sync"}),
        (BR, {"burn_in": 5}),
        (BR, {"window": 0}),
        (BR, {"kicks": 1, "window": 5}),
        (BR, {"max_rounds": 10, "window": 5}),
        (ng.DeathBirth(), {"kicks": 1}),
    ],
)
def test_a_combination_without_meaning_is_named(rule, options):
    with pytest.raises(ng.InputError, match=f"^{next(iter(options))}="):
        ng.simulate(PATH, ng.BestShot(), rule, **options)


@pytest.mark.parametrize("rule_name", ["br", "pi", "pi by pair", "fermi", "own", "best", "death-birth"])
@pytest.mark.parametrize("name", ["plain", "weighted", "all three"])
def test_a_rest_is_recognised_exactly(name, rule_name):
    case, game, (rule, _) = CASES[name], CASES[name].games[0], RULES[rule_name]
    model, network = case.model(game, rule, frozen=[4]), case.network()
    for seed in range(12):
        options = {"frozen": np.arange(N) == 4, "max_rounds": seed * 3, "update": ("sync", "async")[seed % 2]}
        run = ng.simulate(network, game, rule, seed=seed, **options)
        assert (run.stop == "rest") == all(model.chance(run.state.tolist(), player) == 0 for player in range(N))


@pytest.mark.parametrize("weights", [None, np.ones(800)])
def test_imitating_the_best_follows_its_one_trajectory(weights):
    """A lone defector spreads through players who are asleep."""
    edges, game = ng.lattice(400).edges(), ng.MatrixGame(1, 0, 1.55, 0)
    model, state = Model(400, edges.tolist(), game, ng.ImitateBest()), [1] * 399 + [0]
    network = ng.Network.from_edges(400, edges, weights=weights)
    run = ng.simulate(network, game, ng.ImitateBest(), q=1, start=state, burn_in=11, window=1)
    for _ in range(12):
        state = [x ^ int(model.chance(state, player)) for player, x in enumerate(state)]
    assert run.state.tolist() == state and len(set(run.rho)) > 1


def test_imitating_the_best_can_cycle_or_stay_chaotic():
    lattice, rule = ng.lattice(2500), ng.ImitateBest()
    assert ng.simulate(lattice, ng.MatrixGame(1, 0, 1.15, 0), rule, q=1, rho0=0.9).stop == "cycle"
    assert ng.simulate(lattice, ng.MatrixGame(1, 0, 1.4, 0), rule, q=1, rho0=0.9).stop == "plateau"


def test_best_response_without_an_equilibrium_ends():
    triangle = ng.Network.from_edges(3, [(0, 1), (1, 2), (2, 0)], direction="follows")
    assert ng.simulate(triangle, ng.BestShot(), BR, q=1).stop == "cycle"
    run = ng.simulate(triangle, ng.BestShot(), BR)
    assert run.stop == "plateau" and run.rho_inf == pytest.approx(0.5, abs=0.1)


def lone_cooperators(runs, rng):
    return np.eye(10, dtype=np.uint8)[rng.integers(10, size=runs)]


@pytest.mark.parametrize(
    ("graph", "exact"),
    [
        ("petersen", [0.20964, 0.19380, 0.03393, 0.12692]),
        ("ring", [0.20964, 0.19210, 0.03458, 0.20770]),
        ("star", [0.28672, 0.11713, 0.00010, 0.09228]),
    ],
)
def test_fixation_agrees_with_the_full_markov_chain(graph, exact):
    network, rng, count = ng.Network.from_edges(10, TEN[graph]), np.random.default_rng(0), 40_000
    games = [(ng.MatrixGame(1, 1, 0, 0, average=True), 0.2), (ng.MatrixGame.donation(10, 1, average=True), 0.1)]
    models = [(game, rule(selection)) for game, selection in games for rule in (ng.BirthDeath, ng.DeathBirth)]
    for (game, rule), chance in zip(models, exact, strict=True):
        runs = realize_batch(network, game, rule, TO_REST, lone_cooperators(count, rng), None, rng)
        assert set(runs.columns["stop"]) == {"rest"} and set(runs.columns["rho_inf"]) <= {0, 1}
        assert runs.columns["rho_inf"].mean() == pytest.approx(chance, abs=4 * np.sqrt(chance * (1 - chance) / count))


def test_a_row_does_not_depend_on_those_after_it():
    network, starts = ng.Network.from_edges(10, RING), lone_cooperators(300, np.random.default_rng(0))
    few, many = (
        realize_batch(network, ng.MatrixGame(), ng.DeathBirth(), TO_REST, starts[:rows], None, np.random.default_rng(1))
        for rows in (100, 300)
    )
    assert np.array_equal(few.columns["rounds"], many.columns["rounds"][:100]) and np.array_equal(
        few.states, many.states[:100]
    )


@pytest.mark.parametrize("limits", [{}, {"max_rounds": 3}, {"detect_plateau": False}, {"burn_in": 2, "window": 69}])
def test_a_batch_gives_what_single_runs_give(limits):
    """The rule leaves nothing to chance, so both must agree row by row."""
    rng, rule, settings = np.random.default_rng(0), ng.ImitateBest(), Settings(q=1, **limits)
    network, game, starts = ng.erdos_renyi(30, 4, seed=1), ng.MatrixGame(), rng.random((24, 30)) < rng.random((24, 1))
    singles = [realize(network, Realization(game, rule, settings, start), rng) for start in starts]
    runs = realize_batch(network, game, rule, settings, starts, None, rng)
    assert runs.columns["stop"].tolist() == [run.stop for run in singles]
    rows = [Runs.of(run).columns for run in singles]
    assert list(runs.columns) == list(rows[0])
    for name in list(runs.columns)[1:]:
        np.testing.assert_allclose(runs.columns[name], [row[name][0] for row in rows], atol=1e-12, err_msg=name)
    assert np.array_equal(runs.states, [run.state for run in singles])
    rho = np.array(
        [[dict(zip(run.t, run.rho, strict=True)).get(t, run.rho_inf) for t in RECORD_TIMES] for run in singles]
    )
    u = np.array([[dict(zip(run.t, run.u, strict=True)).get(t, run.u_inf) for t in RECORD_TIMES] for run in singles])
    shares = np.array([run.rho_k for run in singles])
    for sums, values in [(runs.series["rho"], rho), (runs.series["u"], u), (runs.rho_k, shares)]:
        np.testing.assert_allclose([sums.total, sums.squares], np.sum([values, values**2], axis=1), atol=1e-12)
    for name, last in runs.last.items():
        np.testing.assert_allclose(last, [run.series[name][-1] for run in singles])


@pytest.mark.parametrize("min_rounds", [0, 1000])
def test_a_batch_finds_the_same_plateau(min_rounds):
    network, start = ng.lattice(400), (np.arange(400) % 3 == 0).astype(np.uint8)
    model = (network, ng.MatrixGame(), ng.DeathBirth(), Settings(update="async", epsilon=0.1, min_rounds=min_rounds))
    runs = realize_batch(*model, np.tile(start, (6, 1)), None, np.random.default_rng(0))
    singles = [realize(model[0], Realization(*model[1:], start), np.random.default_rng(seed)) for seed in range(6)]
    assert set(runs.columns["stop"]) == {"plateau"} and runs.columns["rounds"].min() >= min_rounds
    assert runs.columns["rho_inf"].mean() == pytest.approx(np.mean([run.rho_inf for run in singles]), abs=0.02)
    assert not min_rounds or runs.columns["rounds"].min() == min(run.rounds for run in singles)
