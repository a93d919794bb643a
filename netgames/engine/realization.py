"""What the engines are asked to play, apart from the network and the random numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netgames.arrays import BoolArray, FloatArray
from netgames.engine.choice import needs_lanes
from netgames.engine.settings import Settings
from netgames.engine.stops.sampling import Sampler
from netgames.model.games import Game
from netgames.model.rules import Rule


@dataclass(frozen=True, eq=False)
class Minority:
    rule: Rule
    epsilon: float
    members: BoolArray


@dataclass(frozen=True, eq=False)
class Realization:
    game: Game
    rule: Rule
    settings: Settings
    start: np.ndarray  # each player's action
    frozen: np.ndarray | None = None
    minority: Minority | None = None
    memories: Sequence[FloatArray] = ()  # those of an earlier `Run`, to go on from
    samplers: Sequence[Sampler] = ()

    @cached_property
    def needs_lanes(self) -> bool:
        return needs_lanes(self.game, self.rule, self.start.size, self.minority is not None)

    @property
    def rules(self) -> list[tuple[Rule, float]]:
        """The majority's and any minority's, each with its chance of a mistake."""
        others = [(self.minority.rule, self.minority.epsilon)] if self.minority else []
        return [(self.rule, self.settings.epsilon), *others]
