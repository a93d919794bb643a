"""The fixed window, which plays `burn_in` rounds and then averages over `window` more, even at rest."""

import numpy as np

from netgames.engine.stops.view import Ending, PopulationView
from netgames.engine.totals import Totals


class FixedWindow:
    def __init__(self, burn_in: int, length: int) -> None:
        self.unwatched_until, self._length = burn_in, length
        self._looks = [burn_in, burn_in + length // 2, burn_in + length]
        self._totals: list[Totals] = []

    def next_look(self, now: int) -> int:
        return self._looks[0]

    def look(self, population: PopulationView) -> Ending | None:
        while self._looks and population.round == self._looks[0]:
            self._totals.append(population.totals(with_present=True))
            del self._looks[0]
        if self._looks:
            return None
        drift = None
        if self._length > 1:
            counts, ends = [part.counts for part in self._totals], [part.round for part in self._totals]
            early, late = np.diff(counts, axis=0) / np.diff(ends)[:, None]
            drift = (late - early) / population.n
        return Ending("window", (self._totals[0], self._totals[-1]), drift)
