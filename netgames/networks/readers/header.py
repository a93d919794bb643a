"""Where the edges of an edge list start, and which two columns hold them."""

import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from netgames.networks.readers.options import Columns
from netgames.networks.readers.problems import FileProblem, set_columns, shown
from netgames.networks.readers.rows import INTEGER, NUMBER, Rows, among, matches
from netgames.networks.readers.separator import SEPARATORS, Table
from netgames.networks.readers.vocabulary import end_columns, heads_role, plain, twin_columns

# How far down a header or the last title may stand.
TOP_ROWS = 30
CHOOSE_COLUMNS = set_columns("the two that hold the players, by header or by number from 1")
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
    for index in range(start, min(start + 2, len(rows) - 1)):
        if _is_header(rows[index:]) and (index == start or not _recurs(rows.row(start)[:2], rows[index:])):
            return Layout(index + 1, rows.row(index))
    return Layout(start)


def _spellings(row: list[str]) -> list[list[str]]:
    """A header need not be separated as the rows below it are."""
    text = " ".join(row[:200])
    others = [text.split(mark) for mark in SEPARATORS if mark in text] + ([text.split()] if len(row) == 1 else [])
    others = [[cell.strip().strip('"') for cell in cells] for cells in others]
    return [*others, row] if len(row) == 1 or row[0].endswith((",", ";")) else [row, *others]


def _holds(header: list[str], columns: Columns | None) -> bool:
    wanted = [column for column in columns or () if isinstance(column, str)]
    return bool(wanted) and all(_find(header, column) is not None for column in wanted)


def _find(header: list[str], column: str) -> int | None:
    if column in header:
        return header.index(column)
    words = [plain(cell) for cell in header]
    return words.index(plain(column)) if plain(column) and plain(column) in words else None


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
    if any(end_columns(below.row(0)) and below.row(0) != rows.row(index) for _ in range(min(1, len(below)))):
        return False
    # In a network of words, `from` and `to` are players: they turn up again, and not side by side.
    source, target = (among(below.flat(), [header[end]]) for end in ends)
    if not np.array_equal(below.owners()[source], below.owners()[target]):
        return index == 0 and plain(header[ends[0]]) == "source"
    if index and rows.widths[index - 1] > max(ends) and _is_edge_above(rows.row(index - 1), ends, below):
        raise FileProblem("this header stands below an edge; move it to the top", rows.line(index))
    return True


def _is_edge_above(row: list[str], ends: tuple[int, int], below: Rows) -> bool:
    return all(row[end] and _recurs([row[end]], below) for end in ends)


def _recurs(words: list[str], rows: Rows) -> bool:
    return bool(among(rows.flat(), [word for word in words if word]).any())


def _is_number(cell: str) -> bool:
    return re.fullmatch(NUMBER, cell) is not None


