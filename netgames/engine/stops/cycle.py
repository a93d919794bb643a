"""The test that ends a realization which leaves nothing to chance and has come back to an earlier state."""

import numpy as np

from netgames.engine.stops.view import Ending, PopulationView
from netgames.engine.totals import Totals


class CycleTest:
    """Brent's method: compare each state with one that is saved at rounds 1, 2, 4, 8 and so on."""

    def __init__(self) -> None:
        self._saved: tuple[Totals, tuple[int, ...], np.ndarray] | None = None

    def next_look(self, now: int) -> int:
        return now + 1

    def look(self, population: PopulationView) -> Ending | None:
        now, counts = population.round, (*population.counts.tolist(), population.unsatisfied)
        if self._saved and now > self._saved[0].round:
            totals, saved_counts, snapshot = self._saved
            # The counts spare most rounds a pass over all players.
            if counts == saved_counts and np.array_equal(population.snapshot(), snapshot):
                return Ending("cycle", (totals, population.totals())) if population.is_deterministic else None
        if self._saved is None or now >= 2 * self._saved[0].round:
            self._saved = (population.totals(), counts, population.snapshot().copy())
        return None
