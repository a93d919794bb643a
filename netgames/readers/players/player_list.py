"""Lists of players: a name a line, names along one line, or a column of a table."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from netgames.arrays import BoolArray
from netgames.networks.network import Network
from netgames.readers.players.player_tables import Players, Row, Splitting, counts_up, splittings
from netgames.readers.problems import FileProblem, shown
from netgames.readers.tables.header import TOP_ROWS
from netgames.readers.tables.vocabulary import MISSING_MARKS, heads_players, plain
from netgames.readers.text.rows import is_number
from netgames.readers.text.split import SPACES

_ONE_A_LINE = "list only the players who start as cooperators, one name a line"
_NO = {"0", "false", "no", "d", "defect", "defector"}
_YES = {"1", "true", "yes", "c", "cooperate", "cooperator"}
# What pandas, R and tibble put above a column that has no name.
_DEFAULT_HEADERS = ("0", "x", "V1", "value")


@dataclass
class _Listed:
    names: list[tuple[int, str]]
    notes: list[str] = field(default_factory=list)
    # As in `Draft`.
    revised: bool = False


def read_players(file: Path, network: Network) -> tuple[BoolArray, list[str], bool]:
    """Who is listed, notes on what was skipped, and whether version 1 may have read the file otherwise."""
    players = Players(network)
    listed = _best_reading(splittings(file, players, ("players", "cooperators")), players)
    if not listed.names:
        raise FileProblem(f"the file names no player; {_ONE_A_LINE}")
    mask = np.zeros(network.n, dtype=bool)
    for line, name in listed.names:
        mask[players.find(name, line)] = True
    return mask, listed.notes, listed.revised


def _best_reading(ways: list[Splitting | FileProblem], players: Players) -> _Listed:
    """The network's own names show how the file is separated, and whether pandas or R added to it."""
    readings = []
    problems = [way for way in ways if isinstance(way, FileProblem)]
    for read in (_as_typed, _as_saved):
        for way in (way for way in ways if isinstance(way, Splitting)):
            try:
                listed = read(way, players)
            except FileProblem as problem:
                problems.append(problem)
                continue
            if listed is None:
                continue
            unknown = sum(not players.has(name, exactly=read is _as_typed) for _, name in listed.names)
            if not unknown:
                return listed
            readings.append((unknown, listed))
    # The reading that fits best has the most telling first unknown name.
    unknown, listed = min(readings, key=lambda pair: (pair[0] == len(pair[1].names), pair[0]), default=(0, _Listed([])))
    if problems and unknown == len(listed.names):
        raise problems[-1]
    if any(not players.has(name) for _, name in listed.names):
        return listed
    raise problems[-1] if problems else FileProblem(f"it is not clear which column to read; {_ONE_A_LINE}")


def _as_typed(way: Splitting, players: Players) -> _Listed | None:
    header, rows = _below_header(way.rows, players)
    if way.has_row_names and all(row[0].isdigit() for _, row in way.rows[1:]):
        return _Listed(_names(["", *header], rows, players), revised=True) if header else None
    # Split at spaces, the unknown `Ann Lee` must not pass for `Ann`.
    return _Listed(_names(header, rows, players, every_cell=way.separator == SPACES))


def _as_saved(way: Splitting, players: Players) -> _Listed:
    """With a default header, an index, floats for ids, or marks of missing values."""
    header, rows = _below_header(way.rows, players)
    notes = []
    if not header and len(rows) > 1:
        line, top = rows[0]
        if way.has_row_names or (not top[0] and rows[1][1][0]):
            header, rows = top, rows[1:]
        elif len(top) == 1 and top[0] in _DEFAULT_HEADERS and not players.has(top[0]):
            header, rows = top, rows[1:]
            notes.append(f"line {line} ({shown(top[0])}) is no player, and was taken as a header")
    width = max((len(row) for _, row in rows), default=0)
    if width == 2 and (len(header) < 2 or not heads_players(header[0])):
        first, second = ([row[index] for _, row in rows if len(row) > index] for index in (0, 1))
        is_index = way.has_row_names or header[:1] == [""]
        if is_index and header[-1] in _DEFAULT_HEADERS and counts_up(first) and len(first) > 1:
            header = ["", "name"]
        elif all(map(players.has, first)) and any(map(players.has, second)) and not heads_players("".join(header)):
            if not (is_index and counts_up(first)):
                raise FileProblem(f"it is not clear which of several columns to read; {_ONE_A_LINE}", rows[0][0])
            header = ["", "name"]
        elif all(map(str.isdigit, first)) and (is_index or counts_up(first)) and any(map(players.has, second)):
            header = ["", "name"]
    if way.has_row_names and len(header) < width:
        header = ["", *header]
    names = _names(header, rows, players, every_cell=way.separator == SPACES)
    named = [(line, name) for line, name in names if players.has(name) or name not in ("", *MISSING_MARKS)]
    if len(named) < len(names):
        notes.append(f"line {next(line for line, name in names if (line, name) not in named)} is a missing value")
    return _Listed(named, notes, way.has_row_names)


def _names(header: list[str], rows: list[Row], players: Players, *, every_cell: bool = False) -> list[tuple[int, str]]:
    width = max((len(row) for _, row in rows), default=0)
    cells = [(line, cell) for line, row in rows for cell in row if cell]
    if len(cells) == len(rows) or (len(rows) == 1 and len(header) < 2):
        return cells
    if len(header) < 2 and all(cell in players for _, cell in cells):
        raise FileProblem(f"it is not clear which of several columns to read; {_ONE_A_LINE}", rows[0][0])
    if every_cell and len(header) < 2:
        return cells
    if width > len(header) > 1:
        line = next(line for line, row in rows if len(row) > len(header))
        raise FileProblem("this row has more cells than the header; quote names that hold the separator", line)
    table = [[row[index] if index < len(row) else "" for _, row in rows] for index in range(min(width, 50))]
    headed = [index for index, cell in enumerate(header[: len(table)]) if heads_players(cell)]
    if not headed and not all(is_number(cell) for column in table[1:] for cell in column):
        return cells
    chosen = max(headed or [0], key=lambda index: sum(cell in players for cell in table[index]))
    for index, column in enumerate(table):
        words = {plain(cell) for cell in column}
        is_row_number = index == 0 and header[:1] == [""]
        if index != chosen and not is_row_number and words <= _NO | _YES and words & _NO:
            raise FileProblem(f"column {index + 1} seems to say who cooperates; {_ONE_A_LINE}", rows[0][0])
    return [(line, name) for (line, _), name in zip(rows, table[chosen], strict=True)]


def _below_header(rows: list[Row], players: Players) -> tuple[list[str], list[Row]]:
    """Skip only a known header, or a title set apart by an empty line: anything else may be a misspelt name."""
    start = 0
    header: list[str] = []
    for index, (line, row) in enumerate(rows[:TOP_ROWS]):
        if row[0] in players:
            break
        if any(heads_players(cell) and cell not in players for cell in row):
            start, header = index + 1, row
        elif index + 1 < len(rows) and rows[index + 1][0] > line + 1 and _is_prose(row, players):
            start, header = index + 1, []
    return header, rows[start:]


def _is_prose(row: list[str], players: Players) -> bool:
    text = " ".join(row).strip()
    if any(word in players and not word.isdigit() for word in re.split(r"[\s,;|]+", text)):
        return False
    most_words = max(name.count(" ") for name in players) + 1
    return re.search(r"[^\W\d]", text) is not None and (text.endswith(":") or len(text.split()) > most_words)
