"""Adjacency matrices, with or without names along their sides."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import IntArray
from netgames.readers.draft import Draft, Field
from netgames.readers.names import clean, numbered
from netgames.readers.problems import TWO_MODE, FileProblem, counted, set_format, shown
from netgames.readers.tables.header import TOP_ROWS, count_titles, counts_rows
from netgames.readers.text.rows import NUMBER, ZERO, Rows, is_number, matches
from netgames.readers.vocabulary import end_columns, plain

_ENTRY = f"{NUMBER}|(?i:true|false)|"
_ABSENT = f"{ZERO}|(?i:false)|"
_ONE = r"1([.,]0*)?([eE]\+?0+)?|(?i:true)"
_BLANK_DIAGONAL = "(?i:-|x|na|nan|n/a)"
_CELL = f"{_ENTRY}|{_BLANK_DIAGONAL}"
# A square table of numbers up to this size may well be a short edge list with weights and times.
SMALL = 5


@dataclass(frozen=True)
class Frame:
    """The entries start at row `start`, after a name if `has_row_names`."""

    start: int
    column_names: list[str] | None = None
    has_row_names: bool = False
    # As in `Draft`.
    revised: bool = False


def find_frame(rows: Rows, *, forced: bool) -> Frame | None:
    """How the rows form a matrix, whole or cut short. None if they do not look like one."""
    for index in range(min(TOP_ROWS, len(rows) - 1)):
        if names := _names_of_data_frame(rows[index:]):
            return Frame(index + 1, names, True, revised=True)
        if names := _names_on_both_sides(rows[index:]):
            return Frame(index + 1, names, True)
        if is_number(rows.row(index)[0]):
            break
    start = count_titles(rows)
    top, body = rows.row(start), rows[start:]
    width = int(body.padded_widths[-1 if len(body) < 3 else 1])
    are_names = len(set(top)) == len(top) == width and all(top) and not end_columns(top)
    are_text = not matches(pa.array(top), _CELL).all()
    if are_names and (are_text or len(body) == width + 1) and len(body) > 1:
        square = len(body) == width + 1
        if (forced and (square or re.fullmatch(_ENTRY, body.row(1)[0]))) or _looks_like_entries(body[1:], 0):
            return Frame(start + 1, top)
    has_row_names = not re.fullmatch(_CELL, top[0])
    if forced and not top[0] and are_text:
        return Frame(start + 1, top[1:], True)
    if forced or _looks_like_entries(body, int(has_row_names)):
        return Frame(start, None, has_row_names)
    return None


def _names_of_data_frame(rows: Rows) -> list[str] | None:
    """The players of a square table whose sides differ because R or pandas saved it.

    R puts dots for spaces and signs in the names of columns, and both number the rows if those have no names.
    """
    top, body = rows.row(0), rows[1:]
    names = top[-len(body) :]
    if len(body) < 2 or len(top) - len(body) not in (0, 1):
        return None
    if not body.widths.max() <= len(names) + 1 <= body.padded_widths.min():
        return None
    labels = [clean(label) for label in body.column(0).to_pylist()]
    if len(set(labels)) < len(labels) or len(set(names)) < len(names) or end_columns(top):
        return None
    if not matches(body[:50].flat(1), _CELL).all():
        return None
    spellings = [[(letter + label).casefold() for label in labels] for letter in ("", "X", "V")]
    if any(sorted(clean(name).casefold() for name in names) == sorted(spelling) for spelling in spellings):
        return None
    by_letters = {plain(letter + label): label for letter in ("X", "") for label in labels}
    if not any(map(is_number, names)) and {by_letters.get(plain(name)) for name in names} == set(labels):
        return [by_letters[plain(name)] for name in names]
    is_cornerless = len(top) == len(body) and (all(map(_is_word, names)) or rows[:1].quoted_flat().all())
    return names if (is_cornerless or not top[0]) and counts_rows(body) and _looks_like_entries(body, 1) else None


def _names_on_both_sides(rows: Rows) -> list[str] | None:
    top, body = rows.row(0), rows[1:]
    # R writes no cell in the corner.
    cornerless = body.padded_widths[0] == len(top) + 1 and bool(top[0])
    names = top if cornerless else top[1:]
    if len(names) < 2 or (is_number(top[0]) and not (cornerless and len(body) == len(names))):
        return None
    entries = matches(body[:50].flat(1), _CELL)
    labels = [clean(label) for label in body[: len(names) + 1].column(0).to_pylist()]
    if not top[0] and entries.all() and not end_columns(top) and all(map(_is_word, labels)):
        return names
    # R's data frames put an X or a V before a column name that is a number.
    if names in ([letter + label for label in labels] for letter in "XV") and _looks_like_entries(body, 1):
        names = labels
    folded = {clean(name).casefold() for name in names}
    known = sum(label.casefold() in folded for label in labels)
    if known < max(1, len(labels) - (len(names) > 2)) or len(body) > len(names) + 1:
        return None
    if not top[0]:
        return names
    # The rows of an adjacency list can name each other too, but they differ in length.
    if np.ptp(body.padded_widths) > 0 or (len(body) != len(names) and known < 3):
        return None
    return names if entries.sum() >= 0.7 * entries.size else None


def _is_word(label: str) -> bool:
    return bool(label) and not label.isdigit()


def _looks_like_entries(rows: Rows, skip: int) -> bool:
    size = int(rows.padded_widths[0]) - skip
    if size < 3 or len(rows) > 50 * size:
        return False
    if len(rows) > 2 and np.ptp(rows.padded_widths[:-1]) > 0 and rows.padded_widths.min() - skip < 3:
        return False
    top = rows[:50]
    cells = top.flat(skip)
    if not len(cells) or matches(cells, _CELL).mean() < 0.9:
        return False
    binary = matches(cells, f"{_ABSENT}|{_ONE}").all()
    diagonal = [(top.row(index)[skip + index :] or [""])[0] for index in range(min(len(top), size))]
    hollow = matches(pa.array(diagonal), f"{_ABSENT}|{_BLANK_DIAGONAL}").all()
    even = np.ptp(rows.padded_widths) == 0
    if len(rows) == size and even:
        return bool(binary or hollow or (size > SMALL and matches(cells, _ABSENT).sum() > len(top)))
    if len(rows) == 1:
        return bool(binary and size > SMALL)
    sparse = size > 2 * SMALL and matches(cells, ZERO).mean() > 0.3
    return bool(binary or sparse or (hollow and (size > SMALL or 2 < len(rows) <= size)))


def read_matrix(rows: Rows, frame: Frame) -> Draft:
    body, skip = rows[frame.start :], int(frame.has_row_names)
    size = len(frame.column_names) if frame.column_names else int(body.padded_widths[0]) - skip
    if not frame.column_names and size == len(body) + 1 and body.widths.max() - skip < size:
        size -= 1  # Each row ends with a separator.
    row_names = [clean(name) for name in body.column(0).to_pylist()] if skip else None
    sides = [{plain(name) for name in names or ()} for names in (row_names, frame.column_names)]
    if all(sides) and sides[0].isdisjoint(sides[1]) and not frame.revised:
        raise FileProblem(TWO_MODE, rows.line(frame.start - 1))
    check_shape(body, size, size, skip, f"; if it is no matrix, {set_format('edgelist', 'adjlist')}")
    if frame.revised and set(row_names or ()) != set(frame.column_names or ()):
        row_names = None  # They only number the rows.
    column_names = [clean(name) for name in frame.column_names] if frame.column_names else None
    for names in (row_names, column_names):
        if names and (len(set(names)) < size or not all(names)):
            raise FileProblem("a name along the side of the matrix is empty or repeated", rows.line(frame.start - 1))
    names = row_names or column_names
    draft = rows_draft("an adjacency matrix", pa.array(names) if names else numbered(size), body, skip)
    if row_names and column_names:
        draft.targets = rows_of_columns(row_names, column_names, body.lines)[draft.targets]
    return replace(draft, is_matrix=True, revised=frame.revised)


def check_shape(rows: Rows, height: int, width: int, skip: int = 0, advice: str = "") -> None:
    if (wrong := np.flatnonzero((rows.padded_widths < width + skip) | (rows.widths > width + skip))).size:
        cause = f"this row of the matrix has {counted(rows.padded_widths[wrong[0]] - skip, 'value')}, not {width:,}"
        raise FileProblem(cause + advice, rows.line(wrong[0]))
    if len(rows) != height:
        cause = f"the matrix has {counted(len(rows), 'row')}, not {height:,}, so it is cut short or not square"
        raise FileProblem(cause + advice, rows.line(-1) if len(rows) else None)


def rows_draft(kind: str, names: pa.Array, rows: Rows, skip: int = 0) -> Draft:
    """From a row of entries for each player."""
    cells = rows.flat(skip)
    written = pc.not_equal(cells, "0")
    places = np.flatnonzero(written.to_numpy())
    starts = np.concatenate(([0], np.cumsum(np.maximum(rows.widths - skip, 0))))
    sources = np.searchsorted(starts, places, side="right") - 1
    return entries_draft(kind, names, cells.filter(written), sources, places - starts[sources], rows.lines[sources])


def entries_draft(
    kind: str, names: pa.Array, values: pa.ChunkedArray, sources: IntArray, targets: IntArray, lines: IntArray
) -> Draft:
    """An edge for each of the `values` that is not zero."""
    blank = (sources == targets) & matches(values, _BLANK_DIAGONAL)
    if (wrong := np.flatnonzero(~matches(values, _ENTRY) & ~blank)).size:
        cause = f"{shown(values[wrong[0]].as_py())} in the matrix is not a number; write 0 for no edge"
        raise FileProblem(cause, int(lines[wrong[0]]))
    edges = ~matches(values, _ABSENT) & ~blank
    values = values.filter(pa.array(edges))
    ones = matches(values, _ONE)
    fields = [Field("weight", lambda: pc.if_else(pa.array(ones), "1", values), is_telling=not ones.all())]
    return Draft(kind, names, sources[edges], targets[edges], lines=lines[edges], fields=fields)


def rows_of_columns(row_names: list[str], column_names: list[str], lines: IntArray) -> IntArray:
    """Rows and columns are paired by name, not by position. The header may be in another letter case."""
    spell = str.casefold if len(set(map(str.casefold, row_names))) == len(row_names) else str
    columns = {spell(name): index for index, name in enumerate(column_names)}
    for index, name in enumerate(row_names):
        if spell(name) not in columns:
            raise FileProblem(f"the matrix has a row {shown(name)} but no column of that name", int(lines[index]))
    return np.argsort([columns[spell(name)] for name in row_names])
