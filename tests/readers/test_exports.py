"""One network as pandas, R and surveys write it. It must come out whole, or be refused, or carry a warning."""

import zipfile

import networkx as nx
import pandas as pd
import pytest

from netgames.errors import InputError
from netgames.readers import read_file

NUMBERED = list(nx.barabasi_albert_graph(40, 2, seed=0).edges)
NAMED = [(f"Vi{chr(97 + u % 26)}{u}", f"Vi{chr(97 + v % 26)}{v}") for u, v in NUMBERED]


def pairs(edges):
    return {frozenset(map(str, edge)) for edge in edges}


def found(reading):
    return pairs([reading.network.names[end] for end in edge] for edge in reading.network.edges())


def table(header, row, edges):
    return header + "".join(row.format(u=u, v=v, odd=2 * i + 3, wave=1 + i % 3) for i, (u, v) in enumerate(edges))


@pytest.mark.parametrize(
    ("header", "row", "edges"),
    [
        (",0,1\n", "{odd},{u},{v}\n", NUMBERED),
        ("0,1\n", "{u},{v}\n", NAMED),
        ("V1,V2\n", "{u},{v}\n", NAMED[:3]),
        ("Bait,Prey\n", "{u},{v}\n", NAMED),
        ("40 76\n", "{u} {v}\n", NAMED),
        ('"from" "to" "weight"\n', '"{odd}" "{u}" "{v}" {wave}\n', NAMED),
        ('"from" "to"\n', '"{odd}" {u} {v}\n', NUMBERED),
        ('"V1" "V2"\n', '"{odd}" {u} {v}\n', NUMBERED),
        ("wave,respondent,friend\n", "{wave},{u},{v}\n", NUMBERED),
        ("id,node1,node2\n", "{odd},{u},{v}\n", NUMBERED),
        ("Start,End,Source,Target\n", "1,2,{u},{v}\n", NAMED),
        ("", "{u} {v} {odd}\n", [(i, i + 1) for i in range(30)]),
    ],
)
def test_read_whole(read, header, row, edges):
    assert found(read(table(header, row, edges))) == pairs(edges)


@pytest.mark.parametrize(
    ("header", "row", "columns"),
    [
        ("from to\n", "{odd} {u} {v}\n", [2, 3]),
        ("", '"{odd}" {u} {v}\n', [2, 3]),
        ("", "{odd},{u},{v}\n", [2, 3]),
        ("nr,kto,kogo\n", "{odd},{u},{v}\n", [2, 3]),
        ("", "{wave} {u} {v} 1\n", [2, 3]),
        ("Person,Friend,From,To\n", "{u},{v},2001,2005\n", ["Person", "Friend"]),
    ],
)
def test_refused_until_the_columns_are_given(read, header, row, columns):
    text = table(header, row, NUMBERED)
    with pytest.raises(InputError, match=r"topology\.columns"):
        read(text)
    assert found(read(text, columns=columns)) == pairs(NUMBERED)


@pytest.mark.parametrize(("first", "count"), [("ID", 3), ("respondent", 4), ("ego", 2)])
def test_a_survey(read, first, count):
    friends = {player: [(player * step + step) % 30 for step in range(2, 2 + count)] for player in range(30)}
    rows = [[first, *(f"nom{i + 1}" for i in range(count))], *([player, *named] for player, named in friends.items())]
    text = "".join(",".join(map(str, row)) + "\n" for row in [*rows, [30, 0, *["NA"] * (count - 1)]])
    edges = [(30, 0), *((player, other) for player, named in friends.items() for other in named if other != player)]
    assert found(read(text)) == found(read(text, format="adjlist")) == pairs(edges)


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("ID,Friend1,Friend2\n1,2,3\n2,3,1\n3,4,1\n4,1,2\n", "net.csv", "adjlist"),
        ("from,to\n4,bob,5\n9,cy,3\n2,bob,1\n", "net.csv", "row number"),
        ("Name,E1,E2,E3\nann,0,1,1\nbob,1,0,0\n", "net.csv", "who belongs to what"),
        ("\n".join(" ".join(map(str, ends)) for ends in zip(*NUMBERED, strict=True)), "net.txt", "transpose"),
        ("from,to\nann,bob\nbob,cy\nSource: a survey,2019\n", "net.csv", "footer"),
        ("from,to\nann,bob\nbob,cy\n\nCollected in May,2019\n", "net.csv", "footer"),
        ("\n".join(nx.generate_multiline_adjlist(nx.Graph(NUMBERED))), "net.adjlist", "multiline"),
        ("# 1\n2 0.5\n3 0.5\n# 2\n3 1.5\n", "net.lgl", "LGL"),
    ],
)
def test_refused(read, text, name, cause):
    with pytest.raises(InputError, match=cause):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("0,1\n1,2\n2,3\n", "header that pandas wrote"),
        ("from,to\nann,NA\nbob,NA\n", "'NA' taken as a player"),
        ("ann,bob,1\nann,cy,0\n", "rows with 0 in column 3 count as edges"),
        ("from,to\n1,2\nfrom,to\n2,3\n", "1 repeat of the header skipped"),
        ("3 2\nann bob\nbob cy\n", "line 1 ('3, 2') taken as an edge"),
    ],
)
def test_warned_of(read, text, warning):
    assert warning in read(text).summary


def test_a_lone_pair_at_the_top_can_be_kept(read):
    edges = [("Bait", "Prey"), *NAMED]
    assert found(read(table("", "{u},{v}\n", edges), format="edgelist")) == pairs(edges)
    assert found(read(table("", "{u},{v}\n", [*edges, ("x", "y")]))) == pairs([*edges, ("x", "y")])


def test_row_numbers_in_a_table_of_nodes_are_no_ids(tmp_path):
    with zipfile.ZipFile(tmp_path / "net.zip", "w") as archive:
        archive.writestr("edges.csv", "source,target\n1,2\n3,4\n")
        archive.writestr("nodes.csv", pd.DataFrame({"id": [1, 2, 3, 4, 5]}).to_csv())
    assert read_file(tmp_path / "net.zip").network.names == ["1", "2", "3", "4", "5"]
