"""The first row of an edge list that has no known header. It may still be no edge."""

import numpy as np

from netgames.readers.draft import Draft
from netgames.readers.problems import FileProblem, set_columns, set_format, shown
from netgames.readers.tables.header import counts_columns
from netgames.readers.tables.oddities import ends_of, stands_alone
from netgames.readers.text.rows import Rows, is_number
from netgames.readers.text.split import SPACES
from netgames.readers.vocabulary import end_columns

_MANY_ROWS = 20


def first_row_is_foreign(draft: Draft, rows: Rows) -> bool:
    """Whether the first row is an unknown header, a title or a line of counts, above named players.

    As an edge it would be the network's only lone pair, and would stand first of many rows by pure chance.
    """
    if len(rows) < _MANY_ROWS or not _is_lone_pair(draft):
        return False
    is_leaf = np.bincount(np.concatenate((draft.sources, draft.targets))) == 1
    lone_pairs = np.count_nonzero(is_leaf[draft.sources] & is_leaf[draft.targets])
    return lone_pairs == 1 and not any(map(is_number, ends_of(draft, 1)))


def doubts_on_first_row(draft: Draft, rows: Rows, separator: str | None, forced: bool) -> list[str]:
    if len(rows) < 2:
        return []
    names = ends_of(draft, 0)
    taken = f"line {rows.line(0)} ({shown(', '.join(names))}) taken as an edge"
    if not any(map(is_number, names)):
        may_be_header = _is_lone_pair(draft) or end_columns(names)
        return [f"{taken} (if it is a header, {set_columns('its two names')})"] if may_be_header else []
    if counts_columns(rows.row(0)) and separator != SPACES:
        return [f"{taken} (if it is a header that pandas wrote, delete it)"]
    if all(map(is_number, names)) and not any(map(is_number, ends_of(draft, 1))):
        return [f"{taken} (if it is not one, delete it)"]
    may_be_counts = names[1] == str(len(rows) - 1) and names[0] in (str(len(draft.names) - k) for k in (0, 1))
    if forced or not may_be_counts:
        return []
    if len(rows) > 30:
        cause = "this line looks like the numbers of nodes and edges"
        raise FileProblem(f"{cause}; delete it, or {set_format('edgelist')} if it is an edge", rows.line(0))
    return [f"{taken} (if it counts nodes and edges, delete it)"]


def _is_lone_pair(draft: Draft) -> bool:
    return stands_alone(draft, 0, draft.sources) and stands_alone(draft, 0, draft.targets)
