"""Many actions, groups and mixed populations, written out again from their definitions in plain numpy.

`states` has a row for each state and a column for each player. Results are indexed [state, player, action].
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, softmax

import netgames as ng
from netgames.engine.stops.sampling import Sampler

DIGITS = 9  # payoffs that agree to so many are tied


def weights_of(network):
    """[i, j]: the weight that i gives to j."""
    matrix = np.zeros((network.n, network.n))
    watchers = np.repeat(np.arange(network.n), network.degrees)
    matrix[watchers, network.indices] = 1 if network.weights is None else network.weights
    return matrix


def with_states(realization):
    """The realization, and a list that will receive its state in every round."""
    states = []
    return replace(realization, samplers=[Sampler(range(10**6), lambda _, actions: states.append(actions))]), states


@dataclass
class Plain:
    weights: np.ndarray
    realization: object

    def __post_init__(self):
        self.game, self.n, self.k = self.realization.game, len(self.weights), self.weights.sum(axis=1)
        self.count = len(getattr(self.game, "actions", "dc"))
        self.actions = np.eye(self.count)

    def payoffs(self, states):
        plays = self.actions[states]
        exact = self._in_groups(plays) if isinstance(self.game, ng.GroupGoods) else self._paired(self.weights @ plays)
        return exact.round(DIGITS)

    def earned(self, states):
        return (self.payoffs(states) * self.actions[states]).sum(axis=2)

    def _paired(self, s):
        game = self.game
        rows = [[game.P, game.T], [game.S, game.R]] if isinstance(game, ng.MatrixGame) else game.payoffs
        matrix = np.array([[np.broadcast_to(entry, self.n) for entry in row] for row in rows], float)
        total = np.einsum("abi,sib->sia", matrix, s) + game.self_play * np.einsum("aai->ia", matrix)
        met = self.k + game.self_play
        return total / np.where(met > 0, met, 1)[:, None] if game.average else total

    def _in_groups(self, plays):
        game, members = self.game, self.weights + np.eye(self.n)
        player, centre = np.nonzero(members if game.groups == "all" else np.eye(self.n))
        r, sigma, fine, fee = (
            np.broadcast_to(each, self.n)[player] for each in (game.r, game.sigma, game.fine, game.fee)
        )
        others, size = (members @ plays)[:, centre] - plays[:, player], self.k[centre] + 1
        payoffs = np.zeros_like(plays)
        for action, name in enumerate(game.actions):
            counts = dict(zip(game.actions, np.moveaxis(others + self.actions[action], 2, 0), strict=True))
            defectors, loners, punishers = (counts.get(each, 0 * size) for each in ("defect", "loner", "punish"))
            taking_part = size - loners
            earned = r * (taking_part - defectors) / np.maximum(taking_part, 1) - (name != "defect")
            penalty = {"defect": fine * punishers, "punish": fee * defectors}.get(name, 0)
            earned = earned - penalty / np.maximum(size - 1, 1)
            if "loner" in game.actions:
                earned = np.where((taking_part == 1) | (name == "loner"), sigma, earned)
            payoffs[..., action] = earned @ np.eye(self.n)[player]
        return payoffs

    def chances(self, states):
        """Of each action, for a player who revises."""
        realization, minority = self.realization, self.realization.minority
        chances = self._with_mistakes(self._intended(realization.rule, states), realization.settings.epsilon)
        if minority:
            theirs = self._with_mistakes(self._intended(minority.rule, states), minority.epsilon)
            chances = np.where(minority.members[:, None], theirs, chances)
        return np.where(self._frozen[:, None], self.actions[states], chances)

    def steps(self, states):
        """That one asynchronous step gives the player the action, be it new or not."""
        rule = self.realization.rule
        if not isinstance(rule, ng.BirthDeath):
            return self.chances(states) / self.n
        parents, watched = softmax(rule.selection * self.earned(states), axis=1), self.weights.sum(axis=0)
        offspring = parents[..., None] * self._with_mistakes(self.actions[states], self.realization.settings.epsilon)
        return (self.weights / np.where(watched > 0, watched, 1)) @ offspring * ~self._frozen[:, None]

    @property
    def _frozen(self):
        return np.zeros(self.n, bool) if self.realization.frozen is None else self.realization.frozen.astype(bool)

    def _with_mistakes(self, chances, epsilon):
        return (1 - epsilon) * chances + epsilon * (1 - chances) / (self.count - 1)

    def _intended(self, rule, states):
        def own(key):
            return np.broadcast_to(getattr(rule, key), self.n)[:, None]

        def keeps_or_draws(best):
            return np.where((best * plays).any(axis=2, keepdims=True), plays, best / best.sum(axis=2, keepdims=True))

        plays, payoffs, earned = self.actions[states], self.payoffs(states), self.earned(states)
        mine, theirs = earned[:, :, None], earned[:, None, :]
        picks = self.weights / np.where(self.k > 0, self.k, 1)[:, None]
        match rule:
            case ng.BestResponse():
                return keeps_or_draws(payoffs == payoffs.max(axis=2, keepdims=True))
            case ng.Logit():
                return softmax(payoffs / own("temperature"), axis=2)
            case ng.Aspiration():
                return self._with_mistakes(plays, expit((own("aspiration") - mine) / own("temperature")))
            case ng.ImitateBest():
                seen = np.where(self.weights + np.eye(self.n) > 0, theirs, -np.inf)
                return keeps_or_draws((seen == seen.max(axis=2, keepdims=True)) @ plays > 0)
            case ng.DeathBirth():
                fitness = self.weights * np.exp(own("selection") * theirs)
                copies = fitness / np.where(self.k[:, None] > 0, fitness.sum(axis=2, keepdims=True), 1)
            case ng.Conformity():
                alike = self.weights @ plays @ plays.swapaxes(1, 2)  # [i, j]: i's neighbours who play as j does
                copies = picks * expit((alike - np.einsum("sii->si", alike)[..., None]) / own("temperature"))
            case ng.Fermi():
                copies = picks * expit((theirs - mine) / own("temperature"))
            case ng.ProportionalImitation():
                phi = self._range(rule.phi) if rule.phi is None or isinstance(rule.phi, str) else own("phi")
                copies = picks * np.clip((theirs - mine) / np.maximum(phi, 1e-30), 0, 1)
            case _:
                copies = picks * rule.copy_probability(mine, theirs)
        return copies @ plays + (1 - copies.sum(axis=2, keepdims=True)).clip(0) * plays

    def _range(self, by_pair):
        extremes = self._paired(self.actions[:, None, :] * self.k[:, None])
        low, high = extremes.min(axis=(0, 2)), extremes.max(axis=(0, 2))
        return np.maximum.outer(high, high) - np.minimum.outer(low, low) if by_pair else high.max() - low.min()


class Chain:
    """The full Markov chain of a tiny network. A state's code has its actions for digits."""

    def __init__(self, plain):
        self.plain, self.places = plain, plain.count ** np.arange(plain.n)
        self.states = np.arange(plain.count**plain.n)[:, None] // self.places % plain.count

    def step(self):
        codes, size = np.arange(len(self.states)), len(self.states)
        targets = codes[:, None, None] + (np.arange(self.plain.count) - self.states[..., None]) * self.places[:, None]
        matrix = np.zeros((size, size))
        np.add.at(matrix, (codes[:, None, None], targets), self.plain.steps(self.states))
        return matrix + np.diag((1 - matrix.sum(axis=1)).clip(0))

    def round(self):
        settings = self.plain.realization.settings
        if settings.update == "async":
            return np.linalg.matrix_power(self.step(), self.plain.n)
        chances = settings.q * self.plain.chances(self.states) + (1 - settings.q) * self.plain.actions[self.states]
        matrix = np.ones((len(self.states), 1))
        for player in range(self.plain.n):
            matrix = (chances[:, player, :, None] * matrix[:, None, :]).reshape(len(self.states), -1)
        return matrix
