"""The results of a command on stdout: their digest, and where the files are."""

import sys
from collections.abc import Iterator
from pathlib import Path

from netgames.report.digest import Digest
from netgames.report.text import printable
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store

_SWEEP_FILES = {"Plot": "sweep.png", "Phase diagram": "phase.png", "Table": "sweep.csv"}
_POINT_FILES = {"Plot": "summary.png", "State": "state.png", "Animation": "animation.gif", "Players": "players.csv"}


def print_results(store: Store, sweep: Sweep, results: dict[str, PointResult]) -> None:
    if not results.keys() & sweep.points.keys():
        return
    print(f"\n{Digest(sweep, results).text(sys.stdout)}")
    if files := [printable(line, sys.stdout) for line in _file_lines(store, sweep)]:
        print("", *files, sep="\n")
    sys.stdout.flush()


def _file_lines(store: Store, sweep: Sweep) -> Iterator[str]:
    if len(sweep.points) > 1:
        folder, names = store.sweep_folder(sweep.key), _SWEEP_FILES
    else:
        folder, names = store.point_folder(*sweep.points), _POINT_FILES
    for label, name in names.items():
        if (path := folder / name).exists():
            yield f"{label}: {path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path}"
