import sys

import pytest

from netgames.runner import reporter


class RecordingTracker:
    """Stands in for MLflow, whose database takes seconds to create."""

    failed = False

    def __init__(self, calls):
        self.calls = calls

    def begin(self, sweep):
        self.calls.append(("begin", sweep.key))

    def log_points(self, sweep, results, files):
        self.calls += [("point", result.key) for result in results]

    def finish(self, sweep, results, status):
        self.calls.append(("finish", status))

    def ui_hint(self):
        return "python -m netgames.ui"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    monkeypatch.delenv("MLFLOW_EXPERIMENT_NAME", raising=False)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture
def tracked(monkeypatch):
    """The calls to the tracker, in a test that writes tables and plots but leaves MLflow out."""
    calls = []
    monkeypatch.setattr(reporter, "Tracker", lambda *_: RecordingTracker(calls))
    return calls


@pytest.fixture
def undrawn(tracked, monkeypatch):
    """As `tracked`, and without tables and plots."""
    monkeypatch.setattr(reporter, "write_point_files", lambda *_, **__: [])
    monkeypatch.setattr(reporter, "write_sweep_files", lambda *_: [])
    return tracked
