"""Claims: which sweeps are not wholly logged yet, and whether the commands that began them still live.

A command locks its claim before it touches MLflow, and removes it once all is logged. The system frees the lock
however the process ends, so an unlocked claim is a backlog. Finished sweeps leave nothing to scan.
"""

import json
import uuid
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

from filelock import FileLock, Timeout

from netgames.files import atomic_write
from netgames.results.records import Sweep
from netgames.tracking.passwords import redact


class Claim:
    def __init__(self, path: Path, lock: FileLock, sweep: Sweep, logged: int | None) -> None:
        self.path, self._lock = path, lock
        self.sweep = self._followed = sweep
        # How many stored points had been logged when its runs were last closed. None: runs may be open.
        self.logged = logged

    @classmethod
    def stake(cls, folder: Path, sweep: Sweep) -> "Claim":
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"{sweep.key}-{uuid.uuid4().hex[:12]}.json"
        lock = _lock_of(path)
        lock.acquire()
        claim = cls(path, lock, replace(sweep, command=redact(sweep.command)), None)
        claim.record(None)
        return claim

    @property
    def token(self) -> str:
        return self.path.stem

    def record(self, logged: int | None) -> None:
        self.logged = logged
        with atomic_write(self.path, durable=True) as file:
            file.write(json.dumps({"sweep": asdict(self.sweep), "logged": logged}).encode())

    def follow(self, sweep: Sweep) -> None:
        """Take the points of a later state of the sweep: a search grows, and a file may have moved."""
        asked = ("command", "experiment", "run_name", "note", "tags", "plots")
        if sweep is not self._followed:  # every point asks, and a new sweep must hash all its keys again
            self._followed = sweep
            self.sweep = replace(sweep, **{name: getattr(self.sweep, name) for name in asked})

    def succeed(self, earlier: "Claim") -> None:
        """Resume the sweep of a dead command, and give its runs the labels that it could not."""
        new, old = self.sweep, earlier.sweep
        self.sweep = replace(
            new, run_name=new.run_name or old.run_name, note=new.note or old.note, tags=old.tags | new.tags
        )
        self.record(None)
        earlier.settle()

    def has_live_twin(self) -> bool:
        """Whether another command is at work on the same sweep, and so on the same parent run."""
        for path in self.path.parent.glob(f"{self.sweep.key}-*.json"):
            if path == self.path:
                continue
            if lock := _try_lock(path):
                lock.release()
            elif (twin := _read(path)) and twin[0].experiment == self.sweep.experiment:
                return True
        return False

    def release(self) -> None:
        self._lock.release()

    def settle(self) -> None:
        """Nothing is left to log."""
        _remove(self.path, self._lock)


def abandoned(folder: Path) -> Iterator[Claim]:
    """The claims that no live command holds. Each is locked until the next is asked for."""
    for path in sorted(folder.glob("*.json")):
        if lock := _try_lock(path):
            try:
                if content := _read(path):
                    yield Claim(path, lock, *content)
                else:
                    _remove(path, lock)
            finally:
                lock.release()


def _read(path: Path) -> tuple[Sweep, int | None] | None:
    try:
        record = json.loads(path.read_bytes())
        return Sweep.from_record(record["sweep"]), record["logged"]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None


def _lock_of(path: Path) -> FileLock:
    return FileLock(path.with_suffix(".lock"), thread_local=False)


def _try_lock(path: Path) -> FileLock | None:
    lock = _lock_of(path)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return None
    return lock


def _remove(path: Path, lock: FileLock) -> None:
    path.unlink(missing_ok=True)
    lock.release()
    Path(lock.lock_file).unlink(missing_ok=True)
