"""The four stops, the averages over a window, and kicks."""

import numpy as np
import pytest

import netgames as ng
from netgames.engine.realization import Realization
from netgames.engine.realize import realize
from netgames.engine.record_times import RECORD_TIMES, recorded_rounds
from netgames.engine.settings import Settings
from netgames.engine.stops.sampling import Sampler
from tests.engine.exact import Model, all_states, transition_matrix

pytestmark = pytest.mark.slow

PAIR = ng.Network.from_edges(2, [(0, 1)])
PATH = ng.Network.from_edges(3, [(0, 1), (1, 2)])
BR, PI = ng.BestResponse(), ng.ProportionalImitation()


@pytest.fixture(scope="module")
def er():
    return ng.erdos_renyi(n=1000, m=9, seed=1)


def test_a_rest_is_dated_from_the_last_change():
    run = ng.simulate(PATH, ng.BestShot(), BR, q=1, start=[1, 0, 0])
    assert (run.stop, run.rounds, run.window, run.nash) == ("rest", 1, None, True)
    assert (run.t.tolist(), run.state.tolist()) == ([0, 1], [1, 0, 1])
    assert run.rho == pytest.approx([1 / 3, 2 / 3]) and run.u == pytest.approx([1 / 3, 0])
    assert (run.theta_inf, run.welfare, run.rho_k.tolist()) == (0.5, pytest.approx(2 / 3), [1, 0])


def test_a_rest_under_imitation_need_not_be_nash():
    run = ng.simulate(PAIR, ng.BestShot(), PI, start=[1, 0], kicks=5)
    assert (run.stop, run.rho_inf, run.u_inf, run.nash, run.rho_nash) == ("rest", 0, 1, False, None)


@pytest.mark.parametrize("rule", [BR, PI])
def test_payoffs_that_differ_by_rounding_are_tied(rule):
    """Each member of the clique earns 0.1·3 − 0.3, which is not 0.0 in floating point."""
    clique = [(a, b) for a in range(4) for b in range(a)]
    network = ng.Network.from_edges(5, [*clique, (0, 4)])
    run = ng.simulate(network, ng.Coordination(alpha=0.1, c=0.3), rule, start=[1, 1, 1, 1, 0])
    assert (run.stop, run.rounds, run.nash) == ("rest", 0, True)


def test_a_cycle_averages_over_the_loop():
    run = ng.simulate(PAIR, ng.BestShot(c=0.4), BR, q=1, start=[0, 0])
    assert (run.stop, run.rho_inf, run.u_inf, run.theta_inf) == ("cycle", 0.5, 1, 0.5)
    assert run.window[1] - run.window[0] == 2
    assert run.welfare == pytest.approx(0.3)


def test_a_long_cycle_is_found_whole():
    class Parity:
        def switch_probability(self, x, s, k, gain):
            return (s % 2).astype(float)

    ring, state = ng.Network.from_edges(11, [(i, (i + 1) % 11) for i in range(11)]), np.eye(11, dtype=int)[0]
    run, loop = ng.simulate(ring, ng.BestShot(), Parity(), q=1, start=state), []
    while tuple(state) not in loop:
        loop.append(tuple(state))
        state = state ^ np.roll(state, 1) ^ np.roll(state, -1)
    assert (run.stop, run.window[1] - run.window[0]) == ("cycle", len(loop)) and len(loop) > 2
    assert run.rho_inf == pytest.approx(np.mean(loop))


def test_max_rounds_reports_the_last_state(er):
    run = ng.simulate(er, ng.BestShot(), BR, max_rounds=5)
    assert (run.stop, run.converged, run.rounds, run.rho_nash) == ("max_rounds", False, 5, None)
    assert run.rho_inf == run.rho[-1] == run.state.mean()


def test_best_response_that_oscillates_is_no_plateau(er):
    run = ng.simulate(er, ng.BestShot(), BR, q=0.99)
    assert run.nash and run.rounds > 128


def test_a_plateau_averages_every_measure_over_one_window():
    network, game, rule = ng.erdos_renyi(n=30, m=3, seed=2), ng.BestShot(), ng.Logit(0.3)
    run = ng.simulate(network, game, rule, q=0.5)
    assert run.stop == "plateau"
    states = [ng.simulate(network, game, rule, q=0.5, max_rounds=t).state.tolist() for t in range(*run.window)]
    model, share = Model(30, network.edges().tolist(), game, rule), np.mean(states, axis=0)
    assert run.rho_inf == pytest.approx(share.mean())
    assert run.theta_inf == pytest.approx(np.average(share, weights=network.degrees))
    assert run.rho_k == pytest.approx([share[network.degrees == k].mean() for k in run.k])
    assert run.u_inf == pytest.approx(np.mean([model.gain(x, i) > 0 for x in states for i in range(30)]))
    assert run.welfare == pytest.approx(np.mean([float(model.payoff(x, i)) for x in states for i in range(30)]))


def test_a_plateau_is_the_stationary_mean():
    edges, game, rule = [(0, 1), (1, 2), (2, 3), (1, 3)], ng.Coordination(0.4), ng.Logit(0.2)
    chain = transition_matrix(Model(4, edges, game, rule).chances_in_every_state(), 0.1)
    exact = np.linalg.matrix_power(chain, 2**14)[0] @ all_states(4).mean(axis=1)
    copies = ng.Network.from_edges(20_000, (np.array(edges) + 4 * np.arange(5000)[:, None, None]).reshape(-1, 2))
    assert ng.simulate(copies, game, rule).rho_inf == pytest.approx(exact, abs=0.003)