def count_titles(rows: Rows) -> int:
    """The number of rows at the top that are prose, or details of the export."""
    body = rows[min(TOP_ROWS, len(rows) // 2) :][:2000]
    usual = int(np.bincount(body.widths).argmax())
    numeric = matches(body.flat(), f"{NUMBER}|").all()
    for index in range(min(TOP_ROWS, len(rows) - 1)):
        row = rows.row(index)
        set_apart = rows.lines[index + 1] > rows.lines[index] + 1
        words = [cell for cell in row if cell and not _is_number(cell)]
        if len(row) == 1:
            is_title = bool(words) and not re.fullmatch(r"[-+.,;|\s0-9]+", row[0])
        elif not row[0] or _is_number(row[0]):
            is_title = False
        elif row[0].endswith(":"):
            is_title = True
        elif len(row) == usual:
            is_title = bool(numeric and set_apart and len(words) < len(row))
        else:
            is_title = bool(numeric or set_apart or (len(row) > usual and not _is_number(row[-1]) and len(row) > 3))
        if not is_title or _recurs(row[:1], rows[index + 1 :][:100_000]):
            return index
    return min(TOP_ROWS, len(rows) - 1)


def _is_header(rows: Rows) -> bool:
    """Whether the first row is a header, though it has no word for source or target."""
    row, below = rows.row(0), rows[1:][:2000]
    if len(row) < 2:
        return False
    if not row[0] and _counts_rows(below):
        return True
    if any(_is_number(cell) for cell in row[:2]) or _recurs(row[:2], rows[1:][:100_000]):
        return False
    for index, cell in enumerate(row[:20]):
        values = below.column(index)
        if len(values) and plain(cell) not in _MISSING and not _is_number(cell) and matches(values, NUMBER).all():
            return True
    if twins := twin_columns(row):
        return not any(plain(name).startswith(twins[2]) for name in below[:200].flat().to_pylist())
    short = all(len(name) == 1 for name in below[:200].column(0).to_pylist())
    return not short and (all(heads_role(cell) for cell in row[:2]) or row[:2] in (["u", "v"], ["i", "j"]))


def _counts_rows(rows: Rows) -> bool:
    """Whether the first column numbers the rows, as pandas and R do."""
    cells = rows[:2000].column(0).to_pylist()
    return any(cells == [str(number + start) for number in range(len(cells))] for start in (0, 1))


def choose_columns(rows: Rows, header: list[str] | None, columns: Columns | None) -> tuple[int, int, list[str] | None]:
    """The two columns of players, and the header aligned with the rows."""
    if header and rows.widths.min() > len(header) and _counts_rows(rows) and _has_row_names(rows):
        header = ["", *header]
    if columns:
        source, target = (_resolve(column, header, rows) for column in columns)
        if source == target:
            raise FileProblem(f"both columns are column {source + 1}; {CHOOSE_COLUMNS}")
        return source, target, header
    if header and (ends := end_columns(header)):
        return *ends, header
    if header and (twins := twin_columns(header)) and (twins[0] < 2 or heads_role(twins[2])):
        return twins[0], twins[1], header
    sample = rows.sample(2000)
    values = [set(sample.column(index).to_pylist()) - {""} for index in range(min(int(sample.widths.max()), 12))]
    filled = [index for index, cells in enumerate(values) if cells]
    if header and not header[0] and len(filled) > 2:
        filled = [index for index in filled if index > 0]
    if len(filled) < 2:
        return 0, 1, header
    if len(filled) > 2 and _is_doubtful([values[index] for index in filled], header is not None and _counts_rows(rows)):
        raise FileProblem(f"it is not clear which columns hold the players; {CHOOSE_COLUMNS}", rows.line(0))
    return filled[0], filled[1], header


def _has_row_names(rows: Rows) -> bool:
    """R heads no column of row numbers. Numbered sources with an unheaded weight look the same unless names differ."""
    if matches(rows[:2000].column(1), INTEGER).all():
        cause = f"the rows have one more cell than the header, which may be a row number; {CHOOSE_COLUMNS}"
        raise FileProblem(cause + ", and give every column a header", rows.line(0))
    return True


def _resolve(column: str | int, header: list[str] | None, rows: Rows) -> int:
    index = _find(header or [], column) if isinstance(column, str) else column - 1
    if index is None and isinstance(column, str) and re.fullmatch("[1-9][0-9]{0,5}", column):
        index = int(column) - 1
    if index is None or index >= rows.widths.max():
        present = ", ".join(shown(cell) for cell in header[:12]) if header else f"1 to {rows.widths.max()}, unheaded"
        raise FileProblem(f"there is no column {column!r} with values; the columns are {present}; {CHOOSE_COLUMNS}")
    return index


def _is_doubtful(values: list[set[str]], first_counts_rows: bool) -> bool:
    """Whether the first two columns look less like two ends of an edge than something else does."""
    numeric = [all(_is_number(cell) for cell in cells) for cells in values]
    fractions = any(re.fullmatch(r"-?[0-9]*[.,][0-9]*[1-9]0*", cell) for cell in values[0] | values[1])
    if (fractions and (numeric[0] or numeric[1])) or (first_counts_rows and len(values[0]) > 2):
        return True
    shared = len(values[0] & values[1])
    if numeric[0] != numeric[1] and not shared:
        return True
    for left, right in combinations(range(len(values)), 2):
        common = len(values[left] & values[right])
        if numeric[left] and numeric[right]:
            # Weights and times overlap with ids by chance, so numbers need stronger evidence.
            if common >= 5 * shared + 8 and 3 * common > len(values[left] | values[right]):
                return True
        elif common and not shared and left < 2:
            return True
    return False
