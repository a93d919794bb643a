"""The few operations on runs that netgames needs. `database` does them in SQL, and `client` through MLflow."""

import time
from collections.abc import Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

ARTIFACTS = "mlflow_artifacts"
MADE_HERE = "mlflow.netgames.made"  # on an experiment whose artifacts netgames put beside the database
NAME, NOTE, PARENT, USER = "mlflow.runName", "mlflow.note.content", "mlflow.parentRunId", "mlflow.user"
LONGEST_NAME, LONGEST_PARAM, LONGEST_TAG = 250, 6000, 8000  # MLflow's limits


class Measurement(NamedTuple):
    name: str
    value: float
    step: int = 0
    time: int = 0


@dataclass(frozen=True)
class Entry:
    """A run as it was read. Of a series it has the last measurement."""

    id: str
    status: str
    started: int
    artifact_uri: str
    tags: dict[str, str]
    params: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, Measurement] = field(default_factory=dict)


class Conflict(Exception):
    """Another writer deleted a run or an experiment, or wrote the same rows, while we were writing."""


class Artifacts(Protocol):
    def fetched(self, names: Collection[str] | None = None) -> AbstractContextManager[Path]:
        """A folder in which to read them all, or at least those named."""

    def put(self, file: Path, folder: str = "") -> None: ...

    def remove(self, name: str) -> None: ...


class Backend(Protocol):
    exclusive: bool  # whether a turn keeps out every other writer

    def turn(self) -> AbstractContextManager[None]:
        """Commands take turns, and every other method is called within one."""

    def experiment(self, name: str) -> str:
        """The id of the experiment, which is made if need be."""

    def tag_experiment(self, experiment: str, tags: Mapping[str, str]) -> None: ...

    def find(self, experiment: str, tag: str, value: str) -> list[Entry]:
        """The active runs with this tag. Both parts are netgames' own keys and ids, never a user's text."""

    def is_active(self, run_id: str) -> bool: ...

    def history(self, run: Entry, name: str) -> list[Measurement]: ...

    def create(self, experiment: str, started: int, tags: Mapping[str, str]) -> Entry: ...

    def renew(
        self, run: Entry, experiment: str, started: int, tags: Mapping[str, str], params: Sequence[str], time: int
    ) -> Entry:
        """A run with just these tags, and without these params or the metrics logged at this time.

        It is the same run where the store can take things back. Otherwise it is a new one, and holds nothing else.
        """

    def write(
        self, run: Entry, tags: Mapping[str, str], params: Mapping[str, str], measurements: Sequence[Measurement]
    ) -> None: ...

    def set_status(self, run: Entry, status: str, ended: int | None) -> None: ...

    def artifacts(self, run: Entry) -> Artifacts: ...

    def delete(self, run: Entry) -> None:
        """As in the UI: it can still be restored."""


def retired_name(name: str, experiment: str) -> str:
    """A deleted experiment holds on to its name, so it gets this one."""
    return f"{name[:400]} (deleted, {experiment})"


def now() -> int:
    return time.time_ns() // 1_000_000
