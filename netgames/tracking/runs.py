"""One run a point and one parent a sweep, whatever was logged, killed or deleted before.

A run is compared with what it should show, and given what it lacks. If it shows something else, it is renewed. On a
server that makes a second run, which is completed and inherits from the first before that is deleted. At every
moment in between, doing it all again gives the same end.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from netgames.results.records import PointResult, Sweep
from netgames.tracking.backend import PARENT, Backend, Conflict, Entry, now
from netgames.tracking.content import (
    KEY,
    KIND,
    STAMP,
    Content,
    heading,
    labels,
    point_content,
    sweep_content,
    sweep_note,
)
from netgames.tracking.names import point_names
from netgames.tracking.ownership import FILES, LOGGED_AT, inherit, lasting_tags, our_files, our_time, upload
from netgames.tracking.views import main_results, views

CLAIM = "netgames.claim"  # of the command that made the run


class SweepRuns:
    """The runs of one sweep, as written under one claim. Each public method is one turn."""

    def __init__(self, backend: Backend, sweep: Sweep, claim: str, skipped: Callable[[OSError], None]) -> None:
        """`skipped` is told of each artifact that cannot be read or written."""
        self._backend, self._claim, self._skipped = backend, claim, skipped
        self.sweep = sweep  # a search's is replaced as it grows
        self.experiment = ""
        self._parent: str | None = None
        self._names: dict[str, str] = {}
        self._places: dict[str, int] = {}
        self._main_results: dict[str, None] = {}  # of the points so far, in order
        self._shown: set[tuple[str, str]] = set()  # points and their stamps

    def open(self) -> None:
        """Find or make the experiment and the parent. If either is another than before, no point counts as shown."""
        self._turn(self._open)

    def shows(self, result: PointResult) -> bool:
        return (result.key, result.stamp) in self._shown

    def add(self, points: Sequence[tuple[PointResult, Sequence[Path]]]) -> None:
        """Each result with its files."""
        if any(result.key not in self._names for result, _ in points):
            self._names = point_names(self.sweep)
            self._places = {key: place for place, key in enumerate(self.sweep.points, 1)}
        contents = [point_content(self.sweep, result, self._names[result.key], files) for result, files in points]
        found = dict.fromkeys(name for result, _ in points for name in main_results(result))

        def show_all() -> None:
            if found.keys() - self._main_results.keys():
                self._main_results |= found
                self._save_views()
            for content in contents:
                self._show(content, "FINISHED")

        self._turn(show_all)
        self._shown |= {(result.key, result.stamp) for result, _ in points}

    def conclude(self, results: Mapping[str, PointResult], files: Sequence[Path], status: str) -> None:
        content = sweep_content(self.sweep, results, files)
        self._turn(lambda: self._show(content, status))
        self._turn(self._save_views)  # a search has grown

    def close(self, *, with_parent: bool) -> None:
        """Mark as killed what this claim left running."""
        with self._backend.turn():
            self.experiment = self._backend.experiment(self.sweep.experiment)
            runs = [run for run in self._backend.find(self.experiment, CLAIM, self._claim) if _is_point(run.tags)]
            for run in runs + (self._runs("sweep", self.sweep.key) if with_parent else []):
                if run.status == "RUNNING":
                    self._backend.set_status(run, "KILLED", now())

    def _turn(self, action: Callable[[], None], retries: int = 5) -> None:
        try:
            with self._backend.turn():
                if not self.experiment:
                    self._open()
                return action()
        except Conflict:
            if not retries:
                raise
        self.experiment = ""
        return self._turn(action, retries - 1)

    def _open(self) -> None:
        before = self.experiment, self._parent
        self.experiment = self._backend.experiment(self.sweep.experiment)
        if self.sweep.axes:
            if not (parents := self._runs("sweep", self.sweep.key)):
                content = sweep_content(self.sweep, {}, [])
                # A search does not know yet which params its points will share.
                self._show(replace(content, params={}) if self.sweep.search else content, "RUNNING")
                parents = self._runs("sweep", self.sweep.key)
            self._parent = parents[-1].id
            self._update(parents[-1], self._labels(parents[-1].tags))
            if parents[-1].status != "RUNNING":
                self._backend.set_status(parents[-1], "RUNNING", None)
        if before != (self.experiment, self._parent):
            self._shown.clear()
            self._main_results.clear()

    def _save_views(self) -> None:
        self._backend.tag_experiment(self.experiment, views(self.sweep, list(self._main_results)))

    def _runs(self, kind: str, key: str) -> list[Entry]:
        """The oldest first."""
        runs = [run for run in self._backend.find(self.experiment, KEY, key) if run.tags.get(KIND) == kind]
        return sorted(runs, key=lambda run: (run.started, run.id))

    def _show(self, content: Content, status: str) -> None:
        kind, key = content.tags[KIND], content.tags[KEY]
        runs = self._runs(kind, key)
        run = self._current(runs[-1] if runs else None, content)
        is_new = not runs or run.id != runs[-1].id
        time = our_time(run)
        params = {name: value for name, value in content.params.items() if name not in run.params}
        logged = run.metrics if run.status == "FINISHED" else {}  # a measurement that is sent again is kept once
        measurements = [each._replace(time=time) for each in content.measurements if each.name not in logged]
        if params or measurements:
            self._backend.write(run, {}, params, measurements)
            run.params.update(params)
        files = upload(self._backend.artifacts(run), run, content.files, self._skipped, is_empty=is_new)
        self._update(run, self._labels(run.tags) | {LOGGED_AT: str(time), FILES: json.dumps(files)})
        if kind == "sweep":
            self._update(run, sweep_note(self.sweep, self.experiment, run, files))
        if run.status != status:
            self._backend.set_status(run, status, run.started + round(1000 * content.seconds))
        if is_new and not self._backend.exclusive:  # another folder may have sent the same run meanwhile
            runs = self._runs(kind, key)
            if runs and runs[-1].id != run.id:
                return self._show(content, status)
        for older in runs:
            if older.id != run.id:
                self._retire(older, run, content)
        return None

    def _current(self, run: Entry | None, content: Content) -> Entry:
        """A run that shows nothing but this content, though perhaps not all of it yet."""
        if run and not _contradicts(run, content):
            return run
        started = now() - round(1000 * content.seconds)
        tags = content.tags | {CLAIM: self._claim, LOGGED_AT: str(now()), FILES: "{}"}
        if run is None:
            return self._backend.create(self.experiment, started, tags | self._labels(tags))
        tags |= lasting_tags(run) | {FILES: json.dumps(our_files(run, [path.name for path in content.files]))}
        params = [*content.params, *content.withdrawn]
        return self._backend.renew(run, self.experiment, started, tags, params, our_time(run))

    def _labels(self, tags: Mapping[str, str]) -> dict[str, str]:
        """What this command puts on a run with these tags. A point that has a parent stays under it."""
        if not (self._parent and _is_point(tags)):
            return labels(self.sweep, 0) | heading(self.sweep, tags)
        parent = tags.get(PARENT, self._parent)
        stays = parent == self._parent or self._backend.is_active(parent)
        return labels(self.sweep, self._places[tags[KEY]]) | {PARENT: parent if stays else self._parent}

    def _update(self, run: Entry, tags: Mapping[str, str]) -> None:
        if changed := {tag: value for tag, value in tags.items() if run.tags.get(tag) != value}:
            self._backend.write(run, changed, {}, [])
            run.tags.update(changed)

    def _retire(self, run: Entry, heir: Entry, content: Content) -> None:
        inherit(self._backend, heir, run, content.withdrawn)
        for child in self._backend.find(self.experiment, PARENT, run.id):
            self._update(child, {PARENT: heir.id})
        if run.status == "RUNNING":
            self._backend.set_status(run, "KILLED", now())
        self._backend.delete(run)


def _is_point(tags: Mapping[str, str]) -> bool:
    return tags.get(KIND) == "point"


def _contradicts(run: Entry, content: Content) -> bool:
    time, last = our_time(run), {each.name: each[:3] for each in content.measurements}
    return (
        run.tags.get(STAMP) != content.tags.get(STAMP)
        or any(name in content.withdrawn or content.params.get(name, text) != text for name, text in run.params.items())
        or any(each.time == time and last.get(name) != each[:3] for name, each in run.metrics.items())
    )
