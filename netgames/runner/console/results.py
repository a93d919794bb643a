"""The results of a command on stdout: their digest, and where the files are."""

import sys
from collections.abc import Iterator
from pathlib import Path

from netgames.report.digest import Digest
from netgames.report.text import printable
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store

_SWEEP_FILES = {"sweep.png": "Plot", "sweep.pdf": "Plot", "phase.png": "Phase diagram", "phase.pdf": "Phase diagram"}
_SWEEP_FILES |= {"sweep.csv": "Table"}
_POINT_FILES = {"summary.png": "Plot", "state.png": "State", "animation.gif": "Animation", "players.csv": "Players"}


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
    for name, label in names.items():
        if (path := folder / name).exists():
            yield f"{label}: {path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path}"
