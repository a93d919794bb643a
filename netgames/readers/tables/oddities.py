"""Cells of an edge list that pass for players and may be something else."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import IntArray
from netgames.readers.draft import Draft
from netgames.readers.problems import FileProblem, set_format, shown
from netgames.readers.text.rows import NUMBER, Rows, among, matches
from netgames.readers.vocabulary import MISSING_MARKS, SPREADSHEET_ERRORS, TOTALS, plain

# A row of units or a ruler under the header, or a footer such as `(12 rows)`.
_DECORATION = re.compile(r"[-–—=+:]+|\(.*|.*\)")
# A larger file was not typed by hand.
_MOST_TYPED_NAMES = 100_000
_BRACKETS = {"(": ")", "[": "]", "{": "}"}


def refuse_spreadsheet_errors(rows: Rows) -> None:
    """A row that starts with one, such as #N/A, would pass for a comment."""
    marked = rows[rows.marked]
    if (errors := among(marked.column(0), SPREADSHEET_ERRORS)).any():
        raise _spreadsheet_error(marked.row(int(errors.argmax()))[0], marked.line(errors.argmax()))


def _spreadsheet_error(cell: str, line: int) -> FileProblem:
    return FileProblem(f"the spreadsheet error {cell} stands for a player; fill it in, or empty the cell", line)


def check_names(draft: Draft, rows: Rows) -> None:
    for code in np.flatnonzero(among(draft.names, SPREADSHEET_ERRORS)):
        index = ((draft.sources == code) | (draft.targets == code)).argmax()
        raise _spreadsheet_error(draft.names[code].as_py(), rows.line(index))
    for index in (0, -1) if len(rows) > 1 else ():
        ends = ends_of(draft, index)
        is_total = index == -1 and plain(ends[0]) in TOTALS
        is_footer = is_total or (index == -1 and _ends_with_remark(draft, rows))
        if (is_footer or all(map(_DECORATION.fullmatch, ends))) and stands_alone(draft, index, draft.sources):
            cause = f"{shown(', '.join(ends))} looks like totals, units or a footer"
            raise FileProblem(f"{cause}; delete the row, or move it among the edges if it is one", rows.line(index))


def _ends_with_remark(draft: Draft, rows: Rows) -> bool:
    """Such as `Source: school survey, 2019`, or any words below the only empty line."""
    text = ends_of(draft, -1)[0]
    is_set_apart = rows.line(-1) > rows.line(-2) + 1 and rows.line(-2) - rows.line(0) == len(rows) - 2 > 0
    return (": " in text or (is_set_apart and " " in text)) and stands_alone(draft, -1, draft.targets)


def check_no_lists(draft: Draft, rows: Rows) -> None:
    """A cell such as `2;3;4` is a list of neighbours, not a player."""
    if pc.all(pc.ascii_is_decimal(draft.names)).as_py():
        return
    # The names that occur in the first rows are enough to tell.
    sources, targets = (draft.names.take(end[:1000]).to_pylist() for end in (draft.sources, draft.targets))
    players, numbered = set(sources), all(name.isdigit() for name in sources)
    lists = []
    for index, cell in enumerate(targets):
        parts = [part.strip(" '") for part in re.split("[,;| ]+" if numbered else "[,;|]", cell.strip("[]"))]
        if len(parts) > 1 and all(part.isdigit() if numbered else part in players for part in parts):
            lists.append(index)
    if len(lists) > (0 if numbered else 1):
        cause = f"{shown(targets[lists[0]])} looks like several players in one cell"
        way = f"give each a cell of its own, or {set_format('edgelist')} if it is one name"
        raise FileProblem(f"{cause}; {way}", rows.line(lists[0]))


def check_brackets(draft: Draft, rows: Rows, format: str) -> None:
    """A bracket that opens in one cell and closes in another shows a name that was split at the separator."""
    text = draft.names.buffers()[2]
    if text is None or not any(opening.encode() in text.to_pybytes() for opening in _BRACKETS):
        return
    for opening, closing in _BRACKETS.items():
        is_open = pc.greater(pc.count_substring(draft.names, opening), pc.count_substring(draft.names, closing))
        is_open = is_open.to_numpy(zero_copy_only=False)
        for line in draft.lines[is_open[draft.sources] | is_open[draft.targets]][:50]:
            index = int(np.searchsorted(rows.lines, line))
            row = " ".join(rows.row(index))
            if row.count(opening) == row.count(closing) and not rows[index : index + 1].quoted_flat().all():
                cause = f"splitting {shown(row)} into cells leaves unbalanced brackets in names"
                ways = f"put each name in double quotes, or {set_format(format)} if the names are so"
                raise FileProblem(f"{cause}; {ways}", int(line))


def ends_of(draft: Draft, row: int) -> list[str]:
    return [draft.names[end[row]].as_py() for end in (draft.sources, draft.targets)]


def stands_alone(draft: Draft, row: int, end: IntArray) -> bool:
    """Whether this end of the row is a name that no other row has."""
    return np.count_nonzero((draft.sources == end[row]) | (draft.targets == end[row])) == 1


def _odd_names(draft: Draft, rows: Rows) -> list[str]:
    """Point out stray text among integers, and one number under two spellings."""
    integers = pc.ascii_is_decimal(pc.ascii_ltrim(draft.names, "-"))
    others = draft.names.filter(pc.invert(integers))
    if len(others) in (0, len(draft.names)):
        return []
    decimals = others.filter(pa.array(matches(others, NUMBER)))
    whole = pc.replace_substring(decimals, ",", ".").cast(pa.float64()).cast(pa.string())
    twins = np.flatnonzero(pc.is_in(whole, value_set=draft.names.filter(integers)).to_numpy(zero_copy_only=False))
    if twins.size:
        pair = f"{shown(decimals[twins[0]].as_py())} and {shown(whole[twins[0]].as_py())}"
        is_integer = integers.to_numpy(zero_copy_only=False)
        if len(decimals) == len(others) and any(not is_integer[end].any() for end in (draft.sources, draft.targets)):
            first = int((~is_integer[draft.sources] | ~is_integer[draft.targets]).argmax())
            raise FileProblem(f"ids are names, so {pair} would be two players; write them alike", rows.line(first))
        return [f"ids are names, so {pair} are two players"]
    if len(others) <= 3 and 2 * len(others) < len(draft.names):
        return [f"all names are integers except {', '.join(shown(name) for name in others.to_pylist())}"]
    return []


def _lookalike_names(draft: Draft) -> list[str]:
    """Point out two names that differ only in case, spacing, width or a final full stop."""
    if len(draft.names) > _MOST_TYPED_NAMES:
        return []
    seen: dict[str, str] = {}
    for name in draft.names.to_pylist():
        first = seen.setdefault(" ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip("."), name)
        if first != name:
            return [f"{shown(first)} and {shown(name)} are two players"]
    return []


def doubts_on_names(draft: Draft, rows: Rows) -> list[str]:
    marks = draft.names.filter(pa.array(among(draft.names, MISSING_MARKS))).to_pylist()  # NA may be Namibia.
    notes = [f"{shown(name)} taken as a player (if it marks a missing value, empty its cells)" for name in marks[:1]]
    return (_odd_names(draft, rows) or _lookalike_names(draft)) + notes
