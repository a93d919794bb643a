"""A game on a network in the one form that all searches read: each action's payoff as straight pieces in s."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netgames.analysis.situations import list_situations
from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.compiled import compiled
from netgames.model.games import Game
from netgames.networks.network import Network

ROUNDING = 1e-13  # relative to the payoffs compared


class Ties(NamedTuple):
    """For each player, those who watch it and the weight that they give it."""

    indptr: IntArray
    watchers: IntArray
    weights: FloatArray  # empty without weights


class Pieces(NamedTuple):
    """Ordered by kind of player, then by action, and then by s."""

    kind_of: IntArray  # for each player
    first: IntArray  # the pieces of a kind and an action x begin at first[2·kind + x]
    kind: IntArray
    action: IntArray
    low: FloatArray  # the least s
    high: FloatArray
    limit: FloatArray  # halfway to the next piece, so that no rounding of s can cross it; inf for the last
    at_low: FloatArray  # the payoff there
    at_high: FloatArray
    slope: FloatArray
    satisfied: BoolArray


@dataclass(frozen=True, eq=False)
class NetworkGame:
    network: Network
    game: Game
    pieces: Pieces
    is_exact: bool  # if not, the pieces only approximate a curved payoff, and prove nothing
    has_complements: bool  # no player's best reply ever falls with s
    payoffs_rise: bool  # neither action's payoff ever falls with s
    best_payoff_rises: bool  # nor does that of the better action
    slopes: FloatArray | None  # (kinds, 2), if all payoffs are linear in s, and cooperating has the greater slope

    @classmethod
    def of(cls, network: Network, game: Game) -> "NetworkGame":
        kind_of, kind, s, payoff, reply, is_complete, is_linear = list_situations(network, game)
        follows = np.diff(kind) == 0

        def rises(values: np.ndarray) -> bool:
            return bool((np.diff(values) >= -ROUNDING * np.abs(values[1:]))[follows].all())

        return cls(
            network,
            game,
            _pieces(kind_of, kind, s, payoff, reply),
            is_exact=is_complete,
            has_complements=rises(reply),
            payoffs_rise=rises(payoff[:, 0]) and rises(payoff[:, 1]),
            best_payoff_rises=rises(payoff.max(axis=1)),
            slopes=_complementary_slopes(kind, s, payoff, is_linear),
        )

    @cached_property
    def ties(self) -> Ties:
        watchers = self.network.watchers
        if watchers.weights is None:
            return Ties(watchers.indptr, watchers.indices, np.empty(0))
        # As multiples of a power of two, weights add up exactly, so s cannot drift as players come and go.
        unit = np.spacing(2 * self.network.strengths)[watchers.indices] / 2
        return Ties(watchers.indptr, watchers.indices, np.rint(watchers.weights / unit) * unit)

    def turning_points(self, action: int) -> FloatArray:
        """Under complements, the s at which each player leaves `action`: on rising above it for 0, or on falling for 1.

        It is infinite for one who always or never does.
        """
        pieces = self.pieces
        points = np.full(pieces.first.size // 2, -np.inf)
        below = (pieces.action == action) & (pieces.satisfied != action)
        np.maximum.at(points, pieces.kind[below], pieces.limit[below])
        return points[pieces.kind_of]


def _pieces(kind_of: IntArray, kind: IntArray, s: FloatArray, payoff: FloatArray, reply: IntArray) -> Pieces:
    group = np.append(2 * kind, 2 * kind + 1)
    order = np.argsort(group, kind="stable")
    group, s, value = group[order], np.tile(s, 2)[order], payoff.T.ravel()[order]
    satisfied = np.append(reply <= 0, reply >= 0)[order]
    start = np.flatnonzero(_starts_piece(group, s, value, satisfied))
    end = np.append(start[1:], s.size) - 1
    group, low, high = group[start], s[start], s[end]
    limit = np.append(np.where(np.diff(group) == 0, (high[:-1] + low[1:]) / 2, np.inf), np.inf)
    slope = (value[end] - value[start]) / np.where(high > low, high - low, np.inf)
    first = np.searchsorted(group, np.arange(group[-1] + 2))
    kind, action = np.divmod(group, 2)
    return Pieces(kind_of, first, kind, action, low, high, limit, value[start], value[end], slope, satisfied[start])


@compiled()
def _starts_piece(group: IntArray, s: FloatArray, value: FloatArray, satisfied: BoolArray) -> BoolArray:
    starts, start = np.ones(s.size, np.bool_), 0
    for row in range(1, s.size):
        last, width, rise = row - 1, s[row] - s[start], value[row] - value[start]
        if group[row] == group[last] and satisfied[row] == satisfied[last]:
            size = max(abs(value[start]), abs(value[row]))
            if width <= 1e-9 * s[row]:  # the two sides of a step make no line
                starts[row] = abs(rise) > 1e-9 * size
            else:
                starts[row] = abs(value[start] + rise * (s[last] - s[start]) / width - value[last]) > ROUNDING * size
        if starts[row]:
            start = row
    return starts


def _complementary_slopes(kind: IntArray, s: FloatArray, payoff: FloatArray, is_linear: bool) -> FloatArray | None:
    start = np.flatnonzero(np.diff(kind, prepend=-1))
    end = np.append(start[1:], s.size) - 1
    slopes = (payoff[end] - payoff[start]) / np.where(s[end] > 0, s[end], 1)[:, None]
    error = np.abs(payoff[start][kind] + slopes[kind] * s[:, None] - payoff)
    is_linear |= bool((error <= ROUNDING * (np.abs(payoff[start][kind]) + np.abs(payoff))).all())
    return slopes if is_linear and (np.diff(slopes) >= -ROUNDING * np.abs(slopes)).all() else None
