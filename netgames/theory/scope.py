"""What the theories share: which cases the paper covers, what counts as a tie, and the rounds of a curve."""

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError
from netgames.model.games import BestShot, Coordination, Game
from netgames.model.rules import BestResponse, ProportionalImitation, Rule
from netgames.model.tables import TIE_TOLERANCE

DEFAULT_ROUNDS = range(201)

# Types are compared exactly, since a subclass may have changed the payoff or the rule.
_GAMES = (BestShot, Coordination)
_RULES = (BestResponse, ProportionalImitation)


def in_paper(game: Game, rule: Rule) -> bool:
    return type(game) in _GAMES and type(rule) in _RULES


def paper_game(theory: str, game: Game) -> BestShot | Coordination:
    if not isinstance(game, _GAMES) or type(game) not in _GAMES:
        raise InputError(
            f"{theory} does not cover {_name(game)}; pass BestShot(…) or Coordination(…), or use master_equations"
        )
    return game


def paper_rule(theory: str, rule: Rule) -> BestResponse | ProportionalImitation:
    if not isinstance(rule, _RULES) or type(rule) not in _RULES:
        raise InputError(f"{theory} does not cover {_name(rule)}; pass BestResponse() or ProportionalImitation()")
    return rule


def break_even(benefit: float, c: float) -> tuple[float, float]:
    """The counts j at which benefit·j equals c up to rounding, as a closed interval. Beyond it, cooperating pays."""
    count = c / benefit if benefit > 0 else np.inf
    return count * (1 - TIE_TOLERANCE), count * (1 + TIE_TOLERANCE)


def imitation_outcome(game: Coordination, rho0: float, neighbours: float) -> tuple[float, float | None]:
    """ρ∞ and α_c = c/(neighbours·ρ0) of coordination under imitation: all or nothing, and no drift on a tie."""
    cooperating = neighbours * rho0
    alpha_c = game.c / cooperating if cooperating > 0 else np.inf
    if not np.isfinite(alpha_c):
        return rho0, None
    low, high = break_even(game.alpha, game.c)
    if rho0 == 1 or low <= cooperating <= high:
        return rho0, alpha_c
    return float(cooperating > high), alpha_c


def check_rounds(rounds: ArrayLike) -> IntArray | FloatArray:
    array = np.asarray(rounds)
    if array.ndim != 1 or array.dtype.kind not in "iuf" or not (np.isfinite(array) & (array >= 0)).all():
        raise InputError("rounds must list numbers that are at least 0, such as range(100) or a run's t")
    return array


def _name(thing: object) -> str:
    return f"the class {thing.__name__} itself" if isinstance(thing, type) else type(thing).__name__
