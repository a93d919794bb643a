"""What a job does: compute one point and save it. It never touches MLflow."""

import json
import pickle
import signal
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import cloudpickle

from netgames.errors import InputError
from netgames.files import atomic_write
from netgames.results.store import Store
from netgames.study.compute import compute, network_cache
from netgames.study.failures import Failure
from netgames.study.point import Point
from netgames.study.resources import thread_count


@dataclass(frozen=True)
class Worker:
    """Hydra's task function. A point goes into `folder`, and an answer comes out; a job's config holds only its key."""

    store: Store
    folder: Path
    threads: int | None
    sharers: int  # how many jobs divide a machine's cores and memory
    search_path: list[str]  # where the user's modules were found
    force: bool

    def send(self, point: Point) -> None:
        with atomic_write(self.folder / f"{point.key}.pickle") as file:
            cloudpickle.dump(replace(point), file)  # without its key, which the job works out again

    def answers(self, keys: set[str]) -> dict[str, Failure | None]:
        """No failure means that the result is in the store."""
        found = {}
        # Listing the folder, unlike asking for a name, also refreshes a network file system's cache.
        for path in sorted(self.folder.glob("*.answer")):
            if path.stem in keys:
                with suppress(OSError):
                    found[path.stem] = (answer := json.loads(path.read_bytes())) and Failure(**answer)
        return found

    def timed_out(self, key: str) -> bool:
        return (self.folder / f"{key}.late").exists()

    def __call__(self, config: Any) -> None:
        answer = None
        try:
            self._note_time_outs(config.point)
            self._compute(config.point)
        except Exception as error:
            answer = asdict(Failure.of(error))
        with atomic_write(self.folder / f"{config.point}.answer") as file:
            file.write(json.dumps(answer).encode())

    def _compute(self, key: str) -> None:
        sys.path += [entry for entry in self.search_path if entry not in sys.path]
        sys.dont_write_bytecode = True  # which would hide a quick edit from the next job
        point: Point = pickle.loads((self.folder / f"{key}.pickle").read_bytes())
        # A job can wait in a queue for days, and must not save other code's numbers under this key.
        if point.key != key or any(part.has_changed() for part in point.parts):
            raise InputError("the game, the rule or netgames has changed since this job was submitted; submit it again")
        threads = thread_count(point, self.threads, self.sharers)
        self.store.save(compute(point, threads, network_cache(self.store, self.force, [point]), lambda _: None))

    def _note_time_outs(self, key: str) -> None:
        """submitit would start a late job again from nothing. Let it use its last seconds instead, and leave a mark."""
        for number in signal.valid_signals():
            requeue: Any = signal.getsignal(number)
            if getattr(requeue, "__name__", "") == "checkpoint_and_try_requeue":

                def handle(*event: Any, requeue: Any = requeue) -> None:
                    if requeue.__self__.has_timed_out():
                        (self.folder / f"{key}.late").touch()
                    else:
                        requeue(*event)  # it was pre-empted, and may finish next time

                signal.signal(number, handle)
