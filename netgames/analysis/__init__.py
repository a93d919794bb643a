"""What a game allows, whatever the dynamics: its extreme equilibria, its optimum, and the best players to seed."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from netgames.analysis.checks import check_game, check_seed_game

if TYPE_CHECKING:
    from netgames.analysis.extremes import Equilibria, Extreme, equilibria, is_nash
    from netgames.analysis.seeding import Seeds, best_seeds

# Raise it with any change that alters an answer, so that stored answers are found again.
ANALYSIS_VERSION = 1

__all__ = [
    "ANALYSIS_VERSION",
    "Equilibria",
    "Extreme",
    "Seeds",
    "best_seeds",
    "check_game",
    "check_seed_game",
    "equilibria",
    "is_nash",
]

_MODULES = {"extremes": ("Equilibria", "Extreme", "equilibria", "is_nash"), "seeding": ("Seeds", "best_seeds")}


def __getattr__(name: str) -> Any:
    """The searches load numba, so they are imported on first use."""
    if module := next((module for module, names in _MODULES.items() if name in names), None):
        return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
