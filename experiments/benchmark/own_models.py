"""Copies of built-in games and rules, as a user would write them."""

from dataclasses import dataclass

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
