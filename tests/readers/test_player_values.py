import pandas as pd
import pytest

from netgames.errors import InputError
from netgames.networks.network import Network
from netgames.readers import read_player_values
from tests.readers.writers import workbook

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
        assert read_player_values(save(text), network).tolist() == VALUES, text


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
        (workbook(Sheet1=[["id", "cost"], [0, 0.5], [1, -1], [2, 2]]), NUMBERED),
    ],
    ids=range(9),
)
def test_reads(save, content, network):
    assert read_player_values(save(content), network).tolist() == VALUES


def test_one_of_several_columns_is_chosen_by_its_header(save):
    path = save("name,c,Threshold\nAnn Lee,1,.5\nBo,1,-1\nNA,1,2\n")
    assert read_player_values(path, NAMED, "threshold").tolist() == VALUES
    with pytest.raises(InputError, match="which of the columns 'c', 'Threshold' holds the values"):
        read_player_values(path, NAMED)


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
        ("1\n2\n3\n", "line 1: no row has a player"),
    ],
)
def test_refuses_with_file_line_and_cause(save, text, message):
    with pytest.raises(InputError, match=rf"net\.txt, {message}"):
        read_player_values(save(text), NAMED)
