"""Where the edges of an edge list start, below its titles and header."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netgames.readers.options import Columns
from netgames.readers.problems import FileProblem
from netgames.readers.tables.separator import SEPARATORS, Table
from netgames.readers.text.rows import INTEGER, NUMBER, Rows, among, counts_up, has_distinct_heads, is_number, matches
from netgames.readers.vocabulary import end_columns, find_header, heads_players, heads_role, plain, twin_columns

# How far down a header or the last title may stand.
TOP_ROWS = 30
_MISSING = ("", "na", "nan", "null", "none", "inf", "infinity")


@dataclass(frozen=True)
class Layout:
    """The rows above `start` are titles and the header."""

    start: int
    header: list[str] | None = None


def find_layout(table: Table, columns: Columns | None) -> Layout:
    rows = table.rows
    for index in range(min(TOP_ROWS, len(rows))):
        for header in _spellings(rows.row(index)):
            if _is_announced(header, columns, rows, index):
                return Layout(index + 1, header)
    start = count_titles(rows)
    for _, comment in reversed(table.comments):
        for header in _spellings([comment.lstrip("#% \t")]):
            fits = len(header) in (rows.widths[-1], rows.padded_widths[-1])
            if fits and (_holds(header, columns) or end_columns(header) or twin_columns(header)):
                return Layout(start, header)
    if start and _heads_numbered_rows(rows[start - 1 :]):
        return Layout(start, rows.row(start - 1))
    if start + 1 < len(rows) and _is_pandas_header(rows[start:]):
        return Layout(start + 1, rows.row(start))
    for index in range(start, min(start + 2, len(rows) - 1)):
        if _is_header(rows[index:]) and (index == start or not _recurs(rows.row(start)[:2], rows[index:])):
            return Layout(index + 1, rows.row(index))
    return Layout(start)


def _heads_numbered_rows(rows: Rows) -> bool:
    """R's `write.table` heads every column but the first, which makes its header look like a title."""
    header, below = rows.row(0), rows[1:]
    return twin_columns(header) is not None and below.widths.min() == len(header) + 1 and has_row_numbers(below)


def _is_pandas_header(rows: Rows) -> bool:
    """pandas heads unnamed columns 0, 1, 2. Above numbered players, that cannot be told from an edge."""
    below = rows[1:][:2000]
    return counts_columns(rows.row(0)) and not any(matches(below.column(index), NUMBER).any() for index in (0, 1))


def counts_columns(row: list[str]) -> bool:
    return len(row) > 1 and row == [str(number) for number in range(len(row))]


def _spellings(row: list[str]) -> list[list[str]]:
    """A header need not be separated as the rows below it are."""
    text = " ".join(row[:200])
    others = [text.split(mark) for mark in SEPARATORS if mark in text] + ([text.split()] if len(row) == 1 else [])
    others = [[cell.strip().strip('"') for cell in cells] for cells in others]
    return [*others, row] if len(row) == 1 or row[0].endswith((",", ";")) else [row, *others]


def _holds(header: list[str], columns: Columns | None) -> bool:
    wanted = [column for column in columns or () if isinstance(column, str)]
    return bool(wanted) and all(find_header(header, column) is not None for column in wanted)


def _is_announced(header: list[str], columns: Columns | None, rows: Rows, index: int) -> bool:
    """Whether row `index` names the columns that were asked for, or a source and a target."""
    if _holds(header, columns):
        return True
    ends = end_columns(header)
    if ends is None:
        return False
    below = rows[index + 1 :][:2000]
    if len(below) and len(header) > below.padded_widths.max() and header != rows.row(index):
        return False
    # In a title such as "Links from A to B", the words are not over columns.
    if len(below) and max(ends) >= below.padded_widths.max():
        return False
    # A row of group names may stand above the header itself.
    if len(below) and end_columns(below.row(0)) and below.row(0) != rows.row(index):
        return False
    # In a network of words, `from` and `to` are players: they turn up again, and not side by side.
    source, target = (among(below.flat(), [header[end]]) for end in ends)
    if not np.array_equal(below.owners()[source], below.owners()[target]):
        both_recur = source.any() and target.any()
        return index == _count_prose(rows) and (not both_recur or plain(header[ends[0]]) == "source")
    if any(_is_edge(rows.row(above), ends, below) for above in range(index)):
        raise FileProblem("this header stands below an edge; move it to the top", rows.line(index))
    return True


def _is_edge(row: list[str], ends: tuple[int, int], below: Rows) -> bool:
    return len(row) > max(ends) and all(_recurs([row[end]], below) for end in ends)


