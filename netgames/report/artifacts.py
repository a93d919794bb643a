"""The plots and tables that are written beside a stored point or sweep. Only a plot imports matplotlib."""

import json
import warnings
import zlib
from collections.abc import Callable
from functools import cache, partial
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from netgames.files import atomic_write
from netgames.report.csv_files import write_columns, write_rows
from netgames.report.metrics import TRANSITIONS, drawable
from netgames.report.plane import plane_axes
from netgames.report.tables import point_table
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store
from netgames.results.table import sweep_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Writers = dict[str, Callable[[Path], None]]
Warn = Callable[[str], None]
# Raise it when the same result would give other files, so that those already written are renewed.
FILES_VERSION = 3
_OPTIONAL_FILES = {"theory.csv", "players.csv", "summary.png", "state.png", "animation.gif"}
_OPTIONAL_FILES |= {"phase.png", "sweep.pdf", "phase.pdf"}
# Says which results the files beside it were made from, and their checksums.
_RECEIPT = ".files.json"


def write_point_files(store: Store, result: PointResult, plots: bool = True, warn: Warn = warnings.warn) -> list[Path]:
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
    return _write_stale(store.point_folder(result.key), writers, result.stamp, warn)


def write_sweep_files(
    store: Store, sweep: Sweep, results: dict[str, PointResult], warn: Warn = warnings.warn
) -> list[Path]:
    """The table and plots of the points that have a result; none if no point has."""
    points = [results[key] for key in sweep.points if key in results]
    if not points:
        return []
    y = drawable(sweep, results)
    if absent := [name for name in sweep.figure_y if name not in y]:
        warn(f"figure.y names {', '.join(absent)}, which no finished point has; the plots leave it out")
    writers: Writers = {"sweep.csv": lambda path: write_rows(*sweep_rows(sweep, results), path)}
    for kind in ["sweep", "phase"] if plane_axes(sweep) else ["sweep"]:
        draw = cache(partial(_sweep_figure, kind, sweep, results, y))
        for suffix in dict.fromkeys(["png", sweep.figure_format]):
            writers[f"{kind}.{suffix}"] = partial(_save, draw)
    stamps = [point.stamp for point in points]
    shown = sweep.points, sweep.axes, sweep.paired, sweep.search, sweep.predictions, y, stamps
    folder = store.sweep_folder(sweep.key)
    files = _write_stale(folder, writers, sha256(ascii(shown).encode()).hexdigest(), warn)
    return [*files, *folder.glob("config.yaml")]  # which the store wrote as the sweep began


def load_matplotlib() -> None:
    import_module("netgames.report.style")


def _draw_point(point: PointResult, path: Path) -> None:
    from netgames.report.plots.state import write_animation, write_state
    from netgames.report.plots.summary import write_summary

    if path.stem == "summary":
        write_summary(point, path)
    elif point.picture is not None:
        (write_state if path.stem == "state" else write_animation)(point, point.picture, path)


def _sweep_figure(kind: str, sweep: Sweep, results: dict[str, PointResult], y: list[str]) -> "Figure":
    from netgames.report.plots.phase import phase_figure
    from netgames.report.plots.sweep import sweep_figure

    if kind == "phase":
        return phase_figure(sweep, results, y=[name for name in y if name not in TRANSITIONS])
    return sweep_figure(sweep, results, y=y)


def _save(draw: Callable[[], "Figure"], path: Path) -> None:
    from netgames.report.style import save

    save(draw(), path)


def _write_stale(folder: Path, writers: Writers, stamp: str, warn: Warn) -> list[Path]:
    """Returns the files that are current. One that another program holds open, as Excel does, stays as it was."""
    recorded = _recorded_checksums(folder, stamp)
    checksums = dict(recorded or {})
    outdated = _OPTIONAL_FILES - writers.keys() if recorded is None else []
    for name, write in (dict.fromkeys(outdated, _remove) | writers).items():
        path = folder / name
        try:
            if name not in checksums or checksums[name] != _checksum(path):
                write(path)
                if name in writers:
                    checksums[name] = _checksum(path)
        except PermissionError:
            if not path.exists():
                raise
            checksums.pop(name, None)
            warn(f"{path} is open in another program, or read-only, and is not renewed; close it and run again")
    if checksums != recorded:
        with atomic_write(folder / _RECEIPT) as file:
            file.write(json.dumps({"stamp": stamp, "version": FILES_VERSION, "files": checksums}).encode())
    return [folder / name for name in writers if name in checksums]


def _remove(path: Path) -> None:
    path.unlink(missing_ok=True)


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
