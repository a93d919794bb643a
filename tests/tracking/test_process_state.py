"""Logging changes nothing that other threads share, and `quiet_mlflow` puts back what it changes."""

import json
import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest

from netgames.tracking import quiet_mlflow
from tests.tracking.support import free_port

# A process of its own, since MLflow must not have been imported, and an audit hook cannot be removed.
SCRIPT = """
import json, logging, os, sys, threading, warnings
from pathlib import Path
from netgames.results.store import Store
from netgames.tracking import Tracker, quiet_mlflow
from tests.made_up import made_up_sweep
from tests.tracking.support import skip_drawing

def record(event, arguments):
    if event in ("os.putenv", "os.unsetenv") and threading.current_thread() is not threading.main_thread():
        report["writes"].append(os.fsdecode(arguments[0]))

def settings():
    loggers = map(logging.getLogger, ["", "mlflow", "alembic", "urllib3"])
    return repr([warnings.filters, [(each.level, each.handlers, each.propagate) for each in loggers]])

def work(uri):
    tracker = Tracker(Store(Path("outputs")), uri, "netgames", report["warnings"].append)
    tracker.begin(sweep)
    tracker.finish(sweep, results, "FINISHED")
    os.environ["WATCHED"] = "1"  # the hook does see a write
    del os.environ["WATCHED"]

skip_drawing()
sweep, results = made_up_sweep(rounds=3)
report = {"writes": [], "warnings": [], "imported": [], "changed": []}
sys.addaudithook(record)
environment = dict(os.environ)
for uri in [None, *sys.argv[1:]]:
    with quiet_mlflow(uri):
        before = settings()
        thread = threading.Thread(target=work, args=[uri])
        thread.start()
        thread.join()
        report["changed"].append(settings() != before)
    report["imported"].append("mlflow" in sys.modules)
report["restored"] = dict(os.environ) == environment
logging.getLogger("mlflow.mine").info("heard again")
print(json.dumps(report))
"""


@pytest.mark.slow
def test_no_other_thread_changes_the_environment_the_loggers_or_the_warning_filters(store):
    uris = [f"http://127.0.0.1:{free_port()}", f"sqlite:///{store.root}/mlflow.db?timeout=30"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MLFLOW_")}
    # MLflow removes this one as it loads.
    environment |= {"PYTHONPATH": str(Path(__file__).parents[2]), "_MLFLOW_TELEMETRY_SESSION_ID": "inherited"}
    (fresh := store.root.with_name("fresh")).mkdir()
    done = subprocess.run([sys.executable, "-c", SCRIPT, *uris], cwd=fresh, env=environment, capture_output=True)
    report = json.loads(done.stdout or pytest.fail(done.stderr.decode()))
    assert report["writes"] == ["WATCHED"] * 6
    assert report["changed"] == [False] * 3
    assert report["imported"] == [False, True, True]
    assert report["restored"]
    assert ["nothing is listening" in warning for warning in report["warnings"]] == [True]
    (line,) = done.stderr.decode().splitlines()
    assert line.endswith("heard again")


def test_the_users_settings_win_or_come_back_even_after_an_error(monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "90")
    monkeypatch.setenv("MLFLOW_DISABLE_TELEMETRY", "false")
    logger = logging.getLogger("mlflow")
    before = dict(os.environ), list(logger.handlers), logger.propagate
    with pytest.raises(KeyboardInterrupt), quiet_mlflow():
        assert (os.environ["MLFLOW_HTTP_REQUEST_TIMEOUT"], os.environ["MLFLOW_DISABLE_TELEMETRY"]) == ("90", "true")
        raise KeyboardInterrupt
    assert (dict(os.environ), logger.handlers, logger.propagate) == before
