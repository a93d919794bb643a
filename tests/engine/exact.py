"""The model written out again from its definition, slowly and in exact arithmetic, to test the kernels against."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
from scipy import stats

import netgames as ng


def fraction(number):
    return Fraction(str(number))


def payoff(game, player, x, s, k):
    def value(key):
        given = getattr(game, key)
        return fraction(given[player] if np.ndim(given) else given)

    if isinstance(game, ng.BestShot):
        return (x + s >= 1) - value("c") * x
    if isinstance(game, ng.PublicGoods):
        return (x + s >= value("h")) - value("c") * x
    if isinstance(game, ng.Coordination):
        return (value("alpha") * s - value("c")) * x
    if isinstance(game, ng.ThresholdGame):
        return x * ((Fraction(s) / k if k else 0) - value("threshold"))
    against_cooperator, against_defector = map(value, "RS" if x else "TP")
    total = against_cooperator * s + against_defector * (k - s)
    if game.self_play:
        total, k = total + value("R" if x else "P"), k + 1
    return total / k if game.average and k else total


class Model:
    """In a `directed` edge a,b, a watches b. With `weights`, those of repeated edges add up."""

    def __init__(self, n, edges, game, rule, epsilon=0.0, frozen=(), weights=None, directed=False):
        self.n, self.game, self.rule, self.epsilon, self.frozen = n, game, rule, epsilon, set(frozen)
        self.neighbours = [{} for _ in range(n)]
        for row, (a, b) in enumerate(edges):
            for i, j in [] if a == b else [(a, b)] if directed else [(a, b), (b, a)]:
                self.neighbours[i][j] = 1 if weights is None else self.neighbours[i].get(j, 0) + fraction(weights[row])
        self.k = [sum(around.values()) for around in self.neighbours]
        self.table = cache(lambda player, x, s: payoff(game, player, x, s, self.k[player]))
        # Every game here is monotone in s.
        self.possible = [[self.table(i, x, s) for x in (0, 1) for s in (0, self.k[i])] for i in range(n)]
        self.range = max(map(max, self.possible)) - min(map(min, self.possible))

    def payoff(self, state, player, action=None):
        s = sum(weight for other, weight in self.neighbours[player].items() if state[other])
        return self.table(player, state[player] if action is None else action, s)

    def gain(self, state, player):
        return self.payoff(state, player, 1 - state[player]) - self.payoff(state, player)

    def chance(self, state, player):
        """That the player switches, given that it revises. Under birth and death, n times its chance in a step."""
        if player in self.frozen:
            return 0.0
        if isinstance(self.rule, ng.BirthDeath):
            return self.n * self._replaced(state, player)
        return self._with_mistakes(float(self._intended(state, player)))

    def _with_mistakes(self, intended):
        return intended * (1 - self.epsilon) + (1 - intended) * self.epsilon

    def _intended(self, state, player):
        if isinstance(self.rule, ng.BestResponse):
            return self.gain(state, player) > 0
        if isinstance(self.rule, ng.Logit):
            return logistic(self.gain(state, player) / self.rule.temperature)
        around = self.neighbours[player]
        unlike = [other for other in around if state[other] != state[player]]
        if not unlike:
            return 0
        earned = {someone: self.payoff(state, someone) for someone in (player, *around)}
        if isinstance(self.rule, ng.ImitateBest):
            return max(earned[j] for j in unlike) > max(earned[j] for j in earned if j not in unlike)
        if isinstance(self.rule, ng.DeathBirth):
            fitness = self._fitness(state, around)
            return sum(around[j] * fitness[j] for j in unlike) / sum(around[j] * fitness[j] for j in around)
        return sum(around[j] * self._copies(player, j, earned[player], earned[j]) for j in unlike) / self.k[player]

    def _copies(self, player, other, mine, theirs):
        if isinstance(self.rule, ng.Fermi):
            return logistic((theirs - mine) / self.rule.temperature)
        if not isinstance(self.rule, ng.ProportionalImitation):
            return float(self.rule.copy_probability(np.float64(mine), np.float64(theirs)))
        both = self.possible[player] + self.possible[other]
        phi = max(both) - min(both) if self.rule.phi == "pair" else fraction(self.rule.phi or self.range)
        return min((theirs - mine) / phi, 1) if theirs > mine else 0

    def _fitness(self, state, players):
        earned = {player: self.payoff(state, player) for player in players}
        top = max(earned.values())
        return {player: math.exp(self.rule.selection * (earned[player] - top)) for player in players}

    def _replaced(self, state, child):
        fitness, chance = self._fitness(state, range(self.n)), 0
        for parent, weight in self.neighbours[child].items():
            share = weight / sum(around.get(parent, 0) for around in self.neighbours)
            chance += fitness[parent] * share * self._with_mistakes(state[parent] != state[child])
        return chance / sum(fitness.values())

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


def step_matrix(chances, players):
    """One asynchronous step, in a network of this many `players` that has these among them."""
    states = np.arange(len(chances))
    matrix = np.diag(1 - chances.sum(axis=1) / players)
    for player in range(chances.shape[1]):
        matrix[states, states ^ (1 << player)] = chances[:, player] / players
    return matrix


def codes(states):
    return states @ (1 << np.arange(states.shape[-1]))


def p_value(observed_codes, distribution):
    observed = np.bincount(observed_codes, minlength=distribution.size)
    expected = distribution * observed.sum()
    if observed[expected == 0].any():
        return 0.0
    # The chi-squared law needs well-filled bins, so the rare states join the next rarest.
    order = np.argsort(expected)
    pooled = max(np.count_nonzero(expected < 20), np.searchsorted(np.cumsum(expected[order]), 20) + 1)
    bins = [0, *range(pooled, expected.size)]
    if len(bins) == 1:
        return 1.0
    return stats.chisquare(np.add.reduceat(observed[order], bins), np.add.reduceat(expected[order], bins)).pvalue
