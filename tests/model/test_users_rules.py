"""Rules as researchers write them. Each is played as written or refused, and never silently otherwise."""

import random

import numpy as np
import pytest

import netgames as ng
from netgames.model.player import Player, revision_of

N = 30
RNG = np.random.default_rng(0)
RING, GAME = ng.lattice(N, dim=1), ng.NormalForm.conventions()


def softmax(values):
    weights = np.exp(values - values.max())
    return weights / weights.sum()


class FictitiousPlay:
    def memory(self, action, count):
        return {"seen": np.ones(count)}

    def revise(self, player):
        player.memory["seen"] += player.neighbours
        return softmax(np.roll(player.memory["seen"], 1) / player.memory["seen"].sum())


class RothErev:
    def memory(self, action, count):
        return {"propensity": 1.0 + (np.arange(count) == action)}

    def revise(self, player):
        propensity = player.memory["propensity"]
        propensity *= 0.9
        propensity[player.action] += np.maximum(player.payoff, 0)
        return propensity / np.sum(propensity)


class RegretMatching:
    def memory(self, action, count):
        return {"regret": np.zeros(count), "rounds": 0}

    def revise(self, player):
        memory = player.memory
        memory["rounds"] += 1
        memory["regret"] += (player.payoffs - player.payoff - memory["regret"]) / memory["rounds"]
        positive = np.clip(memory["regret"], 0, None)
        return np.where(positive.sum() > 0, positive / positive.sum(), player.plays)


class LastThree:
    def memory(self, action, count):
        return {"earned": [0.0, 0.0, 0.0], "before": action}

    def revise(self, player):
        earned = np.concatenate([[player.payoff], player.memory["earned"][:-1]])
        chances = np.zeros(len(player.plays))
        chances[np.where(player.payoff >= earned.mean(), player.action, player.memory["before"])] = 1
        player.memory.update(earned=earned, before=player.action)
        return chances


class Greedy:
    def revise(self, player):
        chances = np.full(len(player.payoffs), 0.1 / len(player.payoffs))
        chances[np.argmax(player.payoffs)] += 0.9
        return chances


class FromTables:
    def revise(self, player):
        moves = np.take(np.eye(len(player.plays)), player.action, axis=0)
        return softmax(moves * np.take([0.1, 0.5, 2, 3, 5, 7, 9], player.k.astype(int)))


class AmongThoseSeen:
    def revise(self, player):
        weights = np.exp(player.payoffs)
        weights[player.neighbours == 0] *= 0.01
        return weights / weights.sum()


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize(
    "kind", [FictitiousPlay, RothErev, RegretMatching, LastThree, Greedy, FromTables, AmongThoseSeen]
)
def test_played_as_written(kind, count):
    rule, rng, action = kind(), np.random.default_rng(1), 1
    revision = revision_of(rule, count, N)
    memory = rule.memory(action, count) if hasattr(rule, "memory") else {}
    remembered = revision.first_memory(action)
    for _ in range(50):
        payoffs, s = rng.normal(0.5, 1, count), rng.integers(3, size=count) * 1.0
        compiled = revision.formula(action, payoffs[action], s.sum(), *payoffs, *s, *remembered)
        with np.errstate(invalid="ignore"):
            chances = rule.revise(Player(action, payoffs[action], s.sum(), payoffs, s, memory))
        np.testing.assert_allclose(compiled[:count], chances, atol=1e-9)
        action, remembered = rng.integers(count), compiled[count:]


def rule_of(revise, **attributes):
    rule = type("Mine", (), {"revise": revise})()
    vars(rule).update(attributes)
    return rule


def rarely():
    return RNG.random() < 1e-4


def counting(self, player):
    self.calls += 1
    return player.plays if self.calls < 1000 else np.roll(player.plays, 1)


def through_a_row(self, player):
    table = np.zeros((3, 3))
    row = table[player.action]
    row += 1
    return table.sum(axis=0) / 3


