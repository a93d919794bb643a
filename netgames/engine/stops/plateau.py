"""The test that ends a realization in which players keep changing but no action's share drifts any more."""

import math
from bisect import bisect_right
from functools import cache

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.settings import Settings
from netgames.engine.stops.view import Ending, PopulationView
from netgames.engine.totals import Totals

# Four a doubling, so that half of each is an earlier one. The first whole window ends at round 128.
LOOKS = RECORD_TIMES[RECORD_TIMES >= 64][::8].tolist()
SMALLEST_TOLERANCE = 0.002
NEGLIGIBLE = 0.001  # of a share
TURNOVER = 10  # changes in the window, for each player who may change
PATIENCE = 10_000  # revisions a player
PACE_TOLERANCE = 0.1
MARGIN = 20  # standard deviations between a minority and its end
BORDERS = 0.1  # players who may change, for each of the minority
FREE_WALK = 0.05  # in √changes: a random walk of an action's players spreads by about 0.4
STUCK = 0.4  # the share of the players who cannot change
SMALLEST_TREND = 0.0005  # of a share over a window; a creep at that pace makes 0.002 in ten times the rounds


class PlateauTest:
    """Looks at the second half of the run so far, so that it adapts to any time scale."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._totals: dict[int, Totals] = {}
        self._due: int | None = None  # the earliest stop, which is set when the shares first look steady

    def next_look(self, now: int) -> int:
        return LOOKS[bisect_right(LOOKS, now)]

    def look(self, population: PopulationView) -> Ending | None:
        now = population.round
        if now != self.next_look(now - 1):
            return None
        self._totals[now] = population.totals()
        half = self._totals.pop(now // 2, None)
        if half is None or not self._has_settled(population) or population.only_improves:
            return None
        early, late = _mean_shares(population, now // 2, now, 2).T
        return Ending("plateau", (half, self._totals[now]), late - early)

    def _has_settled(self, population: PopulationView) -> bool:
        now, noise = population.round, 0.5 / math.sqrt(population.n)
        shares, tolerance = _mean_shares(population, now // 2, now, 4), max(SMALLEST_TOLERANCE, noise)
        actions = [1] if len(shares) == 2 else list(range(len(shares)))  # of two shares, one says all
        spread = np.ptp(shares[actions], axis=1).max()
        early, late = np.diff(population.changes(np.array([now // 2, now * 3 // 4, now])))
        if now == self._due:  # a creep may never end, so only a jump prolongs a second look
            is_steady = spread <= 2 * tolerance
        else:
            is_steady = (
                spread <= tolerance
                and early + late >= TURNOVER * self._players(population)
                # A minority that is dying out, or taking off, barely moves a share but shows in the number of changes.
                and abs(late - early) <= PACE_TOLERANCE * min(early, late)
            )
        if not is_steady:
            return False
        # The means over many swings are flat, even while the swings grow.
        before, after = _swings(population, now // 2, now, 2).T
        if (abs(after - before) > np.maximum(tolerance, PACE_TOLERANCE * before)).any():
            return False
        if self._due is None:
            # Only in a large network are the error bars small enough for a creep to matter.
            creeps = noise < SMALLEST_TOLERANCE and any(_may_creep(population, x, shares[x]) for x in actions)
            self._due = LOOKS[bisect_right(LOOKS, min(2 * now if creeps else now, self._settings.max_rounds)) - 1]
        if now < max(self._due, self._settings.min_rounds):
            return False
        return population.revives or not any(self._may_die_out(population, x, shares[x], early + late) for x in actions)

    def _players(self, population: PopulationView) -> int:
        """Those who must have had time to change back and forth, which at the bottom of a dip they have not."""
        # Under faint noise everyone may change, but hardly anyone ever will.
        players = population.may_change
        return players if self._is_early(population) else min(players, population.unsatisfied)

    def _may_die_out(self, population: PopulationView, action: int, share: FloatArray, changes: int) -> bool:
        """A minority that wanders slowly can look flat for a while, and then vanish for good."""
        now, minority = population.round, min(share.mean(), 1 - share.mean())
        spread = _mean_shares(population, now // 4, now, 12)[action].std()
        # Where domains coarsen, as on a ring, a share is flat only for want of changes.
        may_coarsen = population.is_noisy or population.may_change < BORDERS * minority * population.n
        walks_freely = may_coarsen and spread * population.n > FREE_WALK * math.sqrt(changes)
        spread = max(spread, _swings(population, now // 2, now, 1)[action, 0])
        return bool(walks_freely or (NEGLIGIBLE < minority < MARGIN * spread and self._is_early(population)))

    def _is_early(self, population: PopulationView) -> bool:
        return population.round < PATIENCE / self._settings.pace


def _may_creep(population: PopulationView, action: int, share: FloatArray) -> bool:
    """At the top of an overshoot a share is flat too. There, many players are stuck, or a trend has just begun."""
    now, trend = population.round, share[-1] - share[0]
    has_trend = abs(trend) > SMALLEST_TREND and (np.diff(share) * trend > 0).all()
    # The tail of an arrival is no creep: it follows a much larger step the same way.
    step = share.mean() - _mean_shares(population, now // 4, now // 2, 1)[action, 0]
    return bool((has_trend and step / trend < 2) or population.may_change < (1 - STUCK) * population.n)


def _mean_shares(population: PopulationView, first: int, last: int, blocks: int) -> FloatArray:
    """A row for each action, and a column for each block of rounds."""
    edges, lengths = _blocks(first, last, blocks)
    sums = population.count_sums(edges)
    return (sums[:, 1:] - sums[:, :-1]) / lengths / population.n


def _swings(population: PopulationView, first: int, last: int, blocks: int) -> FloatArray:
    """Likewise the standard deviation of each share from round to round, or 0 if it is not followed."""
    edges, lengths = _blocks(first, last, blocks)
    if (squares := population.count_squares(edges)) is None:
        return np.zeros((population.counts.size, blocks))
    means = _mean_shares(population, first, last, blocks)
    return np.sqrt(np.maximum(np.diff(squares) / lengths / population.n**2 - means**2, 0))


@cache
def _blocks(first: int, last: int, count: int) -> tuple[IntArray, IntArray]:
    """The edges and lengths of blocks of rounds that are as equal as the record times allow."""
    edges = RECORD_TIMES[np.searchsorted(RECORD_TIMES, np.linspace(first, last, count + 1))]
    return edges, np.diff(edges)
