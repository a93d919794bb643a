"""Drawing and logging finished points on a thread of their own, while the next point simulates."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from queue import SimpleQueue

from netgames.config.options import Options
from netgames.report.artifacts import load_matplotlib, write_point_files, write_sweep_files
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store
from netgames.study.failures import explain
from netgames.study.threads import WAKE_SECONDS
from netgames.tracking import MOST_TOGETHER, Tracker, needs_client

# How long Ctrl-C waits for the sweep's run to be closed. If that is too short, the next command closes it.
_PARTING_SECONDS = 0.8
# Points that have piled up are logged together, unless their files take longer than this to write.
_GATHERING_SECONDS = 0.2


class Reporter:
    """Reports one sweep. Every method returns at once, except `finish` and `abandon`."""

    def __init__(self, sweep: Sweep, store: Store, options: Options, warn: Callable[[str], None]) -> None:
        self._sweep, self._store, self._uri, self._warn = sweep, store, options.uri, warn
        self._tracker = Tracker(self._store, options.uri, options.experiment, warn)
        self._tasks: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._waiting: deque[PointResult] = deque()
        self._abandoned = threading.Event()
        self._problems: set[str] = set()
        self._tasks.put(partial(self._tracker.begin, sweep))
        self._thread = threading.Thread(target=self._work, name="reporter", daemon=True)
        self._thread.start()

    @property
    def ok(self) -> bool:
        return not self._problems and not self._tracker.failed

    @property
    def ui_hint(self) -> str | None:
        return None if self._tracker.failed else self._tracker.ui_hint()

    def prepare_to_draw(self) -> None:
        """While the first point plays, so that the user does not wait for it after the last."""
        if self._sweep.plots or self._sweep.axes:
            self._tasks.put(load_matplotlib)

    def report(self, sweep: Sweep, result: PointResult) -> None:
        self._sweep = sweep  # a search's grows
        self._waiting.append(result)
        self._tasks.put(self._report_waiting)

    def finish(self, sweep: Sweep, results: dict[str, PointResult], complete: bool) -> None:
        self._sweep = sweep
        if self._sweep.axes and results:
            self._tasks.put(partial(write_sweep_files, self._store, sweep, results, self._warn))
        self._tasks.put(partial(self._tracker.finish, self._sweep, results, "FINISHED" if complete else "FAILED"))
        self._tasks.put(None)
        self._wait()

    def abandon(self) -> None:
        self._abandoned.set()
        self._tasks.put(None)
        self._thread.join(_PARTING_SECONDS)
        if needs_client(self._uri):
            # Outside `quiet_mlflow` it would retry for minutes, and could print a password.
            self._tracker.give_up()
            self._wait()

    def _wait(self) -> None:
        while self._thread.is_alive():
            self._thread.join(WAKE_SECONDS)

    def _work(self) -> None:
        while (task := self._tasks.get()) and not self._abandoned.is_set():
            with self._complaining():
                task()
        if self._abandoned.is_set():
            self._tracker.finish(self._sweep, {}, "KILLED")

    def _report_waiting(self) -> None:
        """The files are written here, and not left to the tracker, so that they exist when MLflow is out of reach."""
        results: list[PointResult] = []
        files, deadline = {}, time.monotonic() + _GATHERING_SECONDS
        while self._waiting and len(results) < MOST_TOGETHER and not (results and time.monotonic() > deadline):
            results.append(result := self._waiting.popleft())
            with self._complaining():
                files[result.key] = write_point_files(self._store, result, self._sweep.plots, self._warn)
        if results and not self._abandoned.is_set():
            self._tracker.log_points(self._sweep, results, files)

    @contextmanager
    def _complaining(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            problem = f"cannot write a table or a plot in {self._store.root}: {explain(error)}"
            if problem not in self._problems:
                self._problems.add(problem)
                self._warn(problem)
