"""Killing a sweep and resuming it. NETGAMES_KILLS=24 runs the long form, which adds that many timed kills."""

import os
import signal
import time
from pathlib import Path

import pytest

from tests.e2e.commands import (
    assert_logged_once,
    assert_same_numbers,
    finish,
    mlflow_runs,
    outcome_of,
    start,
    status_of,
    stored,
    wait_until,
)

pytestmark = pytest.mark.slow
SWEEP = "-m alpha=0.1,0.12,0.14 topology.n=2500 realizations=4 theory.ame=false"
KILLS = int(os.environ.get("NETGAMES_KILLS", 0))
SIGNALS = [signal.SIGKILL, signal.SIGINT, signal.SIGKILL, signal.SIGTERM]


def kill(process, number):
    process.send_signal(number)
    output, _ = process.communicate(timeout=60)
    # A signal may come before the command can handle it, or after it has finished.
    assert process.returncode in (130, -number, 0), output
    return process.returncode != 0


def assert_resumes(folder, undisturbed):
    survivors = stored(folder)
    assert status_of(f"{SWEEP} output_dir={folder}") == 0
    assert all(stored(folder)[key].stamp == result.stamp for key, result in survivors.items())
    assert_same_numbers(undisturbed, stored(folder))
    assert_logged_once(points=3, folder=folder)


def test_kills_at_the_delicate_moments():
    def creating_the_database():
        return any(".db" in path.name and path.suffix != ".lock" for path in Path("outputs").glob("*"))

    def logging_a_point():
        return Path("outputs/mlflow.db").exists() and len(mlflow_runs()) > 1

    for moment in (creating_the_database, logging_a_point):
        process = start(SWEEP)
        wait_until(moment)
        assert kill(process, signal.SIGKILL)
    assert "RUNNING" in [status for _, status, *_ in mlflow_runs()]
    assert_resumes("outputs", outcome_of(f"{SWEEP} output_dir=undisturbed").results)


@pytest.mark.skipif(not KILLS, reason="set NETGAMES_KILLS for the long form")
def test_kills_spread_over_a_whole_command():
    began = time.monotonic()
    finish(start(f"{SWEEP} output_dir=undisturbed"))
    duration, landed = time.monotonic() - began, 0
    for attempt in range(2 * KILLS):
        process = start(f"{SWEEP} output_dir=killed{attempt}")
        # Multiples of the golden ratio spread evenly, however many it takes.
        time.sleep(duration * ((attempt + 1) * 0.618034 % 1))
        landed += kill(process, SIGNALS[attempt % len(SIGNALS)])
        assert_resumes(f"killed{attempt}", stored("undisturbed"))
        if landed == KILLS:
            break
    assert landed == KILLS
