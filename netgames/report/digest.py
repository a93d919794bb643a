"""A sweep in words and one table, as plain text or as HTML."""

import io
import re
import shutil
from collections.abc import Iterator
from html import escape
from typing import TextIO, TypeVar

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from netgames.report.names import point_name, searched_action, sweep_name, transition_of
from netgames.report.overview import point_overview, search_overview
from netgames.report.plane import plane_axes, why_no_plane
from netgames.report.text import critical_text, printable
from netgames.results.curves import Curve, transition_curves
from netgames.results.notes import notes
from netgames.results.params import varying_axes, with_short_paths
from netgames.results.records import PointResult, Sweep
from netgames.results.transition import missing_transition_hint

MOST_ROWS, ROWS_AT_EACH_END = 60, 5
USUAL_WIDTH = 120  # characters, where there is no terminal to ask
MOST_TRANSITIONS, MOST_POINTS_NAMED = 12, 3
_Row = TypeVar("_Row")
_NUMBERS = re.compile(r"[-+]?\d[\d.,\s]*")
_RULED_HEAD = box.Box("    \n    \n -- \n" + "    \n" * 5, ascii=True)


class Digest:
    def __init__(self, sweep: Sweep, results: dict[str, PointResult], failures: dict[str, str] | None = None) -> None:
        sweep, results = with_short_paths(sweep, results)
        points, axes, lines = list(results.values()), varying_axes(sweep), transition_curves(sweep, results)
        self._title = sweep_name(sweep)
        if len(points) < len(sweep.points):
            self._title += f" ({len(points)} of {len(sweep.points)} points finished)"
        subject = searched_action(sweep) or "cooperation"
        grid: list[list[str]] = [[]]
        key: list[str] = []
        if points and sweep.search:
            grid, key = search_overview(lines, axes, subject)
            count, grid = len(grid) - 1, [grid[0], *_ends(grid[1:])]
        elif points:
            count, width = len(points), shutil.get_terminal_size((USUAL_WIDTH, 0)).columns
            grid, key = point_overview(points, _ends(points), axes, sweep.figure_y, width)
        self._headers, *self._rows = grid
        if points and count > len(self._rows):
            key.insert(0, _left_out(count - len(self._rows), "rows", points))
            self._rows.insert(ROWS_AT_EACH_END, ["…"] * len(self._headers))
        if len(axes) > 1 and not sweep.search and "ramp" not in axes and not plane_axes(sweep):
            key.append(f"There is no phase diagram: {why_no_plane(sweep)}.")
        self._paragraphs = [
            key,
            _transition_lines(lines, subject),
            list(_note_lines(points, axes, lines if sweep.search else [])),
            list(_failure_lines(failures or {})),
        ]

    def text(self, stream: TextIO | None = None) -> str:
        """In characters that the stream can take. No line is wrapped or cut."""
        table = Table(box=_RULED_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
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


def _ends(rows: list[_Row]) -> list[_Row]:
    return rows if len(rows) <= MOST_ROWS else rows[:ROWS_AT_EACH_END] + rows[-ROWS_AT_EACH_END:]


def _left_out(count: int, what: str, points: list[PointResult]) -> str:
    unconverged = sum(not point.converged for point in points)
    doubt = f" Of its {len(points)} points, {unconverged} did not converge." if unconverged else ""
    return f"{count} more {what} are in the full table.{doubt}"


def _transition_lines(curves: list[Curve], subject: str) -> list[str]:
    if len(curves) > 1 and curves[0].finding:
        # The table has their values.
        early: dict[str, list[str]] = {}
        for curve in curves:
            if curve.finding and curve.finding.ending != "tolerance":
                early.setdefault(curve.finding.reason, []).append(curve.label)
        lines = [f"For {_listed(labels, 'searches')}: {reason}." for reason, labels in early.items()]
    else:
        lines = [_transition_line(curve, subject) for curve in curves]
    if len(lines) > MOST_TRANSITIONS:
        lines[MOST_TRANSITIONS // 2 :] = [_left_out(len(lines) - MOST_TRANSITIONS // 2, "curves", [])]
    return lines


def _transition_line(curve: Curve, subject: str) -> str:
    name = "α_T" if curve.x_key == "alpha" else f"transition in {curve.x_key}"
    where = f" for {curve.label}" if curve.label else ""
    predicted = curve.predictions.get("theory/ame_alpha_t")
    theory = "" if predicted is None else f" The master equations give {predicted:.3g}, to about 1%."
    found, value = curve.finding or curve.transition, transition_of(curve)
    if found is None or value is None:
        reason = curve.finding.reason if curve.finding else missing_transition_hint(curve.points)
        return f"No {name}{where}: {reason}.{theory}"
    bounds = " to ".join("unknown" if bound is None else f"{bound:.12g}" for bound in (found.low, found.high))
    parts = [f"{name} = {critical_text(value, found.low, found.high)}{where} (95% bounds: {bounds})"]
    if search := curve.finding:
        parts[0] += f", from {search.spent} realizations at {len(search.points)} points"
        parts += [f"{subject} survives {'above' if search.rising else 'below'} it", search.reason]
    elif found.low is None or found.high is None:
        parts.append("more realizations or a wider grid would bound it")
    if not found.converged:
        parts.append("it rests on points that have not converged")
    return "; ".join(parts) + "." * bool(theory or search) + theory


def _note_lines(points: list[PointResult], axes: list[str], searches: list[Curve]) -> Iterator[str]:
    """Each note once. Of notes that differ only in their numbers, the first stands for the others."""
    # A search shows no point's own theory, so of theory's notes it needs only those that hold all along it.
    in_passing = {note for curve in searches for point in curve.points for note in point.theory.notes}
    for curve in searches:
        in_passing -= set.intersection(*(set(point.theory.notes) for point in curve.points))
    kinds: dict[str, dict[str, list[PointResult]]] = {}
    for point in points:
        for note in notes(point, expect_split=bool(searches)):
            if note not in in_passing:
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


def _listed(names: list[str], what: str = "points") -> str:
    return f"{names[0]} and {len(names) - 1} more {what}" if len(names) > MOST_POINTS_NAMED else ", ".join(names)


def _scope(concerned: list[PointResult], points: list[PointResult], axes: list[str]) -> str:
    """The shortest way to say which points a note is about."""
    if len(concerned) == len(points):
        return ""
    for axis in axes:
        value = concerned[0].params.get(axis)
        if value is not None and concerned == [point for point in points if point.params.get(axis) == value]:
            return f" for {point_name(concerned[0].params, [axis])}"
    return f" for {_listed(list(dict.fromkeys(point_name(point.params, axes) for point in concerned)))}"
