"""The values of s that each player can meet, with its payoffs and its best reply at each."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.compiled import compiled
from netgames.engine.native.formulas import Compiled, Native, evaluate
from netgames.engine.payoffs import Formulas, prepare
from netgames.model.games import Game
from netgames.model.rules import BestResponse
from netgames.model.tables import Tables, rounding_limit
from netgames.networks.network import Network

_LISTED_ROWS = 2**22  # shared equally among the players; one with more sums of weights than its share is sampled
_MOST_LISTED = 2**14
_SAMPLES = 33
_MOST_STEPS = 4  # a payoff that changes between more samples than this is taken for a curve


class Situations(NamedTuple):
    """Rows ordered by kind and then by s. Players of one kind have the same rows."""

    kind_of: IntArray  # for each player
    kind: IntArray
    s: FloatArray
    payoff: FloatArray  # (rows, 2)
    reply: IntArray  # 1 where cooperating pays more, −1 where defecting does, and 0 on a tie
    is_complete: bool  # whether a straight line between rows gives the payoffs at any other s that can occur
    is_linear: bool = False  # known to be so in s, although the formula rounds near-ties to 0


Judge = Callable[[IntArray, FloatArray], tuple[FloatArray, IntArray]]


def list_situations(network: Network, game: Game) -> Situations:
    payoffs = prepare(network, game, BestResponse())
    if isinstance(payoffs, Tables):
        kinds = np.searchsorted(payoffs.degrees, np.arange(network.degree_counts.size))
        reply = np.sign(payoffs.gain[:, 0]).astype(np.int8)
        return Situations(
            kinds[network.degrees], kinds[payoffs.k], payoffs.s.astype(float), payoffs.payoff, reply, True
        )

    judge = partial(_judge, network, payoffs, np.vectorize(rounding_limit)(network.strengths))
    most = np.maximum(min(_LISTED_ROWS // network.n, _MOST_LISTED), network.degrees + 1)
    is_counted = payoffs.is_whole & (network.strengths < most)
    is_summed = ~is_counted & (network.degrees <= np.log2(most))
    sampled, is_complete = _samples(network, payoffs, judge, np.flatnonzero(~is_counted & ~is_summed))
    rows = [_whole_numbers(network, np.flatnonzero(is_counted)), *sampled]
    rows += [
        _sums_of_weights(network, np.flatnonzero(is_summed & (network.degrees == degree)), degree)
        for degree in np.unique(network.degrees[is_summed])
    ]
    player, s = map(np.concatenate, zip(*rows, strict=True))
    order = np.lexsort((s, player))
    player, s = player[order], s[order]
    return Situations(np.arange(network.n), player, s, *judge(player, s), is_complete, payoffs.game.is_affine)


def _whole_numbers(network: Network, players: IntArray) -> tuple[IntArray, FloatArray]:
    sizes = network.strengths[players].astype(np.int64) + 1
    return np.repeat(players, sizes), np.arange(sizes.sum(), dtype=float) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def _sums_of_weights(network: Network, players: IntArray, degree: int) -> tuple[IntArray, FloatArray]:
    assert network.weights is not None
    sums = np.zeros((players.size, 1))
    for neighbour in range(degree):
        sums = np.hstack([sums, sums + network.weights[network.indptr[players] + neighbour, None]])
    return np.repeat(players, sums.shape[1]), sums.ravel()


def _samples(
    network: Network, formulas: Formulas, judge: Judge, players: IntArray
) -> tuple[list[tuple[IntArray, FloatArray]], bool]:
    """Evenly spaced s, and by bisection the two sides of each change of reply and of each step in a payoff.

    That misses nothing if the payoffs are linear in s, or are monotone and have only a few steps.
    """
    is_linear = formulas.game.is_affine
    snap = np.floor if formulas.is_whole else np.asarray
    grid = snap(network.strengths[players, None] * np.linspace(0, 1, 2 if is_linear else _SAMPLES))
    rows = [(np.repeat(players, grid.shape[1]), grid.ravel())]
    player, low, high = np.repeat(players, grid.shape[1] - 1), grid[:, :-1].ravel(), grid[:, 1:].ravel()
    has_steps = formulas.is_monotone and not is_linear
    while player.size:
        (payoff_low, reply_low), (payoff_high, reply_high) = judge(player, low), judge(player, high)
        steps = (payoff_low != payoff_high).any(axis=1)
        has_steps = has_steps and np.bincount(player[steps]).max(initial=0) <= _MOST_STEPS
        changes = (reply_low != reply_high) | (steps & has_steps)
        middle = snap((low + high) / 2)
        is_wide = (low < middle) & (middle < high) & (high - low > network.strengths[player] * 2.0**-54)
        found, halved = changes & ~is_wide, changes & is_wide
        rows += [(player[found], low[found]), (player[found], high[found])]
        player = np.tile(player[halved], 2)
        low, high = np.append(low[halved], middle[halved]), np.append(middle[halved], high[halved])
    return rows, bool(is_linear or has_steps or not players.size)


def _judge(
    network: Network, formulas: Formulas, limits: FloatArray, player: IntArray, s: FloatArray
) -> tuple[FloatArray, IntArray]:
    """Payoffs and replies from the engine's own formula, with its rule for ties."""
    game, k = Compiled(formulas.method, formulas.game), network.strengths[player]
    payoff = _payoffs(game.native, player, s, k)
    terms = [_payoffs(game.native, player, 0 * s, k)]
    if not formulas.game.is_affine:
        terms.append(_payoffs(game.native, player, np.minimum(k, 1), k))
    game.raise_any_fault()
    gain = payoff[:, 1] - payoff[:, 0]
    cancelled = np.minimum(formulas.tolerance * np.abs(np.hstack(terms)).max(axis=1), limits[player])
    is_tie = np.abs(gain) <= np.maximum(formulas.tolerance * np.abs(payoff).max(axis=1), cancelled)
    return payoff, np.where(is_tie, 0, np.sign(gain)).astype(np.int8)


@compiled()
def _payoffs(game: Native, player: IntArray, s: FloatArray, k: FloatArray) -> FloatArray:
    payoff = np.empty((s.size, 2))
    for row in range(s.size):
        for x in range(2):
            payoff[row, x] = evaluate(game, player[row], float(x), s[row], k[row], 0.0)
    return payoff
