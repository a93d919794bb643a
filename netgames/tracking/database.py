"""MLflow in a SQLite file, with its artifacts beside it. Plain SQL does what the client cannot."""

import shutil
import sqlite3
import weakref
from contextlib import closing
from pathlib import Path

from filelock import FileLock
from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

from netgames.tracking.backend import ARTIFACTS, Backend, Entry
from netgames.tracking.content import KEY
from netgames.tracking.destination import database_uri

_FIND = """
SELECT run_uuid, status, start_time, artifact_uri FROM tags CROSS JOIN runs USING (run_uuid)
WHERE key = ? AND value = ? AND experiment_id = ? AND lifecycle_stage = 'active'
"""
_LATEST = """
SELECT experiment_id, value FROM tags JOIN runs USING (run_uuid) WHERE key = ? AND lifecycle_stage = 'active'
ORDER BY status = 'RUNNING' DESC, max(start_time, coalesce(end_time, 0)) DESC LIMIT 1
"""


class Database(Backend):
    patience = 30.0

    def __init__(self, path: Path) -> None:
        self._path = path
        self._files = path.parent / ARTIFACTS
        lock = path.with_name(f".{path.name}.lock")
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(lock, timeout=300):
            if not path.exists() or path.stat().st_size == 0:
                self._create()
            # Kept open, since each new connection parses MLflow's whole schema.
            self._sql = sqlite3.connect(path, timeout=20, check_same_thread=False)
            weakref.finalize(self, self._sql.close)
            self._prepare()
            super().__init__(database_uri(path), lock, self._files)

    def _create(self) -> None:
        """Build it under another name, because migrations that are cut short leave a database that never opens."""
        partial = self._path.with_name(f".{self._path.name}.partial")
        # The journal of a deleted database would be played back into the new one.
        for path in (partial, self._path):
            for suffix in ("", "-journal", "-wal", "-shm"):
                path.with_name(path.name + suffix).unlink(missing_ok=True)
        try:
            SqlAlchemyStore(database_uri(partial), self._files.as_uri()).engine.dispose()
            with closing(sqlite3.connect(partial)) as connection, connection:
                connection.execute("UPDATE experiments SET artifact_location = ?", [self._files.as_uri()])
            partial.replace(self._path)
        finally:
            partial.unlink(missing_ok=True)

    def _prepare(self) -> None:
        """Index the tags that runs are found by, and follow the folder if it has moved: MLflow's paths are absolute."""
        here = self._files.as_uri()
        with self._sql as sql:
            sql.execute("CREATE INDEX IF NOT EXISTS netgames_tag_values ON tags (key, value)")
            for (old,) in sql.execute("SELECT DISTINCT artifact_location FROM experiments").fetchall():
                if old != here and old.startswith("file:") and old.endswith(f"/{ARTIFACTS}"):
                    sql.execute(
                        "UPDATE runs SET artifact_uri = :here || substr(artifact_uri, length(:old) + 1) "
                        "WHERE substr(artifact_uri, 1, length(:old) + 1) = :old || '/'",
                        {"here": here, "old": old},
                    )
                    sql.execute("UPDATE experiments SET artifact_location = ? WHERE artifact_location = ?", [here, old])

    def experiment(self, name: str) -> str:
        experiment = super().experiment(name)
        # An experiment made in the UI keeps its artifacts behind that server, where no command can reach.
        with self._sql as sql:
            sql.execute(
                "UPDATE experiments SET artifact_location = ? "
                "WHERE experiment_id = ? AND artifact_location LIKE 'mlflow-artifacts:%'",
                [self._files.as_uri(), experiment],
            )
        return experiment

    def find(self, experiment: str, tag: str, value: str) -> list[Entry]:
        with self._sql as sql:
            return [
                Entry(*row, tags=dict(sql.execute("SELECT key, value FROM tags WHERE run_uuid = ?", [row[0]])))  # type: ignore[misc]
                for row in sql.execute(_FIND, [tag, value, experiment]).fetchall()
            ]

    def latest_run(self) -> tuple[str, str] | None:
        """The experiment's id and the key of the point or sweep that was last worked on."""
        with self._sql as sql:
            row = sql.execute(_LATEST, [KEY]).fetchone()
        return (str(row[0]), row[1]) if row else None

    def tag_experiment(self, experiment: str, tag: str, value: str) -> None:
        self._client.set_experiment_tag(experiment, tag, value)

    def is_active(self, run_id: str) -> bool:
        with self._sql as sql:
            stage = sql.execute("SELECT lifecycle_stage FROM runs WHERE run_uuid = ?", [run_id]).fetchone()
        return stage == ("active",)

    def discard(self, run: Entry) -> None:
        """Remove it for good: the client only hides a run, so the folder would grow with every `force=true`."""
        with self._sql as sql:
            for table in ("metrics", "latest_metrics", "params", "tags", "runs"):
                sql.execute(f"DELETE FROM {table} WHERE run_uuid = ?", [run.id])
        shutil.rmtree(self._files / run.id, ignore_errors=True)
