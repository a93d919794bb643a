"""Cytoscape's SIF: a row is a player, a kind of tie and any number of others, or a lone player."""

import re

import numpy as np

from netgames.readers.draft import Draft
from netgames.readers.names import number_names
from netgames.readers.problems import FileProblem, set_format, shown
from netgames.readers.text.rows import Rows, among
from netgames.readers.text.split import SPACES, split_rows
from netgames.readers.vocabulary import end_columns

_USUAL_KINDS = ("pp", "pd", "interacts with")


def looks_like_sif(top: bytes, extension: str) -> bool:
    """By the kinds of tie that Cytoscape writes, or by the extension unless this is a table of another shape."""
    if extension != ".sif" and not re.search(rf"[ \t]({'|'.join(_USUAL_KINDS)})[ \t]".encode(), top):
        return False
    try:
        rows = _rows(top[: top.rfind(b"\n") + 1] or top)
    except FileProblem:
        return False
    ties = rows[rows.widths > 1]
    if not len(ties) or ties.widths[0] == 2 or end_columns(rows.row(0)):
        return False
    return extension == ".sif" or bool(among(ties.column(1), _USUAL_KINDS).all())


def read_sif(data: bytes) -> Draft:
    rows = _rows(data)
    if (wrong := np.flatnonzero((rows.widths == 2) | among(rows.column(0), [""]))).size:
        cause = f"{shown(' '.join(rows.row(wrong[0])))} is not a player, a kind of tie and another player"
        raise FileProblem(f"{cause}; mend the row, or {set_format('edgelist')} if this is no SIF", rows.line(wrong[0]))
    others = rows.flat(2)
    filled = ~among(others, [""])
    names, (players, targets) = number_names(rows.column(0), others.filter(filled))
    return Draft("SIF", names, players[rows.owners(2)[filled]], targets)


def _rows(data: bytes) -> Rows:
    """Spaces separate only in a file without tabs."""
    return split_rows(data, "\t" if b"\t" in data else SPACES)
