"""Tables headed like `ID, Friend 1, Friend 2, Friend 3`, in which each respondent names several others."""

import pyarrow.compute as pc

from netgames.readers.problems import FileProblem, set_columns, set_format
from netgames.readers.tables.vocabulary import heads_respondents, numbers_later_columns
from netgames.readers.text.rows import Rows, among, are_numbers, has_distinct_heads


def is_survey(header: list[str], rows: Rows) -> bool:
    """Whether to read it as an adjacency list. Refuses a table that might be one."""
    if not (header[0] and numbers_later_columns(header) and has_distinct_heads(rows)):
        return False
    top = rows[:100_000]
    cells = top.flat(1)
    if among(cells, ["0", "1", ""]).all():
        cause = "this looks like a table of who belongs to what, which is not read"
        raise FileProblem(f"{cause}; list the edges, or {set_format('adjlist')} if 0 and 1 are players", rows.line(0))
    named = pc.mean(pc.is_in(top.column(0), value_set=pc.unique(cells))).as_py()
    # `id, node1, node2` may as well be an edge list. Then most of its ids are no players.
    may_be_edges = len(header) == 3 and not heads_respondents(header[0])
    if may_be_edges and named < 0.5:
        return False
    if named > 0 and not (may_be_edges and are_numbers(top.column(0))):
        return True
    cause = "it is not clear whether the first column holds players, who name those in the other columns"
    raise FileProblem(f"{cause}; {set_format('adjlist')} if so, or {set_columns('[2,3]')}", rows.line(0))
