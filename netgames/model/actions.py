"""A game's actions. A game that names them has `actions`, and may list some as `cooperative`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.errors import ParameterError

MOST_ACTIONS = 16
_SUFFIXES = ("_sem", "_low", "_high")  # of the metrics that go with share/NAME and survival/NAME


@dataclass(frozen=True)
class Actions:
    names: tuple[str, ...] = ()  # none, for a game in which 0 defects and 1 cooperates
    cooperative: tuple[int, ...] = (1,)  # those that count towards ρ

    @property
    def count(self) -> int:
        return len(self.names) or 2

    @property
    def started(self) -> int:
        """Of two actions, the one whose share `rho0` sets: the one that cooperates, or else the second."""
        if "cooperate" in self.names:
            return self.names.index("cooperate")
        return self.cooperative[0] if len(self.cooperative) == 1 else 1

    def cooperates(self, state: np.ndarray) -> np.ndarray:
        return np.isin(np.arange(self.count), self.cooperative)[state]


def actions_of(game: object) -> Actions:
    if (listed := getattr(game, "actions", None)) is None:
        if hasattr(game, "group_payoff"):
            raise ParameterError("actions", None, f"is missing from {type(game).__name__}; list its actions' names")
        return Actions()
    names = checked_names(listed)
    cooperative = getattr(game, "cooperative", ())
    cooperative = [cooperative] if isinstance(cooperative, str) else [str(name) for name in cooperative]
    if unknown := [name for name in cooperative if name not in names]:
        raise ParameterError("cooperative", unknown[0], f"is not an action; choose from {', '.join(names)}")
    return Actions(names, tuple(position for position, name in enumerate(names) if name in cooperative))


def checked_names(listed: Any) -> tuple[str, ...]:
    if not isinstance(listed, list | tuple | np.ndarray) or not 2 <= len(listed) <= MOST_ACTIONS:
        raise ParameterError("actions", listed, f"is not a list of 2 to {MOST_ACTIONS} names; write one like [a,b,c]")
    names = tuple(str(name) for name in listed)
    shown = f"[{','.join(names)}]"
    for name, given in zip(names, listed, strict=True):
        if (
            isinstance(given, bool)
            or not isinstance(given, str | int | np.integer)
            or not name.isprintable()
            or not name
        ):
            raise ParameterError(
                "actions", shown, f"has {given!r} for a name; write each as one line of text, in quotes"
            )
        if names.count(name) > 1:
            raise ParameterError("actions", shown, f"repeats {name}; give each action its own name")
        if clash := [name + suffix for suffix in _SUFFIXES if name + suffix in names]:
            raise ParameterError("actions", shown, f"has {clash[0]}, which names a metric of {name}; rename it")
    return names
