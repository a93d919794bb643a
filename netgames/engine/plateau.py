"""The test that ends a realization in which players keep changing but ρ no longer drifts. See docs/plateaus.md."""

import math

import numpy as np

from netgames.arrays import FloatArray
from netgames.engine.grid import GRID
from netgames.engine.population import Population, Sums
from netgames.engine.rounds import CHANGES, COOPERATORS_SUM
from netgames.engine.run import Stop
from netgames.engine.settings import Settings

FIRST_CHECK = 128
# Four a doubling, so that half of each is an earlier one.
CHECKS = GRID[FIRST_CHECK // 2 <= GRID][::8]
SMALLEST_TOLERANCE = 0.002
NEGLIGIBLE = 0.001  # of ρ
TURN = 0.0003  # of ρ
TURNOVER = 10  # changes in the window, for each player who may change
TURNOVER_AFTER_APPROACH = 19  # just under twice that, so that the check at twice the rounds has it
TURNOVER_AFTER_TURN = 100
PATIENCE = 10_000  # revisions a player
PATIENCE_WITH_CREEP = 50_000
PACE_TOLERANCE = 0.1
MARGIN = 20  # standard deviations between a minority and its end
BORDERS = 0.1  # players who may change, for each of the minority
FREE_WALK = 0.05  # in √changes: a random walk of the cooperators' number spreads by about 0.4


class PlateauTest:
    """Looks at the second half of the run so far, so that it adapts to any time scale."""

    stop: Stop = "plateau"

    def __init__(self, settings: Settings) -> None:
        self._first = max(settings.min_rounds, FIRST_CHECK)
        self._pace = settings.pace
        self._has_mistakes = settings.epsilon > 0
        self._sums: dict[int, Sums] = {}
        self._approach: float | None = None  # how far ρ had lately moved when it first looked steady
        self._has_turned = False

    def next_check(self, now: int) -> int:
        return int(CHECKS[np.searchsorted(CHECKS, now, side="right")])

    def check(self, population: Population) -> Sums | None:
        now = population.round
        self._sums[now] = population.sums()
        half = self._sums.pop(now // 2, None)
        if half is None or now < self._first:
            return None
        rho, noise = _mean_rho(population, now // 2, now, 4), 0.5 / math.sqrt(population.n)
        early, late = np.diff(population.history[np.searchsorted(GRID, [now // 2, now * 3 // 4, now]), CHANGES])
        players = self._players(population)
        turnover = (early + late) / players if players else math.inf
        is_steady = (
            np.ptp(rho) <= max(SMALLEST_TOLERANCE, noise)
            and turnover >= TURNOVER
            # A minority that is dying out, or taking off, barely moves ρ but shows in the number of changes.
            and abs(late - early) <= PACE_TOLERANCE * min(early, late)
            and not self._may_die_out(population, rho, early + late)
        )
        # Only in a large network are the error bars small enough for a creep to matter.
        return (
            half if is_steady and not (noise < SMALLEST_TOLERANCE and self._creeps(population, rho, turnover)) else None
        )

    def _players(self, population: Population) -> int:
        """Those who must have had time to change back and forth, which at the bottom of a dip they have not."""
        players = int(population.candidates.size.sum())
        # Under faint noise everyone may change, but hardly anyone ever will.
        return (
            players if population.round < PATIENCE / self._pace else min(players, int(population.tally["unsatisfied"]))
        )

    def _may_die_out(self, population: Population, rho: FloatArray, changes: int) -> bool:
        """A minority that wanders slowly can look flat for a while, and then vanish for good."""
        switch = population.tables.switch if population.tables else None
        if self._has_mistakes or (switch is not None and switch.all()):
            return False
        now, minority = population.round, min(rho.mean(), 1 - rho.mean())
        spread = _mean_rho(population, now // 4, now, 12).std()
        # Where domains coarsen, as on a ring, ρ is flat only for want of changes.
        may_coarsen = population.is_noisy or population.candidates.size.sum() < BORDERS * minority * population.n
        walks_freely = may_coarsen and spread * population.n > FREE_WALK * math.sqrt(changes)
        return bool(walks_freely or (NEGLIGIBLE < minority < MARGIN * spread and now < PATIENCE / self._pace))

    def _creeps(self, population: Population, rho: FloatArray, turnover: float) -> bool:
        """At the top of an overshoot ρ is flat too. Only a longer look shows that it has turned."""
        now = population.round
        if self._approach is None:
            self._approach = float(rho.mean() - _mean_rho(population, now // 16, now // 8, 1)[0])
        if abs(self._approach) <= NEGLIGIBLE:
            return False
        if turnover >= TURNOVER_AFTER_APPROACH:
            step = rho[2:].mean() - _mean_rho(population, now // 4, now // 2, 1)[0]
            self._has_turned |= bool(step * np.sign(self._approach) < -TURN)
        has_trend = abs(np.sign(np.diff(rho)).sum()) == rho.size - 1 and np.ptp(rho) > NEGLIGIBLE
        needed = TURNOVER_AFTER_TURN if self._has_turned else TURNOVER_AFTER_APPROACH
        return bool(has_trend or turnover < needed) and now < PATIENCE_WITH_CREEP / self._pace


def _mean_rho(population: Population, first: int, last: int, blocks: int) -> FloatArray:
    """Over blocks of rounds that are as equal as the record allows."""
    edges = np.searchsorted(GRID, np.linspace(first, last, blocks + 1))
    return np.diff(population.history[edges, COOPERATORS_SUM]) / np.diff(GRID[edges]) / population.n
