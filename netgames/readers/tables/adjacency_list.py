"""Adjacency lists: a row a player, followed by its neighbours."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.readers.draft import Draft
from netgames.readers.names import number_names
from netgames.readers.problems import FileProblem, set_format
from netgames.readers.tables.gaps import drop_unused, find_gaps, may_have_gaps, restore_integers
from netgames.readers.text.rows import NUMBER, Rows, among, has_distinct_heads, matches


def read_adjacency_list(rows: Rows) -> Draft:
    heads, cells = rows.column(0), rows.flat(1)
    nameless = among(heads, [""])
    if nameless.any():
        raise FileProblem("this row has neighbours but no player in its first cell", rows.line(nameless.argmax()))
    names, (players, neighbours) = number_names(heads, cells)
    owners, notes, revised = rows.owners(1), [], False
    if may_have_gaps(names):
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


def could_be_adjacency_list(rows: Rows) -> bool:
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


def settle_adjacency_list(rows: Rows) -> Draft | None:
    """Read rows that could be an adjacency list as one if the evidence is strong. None means an edge list."""
    draft = read_adjacency_list(rows)
    widths, counts = np.unique(rows.widths, return_counts=True)
    if widths.size == 1:
        return draft if _lists_both_ways(draft) or _later_cells_are_players(rows) else None
    every_player_has_a_row = len(draft.names) == len(rows)
    only_last_row_differs = counts.max() == len(rows) - 1 and rows.widths[-1] < rows.widths[0] and len(rows) > 2
    if _lists_both_ways(draft) or (every_player_has_a_row and not only_last_row_differs) or widths.size > 3:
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


def _lists_both_ways(draft: Draft) -> bool:
    sources, targets = draft.sources.astype(np.int64), draft.targets.astype(np.int64)
    return np.array_equal(np.sort(sources << 32 | targets), np.sort(targets << 32 | sources))
