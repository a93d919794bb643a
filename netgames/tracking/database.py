"""Runs in MLflow's SQLite file, with their artifacts beside it.

Plain SQL, on tables that MLflow made, does what its client cannot: a point is one transaction, a run is corrected
in place, and MLflow is never imported.
"""

import math
import shutil
import sqlite3
import uuid
import weakref
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from netgames.tracking.backend import (
    ARTIFACTS,
    MADE_HERE,
    NAME,
    USER,
    Artifacts,
    Conflict,
    Entry,
    Measurement,
    now,
    retired_name,
)
from netgames.tracking.content import ASKED_AT, KEY
from netgames.tracking.destination import folder_uri, local_path
from netgames.tracking.moving import follow_folder
from netgames.tracking.schema import prepare

_FIND = """
SELECT run_uuid, status, start_time, artifact_uri FROM tags CROSS JOIN runs USING (run_uuid)
WHERE key = ? AND value = ? AND experiment_id = ? AND lifecycle_stage = 'active'
"""
_LATEST = """
SELECT experiment_id, tags.value FROM tags JOIN runs USING (run_uuid)
LEFT JOIN tags AS asked ON asked.run_uuid = runs.run_uuid AND asked.key = ?
WHERE tags.key = ? AND lifecycle_stage = 'active'
ORDER BY asked.value DESC, status = 'RUNNING' DESC, max(start_time, coalesce(end_time, 0)) DESC LIMIT 1
"""
_CREATE = """
INSERT INTO runs (run_uuid, start_time, user_id, experiment_id, artifact_uri, status, lifecycle_stage,
                  source_type, source_name, entry_point_name, source_version)
VALUES (?, ?, ?, ?, ?, 'RUNNING', 'active', 'UNKNOWN', '', '', '')
"""
_MEASUREMENT = "key, value, step, timestamp, is_nan"
_MOST_VARIABLES = 999  # in a statement, for any SQLite


