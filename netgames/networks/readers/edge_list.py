"""Edge lists: a row an edge, with any number of further columns."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import BoolArray
from netgames.networks.readers.columns import choose_columns
from netgames.networks.readers.draft import DIRECTIONS, Draft
from netgames.networks.readers.first_row import doubts_on_first_row, first_row_is_foreign
from netgames.networks.readers.header import Layout
from netgames.networks.readers.names import number_names, numbered
from netgames.networks.readers.oddities import (
    check_names,
    check_no_lists,
    lookalike_names,
    missing_value_names,
    odd_names,
    zero_weights,
)
from netgames.networks.readers.options import Columns
from netgames.networks.readers.problems import (
    FileProblem,
    check_player_count,
    counted,
    set_format,
    shown,
)
from netgames.networks.readers.rows import INTEGER, NUMBER, Rows, among, is_number, matches
from netgames.networks.readers.separator import Table
from netgames.networks.readers.split import SPACES

_SNAP_COUNTS = re.compile(r"#\s*nodes:\s*([0-9]{1,18}),?\s+edges:\s*([0-9]{1,18})\b.*", re.IGNORECASE)
_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)\b.*")
_KONECT_COUNTS = re.compile(r"%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+[0-9]+")


def read_edge_list(table: Table, layout: Layout, columns: Columns | None, *, forced: bool) -> Draft:
    """`forced` means that the user vouches for the format, so uneven rows are no reason for doubt."""
    rows = table.rows[layout.start :]
    if not len(rows):
        raise FileProblem("there are no edges below the header", table.rows.line(-1))
    source, target, header = choose_columns(rows, layout.header, columns)
    rows.require_width(max(source, target) + 1, "an edge")
    _check_widths(rows, header, table.separator, max(source, target) + 1, forced)
    draft = _draft(rows, source, target, table)
    if header and (repeated := _repeats_of_header(draft, header, source, target)).any():
        if repeated.all():
            raise FileProblem("there are no edges below the header", rows.line(-1))
        rows = rows[~repeated]
        draft = _draft(rows, source, target, table)
        draft.notes.append(f"{counted(int(repeated.sum()), 'repeat')} of the header skipped")
    if not header and not forced and first_row_is_foreign(draft, rows):
        note = f"line {rows.line(0)} ({shown(', '.join(rows.row(0)))}) skipped, since no other row has its names"
        rows = rows[1:]
        draft = _draft(rows, source, target, table)
        draft.notes.append(f"{note} (if it is an edge, {set_format('edgelist')})")
    check_names(draft, rows)
    if not forced:
        check_no_lists(draft, rows)
    _check_declared_counts(draft, table)
    draft.notes += (odd_names(draft, rows) or lookalike_names(draft)) + missing_value_names(draft)
    draft.notes.append(DIRECTIONS)
    if rows.widths.max() > 2:
        used = " and ".join(shown(header[i]) if header and i < len(header) else str(i + 1) for i in (source, target))
        draft.notes.append(f"columns {used} used, weights and other columns ignored")
        draft.notes += zero_weights(rows, header, max(source, target) + 1)
    elif header:
        draft.notes.append(f"{shown(', '.join(header))} taken as the header")
    if not header:
        draft.notes += doubts_on_first_row(draft, rows, table.separator, forced)
    return draft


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


def _draft(rows: Rows, source: int, target: int, table: Table) -> Draft:
    ends = [rows.column(source), rows.column(target)]
    notes = []
    if _konect_kind(table) == "bip":
        # KONECT numbers each side of a bipartite network from 1.
        sides = zip(("left", "right"), ends, strict=True)
        ends = [pc.binary_join_element_wise(side, cells, ":") for side, cells in sides]
        notes.append("bipartite, so players are named left:ID and right:ID")
    names, (sources, targets) = number_names(*ends)
    return Draft("an edge list", names, sources, targets, notes)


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
                add_players(draft, ids)
        if found not in (edges, 2 * edges) or (nodes != len(draft.names) and _konect_kind(table) != "bip"):
            draft.notes.append(f"line {line} declares {counted(nodes, 'node')} and {counted(edges, 'edge')}")


def add_players(draft: Draft, names: pa.Array) -> None:
    """Keep players that are declared apart from the edges."""
    draft.names = pa.concat_arrays([draft.names, names.filter(pc.invert(pc.is_in(names, value_set=draft.names)))])
