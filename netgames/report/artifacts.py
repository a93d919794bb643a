"""The plots and tables that are written beside a stored point or sweep. Only a plot imports matplotlib."""

import json
import zlib
from collections.abc import Callable
from functools import partial
from hashlib import sha256
from importlib import import_module
from pathlib import Path

from netgames.files import atomic_write
from netgames.report.csv_files import write_columns, write_rows
from netgames.report.plane import plane_axes
from netgames.report.tables import point_table
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store
from netgames.results.table import sweep_rows

Writers = dict[str, Callable[[Path], None]]
# Raise it when the same result would give other files, so that those already written are renewed.
FILES_VERSION = 2
_OPTIONAL_FILES = {"theory.csv", "players.csv", "summary.png", "state.png", "animation.gif", "phase.png"}
# Says which results the files beside it were made from, and their checksums.
_RECEIPT = ".files.json"


def write_point_files(store: Store, result: PointResult, plots: bool = True) -> list[Path]:
    """Returns the point's files. Those that are current and whole are not written again.

    Without `plots` no picture is drawn or returned, and only those of an earlier result are removed.
    """

    def write_config(path: Path) -> None:
        with atomic_write(path) as file:
            file.write(result.config.encode(errors="backslashreplace"))

    def write_table(path: Path) -> None:
        write_columns(point_table(result, path.stem), path)

    writers: Writers = {"config.yaml": write_config}
    tables = {"trajectory": True, "rho_k": True, "realizations": True}
    tables |= {"theory": bool(result.theory.metrics), "players": result.players is not None}
    writers |= {f"{name}.csv": write_table for name, applies in tables.items() if applies}
    if plots:
        frames = 0 if result.picture is None else len(result.picture.rounds)
        pictures = {"summary.png": True, "state.png": frames > 0, "animation.gif": frames > 1}
        writers |= {name: partial(_draw_point, result) for name, applies in pictures.items() if applies}
    return _write_stale(store.point_folder(result.key), writers, result.stamp)


def write_sweep_files(store: Store, sweep: Sweep, results: dict[str, PointResult]) -> list[Path]:
    """The table and plots of the points that have a result; none if no point has."""
    stamps = [results[key].stamp for key in sweep.points if key in results]
    if not stamps:
        return []
    writers: Writers = {
        "sweep.csv": lambda path: write_rows(*sweep_rows(sweep, results), path),
        "sweep.png": partial(_draw_sweep, sweep, results),
    }
    if plane_axes(sweep):
        writers["phase.png"] = partial(_draw_sweep, sweep, results)
    shown = sweep.points, sweep.axes, sweep.search, sweep.predictions, stamps
    return _write_stale(store.sweep_folder(sweep.key), writers, sha256(ascii(shown).encode()).hexdigest())


def load_matplotlib() -> None:
    import_module("netgames.report.style")


def _draw_point(point: PointResult, path: Path) -> None:
    from netgames.report.plots.state import write_animation, write_state
    from netgames.report.plots.summary import write_summary

    if path.stem == "summary":
        write_summary(point, path)
    elif point.picture is not None:
        (write_state if path.stem == "state" else write_animation)(point, point.picture, path)


def _draw_sweep(sweep: Sweep, results: dict[str, PointResult], path: Path) -> None:
    from netgames.report.plots.phase import phase_figure
    from netgames.report.plots.sweep import sweep_figure
    from netgames.report.style import save

    save((phase_figure if path.stem == "phase" else sweep_figure)(sweep, results), path)


def _write_stale(folder: Path, writers: Writers, stamp: str) -> list[Path]:
    recorded = _recorded_checksums(folder, stamp)
    if recorded is None:
        for name in _OPTIONAL_FILES - writers.keys():
            (folder / name).unlink(missing_ok=True)
    checksums = dict(recorded or {})
    for name, write in writers.items():
        if name not in checksums or checksums[name] != _checksum(folder / name):
            write(folder / name)
            checksums[name] = _checksum(folder / name)
    if checksums != recorded:
        with atomic_write(folder / _RECEIPT) as file:
            file.write(json.dumps({"stamp": stamp, "version": FILES_VERSION, "files": checksums}).encode())
    return [folder / name for name in writers]


def _recorded_checksums(folder: Path, stamp: str) -> dict[str, int | None] | None:
    """Those of the files that need no renewal, or None if the folder's files are not of this result."""
    try:
        receipt = json.loads((folder / _RECEIPT).read_bytes())
        if receipt["stamp"] != stamp:
            return None
        return dict(receipt["files"]) if receipt.get("version") == FILES_VERSION else {}
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None


def _checksum(path: Path) -> int | None:
    try:
        return zlib.crc32(path.read_bytes())
    except FileNotFoundError:
        return None
