"""Watching the jobs of a batch. Hydra's launchers hand out no handle on them, and give up at the first that dies."""

import math
import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil

from netgames.config.launcher import Launcher
from netgames.interpreter import shell_command

_SQUEUE_SECONDS = 10.0


class LocalJobs:
    """The worker processes that joblib or submitit has started from this one."""

    def __init__(self, launcher: Launcher) -> None:
        self._kind = launcher.kind
        self._mark = "popen_loky_posix" if launcher.kind == "joblib" else str(_jobs_folder(launcher))

    def are_running(self, launching: bool) -> bool:
        # joblib keeps idle workers, but its launch lasts as long as their work.
        return launching or (self._kind != "joblib" and bool(self._processes()))

    def timed_out(self) -> bool:
        return False  # each job leaves its own mark

    def leave(self) -> None:
        for process in self._processes():
            with suppress(psutil.Error):
                for member in [process, *process.children(recursive=True)]:
                    member.kill()

    def _processes(self) -> list[psutil.Process]:
        found = []
        for child in psutil.Process().children():
            with suppress(psutil.Error):
                if any(self._mark in word for word in child.cmdline()):
                    found.append(child)
        return found


class SlurmJobs:
    """squeue is asked, since submitit's own test needs job accounting, and waits for ever without it."""

    def __init__(self, launcher: Launcher) -> None:
        self._folder = _jobs_folder(launcher)
        self._earlier = self._submitted()
        self._asked, self._queued = -math.inf, True
        extra = launcher.settings.get("additional_parameters") or {}
        clusters = extra.get("clusters") or extra.get("cluster") or os.environ.get("SBATCH_CLUSTERS")
        self._where = [f"--clusters={clusters}"] if clusters else []

    def are_running(self, launching: bool) -> bool:
        if time.monotonic() - self._asked < _SQUEUE_SECONDS:
            return self._queued
        if not (ids := self._ids()):
            return launching
        self._asked = time.monotonic()
        # The user's own defaults for squeue would hide running jobs, or list dead ones.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
        command = ["squeue", *self._where, "--all", "--noheader", "--format=%i", f"--jobs={','.join(ids)}"]
        # A controller that does not answer has not ended the jobs.
        with suppress(subprocess.TimeoutExpired):
            answer = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False, env=environment)
            # With --clusters, even an empty list has a heading.
            is_listed = any(line.strip()[:1].isdigit() for line in answer.stdout.splitlines())
            self._queued = is_listed or (answer.returncode != 0 and "Invalid job id" not in answer.stderr)
        return self._queued

    def timed_out(self) -> bool:
        """Whether a job's time ran out before it could leave a mark of its own."""
        logs = (path for job in self._ids() for path in self._folder.rglob(f"{job}_*log.*"))
        return any(b"timed-out" in (text := path.read_bytes()) or b"DUE TO TIME LIMIT" in text for path in logs)

    def leave(self) -> str | None:
        command = shell_command(["scancel", *self._where, *self._ids()])
        return f"The SLURM jobs go on, and save their points. To stop them: {command}" if self._ids() else None

    def _ids(self) -> list[str]:
        return sorted(self._submitted() - self._earlier)

    def _submitted(self) -> set[str]:
        """submitit names each job's script after the job, or after its array."""
        return {path.name.partition("_")[0] for path in self._folder.rglob("[0-9]*_submission.sh")}


def _jobs_folder(launcher: Launcher) -> Path:
    """submitit's folder, without the part that is filled in for each job."""
    template = Path(launcher.settings["submitit_folder"]).expanduser().resolve()
    return next(folder for folder in (template, *template.parents) if "%" not in str(folder))
