"""The folder through which the submitting process and its jobs talk: a point goes in, and an answer comes out."""

import pickle
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from netgames.files import atomic_write
from netgames.study.point import Point


@dataclass(frozen=True)
class Mailbox:
    folder: Path

    def send(self, point: Point) -> None:
        with atomic_write(self.folder / f"{point.key}.pickle") as file:
            pickle.dump(point, file)

    def receive(self, key: str) -> Point:
        return pickle.loads((self.folder / f"{key}.pickle").read_bytes())

    def answer(self, key: str, problem: str) -> None:
        """No problem means that the result is in the store."""
        with atomic_write(self.folder / f"{key}.answer") as file:
            file.write(problem.encode(errors="replace"))

    def answers(self, keys: set[str]) -> dict[str, str]:
        # Listing the folder, unlike asking for a name, also refreshes a network file system's cache.
        found = {}
        for path in sorted(self.folder.glob("*.answer")):
            if path.stem in keys:
                with suppress(OSError):
                    found[path.stem] = path.read_bytes().decode()
        return found
