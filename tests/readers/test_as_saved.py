"""Tables as networkx, pandas and R save them, and the version that each reading gets."""

import re

import networkx as nx
import pandas as pd
import pytest

from netgames.errors import InputError
from tests.readers.writers import contents, expected, sketch

PATH = "1-2, 2-3"
WORDS = "ann-bob, bob-cy"

# Version 1 of the readers gave these another network, or may have.
REVISED = {
    "NA among numbers": ('"from","to"\n1,2\n2,3\n4,NA\nNA,NA\n', PATH + ", 4"),
    "NA among quoted names": ('"from","to"\n"ZA","NA"\n"AO",NA\n', "ZA-NA, AO"),
    "Stata's dot": ("from,to\n1,2\n2,3\n.,4\n", PATH + ", 4"),
    "NaN among words": ("from\tto\nann\tbob\nbob\tcy\ndi\tNaN\n", WORDS + ", di"),
    "empty ends": ("source,target,weight\nann,bob,1\ndi,,\nbob,cy,2\n,ed,\n", WORDS + ", di, ed"),
    "a column of floats": ("source,target\n1,2.0\n2,3.0\n", PATH),
    "floats and their gap": (",source,target\n0,1,2.0\n1,3,\n", "1-2, 3"),
    "R's exponents": ("from,to\n100000,5\n7,1e+05\n9,5\n", "100000-5, 7-100000, 9-5"),
    "R's row names above numbers": ('"V1" "V2"\n"1" 1 2\n"2" 2 3\n', PATH),
    "R's row names that are words": ('"from" "to" "w"\n"e1" "ann" "bob" 1\n"e2" "bob" "cy" 2\n', WORDS),
    "R's dots": ('"","A.Lee","X2.b"\n"A Lee",0,1\n"2 b",1,0\n', "A Lee-2 b"),
    "a matrix with an index": (",ann,bob,cy\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", WORDS),
    "numbered players with an index": (",4,7,9\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "4-7, 7-9"),
    "lists padded by pandas": ("1,2.0,3.0\n2,3.0,\n3,,\n", PATH + ", 1-3"),
    "a weight of zero": ("source,target,weight\nann,bob,1\nbob,cy,.5\nann,di,0.0\n", WORDS + ", di"),
    "a weight of zero in a dictionary": ("1 2 {'weight': 1}\n2 3 {}\n3 4 {'weight': 0}\n", PATH + ", 4"),
    "printed edges": ("('ann', 'bob')\n('bob', 'cy')\n", WORDS),
    "a melted matrix": ("a,b,1\na,c,0\na,d,0\nb,c,1\nb,d,0\nc,d,1\n", "a-b, b-c, c-d"),
    "a weight of zero in Pajek": ("*Vertices 3\n*Edges\n1 2 1\n2 3 0\n", "1-2, 3"),
    "names with spaces": (
        "Ann Lee x {}\nAnn Lee y {}\nx y {}\ny Bo Li {}\nx Bo Li {}\n",
        "Ann Lee-x, Ann Lee-y, x-y, y-Bo Li, x-Bo Li",
    ),
    "spaces and no dictionary": ("Ann Lee x\nAnn Lee y\nBo Li x\nBo Li y\n", "Ann Lee-x, Ann Lee-y, Bo Li-x, Bo Li-y"),
}
# It gave these the same network, or none.
UNCHANGED = {
    "Namibia": ("from,to\nZA,NA\nNA,AO\n", "ZA-NA, NA-AO"),
    "NA in quotes": ('"from","to"\n"1","NA"\n"2","NA"\n', "1-NA, 2-NA"),
    "NA in another column": ('"from","to","w"\n"ann","bob",NA\n"bob","cy",1\n', WORDS),
    "floats throughout": ("1.0,2.0\n2.0,3.0\n", "1.0-2.0, 2.0-3.0"),
    "a time of zero": ("from,to,time\n1,2,0\n2,3,5\n", PATH),
    "R's row names above words": ('"from" "to"\n"1" "ann" "bob"\n"2" "bob" "cy"\n', WORDS),
    "dictionaries": ("1 2 {'weight': 2}\n2 3 {}\n", PATH),
    "names that are cut inside a bracket": (
        "from,to\nThor [asg,Loki\nLoki,Odin (all\n",
        "Thor [asg-Loki, Loki-Odin (all",
    ),
    "lists under pandas' header": (",0,1\nann,bob,cy\nbob,cy,\ncy,,\n", WORDS + ", ann-cy"),
    "dictionaries after tabs": ("1\t2\t{'weight': 2}\n2\t3\t{}\n", PATH),
    "a star whose weights are like its leaves": ("0 1 2\n0 2 3\n0 3 1\n", "0-1, 0-2, 0-3"),
    "a complete graph of words": ("a b c d\nb c d\nc d\nd\n", "a-b, a-c, a-d, b-c, b-d, c-d"),
    "a long first row of neighbours": ("a;b;c;e\nb;c\nc;d\nd;e\n", "a-b, a-c, a-e, b-c, c-d, d-e"),
    "users, items and ratings": ("1 101 5\n1 102 3\n2 101 1\n2 103 2\n", "1-101, 1-102, 2-101, 2-103"),
}


@pytest.mark.parametrize("case", REVISED | UNCHANGED)
def test_reads(read, case):
    text, graph = (REVISED | UNCHANGED)[case]
    reading = read(text)
    assert contents(reading.network) == sketch(graph)
    assert reading.version == (2 if case in REVISED else 1)


@pytest.mark.parametrize("delimiter", " ,;\t")
@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(3, 3), nx.line_graph(nx.grid_2d_graph(2, 3))], ids=["grid", "nested"]
)
def test_tuples_from_networkx(read, graph, delimiter):
    for lines in (
        nx.generate_edgelist(graph, delimiter),
        nx.generate_edgelist(graph, delimiter, data=False),
        nx.generate_adjlist(graph, delimiter),
    ):
        assert contents(read("\n".join(lines)).network) == expected(nx.relabel_nodes(graph, str))


