"""Playing a realization until it ends: at rest, on a test that recognises a cycle or a plateau, or after a window."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from netgames.engine.grid import GRID
from netgames.engine.plateau import PlateauTest, plateau_drift
from netgames.engine.population import Population, Sums
from netgames.engine.run import Stop
from netgames.engine.settings import Settings

Watch = Callable[[int], None]
Frames = list[tuple[int, np.ndarray]]


@dataclass(frozen=True)
class Ending:
    stop: Stop
    at_rest: bool = False
    window: tuple[Sums, Sums] | None = None  # the sums at both ends of the rounds to average
    drift: float | None = None


class StopTest(Protocol):
    stop: Stop

    def next_check(self, now: int) -> int:
        """The next round at which `check` must be called."""

    def check(self, population: Population) -> Sums | None:
        """If the realization is over, the sums at the start of the window to average."""


def play_to_stop(
    population: Population, settings: Settings, watch: Watch | None, frames: Frames | None = None
) -> Ending:
    """`watch(round)` is called often and may raise to cancel. `frames` collects the state at the recorded rounds."""
    if settings.window is not None:
        return _play_window(population, settings.burn_in, settings.window, watch, frames)
    tests = _stop_tests(population, settings)
    while True:
        checks = [test.next_check(population.round) for test in tests]
        until = min([*checks, settings.max_rounds])
        if _advance(population, until, watch, frames):
            return Ending("rest", at_rest=True)
        for test, check in zip(tests, checks, strict=True):
            if check == until and (first := test.check(population)) and _is_sound(test.stop, population, settings):
                drift = plateau_drift(population) if test.stop == "plateau" else None
                return Ending(test.stop, window=(first, population.sums()), drift=drift)
        if until == settings.max_rounds:
            return Ending("max_rounds")


def first_check(population: Population, settings: Settings) -> int:
    """The round up to which only a rest can end a realization."""
    return min([settings.max_rounds, *(test.next_check(0) for test in _stop_tests(population, settings))])


def last_unwatched_round(population: Population, settings: Settings) -> int:
    """The round up to which no window has begun, and no test needs a look."""
    if settings.window is not None:
        return settings.burn_in
    # A plateau's window begins halfway to the check that finds it.
    looks = [
        max(test.next_check(0), settings.min_rounds // 2 if test.stop == "plateau" else 0)
        for test in _stop_tests(population, settings)
    ]
    return min([settings.max_rounds, *(look - 1 for look in looks)])


def _advance(population: Population, until: int, watch: Watch | None, frames: Frames | None) -> bool:
    if frames is None:
        return population.play(until, watch)
    while True:
        now = population.round
        following = int(GRID[np.searchsorted(GRID, now, side="right")])
        if now in GRID and not (frames and frames[-1][0] == now):
            frames.append((now, population.state()))
        at_rest = population.play(min(until, following), watch)
        if at_rest or following >= until:
            return at_rest


def _play_window(
    population: Population, burn_in: int, length: int, watch: Watch | None, frames: Frames | None
) -> Ending:
    at_rest = False
    sums: list[Sums] = []
    for until in (burn_in, burn_in + length // 2, burn_in + length):
        at_rest = at_rest or _advance(population, until, watch, frames)
        if at_rest:
            population.hold(until)
        if not sums:
            population.forget_floats()
        sums.append(population.sums(with_present=True))
    drift = None
    if length > 1:
        cooperators, ends = ([part.cooperators_by_degree.sum() for part in sums], [part.round for part in sums])
        early, late = np.diff(cooperators) / np.diff(ends)
        drift = float(late - early) / population.n
    return Ending("window", at_rest, (sums[0], sums[-1]), drift)


def _stop_tests(population: Population, settings: Settings) -> list[StopTest]:
    tests: list[StopTest] = [CycleTest()] if _is_sound("cycle", population, settings) else []
    # With tables, a switching rule is known in full. Otherwise a cycle may be endless, or a mistake yet to be seen.
    known = population.tables is not None and population.tables.switch is not None
    if settings.detect_plateau and not (known and (tests or not _is_sound("plateau", population, settings))):
        tests.append(PlateauTest(settings))
    return tests


def _is_sound(stop: Stop, population: Population, settings: Settings) -> bool:
    """A cycle needs rounds without chance. And players who only ever improve may hover for long before they reach an
    equilibrium, which is no plateau; but there may be none to reach."""
    tables, family = population.tables, population.parts.law.family
    if family != "switching":
        hesitates, errs = family != "best" or 0 < settings.epsilon < 1, True
    elif tables is not None and (chance := tables.switch) is not None:
        if stop == "cycle" and settings.q < 1:
            return False
        hesitates, errs = bool(((chance > 0) & (chance < 1)).any()), bool(chance[tables.gain <= 0].any())
    else:
        hesitates, errs = population.parts.signs[0].item()
    if stop == "cycle":
        return settings.update == "sync" and settings.q == 1 and not hesitates
    return errs or _may_lack_equilibrium(population)


def _may_lack_equilibrium(population: Population) -> bool:
    """Where ties are not returned alike, or some players would match their neighbours and others differ from them."""
    network, watchers = population.network, population.network.watchers
    sides = (
        (network.indptr, watchers.indptr),
        (network.indices, watchers.indices),
        (network.weights, watchers.weights),
    )
    if network.directed and not all(np.array_equal(*pair) for pair in sides):  # type: ignore[arg-type]
        return True
    if population.tables:
        return False
    taste = population.parts.ledger.tastes(population.state())
    return bool(taste.min() < 0 < taste.max())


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
