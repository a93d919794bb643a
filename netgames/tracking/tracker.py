"""Logging stored results to MLflow, in a way that can fail without stopping the work."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Literal

from netgames.interpreter import python_command
from netgames.report import artifacts
from netgames.results.format import DamagedFile
from netgames.results.records import PointResult, Sweep
from netgames.results.search import findings
from netgames.results.store import Store
from netgames.tracking.backend import ARTIFACTS, Backend
from netgames.tracking.backlog import Claim, abandoned
from netgames.tracking.database import Database
from netgames.tracking.destination import Destination, database_uri
from netgames.tracking.failures import explain, is_outage
from netgames.tracking.links import Ui, running_uis
from netgames.tracking.passwords import redact, with_escaped_login
from netgames.tracking.runs import SweepRuns
from netgames.tracking.schema import is_tested

Status = Literal["FINISHED", "FAILED", "KILLED"]
Files = Mapping[str, list[Path]]
# A transaction waits for the disk several times, so points share one, but so few that Ctrl-C and other commands
# need not wait long.
MOST_TOGETHER = 64


class Tracker:
    """One thread at a time may call it, inside `quiet_mlflow`.

    When logging fails it warns once, sets `failed`, and leaves a backlog. A file that fails is only warned of.
    """

    def __init__(self, store: Store, uri: str | None, experiment: str, warn: Callable[[str], None]) -> None:
        self._store, self._experiment, self._warn = store, experiment, warn
        self._destination = Destination(store.root, uri)
        self._claims: dict[tuple[str, str], Claim] = {}  # by sweep and experiment
        self._runs: dict[str, SweepRuns] = {}  # by claim
        self._last: SweepRuns | None = None
        self._given_up = self._lacks_files = False
        self.failed = False

    def begin(self, sweep: Sweep) -> None:
        with self._guard():
            claim = self._claim(sweep)
            if not self._given_up:
                self._close_abandoned()
                self._runs_of(claim).open()

    def log_points(self, sweep: Sweep, results: Sequence[PointResult], files: Files | None = None) -> None:
        """`files` are those that have just been written, by key. Any other point's are written here."""
        with self._guard():
            if not self._given_up:
                self._log_points(self._runs_of(self._claim(sweep)), results, files or {})

    def give_up(self) -> None:
        """Begin no further run, and leave the rest as a backlog. Any thread may call this."""
        self._given_up = True

    def finish(self, sweep: Sweep, results: Mapping[str, PointResult], status: Status) -> None:
        with self._guard():
            claim = self._claim(sweep)
            try:
                if self._given_up:
                    return
                if status == "KILLED":
                    self._close(claim)
                    return
                self._conclude(self._runs_of(claim), dict(results), status)
                claim.settle()
            finally:
                self._claims.pop((sweep.key, sweep.experiment)).release()
            self.catch_up()

    def catch_up(self) -> None:
        """Log what commands that were killed, or could not reach this destination, left behind."""
        with self._guard():
            for claim in abandoned(self._destination.folder):
                try:
                    self._take_over(claim)
                except Exception as error:
                    if is_outage(error):
                        raise
                    # One sweep that can never be logged must not fail every later command.
                    reason = explain(error, self._destination)
                    self._warn(f"cannot log an earlier sweep: {reason}. To stop trying, delete {claim.path}")

    def ui_hint(self) -> str:
        """The link to the runs if a UI serves them, and else the command that starts one."""
        destination, last = self._destination, self._last
        local = running_uis(destination.database) if destination.database else {}
        if ui := Ui(destination.name) if destination.is_server else next(iter(local.values()), None):
            return ui.link(last.experiment, last.sweep) if last and last.experiment else ui.address
        if not destination.is_embedded:
            return python_command("-m", "mlflow", "ui", "--backend-store-uri", redact(str(destination.uri)))
        is_default = self._store.root.resolve() == Path("outputs").resolve()
        return python_command("-m", "netgames.ui", *([] if is_default else [f"output_dir={self._store.root}"]))

    @cached_property
    def _backend(self) -> Backend:
        return connect(self._destination, self._experiment)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if not self._given_up and not isinstance(error, InterruptedError):
                self._warn(
                    f"cannot log to MLflow at {self._destination.name}: {explain(error, self._destination)}. "
                    "Finished points are kept, and the same command logs them later without computing them again."
                )
            self._given_up = self.failed = True

    def _claim(self, sweep: Sweep) -> Claim:
        name = (sweep.key, sweep.experiment)
        if name not in self._claims:
            self._claims[name] = Claim.stake(self._destination.folder, sweep)
        self._claims[name].follow(sweep)
        return self._claims[name]

    def _runs_of(self, claim: Claim) -> SweepRuns:
        """For a claim of this command's own."""
        if claim.token not in self._runs:
            self._runs[claim.token] = self._new_runs(claim)
        runs = self._last = self._runs[claim.token]
        runs.sweep = claim.sweep
        return runs

    def _new_runs(self, claim: Claim) -> SweepRuns:
        return SweepRuns(self._backend, claim.sweep, claim.token, self._warn_of_file)

    def _log_points(self, runs: SweepRuns, results: Iterable[PointResult], files: Files) -> None:
        write = partial(artifacts.write_point_files, self._store, plots=runs.sweep.plots, warn=self._warn)
        new = [result for result in results if not runs.shows(result)]
        size = MOST_TOGETHER if self._backend.exclusive else 1
        for start in range(0, len(new), size):
            if self._given_up:
                raise InterruptedError
            group = new[start : start + size]
            runs.add([(result, files.get(result.key) or self._written(partial(write, result))) for result in group])

    def _conclude(self, runs: SweepRuns, results: dict[str, PointResult], status: Status) -> None:
        runs.open()
        for _ in range(2):  # the second pass costs nothing, unless the first found that logged runs had been deleted
            self._log_points(runs, results.values(), {})
        if runs.sweep.axes:
            files = self._written(partial(artifacts.write_sweep_files, self._store, runs.sweep, results, self._warn))
            runs.conclude(results, files, status)

    def _written(self, write_files: Callable[[], list[Path]]) -> list[Path]:
        try:
            return write_files()
        except Exception as error:
            self._warn_of_file(error)
            return []

    def _warn_of_file(self, error: Exception) -> None:
        if not self._lacks_files:
            self._warn(
                f"a run is logged, but some of its artifacts are missing or old: {explain(error, self._destination)}. "
                "The same command renews them without computing anything again."
            )
        self._lacks_files = True

    def _close(self, claim: Claim) -> None:
        self._new_runs(claim).close(with_parent=not claim.has_live_twin())

    def _close_abandoned(self) -> None:
        for claim in abandoned(self._destination.folder):
            try:
                if claim.logged is None:
                    self._close(claim)
                if resumer := self._claims.get((claim.sweep.key, claim.sweep.experiment)):
                    resumer.succeed(claim)
            except Exception as error:
                if is_outage(error):  # catch_up reports any other error
                    raise

    def _take_over(self, claim: Claim) -> None:
        """Jobs on a cluster outlive the command that sent them, so a claim stays until every point is stored."""
        claim.follow(self._store.load_sweep(claim.sweep.key) or claim.sweep)
        sweep = claim.sweep
        stored = [key for key in sweep.points if self._store.point_path(key).exists()]
        if claim.logged == len(stored) or claim.has_live_twin():
            return
        claim.record(None)
        results = {}
        for key in stored:
            with suppress(DamagedFile, OSError):
                if result := self._store.load(key):
                    results[key] = result
        complete = len(results) == len(sweep.points)
        if results:
            ended = complete and all(found.ending != "unfinished" for found in findings(sweep, results))
            self._conclude(self._new_runs(claim), results, "FINISHED" if ended else "KILLED")
        if complete:
            claim.settle()
        else:
            self._close(claim)
            claim.record(len(stored))


def connect(destination: Destination, experiment: str) -> Backend:
    uri, files = with_escaped_login(str(destination.uri)), (destination.root / ARTIFACTS).resolve()
    if path := destination.database:
        database = Database(path)
        if destination.is_embedded:
            database.adopt(experiment)
        if is_tested():
            return database
        uri, files = database_uri(path), path.with_name(ARTIFACTS)
    from netgames.tracking.client import Client

    return Client(uri, destination.folder / "turn.lock", None if destination.is_server else files)
