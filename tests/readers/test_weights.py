"""Weights and directions in every format that carries them."""

import io
import json
from pathlib import Path

import igraph
import networkx as nx
import pytest
import scipy.io

from netgames.errors import InputError
from netgames.readers import read_file
from tests.readers.writers import workbook

TIES = {("1", "2"): 0.5, ("2", "1"): 2, ("2", "3"): 1, ("4", "1"): 1234.25}
GRAPH = nx.DiGraph([(a, b, {"weight": weight}) for (a, b), weight in TIES.items()])
ROWS = [[a, b, weight] for (a, b), weight in TIES.items()]


def ties(reading):
    network = reading.network
    ends = [(network.names[a], network.names[b]) for a, b in network.edges()]
    return dict(zip(ends, network.edge_weights(), strict=True))


def lines(pattern):
    return "".join(pattern.format(*row) + "\n" for row in ROWS)


def market(matrix):
    out = io.BytesIO()
    scipy.io.mmwrite(out, matrix)
    return out.getvalue()


FILES = {
    "CSV": nx.to_pandas_edgelist(GRAPH).to_csv(),
    "decimal commas": nx.to_pandas_edgelist(GRAPH).to_csv(sep=";", decimal=",", index=False),
    "target first": "target,time,source,weight\n" + lines("{1},9,{0},{2}"),
    "no header": lines("{} {} {}"),
    "KONECT": "% asym posweighted\n" + lines("{} {} {} 99"),
    "dictionaries": lines("{},{},{{'x': {{'weight': 9}}, 'weight': np.float64({})}}"),
    "workbook": workbook(Sheet1=[["from", "to", "calls"], *ROWS]),
    "matrix": nx.to_pandas_adjacency(GRAPH).iloc[::-1].to_csv(),
    "sparse mtx": market(nx.to_scipy_sparse_array(GRAPH)),
    "dense mtx": market(nx.to_numpy_array(GRAPH)),
    "Pajek": "\n".join(nx.generate_pajek(GRAPH)),
    "GML": "\n".join(nx.generate_gml(GRAPH)),
    "GraphML": "\n".join(nx.generate_graphml(GRAPH)),
    "GEXF": "\n".join(nx.generate_gexf(GRAPH)),
    "JSON": json.dumps(nx.node_link_data(GRAPH)),
    "DOT": "digraph {\n" + lines("{} -> {} [weight={}]") + "}",
    "DL list": "dl n=4 format=edgelist1\ndata:\n" + lines("{} {} {}"),
    "DL matrix": "dl n=4\ndata:\n" + " ".join(map(str, nx.to_numpy_array(GRAPH).ravel())),
}


@pytest.mark.parametrize("case", FILES)
def test_every_format_delivers_them(read, case):
    text = FILES[case]
    assert ties(read(text, weights=True, direction="follows")) == TIES
    assert ties(read(text, direction="influences")) == {(b, a): 1 for a, b in TIES}
    assert ties(read(text, weights=True)) == {("1", "2"): 2.5, ("2", "3"): 1, ("1", "4"): 1234.25}
    plain = read(text)
    assert plain.network.is_plain
    assert "topology.weights=true uses" in plain.summary
    assert "topology.direction uses" in plain.summary


@pytest.mark.parametrize(
    ("text", "weight", "note"),
    [
        ("a,b,2\nb,a,2\n", 2, "counts once"),
        ("a,b,2\nb,a,3\n", 5, "adding the weights"),
        ("a,b,2\na,b,2\n", 4, "adding the weights"),
        (",a,b\na,0,2\nb,2,0\n", 2, "counts once"),
        (",a,b\na,0,2\nb,3,0\n", 5, "adding the weights"),
        ("from,to,w\na,b,2\nb,c,0\nd,,\n", 2, "1 weight of zero taken as no edge"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2 c Blue\n1 2 2\n', 3, "default weight '1' given to 1 edge"),
        ("graph { edge [weight=2] a -- b; {edge [weight=5] a -- b} a -- b }", 9, "adding the weights"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2 2 l ""\n', 2, "1 edge of total weight 2"),
        ("strict graph { a -- b [weight=2]; b -- a [weight=5] }", 5, "total weight 5"),
        (
            '<graphml><key id="k" for="edge" attr.name="weight"><default>7</default></key><graph>'
            '<node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>',
            7,
            "default weight '7'",
        ),
    ],
)
def test_how_rows_become_one_weight(read, text, weight, note):
    reading = read(text, weights=True)
    assert ties(reading) == {("a", "b"): weight}
    assert note in reading.summary


@pytest.mark.parametrize("write", [nx.generate_gml, nx.generate_graphml, nx.generate_gexf, nx.generate_edgelist])
def test_an_attribute_is_chosen_by_name(read, write):
    text = "\n".join(write(nx.Graph([("a", "b", {"weight": 2, "calls": 7})])))
    assert ties(read(text, weights="calls")) == {("a", "b"): 7}


@pytest.mark.parametrize(("weights", "expected"), [("calls", 7), ("CALLS", 7), (4, 9), ("4", 9)])
def test_a_column_is_chosen_by_name_or_number(read, weights, expected):
    assert ties(read("from,to,calls,visits\na,b,7,9\n", weights=weights)) == {("a", "b"): expected}


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs\n1 2\n*Edges\n2 3\n',
        "Source,Target,Type\na,b,Directed\nb,c,Undirected\n",
        "digraph { a -> b; b -> c [dir=none] }",
        '<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>'
        '<edge source="a" target="b"/><edge source="b" target="c" directed="false"/></graph></graphml>',
    ],
)
def test_an_undirected_tie_goes_both_ways(read, text):
    assert set(ties(read(text, direction="follows"))) == {("a", "b"), ("b", "c"), ("c", "b")}


