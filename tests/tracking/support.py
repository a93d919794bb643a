"""Logging made-up sweeps, and reading back what MLflow's own client sees."""

import socket
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlparse
from urllib.request import url2pathname

from netgames.tracking import Tracker, quiet_mlflow, redact
from netgames.tracking.destination import database_uri


def log(store, sweep, results, *, uri=None, status="FINISHED"):
    """What a command does. Returns its tracker and its warnings."""
    warnings = []
    with quiet_mlflow(uri):
        tracker = Tracker(store, uri, sweep.experiment, warnings.append)
        store.save_sweep(replace(sweep, command=redact(sweep.command)))
        tracker.begin(sweep)
        for result in results.values():
            store.save(result)
            tracker.log_points(sweep, [result])
        tracker.finish(sweep, results, status)
    return tracker, warnings


def log_cleanly(store, sweep, results, **options):
    tracker, warnings = log(store, sweep, results, **options)
    assert warnings == []
    assert not tracker.failed
    return tracker


class Seen:
    """A store or server as a user's script sees it."""

    def __init__(self, where, experiment="netgames"):
        from mlflow import MlflowClient

        self.client = MlflowClient(where if isinstance(where, str) else database_uri(where.root / "mlflow.db"))
        self.experiment = experiment

    @property
    def experiment_id(self):
        return self.client.get_experiment_by_name(self.experiment).experiment_id

    def runs(self, query=""):
        return list(self.client.search_runs([self.experiment_id], query))

    def points(self):
        return self.runs("tags.netgames.kind = 'point'")

    def parents(self):
        return self.runs("tags.netgames.kind = 'sweep'")

    def files(self, run):
        return {file.path for file in self.client.list_artifacts(run.info.run_id)}

    def history(self, run, name):
        return {metric.step: metric.value for metric in self.client.get_metric_history(run.info.run_id, name)}

    def text(self, run, name):
        with TemporaryDirectory() as folder:
            return Path(self.client.download_artifacts(run.info.run_id, name, folder)).read_text()

    def assert_whole(self, sweep, results):
        """One finished parent, and under it one complete, current run a point."""
        (parent,) = self.parents()
        points = self.points()
        assert sorted(run.data.tags["netgames.key"] for run in points) == sorted(sweep.points)
        assert {run.info.status for run in self.runs()} == {"FINISHED"}
        assert "sweep.csv" in self.files(parent)
        for run in points:
            result = results[run.data.tags["netgames.key"]]
            assert run.data.tags["mlflow.parentRunId"] == parent.info.run_id
            assert run.data.tags["netgames.stamp"] == result.stamp
            assert run.data.metrics.keys() - {"mine"} == {*result.all_metrics, "rho", "u", "rho_k"}
            assert run.data.metrics["rho_inf"] == result.metrics["rho_inf"]
            assert "config.yaml" in self.files(run)


OWN_TAGS = {"mlflow.runName": "my best", "mlflow.note.content": "For figure 2.", "verdict": "odd"}


def add_own_work(seen, run, folder):
    """All that a user can add to a run."""
    from mlflow.entities import Dataset, DatasetInput

    client, run_id = seen.client, run.info.run_id
    (folder / "fit.txt").write_text("slope 2")
    for place in (None, "drafts/first"):
        client.log_artifact(run_id, str(folder / "fit.txt"), place)
    for tag, value in OWN_TAGS.items():
        client.set_tag(run_id, tag, value)
    client.log_param(run_id, "fitted_with", "scipy")
    for step in (0, 1):
        client.log_metric(run_id, "mine", step / 3, step=step)
    client.log_inputs(run_id, [DatasetInput(Dataset("survey", "abc", "local", "{}"))])


def assert_own_work(seen, run):
    run = seen.client.get_run(run.info.run_id)
    assert OWN_TAGS.items() <= run.data.tags.items()
    assert run.info.run_name == "my best"
    assert run.data.params["fitted_with"] == "scipy"
    assert [metric.value for metric in seen.client.get_metric_history(run.info.run_id, "mine")] == [0, 1 / 3]
    assert seen.text(run, "fit.txt") == seen.text(run, "drafts/first/fit.txt") == "slope 2"
    assert [each.dataset.name for each in run.inputs.dataset_inputs] == ["survey"]


def artifact_folder(run):
    return Path(url2pathname(urlparse(run.info.artifact_uri).path))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def skip_drawing(set_attribute=setattr):
    """Plots cost more than all the rest, and have tests of their own."""

    def one_file(folder, name, text):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
        return [folder / name]

    from netgames.report import artifacts

    set_attribute(
        artifacts,
        "write_point_files",
        lambda store, result, **_: one_file(store.point_folder(result.key), "config.yaml", result.config),
    )
    set_attribute(
        artifacts,
        "write_sweep_files",
        lambda store, sweep, results, *_: one_file(store.sweep_folder(sweep.key), "sweep.csv", "\n".join(results)),
    )
