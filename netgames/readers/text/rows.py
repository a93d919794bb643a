"""Rows of text cells, held in Arrow arrays so that millions of them stay cheap."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import BoolArray, IntArray
from netgames.readers.problems import FileProblem, shown
from netgames.readers.text.parallel import in_parallel

INTEGER = r"[+-]?[0-9]+"
NUMBER = r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?"
ZERO = r"[+-]?(0+[.,]?0*|[.,]0+)([eE][+-]?[0-9]+)?"


@dataclass(frozen=True)
class Rows:
    """Row i is `cells[first[i]:first[i] + widths[i]]`. No row is empty, and none ends in an empty cell."""

    cells: pa.ChunkedArray
    first: IntArray
    widths: IntArray
    # The widths as written, with the empty cells at the end.
    padded_widths: IntArray
    lines: IntArray
    # Rows that start with a bare # or % joined to a word: comments, or names such as hashtags.
    marked: BoolArray
    # Beside `cells`, whether each stood in quotes. None if that is not known.
    quoted: pa.ChunkedArray | None = None

    @classmethod
    def from_lists(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> "Rows":
        widths = np.array([len(row) for row in rows], dtype=np.int32)
        cells = pa.chunked_array([pa.array([cell for row in rows for cell in row], pa.string())])
        padded = np.full_like(widths, widths.max(initial=0))
        marked = np.array([row[0].startswith(("#", "%")) for row in rows], dtype=bool)
        return cls(cells, np.cumsum(widths) - widths, widths, padded, np.array(lines, dtype=np.int32), marked)

    def __len__(self) -> int:
        return self.first.size

    def __getitem__(self, which: slice | BoolArray) -> "Rows":
        parts = (self.first, self.widths, self.padded_widths, self.lines, self.marked)
        first, widths, padded, lines, marked = (part[which] for part in parts)
        return Rows(self.cells, first, widths, padded, lines, marked, self.quoted)  # type: ignore[arg-type]

    def row(self, index: int) -> list[str]:
        return self.cells.slice(int(self.first[index]), int(self.widths[index])).to_pylist()

    def line(self, index: int | np.integer) -> int:
        return int(self.lines[index])

    def sample(self, count: int) -> "Rows":
        """About `count` rows, evenly spread."""
        spread = self[:: max(1, len(self) // count)]
        if len(spread) == len(self):
            return self
        # Copied out, so that looking at them does not pass over every cell.
        pieces = (self.cells.slice(first, width) for first, width in zip(spread.first, spread.widths, strict=True))
        cells = pa.chunked_array([pa.concat_arrays([chunk for piece in pieces for chunk in piece.chunks])])
        return replace(spread, cells=cells, first=np.cumsum(spread.widths) - spread.widths, quoted=None)

    def column(self, index: int) -> pa.ChunkedArray:
        """Cell `index` of the rows that have one."""
        reach = self.widths > index
        first, chunks = self.first if reach.all() else self.first[reach], self.cells.chunks
        starts = np.cumsum([0, *map(len, chunks)], dtype=first.dtype)
        # A row lies within one chunk.
        places = np.split(first, np.searchsorted(first, starts[1:-1]))
        parts = (part for part in zip(chunks, places, starts, strict=False) if part[1].size)
        taken = in_parallel(lambda part: part[0].take(part[1] - part[2] + index), parts)
        return pa.chunked_array(list(taken), self.cells.type)

    def padded_column(self, index: int) -> pa.ChunkedArray:
        """Cell `index` of every row, empty where it has none."""
        cells, reach = self.column(index), self.widths > index
        if reach.all():
            return cells
        places = np.where(reach, np.cumsum(reach) - 1, len(cells))
        return pa.chunked_array([*cells.chunks, [""]], pa.string()).take(places)

    def quoted_column(self, index: int) -> BoolArray:
        """Whether cell `index` of each row stood in quotes."""
        flags, reach = np.zeros(len(self), dtype=bool), self.widths > index
        if self.quoted is not None:
            flags[reach] = replace(self, cells=self.quoted).column(index).to_numpy()
        return flags

    def quoted_flat(self, start: int = 0) -> BoolArray:
        if self.quoted is None:
            return np.zeros(self.owners(start).size, dtype=bool)
        return replace(self, cells=self.quoted).flat(start).to_numpy()

    def flat(self, start: int = 0) -> pa.ChunkedArray:
        """Each row's cells from `start` on, end to end."""
        begin, end = (int(self.first[0]), int(self.first[-1] + self.widths[-1])) if len(self) else (0, 0)
        cells, first = self.cells.slice(begin, end - begin), self.first - begin
        flips = np.zeros(len(cells) + 1, dtype=bool)
        reach = self.widths > start
        flips[first[reach] + start] = True
        flips[first[reach] + self.widths[reach]] ^= True
        return _filter(cells, np.logical_xor.accumulate(flips[:-1]))

    def owners(self, start: int = 0) -> IntArray:
        """The row of each cell of `flat(start)`."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.maximum(self.widths - start, 0))

    def require_width(self, width: int, what: str) -> None:
        if (short := np.flatnonzero(self.widths < width)).size:
            text = shown(" ".join(self.row(short[0])))
            raise FileProblem(f"{text} is not {what}; the line is incomplete or cut short", self.line(short[0]))


def _filter(cells: pa.ChunkedArray, wanted: BoolArray) -> pa.ChunkedArray:
    ends = np.cumsum([len(chunk) for chunk in cells.chunks], dtype=int)
    parts = zip(cells.chunks, np.split(wanted, ends), strict=False)
    return pa.chunked_array(list(in_parallel(lambda part: part[0].filter(part[1]), parts)), cells.type)


def matches(cells: pa.ChunkedArray | pa.Array, pattern: str) -> BoolArray:
    return pc.match_substring_regex(cells, f"^(?:{pattern})$").to_numpy(zero_copy_only=False)


def is_number(cell: str) -> bool:
    return re.fullmatch(NUMBER, cell) is not None


def counts_up(cells: list[str]) -> bool:
    """Whether the cells number their rows, from 0 or from 1."""
    return any(all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1))


def are_numbers(cells: pa.ChunkedArray | pa.Array) -> bool:
    if not matches(cells[:100], NUMBER).all():
        return False
    return pc.all(pc.ascii_is_decimal(cells), min_count=0).as_py() or bool(matches(cells, NUMBER).all())


def among(cells: pa.ChunkedArray | pa.Array, words: Sequence[str]) -> BoolArray:
    return pc.is_in(cells, value_set=pa.array(words, pa.string())).to_numpy(zero_copy_only=False)


def has_distinct_heads(rows: Rows) -> bool:
    """Whether no two rows start with the same cell. The top ones usually tell."""
    return all(pc.count_distinct(part.column(0)).as_py() == len(part) for part in (rows[:2000], rows[:100_000], rows))


def positions(cells: pa.ChunkedArray, count: int, lines: IntArray) -> IntArray:
    """Cells that number things from 1 to `count`, as positions from 0."""
    fits = pc.and_(pc.ascii_is_decimal(cells), pc.less(pc.binary_length(cells), 19))
    numbers = pc.if_else(fits, cells, "0").cast(pa.int64()).to_numpy()
    if (wrong := np.flatnonzero((numbers < 1) | (numbers > count))).size:
        cause = f"{shown(cells[wrong[0]].as_py())} is not one of the declared nodes, 1 to {count:,}"
        raise FileProblem(cause, int(lines[wrong[0]]))
    return (numbers - 1).astype(np.int32)
