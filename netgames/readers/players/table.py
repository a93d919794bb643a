"""A file about a network's players, as a header and columns. The players' names show how it is separated."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

from netgames.networks.network import Network
from netgames.readers.detect import node_attributes
from netgames.readers.draft import Row
from netgames.readers.names import clean
from netgames.readers.players.lookup import Players
from netgames.readers.problems import FileProblem, shown
from netgames.readers.tables.header import TOP_ROWS, has_row_names
from netgames.readers.tables.oddities import refuse_spreadsheet_errors
from netgames.readers.tables.separator import SEPARATORS, declared_separator
from netgames.readers.text.decode import decode
from netgames.readers.text.rows import Rows, counts_up
from netgames.readers.text.split import SPACES, WHOLE_LINES, split_rows
from netgames.readers.text.unpack import unpack
from netgames.readers.vocabulary import EDGE_SHEETS, heads_players, plain

# What pandas, R and tibble put above one column that has no name, and pandas above several.
UNNAMED = ("0", "x", "V1", "value")
_UNNAMED_PAIRS = (["", "0"], ["0", "1"], ["", "0", "1"])
_SAMPLE_ROWS = 2000
_MOST_COLUMNS = 200
# Tells a cell that is a value, in a table that gives every player one. None for a list of some players.
IsValue = Callable[[str], bool] | None


@dataclass
class PlayerTable:
    rows: list[Row]
    players: Players
    header: list[str] = field(default_factory=list)
    separator: str | None = None
    # Whether R's `write.table` named the rows.
    has_row_names: bool = False
    # The nodes of a network file have their names and their ids in the first two columns.
    is_of_nodes: bool = False
    has_aliases: bool = False
    notes: list[str] = field(default_factory=list)

    @cached_property
    def columns(self) -> list[list[str]]:
        width = min(max([len(self.header), *(len(row) for _, row in self.rows)]), _MOST_COLUMNS)
        return [[row[index] if index < len(row) else "" for _, row in self.rows] for index in range(width)]

    @property
    def lines(self) -> list[int]:
        return [line for line, _ in self.rows]

    def headed_as_names(self) -> list[int]:
        return [index for index, cell in enumerate(self.header[:_MOST_COLUMNS]) if heads_players(cell)]

    def called(self, index: int) -> str:
        return shown(self.header[index]) if any(self.header[index : index + 1]) else str(index + 1)

    def use_aliases(self, network: Network) -> None:
        self.players, self.has_aliases = Players(network.aliases or ()), True
        name, alias = (shown(names[0]) for names in (network.names, network.aliases) if names)
        self.notes.append(f"players found by their other names in the network's file, such as {alias} for {name}")


def read_player_table(file: Path, network: Network, is_value: IsValue) -> PlayerTable:
    players = Players(network.names or range(network.n))
    tables, problems = _splittings(file, players, is_value)
    cells = {cell for table in tables for _, row in table.rows for cell in row} if network.aliases else set()
    if not players.count(cells) and Players(network.aliases or ()).count(cells):
        for table in tables:
            table.use_aliases(network)
    tables = [_upright(table) if is_value and not table.header else table for table in tables]
    table = max(tables, key=lambda table: _fit(table, is_value), default=PlayerTable([], players))
    if not _fit(table, is_value)[0] and problems:
        raise problems[-1]
    if not _fit(table, is_value)[0] and is_value:
        cause = f"no row has a player, such as {shown(next(iter(players)))}, and a value"
        raise FileProblem(f"{cause}; give each player a row with its name and its value", min(table.lines, default=1))
    if not table.header:
        _take_header(table, is_value)
    if len(table.header) > 1 and (wide := [line for line, row in table.rows if len(row) > len(table.header)]):
        raise FileProblem("this row has more cells than the header; quote cells that hold the separator", wide[0])
    return table


def _splittings(file: Path, players: Players, is_value: IsValue) -> tuple[list[PlayerTable], list[FileProblem]]:
    """The file split at each separator that it could have, and why some fail."""
    content = unpack(file)
    if content.is_workbook:
        from netgames.readers.formats.workbook import choose_sheet, read_sheets

        sheets = read_sheets(content.data)
        sheets = {title: rows for title, rows in sheets.items() if plain(title) not in EDGE_SHEETS} or sheets
        title = choose_sheet(sheets, ("players", "values" if is_value else "cooperators"))
        return [PlayerTable(_lists(sheets[title], players), players)], []
    data, declared = declared_separator(decode((is_value and content.node_table) or content.data, []))
    if is_value and (nodes := node_attributes(data)):
        return [PlayerTable(nodes[1:], players, nodes[0][1], is_of_nodes=True)], []
    tables, problems = [], []
    present = [mark for mark in SEPARATORS + SPACES if mark.encode() in data]
    for separator in [declared] if declared else [WHOLE_LINES, *present]:
        try:
            rows = split_rows(data, separator)
        except FileProblem as problem:
            problems.append(problem)
        else:
            is_from_r = len(rows) > 1 and rows[:1].quoted_flat().all() and has_row_names(rows.row(0), rows[1:])
            tables.append(PlayerTable(_lists(rows, players), players, [], separator, bool(is_from_r)))
    return tables, problems


def _lists(rows: Rows, players: Players) -> list[Row]:
    refuse_spreadsheet_errors(rows)
    cells = (clean(cell) for cell in rows.flat().to_pylist())
    lists = [list(islice(cells, width)) for width in rows.widths.tolist()]
    # `#word` is a comment unless players have such names.
    marks = {name[0] for name in players if name.startswith(("#", "%"))} if rows.marked.any() else set()
    numbered = zip(rows.lines.tolist(), lists, rows.marked.tolist(), strict=True)
    return [(line, row) for line, row, marked in numbered if not marked or row[0][:1] in marks]


def _upright(table: PlayerTable) -> PlayerTable:
    """With a row for each player, and its name in one cell."""
    rows, players = table.rows, table.players
    if len(rows) == 2 and len(rows[0][1]) >= len(players) > 2 and not table.has_row_names:
        (_, names), (line, values) = rows
        rows = [(line, [name, *values[index : index + 1]]) for index, name in enumerate(names) if name]
    elif table.separator == SPACES and not table.has_row_names:
        rows = [(line, [name, row[-1]] if (name := " ".join(row[:-1])) in players else row) for line, row in rows]
    return replace(table, rows=rows)


def _fit(table: PlayerTable, is_value: IsValue) -> tuple[int, int]:
    """For a list, how much of its text is names. Otherwise, how many rows have a player, and a value beside it."""
    rows, players = [row for _, row in table.rows[:_SAMPLE_ROWS]], table.players
    if not is_value:
        names = sum(2 * len(cell) if cell in players else players.has(cell) for row in rows for cell in row)
        return names, 0 if names else sum(heads_players(cell) for row in rows[:TOP_ROWS] for cell in row)
    named = [row for row in rows if len(row) > 1 and any(map(players.has, row))]
    return len(named), sum(sum(is_value(cell) or players.has(cell) for cell in row) > 1 for row in named)


def _take_header(table: PlayerTable, is_value: IsValue) -> None:
    """In a list, anything but a known header or a title may be a misspelt name, and stays.

    Where every player has a row, more can be skipped, since a player who is skipped in error is missed later.
    """
    rows, players, start = table.rows, table.players, 0
    header: list[str] = []
    for index, ((line, row), (next_line, below)) in enumerate(pairwise(rows[: TOP_ROWS + 1])):
        spare = len(rows) - index - len(players) if is_value else 0
        is_player = players.has(row[0]) or bool(is_value and spare < 1 and any(map(players.has, row)))
        is_first, is_set_apart = index == start and not header, next_line > line + 1
        if is_value:
            is_header = not is_player and (not any(map(is_value, row)) or (not header[1:] and heads_players(row[0])))
            is_header |= row in _UNNAMED_PAIRS and (spare == 1 or (spare > 1 and not is_player))
        else:
            is_header = any(map(heads_players, set(row) - players.keys())) or (is_first and below[0] != row[0] == "")
            is_header = not is_player and (is_header or (index == start and len(row) == 1 and row[0] in UNNAMED))
        if is_header and header[1:] and not any(cell[:1].isalnum() for cell in row):  # units, or a ruler
            start = index + 1
        elif is_header or (table.has_row_names and not index):
            is_sentence = is_value and is_set_apart and table.separator == SPACES and len(row) > len(below)
            start, header = index + 1, [] if is_sentence else row
        elif is_player:
            break
        elif is_set_apart and (spare > 0 if is_value else not 1 < len(header) == len(row) and _is_prose(row, players)):
            start, header = index + 1, []
    if len(header) == 1 and header[0] in UNNAMED and not table.has_row_names:
        table.notes.append(f"line {rows[start - 1][0]} ({shown(header[0])}) is no player, and was taken as a header")
    # Files joined end to end repeat their header.
    table.rows = [(line, row) for line, row in rows[start:] if row != header or header in _UNNAMED_PAIRS]
    # R gives its row names no heading.
    is_wider = all(len(row) == len(header) + 1 > 1 and players.has(row[1]) for _, row in table.rows)
    is_numbered = counts_up([row[0] for _, row in table.rows]) and len(table.rows) > 1
    if table.has_row_names or (is_wider and is_numbered and (header[1:] or not is_value)):
        header = ["", *header]
    table.header = header if len(header) > 1 else []


def _is_prose(row: list[str], players: Players) -> bool:
    text = " ".join(row).strip()
    if any(word in players and not word.isdigit() for word in re.split(r"[\s,;|]+", text)):
        return False
    most_words = max(name.count(" ") for name in players) + 1
    return re.search(r"[^\W\d]", text) is not None and (text.endswith(":") or len(text.split()) > most_words)
