"""A game and a rule, evaluated once over every (x, s, k) that a network has."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, check_number
from netgames.model.games import Game
from netgames.model.methods import COPY, PAYOFF, SWITCH, Method
from netgames.model.player import CHANCE_TOLERANCE, Revision, revision_of
from netgames.model.rules import Rule, law_of
from netgames.model.ties import TIE_TOLERANCE, rounding_limit

CopyChance = Callable[[FloatArray, FloatArray, IntArray, IntArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Tables:
    """One row for each (k, s) with 0 ≤ s ≤ k, ordered by k and then s, and one column for each action x."""

    degrees: IntArray  # the distinct degrees, ascending
    first_row: IntArray  # for each of them, the row of s = 0
    k: IntArray  # (rows,)
    s: IntArray  # (rows,)
    payoff: FloatArray  # (rows, 2)
    gain: FloatArray  # (rows, 2): what the other action pays more; exactly 0 on a tie
    switch: (
        FloatArray | None
    )  # (rows, 2): a reviser's chance to switch, with mistakes; None if it imitates or remembers


def tabulate(game: Game, rule: Rule, degrees: IntArray, epsilon: float = 0.0) -> Tables:
    """Evaluate the game and the rule over the distinct, ascending `degrees`."""
    epsilon = check_number("epsilon", epsilon, at_least=0, at_most=1)
    degrees = np.asarray(degrees, dtype=np.int64)
    first_row = np.cumsum(degrees + 1) - (degrees + 1)
    k = np.repeat(degrees, degrees + 1)
    s = np.arange(k.size) - np.repeat(first_row, degrees + 1)
    situations = (np.tile(np.array([0, 1]), k.size), np.repeat(s, 2), np.repeat(k, 2))

    payoff = Method(game, PAYOFF)(*situations).reshape(-1, 2)
    gain = payoff[:, ::-1] - payoff
    size = np.maximum(np.abs(payoff[:, 0]), np.abs(payoff[:, 1]))
    gain[np.abs(gain[:, 0]) <= np.maximum(TIE_TOLERANCE * size, _cancellation_error(payoff, s))] = 0.0

    family, intended = law_of(rule).family, None
    if family == "switching":
        intended = Method(rule, SWITCH)(*situations, gain.ravel()).reshape(-1, 2)
    elif family == "revising" and not (revision := revision_of(rule, 2, 0)).memory_size:
        intended = np.empty_like(payoff)
        for x in range(2):
            tied = np.where(gain[:, x] == 0, payoff[:, x], payoff.T)
            intended[:, x] = revised_chances(rule, revision, x, payoff[:, x], k, tied, (k - s, s))[1 - x].clip(0, 1)
    switch = None if intended is None else intended * (1 - epsilon) + (1 - intended) * epsilon
    return Tables(degrees, first_row, k, s, payoff, gain, switch)


def revised_chances(
    rule: Rule, revision: Revision, action: Any, payoff: Any, k: Any, payoffs: Any, neighbours: Any
) -> FloatArray:
    """[a, reviser]: the chance of action a under a rule without memory, from arrays of a `Player`'s fields."""
    chances = revision.formula(action, payoff, k, *payoffs, *neighbours)
    is_sound = (chances.min(axis=0) >= -CHANCE_TOLERANCE) & (np.abs(chances.sum(axis=0) - 1) <= CHANCE_TOLERANCE)
    if not is_sound.all():
        raise InputError(
            f"{type(rule).__name__}.{law_of(rule).method} gives the actions the chances "
            f"{chances[:, is_sound.argmin()].tolist()}; keep each from 0 to 1, and their sum at 1"
        )
    return chances


def payoffs_without_rounding(tables: Tables) -> FloatArray:
    """The payoff table with values that differ only by rounding made equal, for comparing two players."""
    ordered = np.sort(tables.payoff, axis=None)
    values = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    margin = np.maximum(TIE_TOLERANCE * np.abs(values[1:]), _cancellation_error(tables.payoff, tables.s))
    lowest = values[np.append(True, np.diff(values) > margin)]  # of each group of tied values
    return tables.payoff if lowest.size == values.size else lowest[np.searchsorted(lowest, tables.payoff, "right") - 1]


def unlike_neighbours(tables: Tables) -> IntArray:
    """(rows, 2): how many neighbours play the other action."""
    return np.column_stack([tables.s, tables.k - tables.s])


def payoff_ranges(tables: Tables, payoff: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each of the tables' degrees, the least and the most in `payoff`."""
    flat, starts = payoff.ravel(), 2 * tables.first_row
    return np.minimum.reduceat(flat, starts), np.maximum.reduceat(flat, starts)


def copy_chance(rule: Rule, tables: Tables) -> CopyChance:
    """A copying rule's f(own, other, k_own, k_other), without mistakes, for arrays that broadcast.

    Take the payoffs from `payoffs_without_rounding`, and the degrees from `tables.degrees`.
    """
    law = law_of(rule)

    def written(own: FloatArray, other: FloatArray, k_own: IntArray, k_other: IntArray) -> FloatArray:
        own, other, *_ = np.broadcast_arrays(own, other, k_own, k_other)
        return Method(rule, COPY)(own.ravel(), other.ravel()).reshape(own.shape)

    if law.curve != "proportional":
        return written
    low, high = payoff_ranges(tables, payoffs_without_rounding(tables))

    def proportional(own: FloatArray, other: FloatArray, k_own: IntArray, k_other: IntArray) -> FloatArray:
        mine, theirs = np.searchsorted(tables.degrees, k_own), np.searchsorted(tables.degrees, k_other)
        phi = np.maximum(high[mine], high[theirs]) - np.minimum(low[mine], low[theirs])
        if not law.by_pair:
            phi = np.full_like(phi, law.scale or high.max() - low.min())
        return np.clip(other - own, 0, phi) / np.where(phi > 0, phi, 1)

    return proportional


def _cancellation_error(payoff: FloatArray, s: IntArray) -> float:
    # A payoff near 0, like 0.1·3 − 0.3, carries the rounding error of the terms that cancelled.
    # Their size shows where few neighbours cooperate.
    terms = float(np.abs(payoff.take(np.flatnonzero(s <= 1), axis=0)).max())
    return min(TIE_TOLERANCE * terms, rounding_limit(float(s[-1])))
