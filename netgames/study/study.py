"""Carrying out a study: reuse what is stored, compute the rest, and take a search's next steps."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Protocol

from netgames.errors import InputError
from netgames.results.curves import transition_curves
from netgames.results.format import DamagedFile
from netgames.results.records import PointResult, Sweep
from netgames.results.search import next_step
from netgames.results.store import Store
from netgames.study.caches import Caches
from netgames.study.checks import check_fits_in_memory, check_playable
from netgames.study.companies import companies_of, share_lanes
from netgames.study.comparison import predicted_transition
from netgames.study.compute import compute, stored_result
from netgames.study.failures import Failure, explain, is_full_disk
from netgames.study.point import Point, by_network, network_of
from netgames.study.resources import usable_cores

Step = Callable[[float, int], Point]  # one search's point for a value of its key, at a step of its path


class Observer(Protocol):
    def planned(self, points: int) -> None:
        """So many points come next. A search says so at each step."""

    def started(self, points: list[Point]) -> None:
        """These are played together, and finish together."""

    def played(self, realizations: int) -> None: ...

    def finished(self, point: Point, result: PointResult | None, reused: bool) -> None:
        """`result` is None for a point that failed."""

    def note(self, text: str) -> None: ...


@dataclass
class Study:
    """One point's failure does not stop the rest."""

    sweep: Sweep
    points: dict[str, Point]
    store: Store | None = None
    threads: int | None = None
    force: bool = False
    steps: Sequence[Step] = ()
    # Computes points in other processes. It stores each, and tells `finish` or `fail`.
    launch: Callable[[list[Point], "Study"], None] | None = None

    results: dict[str, PointResult] = field(default_factory=dict)
    failures: dict[str, Failure] = field(default_factory=dict)
    errors: list[Exception] = field(default_factory=list)  # what was raised in this process
    reused: int = 0
    observer: Observer = field(init=False)

    def is_missing(self, point: Point) -> bool:
        """A first guess: a stored file may yet prove damaged."""
        return self.force or not (self.store and self.store.point_path(point.key).exists())

    def preflight(self, runs_here: bool) -> list[str]:
        """Raise InputError if a point cannot be computed. Return what the user should hear first."""
        notes, caveats = [], []
        for point in by_network(list(self.points.values())):
            if is_missing := self.is_missing(point):
                notes += point.topology.notes + point.start.notes(point.topology)
                notes += point.players.notes(point.topology) if point.players else []
                if runs_here:
                    check_fits_in_memory(point)
            # A user's code is tried even if its point is stored, since it may import more, or fail a newer check.
            if is_missing or point.imports or point.game.sources or point.rule.sources:
                check_playable(point)
            caveats += [f"note: {caveat}"] if (caveat := getattr(point.game.made, "caveat", None)) else []
            for part in point.parts:
                if self.store and not part.is_identified:
                    notes.append(f"note: {part.label} cannot be identified safely, so its points are never reused")
        return [*dict.fromkeys(notes), *caveats[:1]]

    def run(self, observer: Observer) -> None:
        """Call `record` first."""
        self.observer, self._caches = observer, Caches(self.store, self.force, self.points.values())
        points = list(self.points.values())
        while points:
            observer.planned(len(points))
            pending = [point for point in by_network(points) if not self._reuse(point, warn=True)]
            if pending and self.launch:
                self.launch(pending, self)
            else:
                self._compute_here(pending)
            if points := self._next_steps():
                self.record()
        self.results = {key: self.results[key] for key in self.sweep.points if key in self.results}
        self._predict()

    def record(self) -> None:
        """The sweep goes on disk first, so that whatever finishes can be logged even if this process dies."""
        if self.store:
            self.store.save_sweep(self.sweep)

    def finish(self, point: Point, result: PointResult, reused: bool = False) -> None:
        self.results[point.key] = result
        self.reused += reused
        self.observer.finished(point, result, reused)

    def fail(self, point: Point, failure: Failure) -> None:
        self.failures[point.key] = failure
        self.observer.finished(point, None, False)

    def _reuse(self, point: Point, warn: bool) -> bool:
        """Whether the point needs no simulating."""
        try:
            result = None
            if self.store and not self.force:
                result = stored_result(point, self.store, self._caches, self.threads, self.sweep.figure_y)
        except DamagedFile as error:
            if warn:
                self.observer.note(f"warning: {error}; computing it again")
            return False
        except Exception as error:
            self.fail(point, Failure.of(error))
            return True
        if result:
            self.finish(point, result, reused=True)
        return result is not None

    def _compute_here(self, points: list[Point]) -> None:
        for _, sharing in groupby(points, network_of):
            group = list(sharing)
            try:
                self._compute(group)
            except Exception as error:  # such as that their file has changed
                is_fatal = is_full_disk(error)  # the others could not be saved either
                for point in points if is_fatal else group:
                    if point.key not in self.results and point.key not in self.failures:
                        self._fail_with(point, error)
                if is_fatal:
                    return

    def _compute(self, points: list[Point]) -> None:
        workers, observer = self.threads or usable_cores(), self.observer
        for alike in companies_of(points, self.points, workers):
            # Another command may have finished some meanwhile.
            wanted = [self.points[key] for company in alike for key in company.wanted]
            left = [point for point in wanted if not self._reuse(point, warn=False)]
            for companies in companies_of(left, self.points, workers):
                for each in compute(companies, self._caches, self.threads, 1, observer.started, observer.played):
                    self._take(*each)

    def _take(self, point: Point, outcome: PointResult | Exception) -> None:
        try:
            if isinstance(outcome, Exception):
                raise outcome
            if self.store:
                self.store.save(outcome)
        except Exception as error:
            if is_full_disk(error):
                raise
            self._fail_with(point, error)
        else:
            self.finish(point, outcome)

    def _fail_with(self, point: Point, error: Exception) -> None:
        self.errors[:] = self.errors or [error]
        self.fail(point, Failure.of(error))

    def _next_steps(self) -> list[Point]:
        """A step of each search that goes on. It follows from the results alone, so a killed search repeats itself."""
        if not (search := self.sweep.search):
            return []
        points: list[Point] = []
        paths, exhausted = [list(path) for path in search.paths], list(search.exhausted)
        for index, (path, step) in enumerate(zip(paths, self.steps, strict=True)):
            if index in exhausted or any(key in self.failures for key in path):
                continue
            results = [replace(self.results[key], params=self.sweep.points[key]) for key in path]
            # A search that an earlier release began was not played in lanes, and keeps its steps.
            in_a_vector = "lanes" in results[0].versions and share_lanes(self.points[path[0]], step(search.high, 0))
            choices, number = next_step(search, results, in_a_vector), len({each.params["seed"] for each in results})
            new = {point.key: point for values in choices if (point := _first_valid(step, values, number))}
            path += new
            points += new.values()
            exhausted += [index] * bool(choices and not new)
        self.points |= {point.key: point for point in points}
        params = {key: point.params for key, point in self.points.items()}
        self.sweep = replace(self.sweep, points=params, search=replace(search, paths=paths, exhausted=exhausted))
        return points

    def _predict(self) -> None:
        predictions: dict[str, dict[str, float]] = {}
        for curve in transition_curves(self.sweep, self.results):
            try:
                if found := predicted_transition(curve, self.points, self.store):
                    predictions |= {result.key: found for result in curve.points}
            except Exception as error:
                self.observer.note(f"note: the master equations give no transition: {explain(error)}")
        if predictions or self.sweep.search:
            self.sweep = replace(self.sweep, predictions=predictions)
            self.record()


def _first_valid(step: Step, values: list[float], number: int) -> Point | None:
    for value in values:
        with suppress(InputError):  # such as a fraction for a whole number
            check_playable(point := step(value, number))
            return point
    return None
