"""Following a database that has moved with its artifacts, whose paths MLflow stores whole.

A database may hold other people's experiments, in folders of any name. Those are never touched.
"""

import sqlite3
from pathlib import Path

from netgames.tracking.backend import ARTIFACTS, MADE_HERE
from netgames.tracking.content import KIND
from netgames.tracking.destination import folder_uri

_ELSEWHERE = f"""
SELECT experiment_id, artifact_location, experiment_id IN (SELECT experiment_id FROM experiment_tags WHERE key = ?)
FROM experiments WHERE artifact_location != ? AND artifact_location GLOB 'file:*/{ARTIFACTS}'
"""
_OUR_RUNS = "SELECT run_uuid FROM runs JOIN tags USING (run_uuid) WHERE experiment_id = ? AND key = ?"
# The default experiment shares this folder only in a database that netgames made.
_MOVED = "SELECT experiment_id FROM experiments WHERE experiment_id IN (:experiment, 0) AND artifact_location = :old"
_MOVE_RUNS = f"""
UPDATE runs SET artifact_uri = :here || substr(artifact_uri, length(:old) + 1)
WHERE experiment_id IN ({_MOVED}) AND substr(artifact_uri, 1, length(:old) + 1) = :old || '/'
"""
_MOVE_EXPERIMENTS = f"UPDATE experiments SET artifact_location = :here WHERE experiment_id IN ({_MOVED})"


def follow_folder(sql: sqlite3.Connection, folder: Path) -> None:
    """Point netgames' experiments, and their runs, at this folder of artifacts."""
    here = folder_uri(folder)
    for experiment, old, is_marked in sql.execute(_ELSEWHERE, [MADE_HERE, here]).fetchall():
        # Earlier releases left no mark. That a run's files are here shows that the experiment's folder is.
        runs = [] if is_marked else sql.execute(_OUR_RUNS, [experiment, KIND]).fetchall()
        if is_marked or any((folder / run).is_dir() for (run,) in runs):
            for statement in (_MOVE_RUNS, _MOVE_EXPERIMENTS):
                sql.execute(statement, {"here": here, "old": old, "experiment": experiment})
