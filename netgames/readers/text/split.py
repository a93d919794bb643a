"""Cutting text into rows and cells, a block at a time, with quotes and comments respected.

CSV libraries want rows of one width and one separator character, which adjacency lists, title rows and aligned
columns do not have, and they lose the line numbers.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import BoolArray, IntArray
from netgames.readers.problems import FileProblem, line_at
from netgames.readers.text.parallel import in_parallel
from netgames.readers.text.rows import Rows

# As a separator, a space stands for any run of spaces and tabs, and a line end for no separator at all.
SPACES = " "
WHOLE_LINES = "\n"

BLOCK_BYTES = 1 << 20
_QUOTE, _NEWLINE, _SPACE, _TAB = b'"\n \t'
_COMMENT = rb"^[ \t]*(?:[#%](?=[\s#%])|//[ \t])[^\n]*"
# Each starts with a fixed byte, which is far quicker to rule out than a pattern.
_COMMENT_SIGNS = {b"#": rb"#[\s#%]", b"%": rb"%[\s#%]", b"/": rb"//[ \t]", b"{": rb"\{['\"}]"}


def split_rows(data: bytes, separator: str, first_line: int = 1) -> Rows:
    blocks = list(in_parallel(lambda split: split(), _blocks(data, separator, first_line))) or [Rows.from_lists([], [])]
    # The limit on a file's size keeps the number of cells within 32 bits.
    offsets = np.cumsum([0, *(len(block.cells) for block in blocks[:-1])]).tolist()
    return Rows(
        pa.chunked_array([block.cells.chunk(0) for block in blocks]),
        np.concatenate([block.first + offset for block, offset in zip(blocks, offsets, strict=True)]),
        np.concatenate([block.widths for block in blocks]),
        np.concatenate([block.padded_widths for block in blocks]),
        np.concatenate([block.lines for block in blocks]),
        np.concatenate([block.marked for block in blocks]),
        pa.chunked_array([block.quoted.chunk(0) for block in blocks if block.quoted is not None], pa.bool_()),
    )


def _blocks(data: bytes, separator: str, line: int) -> Iterator[Callable[[], Rows]]:
    """The work of splitting each block. Where one starts depends on the quotes of the one before."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + BLOCK_BYTES) + 1 or len(data)
        block = data[start:end]
        block += b"" if block.endswith(b"\n") else b"\n"
        text = np.frombuffer(block, dtype=np.uint8).copy()
        quotes, unclosed = _find_quotes(block, text, separator)
        outside = _outside(text.size, quotes)
        size = text.size
        if unclosed is not None:
            # A quoted cell may run on into the next block, which then starts with its row.
            row_ends = np.flatnonzero((text[:unclosed] == _NEWLINE) & outside[:unclosed])
            if end == len(data) or not row_ends.size:
                cause = "a quote is opened and not closed at the end of its cell"
                raise FileProblem(cause, line + line_at(block, unclosed) - 1)
            size = int(row_ends[-1]) + 1
        yield partial(_split_block, text[:size], outside[:size], quotes[quotes < size], separator, line)
        line += int(np.count_nonzero(np.frombuffer(block, dtype=np.uint8, count=size) == _NEWLINE))
        start += size


def _find_quotes(block: bytes, text: IntArray, separator: str) -> tuple[IntArray, int | None]:
    """The quotes that open and close cells, and the first that is left open. Comments in `text` become spaces."""
    quotes = np.flatnonzero(text == _QUOTE) if b'"' in block else np.empty(0, dtype=np.int64)
    may_hold_comment = any(byte in block and re.search(sign, block) for byte, sign in _COMMENT_SIGNS.items())
    if quotes.size % 2 == 0 and not may_hold_comment:
        beside = np.concatenate((text[quotes[::2] - 1], text[quotes[1::2] + 1]))
        if ((beside == ord(separator)) | (beside == _NEWLINE)).all():
            return quotes, None
    found: list[int] = []
    for match in _scanner(separator).finditer(block):
        if match.lastgroup == "quoted":
            found += (match.start("quoted"), match.end("quoted") - 1)
        elif match.lastgroup == "unclosed":
            return np.array(found, dtype=np.int64), match.start("unclosed")
        else:
            text[match.start(match.lastgroup or 0) : match.end()] = _SPACE
    return np.array(found, dtype=np.int64), None


