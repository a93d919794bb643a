"""Runs on a server, or in any other store that MLflow's client reaches. Import it inside `quiet_mlflow`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock, Timeout
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

from netgames.tracking.backend import MADE_HERE, NAME, Conflict, Entry, Measurement, retired_name
from netgames.tracking.destination import folder_uri

_PATIENCE = 2.0  # seconds to wait for a turn; short, since the holder may be waiting for a hung server


class Client:
    exclusive = False

    def __init__(self, uri: str, lock: Path, artifacts: Path | None) -> None:
        """`artifacts` is where new experiments keep theirs; a server decides that for itself."""
        self._uri, self._artifacts = uri, artifacts
        self._client = MlflowClient(uri)
        self._lock = FileLock(lock)

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Going ahead without the lock only costs a duplicate, which is then removed."""
        with suppress(Timeout):
            self._lock.acquire(timeout=_PATIENCE, poll_interval=0.01)
        try:
            yield
        except MlflowException as error:
            if error.error_code in ("INVALID_PARAMETER_VALUE", "RESOURCE_DOES_NOT_EXIST", "BAD_REQUEST"):
                raise Conflict(error) from error
            raise
        finally:
            self._lock.release()

    def experiment(self, name: str) -> str:
        found = self._client.get_experiment_by_name(name)
        if found and found.lifecycle_stage == "active":
            return found.experiment_id
        if found:
            self._client.restore_experiment(found.experiment_id)  # only an active one can be renamed
            self._client.rename_experiment(found.experiment_id, retired_name(name, found.experiment_id))
            self._client.delete_experiment(found.experiment_id)
        try:
            if self._artifacts:
                return self._client.create_experiment(name, folder_uri(self._artifacts), {MADE_HERE: "yes"})
            return self._client.create_experiment(name)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS" or not (made := self._client.get_experiment_by_name(name)):
                raise
            return made.experiment_id

    def tag_experiment(self, experiment: str, tags: Mapping[str, str]) -> None:
        for tag, value in tags.items():
            with suppress(MlflowException):  # they only arrange the UI, and two folders may race to set one
                self._client.set_experiment_tag(experiment, tag, value)

    def find(self, experiment: str, tag: str, value: str) -> list[Entry]:
        query = f"tags.`{tag}` = '{value}'"
        page = self._client.search_runs([experiment], query)
        runs = list(page)
        while page.token:
            page = self._client.search_runs([experiment], query, page_token=page.token)
            runs += page
        return [_entry(run) for run in runs]

    def is_active(self, run_id: str) -> bool:
        try:
            return self._client.get_run(run_id).info.lifecycle_stage == "active"
        except MlflowException as error:
            if error.error_code == "RESOURCE_DOES_NOT_EXIST":
                return False
            raise

    def history(self, run: Entry, name: str) -> list[Measurement]:
        return [_measurement(metric) for metric in self._client.get_metric_history(run.id, name)]

    def create(self, experiment: str, started: int, tags: Mapping[str, str]) -> Entry:
        return _entry(self._client.create_run(experiment, started, dict(tags), tags[NAME]))

    def renew(
        self, run: Entry, experiment: str, started: int, tags: Mapping[str, str], params: Sequence[str], time: int
    ) -> Entry:
        new = self.create(experiment, max(started, run.started + 1), tags)  # the newer of the two is kept
        old = self._client.get_run(run.id)
        if old.inputs and (old.inputs.dataset_inputs or old.inputs.model_inputs):
            self._client.log_inputs(new.id, old.inputs.dataset_inputs, old.inputs.model_inputs)
        if old.outputs and old.outputs.model_outputs:
            self._client.log_outputs(new.id, old.outputs.model_outputs)
        return new

    def write(
        self, run: Entry, tags: Mapping[str, str], params: Mapping[str, str], measurements: Sequence[Measurement]
    ) -> None:
        self._client.log_batch(
            run.id,
            metrics=[Metric(name, value, time, step) for name, value, step, time in measurements],
            params=[Param(*param) for param in params.items()],
            tags=[RunTag(*tag) for tag in tags.items()],
            synchronous=True,
        )

    def set_status(self, run: Entry, status: str, ended: int | None) -> None:
        if status == "RUNNING":
            self._client.update_run(run.id, status)
        else:
            self._client.set_terminated(run.id, status, ended)

    def artifacts(self, run: Entry) -> "Repository":
        return Repository(run.artifact_uri, self._uri)

    def delete(self, run: Entry) -> None:
        self._client.delete_run(run.id)


class Repository:
    """A run's artifacts, wherever MLflow keeps them."""

    def __init__(self, artifact_uri: str, tracking_uri: str | None = None) -> None:
        self._repository = get_artifact_repository(artifact_uri, tracking_uri=tracking_uri)

    @contextmanager
    def fetched(self, names: Collection[str] | None = None) -> Iterator[Path]:
        with TemporaryDirectory() as folder:
            for found in self._repository.list_artifacts(""):
                if names is None or found.path in names:
                    self._repository.download_artifacts(found.path, folder)
            yield Path(folder)

    def put(self, file: Path, folder: str = "") -> None:
        self._repository.log_artifact(str(file), folder or None)

    def remove(self, name: str) -> None:
        self._repository.delete_artifacts(name)


def _entry(run: Run) -> Entry:
    info, data = run.info, run.data
    metrics = {metric.key: _measurement(metric) for metric in data.to_proto().metrics}
    return Entry(info.run_id, info.status, info.start_time, info.artifact_uri, dict(data.tags), data.params, metrics)


def _measurement(metric: Metric) -> Measurement:
    return Measurement(metric.key, metric.value, metric.step, metric.timestamp)
