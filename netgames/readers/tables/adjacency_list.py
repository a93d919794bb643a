"""Adjacency lists: a row a player, followed by its neighbours."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.readers.draft import Draft
from netgames.readers.names import number_names
from netgames.readers.problems import TWO_MODE, FileProblem, set_columns, set_format
from netgames.readers.tables.gaps import drop_unused, find_gaps, restore_integers
from netgames.readers.text.rows import NUMBER, Rows, among, are_numbers, has_distinct_heads, matches
from netgames.readers.vocabulary import GAPS, heads_respondents, numbers_later_columns


def read(rows: Rows) -> Draft:
    heads, cells = rows.column(0), rows.flat(1)
    nameless = among(heads, [""])
    if nameless.any():
        raise FileProblem("this row has neighbours but no player in its first cell", rows.line(nameless.argmax()))
    names, (players, neighbours) = number_names(heads, cells)
    owners, notes, revised = rows.owners(1), [], False
    if among(names, GAPS).any():
        # R pads short rows with NA, which is no player if it heads no row.
        padding = among(cells, [""] if among(heads, ["NA"]).any() else ["", "NA"])
        quoted = np.concatenate((rows.quoted_column(0), rows.quoted_flat(1)))
        gaps = find_gaps(names, np.concatenate((players, neighbours)), quoted)[len(rows) :]
        gaps |= padding & ~(quoted[len(rows) :] & among(cells, ["NA"]) & ~quoted.all())
        marks = pc.unique(cells.filter(pa.array(gaps))).to_pylist()
        notes, revised = [f"{mark} taken as an empty cell" for mark in marks if mark], bool((gaps != padding).any())
        names, (players, neighbours) = drop_unused(names, players, neighbours[~gaps])
        owners = owners[~gaps]
    draft = Draft("an adjacency list", names, players[owners], neighbours, notes, rows.lines[owners], revised=revised)
    restore_integers(draft, has_gaps=bool((rows.padded_widths > rows.widths).any()))
    return draft


def is_possible(rows: Rows) -> bool:
    """Whether no player heads two rows, and the later cells look like names rather than weights or labels."""
    if rows.widths.min() == rows.widths.max() <= 2 or not has_distinct_heads(rows):
        return False
    sample = rows.sample(2000)
    heads, later = rows.column(0), sample.flat(2)
    if not len(later) or pc.any(pc.is_in(later, value_set=pc.unique(heads))).as_py():
        return True
    # pandas pads the rows, and writes the ids of a column with gaps as floats.
    is_padded = rows.widths.min() == 1 and rows.padded_widths.min() > 2
    if matches(later, r".*[0-9][.,]0*[1-9].*" if is_padded else r".*[0-9][.,][0-9].*").any():
        return False
    return bool(matches(later, f"{NUMBER}|").all() == matches(sample.column(0), NUMBER).all())


def read_if_likely(rows: Rows) -> Draft | None:
    """Read rows that could be an adjacency list as one if the evidence is strong. None means an edge list."""
    draft = read(rows)
    widths, counts = np.unique(rows.widths, return_counts=True)
    if widths.size == 1:
        return draft if draft.lists_both_ways() or _later_cells_are_players(rows) else None
    every_player_has_a_row = len(draft.names) == len(rows)
    only_last_row_differs = counts.max() == len(rows) - 1 and rows.widths[-1] < rows.widths[0] and len(rows) > 2
    if draft.lists_both_ways() or (every_player_has_a_row and not only_last_row_differs) or widths.size > 3:
        return draft
    if _later_words_are_players(rows):
        return draft
    odd = int((rows.widths != widths[counts.argmax()]).argmax())
    cause = "the rows differ in length, so this is an adjacency list, or an edge list that is uneven or cut short"
    raise FileProblem(f"{cause}; mend the row, or {set_format('adjlist', 'edgelist')}", rows.line(odd))


def _later_cells_are_players(rows: Rows) -> bool:
    """As in a survey where everyone names three friends. Small weights are among integer ids by chance."""
    later = rows.sample(2000).flat(2)
    if rows.widths[0] <= 5 and matches(later, NUMBER).any():
        return False
    return pc.mean(pc.is_in(later, value_set=pc.unique(rows.column(0)))).as_py() > 0.5


def _later_words_are_players(rows: Rows) -> bool:
    """Whether every cell after the second is a word that stands first or second in some row."""
    later = rows.flat(2)
    players = pc.unique(pa.chunked_array([*rows.column(0).chunks, *rows.column(1).chunks], pa.string()))
    return bool(pc.all(pc.is_in(later, value_set=players)).as_py()) and not matches(later, NUMBER).any()


def is_survey(header: list[str], rows: Rows) -> bool:
    """Whether, under a header like `ID, Friend 1, Friend 2`, each respondent names others. Refuses if in doubt."""
    if not (header[0] and numbers_later_columns(header) and has_distinct_heads(rows)):
        return False
    top = rows[:100_000]
    cells = top.flat(1)
    if among(cells, ["0", "1", ""]).all():
        raise FileProblem(f"{TWO_MODE}, or {set_format('adjlist')} if 0 and 1 are players", rows.line(0))
    named = pc.mean(pc.is_in(top.column(0), value_set=pc.unique(cells))).as_py()
    # `id, node1, node2` may as well be an edge list. Then most of its ids are no players.
    may_be_edges = len(header) == 3 and not heads_respondents(header[0])
    if may_be_edges and named < 0.5:
        return False
    if named > 0 and not (may_be_edges and are_numbers(top.column(0))):
        return True
    cause = "it is not clear whether the first column holds players, who name those in the other columns"
    raise FileProblem(f"{cause}; {set_format('adjlist')} if so, or {set_columns('[2,3]')}", rows.line(0))
