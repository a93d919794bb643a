"""Making MLflow's SQLite file, and checking that it suits the installed MLflow, without importing that."""

import importlib.metadata
import importlib.util
import re
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock

from netgames.files import atomic_write
from netgames.interpreter import python_command
from netgames.tracking.backend import ARTIFACTS, MADE_HERE
from netgames.tracking.destination import database_uri, folder_uri, own_environment

# The revisions of MLflow's schema on which the tests found our rows to be the same as its client's.
TESTED = {"f4a9b2c7d1e6"}
# An empty database takes MLflow seconds to make, so one is kept with the bytecode, as the compiled kernels are.
TEMPLATES = Path(importlib.util.cache_from_source(__file__)).parent
_MAKE_TABLES = """
import os, sys
from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore
SqlAlchemyStore(*sys.argv[1:]).engine.dispose()
os._exit(0)  # unloading MLflow takes half a second
"""


def prepare(path: Path) -> None:
    """Leave a database at `path` that MLflow opens, or say why there is none."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_name(f".{path.name}.lock"), timeout=300):
        if is_missing(path):
            # The journal of a deleted database would be played back into the new one.
            for suffix in ("-journal", "-wal", "-shm"):
                path.with_name(path.name + suffix).unlink(missing_ok=True)
            content = _empty_database()
            with atomic_write(path, durable=True) as file:
                file.write(content)
        with closing(sqlite3.connect(path, timeout=30)) as sql:
            if not sql.execute("SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'").fetchall():
                _make_tables(path)
            (revision,) = sql.execute("SELECT max(version_num) FROM alembic_version").fetchone()
    if problem := mismatch(str(revision), database_uri(path)):
        raise ValueError(problem)


def is_missing(path: Path) -> bool:
    return not path.is_file() or path.stat().st_size == 0


def is_tested() -> bool:
    """Whether runs may be written in plain SQL to a database of the installed MLflow."""
    migrations = _migrations()
    return bool(migrations) and migrations["revision"] - migrations["down_revision"] <= TESTED


def mismatch(revision: str, uri: str) -> str | None:
    """What to do about a database at this revision of MLflow's schema, unless it is the installed one."""
    if not (migrations := _migrations()):
        return None
    if revision in migrations["down_revision"] or revision == "None":
        upgrade = python_command("-m", "mlflow", "db", "upgrade", uri)
        return f"the database is from an older MLflow; keep a copy of it, and run `{upgrade}`"
    if revision not in migrations["revision"]:
        install = python_command("-m", "pip", "install", "--upgrade", "mlflow")
        return (
            "the database is from a newer MLflow than the one installed; install that version, as with "
            f"`{install}`, or name another database with tracking.uri"
        )
    return None


@cache
def _migrations() -> dict[str, set[str]]:
    """The revisions that the installed MLflow's migrations lead to, and those that they start from."""
    package = importlib.util.find_spec("mlflow")
    found: dict[str, set[str]] = {}
    for script in Path(str(package and package.origin)).parent.glob("store/db_migrations/versions/*.py"):
        for name, value in re.findall(r"^((?:down_)?revision)\b.*?=([^#\n]*)", script.read_text("utf-8"), re.MULTILINE):
            found.setdefault(name, set()).update(re.findall(r"\w+", value))
    return found


def _empty_database() -> bytes:
    """Built aside, because migrations that are cut short leave a database that never opens."""
    template = TEMPLATES / f"empty-mlflow-{importlib.metadata.version('mlflow')}.db"
    with suppress(OSError):
        return template.read_bytes()
    with TemporaryDirectory() as folder:
        path = Path(folder, "empty.db")
        _make_tables(path)
        with closing(sqlite3.connect(path)) as sql, sql:
            # So marked, the default experiment follows the database to its real folder.
            sql.execute("UPDATE experiments SET artifact_location = ?", [folder_uri(path.with_name(ARTIFACTS))])
            sql.execute("REPLACE INTO experiment_tags (key, value, experiment_id) VALUES (?, 'yes', 0)", [MADE_HERE])
        content = path.read_bytes()
    with suppress(OSError), atomic_write(template, durable=True) as file:  # the install may be read-only
        file.write(content)
    return content


def _make_tables(path: Path) -> None:
    """In a process of its own, where MLflow's import neither holds Python's lock nor changes our settings."""
    command = [sys.executable, "-P", "-c", _MAKE_TABLES, database_uri(path), folder_uri(path.with_name(ARTIFACTS))]
    done = subprocess.run(command, env=own_environment(), stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode in (-signal.SIGINT, -signal.SIGTERM):
        raise InterruptedError("the command was interrupted")
    if done.returncode:
        last_words = " ".join(done.stderr.decode(errors="replace").splitlines()[-3:])
        raise OSError(f"MLflow could not make its database: {last_words}")
