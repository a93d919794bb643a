import json

import networkx as nx
import pandas as pd
import pytest

from netgames.errors import InputError
from netgames.networks.network import Network
from netgames.readers import read_file, read_listed, read_player_actions, read_player_values
from tests.readers.writers import workbook, zipped

NAMED = Network.from_edges(3, [], ["Ann Lee", "Bo", "NA"])
NUMBERED = Network.from_edges(3, [])
VALUES = [0.5, -1, 2]


@pytest.mark.parametrize("network", [NAMED, NUMBERED], ids=["named", "numbered"])
def test_what_pandas_writes(save, network):
    series = pd.Series(VALUES, network.names).iloc[[1, 2, 0]]
    table = series.rename_axis("player").reset_index(name="cost")
    for text in (
        series.to_csv(),
        series.to_csv(header=False),
        series.rename("cost").to_csv(sep=";", decimal=","),
        series.reset_index().set_axis([0, 1], axis=1).to_csv(),
        series.reset_index().set_axis([0, 1], axis=1).to_csv(index=False),
        table.to_csv(),
        table.to_csv(sep=" ", index=False),
        table.iloc[:, ::-1].to_csv(sep="\t", index=False),
        table.assign(group="x").to_csv(),
        series.to_frame().T.to_csv(index=False),
    ):
        assert read_player_values(save(text), network).values.tolist() == VALUES, text


@pytest.mark.parametrize(
    ("content", "network"),
    [
        ('"x"\n"Bo" -1\n"Ann Lee" 0.5\n"NA" 2\n', NAMED),
        ('"who" "cost"\n"1" 2 2\n"2" 0 0.5\n"3" 1 -1\n', NUMBERED),
        ("who cost\n1 2 2\n2 0 0.5\n3 1 -1\n", NUMBERED),
        ("id,value\n0.0,0.5\n1.0,-1\n2.0,2\n", NUMBERED),
        ("# costs\nAnn Lee 0.5\nBo   −1\n\nNA 2e0", NAMED),
        ("Costs of 2024;\n;\nName;Kosten\nAnn Lee;0,5\nBo;-1\nNA;2\n".encode("utf-16"), NAMED),
        ("Year,2024\nname,cost\nAnn Lee,.5\nBo,-1\nNA,2\n", NAMED),
        ("name,age,value\nAnn Lee,30,.5\nBo,40,-1\nNA,50,2\n", NAMED),
        ("name,age,value\n-,(years),-\nAnn Lee,30,.5\nBo,40,-1\nNA,50,2\n", NAMED),
        (workbook(Sheet1=[["id", "cost"], [0, 0.5], [1, -1], [2, 2]]), NUMBERED),
    ],
    ids=range(10),
)
def test_reads(save, content, network):
    assert read_player_values(save(content), network).values.tolist() == VALUES


def test_one_of_several_columns_is_chosen_by_its_header(save):
    path = save("name,c,Threshold\nAnn Lee,1,.5\nBo,1,-1\nNA,1,2\n")
    assert read_player_values(path, NAMED, key="game.threshold").values.tolist() == VALUES
    with pytest.raises(InputError, match="which of the columns 'c', 'Threshold' holds the values"):
        read_player_values(path, NAMED)


@pytest.mark.parametrize("column", ["2024", 2024, 3])
def test_the_column_that_is_asked_for_wins_and_is_named(save, column):
    path = save("name,c,2024\nAnn Lee,1,.5\nBo,1,-1\nNA,1,2\n")
    found = read_player_values(path, NAMED, column, key="c")
    assert found.values.tolist() == VALUES
    assert found.summary == "Read net.txt as values of c from -1 to 2. They are in column '2024'."
    with pytest.raises(InputError, match="no column 'cost' beside the names; choose from 'c', '2024'"):
        read_player_values(path, NAMED, "cost")


def test_further_names_are_players_only_if_nobody_is_missing(save):
    table = "name,c\nZed,9\nAnn Lee,.5\nBo,-1\nNA,2\n"
    found = read_player_values(save(table), NAMED, adds=True)
    assert (found.values.tolist(), found.others) == (VALUES, ("Zed",))
    for text, name in ((table.replace("Bo", "Bob"), "Zed"), (table + "Total,10.5\n", "Total"), (table[7:], "Zed")):
        with pytest.raises(InputError, match=f"no player '{name}'"):
            read_player_values(save(text), NAMED, adds=True)


def with_attributes():
    graph = nx.Graph([("Ann Lee", "Bo"), ("Bo", "NA")])
    for name, value in zip(NAMED.names, VALUES, strict=True):
        graph.nodes[name].update(cost=float(value), age=30)
    return graph


EDGES, NODES = "from,to\n7,8\n8,9\n", "Id,Label,cost\n7,Ann Lee,.5\n8,Bo,-1\n9,NA,2\n"
OWN_FILES = {
    "GML": "\n".join(nx.generate_gml(with_attributes())),
    "GraphML": "\n".join(nx.generate_graphml(with_attributes())),
    "GEXF": "\n".join(nx.generate_gexf(with_attributes())),
    "JSON": json.dumps(nx.node_link_data(with_attributes())),
    "DOT": "graph { node [cost=2] c; b [cost=-1]; node [cost=0.5] a -- b -- c }",
    "default": '<graphml><key id="k" for="node" attr.name="cost"><default>2</default></key><graph><node id="c"/>'
    '<node id="a"><data key="k">.5</data></node><node id="b"><data key="k">-1</data></node></graph></graphml>',
    "archive": zipped({"club [Edges].csv": EDGES, "club [Nodes].csv": NODES}),
    "workbook": workbook(edges=[["from", "to"], [7, 8]], nodes=[["id", "cost"], [7, 0.5], [8, -1], [9, 2]]),
}


