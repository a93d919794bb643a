"""Edge lists: a row an edge, with any number of further columns."""

import re
from functools import partial

import numpy as np
import pyarrow.compute as pc

from netgames.arrays import BoolArray
from netgames.readers.draft import Draft, Field
from netgames.readers.names import number_names, numbered
from netgames.readers.options import Columns
from netgames.readers.problems import FileProblem, check_player_count, counted, set_columns, set_format, shown
from netgames.readers.tables.columns import choose_columns, is_below_r_header
from netgames.readers.tables.first_row import doubts_on_first_row, first_row_is_foreign
from netgames.readers.tables.gaps import drop_unused, find_gaps, restore_integers
from netgames.readers.tables.header import Layout, counts_rows, has_row_numbers
from netgames.readers.tables.networkx_lines import dictionary_fields
from netgames.readers.tables.oddities import check_brackets, check_names, check_no_lists, doubts_on_names
from netgames.readers.tables.separator import Table
from netgames.readers.text.quantities import are_stamps, rises
from netgames.readers.text.rows import INTEGER, NUMBER, Rows, among, are_numbers, has_distinct_heads, is_number, matches
from netgames.readers.text.split import SPACES
from netgames.readers.vocabulary import GAPS, end_columns, plain, twin_columns

_SNAP_COUNTS = re.compile(r"#\s*nodes:\s*([0-9]{1,18}),?\s+edges:\s*([0-9]{1,18})\b.*", re.IGNORECASE)
_SNAP_UNDIRECTED = re.compile(r"#\s*Undirected graph\b")
_MOST_COLUMNS = 200
_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)\b.*")
_KONECT_COUNTS = re.compile(r"%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+[0-9]+")


def read_edge_list(table: Table, layout: Layout, columns: Columns | None, *, forced: bool) -> Draft:
    """`forced` means that the user vouches for the format, so uneven rows are no reason for doubt."""
    rows, header = table.rows[layout.start :], layout.header
    if not len(rows):
        raise FileProblem("there are no edges below the header", table.rows.line(-1))
    has_row_names = is_below_r_header(rows, header)
    source, target, header = choose_columns(rows, ["", *header] if header and has_row_names else header, columns)
    _check_ends(rows, max(source, target) + 1, table.is_open_ended)
    _check_widths(rows, header, table.separator, max(source, target) + 1, forced)
    draft, rows = _draft(rows, source, target, table)
    if header and (repeated := _repeats_of_header(draft, header, source, target)).any():
        if repeated.all():
            raise FileProblem("there are no edges below the header", rows.line(-1))
        draft, rows = _draft(rows[~repeated], source, target, table)
        draft.notes.append(f"{counted(int(repeated.sum()), 'repeat')} of the header skipped")
    if not header and not forced and first_row_is_foreign(draft, rows):
        note = f"line {rows.line(0)} ({shown(', '.join(rows.row(0)))}) skipped, since no other row has its names"
        draft, rows = _draft(rows[1:], source, target, table)
        draft.notes.append(f"{note} (if it is an edge, {set_format('edgelist')})")
    if np.any(draft.void) and not (forced or columns or (header and (end_columns(header) or twin_columns(header)))):
        _check_gaps_are_ends(rows, int(np.argmax(draft.void)), (source, target))
    check_names(draft, rows)
    if not forced:
        check_brackets(draft, rows, "edgelist")
        check_no_lists(draft, rows)
    _check_declared_counts(draft, table)
    draft.notes += doubts_on_names(draft, rows)
    if rows.widths.max() > 2:
        used = " and ".join(shown(header[i]) if header and i < len(header) else str(i + 1) for i in (source, target))
        draft.notes.append(f"columns {used} used")
    elif header:
        draft.notes.append(f"{shown(', '.join(header))} taken as the header")
    if not header:
        draft.notes += doubts_on_first_row(draft, rows, table.separator, forced)
        if not columns and len(rows) > 2 and counts_rows(rows) and matches(rows[:2000].padded_column(2), INTEGER).all():
            draft.notes.append(f"if column 1 numbers the rows, {set_columns('[2,3]')}")
    _add_details(draft, rows, header or [], (source, target), table)
    if has_row_names:
        # Version 1 knew them only if they were numbers beside words.
        draft.revised |= not has_row_numbers(rows) or any(are_numbers(rows[:2000].column(index)) for index in (1, 2))
    return draft


