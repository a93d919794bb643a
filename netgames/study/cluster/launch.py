"""Sending points to jobs, and taking in their results as they appear."""

import threading
import time
from collections import deque

from netgames.results.format import DamagedFile
from netgames.results.store import Store
from netgames.study.cluster.jobs import LocalJobs, SlurmJobs
from netgames.study.cluster.mailbox import Mailbox
from netgames.study.cluster.plugin import job_overrides, make_plugin
from netgames.study.cluster.worker import Worker
from netgames.study.hydra_settings import Launcher
from netgames.study.ledger import Ledger
from netgames.study.options import Options
from netgames.study.point import Point
from netgames.study.resources import usable_cores

_POLL_SECONDS = 0.25


def launch(points: list[Point], launcher: Launcher, options: Options, ledger: Ledger) -> None:
    store, mailbox = Store(options.output_dir), Mailbox(launcher.folder / "points")
    for point in points:
        mailbox.send(point)
    at_once = _jobs_at_once(launcher, len(points))
    threads = options.threads or launcher.settings.get("cpus_per_task")
    worker = Worker(store, mailbox, threads, sharers=1 if launcher.kind == "slurm" else at_once)
    # submitit starts all of a batch's local jobs together.
    size = launcher.max_batch_size or (at_once if launcher.kind == "local" else len(points))
    batches = deque(points[first : first + size] for first in range(0, len(points), size))
    ledger.note(f"One job a point; their files are in {launcher.folder}")
    for point in points:
        ledger.start(point)
    while batches:
        batch = _Batch(batches.popleft(), launcher, worker, ledger)
        lost = batch.run()
        if launcher.kind == "joblib" and batch.has_crashed and len(lost) > 1:
            # When one of joblib's workers dies, all do. Halving the batch finds the point that is to blame.
            batches += [lost[: len(lost) // 2], lost[len(lost) // 2 :]]
        else:
            for point in lost:
                ledger.fail(point, batch.cause)


def _jobs_at_once(launcher: Launcher, points: int) -> int:
    if launcher.kind == "joblib":
        asked = launcher.settings["n_jobs"]
        jobs = asked if asked > 0 else usable_cores() + 1 + asked
    else:
        jobs = launcher.max_batch_size or usable_cores() // (launcher.settings["cpus_per_task"] or 1)
    return max(1, min(jobs, points))


class _Batch:
    def __init__(self, points: list[Point], launcher: Launcher, worker: Worker, ledger: Ledger) -> None:
        self._waiting = {point.key: point for point in points}
        self._launcher, self._worker, self._ledger = launcher, worker, ledger
        self._jobs = SlurmJobs(launcher) if launcher.kind == "slurm" else LocalJobs(launcher)
        self._error: BaseException | None = None

    @property
    def has_crashed(self) -> bool:
        return type(self._error).__name__ == "TerminatedWorkerError"

    @property
    def cause(self) -> str:
        """Why the points that `run` returned have no answer."""
        said = str(self._error or "").strip().partition("\n")[0]
        detail = f" ({type(self._error).__name__}: {said})" if self._error else ""
        return f"no result came from its job{detail}; see the jobs' files in {self._launcher.folder}"

    def run(self) -> list[Point]:
        """Wait for every job that is alive, and return the points of those that died."""
        launching = threading.Thread(target=self._launch, args=(list(self._waiting),), name="launcher", daemon=True)
        try:
            launching.start()
            # Local jobs are waited for to their end, so that none outlives the command.
            while (self._waiting or self._launcher.kind != "slurm") and self._jobs.are_running(launching.is_alive()):
                time.sleep(_POLL_SECONDS)
                self._collect()
            self._collect()
        except BaseException:
            self._leave()
            raise
        return list(self._waiting.values())

    def _launch(self, keys: list[str]) -> None:
        try:
            for job in make_plugin(self._launcher, self._worker).launch(job_overrides(keys), initial_job_idx=0):
                _ = job.return_value  # raises what the job could not write down, such as a full disk
        except BaseException as error:  # a terminal's Ctrl-C reaches the workers too, and comes back from them
            self._error = error

    def _collect(self) -> None:
        for key, problem in self._worker.mailbox.answers(set(self._waiting)).items():
            try:
                result = None if problem else self._worker.store.load(key)
            except DamagedFile as error:
                result, problem = None, str(error)
            if result:
                self._ledger.finish(self._waiting.pop(key), result)
            elif problem:
                self._ledger.fail(self._waiting.pop(key), problem)

    def _leave(self) -> None:
        if isinstance(self._jobs, LocalJobs):
            self._jobs.stop()
        elif ids := self._jobs.ids:
            self._ledger.note(f"The SLURM jobs go on, and save their points. To stop them: scancel {' '.join(ids)}")
