"""Copies of built-in games and rules, as a user would write them."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class OwnFermi:
    temperature: float

    def copy_probability(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        return 1 / (1 + np.exp((own - other) / self.temperature))


@dataclass(frozen=True)
class OwnGroupGoods:
    r: float = 4.0
    fine: float = 0.0
    fee: float = 0.0

    actions = ("defect", "cooperate", "punish")
    cooperative = ("cooperate", "punish")

    def group_payoff(self, x: np.ndarray, s: np.ndarray, size: np.ndarray) -> np.ndarray:
        defectors, punishers, others = s[0], s[2], np.maximum(size - 1, 1)
        share = self.r * (size - defectors) / size
        cost = np.where(x == 0, self.fine * punishers / others, 1) + np.where(x == 2, self.fee * defectors / others, 0)
        return share - cost


@dataclass(frozen=True)
class OwnQLearning:
    learning_rate: float = 0.8
    discount: float = 0.8
    exploration: float = 0.02

    def memory(self, action: int, count: int) -> dict[str, Any]:
        return {"values": np.zeros((count, count)), "previous": action}

    def revise(self, player: Any) -> np.ndarray:
        values, previous, action = player.memory["values"], player.memory["previous"], player.action
        target = player.payoff + self.discount * np.max(values[action])
        values[previous, action] += self.learning_rate * (target - values[previous, action])
        player.memory["previous"] = action
        best = values[action] == np.max(values[action])
        return (1 - self.exploration) * best / np.sum(best) + self.exploration / len(best)
