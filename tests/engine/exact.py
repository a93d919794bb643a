"""The model written out again from its definition, slowly and in exact arithmetic, to test the kernels against."""

import math
from fractions import Fraction

import numpy as np

import netgames as ng


def fraction(number):
    return Fraction(str(number))


def payoff(game, x, s, k):
    if isinstance(game, ng.BestShot):
        return (x + s >= 1) - fraction(game.c) * x
    if isinstance(game, ng.PublicGoods):
        return (x + s >= game.h) - fraction(game.c) * x
    if isinstance(game, ng.Coordination):
        return (fraction(game.alpha) * s - fraction(game.c)) * x
    against_cooperator, against_defector = (game.R, game.S) if x else (game.T, game.P)
    total = fraction(against_cooperator) * s + fraction(against_defector) * (k - s)
    return total / k if game.average and k else total


class Model:
    def __init__(self, n, edges, game, rule, epsilon=0.0, frozen=()):
        self.n, self.game, self.rule, self.epsilon, self.frozen = n, game, rule, epsilon, set(frozen)
        self.neighbours = [set() for _ in range(n)]
        for a, b in edges:
            if a != b:
                self.neighbours[a].add(b)
                self.neighbours[b].add(a)
        degrees = {len(around) for around in self.neighbours}
        self.table = {(x, s, k): payoff(game, x, s, k) for k in degrees for s in range(k + 1) for x in (0, 1)}
        self.phi = max(self.table.values()) - min(self.table.values())
        if getattr(rule, "phi", None):
            self.phi = fraction(rule.phi)

    def payoff(self, state, player, action=None):
        around = self.neighbours[player]
        x = state[player] if action is None else action
        return self.table[x, sum(state[other] for other in around), len(around)]

    def gain(self, state, player):
        return self.payoff(state, player, 1 - state[player]) - self.payoff(state, player)

    def chance(self, state, player):
        """That the player switches, given that it revises."""
        if player in self.frozen:
            return 0.0
        intended = float(self._intended(state, player))
        return intended * (1 - self.epsilon) + (1 - intended) * self.epsilon

    def _intended(self, state, player):
        if isinstance(self.rule, ng.BestResponse):
            return self.gain(state, player) > 0
        if isinstance(self.rule, ng.Logit):
            return logistic(self.gain(state, player) / self.rule.temperature)
        around, mine = self.neighbours[player], self.payoff(state, player)
        advantages = [self.payoff(state, other) - mine for other in around if state[other] != state[player]]
        if isinstance(self.rule, ng.Fermi):
            copied = [logistic(advantage / self.rule.temperature) for advantage in advantages]
        else:
            copied = [min(advantage / self.phi, 1) for advantage in advantages if advantage > 0]
        return sum(copied) / max(len(around), 1)

    def chances_in_every_state(self):
        return np.array(
            [[self.chance(state, player) for player in range(self.n)] for state in all_states(self.n).tolist()]
        )


def logistic(z):
    return 1 / (1 + math.exp(min(-z, 700)))


def all_states(n):
    """Row i is the state whose bits spell i."""
    return (np.arange(2**n)[:, None] >> np.arange(n)) & 1


def transition_matrix(chances, q):
    states = all_states(chances.shape[1])
    differs = states[:, None, :] != states[None, :, :]
    return np.where(differs, q * chances[:, None, :], 1 - q * chances[:, None, :]).prod(axis=2)
