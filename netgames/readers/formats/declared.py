"""Collecting the nodes and edges of formats that list them one by one: GML, GraphML, GEXF, JSON and DOT."""

from array import array
from collections import defaultdict
from functools import partial

import numpy as np
import pyarrow as pa

from netgames.readers.draft import Draft, Field, Row
from netgames.readers.names import clean, prefer_labels
from netgames.readers.problems import FileProblem, shown


class Declarations:
    """Edges may come before their nodes, but must not end at one that is never declared."""

    def __init__(self) -> None:
        # Whether an edge has a direction unless it says otherwise.
        self.directed = False
        self.own_directions: dict[int, bool] = {}
        # The values of attributes that an edge leaves out, by name.
        self.defaults: dict[str, str] = {}
        self.node_defaults: dict[str, str] = {}
        # By node: the line that declares it, and its attributes.
        self._nodes: dict[str, tuple[int, dict[str, str]]] = {}
        self._positions: dict[str, int] = {}
        self.labels: dict[str, str | None] = {}
        self._ends, self._lines = array("i"), array("i")
        self._values: dict[str, dict[int, str]] = defaultdict(dict)

    @property
    def node_count(self) -> int:
        return len(self._nodes)

    @property
    def edge_count(self) -> int:
        return len(self._lines)

    def has_node(self, node: str) -> bool:
        return node in self._nodes

    def add_node(self, node: str | None, label: str | None, line: int, values: dict[str, str]) -> None:
        if not node:
            raise FileProblem("this node has no id", line)
        if self.has_node(node):
            raise FileProblem(f"node {shown(node)} is declared twice", line)
        self._position(node)
        self._nodes[node], self.labels[node] = (line, values), label

    def set_node_value(self, node: str, name: str, value: str) -> None:
        self._nodes[node][1][name] = value

    def add_edge(self, source: str | None, target: str | None, line: int) -> int:
        """The edge's number, by which to give it values or a direction."""
        if not source or not target:
            raise FileProblem("this edge lacks a source or a target", line)
        self._ends.extend((self._position(source), self._position(target)))
        self._lines.append(line)
        return len(self._lines) - 1

    def set_value(self, edge: int, name: str, value: str) -> None:
        self._values[name][edge] = value.strip()

    def set_default(self, name: str, value: str) -> None:
        """For an attribute that the file declares, which counts even if no edge has a value of its own."""
        self.defaults[name] = value.strip()
        self._values.setdefault(name, {})

    def _position(self, node: str) -> int:
        return self._positions.setdefault(node, len(self._positions))

    def _cells(self, name: str) -> pa.Array:
        values = self._values[name]
        return pa.array([values.get(edge, "") for edge in range(self.edge_count)], pa.string())

    def _node_rows(self, ids: dict[str, str]) -> list[Row]:
        used = dict.fromkeys([*self.node_defaults, *(key for _, values in self._nodes.values() for key in values)])
        keys = [key for key in used if key.lower() not in ("id", "name", "label")]
        rows = [(1, ["name", "id", *keys])]
        for name, node in ids.items():
            line, values = self._nodes[node]
            cells = (name, node, *(values.get(key, self.node_defaults.get(key, "")) for key in keys))
            rows.append((line, [*map(clean, cells)]))
        return rows

    def draft(self, kind: str) -> Draft:
        for node in (node for node in self._positions if node not in self._nodes):
            line = self._lines[self._ends.index(self._positions[node]) // 2]
            raise FileProblem(f"this edge ends at {shown(node)}, which is not a declared node", line)
        notes: list[str] = []
        ids = prefer_labels(list(self._positions), [self.labels[node] for node in self._positions], notes)
        ends = np.array(self._ends, dtype=np.int32)
        mutual = np.full(self.edge_count, not self.directed)
        mutual[list(self.own_directions)] = [not directed for directed in self.own_directions.values()]
        fields = [Field(name, partial(self._cells, name), default=self.defaults.get(name)) for name in self._values]
        draft = Draft(kind, pa.array([*ids], pa.string()), ends[::2], ends[1::2], notes, fields=fields)
        draft.lines, draft.mutual, draft.node_rows = np.array(self._lines), mutual, partial(self._node_rows, ids)
        draft.aliases = {name: node for name, node in ids.items() if name != node}
        return draft
