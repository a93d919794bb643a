"""Graphviz's DOT. pydot takes 2 ms an edge, refuses `a, b -- c` and negative ids, and keeps no line numbers."""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from netgames.readers.draft import Draft
from netgames.readers.formats.declared import Declarations
from netgames.readers.problems import MAX_DEPTH, SECOND_GRAPH, FileProblem, shown, with_lines

GAP = r"(?:\s++|//[^\n]*+|\#[^\n]*+|/\*(?s:.*?)\*/)*+"
_TOKEN = re.compile(
    rf"""{GAP}(?:
        (?P<sign>--|->|[][{{}}=;,:+])
        | (?P<word>[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*+
            | -?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?(?![\w.]))
        | (?P<quoted>"(?:[^"\\]++|\\(?s:.))*+")
        | (?P<html><(?:[^<>]++|<[^<>]*+>)*+>)
        | (?P<end>\Z) | (?P<other>\S++))""",
    re.VERBOSE,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
# The attributes that new nodes and new edges get, under `node` and `edge`.
_Defaults = dict[str, dict[str, str]]


class _Token(NamedTuple):
    # A sign or a keyword itself, or else `id`, `end` or `other`.
    kind: str
    text: str
    line: int


def read_dot(data: bytes) -> Draft:
    return _Reader(data.decode()).read()


def _tokens(text: str) -> Iterator[_Token]:
    for match, line in with_lines(_TOKEN.finditer(text)):
        kind = match.lastgroup or "end"
        word = match[kind]
        if kind == "sign" or (kind == "word" and word.lower() in _KEYWORDS):
            yield _Token(word.lower(), word, line)
        elif kind in ("quoted", "html"):
            yield _Token("id", word[1:-1].replace("\\\n", "").replace('\\"', '"'), line)
        else:
            yield _Token("id" if kind == "word" else kind, word, line)


class _Reader:
    def __init__(self, text: str) -> None:
        self.tokens = _tokens(text)
        self.next = next(self.tokens)
        self.found = Declarations()
        self.found.defaults["weight"] = "1"
        self.is_strict = False
        # A strict graph has one edge for each pair, which a later statement changes.
        self.edges: dict[tuple[str, ...], int] = {}
        self.arrows: dict[int, str] = {}
        self.subgraphs: dict[str, dict[str, None]] = {}

    def accept(self, *kinds: str) -> _Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.next = next(self.tokens, token)
        return token

    def expect(self, *kinds: str) -> _Token:
        if token := self.accept(*kinds):
            return token
        if self.next.kind == "end":
            raise FileProblem("the file ends before the graph's closing brace, so it is cut short", self.next.line)
        cause = f"{shown(self.next.text)} is out of place in DOT"
        raise FileProblem(f"{cause}; mend it, or put it in double quotes if it is a name", self.next.line)

    def name(self) -> str:
        text = self.expect("id").text
        while self.accept("+"):
            text += self.expect("id").text
        return text

    def read(self) -> Draft:
        self.is_strict = bool(self.accept("strict"))
        self.found.directed = self.expect("graph", "digraph").kind == "digraph"
        self.accept("id")
        self.block({"graph": {}, "node": {}, "edge": {}}, 0)
        if self.next.kind in _KEYWORDS:
            raise FileProblem(SECOND_GRAPH, self.next.line)
        self.accept(";")
        self.expect("end")
        for edge, arrow in self.arrows.items():
            if arrow in ("forward", "back", "both", "none"):
                self.found.own_directions[edge] = arrow in ("forward", "back")
        draft = self.found.draft("DOT")
        back = [edge for edge, arrow in self.arrows.items() if arrow == "back"]
        draft.sources[back], draft.targets[back] = draft.targets[back], draft.sources[back]
        # A strict graph's later statement may also turn an edge without an arrow into one with.
        may_gain_arrows = self.is_strict or not self.found.directed
        draft.redirected = bool(back) or (may_gain_arrows and "forward" in self.arrows.values())
        return draft

    def block(self, defaults: _Defaults, depth: int) -> dict[str, None]:
        """The nodes between a pair of braces."""
        line = self.expect("{").line
        if depth > MAX_DEPTH:
            raise FileProblem(f"subgraphs are nested more than {MAX_DEPTH} deep", line)
        members: dict[str, None] = {}
        while not self.accept("}"):
            if owner := self.accept("graph", "node", "edge"):
                defaults = defaults | {owner.kind: defaults[owner.kind] | self.attributes()}
            elif not self.accept(";"):
                members |= dict.fromkeys(self.statement(defaults, depth))
        return members

    def statement(self, defaults: _Defaults, depth: int) -> list[str]:
        line, is_subgraph = self.next.line, self.next.kind != "id"
        groups = [self.nodes(defaults, depth)]
        while arrow := self.accept("--", "->"):
            if (arrow.kind == "->") != self.found.directed:
                raise FileProblem("a graph joins its nodes by --, and a digraph by ->", arrow.line)
            groups.append(self.nodes(defaults, depth))
        attributes = self.attributes()
        label = attributes.get("name") or attributes.get("label")
        for node in groups[0] if len(groups) == 1 and not is_subgraph else ():
            for name, value in attributes.items():
                self.found.set_node_value(node, name, value)
            if label:
                self.found.labels[node] = label.replace("\\N", node)
        for sources, targets in pairwise(groups):
            for source, target in product(sources, targets):
                self.add_edge(source, target, defaults, attributes, line)
        return [node for group in groups for node in group]

    def nodes(self, defaults: _Defaults, depth: int) -> list[str]:
        """One side of an edge: a subgraph, or a list of nodes. An assignment such as `rankdir=LR` has none."""
        if self.next.kind in ("subgraph", "{"):
            title = self.accept("subgraph") and self.accept("id")
            members = self.subgraphs.setdefault(title.text, {}) if title else {}
            members |= self.block(defaults, depth + 1)
            return list(members)
        nodes: list[str] = []
        while not nodes or self.accept(","):
            line, node = self.next.line, self.name()
            if self.accept("="):
                self.name()
                break
            while self.accept(":"):  # a port, which says where on the node an edge is drawn
                self.name()
            if not self.found.has_node(node):
                self.found.add_node(node, None, line, dict(defaults["node"]))
            nodes.append(node)
        return nodes

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                found[key] = self.name() if self.accept("=") else "true"
                self.accept(",", ";")
        return found

    def add_edge(self, source: str, target: str, defaults: _Defaults, own: dict[str, str], line: int) -> None:
        pair = (source, target) if self.found.directed or source < target else (target, source)
        edge = self.edges.get(pair)
        if edge is None:
            edge, own = self.found.add_edge(source, target, line), defaults["edge"] | own
            if self.is_strict:
                self.edges[pair] = edge
        for name, value in own.items():
            self.found.set_value(edge, name, value)
        if "dir" in own:
            self.arrows[edge] = own["dir"]
