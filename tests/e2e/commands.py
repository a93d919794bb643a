"""Running commands in this process or in another, and reading what they left."""

import os
import shlex
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from netgames.config.flags import parse
from netgames.config.plan import plan
from netgames.config.words import request_of
from netgames.results.store import Store
from netgames.run import run
from netgames.runner.session import execute

ROOT = Path(__file__).resolve().parents[2]
SMALL = "topology.n=300 realizations=3 theory.ame=false"


def planned(line):
    return plan(request_of(parse(shlex.split(line))))


def points_of(line):
    return list(planned(line).study.points.values())


def point_of(line):
    (point,) = points_of(line)
    return point


def key_of(line):
    return point_of(line).key


def outcome_of(line):
    return execute(planned(line)).study


def result_of(line):
    outcome = outcome_of(line)
    assert not outcome.failures
    (result,) = outcome.results.values()
    return result


def status_of(line):
    return run(shlex.split(line))


def start(line, python_path=ROOT):
    command = [sys.executable, "-m", "netgames.run", *shlex.split(line)]
    environment = os.environ | {"PYTHONPATH": str(python_path)}
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment)


def finish(process, status=0):
    output, _ = process.communicate(timeout=400)
    assert process.returncode == status, output
    assert "Traceback" not in output
    return output


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def stored(folder="outputs"):
    store = Store(Path(folder))
    return {key: store.load(key) for key in store.point_keys()}


def assert_same_numbers(first, second):
    assert first.keys() == second.keys() and first
    for key, result in first.items():
        assert result.all_metrics == second[key].all_metrics
        for table in ("trajectory", "rho_k", "realizations"):
            np.testing.assert_equal(getattr(result, table), getattr(second[key], table))


def mlflow_runs(folder="outputs"):
    """The kind, status and parent of each run that is not deleted."""
    query = """
        SELECT (SELECT value FROM tags WHERE tags.run_uuid = runs.run_uuid AND key = 'netgames.kind'), status,
               (SELECT value FROM tags WHERE tags.run_uuid = runs.run_uuid AND key = 'mlflow.parentRunId'), run_uuid
        FROM runs WHERE lifecycle_stage = 'active' ORDER BY 1
    """
    with closing(sqlite3.connect(Path(folder) / "mlflow.db")) as database:
        return database.execute(query).fetchall()


def assert_logged_once(points, folder="outputs"):
    *children, (kind, status, _, parent) = mlflow_runs(folder)
    assert (kind, status) == ("sweep", "FINISHED")
    assert [run[:3] for run in children] == [("point", "FINISHED", parent)] * points


def write_files(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def ring(players):
    return "".join(f"p{i} p{(i + 1) % players}\n" for i in range(players))
