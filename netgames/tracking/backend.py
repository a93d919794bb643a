"""The few operations on runs that netgames needs, through MLflow's client. Import it inside `quiet_mlflow`."""

import getpass
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from mlflow.utils.validation import MAX_PARAM_VAL_LENGTH, MAX_TAG_VAL_LENGTH

from netgames.tracking.content import Measurement

ARTIFACTS = "mlflow_artifacts"


@dataclass(frozen=True)
class Entry:
    """A run, without its params and metrics."""

    id: str
    status: str
    started: int
    artifact_uri: str
    tags: dict[str, str]


class Backend:
    patience = 2.0  # seconds to wait for a turn; short, since the holder may be waiting for a hung server

    def __init__(self, uri: str, lock: Path, artifacts: Path | None) -> None:
        """`artifacts` is where new experiments keep theirs; a server decides that for itself."""
        self._uri = uri
        self._client = MlflowClient(uri)
        self._lock = FileLock(lock)
        self._artifacts = artifacts

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Commands take turns to write. Going ahead without one only costs a duplicate, which is then removed."""
        with suppress(Timeout):
            self._lock.acquire(timeout=self.patience, poll_interval=0.01)
        try:
            yield
        finally:
            self._lock.release()

    def experiment(self, name: str) -> str:
        """The id of the experiment, which is made if need be."""
        found = self._client.get_experiment_by_name(name)
        if found and found.lifecycle_stage == "active":
            return found.experiment_id
        if found:
            # A deleted experiment holds on to its name, and only an active one can be renamed.
            self._client.restore_experiment(found.experiment_id)
            self._client.rename_experiment(found.experiment_id, f"{name[:400]} (deleted, {found.experiment_id})")
            self._client.delete_experiment(found.experiment_id)
        try:
            return self._client.create_experiment(name, self._artifacts.as_uri() if self._artifacts else None)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS" or not (made := self._client.get_experiment_by_name(name)):
                raise
            return made.experiment_id

    def find(self, experiment: str, tag: str, value: str) -> list[Entry]:
        """The active runs with this tag. Both parts are netgames' own keys and ids, never a user's text."""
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

    def metrics(self, run: Entry) -> dict[str, float]:
        return self._client.get_run(run.id).data.metrics

    def create(self, experiment: str, name: str, tags: Mapping[str, str], after: Entry | None) -> Entry:
        """A new run, which counts as newer than `after` even if clocks disagree."""
        started = max(_now(), after.started + 1 if after else 0)
        name = name[:250]
        tags = {tag: value[:MAX_TAG_VAL_LENGTH] for tag, value in tags.items()}
        tags |= {"mlflow.runName": name, "mlflow.user": _user()}
        return _entry(self._client.create_run(experiment, started, tags, name))

    def log(self, run: Entry, params: Mapping[str, str], measurements: Sequence[Measurement] = ()) -> None:
        now = _now()
        self._client.log_batch(
            run.id,
            metrics=[Metric(name, value, now, step) for name, value, step in measurements],
            params=[Param(name, value[:MAX_PARAM_VAL_LENGTH]) for name, value in params.items()],
            synchronous=True,
        )

    def tag(self, run: Entry, tags: Mapping[str, str]) -> None:
        if changed := [RunTag(tag, value) for tag, value in tags.items() if run.tags.get(tag) != value]:
            self._client.log_batch(run.id, tags=changed, synchronous=True)
            run.tags.update(tags)

    def upload(self, run: Entry, files: Iterable[Path]) -> None:
        repository = get_artifact_repository(run.artifact_uri, tracking_uri=self._uri)
        for path in files:
            repository.log_artifact(str(path))

    def set_status(self, run: Entry, status: str) -> None:
        if status == "RUNNING":
            self._client.update_run(run.id, status)
        else:
            self._client.set_terminated(run.id, status)

    def discard(self, run: Entry) -> None:
        if run.status == "RUNNING":
            self.set_status(run, "KILLED")
        self._client.delete_run(run.id)


def _entry(run: Run) -> Entry:
    return Entry(run.info.run_id, run.info.status, run.info.start_time, run.info.artifact_uri, dict(run.data.tags))


def _now() -> int:
    return time.time_ns() // 1_000_000


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"
