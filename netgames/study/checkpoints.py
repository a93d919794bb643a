"""The realizations that a point has so far, kept so that a killed or an enlarged ensemble goes on from them."""

import io
import json
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from netgames.files import atomic_write
from netgames.study.averages import Averages
from netgames.study.point import Point
from netgames.study.values import digest

_VERSION = 1  # raise it when `Averages.saved` changes
_LEAST_SECONDS, _MOST_SHARE_OF_TIME = 1.0, 0.02  # between two saves, and spent on them


class Checkpoints:
    """They only save time: one that is missing, damaged or cannot be written costs its realizations again."""

    def __init__(self, folder: Path | None, force: bool) -> None:
        self._folder, self._force = folder, force
        self._due: dict[str, float] = {}
        self._larger: set[str] = set()  # the points whose checkpoint holds more realizations than they want

    def load(self, point: Point) -> Averages:
        self._due[point.key] = time.monotonic() + _LEAST_SECONDS
        if self._force or not (path := self._path(point)):
            return Averages()
        with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile), np.load(path) as arrays:
            names = json.loads(arrays["names"].tobytes())
            if not point.imports or point.imports.match(names["late_imports"]):
                if (averages := Averages.restored(names, arrays)).count <= point.realizations:
                    return averages
                self._larger.add(point.key)
        return Averages()

    def save(self, point: Point, averages: Averages, only_if_due: bool = False) -> None:
        began = time.monotonic()
        if (
            (only_if_due and began < self._due[point.key])
            or point.key in self._larger
            or not (path := self._path(point))
        ):
            return
        names, arrays = averages.saved()
        names["late_imports"] = point.imports.late() if point.imports else {}
        arrays["names"] = np.frombuffer(json.dumps(names).encode(), np.uint8)
        np.savez(content := io.BytesIO(), **arrays)  # type: ignore[arg-type]
        with suppress(OSError), atomic_write(path) as file:
            file.write(content.getbuffer())
        now = time.monotonic()
        self._due[point.key] = now + max(_LEAST_SECONDS, (now - began) / _MOST_SHARE_OF_TIME)

    def _path(self, point: Point) -> Path | None:
        if self._folder is None or not all(part.is_identified for part in point.parts):
            return None
        return self._folder / f"{digest([point.key_of_any_size, point.versions, point.animate, _VERSION])}.npz"
