"""Learning rules worked by hand, and the stops where there is memory or an oscillation."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

import netgames as ng
from netgames.engine.realization import Realization
from netgames.engine.realize import realize
from netgames.engine.settings import Settings
from tests.engine.lanes.plain import with_states

pytestmark = pytest.mark.slow

PAIRS = 4000
DILEMMA = ng.MatrixGame(R=3, S=0, T=5, P=1)
RING = ng.lattice(24, dim=1)


def in_pairs(rule, rounds, epsilon=0.0):
    """Many pairs of a cooperator and a defector: their states [round, pair, player], and their last memories."""
    network = ng.Network.from_edges(2 * PAIRS, np.arange(2 * PAIRS).reshape(-1, 2))
    settings = Settings(q=1, epsilon=epsilon, window=rounds)
    realization, states = with_states(Realization(DILEMMA, rule, settings, np.tile([1, 0], PAIRS)))
    run = realize(network, realization, np.random.default_rng(0))
    return np.reshape(states, (-1, PAIRS, 2)), run.memories[0].reshape(PAIRS, 2, run.memories[0].shape[1])


def assert_shares(flags, chances):
    assert flags.mean(axis=0) == pytest.approx(chances, abs=5.5 * 0.5 / math.sqrt(len(flags)))


def went(states, *rounds):
    """The pairs whose actions in round 1 and on were these."""
    flags = (states[1 : 1 + len(rounds)] == np.array(rounds)[:, None]).all(axis=(0, 2))
    assert flags.sum() > 50
    return flags


def test_aspiration():
    states, _ = in_pairs(ng.Aspiration(aspiration=2, temperature=2), 2)
    assert_shares(states[1], [1 - 0.7311, 0.1824])  # payoffs 0 and 5 leave with 1/(1 + e^−1) and 1/(1 + e^1.5)
    assert_shares(states[2, went(states, (0, 0))], [0.6225, 0.6225])  # 1/(1 + e^−0.5)


def test_conformity():
    states, _ = in_pairs(ng.Conformity(temperature=1), 2)
    assert_shares(states[1], [1 - 0.7311, 0.7311])  # s[x] − s[x_j] = −1
    assert not states[2, went(states, (0, 0))].any()


def test_reinforcement_learns_from_its_mistakes():
    states, memory = in_pairs(ng.Reinforcement(aspiration=2, sensitivity=0.5), 2, epsilon=0.2)
    # d = tanh(−1) for the cooperator, whose ½ becomes 0.11920; d = tanh(1.5) leaves the defector 0.04743.
    assert_shares(states[1], [0.2 + 0.6 * 0.11920, 0.2 + 0.6 * 0.04743])
    # Both cooperate, for d = tanh(0.5) = 0.46212; or both defect, for d = −0.46212.
    np.testing.assert_allclose(memory[went(states, (1, 1)), :, 0] - [0.52623, 0.48763], 0, atol=2e-5)
    np.testing.assert_allclose(memory[went(states, (0, 0)), :, 0] - [0.52623, 0.48763], 0, atol=2e-5)
    # The same again: 0.11920·(1 − 0.76159), and 0.04743·(1 − 0.90515).
    np.testing.assert_allclose(memory[went(states, (1, 0)), :, 0] - [0.02842, 0.00450], 0, atol=2e-5)


def test_q_learning():
    states, memory = in_pairs(ng.QLearning(learning_rate=0.5, discount=0.8, exploration=0.2), 3)
    # The cooperator earns 0 and is left with a tie. The defector has Q[0, 0] = 2.5, and cooperates only to explore.
    assert_shares(states[1], [0.5, 0.1])
    # Both defect and earn 1: Q[1, 0] = 0.5 for the first, and Q[0, 0] = 2.5 + 0.5·(1 + 2 − 2.5) for the second.
    assert_shares(states[2, went(states, (0, 0))], [0.5, 0.1])
    # The first cooperates for 0: Q[0, 1] = 0.5·0.8·0.5. The second earns 5: Q[0, 0] = 2.75 + 0.5·(5 + 2.2 − 2.75).
    Q_and_z = [[0, 0.2, 0.5, 0, 1], [4.975, 0, 0, 0, 0]]
    np.testing.assert_allclose(memory[went(states, (0, 0), (1, 0))] - Q_and_z, 0, atol=1e-12)


@dataclass
class Impatient:
    """Moves on to the next action after so many revisions, so many times."""

    patience: int
    moves: float

    def memory(self, action, count):
        return {"waited": 0, "moved": 0}

    def revise(self, player):
        memory, count = player.memory, len(player.plays)
        waited = memory["waited"] + (memory["moved"] < self.moves)
        leaves = waited >= self.patience
        memory["waited"] = np.where(leaves, 0, waited)
        memory["moved"] = memory["moved"] + leaves * np.isfinite(self.moves)
        return np.arange(count) == (player.action + leaves) % count


@pytest.mark.parametrize("options", [{"q": 1}, {"q": 0.5}, {"update": "async"}])
def test_a_player_who_may_lose_patience_is_not_at_rest(options):
    run = ng.simulate(RING, DILEMMA, Impatient(300, 1), rho0=1, **options)
    assert (run.stop, run.rho_inf, run.changes) == ("rest", 0, RING.n)


def test_a_cycle_returns_to_its_memories_too():
    run = ng.simulate(RING, ng.NormalForm.conventions(), Impatient(5, math.inf), q=1, shares=[1, 0, 0])
    assert (run.stop, run.window[1] - run.window[0]) == ("cycle", 15)
    assert run.shares == pytest.approx(dict.fromkeys("abc", 1 / 3))


def test_only_a_learner_who_never_explores_comes_to_rest():
    def run(exploration):
        return ng.simulate(RING, DILEMMA, ng.QLearning(exploration=exploration), rho0=1, q=1, max_rounds=1000)

    assert (run(0).stop, run(0).changes, run(1e-9).stop) == ("rest", 0, "max_rounds")


def test_a_cycle_is_found_after_ties_were_drawn():
    class Undecided:
        def memory(self, action, count):
            return {"is_new": True}

        def revise(self, player):
            is_new, player.memory["is_new"] = player.memory["is_new"], False
            return np.where(is_new, 0.5, ~player.plays)

    assert ng.simulate(RING, DILEMMA, Undecided(), q=1).stop == "cycle"


def test_a_rest_late_in_a_window_is_noticed():
    run = ng.simulate(RING, DILEMMA, Impatient(20, 1), rho0=1, q=1, window=25)
    assert (run.nash, run.rho_nash) == (True, 0)


def test_a_payoff_of_zero_is_zero_for_a_rule():
    class StaysAtZero:
        def revise(self, player):
            return np.where(player.payoff == 0, player.plays, ~player.plays)

    # With one cooperator among three neighbours a cooperator earns 0.6 − 2·0.3.
    network = ng.Network.from_edges(4, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])
    for R, S in [(0.6, -0.3), (0.2, -0.1), (1.4, -0.7), (1.8, -0.9)]:
        run = ng.simulate(network, ng.MatrixGame(R, S, 0, 0), StaysAtZero(), q=1, start=[1, 1, 0, 0])
        assert run.changes == 0, (R, S)


def test_growing_swings_are_no_plateau():
    """Well mixed, rock, paper and scissors swing ever wider about flat means, until two die out."""
    network, game = ng.random_regular(3000, 16, seed=0), ng.NormalForm.rock_paper_scissors()
    for seed in range(5):
        run = ng.simulate(network, game, ng.Fermi(30), update="async", seed=seed)
        assert (run.stop, max(run.shares.values())) == ("rest", 1) and run.rounds > 128


def test_a_plateau_waits_until_the_swings_stop_growing():
    class Swinging:
        """The mean is ½ throughout, and the swing grows until round 400."""

        def memory(self, action, count):
            return {"round": 0}

        def revise(self, player):
            now = player.memory["round"] = player.memory["round"] + 1
            return 0.5 + np.array([1, -1]) * (2 * (now % 2) - 1) * np.minimum(now, 400) / 4000

    run = ng.simulate(ng.lattice(40_000), DILEMMA, Swinging(), q=1, epsilon=0.001)
    assert run.stop == "plateau" and run.rounds > 400


def test_on_a_lattice_all_three_persist_on_a_plateau():
    run = ng.simulate(ng.lattice(4900), ng.NormalForm.rock_paper_scissors(), ng.Fermi(), update="async")
    assert run.stop == "plateau" and run.shares == pytest.approx(dict.fromkeys(run.shares, 1 / 3), abs=0.05)
