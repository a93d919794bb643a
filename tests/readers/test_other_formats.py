"""Node-link JSON, DOT, UCINET DL and SIF."""

import json

import networkx as nx
import pytest

from netgames.errors import InputError
from tests.readers.writers import contents, expected, sketch

PATH = "a-b, b-c"
LINKS = [{"source": 0, "target": 1}, {"source": 1, "target": 2}]

READ = {
    "D3 by position": (json.dumps({"nodes": [{"name": name} for name in "abcd"], "links": LINKS}), PATH + ", d"),
    "ids, and ends by position": (json.dumps({"nodes": [{"id": name} for name in "abc"], "links": LINKS}), PATH),
    "numbered ids are no positions": (
        json.dumps({"nodes": [{"id": n} for n in (2, 0, 1)], "edges": LINKS}),
        "0-1, 1-2",
    ),
    "nodes as ends": ('{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":{"id":"a"},"target":{"id":"b"}}]}', "a-b"),
    "vis.js": ('{"nodes":[{"id":1,"label":"a"},{"id":2,"label":"b"}],"edges":[{"from":1,"to":2}]}', "a-b"),
    "Gephi": (
        '{"nodes":[{"key":"1","attributes":{"label":"a"}},{"key":"b"}],"edges":[{"source":"1","target":"b"}]}',
        "a-b",
    ),
    "records of pandas": ('[{"source":"a","target":"b"},{"source":"b","target":"c"}]', PATH),
    "DOT chain": ("/* x */ graph G { rankdir=LR; node [shape=box] a -- b -- c // d -- e\n d }", PATH + ", d"),
    "DOT groups": ("digraph { b -> {a c}; subgraph s { d } e, f -> subgraph s {} }", PATH + ", e-d, f-d"),
    "DOT ids": ('graph { "a" + " b":p:n -- <h>; "x\\"y" -- 2.5 [label="}"] "node" }', 'a b-h, x"y-2.5, node'),
    "DOT labels": ('graph {\n0 [name="a"]\n1 [label=b]\nc [label="\\N"]\n0 -- 1; 1 -- c }', PATH),
    "DL matrix that wraps": ("dl n=3\ndata:\n0 1\n0 1 0 1 0 1 0\n", "1-2, 2-3"),
    "DL export": (
        'DL\nN=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"a"\n"b"\n"c d"\nCOLUMN LABELS:\n"a"\n"b"\n"c d"\n'
        'LEVEL LABELS:\n"Page 1"\nDATA:\n 0 1 0\n 1 0 1\n 0 1 0\n',
        "a-b, b-c d",
    ),
    "DL embedded matrix": ("dl n=3\nlabels embedded\ndata:\nc a b\na 0 0 1\nb 1 1 0\nc 0 0 1\n", PATH),
    "DL lower half": ("dl n=3 format=lowerhalf diagonal=absent\nlabels:\na,b,c\ndata:\n1\n0 1\n", PATH),
    "DL upper half": ("dl n = 3, format = upperhalf\nlabels: a b c\ndata:\n0 1 0\n0 1\n0\n", PATH),
    "DL of Gephi": ("dl\nformat = edgelist1\nn = 4\nlabels embedded:\ndata:\na b 1.0\nb c 2.0\nd\n", PATH + ", d"),
    "DL lists": ("dl n=4 format=nodelist1\nlabels:\na,b,c,d\ndata:\n2 1 3\n4\n", PATH + ", d"),
    "DL with an unnamed player": ("dl n=3 format=nl1 labels embedded data:\na b\n!\n", "a-b, 1"),
    "SIF": ("b pp a c\nd\n", PATH + ", d"),
    "SIF with tabs": ("a\tinteracts with\tb\nb\tinteracts with\tc d\n", "a-b, b-c d"),
}


@pytest.mark.parametrize("case", READ)
def test_reads(read, case):
    text, graph = READ[case]
    reading = read(text)
    assert contents(reading.network) == sketch(graph)
    assert reading.version == 2


@pytest.mark.parametrize("write", [nx.node_link_data, nx.cytoscape_data, nx.adjacency_data])
def test_json_from_networkx(read, write):
    graph = nx.grid_2d_graph(2, 3)
    graph.add_node("lone {")
    assert contents(read(json.dumps(write(graph))).network) == expected(nx.relabel_nodes(graph, str))


def test_sif_with_its_own_kinds_of_tie_is_known_by_extension_or_key(read):
    text = "a likes b\nb helps c\n"
    assert contents(read(text, "net.sif").network) == contents(read(text, format="sif").network) == sketch(PATH)
    assert read("a b\nb c\n", "net.sif").version == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('{"nodes": [\n{"id": 1}', 2, "cut short"),
        ('{"a": ["b"]}', 1, "not node-link"),
        ('{"nodes": [{"id": "}"},\n{"id": "}"}], "edges": []}', 2, "twice"),
        ('{"nodes": [{"id": 1}, {"id": 2}],\n"edges": [\n{"source": 0,\n"target": 1}]}', 3, "not a declared node"),
        ("[" * 100_000, 1, "nested"),
        ("graph {\na -- b\n", 3, "cut short"),
        ("graph {\na -> b }", 2, "a digraph by ->"),
        ("graph {\n2a -- b }", 2, "double quotes"),
        ("graph { a }\ngraph { b }", 2, "second graph"),
        ("graph " + "{" * 500, 1, "nested"),
        ("dl n=3\n", 1, "cut short"),
        ("dl n=3\ndata:\n0 1 0\n1 0 1\n", 4, "needs 9 cells and has 6"),
        ("dl n=2 format=edgelist1\ndata:\n1 3\n", 3, "declared nodes"),
        ("dl n=2 format=edgelist1 labels embedded\ndata:\na b\na c\n", 4, "one more player"),
        ("dl n=2\nlabels:\nAnn Lee,Bo\ndata:\n0 1 1 0\n", 1, "3 labels"),
        ("dl n=2 nm=2\ndata:\n0 1 1 0 0 1 1 0\n", 1, "one relation"),
        ("dl nr=1 nc=2\ndata:\n0 1\n", 1, "one mode"),
    ],
    ids=range(17),
)
def test_refuses_with_file_line_and_cause(read, text, line, cause):
    with pytest.raises(InputError, match=rf"net\.txt, line {line}: .*{cause}"):
        read(text)
