"""Which two columns of an edge list hold the players."""

import re
from itertools import combinations

from netgames.readers.options import Columns, find_column
from netgames.readers.problems import FileProblem, set_columns, shown
from netgames.readers.tables.header import counts_rows, has_row_names, has_row_numbers
from netgames.readers.text.quantities import rises
from netgames.readers.text.rows import INTEGER, Rows, among, are_numbers, is_number, matches
from netgames.readers.vocabulary import MISSING_MARKS, end_columns, heads_no_edge, heads_role, plain, twin_columns

_CHOOSE = set_columns("the two that hold the players, by header or by number from 1")
_UNCLEAR = f"it is not clear which columns hold the players; {_CHOOSE}"
_MANY_ROWS = 10


def is_below_r_header(rows: Rows, header: list[str] | None) -> bool:
    """Whether the first column holds R's row names, rather than sources with an unheaded weight two cells on."""
    if not header or len(header) < 2 or not has_row_names(header, rows):
        return False
    top = rows[:2000]
    if not has_row_numbers(top) and among(top.flat(1), top.column(0).to_pylist()).any():
        return False  # They are players, as in an adjacency list.
    integer_or_gap = "|".join((INTEGER, *map(re.escape, MISSING_MARKS)))
    first, second = (matches(top.padded_column(index), integer_or_gap) for index in (1, 2))
    is_quoted = [top.quoted_column(index).any() for index in (1, 2)]
    return is_quoted[0] == is_quoted[1] and first.all() == second.all()


def choose_columns(rows: Rows, header: list[str] | None, columns: Columns | None) -> tuple[int, int, list[str] | None]:
    """The two columns of players, and the header aligned with the rows."""
    if header and rows.widths.min() > len(header) and has_row_numbers(rows):
        header = _over_row_numbers(header, rows, columns)
    if columns:
        source, target = (_resolve(column, header, rows) for column in columns)
        if source == target:
            raise FileProblem(f"both columns are column {source + 1}; {_CHOOSE}")
        return source, target, header
    if header and (ends := end_columns(header)):
        # In `Person, Friend, From, To`, the last two are dates.
        has_players_first = min(ends) > 1 and all(map(heads_role, header[:2])) and not heads_no_edge(*header[:2])
        if has_players_first and plain(header[ends[0]]) == "from":
            raise FileProblem(_UNCLEAR, rows.line(0))
        return *ends, header
    if header and (twins := twin_columns(header)) and (twins[0] < 2 or heads_role(twins[2])):
        return twins[0], twins[1], header
    sample = rows.sample(2000)
    values = [set(sample.column(index).to_pylist()) - {""} for index in range(min(int(sample.widths.max()), 12))]
    filled = [index for index, cells in enumerate(values) if cells]
    words = [plain(cell) for cell in header or () if cell and not is_number(cell)]
    headings = {*map(plain, header or ())} - {""}
    if header and len(words) > 3 and 2 * len(headings & {*map(plain, values[0])}) > len(header):
        cause = "the rows and columns name the same players, as in a matrix, but do not line up"
        raise FileProblem(f"{cause}; keep a row and a column for each player alone, or {_CHOOSE}", rows.line(0))
    if header and not header[0] and len(filled) > 2:
        filled = [index for index in filled if index > 0]
    if len(filled) < 2:
        return 0, 1, header
    if not header and _lists_contacts(sample, values):
        return 1, 2, header
    if len(filled) > 2:
        candidates = [values[index] for index in filled]
        may_count = _may_number_rows(rows, candidates, header is not None) or _may_be_times(sample, candidates)
        if _is_doubtful(candidates) or (filled[0] == 0 and may_count):
            left, right = max(combinations(filled, 2), key=lambda pair: len(values[pair[0]] & values[pair[1]]))
            raise FileProblem(f"{_UNCLEAR}, such as [{left + 1},{right + 1}]", rows.line(0))
    if header and len(header) > filled[1] and heads_no_edge(header[filled[0]], header[filled[1]]):
        pair = f"{shown(header[filled[0]])} and {shown(header[filled[1]])}"
        raise FileProblem(f"{pair} do not look like two ends of an edge; if this lists edges, {_CHOOSE}", rows.line(0))
    return filled[0], filled[1], header


