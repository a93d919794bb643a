"""An output folder: the record of finished points and of the sweeps that asked for them."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from netgames.files import atomic_write
from netgames.results.format import FORMAT_VERSION, DamagedFile, check_format, read_point, write_point
from netgames.results.records import PointResult, Sweep


class Store:
    """Files are named by key, so a look-up costs the same in any size of store. No path is stored."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def point_folder(self, key: str) -> Path:
        """Holds the point's record, and the plots and tables drawn from it."""
        return self.root / "points" / key

    def sweep_folder(self, key: str) -> Path:
        return self.root / "sweeps" / key

    def point_path(self, key: str) -> Path:
        return self.point_folder(key) / "result.zip"

    def sweep_path(self, key: str) -> Path:
        return self.sweep_folder(key) / "sweep.json"

    def save(self, result: PointResult) -> None:
        with atomic_write(self.point_path(result.key), durable=True) as file:
            write_point(result, file)

    def load(self, key: str) -> PointResult | None:
        """The stored point, or None if there is none. Raises DamagedFile."""
        try:
            result = read_point(self.point_path(key))
        except FileNotFoundError:
            return None
        if result.key != key:
            raise DamagedFile(f"{self.point_path(key)} holds another point's result")
        return result

    def point_keys(self) -> list[str]:
        return sorted(path.parent.name for path in self.root.glob("points/*/result.zip"))

    def save_sweep(self, sweep: Sweep) -> None:
        if sweep.config:
            with atomic_write(self.sweep_folder(sweep.key) / "config.yaml") as file:
                file.write(sweep.config.encode(errors="backslashreplace"))
        record = {"format": FORMAT_VERSION, "sweep": asdict(sweep)}
        with atomic_write(self.sweep_path(sweep.key), durable=True) as file:
            file.write(json.dumps(record, indent=1).encode())

    def load_sweep(self, key: str) -> Sweep | None:
        """The stored sweep, or None if it is missing or damaged: its command writes it again."""
        path = self.sweep_path(key)
        try:
            record = json.loads(path.read_bytes())
            version = int(record["format"])
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None
        check_format(version, path)
        try:
            return Sweep.from_record(record["sweep"])
        except (KeyError, TypeError):
            return None

    def sweeps(self) -> Iterator[Sweep]:
        for path in sorted(self.root.glob("sweeps/*/sweep.json")):
            if sweep := self.load_sweep(path.parent.name):
                yield sweep
