"""Lists of players: a name a line, names along one line, or a column of a table."""

import difflib
import re
from itertools import islice
from pathlib import Path

import numpy as np

from netgames.arrays import BoolArray
from netgames.networks.network import Network
from netgames.networks.readers.decode import decode
from netgames.networks.readers.header import TOP_ROWS
from netgames.networks.readers.names import clean
from netgames.networks.readers.problems import FileProblem, shown
from netgames.networks.readers.rows import Rows, is_number
from netgames.networks.readers.separator import SEPARATORS, declared_separator
from netgames.networks.readers.split import SPACES, WHOLE_LINES, split_rows
from netgames.networks.readers.unpack import unpack
from netgames.networks.readers.vocabulary import heads_players, plain

_Row = tuple[int, list[str]]
_ONE_A_LINE = "list only the players who start as cooperators, one name a line"
_NO = {"0", "false", "no", "d", "defect", "defector"}
_YES = {"1", "true", "yes", "c", "cooperate", "cooperator"}


def read_players(file: Path, network: Network) -> BoolArray:
    names = map(str, range(network.n)) if network.names is None else (clean(str(name)) for name in network.names)
    players = {name: index for index, name in enumerate(names)}
    listed = _listed(file, players)
    if not listed:
        raise FileProblem(f"the file names no player; {_ONE_A_LINE}")
    mask = np.zeros(network.n, dtype=bool)
    for line, name in listed:
        if name not in players:
            raise FileProblem(_unknown(name, players), line)
        mask[players[name]] = True
    return mask


def _listed(file: Path, players: dict[str, int]) -> list[tuple[int, str]]:
    """The names by line. The network's own names show how the file is separated."""
    content = unpack(file)
    if content.is_workbook:
        from netgames.networks.readers.workbook import choose_sheet, read_sheets

        sheets = read_sheets(content.data)
        return _names(_lists(sheets[choose_sheet(sheets, ("players", "cooperators"))], players), players)
    data, declared = declared_separator(decode(content.data, []))
    present = [mark for mark in SEPARATORS + SPACES if mark.encode() in data]
    readings, problems = [], []
    for separator in [declared] if declared else [WHOLE_LINES, *present]:
        try:
            rows = _lists(split_rows(data, separator), players)
            # Split at spaces, the unknown `Ann Lee` must not pass for `Ann`.
            listed = _names(rows, players, every_cell=separator == SPACES)
        except FileProblem as problem:
            problems.append(problem)
            continue
        unknown = sum(name not in players for _, name in listed)
        if not unknown:
            return listed
        readings.append((unknown, listed))
    # The reading that fits best has the most telling first unknown name.
    unknown, listed = min(readings, key=lambda reading: (reading[0] == len(reading[1]), reading[0]), default=(0, []))
    if problems and unknown == len(listed):
        raise problems[-1]
    return listed


def _lists(rows: Rows, players: dict[str, int]) -> list[_Row]:
    cells = (clean(cell) for cell in rows.flat().to_pylist())
    lists = [list(islice(cells, width)) for width in rows.widths.tolist()]
    # `#word` is a comment unless players have such names.
    marks = {name[0] for name in players if name.startswith(("#", "%"))} if rows.marked.any() else set()
    numbered = zip(rows.lines.tolist(), lists, rows.marked.tolist(), strict=True)
    return [(line, row) for line, row, marked in numbered if not marked or row[0][:1] in marks]


def _names(rows: list[_Row], players: dict[str, int], *, every_cell: bool = False) -> list[tuple[int, str]]:
    header, rows = _below_header(rows, players)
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


def _below_header(rows: list[_Row], players: dict[str, int]) -> tuple[list[str], list[_Row]]:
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


def _is_prose(row: list[str], players: dict[str, int]) -> bool:
    text = " ".join(row).strip()
    if any(word in players and not word.isdigit() for word in re.split(r"[\s,;|]+", text)):
        return False
    most_words = max(name.count(" ") for name in players) + 1
    return re.search(r"[^\W\d]", text) is not None and (text.endswith(":") or len(text.split()) > most_words)


def _unknown(name: str, players: dict[str, int]) -> str:
    if not name:
        return "the name on this line is empty"
    similar = difflib.get_close_matches(name[:100], islice(players, 20_000), n=1, cutoff=0.7)
    if similar:
        return f"the network has no player {shown(name)}; did you mean {shown(similar[0])}?"
    examples = ", ".join(shown(example) for example in islice(players, 3))
    return f"the network has no player {shown(name)}; its names are like {examples}, and a comment starts with #"