def _over_row_numbers(header: list[str], rows: Rows, columns: Columns | None) -> list[str]:
    """R heads no column of row numbers. But the rows may as well be sources 1, 2, 3… with an unheaded weight."""
    top = rows[:2000]
    if not are_numbers(top.column(1)) and not are_numbers(top.column(2)):
        return ["", *header]
    if matches(top.column(2), INTEGER).all() and not (columns and isinstance(columns[0], int)):
        cause = "the rows have one more cell than the header, which may be a row number"
        raise FileProblem(f"{cause}; {set_columns('[2,3] if it is, or to [1,2]')}", rows.line(0))
    return header


def _resolve(column: str | int, header: list[str] | None, rows: Rows) -> int:
    index = find_column(header or [], column)
    if index is None or index >= rows.widths.max():
        present = ", ".join(shown(cell) for cell in header[:12]) if header else f"1 to {rows.widths.max()}, unheaded"
        raise FileProblem(f"there is no column {column!r} with values; the columns are {present}; {_CHOOSE}")
    return index


def _may_number_rows(rows: Rows, values: list[set[str]], has_header: bool) -> bool:
    """Whether the first column may hold row numbers. In a tree, a column of players looks the same."""
    if has_header and len(rows) > 2 and counts_rows(rows):
        return True
    if rows[:2000].quoted_column(0).all() and not rows[:2000].quoted_column(1).any() and counts_rows(rows):
        return True
    third_is_varied = 2 * len(values[2]) >= len(values[1]) and all(re.fullmatch(INTEGER, cell) for cell in values[2])
    second_repeats = len(values[1]) < len(values[0])  # unlike that of a path or a ring
    return len(rows) > _MANY_ROWS and second_repeats and (has_header or third_is_varied) and has_row_numbers(rows)


def _may_be_times(rows: Rows, values: list[set[str]]) -> bool:
    """Whether the first column rises and is foreign to the next two, which have much in common."""
    times, first, second = values[:3]
    if not times.isdisjoint(first) or len(first & second) < 2 or _overlap(first, second) <= 1 / 4:
        return False
    return rises(rows.column(0).to_pylist(), 3)


def _lists_contacts(rows: Rows, values: list[set[str]]) -> bool:
    """Whether each row is a time, two players and the group of each, as SocioPatterns writes them."""
    if len(values) != 5 or rows.widths.min() < 5 or not _may_be_times(rows, values):
        return False
    ends, groups = ([*rows.column(index).to_pylist(), *rows.column(index + 1).to_pylist()] for index in (1, 3))
    return len(set(zip(ends, groups, strict=True))) == len(set(ends)) > len(set(groups))


def _overlap(left: set[str], right: set[str]) -> float:
    return len(left & right) / len(left | right)


def _is_doubtful(values: list[set[str]]) -> bool:
    """Whether the first two columns look less like two ends of an edge than something else does."""
    numeric = [all(is_number(cell) for cell in cells) for cells in values]
    fractions = any(re.fullmatch(r"-?[0-9]*[.,][0-9]*[1-9]0*", cell) for cell in values[0] | values[1])
    if fractions and (numeric[0] or numeric[1]):
        return True
    if {cell for cell in values[0] | values[1] if is_number(cell)} == {"0", "1"} and len(values[0] | values[1]) > 2:
        return True
    shared = len(values[0] & values[1])
    if numeric[0] != numeric[1] and not shared:
        return True
    for left, right in combinations(range(len(values)), 2):
        common = len(values[left] & values[right])
        if numeric[left] and numeric[right]:
            # Weights and times overlap with ids by chance, so numbers need stronger evidence.
            overlap = _overlap(values[left], values[right])
            if common >= 8 and overlap > max(1 / 4, 2 * _overlap(values[0], values[1])):
                return True
        elif common and not shared and left < 2:
            return True
    return False
