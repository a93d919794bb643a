"""Whatever renews a run keeps all that a user added to it."""

import itertools
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from netgames.report import artifacts
from netgames.results.curves import sweep_metrics
from netgames.results.records import Theory
from tests.made_up import made_up_point, made_up_sweep, sweep_of
from tests.tracking.support import Seen, add_own_work, assert_own_work, log_cleanly

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_plots")]


def small_sweep(**options):
    return made_up_sweep({"alpha": [0.06, 0.14]}, {"topology.path": "a/net.csv"}, rounds=3, **options)


def recomputed(results):
    return {key: replace(result, stamp="new", theory=Theory("2")) for key, result in results.items()}


def moved(sweep):
    return replace(sweep, points={key: params | {"topology.path": "b/net.csv"} for key, params in sweep.points.items()})


def test_new_results_and_a_new_transition(store, uri, tmp_path):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.11, 0.14]}, rounds=3)
    part = {key: result for key, result in results.items() if result.params["alpha"] != 0.11}
    log_cleanly(store, sweep, part, uri=uri, status="FAILED")
    seen = Seen(store)
    for run in (before := seen.runs()):
        add_own_work(seen, run, tmp_path)
    log_cleanly(store, sweep, fresh := recomputed(results), uri=uri)
    seen.assert_whole(sweep, fresh)
    assert seen.parents()[0].data.metrics == sweep_metrics(sweep, fresh) | {"mine": 1 / 3}
    marked = seen.runs("tags.verdict = 'odd'")
    assert len(marked) == 3
    for run in marked:
        assert_own_work(seen, run)
        assert not any(name.startswith("kept") for name in seen.files(run))
    if uri is None:  # so links to the runs still work
        assert {run.info.run_id for run in marked} == {run.info.run_id for run in before}


def test_a_file_that_moved(store, uri, tmp_path):
    sweep, results = small_sweep()
    log_cleanly(store, sweep, results, uri=uri)
    seen = Seen(store)
    add_own_work(seen, seen.parents()[0], tmp_path)
    log_cleanly(store, moved(sweep), results, uri=uri)
    seen.assert_whole(sweep, results)
    assert {run.data.params["topology.path"] for run in seen.runs()} == {"b/net.csv"}
    assert_own_work(seen, seen.parents()[0])


def test_a_users_file_under_one_of_our_names_is_moved_aside(store, uri):
    sweep, results = sweep_of([made_up_point(rounds=3)], [])
    log_cleanly(store, sweep, results, uri=uri)
    seen = Seen(store)
    seen.client.log_text(seen.runs()[0].info.run_id, "my own", "config.yaml")
    log_cleanly(store, sweep, results, uri=uri)
    assert seen.text(seen.runs()[0], "config.yaml") == "my own"
    log_cleanly(store, sweep, recomputed(results), uri=uri)
    (run,) = seen.runs()
    (refuge,) = seen.files(run) - {"config.yaml"}
    assert seen.text(run, f"{refuge}/config.yaml") == "my own"
    assert seen.text(run, "config.yaml") == next(iter(results.values())).config


def test_pictures_join_a_run_later_and_go_only_with_their_result(store, uri, monkeypatch, tmp_path):
    def write(store, result, plots, warn):
        paths = [tmp_path / name for name in ["config.yaml", "summary.png"][: 1 + plots]]
        for path in paths:
            path.write_text(result.stamp)
        return paths

    monkeypatch.setattr(artifacts, "write_point_files", write)
    sweep, results = sweep_of([made_up_point(rounds=3)], [])
    seen, shown = Seen(store), []
    for plots, points in [(False, results), (True, results), (False, results), (False, recomputed(results))]:
        log_cleanly(store, replace(sweep, plots=plots), points, uri=uri)
        (run,) = seen.runs()
        shown.append((run.info.run_id, "summary.png" in seen.files(run)))
    assert [has_picture for _, has_picture in shown] == [False, True, True, False]
    assert len({run_id for run_id, _ in shown[:3]}) == 1


