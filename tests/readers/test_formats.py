"""Matrix Market, Pajek, GML, GraphML, GEXF and workbooks."""

import io
import zipfile

import igraph
import networkx as nx
import pytest

from netgames.errors import InputError
from netgames.readers import read_file
from tests.readers.writers import contents, expected, pandas_workbook, sketch, workbook, zipped

SPARSE = "%%MatrixMarket matrix coordinate real general\n"
NODES = '<node id="a"/><node id="b"/>'


def graphml(body, top=""):
    return f"{top}<graphml><graph>\n{body}\n</graph></graphml>"


@pytest.mark.parametrize(
    ("text", "graph", "note"),
    [
        (SPARSE + "3 3 2\n1 2 0.5\n2 3 0\n", "1-2, 3", "zero taken as no edge"),
        ("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n-2\n", "1-2, 2-3", "weights ignored"),
        ('*Vertices 3\n1 "a"\n2 "a"\n3 "b"\n*Edges\n1 3\n', "1-3, 2", "labels repeat"),
        ("*Vertices 3 1\n*Matrix\n1 0\n", "1-2, 3", "Pajek"),
        ("*Network x\n*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", "1-2", "directions ignored"),
        ('graph [ directed 1 edge [ target "x" source 2 ] node [ id "x" ] node [ id 2 ] ]', "x-2", "directions"),
        ('graph [ node [ id 1 label "a [&#233;]" graphics [ id 5 ] ] ]', "a [é]", "GML"),
        ('graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]', "1-2", "repeat"),
        ("\n" + graphml(NODES + '<edge source="a" target="b"/>', '<?xml version="1.0"?>'), "a-b", "GraphML"),
        (graphml(NODES, '<!DOCTYPE graphml SYSTEM "graphml.dtd">'), "a, b", "GraphML"),
    ],
)
def test_reads(read, text, graph, note):
    reading = read(text)
    assert contents(reading.network) == sketch(graph)
    assert note in reading.summary


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (SPARSE + "3 3 2\n1 2 1\n", 2, "declares 2 entries but 1"),
        (SPARSE + "3 3 2\n1 2 1\n2 3", 4, "cut short"),
        (SPARSE + "3 3 1\n0 2 1\n", 3, "declared nodes"),
        (SPARSE + "3 4 1\n1 2 1\n", 2, "square"),
        (SPARSE + f"{10**12} {10**12} 1\n1 2 1\n", 2, "limit"),
        (f"*Vertices {10**12}\n*Edges\n1 2\n", 1, "limit"),
        ('*Vertices 3\n1 "a"\n', 1, "cut short"),
        ("*Vertices 3\n*Edges\n1 2\n2 4\n", 4, "declared nodes"),
        ("*Vertices 3\n*Edges\n1 2\n2", 4, "cut short"),
        ("*Vertices 2\n1 a\n1 b\n*Edges\n", 3, "twice"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n*Edges\n", 4, "second network"),
        ("graph [\nnode [ id 1 ]\nnode [ id 2 ]", 3, "cut short"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", 3, "not a declared node"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", 3, "twice"),
        ("graph [\nnode [ id 1\nnode [ id 2 ] ]\n]", 3, "brackets"),
        (graphml(NODES)[:-12], 3, "cut short"),
        (graphml(NODES + '<edge source="a"/>'), 2, "lacks"),
        (graphml(NODES + "<hyperedge/>"), 2, "hyperedges"),
        (graphml(NODES + "</graph><graph>"), 2, "second graph"),
        (f'<gexf><graph>\n<nodes count="{10**12}">{NODES}</nodes></graph></gexf>', 2, "only 2 follow"),
        ("<!DOCTYPE html>\n<html></html>", 2, "not GraphML"),
        (graphml(NODES, '<!DOCTYPE g [<!ENTITY a "aa">]>'), 1, "entities"),
        (graphml('<node id="a&b;"/>', '<!DOCTYPE g SYSTEM "g.dtd">'), 2, "entities"),
    ],
)
def test_refuses_with_file_line_and_cause(read, text, line, cause):
    with pytest.raises(InputError, match=rf"net\.txt, line {line}: .*{cause}"):
        read(text)


def test_an_entity_does_not_read_another_file(read, save):
    other = save("private", "other.txt")
    with pytest.raises(InputError, match="entities") as refusal:
        read(graphml("<desc>&x;</desc>" + NODES, f'<!DOCTYPE g [<!ENTITY x SYSTEM "{other.as_uri()}">]>'))
    assert "private" not in str(refusal.value)


@pytest.mark.parametrize("format", ["gml", "graphml", "graphmlz", "pajek"])
def test_reads_what_igraph_writes(tmp_path, format):
    graph = igraph.Graph([(0, 1), (1, 2)])
    graph.vs["id" if format == "pajek" else "name"] = graph.vs["name"] = ["ann", "R&D", "Zoë"]
    graph.es["weight"] = [1.5, 2]
    graph.write(str(tmp_path / "net"), format)
    assert contents(read_file(tmp_path / "net").network) == sketch("ann-R&D, R&D-Zoë")


def test_numbers_in_a_workbook_are_the_names_that_it_shows(read):
    rows = [["Friends"], [], [None, "From", "To"], [None, 1, 2.0], [None, "2", "007"], [None, 10**12, 1.5]]
    assert contents(read(workbook(Sheet1=rows)).network) == sketch("1-2, 2-007, 1000000000000-1.5")


def test_reads_a_workbook_from_pandas(read):
    graph = nx.Graph([("ann", "NA"), ("NA", "Zoë")])
    assert contents(read(pandas_workbook(graph)).network) == expected(graph)


def test_a_workbook_may_hold_a_matrix(read):
    rows = [[None, "a", "b", "c"], ["a", None, 1], ["b", 1], ["c"]]
    assert contents(read(workbook(Sheet1=rows)).network) == sketch("a-b, c")


def test_sheets_are_told_apart_by_title(read):
    book = workbook(Readme=[["About"]], Nodes=[["Id"], [1], [2], [3]], Edges=[["Source", "Target"], [1, 2]])
    assert contents(read(book).network) == sketch("1-2, 3")
    with pytest.raises(InputError, match=r"several sheets \('May', 'June'\)"):
        read(workbook(May=[[1, 2]], June=[[2, 3]]))


def test_a_formula_without_a_result_is_refused(read):
    with pytest.raises(InputError, match=r"line 2: the formula '=1\+1'"):
        read(workbook(Sheet1=[[1, 2], ["=1+1", "=A1"]]))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aa">]><worksheet', "damaged"),
        (b'<row r="2"', b'<row r="1000000000000"', "limit"),
    ],
)
def test_a_sheet_with_entities_or_endless_rows_is_refused(read, old, new, cause):
    with zipfile.ZipFile(io.BytesIO(workbook(Sheet1=[[1, 2], [2, 3]]))) as archive:
        members = {name: archive.read(name).replace(old, new) for name in archive.namelist()}
    with pytest.raises(InputError, match=cause):
        read(zipped(members))
