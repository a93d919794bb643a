"""The test that ends a realization in which players keep changing but ρ no longer drifts."""

import math

import numpy as np

from netgames.engine.grid import GRID
from netgames.engine.population import Population, Sums
from netgames.engine.rounds import CHANGES, COOPERATORS_SUM
from netgames.engine.run import Stop
from netgames.engine.settings import Settings

FIRST_CHECK = 128
# Four a doubling, so that half of each is an earlier one.
CHECKS = GRID[FIRST_CHECK // 2 <= GRID][::8]
BLOCKS = 4
SMALLEST_TOLERANCE = 0.002
TURNOVER = 10  # changes in the window, for each player who may change
PATIENCE = 10_000  # revisions a player
PACE_TOLERANCE = 0.1


class PlateauTest:
    """Looks at the second half of the run so far, so that it adapts to any time scale. See docs/model.md."""

    stop: Stop = "plateau"

    def __init__(self, settings: Settings) -> None:
        self._first = max(settings.min_rounds, FIRST_CHECK)
        self._patience = PATIENCE / settings.q
        self._sums: dict[int, Sums] = {}

    def next_check(self, now: int) -> int:
        return int(CHECKS[np.searchsorted(CHECKS, now, side="right")])

    def check(self, population: Population) -> Sums | None:
        now = population.round
        self._sums[now] = population.sums()
        half = self._sums.pop(now // 2, None)
        if half is None or now < self._first:
            return None
        block = now // (2 * BLOCKS)
        edges = population.history[np.searchsorted(GRID, half.round + block * np.arange(BLOCKS + 1))]
        changes = np.diff(edges[:, CHANGES])
        rho = np.diff(edges[:, COOPERATORS_SUM]) / (block * population.n)
        flat = np.ptp(rho) <= max(SMALLEST_TOLERANCE, 0.5 / math.sqrt(population.n))
        return half if flat and self._has_mixed(population, changes) and _keeps_pace(changes) else None

    def _has_mixed(self, population: Population, changes: np.ndarray) -> bool:
        """At the bottom of a dip ρ is flat too, but the players have not yet had time to change back and forth."""
        players = int(population.candidates.size.sum())
        if population.round >= self._patience:
            # Under faint noise everyone may change, but hardly anyone ever will.
            players = min(players, int(population.tally["unsatisfied"]))
        return bool(changes.sum() >= TURNOVER * players)


def _keeps_pace(changes: np.ndarray) -> bool:
    """A minority that is dying out, or taking off, barely moves ρ but shows in the number of changes."""
    early, late = changes[: BLOCKS // 2].sum(), changes[BLOCKS // 2 :].sum()
    return bool(abs(late - early) <= PACE_TOLERANCE * min(early, late))