def as_first_release(seen, tags, params, metrics, file, status):
    from mlflow.entities import Metric, Param

    run = seen.client.create_run(seen.experiment_id, tags=tags)
    metrics = [Metric(name, value, run.info.start_time + 7, 0) for name, value in metrics.items()]
    seen.client.log_batch(run.info.run_id, metrics, [Param(name, str(value)) for name, value in params.items()])
    seen.client.log_text(run.info.run_id, "outdated", file)
    seen.client.set_terminated(run.info.run_id, status)
    return run


def test_a_store_that_the_first_release_left_stuck_and_half_replaced(store, uri, tmp_path):
    sweep, results = small_sweep()
    point = next(iter(results.values()))
    seen = Seen(store)
    seen.client.create_experiment("netgames", (store.root / "mlflow_artifacts").as_uri())
    tags = {"netgames.kind": "sweep", "netgames.key": sweep.key}
    parent = as_first_release(seen, tags, {"topology.path": "a/net.csv"}, {"alpha_t": 9}, "sweep.csv", "KILLED")
    add_own_work(seen, parent, tmp_path)
    tags = {"netgames.kind": "point", "netgames.key": point.key, "mlflow.parentRunId": parent.info.run_id}
    old = as_first_release(
        seen, tags | {"netgames.stamp": "old"}, point.params, {"rho_inf": 9, "gone": 9}, "config.yaml", "FINISHED"
    )
    seen.client.log_text(old.info.run_id, "my film", "animation.gif")
    seen.client.log_metric(old.info.run_id, "mine", 5)
    as_first_release(seen, tags | {"netgames.stamp": point.stamp}, {}, {}, "config.yaml", "RUNNING")
    log_cleanly(store, sweep, {}, uri=uri, status="KILLED")

    log_cleanly(store, moved(sweep), results, uri=uri)
    seen.assert_whole(sweep, results)
    (parent,), (run,) = seen.parents(), seen.runs("metrics.mine = 5")
    assert_own_work(seen, parent)
    assert parent.data.params["topology.path"] == "b/net.csv"
    assert parent.data.metrics == sweep_metrics(sweep, results) | {"mine": 1 / 3}
    assert seen.files(run) == {"config.yaml", "animation.gif"}
    assert [seen.text(run, "config.yaml"), seen.text(run, "animation.gif")] == [point.config, "my film"]
    assert not list(store.root.glob("tracking/*/*.json"))


class Killed(BaseException):
    pass


def test_a_kill_before_any_write_to_a_server(store, tmp_path, monkeypatch):
    """A point and its parent are both replaced. Nothing catches Killed, so nothing is tidied up."""
    from netgames.tracking.client import Client, Repository

    database = store.root / "mlflow.db"
    uri = f"sqlite:///{database}?timeout=30"

    def dying(method):
        def call(*arguments):
            if next(writes) == moment:
                raise Killed
            return method(*arguments)

        return call

    sweep, results = made_up_sweep({"alpha": [0.06]}, {"topology.path": "a/net.csv"}, rounds=1, theory=False)
    log_cleanly(store, sweep, results, uri=uri)
    seen = Seen(store)
    for run in seen.runs():
        add_own_work(seen, run, tmp_path)
    saved = shutil.copytree(store.root, tmp_path / "saved")
    for owner, name in [*itertools.product([Client], ["create", "write", "set_status", "delete"]), (Repository, "put")]:
        monkeypatch.setattr(owner, name, dying(getattr(owner, name)))
    for moment in itertools.count(1):  # noqa: B007
        for folder in ("mlflow_artifacts", "tracking"):
            shutil.rmtree(store.root / folder)
            shutil.copytree(saved / folder, store.root / folder)
        # Open connections would not notice a plain copy.
        with closing(sqlite3.connect(saved / "mlflow.db")) as old, closing(sqlite3.connect(database)) as current:
            old.backup(current)
        writes = itertools.count(1)
        try:
            log_cleanly(store, moved(sweep), results, uri=uri)
            break
        except Killed:
            pass
        log_cleanly(store, moved(sweep), results, uri=uri)
        seen.assert_whole(sweep, results)
        for run in seen.runs():
            assert_own_work(seen, run)
    assert moment > 15
