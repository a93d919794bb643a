"""What a job does: compute one company of points and save them. It never touches MLflow."""

import json
import pickle
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import cloudpickle

from netgames.errors import InputError
from netgames.files import atomic_write
from netgames.results.records import PointResult
from netgames.results.store import Store
from netgames.study.caches import Caches
from netgames.study.companies import Company
from netgames.study.compute import compute
from netgames.study.failures import Failure
from netgames.study.point import Point


@dataclass(frozen=True)
class Worker:
    """Hydra's task function. A company goes into `folder`, and an answer comes out for each of its points.

    A job's config holds only the key of the first.
    """

    store: Store
    folder: Path
    threads: int | None
    sharers: int  # how many jobs divide a machine's cores and memory
    search_path: list[str]  # where the user's modules were found
    force: bool

    def send(self, company: Company) -> None:
        points = [replace(point) for point in company.points]  # without their keys, which the job works out again
        with atomic_write(self.folder / f"{company.wanted[0]}.pickle") as file:
            file.write(json.dumps(company.wanted).encode() + b"\n")
            cloudpickle.dump(points, file)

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
        wanted, _, pickled = (self.folder / f"{config.point}.pickle").read_bytes().partition(b"\n")
        unanswered = json.loads(wanted)
        try:
            self._note_time_outs(config.point)
            for point, outcome in self._compute(pickled, list(unanswered)):
                if not isinstance(outcome, Exception):
                    self.store.save(outcome)
                self._answer(point.key, outcome if isinstance(outcome, Exception) else None)
                unanswered.remove(point.key)
        except Exception as error:
            for key in unanswered:
                self._answer(key, error)

    def _answer(self, key: str, error: Exception | None) -> None:
        with atomic_write(self.folder / f"{key}.answer") as file:
            file.write(json.dumps(error and asdict(Failure.of(error))).encode())

    def _compute(self, pickled: bytes, wanted: list[str]) -> Iterator[tuple[Point, PointResult | Exception]]:
        sys.path += [entry for entry in self.search_path if entry not in sys.path]
        sys.dont_write_bytecode = True  # which would hide a quick edit from the next job
        points: list[Point] = pickle.loads(pickled)
        # A job can wait in a queue for days, and must not save other code's numbers under these keys.
        if set(wanted) - {point.key for point in points} or any(
            part.has_changed() for point in points for part in point.parts
        ):
            raise InputError("the game, the rule or netgames has changed since this job was submitted; submit it again")
        return compute([Company(points, wanted)], Caches(self.store, self.force, points), self.threads, self.sharers)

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