def _add_details(draft: Draft, rows: Rows, header: list[str], ends: tuple[int, int], table: Table) -> None:
    """The further columns, and what they or the comments say of directions."""
    top = rows[:2000]
    if not header and _konect_kind(table):
        header = ["source", "target", "weight", "time"]
    draft.mutual = _konect_kind(table) == "sym" or any(_SNAP_UNDIRECTED.match(text) for _, text in table.comments)
    for index in range(min(max(int(rows.widths.max()), len(header) * (not _konect_kind(table))), _MOST_COLUMNS)):
        name = header[index] if index < len(header) else None
        if index in ends or (index == 0 and name == ""):
            continue
        cells = top.column(index)
        is_numeric = bool(matches(cells, NUMBER).any())
        # Without a header, times and ids stand before the players, or rise from row to row.
        has_stamps = are_stamps(cells) or (not name and (index < min(ends) or rises(cells.to_pylist(), 10)))
        draft.fields.append(Field(name, partial(rows.padded_column, index), index + 1, None, is_numeric, has_stamps))
        if plain(name or "") == "type":  # Gephi's
            draft.mutual = among(pc.ascii_lower(rows.padded_column(index)), ["undirected", "mutual"])
    if table.dictionaries is not None:
        draft.fields += dictionary_fields(table.dictionaries, rows.lines)


def _check_gaps_are_ends(rows: Rows, first_gap: int, ends: tuple[int, int]) -> None:
    """In a wider table whose columns were guessed, gaps may as well pad an adjacency list."""
    if rows.widths.max() > 2 + (ends == (1, 2) and counts_rows(rows)) and has_distinct_heads(rows):
        columns = f"[{ends[0] + 1},{ends[1] + 1}]"
        ways = f"if these columns hold the players, {set_columns(columns)}, or else {set_format('adjlist')}"
        raise FileProblem(f"one end of this edge is missing; {ways}", rows.line(first_gap))


def _check_ends(rows: Rows, needed: int, is_open_ended: bool) -> None:
    """An empty cell names nobody, but a row that stops before that cell is incomplete."""
    if rows.widths.min() < needed:
        is_cut = rows.padded_widths < needed
        is_cut[-1] |= is_open_ended
        rows[is_cut].require_width(needed, "an edge")


def _repeats_of_header(draft: Draft, header: list[str], source: int, target: int) -> BoolArray:
    """Files joined end to end repeat their header. But under pandas' header `0, 1`, such a row is an edge."""
    words = ([cell for cell in header[index : index + 1] if not is_number(cell)] for index in (source, target))
    is_source, is_target = (among(draft.names, word) for word in words)
    return is_source[draft.sources] & is_target[draft.targets] if is_source.any() else is_source


