"""The tests that end a realization which does not come to rest."""

from typing import Protocol

import numpy as np

from netgames.engine.plateau import PlateauTest
from netgames.engine.population import Population, Sums
from netgames.engine.run import Stop
from netgames.engine.settings import MAX_ROUNDS, Settings
from netgames.model.tables import Tables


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
