"""GraphML and GEXF, streamed through expat. No entity is resolved and nothing is fetched."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from xml.parsers import expat

from netgames.readers.draft import Draft
from netgames.readers.formats.declared import Declarations
from netgames.readers.problems import MAX_DEPTH, SECOND_GRAPH, FileProblem, line_at, shown

_KINDS = {"graphml": "GraphML", "gexf": "GEXF"}
_CUSTOM_ENTITY = re.compile(rb"&(?!#|(?:amp|lt|gt|quot|apos);)[^\s&;<]{1,100};")
_NO_ENTITIES = "XML entities are not resolved; write their text in place"


def read_xml_graph(data: bytes) -> Draft:
    return _Reader(data).read()


class _Reader:
    def __init__(self, data: bytes) -> None:
        # Blank lines above the XML declaration are an error to expat.
        self.data = data.lstrip()
        self.lines_above = data.count(b"\n", 0, len(data) - len(self.data))
        self.found = Declarations()
        self.path: list[str] = []
        self.kind = ""
        self.graphs = 0
        # For each open graph, whether its edges have a direction unless they say otherwise.
        self.open_graphs: list[bool] = []
        self.redirected = False
        self.open_nodes: list[str] = []
        self.counts: list[tuple[str, str, int]] = []
        # GraphML keeps labels in <data> elements, under a key that the file chooses.
        self.label_key: str | None = None
        # The names of attributes by their owner, node or edge, and key. Then those of the one that is being declared.
        self.names: dict[tuple[str, str], str] = {}
        self.declaring: dict[str, str] = {}
        self.attribute_class = ""
        self.edge: int | None = None
        # The text of the open element, and what takes it once that closes.
        self.text: list[str] = []
        self.take_text: Callable[[str], None] | None = None
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.StartDoctypeDeclHandler = self.check_doctype
        self.parser.EntityDeclHandler = self.refuse_entity

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_above

    def read(self) -> Draft:
        try:
            self.parser.Parse(self.data, True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
            raise FileProblem(cause, error.lineno + self.lines_above) from None
        for tag, declared, line in self.counts:
            actual = self.found.node_count if tag == "nodes" else self.found.edge_count
            if re.fullmatch("[0-9]{1,30}", declared) and int(declared) > actual:
                raise FileProblem(f"declares {int(declared):,} {tag} but only {actual:,} follow", line)
        return replace(self.found.draft(self.kind), redirected=self.redirected)

    def refuse_entity(self, *_: object) -> None:
        raise FileProblem(_NO_ENTITIES, self.line)

    def check_doctype(self, *_: object) -> None:
        # Given an external DTD, expat would silently drop the entities that it does not know.
        if entity := _CUSTOM_ENTITY.search(self.data):
            raise FileProblem(_NO_ENTITIES, line_at(self.data, entity.start()) + self.lines_above)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        parent = self.path[-1] if self.path else None
        self.path.append(tag)
        if tag == "edge" and parent in ("graph", "edges"):
            self.edge = self.found.add_edge(attributes.get("source"), attributes.get("target"), self.line)
            if len(attributes) > 2 or len(self.open_graphs) > 1:
                self.describe_edge(self.edge, attributes)
        elif tag == "node" and parent in ("graph", "nodes"):
            self.found.add_node(attributes.get("id"), attributes.get("label"), self.line, {})
            self.open_nodes.append(attributes["id"])
        elif parent is None:
            if tag not in _KINDS:
                raise FileProblem(f"this XML holds {shown(tag)}, not GraphML or GEXF", self.line)
            self.kind = _KINDS[tag]
            if tag == "gexf":
                self.found.defaults["weight"] = "1"
        else:
            self.start_other(tag, parent, attributes)

    def describe_edge(self, edge: int, attributes: dict[str, str]) -> None:
        if "weight" in attributes:
            self.found.set_value(edge, "weight", attributes["weight"])
        if kind := attributes.get("directed") or attributes.get("type"):
            self.found.own_directions[edge] = kind in ("true", "1", "directed")
        elif self.open_graphs[-1:] == [not self.found.directed]:
            self.found.own_directions[edge], self.redirected = self.open_graphs[-1], True

    def set_value(self, owner: str, key: str, value: str) -> None:
        if owner == "edge" and self.edge is not None:
            self.found.set_value(self.edge, self.names.get((owner, key), key), value)
        elif owner == "node" and self.open_nodes and key == self.label_key:
            self.found.labels[self.open_nodes[-1]] = value
        elif owner == "node" and self.open_nodes:
            self.found.set_node_value(self.open_nodes[-1], self.names.get((owner, key), key), value)

    def set_default(self, value: str) -> None:
        if "edge" in self.declaring:
            self.found.set_default(self.declaring["edge"], value)
        if "node" in self.declaring:
            self.found.node_defaults[self.declaring["node"]] = value

    def collect_text(self, take: Callable[[str], None]) -> None:
        self.text, self.take_text = [], take
        self.parser.CharacterDataHandler = self.text.append

    def start_other(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag == "data" and parent in ("node", "edge"):
            self.collect_text(partial(self.set_value, parent, attributes.get("key", "")))
        elif tag == "attvalue" and len(self.path) > 2:
            key = attributes.get("for") or attributes.get("id", "")
            # A value that changes with time is no one number.
            is_timed = not {"start", "end", "timestamp"}.isdisjoint(attributes)
            value = "changes with time" if is_timed else attributes.get("value", "")
            self.set_value(self.path[-3], key, value)
        elif tag == "attributes":
            self.attribute_class = attributes.get("class", "")
        elif tag in ("key", "attribute"):
            self.add_key(tag, attributes)
        elif tag == "default":
            self.collect_text(self.set_default)
        elif tag == "graph":
            self.graphs += len(self.path) == 2
            if self.graphs > 1:
                raise FileProblem(SECOND_GRAPH, self.line)
            default = attributes.get("edgedefault") or attributes.get("defaultedgetype")
            self.open_graphs.append(default == "directed" if default else any(self.open_graphs[-1:]))
            if len(self.path) == 2:
                self.found.directed = self.open_graphs[-1]
        elif tag in ("nodes", "edges") and parent == "graph":
            self.counts.append((tag, attributes.get("count", ""), self.line))
        elif tag == "hyperedge":
            raise FileProblem("hyperedges are not supported; replace this one with edges", self.line)
        elif tag in ("node", "edge") and "data" not in self.path:
            raise FileProblem(f"this {tag} is inside {shown(parent)}, not in the graph", self.line)
        if len(self.path) > MAX_DEPTH:
            raise FileProblem(f"elements are nested more than {MAX_DEPTH} deep", self.line)

    def add_key(self, tag: str, attributes: dict[str, str]) -> None:
        key, owner = attributes.get("id", ""), attributes.get("for", "all") if tag == "key" else self.attribute_class
        name = attributes.get("attr.name") or attributes.get("title", "")
        self.declaring = {kind: name or key for kind in ("node", "edge") if owner in (kind, "all")}
        self.names |= {(kind, key): name or key for kind in self.declaring}
        # igraph's `name` identifies a node, so it wins over a `label` for display.
        names_nodes = name.lower() == "name" or (name.lower() == "label" and self.label_key is None)
        if tag == "key" and owner in ("node", "all") and names_nodes:
            self.label_key = key

    def end(self, _name: str) -> None:
        tag = self.path.pop()
        if tag in ("data", "default") and self.take_text is not None:
            self.take_text("".join(self.text))
            self.take_text = self.parser.CharacterDataHandler = None
        elif tag == "node" and self.path[-1] in ("graph", "nodes"):
            self.open_nodes.pop()
        elif tag == "graph":
            self.open_graphs.pop()
