"""What the theories share: which cases the paper covers, what counts as a tie, roots, and the rounds of a curve."""

from collections.abc import Callable
from typing import Protocol, cast

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray, IntArray
from netgames.engine.settings import Settings
from netgames.errors import InputError
from netgames.model.games import Game
from netgames.model.player import revision_of
from netgames.model.rules import Rule, law_of
from netgames.model.tables import TIE_TOLERANCE
from netgames.parts import trait

DEFAULT_ROUNDS = range(201)


class PaperGame(Protocol):
    """A game whose trait `mean_field` is "substitutes", or "complements". Only the second has an alpha."""

    c: float
    alpha: float


def in_paper(game: Game, rule: Rule) -> bool:
    return _is_paper_game(game) and _is_paper_rule(rule)


def paper_game(theory: str, game: Game) -> tuple[PaperGame, bool]:
    """The game, and whether it is one of substitutes."""
    if not _is_paper_game(game):
        raise InputError(
            f"{theory} does not cover {_name(game)}; "
            "pass BestShot(…) or Coordination(…) with one number for each parameter, or use master_equations"
        )
    return cast(PaperGame, game), trait(game, "mean_field") == "substitutes"


def responds_best(theory: str, rule: Rule) -> bool:
    """Whether the rule is the paper's best response rather than its imitation."""
    if not _is_paper_rule(rule):
        raise InputError(
            f"{theory} does not cover {_name(rule)}; pass BestResponse(), or ProportionalImitation() without phi=pair"
        )
    return law_of(rule).takes_any_gain


def has_memory(rule: Rule, count: int = 2) -> bool:
    return law_of(rule).method == "revise" and hasattr(rule, "memory") and revision_of(rule, count, 0).memory_size > 0


def pace(q: float, update: str) -> float:
    """The time that a round takes: how often a player revises in it."""
    return Settings(q if update == "sync" else 1.0, update=update).pace


def break_even(benefit: float, c: float) -> tuple[float, float]:
    """The counts j at which benefit·j equals c up to rounding, as a closed interval. Beyond it, cooperating pays."""
    count = c / benefit if benefit > 0 else np.inf
    return count * (1 - TIE_TOLERANCE), count * (1 + TIE_TOLERANCE)


def imitation_outcome(game: PaperGame, rho0: float, neighbours: float) -> tuple[float, float | None]:
    """ρ∞ and α_c = c/(neighbours·ρ0) of coordination under imitation: all or nothing, and no drift on a tie."""
    cooperating = neighbours * rho0
    alpha_c = game.c / cooperating if cooperating > 0 else np.inf
    if not np.isfinite(alpha_c):
        return rho0, None
    low, high = break_even(game.alpha, game.c)
    if rho0 == 1 or low <= cooperating <= high:
        return rho0, alpha_c
    return float(cooperating > high), alpha_c


def root(falling: Callable[[float], float], low: float, high: float) -> float:
    """Where a function falls through zero, to the last digit. Loading scipy's solvers would take far longer."""
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return float(high)


def check_rounds(rounds: ArrayLike) -> IntArray | FloatArray:
    array = np.asarray(rounds)
    if array.ndim != 1 or array.dtype.kind not in "iuf" or not (np.isfinite(array) & (array >= 0)).all():
        raise InputError("rounds must list numbers that are at least 0, such as range(100) or a run's t")
    return array


def _is_paper_game(game: Game) -> bool:
    return bool(trait(game, "mean_field")) and not any(np.ndim(getattr(game, key, 0)) for key in ("c", "alpha"))


def _is_paper_rule(rule: Rule) -> bool:
    return not isinstance(rule, type) and law_of(rule).has_mean_field


def _name(thing: object) -> str:
    return f"the class {thing.__name__} itself" if isinstance(thing, type) else type(thing).__name__
