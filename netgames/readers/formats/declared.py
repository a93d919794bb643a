"""Collecting the nodes and edges of formats that list them one by one: GML, GraphML, GEXF, JSON and DOT."""

from array import array
from collections import defaultdict
from functools import partial

import numpy as np
import pyarrow as pa

from netgames.readers.draft import Draft, Field
from netgames.readers.names import prefer_labels
from netgames.readers.problems import FileProblem, shown


class Declarations:
    """Edges may come before their nodes, but must not end at one that is never declared."""

    def __init__(self) -> None:
        # Whether an edge has a direction unless it says otherwise.
        self.directed = False
        # The values of attributes that an edge leaves out, by name.
        self.defaults: dict[str, str] = {}
        self._positions: dict[str, int] = {}
        self._labels: list[str | None] = []
        self._undeclared: dict[str, int] = {}
        self._ends, self._lines = array("i"), array("i")
        self._directed: dict[int, bool] = {}
        self._values: dict[str, dict[int, str]] = defaultdict(dict)

    @property
    def node_count(self) -> int:
        return len(self._labels) - len(self._undeclared)

    @property
    def edge_count(self) -> int:
        return len(self._lines)

    def has_node(self, node: str) -> bool:
        return node in self._positions and node not in self._undeclared

    def add_node(self, node: str | None, label: str | None, line: int) -> None:
        if not node:
            raise FileProblem("this node has no id", line)
        if self.has_node(node):
            raise FileProblem(f"node {shown(node)} is declared twice", line)
        self._labels[self._position(node, line)] = label
        del self._undeclared[node]

    def set_label(self, node: str, label: str) -> None:
        self._labels[self._positions[node]] = label

    def add_edge(self, source: str | None, target: str | None, line: int) -> int:
        """The edge's number, by which to give it values or a direction."""
        if not source or not target:
            raise FileProblem("this edge lacks a source or a target", line)
        self._ends.extend((self._position(source, line), self._position(target, line)))
        self._lines.append(line)
        return len(self._lines) - 1

    def set_value(self, edge: int, name: str, value: str) -> None:
        self._values[name][edge] = value.strip()

    def set_default(self, name: str, value: str) -> None:
        """For an attribute that the file declares, which counts even if no edge has a value of its own."""
        self.defaults[name] = value.strip()
        self._values.setdefault(name, {})

    def set_directed(self, edge: int, directed: bool) -> None:
        self._directed[edge] = directed

    def _position(self, node: str, line: int) -> int:
        position = self._positions.get(node)
        if position is None:
            position = self._positions[node] = len(self._labels)
            self._labels.append(None)
            self._undeclared[node] = line
        return position

    def _cells(self, name: str) -> pa.Array:
        values = self._values[name]
        return pa.array([values.get(edge, "") for edge in range(self.edge_count)], pa.string())

    def draft(self, kind: str) -> Draft:
        for node, line in self._undeclared.items():
            raise FileProblem(f"this edge ends at {shown(node)}, which is not a declared node", line)
        notes: list[str] = []
        names = prefer_labels(list(self._positions), self._labels, notes)
        ends = np.array(self._ends, dtype=np.int32)
        mutual = np.full(self.edge_count, not self.directed)
        mutual[list(self._directed)] = [not directed for directed in self._directed.values()]
        fields = [Field(name, partial(self._cells, name), default=self.defaults.get(name)) for name in self._values]
        return Draft(kind, names, ends[::2], ends[1::2], notes, np.array(self._lines), fields, mutual=mutual)
