"""Node-link JSON, as networkx, D3, Cytoscape, Gephi and vis.js write it, or a bare list of edges."""

import json
import re
from collections.abc import Iterator
from typing import Any

from netgames.readers.draft import Draft
from netgames.readers.formats.declared import Declarations
from netgames.readers.problems import FileProblem, with_lines
from netgames.readers.vocabulary import end_columns

_STRING_OR_BRACE = re.compile(r'"(?:[^"\\]++|\\.)*+"|([{}])')
_SHAPE = 'this JSON is not node-link data; write it as {"nodes": [{"id": …}], "edges": [{"source": …, "target": …}]}'


class _Object(dict[str, Any]):
    line = 1


def read_node_link(data: bytes) -> Draft:
    graph = _graph(_parse(data.decode()))
    nodes = _records(graph.get("nodes", []))
    edges = _edges(graph, nodes)
    found = Declarations()
    found.directed = _is_directed(graph)
    ids = [_text(_first(node, "id", "key", "name", "label", default=index)) for index, node in enumerate(nodes)]
    for node, name in zip(nodes, ids, strict=True):
        found.add_node(name, _text(_first(node, "name", "label")), node.line, {key: _text(node[key]) for key in node})
    keys = _end_keys(edges)
    ends = [[_end(edge.get(key)) for key in keys] for edge in edges]
    by_position = _count_nodes(nodes, ends, found)
    for edge, pair in zip(edges, ends, strict=True):
        source, target = (ids[end] if by_position else _text(end) for end in pair)
        for end in (source, target):
            if end and "nodes" not in graph and not found.has_node(end):
                found.add_node(end, None, edge.line, {})
        number = found.add_edge(source, target, edge.line)
        for name in edge.keys() - keys:
            found.set_value(number, name, _text(edge[name]))
        if edge.get("undirected") is True or edge.get("directed") is False:
            found.own_directions[number] = False
    draft = found.draft("node-link JSON")
    draft.fields.sort(key=lambda field: field.name or "")
    if by_position:
        draft.notes.append("the ends of edges taken as positions in the list of nodes")
    return draft


def _parse(text: str) -> Any:
    lines = _object_lines(text)

    def numbered(pairs: list[tuple[str, Any]]) -> _Object:
        made = _Object(pairs)
        made.line = next(lines)
        return made

    try:
        return json.loads(text, object_pairs_hook=numbered)
    except json.JSONDecodeError as error:
        raise FileProblem(f"the JSON is damaged or cut short ({error.msg})", error.lineno) from None
    except (RecursionError, ValueError):
        raise FileProblem("the JSON is nested too deeply, or has a number that is too long", 1) from None


def _object_lines(text: str) -> Iterator[int]:
    """The line on which each object opens, in the order in which they close, as the parser builds them."""
    opened = []
    for token, line in with_lines(_STRING_OR_BRACE.finditer(text)):
        if token[1] == "{":
            opened.append(line)
        elif token[1]:
            yield opened.pop()


def _graph(document: Any) -> dict[str, Any]:
    """The object that holds the lists of nodes and edges."""
    if isinstance(document, list):
        return {"edges": document}
    if not isinstance(document, dict):
        raise FileProblem(_SHAPE, 1)
    for wrapper in ("elements", "graph"):
        if "nodes" not in document and isinstance(inner := document.get(wrapper), dict) and "nodes" in inner:
            return document | inner
    return document


def _records(items: Any) -> list[_Object]:
    if not isinstance(items, list) or not all(isinstance(item, _Object) for item in items):
        raise FileProblem(_SHAPE, 1)
    # Cytoscape and Gephi keep the attributes one level down.
    for item in items:
        for wrapper in ("data", "attributes"):
            if isinstance(item.get(wrapper), dict):
                item.update(item.pop(wrapper) | item)
    return items


def _edges(graph: dict[str, Any], nodes: list[_Object]) -> list[_Object]:
    lists = graph.get("adjacency")
    if not isinstance(lists, list) or len(lists) != len(nodes):
        return _records(graph.get("edges", graph.get("links")))
    # networkx can also list each node's neighbours.
    for node, neighbours in zip(nodes, lists, strict=True):
        for edge in _records(neighbours):
            edge.update(source=node.get("id"), target=edge.pop("id", None))
    return [edge for neighbours in lists for edge in neighbours]


def _is_directed(graph: dict[str, Any]) -> bool:
    options = graph.get("options")
    is_undirected = isinstance(options, dict) and options.get("type") == "undirected"
    return graph.get("directed") is not False and not is_undirected


def _end_keys(edges: list[_Object]) -> list[str]:
    keys = list(edges[0]) if edges else []
    ends = None if {"source", "target"} <= set(keys) else end_columns(keys)
    return [keys[end] for end in ends] if ends else ["source", "target"]


def _end(value: Any) -> Any:
    """D3's layout replaces each end by the node itself."""
    return _first(value, "id", "name", "index") if isinstance(value, dict) else value


def _count_nodes(nodes: list[_Object], ends: list[list[Any]], found: Declarations) -> bool:
    """Whether the ends are positions in the list of nodes, as in D3 by default."""
    used = [end for pair in ends for end in pair]
    if not used or not all(type(end) is int and 0 <= end < len(nodes) for end in used):
        return False
    ids = [_first(node, "id", "key") for node in nodes]
    if all(name is None for name in ids):
        return True
    # Among numbered nodes, one end that is no id is more likely a mistake.
    return not any(found.has_node(str(end)) for end in used)


def _first(record: dict[str, Any], *keys: str, default: Any = None) -> Any:
    return next((record[key] for key in keys if record.get(key) is not None), default)


def _text(value: Any) -> str:
    """A list is a tuple of networkx, and is named as in its other formats."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    text = "" if value is None else str(_as_tuple(value))
    return text.encode(errors="replace").decode()  # JSON can spell half a character


def _as_tuple(value: Any, depth: int = 0) -> Any:
    return tuple(_as_tuple(part, depth + 1) for part in value) if isinstance(value, list) and depth < 20 else value
