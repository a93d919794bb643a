import errno
import itertools
import json
import shutil
import signal
import sqlite3
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import psutil
import pytest

from netgames.report import artifacts
from netgames.results.curves import sweep_metrics
from netgames.results.store import Store
from netgames.tracking import Tracker, quiet_mlflow, schema
from tests.made_up import made_up_point, made_up_search, made_up_sweep, sweep_of
from tests.tracking import commands
from tests.tracking.support import Seen, log, log_cleanly

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_plots")]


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
        if moment % 3:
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
    maker = commands.start(store, sweep, results, templates=tmp_path)
    while not (children := psutil.Process(maker.pid).children()):
        time.sleep(0.01)
    maker.kill()
    children[0].kill()
    assert commands.exit_code(maker) == -signal.SIGKILL
    assert not list(tmp_path.rglob("*.db"))
    processes = [commands.start(store, sweep, results, templates=tmp_path) for _ in range(4)]
    assert [commands.exit_code(process) for process in processes] == [0] * 4
    Seen(store).assert_whole(sweep, results)


def test_mlflow_makes_an_empty_database_once_and_it_serves_any_folder(empty_database, tmp_path, monkeypatch):
    made = []
    monkeypatch.setattr(schema, "_make_tables", lambda path: made.append(shutil.copy(empty_database, path)))
    (tmp_path / "read-only").touch()
    for name, templates in enumerate(["read-only", "kept", "kept"]):
        monkeypatch.setattr(schema, "TEMPLATES", tmp_path / templates)
        log_another(store := Store(tmp_path / str(name)))
    assert len(made) == 2
    assert Seen(store).client.get_experiment("0").artifact_location == (store.root / "mlflow_artifacts").as_uri()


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


def test_a_database_that_cannot_grow(store, monkeypatch):
    def limited(*arguments, connect=sqlite3.connect, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite rounds it up to the present size
        return connection

    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]})
    log_another(store)
    sqlite3.connect(store.root / "mlflow.db").execute("VACUUM")
    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", limited)
        _, (warning,) = log(store, sweep, results)
    assert "the disk is full" in warning
    log_cleanly(store, sweep, results)
    Seen(store).assert_whole(sweep, results)


@pytest.mark.parametrize(
    ("writer", "error"),
    [
        ("write_point_files", OSError(errno.ENOSPC, "No space left on device")),
        ("write_point_files", ZeroDivisionError()),
        ("write_sweep_files", PermissionError(errno.EACCES, "Access is denied", "sweep.csv")),
    ],
)
def test_a_file_that_cannot_be_written_keeps_no_number_out_and_is_tried_again(store, monkeypatch, writer, error):
    sweep, results = small_sweep()
    with monkeypatch.context() as patch:
        patch.setattr(artifacts, writer, Mock(side_effect=error))
        tracker, (warning,) = log(store, sweep, results)
    assert not tracker.failed
    assert "artifacts are missing or old" in warning
    seen = Seen(store)
    assert ["rho_inf" in run.data.metrics for run in seen.points()] == [True, True]
    assert seen.parents()[0].data.metrics == sweep_metrics(sweep, results)
    assert {run.info.status for run in seen.runs()} == {"FINISHED"}
    log_cleanly(store, sweep, results)
    seen.assert_whole(sweep, results)


@pytest.mark.parametrize("held", ["sweeps", "mlflow_artifacts"])
def test_a_table_that_excel_holds_open_keeps_nothing_else_out(store, monkeypatch, held):
    sweep, results = small_sweep()
    log_cleanly(store, sweep, dict([*results.items()][:1]), status="FAILED")

    def open_unless_held(path, *arguments, open=Path.open, **options):
        if path.name == "sweep.csv" and held in path.parts and "w" not in options.get("mode", "r"):
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return open(path, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", open_unless_held)
        _, (warning,) = log(store, sweep, results)
    assert "sweep.csv" in warning
    seen = Seen(store)
    assert [run.info.status for run in seen.runs()] == ["FINISHED"] * 3
    log_cleanly(store, sweep, results)
    (parent,) = seen.parents()
    assert seen.files(parent) == {"sweep.csv"}
    assert seen.text(parent, "sweep.csv").split() == list(results)


def test_a_backlog_that_mlflow_refuses_does_not_fail_other_commands(store):
    assert log(store, *made_up_sweep(rounds=3, experiment="too long " * 100))[0].failed
    sweep, results = small_sweep()
    tracker, (warning,) = log(store, sweep, results)
    assert not tracker.failed
    Seen(store).assert_whole(sweep, results)
    Path(warning.partition("To stop trying, delete ")[2]).unlink()
    log_cleanly(store, sweep, results)


def search_after(sweep, steps):
    path = sweep.search.paths[0][:steps]
    return replace(sweep, points={key: sweep.points[key] for key in path}, search=replace(sweep.search, paths=[path]))


def test_a_search_keeps_one_parent_as_it_grows(store, uri):
    sweep, results = made_up_search(budget=40)
    seen = Seen(store)
    with quiet_mlflow(uri):
        tracker = Tracker(store, uri, "netgames", pytest.fail)
        tracker.begin(search_after(sweep, 1))
        (first,) = seen.parents()
        for steps, result in enumerate(results.values(), 1):
            tracker.log_points(search_after(sweep, steps), [result])
        tracker.finish(sweep, results, "FINISHED")
    seen.assert_whole(sweep, results)
    (parent,) = seen.parents()
    assert parent.info.run_id == first.info.run_id
    assert parent.data.metrics == sweep_metrics(sweep, results)
    assert "transition" in parent.data.metrics
    assert {"alpha", "seed", "game"} & parent.data.params.keys() == {"game"}
    assert len({run.info.run_name for run in seen.points()}) == len(results)


@pytest.mark.parametrize(("steps", "status"), [(3, "KILLED"), (5, "FINISHED")])
def test_the_backlog_of_a_search_has_the_points_that_it_went_on_to(store, steps, status):
    sweep, results = made_up_search(budget=40)
    log_cleanly(store, search_after(sweep, 1), {}, status="KILLED")
    reached = search_after(sweep, steps)
    store.save_sweep(reached)
    for key in reached.points:
        store.save(results[key])
    log_another(store)
    seen = Seen(store)
    assert {run.data.tags["netgames.key"] for run in seen.points()} == set(reached.points)
    assert [run.info.status for run in seen.parents()] == [status]


def test_a_claim_of_the_first_release_is_honoured(store):
    sweep, results = small_sweep()
    for result in results.values():
        store.save(result)
    record = {"points": sweep.points, "axes": ["alpha"], "command": "netgames -m", "experiment": "netgames"}
    claim = store.root / "tracking" / "embedded" / f"{sweep.key}-0123456789ab.json"
    claim.parent.mkdir(parents=True)
    claim.write_text(json.dumps({"sweep": record, "logged": None}))
    log_another(store)
    Seen(store).assert_whole(sweep, results)
    assert not claim.exists()
