"""Excel workbooks, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import openpyxl

from netgames.readers.problems import FileProblem, listed, shown
from netgames.readers.text.rows import Rows
from netgames.readers.vocabulary import NODE_SHEETS, plain

# Excel's own limit on rows, and ours on the cells of a sheet, empty ones between values included.
_MAX_ROWS = 1_048_576
_MAX_CELLS = 50_000_000
_OTHER_SHEETS = (*NODE_SHEETS, "readme", "notes", "info", "about", "metadata", "codebook")


def read_sheets(data: bytes) -> dict[str, Rows]:
    """The visible sheets that hold anything, by title."""
    try:
        with warnings.catch_warnings():
            # They concern styles and extensions.
            warnings.filterwarnings("ignore", module="openpyxl")
            sheets = {title: _rows(values) for title, values in _sheets(data, data_only=True)}
            if _may_lack_results(data):
                _check_formulas(data)
    except FileProblem:
        raise
    except Exception as error:  # openpyxl has no exception of its own for damage.
        raise FileProblem(f"the workbook is damaged ({shown(str(error))}); save it again, or as CSV") from None
    sheets = {title: rows for title, rows in sheets.items() if len(rows)}
    if not sheets:
        raise FileProblem("the workbook is empty")
    return sheets


def choose_sheet(sheets: dict[str, Rows], titles: tuple[str, ...]) -> str:
    """The only sheet, or the only one that has one of these titles."""
    named = [title for title in sheets if plain(title) in titles]
    candidates = named or [title for title in sheets if plain(title) not in _OTHER_SHEETS] or list(sheets)
    if len(candidates) > 1:
        choices = listed([*map(shown, candidates)], 5)
        raise FileProblem(f"the workbook has several sheets ({choices}); name the one to read {titles[0]!r}")
    return candidates[0]


def _sheets(data: bytes, *, data_only: bool) -> Iterator[tuple[str, Iterator[tuple[Any, ...]]]]:
    with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)) as book:
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                # Some programs declare a size that cuts the data short.
                sheet.reset_dimensions()
                yield sheet.title, sheet.iter_rows(values_only=True)


def _rows(values: Iterator[tuple[Any, ...]]) -> Rows:
    rows, lines, cells = [], [], 0
    for line, row in enumerate(values, start=1):
        cells += len(row)
        if line > _MAX_ROWS or cells > _MAX_CELLS:
            raise FileProblem(f"the sheet is past the limit of {_MAX_ROWS:,} rows or {_MAX_CELLS:,} cells", line)
        texts = [_text(value) for value in row]
        while texts and not texts[-1]:
            texts.pop()
        if texts and not re.match(r"[#%](\s|$)", texts[0]):
            rows.append(texts)
            lines.append(line)
    # A table need not start in column A, though its corner may be empty.
    margin = min((next(index for index, text in enumerate(row) if text) for row in rows), default=0)
    return Rows.from_lists([row[margin:] for row in rows], lines)


def _text(value: object) -> str:
    """Excel holds every number as a float, so the id 7 may come back as 7.0."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()


def _may_lack_results(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(re.search(rb"</f>(?:<v ?/>|<v></v>)?</c>", archive.read(name)) for name in sheets)


def _check_formulas(data: bytes) -> None:
    """A formula that no spreadsheet has yet calculated would read as an empty cell."""
    for (_, results), (_, formulas) in zip(_sheets(data, data_only=True), _sheets(data, data_only=False), strict=True):
        for line, pairs in enumerate(map(zip, results, formulas), start=1):
            for result, formula in pairs:
                if result is None and formula is not None:
                    cause = f"the formula {shown(str(formula))} has no saved result"
                    raise FileProblem(f"{cause}; store the cell as text or as a value", line)
