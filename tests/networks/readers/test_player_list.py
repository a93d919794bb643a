import gzip

import pytest

from netgames.errors import InputError
from netgames.networks.network import Network
from netgames.networks.readers import read_player_list
from tests.networks.readers.writers import workbook

NAMES = ["7", "007", "NA", "Ann", "Ann Lee", "Lee, Bo", "Zoë", "#1", "12"]
NETWORK = Network.from_edges(len(NAMES), [(0, 1)], NAMES)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("007\nNA\n", {"007", "NA"}),
        ("Ann Lee\nLee, Bo\n", {"Ann Lee", "Lee, Bo"}),
        ('"Lee, Bo"\r\n\r\n Ann \r\nAnn', {"Lee, Bo", "Ann"}),
        ("# chosen\n#1\n% and\n7\n", {"#1", "7"}),
        ("Zoe\u0308\n".encode("utf-16"), {"Zoë"}),
        ("Player\rZoë\r".encode("cp1252"), {"Zoë"}),
        ("7, 12, Ann Lee\n", {"7", "12", "Ann Lee"}),
        ("7 12 NA", {"7", "12", "NA"}),
        ("Ann,\nZoë,\n", {"Ann", "Zoë"}),
        ("sep=;\nSeeds of 2024;\n;\nage;Name\n12;Ann\n7;Zoë\n", {"Ann", "Zoë"}),
        (",name\n0,Ann\n1,7\n", {"Ann", "7"}),
        ("Those who start out\n\nAnn\n", {"Ann"}),
        (gzip.compress(b"Ann\n"), {"Ann"}),
        (workbook(Sheet1=[["id"], [7.0], ["007"]]), {"7", "007"}),
    ],
    ids=range(14),
)
def test_reads(save, content, names):
    mask = read_player_list(save(content), NETWORK)
    assert {name for name, chosen in zip(NAMES, mask, strict=True) if chosen} == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ann\nAnn Le\n", "line 2: the network has no player 'Ann Le'; did you mean 'Ann Lee'"),
        ("Anne\nZoë\n", "line 1: the network has no player 'Anne'"),
        ("Anne\n\nZoë\n", "line 1: the network has no player 'Anne'"),
        ("Ann Smith\nZoë\n", "line 1: the network has no player"),
        ("Ann, Bob\nZoë\n", "line 1: "),
        ("7, 12, 13\n", "line 1: the network has no player '13'"),
        ("07\n", "no player '07'"),
        ("name,cooperates\nAnn,1\nZoë,0\n", "column 2 seems to say who cooperates"),
        ("7,12\n12,007\n", "which of several columns"),
        ("name\n", "names no player"),
        ("", "empty"),
    ],
)
def test_refuses(save, text, message):
    with pytest.raises(InputError, match=rf"net\.txt.*{message}"):
        read_player_list(save(text), NETWORK)


def test_players_without_names_are_numbered_from_zero(save):
    assert read_player_list(save("0\n2\n"), Network.from_edges(3, [(0, 1)])).tolist() == [True, False, True]
