import os
import signal
import threading
from pathlib import Path

import psutil
import pytest

from netgames.runner.session import execute
from tests.e2e.commands import (
    SMALL,
    assert_same_numbers,
    outcome_of,
    planned,
    stored,
    wait_until,
    write_files,
)

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
LAUNCHERS = {
    "joblib": "hydra/launcher=joblib hydra.launcher.n_jobs=2",
    "submitit": "hydra/launcher=submitit_local hydra.sweeper.max_batch_size=2",
}
TRICKY = """
import os, pathlib, time

class Tricky:
    def __init__(self, act):
        if os.getpid() != {submitter} and act == "die":
            os._exit(9)
        if os.getpid() != {submitter} and act == "hang":
            pathlib.Path({marker!r}).write_text(str(os.getpid()))
            time.sleep(600)

    def payoff(self, x, s, k):
        return (0.13 * s - 0.5) * x
"""


@pytest.fixture
def tricky(tmp_path):
    """The words for a game that misbehaves in a job, as `game.act` says."""
    name = "tricky_" + tmp_path.name
    source = TRICKY.format(submitter=os.getpid(), marker=str(tmp_path / "pid"))
    write_files({f"mine/{name}.py": source, "mine/game/tricky.yaml": f"_target_: {name}.Tricky\nact: play"})
    return f"{SMALL} --config-dir mine game=tricky"


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_jobs_equal_a_serial_run_and_outlive_one_that_dies(launcher, tricky, undrawn):
    secret = "tracking.uri=http://me:hunter2@127.0.0.1:1"
    outcome = outcome_of(f"{tricky} -m game.act=die,play {LAUNCHERS[launcher]} {secret}")
    assert [outcome.points[key].params["game.act"] for key in outcome.failures] == ["die"]
    assert undrawn[1:] == [("point", *outcome.results), ("finish", "FAILED")]
    assert_same_numbers(outcome_of(f"{tricky} output_dir=serial").results, stored())

    assert {path.name for path in Path().iterdir()} == {"mine", "outputs", "serial"}
    assert len(list(Path("outputs/cache").rglob("*.network"))) == 3
    assert not list(Path("outputs").rglob("*.db"))
    assert not [path for path in Path().rglob("*") if path.is_file() and b"hunter2" in path.read_bytes()]


def test_a_job_refuses_code_that_was_edited_while_it_waited(tricky):
    plan = planned(f"{tricky} {LAUNCHERS['submitit']}")
    (module,) = Path("mine").glob("*.py")
    module.write_text(module.read_text().replace("0.13", "0.14"))
    (failure,) = execute(plan).study.failures.values()
    assert "has changed since this job was submitted" in failure.cause and not stored()


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_an_interrupt_stops_local_jobs(launcher, tricky, undrawn):
    jobs = []

    def interrupt():
        wait_until(lambda: Path("pid").exists() and Path("pid").read_text())
        jobs.append(psutil.Process(int(Path("pid").read_text())))
        signal.raise_signal(signal.SIGUSR1)

    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            outcome_of(f"{tricky} -m game.act=hang seed=0,1 {LAUNCHERS[launcher]}")
    finally:
        signal.signal(signal.SIGUSR1, previous)
    wait_until(lambda: has_ended(jobs[0]))
    assert undrawn[-1] == ("finish", "KILLED")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_local_jobs_have_no_time_limit_unless_one_is_set():
    def minutes(words):
        return planned(f"{words} hydra/launcher=submitit_local").launcher.settings["timeout_min"]

    write_files({"mine/sweep/hour.yaml": "# @package _global_\nhydra:\n  launcher:\n    timeout_min: 60\n"})
    assert minutes("") > 365 * 24 * 60
    assert minutes("hydra.launcher.timeout_min=60") == minutes("--config-dir mine sweep=hour") == 60


def test_a_job_that_runs_out_of_time_names_the_key_and_is_not_started_again(tricky):
    started = []

    def run_out_of_time():
        """As submitit's controller does: a warning, and then the end."""
        wait_until(lambda: Path("pid").exists() and Path("pid").read_text())
        started.append(job := int(Path("pid").read_text()))
        os.kill(job, signal.SIGUSR2)
        wait_until(lambda: list(Path("outputs").rglob("*.late")))
        os.kill(job, signal.SIGKILL)

    threading.Thread(target=run_out_of_time, daemon=True).start()
    (failure,) = outcome_of(
        f"{tricky} game.act=hang {LAUNCHERS['submitit']} hydra.launcher.timeout_min=5"
    ).failures.values()
    assert "raise hydra.launcher.timeout_min=5" in failure.cause
    assert started == [int(Path("pid").read_text())]
