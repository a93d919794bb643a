"""Tables as CSV files that open correctly in a spreadsheet, in pandas and in R."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from netgames.files import atomic_write
from netgames.results.records import Columns, Param
from netgames.results.table import Row

# Leading apostrophes count too, so that the one we add can always be taken off again.
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^\s|\s$')


def write_columns(columns: Columns, path: Path) -> None:
    _write_lines([map(_cell, columns), *zip(*map(_column_cells, columns.values()), strict=True)], path)


def write_rows(names: list[str], rows: list[Row], path: Path) -> None:
    _write_lines([map(_cell, names), *([_cell(row.get(name)) for name in names] for row in rows)], path)


def _column_cells(column: np.ndarray) -> list[str]:
    """As `_cell` would give them, but numbers go several times as fast."""
    values = column.tolist()
    if column.dtype.kind == "f":
        return [repr(value).removesuffix(".0") if value == value else "" for value in values]
    return list(map(str if column.dtype.kind in "biu" else _cell, values))


def _write_lines(lines: Iterable[Iterable[str]], path: Path) -> None:
    text = "".join(",".join(cells) + "\n" for cells in lines)
    with atomic_write(path) as file:
        # Excel reads UTF-8 only after a byte order mark, which some other readers trip on: add it when it matters.
        file.write(text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace"))


def _cell(value: Param | None) -> str:
    """None and NaN are empty cells. Numbers keep every digit."""
    if isinstance(value, str):
        text = f"'{value}" if _FORMULA.match(value) else value
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    if isinstance(value, float):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else str(value)
