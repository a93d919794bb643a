"""The results of a command on stdout: a table, the transition, theory's notes, and where the plot is."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from netgames.cli.console.table import table_lines
from netgames.report.names import point_name, sweep_name
from netgames.report.text import printable
from netgames.results.curves import Curve, alpha_curves, finished
from netgames.results.params import varying_axes, with_short_paths
from netgames.results.records import PointResult, Sweep
from netgames.results.store import Store
from netgames.results.transition import missing_transition_hint

MOST_POINTS_NAMED = 3
_NUMBERS = re.compile(r"\d[\d.,\s]*")


def print_results(store: Store, sweep: Sweep, results: dict[str, PointResult]) -> None:
    sweep, results = with_short_paths(sweep, results)
    points, axes = finished(sweep, results), varying_axes(sweep)
    if not points:
        return
    blocks = [
        [sweep_name(sweep)],
        table_lines(points, axes, sys.stdout),
        [_transition_line(curve) for curve in alpha_curves(sweep, results)],
        list(_note_lines(points, axes)),
        list(_file_lines(store, sweep, points)),
    ]
    print("".join(printable(line, sys.stdout) + "\n" for block in blocks if block for line in ["", *block]), end="")
    sys.stdout.flush()


def _transition_line(curve: Curve) -> str:
    where = f" for {curve.label}" if curve.label else ""
    found = curve.transition
    if found is None:
        return f"No α_T{where}: {missing_transition_hint(curve.points)}."
    bounds = " to ".join("unknown" if bound is None else f"{bound:g}" for bound in (found.low, found.high))
    line = f"α_T = {found.alpha_t:.4g}{where} (95% bounds: {bounds})"
    if found.low is None or found.high is None:
        line += "; more realizations or a wider grid would bound it"
    return line if found.converged else f"{line}; it rests on points that have not converged"


def _note_lines(points: list[PointResult], axes: list[str]) -> Iterator[str]:
    """Each note once. Of notes that differ only in their numbers, the first stands for the others."""
    kinds: dict[str, dict[str, list[PointResult]]] = {}
    for point in points:
        for note in dict.fromkeys(point.theory.notes):
            kinds.setdefault(_NUMBERS.sub("", note), {}).setdefault(note, []).append(point)
    for variants in kinds.values():
        (note, concerned), *others = variants.items()
        alike = [point for _, group in others for point in group]
        likewise = f" Likewise{_scope(alike, points, axes)}." if alike else ""
        yield f"Note{_scope(concerned, points, axes)}: {note}{likewise}"


def _scope(concerned: list[PointResult], points: list[PointResult], axes: list[str]) -> str:
    """The shortest way to say which points a note is about."""
    if len(concerned) == len(points):
        return ""
    for axis in axes:
        value = concerned[0].params.get(axis)
        if value is not None and concerned == [point for point in points if point.params.get(axis) == value]:
            return f" for {point_name(concerned[0].params, [axis])}"
    if len(concerned) > MOST_POINTS_NAMED:
        return f" for {point_name(concerned[0].params, axes)} and {len(concerned) - 1} more points"
    return f" for {', '.join(point_name(point.params, axes) for point in concerned)}"


def _file_lines(store: Store, sweep: Sweep, points: list[PointResult]) -> Iterator[str]:
    if len(sweep.points) > 1:
        folder = store.sweep_folder(sweep.key)
        files = {"Plot": folder / "sweep.png", "Table": folder / "sweep.csv"}
    else:
        folder = store.point_folder(points[0].key)
        names = {"Plot": "summary.png", "State": "state.png", "Animation": "animation.gif", "Players": "players.csv"}
        files = {label: folder / name for label, name in names.items()}
    for label, path in files.items():
        if path.exists():
            yield f"{label}: {path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path}"
