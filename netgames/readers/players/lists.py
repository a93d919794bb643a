"""Lists of players: a name a line, names along one line, or a column of a table."""

import numpy as np

from netgames.arrays import BoolArray
from netgames.readers.players.table import UNNAMED, PlayerTable
from netgames.readers.problems import FileProblem
from netgames.readers.text.rows import counts_up, is_number
from netgames.readers.text.split import SPACES
from netgames.readers.vocabulary import GAPS, heads_players, plain

_ONE_A_LINE = "list only the players who start as cooperators, one name a line"
_NO = {"0", "false", "no", "d", "defect", "defector"}
_YES = {"1", "true", "yes", "c", "cooperate", "cooperator"}


def listed_players(table: PlayerTable, n: int) -> BoolArray:
    mask, chosen = np.zeros(n, dtype=bool), _name_column(table)
    if chosen is None:
        names = [(line, cell) for line, row in table.rows for cell in _cells(table, row) if cell]
    else:
        _refuse_actions(table, chosen)
        names = list(zip(table.lines, table.columns[chosen], strict=True))
    missing = []
    for line, name in names:
        if name in GAPS and name not in table.players:
            missing.append(f"line {line} is a missing value")
        elif len(names) > 1 or name in table.players or not heads_players(name):
            mask[table.players.find(name, line)] = True
    table.notes += missing[:1]
    if not mask.any():
        raise FileProblem(f"the file names no player; {_ONE_A_LINE}")
    return mask


def _cells(table: PlayerTable, row: list[str]) -> list[str]:
    """`Ann Le` is more likely one misspelt name than two."""
    is_one = table.separator == SPACES and len(row) == 2 and not all(map(table.players.has, row))
    return [" ".join(row)] if is_one and row[1] not in GAPS else row


def _name_column(table: PlayerTable) -> int | None:
    """None if every cell is a name."""
    columns, players, has_corner = table.columns, table.players, table.header[:1] == [""]
    if all(sum(map(bool, row)) == 1 for _, row in table.rows):
        return None
    if headed := table.headed_as_names():
        return max(headed, key=lambda index: players.count(columns[index]))
    first, second = columns[:2]
    first_fits, second_fits = all(map(players.has, first)), any(map(players.has, second))
    if len(columns) == 2 and all(map(str.isdigit, first)):  # The first may be the index of pandas or R.
        if has_corner and counts_up(first) and (second_fits or (table.header[1] in UNNAMED and len(first) > 1)):
            return 1
        if second_fits and not first_fits and (has_corner or counts_up(first)):
            return 1
    if len(table.rows) == 1 and not table.header:
        return None
    all_fit = all(cell in players or cell in GAPS for _, row in table.rows for cell in row)
    if all_fit or (has_corner and first_fits and second_fits and len(columns) == 2):
        raise FileProblem(f"it is not clear which of several columns to read; {_ONE_A_LINE}", table.lines[0])
    # Split at spaces, the unknown `Ann 2` must not pass for `Ann`.
    are_numbers = all(is_number(cell) for column in columns[1:] for cell in column)
    return 0 if are_numbers and (table.header or table.separator != SPACES) else None


def _refuse_actions(table: PlayerTable, names: int) -> None:
    for index, column in enumerate(table.columns):
        words = {plain(cell) for cell in column}
        is_row_number = index == 0 and (not any(table.header[:1]) or counts_up(column))
        if index != names and not is_row_number and words <= _NO | _YES and words & _NO:
            raise FileProblem(f"column {index + 1} seems to say who cooperates; {_ONE_A_LINE}", table.lines[0])
