"""GML. igraph's reader takes only integer ids and ASCII entities, and networkx refuses double edges."""

import html
import re

from netgames.readers.draft import Draft
from netgames.readers.formats.declared import Declarations
from netgames.readers.problems import MAX_DEPTH, SECOND_GRAPH, FileProblem, shown, with_lines

_GAP = r"(?:\s++|\#[^\n]*+)*+"
# The first choice takes a whole plain edge at once, which is most of a large file.
_ITEM = re.compile(
    rf"""{_GAP}(?:
        (?P<edge>edge\s*+\[\s*+source\s++(?P<source>[0-9]++)\s++target\s++(?P<target>[0-9]++)
            (?:\s++(?P<field>weight|value)\s++(?P<weight>[-+.\w]++))?\s*+\])
        | (?P<pair>(?P<key>[^\W\d][\w.-]*+){_GAP}(?P<value>\[|"[^"]*+"|[^\s\[\]"]++))
        | (?P<close>\]) | (?P<end>\Z) | (?P<other>\S++))""",
    re.VERBOSE,
)


def read_gml(data: bytes) -> Draft:
    found = Declarations()
    path: list[str] = []
    fields: dict[str, str] = {}
    graphs = opened = line = 0
    for item, line in with_lines(_ITEM.finditer(data.decode())):
        kind, in_graph = item.lastgroup, path == ["graph"]
        if kind == "edge" and in_graph:
            edge = found.add_edge(item["source"], item["target"], line)
            if item["weight"]:
                found.set_value(edge, item["field"], item["weight"])
        elif kind == "pair" and item["value"] == "[":
            if in_graph:
                fields, opened = {}, line
            path.append(item["key"].lower())
            graphs += path == ["graph"]
            _check_nesting(path, graphs, line)
        elif kind == "pair":
            _take_value(path, item["key"].lower(), item["value"], fields, found, line)
        elif kind == "close" and path:
            if path == ["graph", "node"]:
                found.add_node(fields.get("id"), fields.get("label") or fields.get("name"), opened, fields)
            elif path == ["graph", "edge"]:
                edge = found.add_edge(fields.pop("source", None), fields.pop("target", None), opened)
                for name, value in fields.items():
                    found.set_value(edge, name, value)
            path.pop()
        elif kind != "end":
            raise FileProblem(f"{shown(item[kind or 0])} is out of place, so the GML is damaged or cut short", line)
    if path or not graphs:
        raise FileProblem("the file ends before a whole `graph [ … ]`, so it is cut short or not GML", line)
    return found.draft("GML")


def _check_nesting(path: list[str], graphs: int, line: int) -> None:
    if graphs > 1:
        raise FileProblem(SECOND_GRAPH, line)
    if len(path) > MAX_DEPTH or (path[-1] in ("node", "edge") and path[:-1] != ["graph"]):
        raise FileProblem(f"this {path[-1]} is not directly inside the graph; check the brackets above it", line)


def _take_value(path: list[str], key: str, value: str, fields: dict[str, str], found: Declarations, line: int) -> None:
    if path == ["graph"] and key == "directed":
        found.directed = value != "0"
    elif len(path) == 2:
        if key in fields and key in ("id", "source", "target"):
            raise FileProblem(f"this {path[-1]} has a second {key}", line)
        fields[key] = re.sub(r"&#?\w{1,10};", lambda code: html.unescape(code[0]), value.strip('"'))
