"""The test that ends a realization in which players keep changing but ρ no longer drifts."""

import math

import numpy as np

from netgames.arrays import FloatArray
from netgames.engine.grid import GRID
from netgames.engine.population import Population, Sums
from netgames.engine.rounds import CHANGES, COOPERATORS_SUM
from netgames.engine.run import Stop
from netgames.engine.settings import Settings

# Four a doubling, so that half of each is an earlier one. The first whole window ends at round 128.
CHECKS = GRID[GRID >= 64][::8]
SMALLEST_TOLERANCE = 0.002
NEGLIGIBLE = 0.001  # of ρ
TURNOVER = 10  # changes in the window, for each player who may change
PATIENCE = 10_000  # revisions a player
PACE_TOLERANCE = 0.1
MARGIN = 20  # standard deviations between a minority and its end
BORDERS = 0.1  # players who may change, for each of the minority
FREE_WALK = 0.05  # in √changes: a random walk of the cooperators' number spreads by about 0.4
STUCK = 0.4  # the share of the players who cannot change
SMALLEST_TREND = 0.0005  # of ρ over a window; a creep at that pace makes 0.002 in ten times the rounds


class PlateauTest:
    """Looks at the second half of the run so far, so that it adapts to any time scale."""

    stop: Stop = "plateau"

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._sums: dict[int, Sums] = {}
        self._due: int | None = None  # the earliest stop, which is set when ρ first looks steady

    def next_check(self, now: int) -> int:
        return int(CHECKS[np.searchsorted(CHECKS, now, side="right")])

    def check(self, population: Population) -> Sums | None:
        now = population.round
        self._sums[now] = population.sums()
        half = self._sums.pop(now // 2, None)
        if half is None:
            return None
        rho, noise = _mean_rho(population, now // 2, now, 4), 0.5 / math.sqrt(population.n)
        tolerance = max(SMALLEST_TOLERANCE, noise)
        early, late = np.diff(population.history[np.searchsorted(GRID, [now // 2, now * 3 // 4, now]), CHANGES])
        if now == self._due:  # a creep may never end, so only a jump prolongs a second look
            is_steady = np.ptp(rho) <= 2 * tolerance
        else:
            is_steady = (
                np.ptp(rho) <= tolerance
                and early + late >= TURNOVER * self._players(population)
                # A minority that is dying out, or taking off, barely moves ρ but shows in the number of changes.
                and abs(late - early) <= PACE_TOLERANCE * min(early, late)
            )
        if not is_steady:
            return None
        if self._due is None:
            # Only in a large network are the error bars small enough for a creep to matter.
            until = 2 * now if noise < SMALLEST_TOLERANCE and _may_creep(population, rho) else now
            self._due = int(CHECKS[min(until, self._settings.max_rounds) >= CHECKS][-1])
        if now < max(self._due, self._settings.min_rounds) or self._may_die_out(population, rho, early + late):
            return None
        return half

    def _players(self, population: Population) -> int:
        """Those who must have had time to change back and forth, which at the bottom of a dip they have not."""
        players = int(population.candidates.size.sum())
        # Under faint noise everyone may change, but hardly anyone ever will.
        return players if self._is_early(population) else min(players, int(population.tally["unsatisfied"]))

    def _may_die_out(self, population: Population, rho: FloatArray, changes: int) -> bool:
        """A minority that wanders slowly can look flat for a while, and then vanish for good."""
        switch = population.tables.switch if population.tables else None
        if self._settings.epsilon or (switch is not None and switch.all()):
            return False
        now, minority = population.round, min(rho.mean(), 1 - rho.mean())
        spread = _mean_rho(population, now // 4, now, 12).std()
        # Where domains coarsen, as on a ring, ρ is flat only for want of changes.
        may_coarsen = population.is_noisy or population.candidates.size.sum() < BORDERS * minority * population.n
        walks_freely = may_coarsen and spread * population.n > FREE_WALK * math.sqrt(changes)
        return bool(walks_freely or (NEGLIGIBLE < minority < MARGIN * spread and self._is_early(population)))

    def _is_early(self, population: Population) -> bool:
        return population.round < PATIENCE / self._settings.pace


def plateau_drift(population: Population) -> float:
    """The mean ρ of the window's second half less that of its first."""
    early, late = _mean_rho(population, population.round // 2, population.round, 2)
    return float(late - early)


def _may_creep(population: Population, rho: FloatArray) -> bool:
    """At the top of an overshoot ρ is flat too. There, many players are stuck, or a trend has just begun."""
    now, trend = population.round, rho[-1] - rho[0]
    has_trend = abs(trend) > SMALLEST_TREND and (np.diff(rho) * trend > 0).all()
    # The tail of an arrival is no creep: it follows a much larger step the same way.
    step = rho.mean() - _mean_rho(population, now // 4, now // 2, 1)[0]
    return bool((has_trend and step / trend < 2) or population.candidates.size.sum() < (1 - STUCK) * population.n)


def _mean_rho(population: Population, first: int, last: int, blocks: int) -> FloatArray:
    """Over blocks of rounds that are as equal as the record allows."""
    edges = np.searchsorted(GRID, np.linspace(first, last, blocks + 1))
    return np.diff(population.history[edges, COOPERATORS_SUM]) / np.diff(GRID[edges]) / population.n
