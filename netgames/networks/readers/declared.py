"""Collecting the nodes and edges of formats that declare every node: GML, GraphML and GEXF."""

from array import array

import numpy as np

from netgames.networks.readers.draft import Draft
from netgames.networks.readers.names import prefer_labels
from netgames.networks.readers.problems import FileProblem, shown


class Declarations:
    """Edges may come before their nodes, but must not end at one that is never declared."""

    def __init__(self) -> None:
        self.notes: dict[str, None] = {}
        self._positions: dict[str, int] = {}
        self._labels: list[str | None] = []
        self._undeclared: dict[str, int] = {}
        self._ends = array("i")

    @property
    def node_count(self) -> int:
        return len(self._labels) - len(self._undeclared)

    @property
    def edge_count(self) -> int:
        return len(self._ends) // 2

    def note(self, text: str) -> None:
        self.notes[text] = None

    def add_node(self, node: str | None, label: str | None, line: int) -> None:
        if not node:
            raise FileProblem("this node has no id", line)
        if node in self._positions and node not in self._undeclared:
            raise FileProblem(f"node {shown(node)} is declared twice", line)
        self._labels[self._position(node, line)] = label
        del self._undeclared[node]

    def set_label(self, node: str, label: str) -> None:
        self._labels[self._positions[node]] = label

    def add_edge(self, source: str | None, target: str | None, line: int) -> None:
        if not source or not target:
            raise FileProblem("this edge lacks a source or a target", line)
        self._ends.extend((self._position(source, line), self._position(target, line)))

    def _position(self, node: str, line: int) -> int:
        position = self._positions.get(node)
        if position is None:
            position = self._positions[node] = len(self._labels)
            self._labels.append(None)
            self._undeclared[node] = line
        return position

    def draft(self, kind: str) -> Draft:
        for node, line in self._undeclared.items():
            raise FileProblem(f"this edge ends at {shown(node)}, which is not a declared node", line)
        notes = list(self.notes)
        names = prefer_labels(list(self._positions), self._labels, notes)
        ends = np.array(self._ends, dtype=np.int32)
        return Draft(kind, names, ends[::2], ends[1::2], notes)
