"""Deciding whether a table is an edge list, an adjacency list or a matrix."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from netgames.readers.draft import Draft
from netgames.readers.options import COUNT, Columns, Weights
from netgames.readers.problems import FileProblem, counted, set_columns, set_format, shown
from netgames.readers.tables import adjacency_list
from netgames.readers.tables.columns import is_below_r_header
from netgames.readers.tables.edge_list import read_edge_list
from netgames.readers.tables.header import Layout, count_titles, counts_columns, find_layout, titles_are_revised
from netgames.readers.tables.matrix import SMALL, find_frame, read_matrix
from netgames.readers.tables.oddities import check_brackets, refuse_spreadsheet_errors
from netgames.readers.tables.separator import Table
from netgames.readers.tables.spaced_names import join_spaced_names, starts_with_spaced_names
from netgames.readers.text.rows import NUMBER, Rows, among, are_numbers, matches
from netgames.readers.text.split import SPACES
from netgames.readers.vocabulary import end_columns, heads_role, numbers_later_columns, plain


def read_table(table: Table, format: str, columns: Columns | None, weights: Weights) -> Draft:
    notes: list[str] = []
    table = replace(table, rows=_without_comments(table, notes))
    if not len(table.rows):
        raise FileProblem("the file holds nothing but comments and empty rows", 1)
    if format == "auto" and table.has_colons:
        format = "adjlist"
    draft, titles = _read(table, format, columns, weights)
    is_adjacency_list = draft.kind == "an adjacency list" and not titles
    draft.revised |= table.revised or titles_are_revised(table.rows, is_adjacency_list=is_adjacency_list)
    if table.dictionaries is not None:
        draft.revised |= draft.kind != "an edge list" or draft.lines.size != len(table.rows)
    # Between spaces, a cell "" made version 2 read an empty first line as a copy of what follows.
    if table.separator == SPACES and table.rows.line(0) > 1 and (weights or draft.kind == "an adjacency list"):
        draft.corrected |= pc.min(pc.binary_length(table.rows.cells)).as_py() == 0
    if titles:
        notes.append(f"{counted(titles, 'title row')} skipped ({shown(' '.join(table.rows.row(0)))})")
    draft.notes += notes
    return draft


def _read(table: Table, format: str, columns: Columns | None, weights: Weights) -> tuple[Draft, int]:
    """The draft, and how many rows were skipped as titles."""
    rows = table.rows
    if format == "adjlist":
        start = _adjacency_start(rows)
        draft = adjacency_list.read(rows[start:])
        if table.separator == SPACES and starts_with_spaced_names(rows[start:]):
            draft.notes.append("each word taken as a name (if names hold spaces, separate them by commas or tabs)")
        return draft, start
    guessing = format == "auto" and columns is None
    is_spaced = table.separator == SPACES and columns is None
    # networkx writes two names before each dictionary, and nothing else.
    if is_spaced and table.dictionaries is not None and rows.widths.max() > 2:
        return _read_spaced_names(table, rows), 0
    if (guessing or format == "matrix") and (frame := find_frame(rows, forced=not guessing)):
        draft = read_matrix(rows, frame)
        if guessing and len(draft.names) <= SMALL and (not frame.has_row_names or are_numbers(draft.names)):
            draft.notes.append(_otherwise("an edge list", "edgelist"))
        return draft, frame.start - (frame.column_names is not None)
    layout = find_layout(table, columns)
    body = rows[layout.start :]
    doubts = []
    if guessing and layout.header and len(body) and adjacency_list.is_survey(layout.header, body):
        return adjacency_list.read(body), layout.start - 1
    if guessing and len(rows) == 2 and rows.widths.min() == rows.widths.max() > 2 * SMALL and not layout.header:
        cause = "these two long rows may be an edge list on its side"
        raise FileProblem(f"{cause}; transpose it, or {set_format('edgelist', 'adjlist')}", rows.line(0))
    if guessing and is_spaced and not layout.header and len(body) and starts_with_spaced_names(body):
        return _read_spaced_names(table, body), layout.start
    # An adjacency list has no column of weights.
    weighted = weights is not False and (weights != COUNT or COUNT in map(plain, layout.header or ()))
    if guessing and not weighted and len(body) and not (layout.header and end_columns(layout.header)):
        start = _adjacency_start(rows) if not layout.header else layout.start
        if adjacency_list.is_possible(rows[start:]):
            if adjacency := adjacency_list.read_if_likely(rows[start:]):
                check_brackets(adjacency, rows, "adjlist")
                if rows.widths[start:].max() <= SMALL:
                    adjacency.notes.append(_otherwise("an edge list", "edgelist"))
                return adjacency, start
            if not is_below_r_header(body, layout.header):
                doubts.append(_otherwise("an adjacency list", "adjlist"))
        if not layout.header and (body.widths == len(body)).all() and matches(body.flat(), NUMBER).all():
            doubts.append(_otherwise("a matrix", "matrix"))
            if len(body) > SMALL:
                ways = set_format("matrix", "edgelist", "adjlist")
                raise FileProblem(f"this square table could be read in several ways; {ways}", body.line(0))
    draft = read_edge_list(table, layout, columns, forced=format == "edgelist")
    draft.notes += doubts
    return draft, max(0, layout.start - (layout.header is not None))


def _read_spaced_names(table: Table, rows: Rows) -> Draft:
    pairs = join_spaced_names(rows)
    draft = read_edge_list(replace(table, rows=pairs), Layout(0), None, forced=True)
    example = next(name for name in pairs.flat().to_pylist() if " " in name)
    draft.notes.append(f"{shown(example)} taken as one name (if each word is a column, {set_columns('[1,2]')})")
    return replace(draft, revised=True)


def _otherwise(kind: str, format: str) -> str:
    return f"if it is {kind}, {set_format(format)}"


def _adjacency_start(rows: Rows) -> int:
    """Below titles and a header. Any row is a valid one here, so only words above rows of numbers are skipped."""
    start = count_titles(rows)
    if start and not matches(rows[start:].sample(2000).flat(), f"{NUMBER}|").all():
        is_prose = len(rows.row(0)) > 1 or " " in rows.row(0)[0]
        start = start if is_prose and rows.lines[start] > rows.lines[start - 1] + 1 else 0
    top = rows.row(start)
    is_header = len(top) > 1 and (end_columns(top) or (heads_role(top[0]) and heads_role(top[1].rstrip("s1"))))
    is_header = is_header or (numbers_later_columns(top) and not among(rows[start + 1 :][:2000].flat(), top).any())
    is_header = is_header or (not top[0] and counts_columns(top[1:]))  # pandas'
    return start + 1 if is_header and start + 1 < len(rows) else start


def _without_comments(table: Table, notes: list[str]) -> Rows:
    """Settle the rows that start like `#word`. They are data if they have the shape of data with such names."""
    rows = table.rows
    if not rows.marked.any():
        return rows
    refuse_spreadsheet_errors(rows)
    marked, others = rows[rows.marked], rows[~rows.marked]
    if len(others) > 1 and matches(others[1:].sample(2000).column(0), NUMBER).all():
        return others
    heads = marked.column(0)
    usual = np.bincount(others.padded_widths if len(others) else marked.padded_widths).argmax()
    fitting = (marked.padded_widths == usual) & (marked.widths > 1) & matches(heads, r"[#%][^\s#%].*")
    if fitting[0] and end_columns(marked.row(0)):
        fitting[0] = False
    if not matches(rows.column(1), r"[#%][^\s#%].*").any():
        above = marked.lines < others.line(0) if len(others) else np.zeros_like(fitting)
        doubtful = fitting & (above | (table.separator == SPACES))
        fitting &= ~doubtful
        if doubtful.any():
            notes.append(f"line {marked.line(doubtful.argmax())} taken as a comment (quote a name that starts so)")
    elif table.separator is not None:
        fitting |= matches(heads, r"[#%][^\s#%].*") & (np.ptp(others.widths if len(others) else marked.widths) > 0)
    if fitting.any():
        name = re.sub(r"\s+", " ", heads[fitting.argmax()].as_py())
        notes.append(f"{shown(name)} taken as a name (a comment needs a space after its {name[0]})")
    keep = ~rows.marked
    keep[rows.marked] = fitting
    return rows[keep]
