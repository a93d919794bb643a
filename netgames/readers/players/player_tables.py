"""What files about a network's players share: finding players by name, and the ways to split such a file."""

import difflib
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from netgames.networks.network import Network
from netgames.readers.names import clean
from netgames.readers.problems import FileProblem, shown
from netgames.readers.tables.header import has_row_names
from netgames.readers.tables.oddities import refuse_spreadsheet_errors
from netgames.readers.text.decode import decode
from netgames.readers.text.rows import Rows
from netgames.readers.text.separator import SEPARATORS, declared_separator
from netgames.readers.text.split import SPACES, WHOLE_LINES, split_rows
from netgames.readers.text.unpack import unpack

# A line's number and its cells.
Row = tuple[int, list[str]]
# Beyond 15 digits, a float may have lost some.
_WHOLE = re.compile(r"(-?[0-9]{1,15})(?:[.,]0+)?|[1-9](?:\.[0-9]+)?e\+(?:0[0-9]|1[0-4])")


class Players(dict[str, int]):
    """Each player's position, by name."""

    def __init__(self, network: Network) -> None:
        names = map(str, range(network.n)) if network.names is None else (clean(str(name)) for name in network.names)
        super().__init__((name, index) for index, name in enumerate(names))

    def has(self, name: str, *, exactly: bool = False) -> bool:
        return name in self or (not exactly and self._respelled(name) is not None)

    def find(self, name: str, line: int) -> int:
        known = name if name in self else self._respelled(name)
        if known is None:
            raise FileProblem(self._unknown(name), line)
        return self[known]

    def _respelled(self, name: str) -> str | None:
        """The id 7 may have been saved as 7.0, here or in the network's file."""
        found = _WHOLE.fullmatch(name)
        if found is None or not (found[1] or float(name).is_integer()):
            return None
        whole = found[1] or f"{float(name):.0f}"
        return next((spelling for spelling in (whole, f"{whole}.0") if spelling in self), None)

    def _unknown(self, name: str) -> str:
        if not name:
            return "the name on this line is empty"
        similar = difflib.get_close_matches(name[:100], islice(self, 20_000), n=1, cutoff=0.7)
        if similar:
            return f"the network has no player {shown(name)}; did you mean {shown(similar[0])}?"
        examples = ", ".join(shown(example) for example in islice(self, 3))
        return f"the network has no player {shown(name)}; its names are like {examples}, and a comment starts with #"


@dataclass(frozen=True)
class Splitting:
    rows: list[Row]
    # None for a sheet of a workbook.
    separator: str | None = None
    # Whether R's `write.table` named the rows.
    has_row_names: bool = False


def splittings(file: Path, players: Players, sheet_titles: tuple[str, ...]) -> list[Splitting | FileProblem]:
    """The file split at each separator that it could have, or why that fails."""
    content = unpack(file)
    if content.is_workbook:
        from netgames.readers.formats.workbook import choose_sheet, read_sheets

        sheets = read_sheets(content.data)
        return [Splitting(_lists(sheets[choose_sheet(sheets, sheet_titles)], players))]
    data, declared = declared_separator(decode(content.data, []))
    present = [mark for mark in SEPARATORS + SPACES if mark.encode() in data]
    ways: list[Splitting | FileProblem] = []
    for separator in [declared] if declared else [WHOLE_LINES, *present]:
        try:
            rows = split_rows(data, separator)
        except FileProblem as problem:
            ways.append(problem)
        else:
            is_from_r = len(rows) > 1 and rows[:1].quoted_flat().all() and has_row_names(rows.row(0), rows[1:])
            ways.append(Splitting(_lists(rows, players), separator, bool(is_from_r)))
    return ways


def counts_up(cells: list[str]) -> bool:
    """Whether the cells number their rows, from 0 or from 1."""
    return any(all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1))


def _lists(rows: Rows, players: Players) -> list[Row]:
    refuse_spreadsheet_errors(rows)
    cells = (clean(cell) for cell in rows.flat().to_pylist())
    lists = [list(islice(cells, width)) for width in rows.widths.tolist()]
    # `#word` is a comment unless players have such names.
    marks = {name[0] for name in players if name.startswith(("#", "%"))} if rows.marked.any() else set()
    numbered = zip(rows.lines.tolist(), lists, rows.marked.tolist(), strict=True)
    return [(line, row) for line, row, marked in numbered if not marked or row[0][:1] in marks]