def _scanner(separator: str) -> re.Pattern[bytes]:
    if separator == SPACES:
        # networkx ends each edge with a dictionary of attributes.
        remark = rb"[ \t](?:#(?=\s)[^\n]*|\{(?:['\"][^\n{]*+)?(?<=\})$|\{\}$)"
        cell = rb'(?<![^ \t\n])(?:(?P<quoted>"(?:[^"\n]|"")*+")(?=\s)|(?P<unclosed>"))'
    else:
        border = re.escape(separator.encode())
        # Only after numbers is a # sure to be no part of a name.
        remark = rb"^[-+.,;|0-9 \t]++(?<=[ \t])(?P<remark>#(?=\s)[^\n]*)"
        cell = rb'(?<![^%s\n]) *+(?:(?P<quoted>"(?:[^"]|"")*+")(?= *[%s\n])|(?P<unclosed>"))' % (border, border)
    return re.compile(b"|".join((_COMMENT, remark, cell)), re.MULTILINE)


def _outside(size: int, quotes: IntArray) -> BoolArray:
    if not quotes.size:
        return np.broadcast_to(True, size)
    flips = np.zeros(size, dtype=bool)
    flips[quotes] = True
    return ~np.logical_xor.accumulate(flips)


def _split_block(text: IntArray, outside: BoolArray, quotes: IntArray, separator: str, line: int) -> Rows:
    newlines = text == _NEWLINE
    borders = newlines | (text == ord(separator))
    if separator == SPACES:
        borders |= text == _TAB
    ends = np.flatnonzero(borders & outside if quotes.size else borders)
    offsets = np.concatenate(([0], ends + 1)).astype(np.int32)
    last_cells = np.flatnonzero(newlines[ends])
    first = np.concatenate(([0], last_cells[:-1] + 1))
    lines: IntArray = line + np.searchsorted(np.flatnonzero(newlines), offsets[first])
    initials = text[offsets[:-1]]
    cells = _cells(text, offsets, quotes, outside)
    quoted = np.zeros(ends.size, dtype=bool)
    quoted[np.searchsorted(ends, quotes[::2])] = True
    written = np.diff(offsets) > 1
    if separator == SPACES and not written.all():
        before = np.concatenate(([0], np.cumsum(written)))
        first, last_cells = before[first], before[last_cells + 1] - 1
        cells, initials, quoted = cells.filter(pa.array(written)), initials[written], quoted[written]
    widths = _last_filled(cells, last_cells) + 1 - first
    keep = widths > 0
    first, widths, padded, lines = (x[keep].astype(np.int32) for x in (first, widths, last_cells + 1 - first, lines))
    marked = (initials[first] == ord("#")) | (initials[first] == ord("%"))
    return Rows(pa.chunked_array([cells]), first, widths, padded, lines, marked, pa.chunked_array([quoted]))


def _last_filled(cells: pa.Array, places: IntArray) -> IntArray:
    """The last cell that is not empty, up to each of these places."""
    lengths = pc.binary_length(cells).to_numpy()
    if lengths.all():
        return places
    last = np.maximum.accumulate(np.where(lengths > 0, np.arange(lengths.size), -1))
    return np.append(last, -1)[places]  # An empty line at the top ends at place -1.


def _cells(text: IntArray, offsets: IntArray, quotes: IntArray, outside: BoolArray) -> pa.Array:
    """Separators and enclosing quotes become spaces, and are trimmed off with the rest."""
    text[offsets[1:] - 1] = _SPACE
    text[quotes] = _SPACE
    doubled = np.flatnonzero(text == _QUOTE) if quotes.size else quotes
    doubled = doubled[~outside[doubled]]
    text[doubled[::2]] = 0
    cells = pa.StringArray.from_buffers(offsets.size - 1, pa.py_buffer(offsets), pa.py_buffer(text))
    return pc.ascii_trim_whitespace(pc.replace_substring(cells, "\0", "") if doubled.size else cells)
