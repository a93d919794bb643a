"""The plots and tables that are written beside a stored point or sweep."""

import json
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from netgames.files import atomic_write
from netgames.report.csv_files import write_columns, write_sweep_table, write_theory
from netgames.results.curves import finished
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store

Writers = dict[str, Callable[[Path], None]]
_OPTIONAL_FILES = {"theory.csv", "players.csv", "state.png", "animation.gif"}
# Says which results the files beside it were made from, and their checksums.
_RECEIPT = ".files.json"


def write_point_files(store: Store, result: PointResult) -> list[Path]:
    """Returns every file of the point. Those that are current and whole are not written again."""
    folder, writers = store.point_folder(result.key), _point_writers(result)
    for name in _OPTIONAL_FILES - writers.keys():
        (folder / name).unlink(missing_ok=True)
    return _write_stale(folder, writers, result.stamp)


def write_sweep_files(store: Store, sweep: Sweep, results: dict[str, PointResult]) -> list[Path]:
    """The table and plot of the points that have a result; none if no point has."""

    def write_plot(path: Path) -> None:
        from netgames.report.plots.sweep import write_sweep_plot

        write_sweep_plot(sweep, results, path)

    stamps = [point.stamp for point in finished(sweep, results)]
    if not stamps:
        return []
    writers: Writers = {"sweep.csv": partial(write_sweep_table, sweep, results), "sweep.png": write_plot}
    return _write_stale(store.sweep_folder(sweep.key), writers, " ".join(sweep.axes + stamps))


def _point_writers(point: PointResult) -> Writers:
    """matplotlib is imported only once there is something to draw."""

    def write_config(path: Path) -> None:
        with atomic_write(path) as file:
            file.write(point.config.encode(errors="backslashreplace"))

    def write_plot(path: Path) -> None:
        from netgames.report.plots.summary import write_summary

        write_summary(point, path)

    def write_picture(path: Path) -> None:
        from netgames.report.plots.state import write_animation, write_state

        assert point.picture is not None
        (write_animation if path.suffix == ".gif" else write_state)(point, point.picture, path)

    writers: Writers = {
        "config.yaml": write_config,
        "trajectory.csv": partial(write_columns, point.trajectory),
        "rho_k.csv": partial(write_columns, point.rho_k),
        "realizations.csv": partial(write_columns, point.realizations),
        "summary.png": write_plot,
    }
    if point.theory.metrics:
        writers["theory.csv"] = partial(write_theory, point.theory)
    if point.players is not None:
        writers["players.csv"] = partial(write_columns, point.players)
    if point.picture is not None:
        writers["state.png"] = write_picture
        if len(point.picture.rounds) > 1:
            writers["animation.gif"] = write_picture
    return writers


def _write_stale(folder: Path, writers: Writers, stamp: str) -> list[Path]:
    recorded, checksums = _recorded_checksums(folder, stamp), {}
    for name, write in writers.items():
        if name not in recorded or recorded[name] != _checksum(folder / name):
            write(folder / name)
        checksums[name] = _checksum(folder / name)
    if checksums != recorded:
        with atomic_write(folder / _RECEIPT) as file:
            file.write(json.dumps({"stamp": stamp, "files": checksums}).encode())
    return [folder / name for name in writers]


def _recorded_checksums(folder: Path, stamp: str) -> dict[str, int]:
    try:
        receipt = json.loads((folder / _RECEIPT).read_bytes())
        return dict(receipt["files"]) if receipt["stamp"] == stamp else {}
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}


def _checksum(path: Path) -> int | None:
    try:
        return zlib.crc32(path.read_bytes())
    except FileNotFoundError:
        return None