def _recurs(words: list[str], rows: Rows) -> bool:
    return bool(among(rows.flat(), [word for word in words if word]).any())


def count_titles(rows: Rows) -> int:
    """The number of rows at the top that are prose, or details of the export."""
    prose = _count_prose(rows)
    return next((index for index in range(prose) if _names_players(rows[index:])), prose)


def titles_are_revised(rows: Rows, *, is_adjacency_list: bool) -> bool:
    """Whether version 1 of the readers, which went by shape alone, may have skipped a row of names as a title."""
    prose = _count_prose(rows)
    if prose == count_titles(rows):
        return False
    if not is_adjacency_list or rows.line(prose) > rows.line(prose - 1) + 1:
        return True
    # It kept the top of an adjacency list of words, unless it then found a header.
    below = range(prose, min(prose + 2, len(rows) - 1))
    has_header = any(_is_header(rows[index:]) or end_columns(rows.row(index)) for index in below)
    return has_header or bool(matches(rows[prose:][:2000].flat(), NUMBER).any())


def _names_players(rows: Rows) -> bool:
    """Whether the first row goes on with names from the rows below, as in an adjacency list."""
    later = rows.row(0)[1:]
    if len(later) < 2 or any(map(is_number, later)) or rows.line(1) > rows.line(0) + 1:
        return False
    return bool(among(pa.array(later), rows[1:][:2000].flat().unique().to_pylist()).mean() > 0.5)


def _count_prose(rows: Rows) -> int:
    """The number of rows at the top that have the shape of titles."""
    body = rows[min(TOP_ROWS, len(rows) // 2) :][:2000]
    usual = int(np.bincount(body.widths).argmax())
    numeric = matches(body.flat(), f"{NUMBER}|").all()
    for index in range(min(TOP_ROWS, len(rows) - 1)):
        row = rows.row(index)
        set_apart = rows.lines[index + 1] > rows.lines[index] + 1
        words = [cell for cell in row if cell and not is_number(cell)]
        if len(row) == 1:
            is_title = bool(words) and not re.fullmatch(r"[-+.,;|\s0-9]+", row[0])
        elif not row[0] or is_number(row[0]):
            is_title = False
        elif row[0].endswith(":"):
            is_title = True
        elif len(row) == usual:
            is_title = bool(numeric and set_apart and len(words) < len(row))
        else:
            is_title = bool(numeric or set_apart or (len(row) > usual and not is_number(row[-1]) and len(row) > 3))
        if not is_title or _recurs(row[:1], rows[index + 1 :][:100_000]):
            return index
    return min(TOP_ROWS, len(rows) - 1)


def _is_header(rows: Rows) -> bool:
    """Whether the first row is a header, though it has no word for source or target."""
    row, below = rows.row(0), rows[1:][:2000]
    if len(row) < 2:
        return False
    if not row[0] and has_row_numbers(below):
        return True
    if any(is_number(cell) for cell in row[:2]) or _recurs(row[:2], rows[1:][:100_000]):
        return False
    for index, cell in enumerate(row[:20]):
        values = below.column(index)
        if len(values) and plain(cell) not in _MISSING and not is_number(cell) and matches(values, NUMBER).all():
            return True
    if twins := twin_columns(row):
        sibling = re.compile(re.escape(twins[2]) + "([0-9]+|[a-z])")
        return not any(sibling.fullmatch(plain(name)) for name in below[:200].flat().to_pylist())
    short = all(len(name) == 1 for name in below[:200].column(0).to_pylist())
    known = all(map(heads_role, row[:2])) or any(map(heads_players, row[:2])) or row[:2] in (["u", "v"], ["i", "j"])
    return known and not short


def has_row_numbers(rows: Rows) -> bool:
    """Whether the first column holds a different integer in each row, as row numbers do after sorting or filtering."""
    return bool(matches(rows[:2000].column(0), INTEGER).all()) and has_distinct_heads(rows)


def has_row_names(header: list[str], rows: Rows) -> bool:
    """Whether R's `write.table` put a name in quotes before each row, and no heading above those."""
    is_wider = (rows.padded_widths == len(header) + 1).all()
    return bool(is_wider and rows[:2000].quoted_column(0).all()) and has_distinct_heads(rows)


def counts_rows(rows: Rows) -> bool:
    """Whether the first column numbers the rows, as pandas and R do."""
    return counts_up(rows[:2000].column(0).to_pylist())
