"""Looking at the players' actions on the way to a stop, as an animation does. It changes no number."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from netgames.engine.settings import MAX_ROUNDS
from netgames.engine.stops.stop import Stopper
from netgames.engine.stops.view import Ending, PopulationView


class Sampler:
    """Calls `take(round, actions)` at each of the ascending `rounds` that a realization reaches."""

    def __init__(self, rounds: Iterable[int], take: Callable[[int, np.ndarray], None]) -> None:
        self._rounds, self._take = iter(rounds), take
        self.due = next(self._rounds, MAX_ROUNDS + 1)

    def look(self, population: PopulationView) -> None:
        if population.round == self.due:
            self._take(population.round, population.actions())
            self.due = next(self._rounds, MAX_ROUNDS + 1)


class Sampling:
    """A stop that also pauses for its samplers."""

    unwatched_until = 0

    def __init__(self, stopper: Stopper, samplers: Sequence[Sampler]) -> None:
        self._stopper, self._samplers = stopper, samplers

    def next_look(self, now: int) -> int:
        return int(min([self._stopper.next_look(now), *(sampler.due for sampler in self._samplers)]))

    def look(self, population: PopulationView) -> Ending | None:
        for sampler in self._samplers:
            sampler.look(population)
        return self._stopper.look(population)
