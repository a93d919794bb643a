"""UCINET's DL: a heading of keywords and labels, then a matrix, an edge list or a list of neighbours."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from netgames.arrays import IntArray
from netgames.readers.draft import Draft, weight_field
from netgames.readers.names import clean, numbered
from netgames.readers.problems import FileProblem, check_player_count, line_at, shown
from netgames.readers.tables.matrix import entries_draft, rows_of_columns
from netgames.readers.text.rows import Rows, positions
from netgames.readers.text.split import SPACES, split_rows

_KIND = "UCINET DL"
_DATA = re.compile(rb"(?i)(?<![^\s,])data[ \t]*:")
_KEYWORD = re.compile(
    r"""(?ix)"[^"\n]*" | (?<![^\s,]) (?:
        (?P<key>n|nr|nc|nm|format)\s*=\s*(?P<value>\w+)
        | diagonal[\s=]+(?P<diagonal>present|absent)
        | (?:(?P<side>row|col|column|matrix|level)\s+)?labels(?:\s*(?P<list>:)(?!\s*embedded)|[\s:=]+embedded:?)
        | (?P<embedded>embedded)\b(?=[\s:]*\Z))"""
)
_LAYOUTS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1", "nl1": "nodelist1"}


@dataclass
class _Heading:
    n: int
    layout: str
    has_diagonal: bool
    # By side, row or col: the labels that are listed, and whether the data has them.
    labels: dict[str, list[str]]
    embedded: set[str]


def read_ucinet(data: bytes) -> Draft:
    start = _DATA.search(data)
    if start is None:
        raise FileProblem("no `data:` follows, so the file is cut short or not UCINET DL", line_at(data, len(data) - 1))
    heading, line = _heading(data[: start.start()].decode()), line_at(data, start.end())
    rows = _split(re.sub(rb"(?m)^!\s*\Z", b"", data[start.end() :]), line)  # A line of ! ends a list.
    if heading.layout not in ("edgelist1", "nodelist1"):
        return _matrix(rows, heading, line)
    return replace(_list(rows, heading, players := _Players(heading)), corrected=players.ignored_case)


def _split(text: bytes, line: int) -> Rows:
    """Commas and spaces both separate."""
    return split_rows(re.sub(rb'("[^"\n]*")|,', lambda found: found[1] or b" ", text), SPACES, line)


def _heading(text: str) -> _Heading:
    values: dict[str, str] = {}
    labels: dict[str, list[str]] = {}
    embedded: set[str] = set()
    keywords = [found for found in _KEYWORD.finditer(text) if not found[0].startswith('"')]
    for found, end in zip(keywords, [*(later.start() for later in keywords[1:]), len(text)], strict=False):
        sides = [found["side"][:3].lower()] if found["side"] else ["row", "col"]
        if found["key"] or found["diagonal"]:
            values[(found["key"] or "diagonal").lower()] = (found["value"] or found["diagonal"]).lower()
        elif found["list"]:
            listed = _split(text[found.end() : end].encode(), text.count("\n", 0, found.end()) + 1).flat().to_pylist()
            labels |= {side: [clean(label) for label in listed] for side in sides if listed}
        else:
            embedded.update(sides)
    size = values.get("n") or values.get("nr", "")
    if not re.fullmatch("0*[1-9][0-9]{0,29}", size):
        raise FileProblem("the heading does not give the number of players, as in `dl n=20`", 1)
    if values.get("nm", "1") != "1":
        raise FileProblem(f"the file holds {shown(values['nm'])} matrices; export one relation to a file", 1)
    layout = _LAYOUTS.get(given := values.get("format", "fullmatrix"), {"edgelist": "edgelist1"}.get(given, given))
    if layout not in _LAYOUTS.values() or values.get("nc", size) != size:
        raise FileProblem(f"only square data of one mode is read; export it as {', '.join(_LAYOUTS.values())}", 1)
    n = check_player_count(int(size), 1)
    for listed in (labels[side] for side in ("row", "col") if side in labels):
        if not len(listed) == len(set(listed)) == n:
            cause = f"n is {n:,}, but there are {len(listed):,} labels, of which {len(set(listed)):,} differ"
            raise FileProblem(f"{cause}; put those that hold spaces in double quotes", 1)
    return _Heading(n, layout, values.get("diagonal") != "absent", labels, embedded)


def _matrix(rows: Rows, heading: _Heading, line: int) -> Draft:
    """Its values may wrap over lines, so only their number counts."""
    n, skip = heading.n, int(not heading.has_diagonal)
    cells, lines = rows.flat(), rows.lines[rows.owners()]
    is_full = heading.layout == "fullmatrix"
    entries = n * (n - skip) if is_full else (n - skip) * (n - skip + 1) // 2
    top, beside = n * ("col" in heading.embedded), n * ("row" in heading.embedded)
    if len(cells) != top + beside + entries:
        cause = f"the matrix needs {top + beside + entries:,} cells and has {len(cells):,}"
        raise FileProblem(f"{cause}, so it is cut short or damaged", rows.line(-1) if len(rows) else line)
    targets: IntArray
    if is_full:
        sources, targets = np.nonzero(~np.eye(n, dtype=bool) | heading.has_diagonal)
    else:
        sources, targets = np.triu_indices(n, skip) if heading.layout == "upperhalf" else np.tril_indices(n, -skip)
    places = top + np.arange(entries) + (sources + 1 if beside else 0)
    starts = top + np.arange(n) + np.searchsorted(sources, np.arange(n))
    row_names = [*map(clean, cells.take(starts).to_pylist())] if beside else heading.labels.get("row")
    column_names = [*map(clean, cells[:top].to_pylist())] if top else heading.labels.get("col")
    names = row_names or column_names
    if names and len(set(names)) < n:
        raise FileProblem("a label of the matrix is repeated", line)
    if row_names and column_names:
        targets = rows_of_columns(row_names, column_names, np.full(n, line))[targets]
    players = pa.array(names) if names else numbered(n)
    draft = entries_draft(_KIND, players, cells.take(places), sources, targets, lines[places])
    return replace(draft, is_matrix=is_full, mutual=not is_full)


def _list(rows: Rows, heading: _Heading, players: "_Players") -> Draft:
    if heading.layout == "nodelist1":
        owners = rows.owners(1)
        sources = players.find(rows.column(0), rows.lines)[owners]
        targets = players.find(rows.flat(1), rows.lines[owners])
        return Draft(_KIND, players.names(), sources, targets)
    players.find(rows.column(0), rows.lines)
    rows = rows[rows.widths > 1] if heading.embedded else rows  # A lone label declares a player.
    rows.require_width(2, "an edge")
    if (wide := np.flatnonzero(rows.widths > 3)).size:
        raise FileProblem("this row has more than three cells; quote labels with spaces", rows.line(wide[0]))
    sources, targets = (players.find(rows.column(index), rows.lines) for index in (0, 1))
    fields = weight_field(rows.padded_column(2), default="1") if (rows.widths > 2).any() else []
    return Draft(_KIND, players.names(), sources, targets, lines=rows.lines, fields=fields)


class _Players:
    """Known by their numbers, or by their labels if the data has those. A label's first spelling is its name."""

    def __init__(self, heading: _Heading) -> None:
        self.n, self.by_label = heading.n, bool(heading.embedded)
        self.known = {label: index for index, label in enumerate(heading.labels.get("row", []))}
        self.by_capitals = {label.upper(): label for label in self.known}
        self.ignored_case = False

    def position(self, label: str) -> int:
        name = label if label in self.known else self.by_capitals.setdefault(label.upper(), label)
        self.ignored_case |= name != label
        return self.known.setdefault(name, len(self.known))

    def find(self, cells: pa.ChunkedArray, lines: IntArray) -> IntArray:
        if not self.by_label:
            return positions(cells, self.n, lines)
        found = np.array([self.position(clean(cell)) for cell in cells.to_pylist()], dtype=int)
        if (extra := np.flatnonzero(found >= self.n)).size:
            cause = f"{shown(cells[extra[0]].as_py())} is one more player than the n={self.n} of the heading"
            raise FileProblem(f"{cause}; check its spelling, or raise n", int(lines[extra[0]]))
        return found

    def names(self) -> pa.Array:
        """Players that the file counts and never names get the first numbers that are free."""
        if not self.known:
            return numbered(self.n)
        free = [name for name in numbered(self.n).to_pylist() if name not in self.known]
        return pa.array([*self.known, *free][: self.n])
