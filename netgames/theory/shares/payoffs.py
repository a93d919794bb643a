"""What each action earns on average, when every neighbour's action is an independent draw from the shares."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError
from netgames.model.actions import actions_of
from netgames.model.games import Game
from netgames.model.many_actions import groups_of
from netgames.model.methods import GROUP_PAYOFF, PAYOFF, Method
from netgames.model.tracing.symbols import Symbols
from netgames.model.tracing.tape import AFFINE, Tape
from netgames.model.tracing.trace import Untraceable, on_symbols, trace

MOST_NEIGHBOURHOODS = 25_000


class NoMeanField(InputError):
    """Its message is the reason."""


def expected_payoffs(game: Game, m: float) -> Callable[[FloatArray], FloatArray]:
    """From the shares to each action's payoff. The two whole degrees around m are mixed so that their mean is m."""
    count, groups = actions_of(game).count, m + 1 if groups_of(game) == "all" else 1
    degrees = {k: 1 - abs(m - k) for k in sorted({math.floor(m), math.ceil(m)})}
    if _is_linear(game):
        matrix = groups * against_one_action(game, np.array(list(degrees))) @ list(degrees.values())
        return matrix.dot
    if sum(math.comb(k + count - 1, k) for k in degrees) > MOST_NEIGHBOURHOODS:
        raise NoMeanField(
            f"the game is not linear, and {m:.4g} neighbours share out {count} actions in over "
            f"{MOST_NEIGHBOURHOODS:,} ways"
        )
    s = np.hstack([_neighbourhoods(k, count)[0] for k in degrees])
    log_ways = np.hstack([_neighbourhoods(k, count)[1] + math.log(share) for k, share in degrees.items()])
    payoffs, powers = groups * _payoffs(game, s), s.astype(float)
    return lambda shares: payoffs.dot(np.exp(np.log(shares + 1e-300).dot(powers) + log_ways))


def against_one_action(game: Game, degrees: IntArray) -> FloatArray:
    """[a, b, k]: what action a earns where all k neighbours play b."""
    count = actions_of(game).count
    return _payoffs(game, np.kron(np.eye(count, dtype=np.int64), degrees)).reshape(count, count, -1)


def _payoffs(game: Game, s: IntArray) -> FloatArray:
    """[a, column]: what action a earns, in one group or from all neighbours, beside the counts in each column."""
    count, columns = s.shape
    x, s = np.repeat(np.arange(count), columns), np.tile(s, count)
    return _method(game).values(*_arguments(game, x, s, s.sum(axis=0))).reshape(count, columns)


def _is_linear(game: Game) -> bool:
    method, count = _method(game), actions_of(game).count

    def record(tape: Tape) -> Iterator[Any]:
        s, k = [[tape.input(AFFINE)] for _ in range(count)], [tape.input()]
        function = on_symbols(method.function, tape)
        for x in range(count):
            yield function(*_arguments(game, *(Symbols(tape, values, np.int64) for values in ([x], s, k))))

    try:
        return trace(str(method), record).is_affine
    except Untraceable:
        return False


def _method(game: Game) -> Method:
    return Method(game, GROUP_PAYOFF if groups_of(game) else PAYOFF)


def _arguments(game: Game, x: Any, s: Any, k: Any) -> tuple[Any, Any, Any]:
    """A group includes the player."""
    return (x, s + (x == np.arange(s.shape[0])[:, None]), k + 1) if groups_of(game) else (x, s, k)


@lru_cache(maxsize=8)
def _neighbourhoods(k: int, count: int) -> tuple[IntArray, FloatArray]:
    """Every way to share out k neighbours, as columns, and the logarithms of their multinomial coefficients."""
    bars = np.array(list(combinations(range(k + count - 1), count - 1)))
    s = np.diff(bars, prepend=-1, append=k + count - 1).T - 1
    log_factorials = np.append(0, np.log(np.arange(1, k + 1)).cumsum())
    return s, log_factorials[k] - log_factorials[s].sum(axis=0)