@pytest.mark.parametrize("text", ["graph { a -- b }", "% sym unweighted\n1 2\n", ",a,b\na,0,1\nb,1,0\n"])
def test_an_undirected_file_stays_so(read, text):
    reading = read(text, direction="follows")
    assert not reading.network.directed
    assert "each goes both ways" in reading.summary


@pytest.mark.parametrize(
    ("text", "weights", "message"),
    [
        ("from,to,w\na,b,1\nb,c,-2\n", True, "line 3: the weight '-2' is negative"),
        ("from,to,w\na,b,1\nb,c,\nc,d,1\n", True, "line 3: the weight is missing"),
        ("1 2 5\n2 3\n3 4 1\n", True, "line 2: the weight is missing"),
        ("from,to,w\na,b,NA\n", True, "line 2: the weight is missing"),
        ("from,to,w\na,b,1\nb,c,high\n", True, "line 3: the weight 'high' is not a number"),
        ("from,to,w\na,b,1e999\n", True, "line 2: the weight '1e999' is too large"),
        ("from;to;w\na;b;5\nb;c;1,200\n", True, "line 3: .*comma between thousands"),
        ("from;to;w\na;b;1.200\nb;c;0,5\n", True, "line 3: .*where others have a point"),
        ("a b {'weight': 1}\nb c {}\n", True, "line 2: the weight is missing"),
        (",a,b\na,0,1\nb,-1,0\n", True, "line 3: .*negative"),
        ("*Vertices 2\n*Arcs\n1 2 1\n2 1 -1\n", True, "line 4: .*negative"),
        ('[{"source":1,"target":2,"value":1},\n{"source":2,"target":3}]', True, "line 2: the weight is missing"),
        ("graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 weight -1 ] ]", True, "line 2: .*negative"),
        ("from,to\na,b\n", True, "has no weights; set topology.weights .* to false"),
        ("a pp b\n", True, "has no weights"),
        ("from,to,time\na,b,5\n", True, "has no weights .* to false, or to count"),
        ('from,to,w\na,b,"1,200"\nb,c,1.200\n', True, "line 2: .*comma between thousands"),
        ("a b 1 5\n", True, "not clear where .* one of 3, 4"),
        ("from,to,w\na,b,1\n", "wieght", "no further column or attribute 'wieght'.* one of 'w'"),
        ("from,to,w\na,b,1\n", 2, "no further column"),
    ],
)
def test_bad_weights_are_refused(read, text, weights, message):
    with pytest.raises(InputError, match=rf"net\.txt.*{message}"):
        read(text, weights=weights)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("from,to,datetime\n", "{a},{b},{i}\n"),
        ("from,to,sentTime\n", "{a},{b},{i}\n"),
        ("from,to,message_id\n", "{a},{b},{i}\n"),
        ("from,to,wann\n", "{a},{b},16000000{i}\n"),
        ("", "{a} {b} 19{i}\n"),
        ("", "{a} {b} {i}0\n"),
    ],
)
def test_times_and_ids_are_weights_only_by_name(read, header, row):
    text = header + "".join(row.format(a="ab"[i % 2], b="c", i=i) for i in range(10, 22))
    assert "topology.weights" not in read(text).summary
    with pytest.raises(InputError, match="times and ids are none"):
        read(text, weights=True)
    assert ties(read(text, weights="count")) == {("a", "c"): 6, ("b", "c"): 6}
    assert "weights read from column" in read(text, weights=3).summary


@pytest.mark.parametrize("name", ["hours", "time_spent", "calls_per_day"])
def test_an_amount_of_time_is_a_weight(read, name):
    assert ties(read(f"from,to,date,{name}\na,b,5,7\n", weights=True)) == {("a", "b"): 7}