@pytest.mark.parametrize("case", OWN_FILES)
def test_the_network_file_is_its_own_table(save, case):
    path = save(OWN_FILES[case])
    assert read_player_values(path, read_file(path).network, key="game.cost").values.tolist() == VALUES


@pytest.mark.parametrize(
    ("case", "table", "listed"),
    [
        ("GML", "Id,c\n2,2\n0,.5\n1,-1\n", "1\n"),
        ("GML", "Id,Label,c\n2,NA,2\n0,Ann Lee,.5\n1,Bo,-1\n", "Bo\n"),
        ("archive", "Bo,-1\nNA,2\nAnn Lee,.5\n", "Bo\n"),
    ],
)
def test_players_are_found_by_id_or_by_label(read, save, case, table, listed):
    network = read(OWN_FILES[case]).network
    assert read_player_values(save(table), network).values.tolist() == VALUES
    assert read_listed(save(listed), network).mask.tolist() == [False, True, False]


@pytest.mark.parametrize("names", [("Bo", "Ann Le", "NA"), ("x", "y", "z")])
def test_row_numbers_do_not_pass_for_the_ids_of_a_network_file(read, save, names):
    network = read(OWN_FILES["GML"]).network
    with pytest.raises(InputError, match=r"no player 'Ann Le'|which column holds the players"):
        read_player_values(save(pd.DataFrame({"who": names, "c": 0.5}).to_csv()), network)


ACTIONS = ["rock", "paper", "scissors"]


@pytest.mark.parametrize(
    ("text", "column", "called"),
    [
        ("Bo,rock\nAnn Lee,Scissors\nNA,paper\n", None, "2"),
        ("Bo rock\nAnn Lee scissors\nNA paper\n", None, "2"),
        (",who,age,plays\n0,Bo,3,rock\n1,Ann Lee,4,scissors\n2,NA,5,paper\n", None, "'plays'"),
        ("name;last;Action\nBo;paper;rock\nAnn Lee;rock;scissors\nNA;rock;paper\n", None, "'Action'"),
        ("name;action;last\nBo;paper;rock\nAnn Lee;rock;scissors\nNA;rock;paper\n", "last", "'last'"),
    ],
)
def test_actions(save, text, column, called):
    found = read_player_actions(save(text), NAMED, ACTIONS, column)
    assert (found.values.tolist(), found.values.dtype) == ([2, 0, 1], "uint8")
    assert found.summary == f"Read net.txt as actions. They are in column {called}."


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Bo,rok\nAnn Lee,rock\nNA,paper\n", "line 1: 'rok' is not an action; choose from rock, paper, scissors"),
        ("name,action\nBo,rock\nAnn Lee,\nNA,paper\n", "line 3: '' is not an action"),
        ("Bo,rock\nNA,paper\n", "line 2: .*without a value for 1 player .'Ann Lee'"),
        ("Bo,rock\nAnn Lee,rock\nNA,paper\nZed,rock\n", "line 4: the network has no player 'Zed'"),
    ],
)
def test_bad_actions_are_refused_with_their_line(save, text, message):
    with pytest.raises(InputError, match=message):
        read_player_actions(save(text), NAMED, ACTIONS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ann Lee,1\nBo,2\n", r"line 2: .*without a value for 1 player \('NA'\)"),
        ("Ann Le,1\nBo,2\nNA,3\n", "line 1: the network has no player 'Ann Le'; did you mean 'Ann Lee'"),
        ("Cy,0\nAnn Lee,1\nBo,2\nNA,3\n", "line 1: the network has no player 'Cy'"),
        ("Ann Lee,1\nBo,2\nNA,3\nBo,2\n", "line 4: 'Bo' already has a value on line 2"),
        ("name,c\nAnn Lee,1\nBo,\nNA,3\n", "line 3: the value is missing"),
        ("Ann Lee,high\nBo,2\nNA,3\n", "line 1: the value 'high' is not a number"),
        ("Ann Lee,1\nBo,inf\nNA,3\n", "line 2: the value 'inf' is not a number"),
        ("name,c\nAnn Lee,1\nBo,0,5\nNA,3\n", "line 3: this row has more cells"),
        ("name,c\nAnn Lee,0,5\nBo,0,5\nNA,1,5\n", "line 2: this row has more cells"),
        ("Ann Lee,0,5\nBo,0,5\nNA,1,5\n", "line 1: it is not clear which of the columns"),
        ("name,id\nAnn Lee,1\nBo,2\nNA,3\n", "line 2: the file holds names and ids, but no values"),
        ("1\n2\n3\n", "line 1: no row has a player"),
    ],
)
def test_refuses_with_file_line_and_cause(save, text, message):
    with pytest.raises(InputError, match=rf"net\.txt, {message}"):
        read_player_values(save(text), NAMED)
