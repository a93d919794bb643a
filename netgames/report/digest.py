"""A sweep in words and one table, as plain text or as HTML."""

import io
import re
from collections.abc import Iterator
from html import escape
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from netgames.report.names import point_name, sweep_name
from netgames.report.overview import overview
from netgames.report.text import printable
from netgames.results.curves import Curve, alpha_curves, finished
from netgames.results.params import varying_axes, with_short_paths
from netgames.results.records import PointResult, Sweep
from netgames.results.transition import missing_transition_hint

MOST_ROWS, ROWS_AT_EACH_END = 60, 5
MOST_POINTS_NAMED = 3
_NUMBERS = re.compile(r"\d[\d.,\s]*")
_RULED_HEAD = box.Box("    \n    \n -- \n" + "    \n" * 5, ascii=True)


class Digest:
    def __init__(self, sweep: Sweep, results: dict[str, PointResult], failures: dict[str, str] | None = None) -> None:
        sweep, results = with_short_paths(sweep, results)
        points, axes = finished(sweep, results), varying_axes(sweep)
        self._title = sweep_name(sweep)
        if len(points) < len(sweep.points):
            self._title += f" ({len(points)} of {len(sweep.points)} points finished)"
        (self._headers, *self._rows), key = overview(points, axes) if points else ([[]], [])
        if len(self._rows) > MOST_ROWS:
            key.insert(0, f"{len(self._rows) - 2 * ROWS_AT_EACH_END} rows are left out here; the full table has all.")
            self._rows[ROWS_AT_EACH_END:-ROWS_AT_EACH_END] = [["…"] * len(self._headers)]
        findings = [_transition_line(curve) for curve in alpha_curves(sweep, results)]
        self._paragraphs = [key, findings, list(_note_lines(points, axes)), list(_failure_lines(failures or {}))]

    def text(self, stream: TextIO | None = None) -> str:
        """In characters that the stream can take. No line is wrapped or cut."""
        table = Table(box=_RULED_HEAD, show_edge=False, padding=(0, 1, 0, 0))
        for header in self._headers:
            table.add_column(Text(printable(header, stream)))
        for row in self._rows:
            table.add_row(*(Text(printable(cell, stream)) for cell in row))
        page = io.StringIO()
        Console(file=page, width=1_000_000, height=25, color_system=None, force_jupyter=False).print(table)
        blocks = [[self._title], page.getvalue().rstrip().split("\n") if self._rows else [], *self._paragraphs]
        return "\n\n".join("\n".join(printable(line, stream).rstrip() for line in lines) for lines in blocks if lines)

    def html(self) -> str:
        def tagged(tag: str, texts: list[str], style: str) -> str:
            return "".join(f'<{tag} style="{style}">{escape(printable(text))}</{tag}>' for text in texts)

        cell = "text-align: left; white-space: nowrap"
        rows = "".join(f"<tr>{tagged('td', row, cell)}</tr>" for row in self._rows)
        table = f"<table><thead><tr>{tagged('th', self._headers, cell)}</tr></thead><tbody>{rows}</tbody></table>"
        below = tagged("div", [line for lines in self._paragraphs for line in lines], "font-size: 90%")
        # The classes keep MathJax from reading a user's dollar signs as TeX.
        return f'<div class="tex2jax_ignore mathjax_ignore">{tagged("b", [self._title], "")}{table}{below}</div>'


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


def _failure_lines(failures: dict[str, str]) -> Iterator[str]:
    """Each cause once, by its last line, which for a traceback is the error."""
    struck: dict[str, list[str]] = {}
    for name, cause in failures.items():
        struck.setdefault(cause.strip().split("\n")[-1], []).append(name)
    for cause, names in struck.items():
        yield f"Failed for {_listed(names)}: {cause}"


def _listed(names: list[str]) -> str:
    return f"{names[0]} and {len(names) - 1} more points" if len(names) > MOST_POINTS_NAMED else ", ".join(names)


def _scope(concerned: list[PointResult], points: list[PointResult], axes: list[str]) -> str:
    """The shortest way to say which points a note is about."""
    if len(concerned) == len(points):
        return ""
    for axis in axes:
        value = concerned[0].params.get(axis)
        if value is not None and concerned == [point for point in points if point.params.get(axis) == value]:
            return f" for {point_name(concerned[0].params, [axis])}"
    return f" for {_listed([point_name(point.params, axes) for point in concerned])}"
