import errno
import itertools
import shutil
import signal
import sqlite3
from dataclasses import replace
from pathlib import Path

import pytest

from netgames.report import artifacts
from netgames.results.store import Store
from netgames.tracking import Tracker
from tests.made_up import made_up_point, made_up_sweep, sweep_of
from tests.tracking import commands
from tests.tracking.support import Seen, log, log_cleanly

pytestmark = pytest.mark.usefixtures("no_plots")


def small_sweep():
    return made_up_sweep({"alpha": [0.06, 0.14]}, rounds=3, theory=False)


def log_another(store):
    log_cleanly(store, *sweep_of([made_up_point(rounds=3)], [], experiment="another"))


def test_a_kill_before_any_write_leaves_nothing_running_half_logged_or_doubled(store, tmp_path):
    """The first point is logged already and is replaced; the second is new."""
    sweep, results = small_sweep()
    log_cleanly(store, *sweep_of([replace(next(iter(results.values())), stamp="old")], []))
    for moment in itertools.count(1):
        copy = Store(shutil.copytree(store.root, tmp_path / str(moment)))
        code = commands.exit_code(commands.start(copy, sweep, results, signal_at=moment))
        if code == 0:
            break
        assert code == -signal.SIGKILL
        seen = Seen(copy)
        if moment % 2:
            log_another(copy)
            assert not seen.runs("attributes.status = 'RUNNING'")
            assert sorted(run.data.tags["netgames.key"] for run in seen.points()) == sorted(
                set(copy.point_keys()) & set(results)
            )
        log_cleanly(copy, sweep, results)
        seen.assert_whole(sweep, results)
    assert moment > 10  # the signals did land inside the logging


def test_an_interrupted_creation_and_then_four_commands_at_once(tmp_path):
    store = Store(tmp_path / "new")
    sweep, results = small_sweep()
    store.root.mkdir()
    for number, moment in [(signal.SIGINT, 2), (signal.SIGTERM, 5), (signal.SIGKILL, 20)]:
        assert commands.exit_code(commands.start(store, sweep, results, signal_at=moment, signal_number=number)) != 0
        assert not (store.root / "mlflow.db").exists()
    processes = [commands.start(store, sweep, results) for _ in range(4)]
    assert [commands.exit_code(process) for process in processes] == [0] * 4
    Seen(store).assert_whole(sweep, results)


def test_a_live_commands_parent_is_left_running(store):
    sweep, results = small_sweep()
    live = Tracker(store, None, "netgames", pytest.fail)
    live.begin(sweep)
    log_cleanly(store, sweep, {}, status="KILLED")
    log_another(store)
    assert Seen(store).parents()[0].info.status == "RUNNING"
    live.finish(sweep, results, "KILLED")
    assert Seen(store).parents()[0].info.status == "KILLED"


def test_results_that_arrive_after_their_command_died_are_logged_by_later_commands(store, monkeypatch):
    sweep, results = small_sweep()
    first, second = results.values()
    log_cleanly(store, sweep, {}, status="KILLED")
    store.save(first)
    log_another(store)
    seen = Seen(store)
    assert [len(seen.points()), seen.parents()[0].info.status] == [1, "KILLED"]

    with monkeypatch.context() as patch:
        patch.setattr(Store, "load", lambda *_: pytest.fail("read a result although nothing new had arrived"))
        log_another(store)

    store.save(second)
    log_another(store)
    seen.assert_whole(sweep, results)
    assert not any((store.root / "tracking" / "embedded").iterdir())


def test_a_full_disk_while_drawing(store, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    sweep, results = small_sweep()
    with monkeypatch.context() as patch:
        patch.setattr(artifacts, "write_point_files", no_space)
        tracker, (warning,) = log(store, sweep, results)
    assert tracker.failed
    assert "the disk is full" in warning
    log_another(store)
    Seen(store).assert_whole(sweep, results)


def test_a_database_that_cannot_grow(store):
    from sqlalchemy import event
    from sqlalchemy.pool import Pool

    def limit(connection, *_):
        connection.execute("PRAGMA max_page_count = 1")  # SQLite rounds it up to the present size

    def lift(connection, *_):
        connection.execute("PRAGMA max_page_count = 1000000")

    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]})
    log_another(store)
    sqlite3.connect(store.root / "mlflow.db").execute("VACUUM")
    outcomes = []
    for listener in (limit, lift):
        event.listen(Pool, "checkout", listener)
        try:
            outcomes.append(log(store, sweep, results)[1])
        finally:
            event.remove(Pool, "checkout", listener)
    (warning,), later = outcomes
    assert "the disk is full" in warning
    assert later == []
    Seen(store).assert_whole(sweep, results)


def test_a_plot_that_fails_keeps_no_number_out_and_is_tried_again(store, monkeypatch):
    sweep, results = small_sweep()
    with monkeypatch.context() as patch:
        patch.setattr(artifacts, "write_point_files", lambda *_: 1 / 0)
        tracker, (warning,) = log(store, sweep, results)
    assert tracker.failed
    assert "without its artifacts" in warning
    assert ["rho_inf" in run.data.metrics for run in Seen(store).points()] == [True, True]
    log_cleanly(store, sweep, results)
    Seen(store).assert_whole(sweep, results)


def test_a_backlog_that_mlflow_refuses_does_not_fail_other_commands(store):
    assert log(store, *made_up_sweep(rounds=3, experiment="too long " * 100))[0].failed
    sweep, results = small_sweep()
    tracker, (warning,) = log(store, sweep, results)
    assert not tracker.failed
    Seen(store).assert_whole(sweep, results)
    Path(warning.partition("To stop trying, delete ")[2]).unlink()
    log_cleanly(store, sweep, results)
