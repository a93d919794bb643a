"""A game as one formula: from the others' count for each action, and their total k, to what each action pays."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from netgames.arrays import FloatArray
from netgames.engine.payoffs import MOST_TABLE_ROWS, has_whole_weights, tie_tolerance
from netgames.errors import InputError
from netgames.model.actions import actions_of
from netgames.model.games import Game
from netgames.model.many_actions import groups_of
from netgames.model.methods import GROUP_PAYOFF, PAYOFF, Method
from netgames.model.parameters import player_parameters
from netgames.model.rules import BestResponse
from netgames.model.tables import tabulate
from netgames.model.ties import TIE_TOLERANCE, rounding_limit
from netgames.model.tracing.formula import Formula
from netgames.model.tracing.symbols import Symbols
from netgames.model.tracing.tape import AFFINE, Tape
from netgames.model.tracing.trace import Untraceable, on_symbols, trace
from netgames.networks.network import Network
from netgames.parts import trait

_TRIED_DEGREES, _TRIED_MIXES = 48, 6


class GamePayoffs:
    """In a game of groups, the formula is for one group."""

    def __init__(self, network: Network, game: Game) -> None:
        self._network, self._game, self._is_whole = network, game, has_whole_weights(network)
        self.actions, self.groups = actions_of(game), groups_of(game)
        self.method = Method(game, GROUP_PAYOFF if self.groups else PAYOFF)
        if self.groups and not network.is_plain:
            raise InputError("a game in groups takes neither weights nor directions; leave both out of the network")
        unequal = player_parameters(game, network.n)
        try:
            # With as many actions as players, an array of that length is more likely to be by action.
            players = network.n if unequal or network.n != self.actions.count else None
            tolerance = 0.0 if self._is_whole else tie_tolerance(network)
            self.formula = trace(str(self.method), self._record, tolerance=tolerance, players=players)
            self._verify()
        except Untraceable as refusal:
            self.formula = self._looked_up(refusal)

    @cached_property
    def size(self) -> float:
        """Of the largest payoff where all the others play alike, and so of any linear one."""
        groups = self._network.degree_counts.size if self.groups == "all" else 1
        return float(np.abs(self._at_corners).max()) * groups

    @cached_property
    def rounding(self) -> float:
        """A payoff near 0, like 0.1·3 − 0.3, carries the rounding error of the terms that cancelled."""
        return min(TIE_TOLERANCE * self.size, rounding_limit(float(self._k.max())))

    def ranges(self) -> tuple[FloatArray, FloatArray] | None:
        """Each player's least and greatest payoff, if they can be known."""
        formula, payoffs = self.formula, self._at_corners
        low, high = payoffs.min(axis=(0, 1)), payoffs.max(axis=(0, 1))
        if self.groups:
            return None
        if not (formula.is_affine or (not self.actions.names and trait(self._game, "monotone"))):
            if self.actions.names or not self._is_whole or self._k.size * self._k.max() > 100 * MOST_TABLE_ROWS:
                return None
            for cooperators in range(1, int(self._k.max())):
                s = np.minimum(cooperators, self._k)
                payoffs = formula(self._k - s, s, self._k)
                low, high = np.minimum(low, payoffs.min(axis=0)), np.maximum(high, payoffs.max(axis=0))
        kind = slice(None) if formula.is_per_player else np.searchsorted(self._k, self._network.strengths)
        return low[kind], high[kind]

    def in_state(self, state: np.ndarray) -> FloatArray:
        """[a, player]: what each action would pay each player."""
        network = self._network
        weights = np.ones(network.indices.size) if network.weights is None else network.weights
        owners, plays = (
            np.repeat(np.arange(network.n), network.degrees),
            np.arange(self.actions.count)[:, None] == state,
        )
        s = np.array([np.bincount(owners, weights * flags[network.indices], network.n) for flags in plays])
        payoffs = self.formula(*s, network.strengths)
        if self.groups == "all":
            others = (s + plays)[:, network.indices] - plays[:, owners]
            shares = self.formula(*others, network.strengths[network.indices], players=owners)
            payoffs += [np.bincount(owners, share, network.n) for share in shares]
        return payoffs

    @property
    def is_linear(self) -> bool:
        return self.formula.is_affine and not self.formula.is_per_player

    def linear_formula(self, groups: int) -> Formula:
        """For one degree: the sum over so many groups, from their summed counts, in the fewest operations."""
        corners = self._at_corners[..., 0]
        slopes = (corners[1:] - corners[0]) / self._k[0]

        def record(tape: Tape) -> Iterator[Any]:
            _, *counts = (tape.input(AFFINE) for _ in corners)
            for base, row in zip(groups * corners[0], slopes.T, strict=True):
                total: Any = float(base)
                for count, slope in zip(counts, row, strict=True):
                    total = tape.exactly("multiply_add", count, slope, total)
                yield total

        return trace(str(self.method), record)

    @property
    def has_potential(self) -> bool:
        """Whether improving moves are sure to end, on ties that are returned alike."""
        if self.groups or self.formula.is_per_player or not (self.formula.is_affine or not self.actions.names):
            return False
        lead = self._at_corners[..., -1] - self._at_corners[..., -1].T
        return bool(np.allclose(lead, lead[:, :1] + lead[:1, :], rtol=1e-9, atol=self.rounding))

    @cached_property
    def _k(self) -> FloatArray:
        """Every player's, if they differ in their payoffs, and otherwise the distinct ones."""
        network = self._network
        if self.formula.is_per_player:
            return network.strengths
        return (
            np.unique(network.strengths)
            if network.weights is not None
            else np.flatnonzero(network.degree_counts).astype(float)
        )

    @cached_property
    def _at_corners(self) -> FloatArray:
        """[b, a, k]: what action a pays where all the others play b."""
        corners = np.eye(self.actions.count)[:, :, None] * self._k
        payoffs = np.array([self.formula(*s, self._k) for s in corners])
        for b, a, at in np.argwhere(~np.isfinite(payoffs))[:1]:
            self.method.check_range(
                payoffs[b, a, at, None], self._arguments(np.array([a]), corners[b][:, [at]], self._k[[at]])
            )
        return payoffs

    def _arguments(self, x: Any, s: Any, k: Any) -> tuple[Any, ...]:
        """The method's, from the counts of the others."""
        if self.groups:
            return x, s + (x == np.arange(self.actions.count)[:, None]), k + 1
        return x, s if self.actions.names else s[1], k

    def _record(self, tape: Tape) -> Iterator[Any]:
        kind, function = np.int64 if self._is_whole else np.float64, on_symbols(self.method.function, tape)
        s, k = [[tape.input(AFFINE)] for _ in range(self.actions.count)], [tape.input()]
        for x in range(self.actions.count):
            yield function(*self._arguments(*(Symbols(tape, *of) for of in (([x], np.int64), (s, kind), (k, kind)))))

    def _situations(self, k: FloatArray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A random action and random others for each k."""
        rng, count = np.random.default_rng(0), self.actions.count
        shares = rng.dirichlet(np.full(count, 0.5), k.size)
        k = k.astype(np.int64) if self._is_whole else k
        s = rng.multinomial(k.astype(int), shares).T if self._is_whole else shares.T * k
        return rng.integers(count, size=k.size), s, k

    def _verify(self) -> None:
        """Compare the formula with the method on real arrays, in case that treats symbols otherwise."""
        if self.method.is_built_in:
            return
        k = self._k
        if not self.formula.is_per_player:
            k = np.repeat(k[np.linspace(0, k.size - 1, _TRIED_DEGREES, dtype=int)], _TRIED_MIXES)
        x, s, k = self._situations(k)
        arguments = self._arguments(x, s, k)
        values = self.method.values(*arguments) if self.formula.is_per_player else self.method(*arguments)
        self.method.check_no_cut_off(values, arguments)
        self.method.verify(values, self.formula(*s, k)[x, np.arange(x.size)])

    def _looked_up(self, refusal: Untraceable) -> Formula:
        """A game of two actions can be read from a table instead."""
        strengths, kind = np.unique(self._network.strengths, return_inverse=True)
        if self.actions.names or not self._is_whole or (strengths + 1).sum() > MOST_TABLE_ROWS:
            # A method that fails on its own is reported as that.
            self.method.values(*self._arguments(*self._situations(self._network.strengths)))
            advice = "write it with numpy's arithmetic, comparisons, where, choose and take"
            raise InputError(f"{refusal}; {advice}") from refusal.__cause__
        tables = tabulate(self._game, BestResponse(), strengths.astype(int))

        def record(tape: Tape) -> Iterator[Any]:
            _, s = tape.input(AFFINE), tape.input(AFFINE)
            row = s + tape.of_player(tables.first_row[kind])
            return (tape.look_up(column, row) for column in tables.payoff.T)

        vars(self).pop("_k", None)
        return trace(str(self.method), record)
