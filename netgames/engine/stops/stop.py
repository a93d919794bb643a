"""A realization's stop: it says at which round it must look next and, shown the population, whether that is the end."""

from collections.abc import Callable
from typing import Protocol

from netgames.engine.settings import Settings
from netgames.engine.stops.cycle import CycleTest
from netgames.engine.stops.plateau import PlateauTest
from netgames.engine.stops.view import Ending, PopulationView
from netgames.engine.stops.window import FixedWindow


class Stopper(Protocol):
    """It serves one realization. Showing it the population at other rounds too does no harm."""

    unwatched_until: int  # up to this round, a realization that has not come to rest need not be shown at all

    def next_look(self, now: int) -> int:
        """The round that must not be passed without a look. It is `now` only if the stop still needs that round."""

    def look(self, population: PopulationView) -> Ending | None:
        """If it returns None for a population at rest, its rounds must go on passing."""


def stopper_for(population: PopulationView, settings: Settings) -> Stopper:
    if settings.window is not None:
        return FixedWindow(settings.burn_in, settings.window)
    return FirstStop(population, settings)


def play_to_stop(population: PopulationView, stopper: Stopper, play: Callable[[int], object]) -> Ending:
    """`play(until)` advances the population to that round. It may return sooner, once, on coming to rest."""
    while True:
        play(stopper.next_look(population.round))
        if ending := stopper.look(population):
            return ending


class FirstStop:
    """A rest, a cycle, a plateau or `max_rounds`, whichever comes first."""

    def __init__(self, population: PopulationView, settings: Settings) -> None:
        self._max_rounds = self.unwatched_until = settings.max_rounds
        self._tests: list[CycleTest | PlateauTest] = []
        if population.is_deterministic:
            self._tests.append(CycleTest())
            self.unwatched_until = 0
        must_end_otherwise = population.is_known_in_full and (population.is_deterministic or population.only_improves)
        if settings.detect_plateau and not must_end_otherwise:
            plateau: PlateauTest = PlateauTest(settings)
            self._tests.append(plateau)
            # A plateau's window begins halfway to the look that finds it.
            first_needed = max(plateau.next_look(0), settings.min_rounds // 2)
            self.unwatched_until = min(self.unwatched_until, first_needed - 1)

    def next_look(self, now: int) -> int:
        return min([self._max_rounds, *(test.next_look(now) for test in self._tests)])

    def look(self, population: PopulationView) -> Ending | None:
        if population.at_rest:
            return Ending("rest")
        if not (population.is_known_in_full or population.is_deterministic):
            self._tests = [test for test in self._tests if not isinstance(test, CycleTest)]
        for test in self._tests:
            if ending := test.look(population):
                return ending
        return Ending("max_rounds") if population.round >= self._max_rounds else None
