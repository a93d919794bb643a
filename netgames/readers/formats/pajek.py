"""Pajek networks: `*Vertices`, then any number of sections of arcs, edges, lists or matrices."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.readers.draft import Draft, weight_field
from netgames.readers.names import numbered, prefer_labels
from netgames.readers.problems import FileProblem, check_player_count, shown
from netgames.readers.tables.matrix import check_shape, rows_draft
from netgames.readers.text.rows import Rows, matches, positions
from netgames.readers.text.split import SPACES, split_rows

_HEADING = re.compile(rb"(?m)^[ \t]*\*[ \t]*(\w*)(.*)")
# Project files add values for the vertices, each under a `*Vertices` line of its own.
_VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
# How an edge is drawn, which may follow its ends without a weight between.
_DRAWING = "(?i:[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12])"
_KIND = "a Pajek network"


def read_pajek(data: bytes) -> Draft:
    names, first_mode, in_network, line = None, 0, True, 1
    ids: dict[str, str] = {}
    notes: list[str] = []
    parts = []
    for keyword, rest, line, rows in _sections(data):
        if keyword in ("network", *_VERTEX_DATA):
            in_network = keyword == "network"
        elif not in_network:
            continue
        elif keyword == "vertices":
            if names is not None:
                raise FileProblem("a second network starts here; keep one network in a file", line)
            n, first_mode = _counts(rest, line)
            ids = _ids_by_label(rows, n, notes)
            names = pa.array(list(ids)) if ids else numbered(n)
        elif names is None:
            raise FileProblem(f"*{keyword} comes before *Vertices", line)
        else:
            parts.append(_edges(keyword, rows, names, first_mode, line))
    if names is None or not parts:
        missing = "*Vertices" if names is None else "*Edges or *Arcs"
        raise FileProblem(f"no {missing} line follows, so the file is cut short or not in Pajek's format", line)
    return replace(_joined(parts, notes), aliases=ids)


def _joined(parts: list[Draft], notes: list[str]) -> Draft:
    def joined(name: str) -> np.ndarray:
        return np.concatenate([np.broadcast_to(getattr(part, name), part.sources.shape) for part in parts])

    draft = Draft(_KIND, parts[0].names, joined("sources"), joined("targets"), notes, joined("lines"))
    draft.mutual = joined("mutual")
    if fields := [field for part in parts for field in part.fields]:
        cells = [part.fields[0].cells() if part.fields else pa.repeat("", part.sources.size) for part in parts]
        chunks = [chunk for piece in cells for chunk in getattr(piece, "chunks", [piece])]
        (weights,) = weight_field(pa.chunked_array(chunks, pa.string()), default="1")
        draft.fields = [replace(weights, is_telling=any(field.is_telling for field in fields))]
    return draft


def _sections(data: bytes) -> Iterator[tuple[str, bytes, int, Rows]]:
    """Each section's keyword, the rest of its heading, its line and its rows."""
    headings = list(_HEADING.finditer(data))
    line, position = 1, 0
    for heading, end in zip(headings, [*(later.start() for later in headings[1:]), len(data)], strict=False):
        line += data.count(b"\n", position, heading.start())
        position = heading.start()
        rows = split_rows(data[heading.end() : end], SPACES, line)
        yield heading[1].decode().lower(), heading[2], line, rows[~rows.marked]


def _counts(rest: bytes, line: int) -> tuple[int, int]:
    """The number of vertices, and how many belong to the first mode of a two-mode network."""
    found = re.fullmatch(rb"\s*([0-9]{1,30})(?:\s+([0-9]{1,30}))?\s*([%#].*)?", rest)
    if found is None or int(found[2] or 0) > int(found[1]):
        raise FileProblem(f"*Vertices is followed by {shown(rest.strip())}, not by their number", line)
    return check_player_count(int(found[1]), line), int(found[2] or 0)


def _ids_by_label(rows: Rows, n: int, notes: list[str]) -> dict[str, str]:
    listed = positions(rows.column(0), n, rows.lines)
    repeated = np.setdiff1d(np.arange(len(rows)), np.unique(listed, return_index=True)[1])
    if repeated.size:
        raise FileProblem(f"vertex {listed[repeated[0]] + 1} is listed twice", rows.line(repeated[0]))
    if not (rows.widths > 1).any():
        return {}
    labels: list[str | None] = [None] * n
    for vertex, label in zip(listed[rows.widths > 1].tolist(), rows.column(1).to_pylist(), strict=True):
        labels[vertex] = re.sub(r"&#[0-9]{1,7};", lambda code: html.unescape(code[0]), label)
    return prefer_labels(numbered(n).to_pylist(), labels, notes)


def _edges(keyword: str, rows: Rows, names: pa.Array, first_mode: int, line: int) -> Draft:
    n, mutual = len(names), keyword.startswith("edges")
    if keyword in ("arcs", "edges"):
        rows.require_width(2, "an edge")
        sources, targets = (positions(rows.column(index), n, rows.lines) for index in (0, 1))
        cells = rows.padded_column(2)
        unset = matches(cells, f"{_DRAWING}|")
        fields = [] if unset.all() else weight_field(pc.if_else(pa.array(unset), "", cells))
        return Draft(_KIND, names, sources, targets, lines=rows.lines, fields=fields, mutual=mutual)
    if keyword in ("arcslist", "edgeslist"):
        owners = rows.owners(1)
        sources, lines = positions(rows.column(0), n, rows.lines)[owners], rows.lines[owners]
        return Draft(_KIND, names, sources, positions(rows.flat(1), n, lines), lines=lines, mutual=mutual)
    if keyword == "matrix":
        check_shape(rows, first_mode or n, n - first_mode)
        draft = rows_draft(_KIND, names, rows)
        return replace(draft, targets=draft.targets + first_mode)
    raise FileProblem(f"{shown('*' + keyword)} is not a section of a Pajek network", line)