def undeclared(self, player):
    player.memory["last"] = player.payoff
    return player.plays


EVEN = np.ones(3) / 3
REFUSED = {
    "if": (lambda self, player: player.plays if player.payoff > 1 else EVEN, "np.where in place of `if`"),
    "numpy's draw": (lambda self, player: EVEN if np.random.random() < 1e-4 else player.plays, "random"),
    "python's draw": (lambda self, player: EVEN if random.random() < 1e-4 else player.plays, "random"),
    "its own generator": (lambda self, player: EVEN if self.rng.random() < 1e-4 else player.plays, "random"),
    "a helper's draw": (lambda self, player: EVEN if rarely() else player.plays, "random"),
    "state in the rule": (counting, "player.memory"),
    "a view": (through_a_row, "by its index"),
    "an action": (lambda self, player: player.action, "a chance for each of the 3 actions"),
    "undeclared memory": (undeclared, "does not declare"),
    "weights": (lambda self, player: np.exp(player.payoffs), "do not sum to 1"),
    "best of some": (
        lambda self, player: softmax(player.payoffs * player.payoffs[player.payoffs > -50].min()),
        "mask",
    ),
    "how many": (lambda self, player: softmax(player.payoffs / len(player.payoffs[player.payoffs > -50])), "mask"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(name):
    revise, reason = REFUSED[name]
    with pytest.raises(ng.InputError, match=f"Mine.*{reason}"):
        ng.simulate(RING, GAME, rule_of(revise, rng=np.random.default_rng(0), calls=0), max_rounds=5)


class ByNeighbours:
    """It has no row for ten neighbours who act alike."""

    def memory(self, action, count):
        return {"Q": np.zeros((10, count))}

    def revise(self, player):
        Q, alike = player.memory["Q"], player.neighbours[player.action].astype(int)
        Q[alike, player.action] += player.payoff
        return np.arange(len(player.plays)) == Q[alike].argmax()


@pytest.mark.parametrize(
    "rule", [ByNeighbours(), rule_of(lambda self, player: player.plays * np.take(np.ones(10), player.k.astype(int)))]
)
def test_a_table_is_not_read_beyond_its_end(rule):
    revision_of(rule, 3, N)
    with pytest.raises(ng.InputError, match=type(rule).__name__):
        ng.simulate(ng.random_regular(N, 10, seed=0), GAME, rule, shares=[1, 0, 0], q=1, window=2)


def test_numbers_that_may_be_by_player_or_by_action_are_refused():
    rule = rule_of(lambda self, player: softmax(player.payoffs + self.bias), bias=np.array([0.0, 5.0]))
    with pytest.raises(ng.InputError, match=r"bias.*player.*action"):
        revision_of(rule, 2, 2)


@pytest.mark.slow
def test_a_switching_rule_may_ask_for_the_payoff_and_differ_by_player():
    class Content:
        def __init__(self):
            self.needs = np.arange(N) % 5

        def switch_probability(self, x, s, k, gain, payoff):
            return np.where(payoff < self.needs, 1.0, 0.0)

    run = ng.simulate(RING, ng.MatrixGame(), Content(), rho0=1, q=1, max_rounds=1)
    assert (run.state == (Content().needs <= 2)).all()


def test_rounding_and_the_least_entry():
    class Contrarian:
        def revise(self, player):
            return np.arange(3) == np.argmin(np.round(player.neighbours / 3) + np.tile(player.payoff, 3))

    start = np.array([0, 0, 1, 2])  # on a complete network, only the last two see a count that rounds to 1
    network = ng.Network.from_edges(4, [(a, b) for a in range(4) for b in range(a)])
    run = ng.simulate(network, ng.NormalForm.conventions(), Contrarian(), start=start, q=1, max_rounds=1)
    assert run.state.tolist() == [0, 0, 1, 1]
