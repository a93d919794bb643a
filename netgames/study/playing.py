"""Playing the realizations of companies of points on some threads."""

import time
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from netgames.engine.realize import realize, realize_together
from netgames.engine.run import Run
from netgames.networks.network import Network
from netgames.study.averages import Averages, Played
from netgames.study.caches import Caches
from netgames.study.companies import Company
from netgames.study.ensemble import Ensemble, Prepared, picture_of
from netgames.study.point import Point, Stream
from netgames.study.threads import Watch, in_order

Outcome = tuple[Point, Averages | Exception]


def play(
    companies: list[Company],
    threads: int,
    caches: Caches,
    on_started: Callable[[list[Point]], None],
    on_played: Callable[[int], None],
) -> Iterator[Outcome]:
    """Each wanted point as it finishes. A thread takes one realization of one company at a time."""
    playing = [_Playing(company, caches) for company in companies]
    tasks = [(each, indices) for each in playing for indices in each.tasks]
    outcomes = in_order(lambda task, watch: task[0].play(task[1], watch), tasks, threads)
    try:
        for each in playing:
            on_started([each.ensembles[key].point for key in each.averages])
            on_played(sum(averages.count for averages in each.averages.values()))
            for indices in each.tasks:
                on_played(each.add(indices, next(outcomes)))
            yield from each.finish()
    finally:
        outcomes.close()


class _Playing:
    def __init__(self, company: Company, caches: Caches) -> None:
        self._caches, self._errors = caches, dict[str, Exception]()
        self.ensembles = {point.key: Ensemble(point) for point in company.points}
        self.averages = {key: caches.checkpoints.load(self.ensembles[key].point) for key in company.wanted}
        self._due = {
            key: range(each.count, self.ensembles[key].point.realizations) for key, each in self.averages.items()
        }
        first, end = min(due.start for due in self._due.values()), max(due.stop for due in self._due.values())
        self._step = step = self.ensembles[company.wanted[0]].step
        # The first is always played alone, since it is the one that is drawn.
        self.tasks = [range(1)] * (not first) + [range(at, end)[:step] for at in range(first or 1, end, step)]
        self._began: float | None = None
        for point in company.points:
            _ = point.models({}), point.topology.sample  # once, and not by each thread

    def play(self, indices: range, watch: Watch) -> dict[str, Played]:
        """A point that fails is noted, and does not stop the others."""
        self._began = self._began or time.perf_counter()

        def watch_for_failures(round: int) -> None:
            watch(round)
            if self._errors.keys() >= self._due.keys():
                raise next(iter(self._errors.values()))

        due = [key for key, wanted in self._due.items() if indices.start in wanted and key not in self._errors]
        try:
            return self._realization(due, indices, watch_for_failures) if due else {}
        except Exception as error:
            self._errors = dict.fromkeys(due, error) | self._errors
            return {}

    def add(self, indices: range, played: dict[str, Played]) -> int:
        """Return the number of realizations that were added."""
        for key, each in played.items():
            point, averages = self.ensembles[key].point, self.averages[key]
            if averages.count != indices.start:  # an earlier one has failed
                continue
            # A block that is cut short is summed in another order than the whole one would be.
            if is_cut_short := indices.start and len(indices) < self._step:
                self._caches.checkpoints.save(point, averages)
            averages.add(each)
            if not is_cut_short:
                self._caches.checkpoints.save(point, averages, only_if_due=averages.count < point.realizations)
        return len(indices) * len(played)

    def finish(self) -> Iterator[Outcome]:
        seconds = time.perf_counter() - (self._began or time.perf_counter())
        for key in list(self.averages):
            point, averages = self.ensembles[key].point, self.averages.pop(key)
            if key not in self._errors and averages.frames and not averages.picture:
                averages.picture = picture_of(self._caches.network(point, 0), *averages.frames)
            averages.seconds += seconds
            yield point, self._errors.get(key, averages)

    def _realization(self, due: list[str], indices: range, watch: Watch) -> dict[str, Played]:
        index, first = indices.start, self.ensembles[due[0]]
        network = self._caches.network(first.point, index)
        if self._step > 1 and index:
            return {due[0]: first.block(indices, network, watch)}
        needed = [each for key, each in self.ensembles.items() if key in due or each.point.ramp]
        played: dict[str, Played] = {}
        ended: dict[str, tuple[Prepared, Run]] = {}
        for _, stage in groupby(sorted(needed, key=_step), _step):
            ended = self._stage(list(stage), index, network, watch, ended)
            for key in filter(ended.__contains__, due):
                self._attempt(key, played, self.ensembles[key].played, index, network, *ended[key])
        return played

    def _stage(
        self,
        ensembles: list[Ensemble],
        index: int,
        network: Network,
        watch: Watch,
        before: dict[str, tuple[Prepared, Run]],
    ) -> dict[str, tuple[Prepared, Run]]:
        """Points that do not follow one another."""
        prepared: dict[str, Prepared] = {}
        for ensemble in ensembles:
            key, after = ensemble.point.key, ensemble.point.ramp.after if ensemble.point.ramp else ""
            if after and after not in before:
                self._errors.setdefault(key, self._errors[after])
            else:
                self._attempt(key, prepared, ensemble.prepare, index, network, watch, before.get(after))

        def runs_of(keys: list[str]) -> list[Run]:
            point, realizations = self.ensembles[keys[0]].point, [prepared[key].realization for key in keys]
            if point.plays_in_lanes:
                return realize_together(network, realizations, point.rng(Stream.PLAY, index), watch)
            return [realize(network, realizations[0], point.rng(Stream.PLAY, index), watch)]

        runs: dict[str, Run] = {}
        if len(in_lanes := [key for key in prepared if self.ensembles[key].point.plays_in_lanes]) > 1:
            try:
                runs = dict(zip(in_lanes, runs_of(in_lanes), strict=True))
            except Exception:  # alone each has the same numbers, so only the one that is to blame fails
                alone = (self._stage([self.ensembles[key]], index, network, watch, before) for key in prepared)
                return {key: ended for each in alone for key, ended in each.items()}
        for key in prepared.keys() - runs.keys():
            self._attempt(key, runs, lambda key: runs_of([key])[0], key)
        return {key: (prepared[key], run) for key, run in runs.items()}

    def _attempt(self, key: str, results: dict[str, Any], work: Callable[..., Any], *arguments: Any) -> None:
        try:
            results[key] = work(*arguments)
        except Exception as error:
            self._errors.setdefault(key, error)


def _step(ensemble: Ensemble) -> int:
    return ensemble.point.ramp.step if ensemble.point.ramp else 0
