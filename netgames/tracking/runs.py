"""One run a point and one parent a sweep, whatever was logged, killed or deleted before.

MLflow cannot take a metric back, so a run is replaced and not edited: the new one is completed first, and only
then is the old one discarded. At every moment in between, doing it all again gives the same end.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from netgames.report.names import point_name, sweep_name
from netgames.results.records import PointResult, Sweep
from netgames.tracking import content
from netgames.tracking.backend import Backend, Entry
from netgames.tracking.content import CLAIM, KEY, KIND, PARENT, STAMP


class SweepRuns:
    """The runs of one sweep, as written under one claim."""

    def __init__(self, backend: Backend, sweep: Sweep, claim: str) -> None:
        self._backend, self._sweep, self._claim = backend, sweep, claim
        with backend.turn():
            self.experiment = backend.experiment(sweep.experiment)

    def open(self) -> None:
        if self._sweep.axes:
            with self._backend.turn():
                parent = self._parent()
                if parent.status != "RUNNING":
                    self._backend.set_status(parent, "RUNNING")

    def reuse(self, result: PointResult) -> bool:
        """If a run shows this result already, make it part of the sweep."""
        with self._backend.turn():
            return self._reuse(result, self._point(result.key))

    def add(self, result: PointResult, files: Sequence[Path]) -> None:
        measurements = content.point_measurements(result)
        with self._backend.turn():
            earlier = self._point(result.key)
            if self._reuse(result, earlier):
                return
            kept = _kept_tags(earlier)
            tags = kept | content.point_tags(self._sweep, result) | self._place(kept) | {CLAIM: self._claim}
            name = tags.get("mlflow.runName") or point_name(result.params, self._sweep.axes)
            run = self._backend.create(self.experiment, name, tags, after=earlier)
            self._backend.log(run, content.as_text(result.params), measurements)
            self._backend.upload(run, files)
            self._backend.set_status(run, "FINISHED")
            # This discards the run replaced, and any that another folder sent to the same server meanwhile.
            self._reuse(result, self._point(result.key))

    def conclude(self, metrics: Mapping[str, float], files: Sequence[Path], status: str) -> None:
        metrics = content.finite(metrics)
        with self._backend.turn():
            parent = self._parent()
            shown = self._backend.metrics(parent)
            if shown and shown != metrics:
                parent = self._keep_newest([self._new_parent(parent), parent])
            fresh = [(name, value, 0) for name, value in metrics.items()] if shown != metrics else []
            self._backend.log(parent, content.shared_params(self._sweep), fresh)
            self._backend.upload(parent, files)
            self._backend.set_status(parent, status)

    def drop_unfinished(self) -> None:
        """Discard the points that were half logged under this claim."""
        with self._backend.turn():
            for run in self._backend.find(self.experiment, CLAIM, self._claim):
                if run.status != "FINISHED":
                    self._backend.discard(run)

    def mark_killed(self) -> None:
        with self._backend.turn():
            for run in self._runs("sweep", self._sweep.key):
                if run.status == "RUNNING":
                    self._backend.set_status(run, "KILLED")

    def _runs(self, kind: str, key: str) -> list[Entry]:
        return [run for run in self._backend.find(self.experiment, KEY, key) if run.tags.get(KIND) == kind]

    def _point(self, key: str) -> Entry | None:
        finished = [run for run in self._runs("point", key) if run.status == "FINISHED"]
        return self._keep_newest(finished) if finished else None

    def _reuse(self, result: PointResult, run: Entry | None) -> bool:
        if run is None or run.tags.get(STAMP) != result.stamp:
            return False
        self._backend.tag(run, self._place(run.tags))
        return True

    def _place(self, tags: Mapping[str, str]) -> dict[str, str]:
        """The tags that put a run in this sweep. A run that has a parent stays under it."""
        if not self._sweep.axes or (PARENT in tags and self._backend.is_active(tags[PARENT])):
            return content.membership(self._sweep)
        return content.membership(self._sweep) | {PARENT: self._parent().id}

    def _parent(self) -> Entry:
        parents = self._runs("sweep", self._sweep.key)
        if not parents:
            self._new_parent(None)
            parents = self._runs("sweep", self._sweep.key)
        return self._keep_newest(parents)

    def _new_parent(self, earlier: Entry | None) -> Entry:
        tags = content.sweep_tags(self._sweep) | _kept_tags(earlier)
        name = tags.get("mlflow.runName") or sweep_name(self._sweep)
        parent = self._backend.create(self.experiment, name, tags, after=earlier)
        self._backend.log(parent, content.shared_params(self._sweep))
        return parent

    def _keep_newest(self, runs: list[Entry]) -> Entry:
        """Discard all but the newest, which inherits their children and their tags."""
        *older, newest = sorted(runs, key=lambda run: (run.started, run.id))
        for run in older:
            self._backend.tag(newest, _kept_tags(run) | newest.tags)
            for child in self._backend.find(self.experiment, PARENT, run.id):
                self._backend.tag(child, {PARENT: newest.id})
            self._backend.discard(run)
        return newest


def _kept_tags(run: Entry | None) -> dict[str, str]:
    """What outlives a run: its name, its parent, its sweeps, and the notes and tags that a user gave it."""
    return {tag: value for tag, value in run.tags.items() if not tag.startswith("netgames.")} if run else {}
