"""All that a stop may know of a realization, and what it answers. Arrays by action have one entry for each."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.engine.run import Stop
from netgames.engine.totals import Totals


@dataclass(frozen=True)
class Ending:
    stop: Stop
    window: tuple[Totals, Totals] | None = None  # the totals at both ends of the rounds to average
    drift: FloatArray | None = None  # by action, its mean share in the window's second half less that in the first


class PopulationView(Protocol):
    """One realization after `round` rounds. A stop reads only what it needs, so the answers may be worked out late."""

    @property
    def n(self) -> int: ...

    @property
    def round(self) -> int: ...

    @property
    def at_rest(self) -> bool:
        """Whether nobody can ever change again."""

    @property
    def counts(self) -> IntArray:
        """By action, its number of players."""

    @property
    def unsatisfied(self) -> int:
        """How many players would gain by another action."""

    @property
    def may_change(self) -> int:
        """About how many players have a chance to change."""

    @property
    def is_noisy(self) -> bool:
        """Whether revisers make mistakes, through epsilon or by their rule."""

    @property
    def revives(self) -> bool:
        """Whether an action that has died out always comes back."""

    @property
    def is_deterministic(self) -> bool:
        """Whether each state decides the next, so that it may cycle."""

    @property
    def only_improves(self) -> bool:
        """Whether players switch only for a gain and have an equilibrium to reach, however long they hover first."""

    @property
    def is_known_in_full(self) -> bool:
        """False if those two rest on the situations met so far, and may yet turn false."""

    def count_sums(self, times: IntArray, /) -> IntArray:
        """(actions, times): `Totals.counts` at these past record times."""

    def count_squares(self, times: IntArray, /) -> FloatArray | None:
        """Likewise the sums of their squares, from an engine whose shares can swing."""

    def changes(self, times: IntArray, /) -> IntArray:
        """The number of changes of action up to each of these past record times."""

    def totals(self, with_present: bool = False) -> Totals:
        """Over the rounds before this one, or with it."""

    def actions(self) -> np.ndarray:
        """A copy of each player's."""

    def snapshot(self) -> np.ndarray:
        """Equal for two rounds only if they have the same state. It need not be a copy."""
