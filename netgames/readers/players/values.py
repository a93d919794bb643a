"""Tables that give each player of a network a number or an action."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa

from netgames.networks.network import Network
from netgames.readers.options import find_column
from netgames.readers.players.lookup import Players
from netgames.readers.players.table import PlayerTable, read_player_table
from netgames.readers.problems import FileProblem, counted, listed, shown
from netgames.readers.text.quantities import read_numbers
from netgames.readers.text.rows import counts_up, is_number
from netgames.readers.vocabulary import GAPS, TOTALS, heads_players, plain

_SUMMARIES = TOTALS | {"mean", "average", "median"}


def read_values(
    file: Path, network: Network, column: str | int | None, heading: str, may_add: bool
) -> tuple[np.ndarray, list[str], list[str]]:
    """The numbers, what to say of them, and the names that the network lacks."""
    table, names = _read(file, network, is_number)
    chosen = _value_column(table, names, column, [heading, "value"], _is_amount)
    rows, others = _rows_of_players(table, names, may_add)
    values = read_numbers(pa.array(table.columns[chosen], pa.string()), np.array(table.lines), "value")
    span = f"from {values.min():g} to {values.max():g}. They are in column {table.called(chosen)}"
    return values[rows], [span, *table.notes], others


def read_actions(file: Path, network: Network, column: str | None, actions: list[str]) -> tuple[np.ndarray, list[str]]:
    spell = str.casefold if len(set(map(str.casefold, actions))) == len(actions) else str
    known = {spell(action): index for index, action in enumerate(actions)}
    table, names = _read(file, network, lambda cell: spell(cell) in known)
    chosen = _value_column(table, names, column, ["action"], lambda cell: spell(cell) in known)
    rows, _ = _rows_of_players(table, names, may_add=False)
    for line, cell in zip(table.lines, table.columns[chosen], strict=True):
        if spell(cell) not in known:
            raise FileProblem(f"{shown(cell)} is not an action; choose from {', '.join(actions)}", line)
    values = np.array([known[spell(cell)] for cell in table.columns[chosen]], dtype=np.uint8)
    return values[rows], [f"column {table.called(chosen)}", *table.notes]


def _read(file: Path, network: Network, is_value: Callable[[str], bool]) -> tuple[PlayerTable, int]:
    """The table, and the column that names the players."""
    table = read_player_table(file, network, is_value)
    if len(table.players) < network.n:
        raise FileProblem("the network gives two players the same name, so they cannot be told apart here")
    columns, found = table.columns, [table.players.count(cells) for cells in table.columns]
    headed = [index for index in table.headed_as_names() if found[index]]
    # Row numbers can pass for numbered players, and for the ids of a network file.
    unindexed = [index for index in range(len(columns)) if found[index] and not _is_index(table, index)]
    candidates = headed or unindexed or range(len(columns))
    best = max(candidates, key=found.__getitem__)
    has_rival = any(found[index] == found[best] and columns[index] != columns[best] for index in candidates)
    if len(columns) > 2 and not table.is_of_nodes and (has_rival or (table.has_aliases and not headed)):
        raise FileProblem("it is not clear which column holds the players; head it `name`", table.lines[0])
    if found[best] < network.n == Players(network.aliases or ()).count(columns[best]):
        table.use_aliases(network)
    return table, best


def _is_index(table: PlayerTable, index: int) -> bool:
    return index == 0 and len(table.columns) > 2 and table.header[:1] == [""] and "".join(table.columns[0]).isdigit()


def _value_column(
    table: PlayerTable, names: int, wanted: str | int | None, headings: list[str], may_be_value: Callable[[str], bool]
) -> int:
    """The one that is `wanted`, or else has one of the `headings`, or else is the only one that can hold values."""
    columns, words = table.columns, [plain(cell) for cell in table.header] or [""] * len(table.columns)
    others = [index for index in range(len(columns)) if index != names]
    if wanted is not None:
        if (chosen := find_column(table.header, str(wanted))) not in others:
            choices = listed([table.called(index) for index in others], 12)
            raise FileProblem(f"there is no column {wanted!r} beside the names; choose from {choices}")
        return others[others.index(chosen)]
    for word in filter(None, map(plain, headings)):
        if len(headed := [index for index in others if words[index] == word]) == 1:
            return headed[0]
    if len(others) > 1 and (_is_index(table, 0) or (names > 0 and len(table.rows) > 2 and counts_up(columns[0]))):
        others = [index for index in others if index]
    others = [index for index in others if not heads_players(words[index])]
    if not others:
        raise FileProblem("the file holds names and ids, but no values", table.lines[0])
    filled = [index for index in others if set(columns[index]) - set(GAPS)]
    others = [index for index in others if any(map(may_be_value, columns[index]))] or filled or others[:1]
    if len(others) > 1:
        choices = listed([table.called(index) for index in others], 12)
        way_out = "set players.column to one" if may_be_value is _is_amount else f"head it {headings[0]!r}"
        raise FileProblem(f"it is not clear which of the columns {choices} holds the values; {way_out}", table.lines[0])
    return others[0]


def _is_amount(cell: str) -> bool:
    """Also one that cannot be read, such as 50% or 1/2, so that another column is never taken in its place."""
    return bool(re.match(r"(?i)\W{0,2}\d|np\.\w+\(", cell))


def _rows_of_players(table: PlayerTable, names: int, may_add: bool) -> tuple[list[int], list[str]]:
    """Each player's row, and the further names. Those are no misspellings only if no player is left without a row."""
    players, lines, cells = table.players, table.lines, table.columns[names]
    may_add = may_add and players.count(cells) >= len(players)
    rows: dict[int | str, int] = {}
    for row, name in enumerate(cells):
        # The first row may be an unknown header, and others may sum the table up.
        is_new = may_add and not players.has(name) and (row or table.header) and plain(name) not in {"", *_SUMMARIES}
        if (first := rows.setdefault(name if is_new else players.find(name, lines[row]), row)) != row:
            raise FileProblem(f"{shown(name)} already has a value on line {lines[first]}; keep one of them", lines[row])
    if missing := [shown(name) for name, position in players.items() if position not in rows]:
        cause = f"the table ends without a value for {counted(len(missing), 'player')} ({listed(missing, 3)})"
        raise FileProblem(f"{cause}; give each player a row", lines[-1])
    return [rows[position] for position in range(len(players))], [name for name in rows if isinstance(name, str)]
