"""A table that gives each player of a network a number."""

import re
from pathlib import Path

import numpy as np
import pyarrow as pa

from netgames.arrays import FloatArray
from netgames.networks.network import Network
from netgames.readers.players.player_tables import Players, Row, Splitting, counts_up, splittings
from netgames.readers.problems import FileProblem, counted, shown
from netgames.readers.tables.header import TOP_ROWS
from netgames.readers.tables.vocabulary import MISSING_MARKS, heads_players, plain
from netgames.readers.text.quantities import read_numbers
from netgames.readers.text.rows import is_number
from netgames.readers.text.split import SPACES

_SHAPE = "give each player a row with its name and its value"
# What pandas writes above columns without names.
_DEFAULT_HEADERS = (["", "0"], ["0", "1"], ["", "0", "1"])
_SAMPLE_ROWS = 2000
_MOST_COLUMNS = 200


def read_values(file: Path, network: Network, column: str | None) -> FloatArray:
    players = Players(network)
    if len(players) < network.n:
        raise FileProblem("the network gives two players the same name, so they cannot be told apart here")
    header, rows = _below_header(_best_splitting(splittings(file, players, ("players", "values")), players), players)
    width = max(len(row) for _, row in rows)
    if header and width > len(header):
        line = next(line for line, row in rows if len(row) > len(header))
        raise FileProblem("this row has more cells than the header; quote cells that hold the separator", line)
    width = min(max(width, len(header)), _MOST_COLUMNS)
    table = [[row[index] if index < len(row) else "" for _, row in rows] for index in range(width)]
    lines = np.array([line for line, _ in rows])
    names = _name_column(table, header, players, int(lines[0]))
    values = _value_column(table, header, names, column, int(lines[0]))
    positions = _positions(table[names], lines.tolist(), players)
    result = np.empty(network.n)
    result[positions] = read_numbers(pa.array(table[values], pa.string()), lines, "value")
    return result


def _best_splitting(ways: list[Splitting | FileProblem], players: Players) -> list[Row]:
    """The one in which most rows have a player, and then a number beside it."""
    tables = [_upright(way, players) for way in ways if isinstance(way, Splitting)]

    def fit(rows: list[Row]) -> tuple[int, int]:
        named = [row for _, row in rows[:_SAMPLE_ROWS] if len(row) > 1 and any(map(players.has, row))]
        return len(named), sum(sum(is_number(cell) or players.has(cell) for cell in row) > 1 for row in named)

    best = max(tables, key=fit, default=[])
    if fit(best)[0]:
        return best
    for way in reversed(ways):
        if isinstance(way, FileProblem):
            raise way
    example = shown(next(iter(players)))
    raise FileProblem(f"no row has a player, such as {example}, and a value; {_SHAPE}", best[0][0] if best else 1)


def _upright(way: Splitting, players: Players) -> list[Row]:
    """A row a player, under a header that has a cell for each column."""
    rows = way.rows
    if way.has_row_names:
        return [(rows[0][0], ["", *rows[0][1]]), *rows[1:]]
    if len(rows) == 2 and len(rows[0][1]) >= len(players) > 2:
        (_, names), (line, values) = rows
        return [(line, [name, *values[index : index + 1]]) for index, name in enumerate(names) if name]
    if way.separator == SPACES:  # A name may hold spaces, and no quotes.
        return [(line, [name, row[-1]] if (name := " ".join(row[:-1])) in players else row) for line, row in rows]
    return rows


def _below_header(rows: list[Row], players: Players) -> tuple[list[str], list[Row]]:
    """Whatever is skipped here in error is found out, since a player is then left without a value."""
    start = 0
    for index, (line, row) in enumerate(rows[: min(TOP_ROWS, len(rows) - 1)]):
        spare = len(rows) - index - len(players)
        if row in _DEFAULT_HEADERS and spare == 1:
            start = index + 1
        elif players.has(row[0]) or (len(row) > 1 and any(map(players.has, row)) and spare < 1):
            break
        elif not any(map(is_number, row)) or (spare > 0 and rows[index + 1][0] > line + 1):
            start = index + 1
    header = rows[start - 1][1] if start else []
    is_title = any(map(is_number, header)) and header not in _DEFAULT_HEADERS
    body = [(line, row) for line, row in rows[start:] if row != header or header in _DEFAULT_HEADERS]
    if is_title or len(header) < 2 or not body:
        return [], body or rows
    # R gives its row numbers no heading.
    is_numbered = all(len(row) == len(header) + 1 for _, row in body) and counts_up([row[0] for _, row in body])
    return ["", *header] if is_numbered and all(players.has(row[1]) for _, row in body) else header, body


def _name_column(table: list[list[str]], header: list[str], players: Players, line: int) -> int:
    found = [len({cell for cell in cells if players.has(cell)}) for cells in table]
    headed = [index for index, cell in enumerate(header[: len(table)]) if heads_players(cell) and found[index]]
    # Row numbers can pass for numbered players.
    unindexed = [index for index in range(len(table)) if found[index] and not _is_index(table, header, index)]
    candidates = headed or unindexed or range(len(table))
    most = max(found[index] for index in candidates)
    best = [index for index in candidates if found[index] == most]
    if len(table) > 2 and any(table[index] != table[best[0]] for index in best):
        raise FileProblem("it is not clear which column holds the players; head it `name`", line)
    return best[0]


def _is_index(table: list[list[str]], header: list[str], index: int) -> bool:
    return index == 0 and len(table) > 2 and header[:1] == [""] and all(map(str.isdigit, table[0]))


def _value_column(table: list[list[str]], header: list[str], names: int, wanted: str | None, line: int) -> int:
    others = [index for index in range(len(table)) if index != names]
    words = [plain(cell) for cell in header] or [""] * len(table)
    for word in filter(None, (plain(wanted or ""), "value")):
        if len(headed := [index for index in others if words[index] == word]) == 1:
            return headed[0]
    if len(others) > 1:
        is_row_number = _is_index(table, header, 0) or (names > 0 and len(table[0]) > 2 and counts_up(table[0]))
        others = [index for index in others if index or not is_row_number]
        numeric = [index for index in others if any(map(_is_amount, table[index])) and not heads_players(words[index])]
        others = numeric or [index for index in others if set(table[index]) - {"", *MISSING_MARKS}] or others[:1]
    if len(others) != 1:
        listed = ", ".join(shown(header[index]) if header else str(index + 1) for index in others[:12])
        way = f"keep one, or head it {shown(wanted or 'value')}"
        raise FileProblem(f"it is not clear which of the columns {listed} holds the values; {way}", line)
    return others[0]


def _is_amount(cell: str) -> bool:
    """Also one that cannot be read, such as 50% or 1/2, so that another column is never taken in its place."""
    return is_number(cell) or bool(re.match(r"\W{0,2}\d", cell))


def _positions(names: list[str], lines: list[int], players: Players) -> list[int]:
    seen: dict[int, int] = {}
    for name, line in zip(names, lines, strict=True):
        position = players.find(name, line)
        if position in seen:
            raise FileProblem(f"{shown(name)} already has a value on line {seen[position]}; keep one of them", line)
        seen[position] = line
    if missing := [name for name, position in players.items() if position not in seen]:
        examples = ", ".join(map(shown, missing[:3])) + ", …" * (len(missing) > 3)
        cause = f"the table ends without a value for {counted(len(missing), 'player')} ({examples})"
        raise FileProblem(f"{cause}; {_SHAPE}", lines[-1])
    return list(seen)
