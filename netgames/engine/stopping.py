"""The tests that end a realization which does not come to rest."""

import math
from typing import Protocol

import numpy as np

from netgames.engine.grid import GRID
from netgames.engine.population import Population, Sums
from netgames.engine.rounds import CHANGES, COOPERATORS_SUM
from netgames.engine.run import Stop
from netgames.engine.settings import MAX_ROUNDS, Settings
from netgames.model.tables import Tables

FIRST_CHECK = 128
# Four a doubling, so that half of each is an earlier one.
CHECKS = GRID[FIRST_CHECK // 2 <= GRID][::8]
BLOCKS = 4
SMALLEST_TOLERANCE = 0.002
TURNOVER = 10  # changes in the window, for each player who may change
PATIENCE = 10_000  # revisions a player
PACE_TOLERANCE = 0.1


class StopTest(Protocol):
    stop: Stop

    def next_check(self, now: int) -> int:
        """The next round at which `check` must be called."""

    def check(self, population: Population) -> Sums | None:
        """If the realization is over, the sums at the start of the window to average."""


def stop_test(tables: Tables, settings: Settings) -> StopTest:
    chance = tables.switch
    if chance is not None and settings.q == 1 and ((chance == 0) | (chance == 1)).all():
        return CycleTest()
    # Players who only ever improve may hover for long before they reach an equilibrium; that is no plateau.
    only_improves = chance is not None and not chance[tables.gain <= 0].any()
    return PlateauTest(settings) if settings.detect_plateau and not only_improves else NoTest()


class NoTest:
    stop: Stop = "max_rounds"

    def next_check(self, now: int) -> int:
        return MAX_ROUNDS + 1

    def check(self, population: Population) -> Sums | None:
        return None


class CycleTest:
    """Brent's method: compare each state with one that is saved at rounds 1, 2, 4, 8 and so on."""

    stop: Stop = "cycle"

    def __init__(self) -> None:
        self._saved: tuple[Sums, tuple[int, int], np.ndarray] | None = None

    def next_check(self, now: int) -> int:
        return now + 1

    def check(self, population: Population) -> Sums | None:
        counts = (int(population.tally["cooperators"]), int(population.tally["unsatisfied"]))
        if self._saved:
            sums, saved_counts, saved_records = self._saved
            if counts == saved_counts and np.array_equal(population.board.records, saved_records):
                return sums
        if self._saved is None or population.round >= 2 * self._saved[0].round:
            self._saved = (population.sums(), counts, population.board.records.copy())
        return None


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