def _check_widths(rows: Rows, header: list[str] | None, separator: str | None, needed: int, forced: bool) -> None:
    """A row of another width is often a name split at an unquoted separator, or the stump of a file cut short."""
    widths = rows.padded_widths
    if forced or widths.min() == widths.max() <= len(header or range(widths[0])):
        return
    advice = f"if the rows are right as they are, {set_format('edgelist')}"
    if len(rows) > 1 and widths[-1] < widths[:-1].min() and (len(rows) > 2 or header):
        raise FileProblem(f"the last row is shorter than the others, as if cut short; {advice}", rows.line(-1))
    expected = len(header) if header else max(needed, int(widths.min()))
    wider = rows[rows.widths > expected]
    if not len(wider):
        return
    weights = matches(wider.flat(expected), f"{NUMBER}|")
    if weights.all() and (len(wider) == len(rows) or matches(wider.column(needed - 1), INTEGER).all()):
        return
    if weights.all() and not header and expected == needed and 2 * len(wider) >= len(rows):
        return
    index = wider.owners(expected)[weights.argmin()]
    mark = "a space" if separator == SPACES else "the separator"
    cause = f"this row has {wider.widths[index]} cells where {expected} are expected"
    ways = f"put names that hold {mark} in double quotes, or {set_format('edgelist', 'adjlist')}"
    raise FileProblem(f"{cause}; {ways}", wider.line(index))


def _konect_kind(table: Table) -> str | None:
    found = _KONECT_KIND.fullmatch(table.comments[0][1]) if table.comments else None
    return found[1] if found else None


def _draft(rows: Rows, source: int, target: int, table: Table) -> tuple[Draft, Rows]:
    """An edge for each row, and those rows: all that name anyone."""
    ends = [rows.padded_column(source), rows.padded_column(target)]
    notes = []
    if _konect_kind(table) == "bip":
        # KONECT numbers each side of a bipartite network from 1.
        sides = zip(("left", "right"), ends, strict=True)
        ends = [pc.binary_join_element_wise(side, cells, ":") for side, cells in sides]
        notes.append("bipartite, so players are named left:ID and right:ID")
    names, (sources, targets) = number_names(*ends)
    draft = Draft("an edge list", names, sources, targets, notes, rows.lines)
    if among(names, GAPS).any():
        quoted = np.concatenate((rows.quoted_column(source), rows.quoted_column(target)))
        gaps = find_gaps(names, np.concatenate((sources, targets)), quoted).reshape(2, -1)
        if gaps.any():
            rows = _close_gaps(draft, rows, gaps)
    restore_integers(draft, has_gaps=draft.revised)
    return draft, rows


def _close_gaps(draft: Draft, rows: Rows, gaps: BoolArray) -> Rows:
    """A row with one end names a player and no tie."""
    if gaps.all(axis=1).any():
        raise FileProblem("no row names two players", rows.line(0))
    named, lacking = ~(gaps[0] & gaps[1]), gaps[0] | gaps[1]
    sources, targets = np.where(gaps, (draft.targets, draft.sources), (draft.sources, draft.targets))[:, named]
    draft.names, (draft.sources, draft.targets) = drop_unused(draft.names, sources, targets)
    draft.lines, draft.void, draft.revised = rows.lines[named], lacking[named], True
    first = rows.line(lacking.argmax())
    draft.notes.append(f"{counted(int(lacking.sum()), 'row')} with a missing end taken as no edge, from line {first}")
    return rows[named]


def _check_declared_counts(draft: Draft, table: Table) -> None:
    for line, comment in table.comments:
        if snap := _SNAP_COUNTS.fullmatch(comment):
            nodes, edges = int(snap[1]), int(snap[2])
        elif _konect_kind(table) and (konect := _KONECT_COUNTS.fullmatch(comment)):
            nodes, edges = int(konect[2]), int(konect[1])
        else:
            continue
        check_player_count(nodes, line)
        found = draft.sources.size
        if found < edges:
            cause = f"declares {edges:,} edges but only {found:,} follow, so the file is cut short"
            raise FileProblem(f"{cause}; if edges were removed on purpose, delete this line", line)
        if _konect_kind(table) in ("sym", "asym") and nodes > len(draft.names):
            ids = numbered(nodes)
            if pc.all(pc.is_in(draft.names, value_set=ids)).as_py():
                draft.add_players(ids)
        if found not in (edges, 2 * edges) or (nodes != len(draft.names) and _konect_kind(table) != "bip"):
            draft.notes.append(f"line {line} declares {counted(nodes, 'node')} and {counted(edges, 'edge')}")
