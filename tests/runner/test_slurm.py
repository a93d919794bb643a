"""Watching SLURM jobs, against a stand-in for squeue. scripts/try-slurm tries a real SLURM."""

import os
from pathlib import Path

import pytest

from netgames.runner.launchers.jobs import SlurmJobs
from tests.e2e.commands import planned, write_files
from tests.e2e.conftest import own_folder  # noqa: F401

# It obeys the variables and flags that the real one does. The job is on the cluster "far" if FAR is set.
SQUEUE = """#!/bin/sh
case "$*" in *--clusters=far*) asked=far; echo "CLUSTER: far";; esac
[ "$asked" = "$FAR" ] || { echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1; }
[ -n "$SQUEUE_PARTITION" ] && exit 0
if [ "$STATE" = running ] || [ "$SQUEUE_STATES" = all ]; then echo 17_0; fi
"""


@pytest.mark.parametrize("state", ["running", "dead"])
@pytest.mark.parametrize(
    ("variables", "words"),
    [
        ({"SQUEUE_PARTITION": "other"}, ""),
        ({"SQUEUE_STATES": "all"}, ""),
        ({"FAR": "far"}, "+hydra.launcher.additional_parameters.clusters=far"),
        ({"FAR": "far", "SBATCH_CLUSTERS": "far"}, ""),
    ],
)
def test_a_job_runs_if_and_only_if_slurm_runs_it(state, variables, words, monkeypatch):
    write_files({"bin/squeue": SQUEUE})
    Path("bin/squeue").chmod(0o755)
    for name, value in (variables | {"STATE": state, "PATH": f"{Path.cwd()}/bin:{os.environ['PATH']}"}).items():
        monkeypatch.setenv(name, value)
    launcher = planned(f"hydra/launcher=submitit_slurm {words}").launcher
    jobs = SlurmJobs(launcher)
    write_files({launcher.folder / ".submitit/17/17_submission.sh": ""})
    assert jobs.are_running(launching=True) == (state == "running")
    assert jobs.leave().endswith("scancel --clusters=far 17" if "FAR" in variables else "scancel 17")
    assert not jobs.timed_out()
    write_files({launcher.folder / ".submitit/17_0/17_0_0_log.err": "JOB 17 CANCELLED DUE TO TIME LIMIT"})
    assert jobs.timed_out()