@pytest.mark.parametrize(
    ("text", "direction", "expected"),
    [
        ("a,b\nb,a\n", "none", {("a", "b"): 2}),
        ("a,b\nb,a\na,b\n", "follows", {("a", "b"): 2, ("b", "a"): 1}),
        ("from,to,weight\na,b,5\na,b,7\na,b,0\n", "none", {("a", "b"): 2}),
        ("from,to,Count\na,b,5\na,b,7\n", "none", {("a", "b"): 12}),
        ("1 2 3\n2 1\n3 1\n", "none", {("1", "2"): 2, ("1", "3"): 2}),
    ],
)
def test_counting_rows(read, text, direction, expected):
    assert ties(read(text, weights="count", direction=direction)) == expected


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        (["0x1.4p+1", "0x1p-1"], 3),
        (["NP.FLOAT64(2.5)", "np.int64(1)"], 3.5),
        (["1,200", "2.5"], 1202.5),
        (["1,200", "1,000,000"], 1_001_200),
        (["1,200.5", "1"], 1201.5),
        (["1,200", "0,5"], 1.7),
    ],
)
def test_spellings_of_numbers(read, cells, total):
    text = "from;to;weight\n" + "".join(f"a;b;{cell}\n" for cell in cells)
    assert ties(read(text, weights=True)) == {("a", "b"): total}


def test_contacts_with_the_groups_of_their_players(read):
    text = "20 1 2 A B\n20 1 3 A A\n40 3 4 A B\n60 2 4 B B\n80 1 2 A B\n"
    assert ties(read(text, weights="count")) == {("1", "2"): 2, ("1", "3"): 1, ("2", "4"): 1, ("3", "4"): 1}
    with pytest.raises(InputError, match="times and ids are none"):
        read(text, columns=[2, 3], weights=True)
    with pytest.raises(InputError, match=r"such as \[2,3\]"):
        read(text + "80 1 2 B A\n")


NESTED = (
    '<graphml><graph edgedefault="{}"><node id="a"><graph edgedefault="{}"><node id="b"/><node id="c"/>'
    '<edge source="b" target="c"/></graph></node><edge source="a" target="b"/></graph></graphml>'
)
ZERO = 'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] edge [ source 1 target 2 weight {} ] ]'


@pytest.mark.parametrize(
    ("text", "options", "expected", "version"),
    [
        ("digraph { a -> b [dir=back]; b -> c }", {"direction": "follows"}, "ba bc", 3),
        ("digraph { a -> b [dir=back]; b -> c }", {}, "ab bc", 2),
        ("digraph { a -> b [dir=forward] }", {"direction": "follows"}, "ab", 2),
        ("graph { edge [dir=forward] a -- b; b -- c [dir=none] }", {"direction": "follows"}, "ab bc cb", 3),
        ("graph { a -- b [weight=0]; b -- c }", {}, "ab bc", 3),
        ("graph { a -- b [weight=0]; b -- c }", {"weights": True}, "bc", 2),
        (NESTED.format("undirected", "directed"), {"direction": "follows"}, "ab ba bc", 3),
        (NESTED.format("directed", "undirected"), {"direction": "follows"}, "ab bc cb", 3),
        (NESTED.format("directed", "directed"), {"direction": "follows"}, "ab bc", 1),
        (NESTED.format("directed", "undirected"), {}, "ab bc", 1),
        ("dl n=3 format=edgelist1\nlabels embedded\ndata:\nb a\nc B\n", {}, "ab bc", 3),
        ("dl n=2 format=nodelist1\nlabels: a b\nlabels embedded\ndata:\nA B\n", {}, "ab", 3),
        ("dl n=3 format=edgelist1\nlabels embedded\ndata:\na b\nb c\n", {}, "ab bc", 2),
        (ZERO.format("NP.FLOAT64(0.0)"), {}, "", 3),
        ('# note\n"a" "b" ""\n"b" "c"\n', {"format": "adjlist"}, "ab bc", 3),
        (ZERO.format("0x0p+0"), {}, "", 3),
        (ZERO.format("0.0"), {}, "", 2),
    ],
)
def test_only_readings_that_were_wrong_get_version_3(read, text, options, expected, version):
    reading = read(text, **options)
    assert (" ".join(a + b for a, b in ties(reading)), reading.version) == (expected, version)


@pytest.mark.parametrize("option", [{"weights": 0}, {"weights": 1.5}, {"direction": "in"}, {"direction": True}])
def test_bad_options_are_refused_by_name(read, option):
    with pytest.raises(InputError, match=f"^{next(iter(option))}="):
        read("a,b,1\n", **option)


def test_advice():
    path = Path(__file__).parent / "small" / "advice.csv"
    for direction, edges in (("follows", 1621), ("none", 1612)):
        network = read_file(path, weights=True, direction=direction).network
        assert (network.n, network.edge_count) == (400, edges)
        assert network.edge_weights().sum() == pytest.approx(1949.88, abs=1e-9)


@pytest.mark.parametrize("format", ["gml", "graphml", "pajek", "dot", "ncol"])
def test_what_igraph_writes(tmp_path, format):
    graph = igraph.Graph.TupleList(ROWS, directed=True, weights=True)
    graph.vs["id"] = graph.vs["name"] if format == "pajek" else range(4)
    graph.write(str(tmp_path / "net"), format)
    assert ties(read_file(tmp_path / "net", weights=True, direction="follows")) == TIES