class Database:
    exclusive = True

    def __init__(self, path: Path) -> None:
        prepare(path)
        self._files = folder_uri(path.with_name(ARTIFACTS))
        self._sql = sqlite3.connect(path, timeout=30, isolation_level=None, check_same_thread=False)
        weakref.finalize(self, self._sql.close)
        with self.turn():
            self._sql.execute("CREATE INDEX IF NOT EXISTS netgames_tag_values ON tags (key, value)")
            follow_folder(self._sql, path.with_name(ARTIFACTS))

    @contextmanager
    def turn(self) -> Iterator[None]:
        with self._sql:
            self._sql.execute("BEGIN IMMEDIATE")
            yield

    def experiment(self, name: str) -> str:
        if not 0 < len(name) <= 500:
            raise ValueError("MLflow takes an experiment's name of 1 to 500 characters; change tracking.experiment")
        sql = self._sql
        query = "SELECT experiment_id, lifecycle_stage FROM experiments WHERE name = ? AND workspace = 'default'"
        experiment, stage = sql.execute(query, [name]).fetchone() or (None, None)
        if stage != "active":
            renamed = retired_name(name, str(experiment)), experiment
            sql.execute("UPDATE experiments SET name = ? WHERE experiment_id = ?", renamed)
            columns = "name, artifact_location, lifecycle_stage, creation_time, last_update_time"
            experiment = sql.execute(
                f"INSERT INTO experiments ({columns}) VALUES (?, ?, 'active', ?, ?)", [name, self._files, now(), now()]
            ).lastrowid
            self.tag_experiment(str(experiment), {MADE_HERE: "yes"})
        return str(experiment)

    def adopt(self, name: str) -> None:
        """Keep beside the database the artifacts of an experiment that was made in our own UI."""
        self._sql.execute(
            "UPDATE experiments SET artifact_location = ? "
            "WHERE name = ? AND artifact_location LIKE 'mlflow-artifacts:%'",
            [self._files, name],
        )

    def tag_experiment(self, experiment: str, tags: Mapping[str, str]) -> None:
        self._insert("REPLACE INTO experiment_tags (key, value, experiment_id)", list(tags.items()), experiment)

    def find(self, experiment: str, tag: str, value: str) -> list[Entry]:
        return [self._entry(*row) for row in self._sql.execute(_FIND, [tag, value, experiment]).fetchall()]

    def has_experiment_tag(self, experiment: str, tag: str) -> bool:
        query = "SELECT 1 FROM experiment_tags WHERE experiment_id = ? AND key = ?"
        return bool(self._sql.execute(query, [experiment, tag]).fetchall())

    def latest(self) -> tuple[str, str] | None:
        """The experiment's id and the key of the sweep or the point that was last asked for."""
        row = self._sql.execute(_LATEST, [ASKED_AT, KEY]).fetchone()
        return (str(row[0]), row[1]) if row else None

    def is_active(self, run_id: str) -> bool:
        return self._select("lifecycle_stage", "runs", run_id) == [("active",)]

    def history(self, run: Entry, name: str) -> list[Measurement]:
        return [each for each in self._measurements("metrics", run.id) if each.name == name]

    def create(self, experiment: str, started: int, tags: Mapping[str, str]) -> Entry:
        query = "SELECT artifact_location FROM experiments WHERE experiment_id = ? AND lifecycle_stage = 'active'"
        if not (found := self._sql.execute(query, [experiment]).fetchone()):
            raise Conflict("the experiment was deleted")
        run_id = uuid.uuid4().hex
        # No command can reach artifacts that are kept behind a server.
        files = self._files if found[0].startswith("mlflow-artifacts:") else found[0].rstrip("/")
        run = Entry(run_id, "RUNNING", started, f"{files}/{run_id}/artifacts", dict(tags))
        self._sql.execute(_CREATE, [run_id, started, tags[USER], experiment, run.artifact_uri])
        self.write(run, tags, {}, [])
        return run

    def renew(
        self, run: Entry, experiment: str, started: int, tags: Mapping[str, str], params: Sequence[str], time: int
    ) -> Entry:
        for table in ("metrics", "latest_metrics"):
            self._sql.execute(f"DELETE FROM {table} WHERE run_uuid = ? AND timestamp = ?", [run.id, time])
        self._sql.executemany("DELETE FROM params WHERE run_uuid = ? AND key = ?", [(run.id, key) for key in params])
        self._sql.execute("DELETE FROM tags WHERE run_uuid = ?", [run.id])
        self.write(run, tags, {}, [])
        self._sql.execute("UPDATE runs SET start_time = ? WHERE run_uuid = ?", [started, run.id])
        return self._entry(run.id, "RUNNING", started, run.artifact_uri)

    def write(
        self, run: Entry, tags: Mapping[str, str], params: Mapping[str, str], measurements: Sequence[Measurement]
    ) -> None:
        self._insert("REPLACE INTO tags (key, value, run_uuid)", list(tags.items()), run.id)
        if NAME in tags:
            self._sql.execute("UPDATE runs SET name = ? WHERE run_uuid = ?", [tags[NAME], run.id])
        self._insert("REPLACE INTO params (key, value, run_uuid)", list(params.items()), run.id)
        rows = [
            (name, 0.0 if math.isnan(value) else value, step, time, math.isnan(value))
            for name, value, step, time in sorted(measurements, key=lambda each: (each.step, each.time))
        ]
        for table, kept in {"metrics": rows, "latest_metrics": list({row[0]: row for row in rows}.values())}.items():
            self._insert(f"INSERT OR IGNORE INTO {table} ({_MEASUREMENT}, run_uuid)", kept, run.id)

    def set_status(self, run: Entry, status: str, ended: int | None) -> None:
        self._sql.execute("UPDATE runs SET status = ?, end_time = ? WHERE run_uuid = ?", [status, ended, run.id])

    def artifacts(self, run: Entry) -> Artifacts:
        if path := local_path(run.artifact_uri):
            return Folder(path)
        from netgames.tracking.client import Repository  # the user's experiment keeps them in a bucket

        return Repository(run.artifact_uri)

    def delete(self, run: Entry) -> None:
        statement = "UPDATE runs SET lifecycle_stage = 'deleted', deleted_time = ? WHERE run_uuid = ?"
        self._sql.execute(statement, [now(), run.id])

    def _entry(self, run_id: str, status: str, started: int, artifact_uri: str) -> Entry:
        tags, params = (dict(self._select("key, value", table, run_id)) for table in ("tags", "params"))
        metrics = {each.name: each for each in self._measurements("latest_metrics", run_id)}
        return Entry(run_id, status, started, artifact_uri, tags, params, metrics)

    def _measurements(self, table: str, run_id: str) -> list[Measurement]:
        rows = self._select(_MEASUREMENT, table, run_id)
        return [Measurement(name, math.nan if is_nan else value, *when) for name, value, *when, is_nan in rows]

    def _select(self, columns: str, table: str, run_id: str) -> list[tuple]:
        return self._sql.execute(f"SELECT {columns} FROM {table} WHERE run_uuid = ?", [run_id]).fetchall()

    def _insert(self, statement: str, rows: Sequence[tuple], owner: str) -> None:
        """Many rows a statement: after each one, this thread must wait for Python's lock again."""
        width = len(rows[0]) + 1 if rows else 1
        count, blanks = _MOST_VARIABLES // width, f"({', '.join('?' * width)})"
        for start in range(0, len(rows), count):
            batch = rows[start : start + count]
            values = [value for row in batch for value in (*row, owner)]
            self._sql.execute(f"{statement} VALUES {', '.join([blanks] * len(batch))}", values)


@dataclass(frozen=True)
class Folder:
    """A run's artifacts on this machine."""

    path: Path

    def fetched(self, names: Collection[str] | None = None) -> AbstractContextManager[Path]:
        return nullcontext(self.path)

    def put(self, file: Path, folder: str = "") -> None:
        (self.path / folder).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, self.path / folder / file.name)

    def remove(self, name: str) -> None:
        (self.path / name).unlink(missing_ok=True)
