"""Matrix Market files. SciPy's reader refuses the banners that Network Repository writes, and trusts the size line."""

import re

import numpy as np

from netgames.readers.draft import Draft, weight_field
from netgames.readers.names import numbered
from netgames.readers.problems import FileProblem, check_player_count, shown
from netgames.readers.text.rows import NUMBER, ZERO, Rows, matches, positions
from netgames.readers.text.split import SPACES, split_rows

BANNER = re.compile(rb"(?im)^[ \t]*%+[ \t]*MatrixMarket\b(.*)")
_KIND = "a Matrix Market file"


def read_matrix_market(data: bytes) -> Draft:
    found = BANNER.search(data, 0, 1 << 16)
    banner = found[1].decode(errors="ignore").lower().split() if found else []
    rows = split_rows(data, SPACES)
    rows = rows[~rows.marked]
    if not len(rows):
        raise FileProblem("the line that gives the size of the matrix is missing", data.count(b"\n") + 1)
    dense = "array" in banner
    n, *declared = _size(rows, dense)
    mirrored = not {"symmetric", "skew-symmetric", "hermitian"}.isdisjoint(banner)
    offset = int("skew-symmetric" in banner)
    expected = declared[0] if declared else (n - offset) * (n - offset + 1) // 2 if mirrored else n * n
    entries = rows[1:]
    if len(entries) != expected:
        cause = f"declares {expected:,} entries but {len(entries):,} follow, so the file is cut short or damaged"
        raise FileProblem(cause, rows.line(0))
    if dense:
        # The entries run down one column after another.
        targets, sources = np.triu_indices(n, offset) if mirrored else np.divmod(np.arange(n * n), n)
    else:
        entries.require_width(3 if len(entries) and entries.widths[0] > 2 else 2, "a whole entry")
        sources, targets = (positions(entries.column(index), n, entries.lines) for index in (0, 1))
    draft = Draft(_KIND, numbered(n), sources, targets, lines=entries.lines, mutual=mirrored, is_matrix=not mirrored)
    if dense or (len(entries) and entries.widths[0] > 2 and "pattern" not in banner):
        present = _nonzero(entries, 0 if dense else 2)
        draft.keep(present)
        draft.lines = entries.lines[present]
        if unfit := {"complex", "skew-symmetric"}.intersection(banner):  # Half of the latter is negative.
            draft.notes.append(f"{min(unfit)} weights ignored")
        else:
            draft.fields = weight_field(entries[present].padded_column(0 if dense else 2))
        if not dense and not present.all():
            draft.notes.append("entries of zero taken as no edge")
    return draft


def _size(rows: Rows, dense: bool) -> list[int]:
    """The number of players, followed for a sparse matrix by the number of entries."""
    cells, line = rows.row(0), rows.line(0)
    if len(cells) != (2 if dense else 3) or not all(re.fullmatch("[0-9]{1,30}", cell) for cell in cells):
        wanted = "rows and columns" if dense else "rows, columns and entries"
        raise FileProblem(f"{shown(' '.join(cells))} should give the numbers of {wanted}", line)
    height, width, *entries = map(int, cells)
    check_player_count(max(height, width), line)
    if height != width:
        raise FileProblem(f"the matrix is {height:,} by {width:,}, but an adjacency matrix is square", line)
    return [height, *entries]


def _nonzero(entries: Rows, skip: int) -> np.ndarray:
    values, owners = entries.flat(skip), entries.owners(skip)
    if (wrong := np.flatnonzero(~matches(values, NUMBER))).size:
        raise FileProblem(f"{shown(values[wrong[0]].as_py())} is not a number", entries.line(owners[wrong[0]]))
    present = np.zeros(len(entries), dtype=bool)
    present[owners[~matches(values, ZERO)]] = True
    return present
