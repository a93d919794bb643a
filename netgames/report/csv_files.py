"""Tables as CSV files that open correctly in a spreadsheet, in pandas and in R."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from netgames.files import atomic_write
from netgames.results.curves import alpha_curves, finished
from netgames.results.params import select, varying_axes
from netgames.results.records import Columns, Param, PointResult, Sweep, Theory
from netgames.results.table import Row, join_sections, row_sections

Cell = Param | None
# Leading apostrophes count too, so that the one we add can always be taken off again.
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^\s|\s$')


def write_columns(columns: Columns, path: Path) -> None:
    write_csv(list(columns), zip(*(column.tolist() for column in columns.values()), strict=True), path)


def write_theory(theory: Theory, path: Path) -> None:
    write_csv(["quantity", "round", "k", "value"], _theory_rows(theory), path)


def write_sweep_table(sweep: Sweep, results: dict[str, PointResult], path: Path) -> None:
    """A row a point: the axes, the results, theory, its curve's α_T, then the other params and the versions."""
    transitions: dict[str, Row] = {}
    for curve in alpha_curves(sweep, results):
        if found := curve.transition:
            cells: Row = {**found.metrics, "alpha_t_converged": found.converged}
            transitions |= {point.key: cells for point in curve.points}
    axes, sections = varying_axes(sweep), []
    for point in finished(sweep, results):
        params, metrics, theory, *rest = row_sections(point)
        sections.append([select(params, axes), metrics, theory, transitions.get(point.key, {}), params, *rest])
    names, rows = join_sections(sections)
    write_csv(names, ([row.get(name) for name in names] for row in rows), path)


def write_csv(header: Sequence[str], rows: Iterable[Sequence[Cell]], path: Path) -> None:
    """None and NaN are empty cells. Numbers keep every digit."""
    text = "".join(",".join(map(_cell, row)) + "\n" for part in ([header], rows) for row in part)
    with atomic_write(path) as file:
        # Excel reads UTF-8 only after a byte order mark, which some other readers trip on: add it when it matters.
        file.write(text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace"))


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        text = f"'{value}" if _FORMULA.match(value) else value
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    if isinstance(value, float):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else str(value)


def _theory_rows(theory: Theory) -> Iterator[list[Cell]]:
    for name, value in theory.metrics.items():
        yield [name, None, None, value]
    for tau in theory.taus:
        yield ["tau", None, None, tau]
    for columns, index in ((theory.in_time, "round"), (theory.by_degree, "k")):
        for name in [name for name in columns if name != index]:
            for at, value in zip(columns[index].tolist(), columns[name].tolist(), strict=True):
                yield [name, at, None, value] if index == "round" else [name, None, at, value]
