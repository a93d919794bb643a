import threading
from types import SimpleNamespace

import pytest

from netgames.results import records
from netgames.results.store import Store
from netgames.runner import reporter
from netgames.tracking import tracker
from tests.made_up import made_up_sweep


class SlowRuns:
    """A server that takes its time over the first point."""

    def __init__(self):
        self.groups, self.added = [], []
        self.reached, self.answered = threading.Event(), threading.Event()

    def open(self):
        pass

    def shows(self, result):
        return result.key in self.added

    def add(self, points):
        self.reached.set()
        self.answered.wait(60)
        self.groups.append(len(points))
        self.added += [result.key for result, _ in points]


def start(monkeypatch, folder, sweep, exclusive=False):
    runs = SlowRuns()
    monkeypatch.setattr(tracker, "connect", lambda *_: SimpleNamespace(exclusive=exclusive))
    monkeypatch.setattr(tracker, "SweepRuns", lambda *_: runs)
    monkeypatch.setattr(tracker.Tracker, "_written", lambda *_: [])
    monkeypatch.setattr(reporter, "write_point_files", lambda *_, **__: [])
    monkeypatch.setattr(reporter, "write_sweep_files", lambda *_: [])
    options = SimpleNamespace(uri="http://127.0.0.1", experiment="netgames")
    return runs, reporter.Reporter(sweep, Store(folder), options, print)


def test_an_abandoned_reporter_is_done_with_the_client_and_leaves_a_backlog(monkeypatch, tmp_path):
    sweep, results = made_up_sweep(rounds=3)
    runs, started = start(monkeypatch, tmp_path, sweep)
    monkeypatch.setattr(reporter, "_PARTING_SECONDS", 0)
    started._tasks.put(lambda: started._tracker.finish(sweep, results, "FINISHED"))
    assert runs.reached.wait(60)
    give_up = started._tracker.give_up
    monkeypatch.setattr(
        started._tracker, "give_up", lambda: (give_up(), threading.Timer(0.1, runs.answered.set).start())
    )
    started.abandon()
    assert not started._thread.is_alive() and len(runs.added) == 1 < len(results)
    assert list(tmp_path.glob("tracking/*/*.json"))


@pytest.mark.parametrize(("exclusive", "groups"), [(True, [1, 3, 1]), (False, [1] * 5)])
def test_points_that_pile_up_share_a_transaction(monkeypatch, tmp_path, exclusive, groups):
    sweep, results = made_up_sweep({"alpha": [0.02, 0.06, 0.1, 0.14, 0.18]}, rounds=3)
    first, *others = results.values()
    monkeypatch.setattr(reporter, "MOST_TOGETHER", 3)
    monkeypatch.setattr(reporter, "_GATHERING_SECONDS", 60)
    runs, started = start(monkeypatch, tmp_path, sweep, exclusive)
    started.report(sweep, first)
    assert runs.reached.wait(60)
    for result in others:
        started.report(sweep, result)
    runs.answered.set()
    started._tasks.put(None)
    started._wait()
    assert runs.groups == groups and runs.added == list(results)


def test_a_sweeps_keys_are_not_hashed_again_for_each_point(monkeypatch, tmp_path):
    sweep, results = made_up_sweep(rounds=3)
    hashed, sha256 = [], records.hashlib.sha256
    monkeypatch.setattr(records, "hashlib", SimpleNamespace(sha256=lambda text: hashed.append(text) or sha256(text)))
    runs, started = start(monkeypatch, tmp_path, sweep)
    runs.answered.set()
    for result in results.values():
        started.report(sweep, result)
    started._tasks.put(None)
    started._wait()
    assert len(runs.added) == len(results) > len(hashed)
