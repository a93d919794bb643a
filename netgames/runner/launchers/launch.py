"""Sending points to jobs, and taking in their results as they appear."""

import sys
import threading
import time
from collections import deque

from netgames.config.launcher import Launcher
from netgames.results.format import DamagedFile
from netgames.runner.launchers.jobs import LocalJobs, SlurmJobs
from netgames.runner.launchers.worker import Worker
from netgames.study.companies import Company, companies_of
from netgames.study.failures import Failure, explain
from netgames.study.point import Point
from netgames.study.resources import usable_cores
from netgames.study.study import Study

_POLL_SECONDS = 0.25


def launch(launcher: Launcher, points: list[Point], study: Study) -> None:
    assert study.store
    if not launcher.folder.exists():
        study.observer.note(f"One job a point, or a vector of points; their files are in {launcher.folder}")
    # A job plays all the realizations of its points, and a cluster's jobs are as wide as they can be.
    workers = 1 if launcher.kind == "slurm" else _jobs_at_once(launcher, len(points))
    alike = companies_of(points, study.points, workers * max(point.realizations for point in points))
    companies = [company for each in alike for company in each]
    at_once = _jobs_at_once(launcher, len(companies))
    threads = study.threads or launcher.settings.get("cpus_per_task")
    sharers = 1 if launcher.kind == "slurm" else at_once
    worker = Worker(study.store, launcher.folder / "points", threads, sharers, list(sys.path), study.force)
    sent = []
    for company in companies:
        study.observer.started([study.points[key] for key in company.wanted])
        try:
            worker.send(company)
            sent.append(company)
        except Exception as error:
            for key in company.wanted:
                study.fail(study.points[key], Failure(f"it cannot be sent to a job: {explain(error)}"))
    # submitit starts all of a batch's local jobs together.
    size = launcher.max_batch_size or (at_once if launcher.kind == "local" else len(companies))
    batches = deque(sent[first : first + size] for first in range(0, len(sent), size))
    while batches:
        batch = _Batch(batches.popleft(), launcher, worker, study)
        lost = batch.run()
        if type(batch.error).__name__ == "TerminatedWorkerError" and len(lost) > 1:
            # When one of joblib's workers dies, all do. Halving the batch finds the job that is to blame.
            batches += [lost[: len(lost) // 2], lost[len(lost) // 2 :]]
        else:
            for key in batch.waiting:
                study.fail(study.points[key], batch.failure(key))


def _jobs_at_once(launcher: Launcher, points: int) -> int:
    if launcher.kind == "joblib":
        asked = launcher.settings["n_jobs"]
        jobs = asked if asked > 0 else usable_cores() + 1 + asked
    else:
        jobs = launcher.max_batch_size or usable_cores() // (launcher.settings["cpus_per_task"] or 1)
    return max(1, min(jobs, points))


class _Batch:
    def __init__(self, companies: list[Company], launcher: Launcher, worker: Worker, study: Study) -> None:
        answered = study.results.keys() | study.failures.keys()
        self.waiting = {key: company for company in companies for key in company.wanted if key not in answered}
        self._companies = companies
        self._launcher, self._worker, self._study = launcher, worker, study
        self._jobs = SlurmJobs(launcher) if launcher.kind == "slurm" else LocalJobs(launcher)
        self.error: BaseException | None = None

    def run(self) -> list[Company]:
        """Wait for every job that is alive, and return the companies of those that died."""
        launching = threading.Thread(target=self._launch, name="launcher", daemon=True)
        try:
            launching.start()
            # Local jobs are waited for to their end, so that none outlives the command.
            while (self.waiting or self._launcher.kind != "slurm") and self._jobs.are_running(launching.is_alive()):
                time.sleep(_POLL_SECONDS)
                self._collect()
            self._collect()
        except BaseException:
            if advice := self._jobs.leave():
                self._study.observer.note(advice)
            raise
        return list(dict.fromkeys(self.waiting.values()))

    def failure(self, key: str) -> Failure:
        """Why a point has no answer."""
        said = f"{type(self.error).__name__}: {str(self.error).strip()}" if self.error else ""
        if self._timed_out(key) or self._jobs.timed_out() or said.startswith("TimeoutError"):
            return Failure(self._launcher.time_out)
        detail = f" ({said.splitlines()[0]})" if said else ""
        return Failure(f"no result came from its job{detail}; see the jobs' files in {self._launcher.folder}")

    def _launch(self) -> None:
        try:
            self._launcher.run(self._worker, [company.wanted[0] for company in self._companies])
        except BaseException as error:  # a terminal's Ctrl-C reaches the workers too, and comes back from them
            self.error = error

    def _collect(self) -> None:
        for key, failure in self._worker.answers(set(self.waiting)).items():
            try:
                result = None if failure else self._worker.store.load(key)
            except DamagedFile as error:
                result, failure = None, Failure(str(error))
            if result:
                self._study.finish(self._study.points[key], result)
            elif failure:  # the warning of a time-out also ends the process that builds a network
                self._study.fail(self._study.points[key], self.failure(key) if self._timed_out(key) else failure)
            if result or failure:
                del self.waiting[key]

    def _timed_out(self, key: str) -> bool:
        return self._worker.timed_out(self.waiting[key].wanted[0])
