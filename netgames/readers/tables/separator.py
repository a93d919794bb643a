"""Finding what separates the cells of a table, and its leading comments."""

import re
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from netgames.readers.tables.networkx_lines import cut_dictionaries, quote_tuples
from netgames.readers.text.rows import Rows, matches
from netgames.readers.text.split import SPACES, split_rows
from netgames.readers.vocabulary import end_columns

# Names and decimals hold commas far more often than the others, so the comma comes last.
SEPARATORS = "\t;|,"
_SAMPLE_BYTES = 1 << 16
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"')
_REMARK = re.compile(r" \{.*|\s#\s.*")
_SPACED_NUMBERS = re.compile(r"[0-9]+( +| +\t|\t +)[0-9]+(\s.*)?")
_SPACED_DECIMAL = re.compile(r"[^\s,;]+ +[^\s,;]+ +-?[0-9]+(,[0-9]+)?")
_COLON_HEAD = re.compile(r"[^\s:,;]+ ?:(\s.*)?")


@dataclass(frozen=True)
class Table:
    rows: Rows
    # None for a sheet of a workbook.
    separator: str | None = None
    # The comments above the first row, by line.
    comments: tuple[tuple[int, str], ...] = ()
    # Whether each row starts `player:`, as only an adjacency list does.
    has_colons: bool = False
    # networkx's attributes, by line.
    dictionaries: pa.Array | None = None
    # Whether the last line has no line end, as in a file that is cut short.
    is_open_ended: bool = False
    # As in `Draft`.
    revised: bool = False


def split_table(data: bytes) -> Table:
    data, separator = declared_separator(data)
    is_open_ended, written, lines = not data.endswith(b"\n"), data, _sample(data)
    guessed = separator or _guess(lines)
    data, dictionaries = cut_dictionaries(data)
    size = len(data)
    if guessed in (",", SPACES):
        data = quote_tuples(data, lines if data is written else _sample(data))
    if data is not written:
        lines = _sample(data)
        separator = separator or _guess(lines)
    del written
    has_colons = bool(lines) and all(_COLON_HEAD.fullmatch(line) for line in lines)
    separator = separator or guessed
    if has_colons:
        separator = "," if any("," in line for line in lines) else SPACES
        data = re.sub(rb"(?m)^([^\n:]*):", rb"\1" + separator.encode(), data)
    rows = split_rows(data, separator)
    revised = len(data) != size or (separator != guessed and not has_colons)
    if dictionaries is not None and separator == SPACES:  # Version 1 took off only those that are flat.
        revised |= not matches(dictionaries, "[{][^{]*").all()
    elif dictionaries is not None:  # It took them for a third column.
        revised |= pc.any(pc.match_substring(dictionaries, separator)).as_py() or bool((rows.widths != 2).any())
    return Table(rows, separator, _leading_comments(data), has_colons, dictionaries, is_open_ended, revised)


def declared_separator(data: bytes) -> tuple[bytes, str | None]:
    """Take off a first line such as `sep=;`, which Excel obeys."""
    declared = re.match(rb'(?i)"?sep=([\t -/:-@|])"?[,;\t]*(?=\n)', data)
    if declared is None or declared[1] == b'"':
        return data, None
    return data[declared.end() :], declared[1].decode()


def _leading_comments(data: bytes) -> tuple[tuple[int, str], ...]:
    comments = []
    for number, line in enumerate(data[:_SAMPLE_BYTES].decode(errors="ignore").split("\n"), start=1):
        if line.lstrip().startswith(("#", "%")):
            comments.append((number, line.strip()))
        elif line.strip():
            break
    return tuple(comments)


def _sample(data: bytes) -> list[str]:
    """Lines from the top, without comments and with quoted text hidden."""
    first = re.search(rb"(?m)^[ \t]*+[^#%\n]", data)
    start = first.start() if first else 0
    piece = data[start : data.find(b"\n", start + _SAMPLE_BYTES) + 1 or len(data)].decode()
    lines = [line for line in piece.split("\n") if not re.match(r"\s*([#%]([\s#%]|$)|//\s)", line)]
    lines = [line for line in lines if not line.startswith(("#", "%"))] or lines
    hidden = _QUOTED.sub("q", "\n".join(lines)).split("\n")
    return [_REMARK.sub("", line).strip(" ") for line in hidden if line.strip(" \t,;|")]


def _guess(lines: list[str]) -> str:
    # Titles and headers sit at the top and may be written differently, so the later lines decide.
    telling = [line for line in lines if re.search(r"[ \t;|,]", line)]
    body = telling[len(telling) // 2 :]
    if all(_SPACED_NUMBERS.fullmatch(line) for line in body):
        return SPACES
    if all(re.fullmatch(r"[-0-9.\s]+", line) for line in body) and any(" " in line for line in telling[1:]):
        return SPACES
    usual = [mark for mark in SEPARATORS if 2 * sum(mark in line for line in body) >= len(body)]
    for mark in usual:
        if any(end_columns(line.split(mark)) for line in lines[:30]):
            return mark
    if not usual or all(_SPACED_DECIMAL.fullmatch(line) for line in body):
        return SPACES
    # `a,\tb` is separated by commas, and only padded with tabs.
    if usual[0] == "\t" and len(usual) > 1 and all(usual[1] + "\t" in line for line in body):
        return usual[1]
    if usual[0] == "\t" and _mixes_tabs_and_spaces(telling):
        return SPACES
    return max(usual, key=lambda mark: sum(mark in line for line in body))


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    return any("\t" not in line for line in lines) and len({len(line.split()) for line in lines}) == 1