def test_the_plateau_test_can_be_delayed_or_switched_off(er):
    early = ng.simulate(er, ng.BestShot(), ng.Logit(0.3))
    late = ng.simulate(er, ng.BestShot(), ng.Logit(0.3), min_rounds=4 * early.rounds)
    never = ng.simulate(er, ng.BestShot(), ng.Logit(0.3), detect_plateau=False, max_rounds=4 * early.rounds)
    assert (early.stop, late.stop, never.stop) == ("plateau", "plateau", "max_rounds")
    assert late.rounds >= 4 * early.rounds


@pytest.mark.parametrize(
    ("rule", "epsilon"), [(ng.Logit(0.1), 0), (ng.Logit(0.002), 0), (BR, 0.01), (BR, 1e-6), (PI, 0.01)]
)
def test_noisy_runs_end_on_a_plateau(er, rule, epsilon):
    assert ng.simulate(er, ng.BestShot(), rule, epsilon=epsilon).stop == "plateau"


@pytest.mark.parametrize("q", [0.002, 0.1, 1])
def test_the_plateau_test_does_not_fire_on_the_dip(q):
    run = ng.simulate(ng.scale_free(10_000, seed=3), ng.Coordination(0.05), PI, q=q, max_rounds=10**8)
    assert run.rho.min() < 0.48
    assert run.stop == "plateau" and run.rho_inf > 0.7


def test_the_record_does_not_grow_with_the_rounds():
    run = ng.simulate(PAIR, ng.BestShot(), ng.Logit(), detect_plateau=False, max_rounds=10**6)
    assert np.array_equal(run.t, recorded_rounds(10**6))
    assert run.t.size < 600 and run.t[:21].tolist() == list(range(21))


def test_kicks_leave_the_first_stop_alone_and_drift_upwards(er):
    plain, kicked = (ng.simulate(er, ng.BestShot(), BR, kicks=kicks) for kicks in (0, 5000))
    assert (kicked.rho_inf, kicked.rounds, kicked.equilibria) == (plain.rho_inf, plain.rounds, 5001)
    assert np.array_equal(kicked.state, plain.state) and np.array_equal(kicked.rho, plain.rho)
    assert plain.rho_nash == plain.rho_inf
    assert kicked.rho_nash == pytest.approx(0.283, abs=0.012)


def test_kicks_follow_the_exact_chain_of_equilibria():
    chain = transition_matrix(Model(3, [(0, 1), (1, 2)], ng.BestShot(), BR).chances_in_every_state(), 0.3)
    settle = np.linalg.matrix_power(chain, 4096)
    after_kick = np.mean([settle[np.arange(8) ^ (1 << player)] for player in range(3)], axis=0)
    exact = np.linalg.matrix_power(after_kick, 4096)[0b010] @ all_states(3).mean(axis=1)
    run = ng.simulate(PATH, ng.BestShot(), BR, q=0.3, kicks=200_000)
    assert run.rho_nash == pytest.approx(exact, abs=0.003)


def test_frozen_players_are_never_kicked_but_count_in_u():
    held = ng.simulate(PATH, ng.BestShot(), BR, start=[0, 1, 0], frozen=[0, 1, 0], kicks=200)
    assert (held.rho_nash, held.equilibria) == (pytest.approx(1 / 3), 201)
    stuck = ng.simulate(PAIR, ng.BestShot(), BR, start=[1, 1], frozen=[1, 1], kicks=200)
    assert (stuck.stop, stuck.u_inf, stuck.nash, stuck.equilibria) == ("rest", 1, False, 0)


def test_a_kick_that_ends_in_no_equilibrium_ends_the_realization():
    run = ng.simulate(PAIR, ng.BestShot(), BR, q=1, start=[1, 0], kicks=10)
    assert (run.stop, run.equilibria, run.rho_nash) == ("rest", 1, 0.5)


@pytest.mark.parametrize(("rule", "kicks"), [(BR, 50), (ng.Logit(0.3), 0)])
def test_collecting_frames_does_not_change_the_numbers(er, rule, kicks):
    def run(*samplers):
        start = np.arange(er.n) % 2
        realization = Realization(ng.BestShot(), rule, Settings(kicks=kicks), start, samplers=samplers)
        return realize(er, realization, np.random.default_rng(1))

    frames = {}
    filmed, plain = run(Sampler(RECORD_TIMES, frames.__setitem__)), run()
    assert (filmed.rho_inf, filmed.rho_nash) == (plain.rho_inf, plain.rho_nash)
    assert [frames[t].mean() for t in plain.t[:-1]] == plain.rho[:-1].tolist()


def test_an_endless_run_can_be_cancelled(er):
    def cancel(round_reached):
        raise KeyboardInterrupt(round_reached)

    endless = Settings(max_rounds=10**12, detect_plateau=False)
    with pytest.raises(KeyboardInterrupt) as cancelled:
        realize(er, Realization(ng.BestShot(), ng.Logit(1), endless, np.zeros(er.n)), np.random.default_rng(0), cancel)
    assert 0 < cancelled.value.args[0] < 10**5
