"""Rules that react to their own payoff, to their neighbours' actions, or to what they remember.

Each is written as a user's would be: `revise(player)` returns the chance of each action for one `Player`, and
`memory(action, count)` says what a player remembers at the start.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.arrays import FloatArray
from netgames.errors import InputError
from netgames.model.parameters import Parameter, check_rule_field
from netgames.model.player import Player


@dataclass(frozen=True)
class Aspiration:
    """Leave an action that earns less than the aspiration, for any other (Chen and Wang, 2008)."""

    aspiration: Parameter = 1.0
    temperature: Parameter = 0.1

    def __post_init__(self) -> None:
        check_rule_field(self, "aspiration")
        check_rule_field(self, "temperature", above=0)

    def revise(self, player: Player) -> FloatArray:
        leaves = 1 / (1 + np.exp((player.payoff - self.aspiration) / self.temperature))
        return np.where(player.plays, 1 - leaves, leaves / (player.plays.size - 1))


@dataclass(frozen=True)
class Conformity:
    """Copy a random neighbour, the more readily the more neighbours act as it does (Szolnoki and Perc, 2015)."""

    temperature: Parameter = 0.1

    def __post_init__(self) -> None:
        check_rule_field(self, "temperature", above=0)

    def revise(self, player: Player) -> FloatArray:
        s = player.neighbours
        picked = s / np.where(player.k > 0, player.k, 1)
        copied = np.where(player.plays, 0, picked / (1 + np.exp((s[player.action] - s) / self.temperature)))
        return np.where(player.plays, 1 - copied.sum(), copied)


@dataclass(frozen=True)
class Reinforcement:
    """Repeat what earns more than the aspiration (Bush and Mosteller, 1955; Ezaki and others, 2016)."""

    aspiration: Parameter = 1.0
    sensitivity: Parameter = 1.0

    def __post_init__(self) -> None:
        check_rule_field(self, "aspiration")
        check_rule_field(self, "sensitivity", at_least=0)

    def memory(self, action: int, count: int) -> dict[str, Any]:
        if count != 2:
            raise InputError(f"reinforcement is for two actions, and this game has {count}; choose q_learning")
        return {"cooperates": 0.5}

    def revise(self, player: Player) -> FloatArray:
        cooperates = player.memory["cooperates"]
        repeats = np.where(player.action == 1, cooperates, 1 - cooperates)
        stimulus = np.tanh(self.sensitivity * (player.payoff - self.aspiration))
        repeats = repeats + stimulus * np.where(stimulus >= 0, 1 - repeats, repeats)
        player.memory["cooperates"] = np.where(player.action == 1, repeats, 1 - repeats)
        return np.where(player.plays, repeats, 1 - repeats)


@dataclass(frozen=True)
class QLearning:
    """Learn what each action is worth after each other, and mostly take the best (Watkins and Dayan, 1992)."""

    learning_rate: Parameter = 0.8
    discount: Parameter = 0.8
    exploration: Parameter = 0.02

    def __post_init__(self) -> None:
        for key in ("learning_rate", "discount", "exploration"):
            check_rule_field(self, key, at_least=0, at_most=1)

    def memory(self, action: int, count: int) -> dict[str, Any]:
        return {"Q": np.zeros((count, count)), "before": action}

    def revise(self, player: Player) -> FloatArray:
        Q, z, x = player.memory["Q"], player.memory["before"], player.action
        Q[z, x] += self.learning_rate * (player.payoff + self.discount * Q[x].max() - Q[z, x])
        player.memory["before"] = x
        best = Q[x] == Q[x].max()
        return best * ((1 - self.exploration) / best.sum()) + self.exploration / best.size
