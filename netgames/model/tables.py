"""A game and a rule, evaluated once over every (x, s, k) that a network has."""

from dataclasses import dataclass

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, check_number
from netgames.model.games import Game
from netgames.model.rules import Fermi, ProportionalImitation, Rule

# Payoffs closer than this, relative to their size, differ only by rounding.
TIE_TOLERANCE = 1e-12


@dataclass(frozen=True, eq=False)
class Tables:
    """One row for each (k, s) with 0 ≤ s ≤ k, ordered by k and then s, and one column for each action x."""

    degrees: IntArray  # the distinct degrees, ascending
    first_row: IntArray  # for each of them, the row of s = 0
    k: IntArray  # (rows,)
    s: IntArray  # (rows,)
    payoff: FloatArray  # (rows, 2)
    gain: FloatArray  # (rows, 2): what the other action pays more; exactly 0 on a tie
    switch: FloatArray | None  # (rows, 2): a reviser's chance to switch, with mistakes; None under imitation


def tabulate(game: Game, rule: Rule, degrees: IntArray, epsilon: float = 0.0) -> Tables:
    """Evaluate the game and the rule over the distinct, ascending `degrees`."""
    epsilon = check_number("epsilon", epsilon, at_least=0, at_most=1)
    degrees = np.asarray(degrees, dtype=np.int64)
    first_row = np.cumsum(degrees + 1) - (degrees + 1)
    k = np.repeat(degrees, degrees + 1)
    s = np.arange(k.size) - np.repeat(first_row, degrees + 1)
    situations = (np.tile(np.array([0, 1]), k.size), np.repeat(s, 2), np.repeat(k, 2))

    payoff = _evaluate(game, "payoff(x, s, k)", situations)
    gain = payoff[:, ::-1] - payoff
    size = np.maximum(np.abs(payoff[:, 0]), np.abs(payoff[:, 1]))
    gain[np.abs(gain[:, 0]) <= TIE_TOLERANCE * np.maximum(size, _size_of_terms(payoff, s))] = 0.0

    switch = None
    if not isinstance(rule, ProportionalImitation | Fermi):
        intended = _evaluate(rule, "switch_probability(x, s, k, gain)", (*situations, gain.ravel()))
        outside = (intended < 0) | (intended > 1)
        if outside.any():
            culprit = f"{type(rule).__name__}.switch_probability"
            raise InputError(f"{culprit} {_first(intended, outside, situations)}; keep it from 0 to 1")
        switch = intended * (1 - epsilon) + (1 - intended) * epsilon
    return Tables(degrees, first_row, k, s, payoff, gain, switch)


def payoffs_without_rounding(tables: Tables) -> FloatArray:
    """The payoff table with values that differ only by rounding made equal, for comparing two players."""
    values, index = np.unique(tables.payoff.ravel(), return_inverse=True)
    size = np.maximum(np.abs(values[1:]), _size_of_terms(tables.payoff, tables.s))
    starts_group = np.concatenate(([True], np.diff(values) > TIE_TOLERANCE * size))
    return values[starts_group][np.cumsum(starts_group) - 1][index].reshape(-1, 2)


def _size_of_terms(payoff: FloatArray, s: IntArray) -> float:
    # A payoff near 0, like 0.1·3 − 0.3, carries the rounding error of the terms that cancelled.
    # Their size shows where few neighbours cooperate.
    return float(np.abs(payoff[s <= 1]).max())


def _evaluate(owner: object, signature: str, arguments: tuple[np.ndarray, ...]) -> FloatArray:
    """Call a method that a user may have written, and check what it returns."""
    name = signature.partition("(")[0]
    if isinstance(owner, type):
        raise InputError(f"{owner.__name__} is a class; pass an instance, such as {owner.__name__}()")
    culprit = f"{type(owner).__name__}.{name}"
    method = getattr(owner, name, None)
    if not callable(method):
        raise InputError(f"{type(owner).__name__} has no method {signature}; add one that works on arrays")
    try:
        with np.errstate(all="ignore"):  # np.where(k > 0, s / k, 0) is fine; what it returns is checked below
            returned = np.asarray(method(*(argument.copy() for argument in arguments)))
    except Exception as error:
        raise InputError(
            f"{culprit} raised {type(error).__name__}: {error}; {signature} must work on numpy arrays"
        ) from error
    if returned.shape != arguments[0].shape:
        raise InputError(
            f"{culprit} returned shape {returned.shape} for arrays of shape {arguments[0].shape}; "
            "return one number for each entry"
        )
    if returned.dtype.kind not in "biuf":
        raise InputError(f"{culprit} returned values of type {returned.dtype}; return real numbers")
    table = returned.astype(np.float64).reshape(-1, 2)
    if not np.isfinite(table).all():
        raise InputError(f"{culprit} {_first(table, ~np.isfinite(table), arguments)}; return finite numbers")
    return table


def _first(table: FloatArray, wrong: np.ndarray, situations: tuple[np.ndarray, ...]) -> str:
    entry = int(np.argmax(wrong))
    x, s, k = (int(column[entry]) for column in situations[:3])
    value = table.flat[entry]
    return f"returned {'NaN' if np.isnan(value) else f'{value:g}'} at x={x}, s={s}, k={k}"
