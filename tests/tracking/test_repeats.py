"""One run a point and one parent a sweep, whatever happened before."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from netgames.results.curves import sweep_metrics
from netgames.results.store import Store
from netgames.tracking import Tracker
from netgames.tracking.content import sweep_filter
from netgames.tracking.database import _FIND
from tests.made_up import made_up_point, made_up_sweep, sweep_of
from tests.tracking.support import Seen, artifact_folder, log, log_cleanly

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_plots")]


@pytest.fixture
def logged(store):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=5)
    log_cleanly(store, sweep, results)
    return sweep, results


def ids(runs):
    return {run.info.run_id for run in runs}


def test_running_again_changes_nothing_and_leaves_no_backlog(store, logged):
    seen = Seen(store)
    before = ids(seen.runs())
    log_cleanly(store, *logged)
    seen.assert_whole(*logged)
    assert ids(seen.runs()) == before
    assert len(seen.client.get_metric_history(seen.parents()[0].info.run_id, "alpha_t")) == 1
    assert not any((store.root / "tracking" / "embedded").iterdir())


def test_a_shared_point_keeps_its_run_and_one_filter_shows_each_sweep(store, logged):
    first, results = logged
    seen = Seen(store)
    (shared,) = seen.runs("params.alpha = '0.14'")
    second, more = sweep_of([results[shared.data.tags["netgames.key"]], made_up_point({"alpha": 0.2})], ["alpha"])
    log_cleanly(store, second, more)
    assert len(seen.points()) == 3
    for sweep in (first, second):
        found = seen.runs(sweep_filter(sweep))
        assert {run.data.tags["netgames.key"] for run in found} == {sweep.key, *sweep.points}
        assert shared.info.run_id in ids(found)


def test_a_single_run_joins_the_first_sweep_that_needs_it(store):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=5)
    log_cleanly(store, *sweep_of([next(iter(results.values()))], []))
    log_cleanly(store, sweep, results)
    Seen(store).assert_whole(sweep, results)


def test_a_parent_does_not_keep_the_transition_of_a_part_of_its_sweep(store):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.11, 0.14]}, rounds=5)
    part = {key: result for key, result in results.items() if result.params["alpha"] != 0.11}
    log_cleanly(store, sweep, part, status="FAILED")
    seen = Seen(store)
    assert seen.parents()[0].info.status == "FAILED"
    log_cleanly(store, sweep, results)
    seen.assert_whole(sweep, results)
    history = seen.client.get_metric_history(seen.parents()[0].info.run_id, "alpha_t")
    assert [metric.value for metric in history] == [sweep_metrics(sweep, results)["alpha_t"]]
    assert history[0].value != sweep_metrics(sweep, part)["alpha_t"]


@pytest.mark.parametrize(
    "delete",
    [
        lambda seen: seen.client.delete_run(seen.points()[0].info.run_id),
        lambda seen: seen.client.delete_run(seen.parents()[0].info.run_id),
        lambda seen: seen.client.delete_experiment(seen.experiment_id),
    ],
    ids=["point", "parent", "experiment"],
)
def test_what_was_deleted_in_the_ui_is_logged_anew(store, logged, delete, uri):
    for _ in range(2):
        delete(Seen(store))
        log_cleanly(store, *logged, uri=uri)
        Seen(store).assert_whole(*logged)


def test_an_experiment_deleted_during_the_sweep(store):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=5)
    tracker = Tracker(store, None, "netgames", pytest.fail)
    tracker.begin(sweep)
    tracker.log_points(sweep, [next(iter(results.values()))])
    seen = Seen(store)
    seen.client.delete_experiment(seen.experiment_id)
    tracker.finish(sweep, results, "FINISHED")
    seen.assert_whole(sweep, results)


def test_an_experiment_made_in_the_ui_takes_artifacts(store):
    Seen(store).client.create_experiment("mine", "mlflow-artifacts:/1")
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=5, experiment="mine")
    log_cleanly(store, sweep, results)
    Seen(store, "mine").assert_whole(sweep, results)


def test_a_copied_folder_uses_its_own_artifacts(store, logged, tmp_path):
    copy = Store(shutil.copytree(store.root, tmp_path / "copy"))
    before = sorted(store.root.rglob("*"))
    log_cleanly(copy, *sweep_of([made_up_point({"alpha": 0.3})], []))
    assert sorted(store.root.rglob("*")) == before
    seen = Seen(copy)
    assert len(seen.runs()) == 4
    assert all(artifact_folder(run).is_relative_to(copy.root) and seen.files(run) for run in seen.runs())


def test_a_folder_of_an_earlier_release_is_followed_too(store, logged, tmp_path):
    with closing(sqlite3.connect(store.root / "mlflow.db")) as sql, sql:
        sql.execute("DELETE FROM experiment_tags")
    moved = Store(store.root.rename(tmp_path / "moved"))
    log_cleanly(moved, *logged)
    Seen(moved).assert_whole(*logged)
    assert not store.root.exists()
    assert Seen(moved).client.get_experiment("0").artifact_location == (moved.root / "mlflow_artifacts").as_uri()


@pytest.mark.parametrize("ours", ["netgames", "theirs", "served"])
def test_other_peoples_experiments_keep_their_artifacts(store, tmp_path, ours):
    """Also when netgames is told to log to one of them."""
    client = Seen(store).client
    places = {"theirs": (tmp_path / "lab" / "mlflow_artifacts").as_uri(), "served": "mlflow-artifacts:/7"}
    runs = [client.create_run(client.create_experiment(*each)).info for each in places.items()]
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=3, experiment=ours)
    for _ in range(2):
        log_cleanly(Store(tmp_path / "mine"), sweep, results, uri=f"sqlite:///{store.root / 'mlflow.db'}")
    assert {name: client.get_experiment_by_name(name).artifact_location for name in places} == places
    assert [client.get_run(run.run_id).info.artifact_uri for run in runs] == [run.artifact_uri for run in runs]
    assert [Seen(store, ours).files(run) for run in Seen(store, ours).points()] == [{"config.yaml"}] * 2


def test_finding_a_run_scans_no_table(store, logged):
    plan = sqlite3.connect(store.root / "mlflow.db").execute(f"EXPLAIN QUERY PLAN {_FIND}", ["k", "v", 1]).fetchall()
    tags, runs = (step[-1] for step in plan)
    assert "(key=? AND value=?)" in tags
    assert "(run_uuid=?)" in runs


def test_a_damaged_database_is_reported_and_left_alone(tmp_path):
    (tmp_path / "mlflow.db").write_text("not a database" * 100)
    tracker, (warning,) = log(Store(tmp_path), *made_up_sweep())
    assert tracker.failed
    assert "the database is damaged; delete it" in warning
    assert (tmp_path / "mlflow.db").read_text() == "not a database" * 100


@pytest.mark.parametrize(
    ("revision", "advice", "wrong_advice"),
    [("0123456789ab", "pip install --upgrade mlflow", "db upgrade"), ("451aebb31d03", "mlflow db upgrade", "newer")],
    ids=["newer", "older"],
)
def test_a_database_of_another_mlflow_gets_the_advice_that_helps(store, uri, revision, advice, wrong_advice):
    with closing(sqlite3.connect(store.root / "mlflow.db")) as sql, sql:
        sql.execute("UPDATE alembic_version SET version_num = ?", [revision])
    before = (store.root / "mlflow.db").read_bytes()
    _, (warning,) = log(store, *made_up_sweep(rounds=3), uri=uri)
    reason = warning.replace(str(store.root), "")
    assert advice in reason
    assert wrong_advice not in reason
    assert (store.root / "mlflow.db").read_bytes() == before


def test_a_write_that_collides_with_another_folders_is_tried_again(store, monkeypatch):
    from mlflow import MlflowClient
    from mlflow.exceptions import MlflowException
    from mlflow.protos.databricks_pb2 import BAD_REQUEST

    def collide(*arguments, **options):
        monkeypatch.setattr(MlflowClient, "log_batch", log_batch)
        log_batch(*arguments, **options)
        raise MlflowException("UNIQUE constraint failed: params.key, params.run_uuid", BAD_REQUEST)

    log_batch = MlflowClient.log_batch
    monkeypatch.setattr(MlflowClient, "log_batch", collide)
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=3)
    log_cleanly(store, sweep, results, uri=f"sqlite:///{store.root}/mlflow.db?timeout=30")
    Seen(store).assert_whole(sweep, results)
