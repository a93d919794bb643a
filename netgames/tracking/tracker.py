"""Logging stored results to MLflow, in a way that can fail without stopping the work."""

import os
import shlex
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from netgames.interpreter import python_command
from netgames.results.format import DamagedFile
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store
from netgames.tracking.backlog import Claim, abandoned
from netgames.tracking.destination import Destination
from netgames.tracking.failures import explain, is_outage
from netgames.tracking.links import sweep_link
from netgames.tracking.passwords import redact, with_escaped_login
from netgames.tracking.quiet import quiet_mlflow

if TYPE_CHECKING:
    from netgames.tracking.backend import Backend
    from netgames.tracking.runs import SweepRuns

Status = Literal["FINISHED", "FAILED", "KILLED"]

# MLflow's codes for a run or an experiment that was deleted while we were writing to it.
_DELETED = ("INVALID_PARAMETER_VALUE", "RESOURCE_DOES_NOT_EXIST")
_QUIET = ExitStack()  # for a caller that has not entered quiet_mlflow


class Tracker:
    """One thread at a time may call it. When logging fails it warns once, sets `failed`, and leaves a backlog."""

    def __init__(self, store: Store, uri: str | None, experiment: str, warn: Callable[[str], None]) -> None:
        self._store, self._experiment, self._warn = store, experiment, warn
        self._destination = Destination(store.root, uri)
        self._backend: Backend | None = None
        self._claims: dict[tuple[str, str], Claim] = {}  # by sweep and experiment
        self._runs: dict[str, SweepRuns] = {}  # by claim
        self._logged: set[tuple[str, str, str]] = set()  # claim, point and stamp
        self._last_sweep: Sweep | None = None
        self._experiment_ids: dict[str, str] = {}
        self._given_up = False
        self.failed = False
        if "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT" not in os.environ:
            _QUIET.enter_context(quiet_mlflow(uri or "mlflow"))

    def begin(self, sweep: Sweep) -> None:
        self._last_sweep = sweep
        with self._guard():
            claim = self._claim(sweep)
            if not self._given_up:
                self._write(claim, lambda runs: runs.open())
                self._close_abandoned()

    def log_point(self, sweep: Sweep, result: PointResult) -> None:
        with self._guard():
            if not self._given_up:
                self._log_point(self._claim(sweep), result)

    def finish(self, sweep: Sweep, results: Mapping[str, PointResult], status: Status) -> None:
        with self._guard():
            claim = self._claim(sweep)
            try:
                if self._given_up:
                    return
                if status == "KILLED":
                    self._close(claim)
                    return
                self._conclude(claim, results, status)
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
        """The command or link that opens the runs."""
        destination = self._destination
        if destination.is_embedded:
            is_default = self._store.root.resolve() == Path("outputs").resolve()
            folder = "" if is_default else " " + shlex.quote(f"output_dir={self._store.root}")
            return f"{python_command()} -m netgames.ui{folder}"
        if not destination.is_server:
            return f"{python_command()} -m mlflow ui --backend-store-uri {shlex.quote(redact(str(destination.uri)))}"
        if self._last_sweep and (experiment_id := self._experiment_ids.get(self._experiment)):
            return sweep_link(destination.name, experiment_id, self._last_sweep)
        return destination.name

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if not self._given_up:
                self._given_up = self.failed = True
                self._warn(
                    f"cannot log to MLflow at {self._destination.name}: {explain(error, self._destination)}. "
                    "Finished points are kept, and the same command logs them later without computing them again."
                )

    def _claim(self, sweep: Sweep) -> Claim:
        name = (sweep.key, sweep.experiment)
        if name not in self._claims:
            self._claims[name] = Claim.stake(self._destination.folder, sweep)
        return self._claims[name]

    def _write(self, claim: Claim, action: Callable[["SweepRuns"], object], retries: int = 2) -> object:
        try:
            return action(self._runs_of(claim))
        except Exception as error:
            if not retries or getattr(error, "error_code", None) not in _DELETED:
                raise
        self._runs.pop(claim.token, None)
        self._logged.clear()
        return self._write(claim, action, retries - 1)

    def _runs_of(self, claim: Claim) -> "SweepRuns":
        if claim.token not in self._runs:
            self._backend = self._backend or connect(self._destination)
            from netgames.tracking.runs import SweepRuns

            runs = self._runs[claim.token] = SweepRuns(self._backend, claim.sweep, claim.token)
            self._experiment_ids[claim.sweep.experiment] = runs.experiment
        return self._runs[claim.token]

    def _log_point(self, claim: Claim, result: PointResult) -> None:
        from netgames.report.artifacts import write_point_files

        if (claim.token, result.key, result.stamp) in self._logged:
            return
        if not self._write(claim, lambda runs: runs.reuse(result)):
            files = self._drawn(lambda: write_point_files(self._store, result))
            # Under another stamp, a run without its files is replaced the next time.
            shown = result if files else replace(result, stamp="no files")
            self._write(claim, lambda runs: runs.add(shown, files))
        self._logged.add((claim.token, result.key, result.stamp))

    def _conclude(self, claim: Claim, results: Mapping[str, PointResult], status: Status) -> None:
        from netgames.report.artifacts import write_sweep_files
        from netgames.results.curves import sweep_metrics

        # The second pass costs nothing, unless the first found that logged runs had been deleted.
        for result in [*results.values()] * 2:
            self._log_point(claim, result)
        self._write(claim, lambda runs: runs.drop_unfinished())
        if claim.sweep.axes:
            files = self._drawn(lambda: write_sweep_files(self._store, claim.sweep, dict(results)))
            metrics = sweep_metrics(claim.sweep, dict(results))
            self._write(claim, lambda runs: runs.conclude(metrics, files, status))

    def _drawn(self, write_files: Callable[[], list[Path]]) -> list[Path]:
        """A plot that cannot be drawn does not keep the numbers out of MLflow."""
        try:
            return write_files()
        except OSError:
            raise
        except Exception as error:
            if not self.failed:
                self._warn(f"a run is logged without its artifacts: {explain(error, self._destination)}")
            self.failed = True
            return []

    def _close(self, claim: Claim) -> None:
        self._write(claim, lambda runs: runs.drop_unfinished())
        if not claim.has_live_twin():
            self._write(claim, lambda runs: runs.mark_killed())

    def _close_abandoned(self) -> None:
        for claim in abandoned(self._destination.folder):
            try:
                if claim.logged is None:
                    self._close(claim)
                if (claim.sweep.key, claim.sweep.experiment) in self._claims:
                    claim.settle()  # this command resumes it
            except Exception as error:
                if is_outage(error):  # catch_up reports any other error
                    raise

    def _take_over(self, claim: Claim) -> None:
        """Jobs on a cluster outlive the command that sent them, so a claim stays until every point is stored."""
        stored = [key for key in claim.sweep.points if self._store.point_path(key).exists()]
        if claim.logged == len(stored) or claim.has_live_twin():
            return
        claim.record(None)
        results = {}
        for key in stored:
            with suppress(DamagedFile):
                if result := self._store.load(key):
                    results[key] = result
        complete = len(results) == len(claim.sweep.points)
        if results:
            self._conclude(claim, results, "FINISHED" if complete else "KILLED")
        else:
            self._close(claim)
        if complete:
            claim.settle()
        else:
            claim.record(len(stored))


def connect(destination: Destination) -> "Backend":
    from netgames.tracking.backend import ARTIFACTS, Backend
    from netgames.tracking.database import Database

    if destination.database:
        return Database(destination.database)
    artifacts = None if destination.is_server else (destination.root / ARTIFACTS).resolve()
    return Backend(with_escaped_login(str(destination.uri)), destination.folder / "turn.lock", artifacts)