def test_ids_that_floats_have_rounded_are_refused(read):
    table = pd.DataFrame({"source": [1, 2], "target": [2**53 + 1, None]})
    with pytest.raises(InputError, match="lost digits"):
        read(table.to_csv(index=False, float_format="%.1f"))


def hinted(message):
    """Each setting that a message suggests with a value."""
    for key, text in re.findall(
        r"set topology\.(\w+) \(\w+= in Python\) to ([^;]*?)(?=, or (?:else )?set|;|$)", message
    ):
        pairs = re.findall(r"\[(\d+),(\d+)\]", text)
        words = re.findall(r"\b(auto|edgelist|adjlist|matrix)\b", text)
        yield from ({key: [int(a), int(b)]} for a, b in pairs)
        yield from ({key: word} for word in words)


@pytest.mark.parametrize(
    ("text", "cause", "graph"),
    [
        ("20 101 102\n40 103 104\n60 102 103\n", "which columns", "101-102, 103-104, 102-103"),
        ('"1" 5 6\n"2" 6 7\n"3" 5 8\n', "which columns", "5-6, 6-7, 5-8"),
        ("0,ann,bob\n1,bob,cy\n", "which columns", WORDS),
        ("ann -> bob\nbob -> cy\n", "which columns", WORDS),
        ("from to\n1 5 6\n2 6 7\n", "row number", "5-6, 6-7"),
        ("x,y\nf[1,2]\ny,z\n", "unbalanced brackets", "x-y, f[1-2], y-z"),
        (":( :)\nx y\n", "unbalanced brackets", ":(-:), x-y"),
        ("a b c {}\nd e f {}\n", "names seem to hold spaces", "a-b, d-e"),
        ("a,b,.5\nb,c,1.5\nd,,2\n", "one end of this edge is missing", "a-b, b-c, d"),
        ("1 2 5\n2 3 1\n3 1 7\n4 1", "cut short", "1-2, 2-3, 3-1, 4-1"),
        ("1,2,7\n2,3\n3,4\n4,5\n", "differ in length", "1-2, 1-7, 2-3, 3-4, 4-5"),
        ("Rome Oslo\nRome New York\nOslo Bern\n", "double quotes", "Rome-Oslo, Rome-New, Oslo-Bern"),
        ('1,2\n2,"1;3"\n', "several players", "1-2, 2-1;3"),
        ("ID,Friend1,Friend2\n1,2,3\n2,3,1\n3,4,1\n4,1,2\n", "first column", "2-3, 3-1, 4-1, 1-2"),
        ("Name,E1,E2,E3\nann,0,1,1\nbob,1,0,0\n", "who belongs", "ann-0, ann-1, bob-1, bob-0"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "3 rows, not 4", "0-1"),
        ("a pp b\nb c\nc pp d\n", "no SIF", "a-pp, b-c, c-pp"),
    ],
)
def test_every_hint_of_a_refusal_gives_a_network_and_one_the_right_one(read, text, cause, graph):
    name = "net.sif" if "SIF" in cause else "net.txt"
    with pytest.raises(InputError, match=rf"{name}, line \d+: .*{cause}") as refusal:
        read(text, name)
    assert sketch(graph) in [contents(read(text, name, **hint).network) for hint in hinted(str(refusal.value))]


@pytest.mark.parametrize("text", ["p edge 2 1\ne 1 2\n", "nodedef>name\na\n", "*node data\nid\na\n", "LEDA.GRAPH\n"])
def test_a_format_that_is_not_read_is_pointed_to_an_export(read, text):
    with pytest.raises(InputError, match=r"not read; export an edge list, GraphML or GML$"):
        read(text)
