import gzip

import pytest

from netgames.errors import InputError
from netgames.networks.network import Network
from netgames.readers import read_listed
from tests.readers.writers import workbook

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
    mask = read_listed(save(content), NETWORK).mask
    assert {name for name, chosen in zip(NAMES, mask, strict=True) if chosen} == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ann\nAnn Le\n", "line 2: the network has no player 'Ann Le'; did you mean 'Ann Lee'"),
        ("Ann\nAnn 2\n", "line 2: the network has no player"),
        ("Anne\nZoë\n", "line 1: the network has no player 'Anne'"),
        ("Anne\n\nZoë\n", "line 1: the network has no player 'Anne'"),
        ("Ann Smith\nZoë\n", "line 1: the network has no player"),
        ("Ann, Bob\nZoë\n", "line 1: "),
        ("7, 12, 13\n", "line 1: the network has no player '13'"),
        ('name,age\n"Bo\nand Cy",3\nAnn,4\n', "line 2: the network has no player"),
        ("07\n", "no player '07'"),
        ("name,cooperates\nAnn,1\nZoë,0\n", "column 2 seems to say who cooperates"),
        ("7,12\n12,007\n", "which of several columns"),
        ("Ann\n#N/A\n", "line 2: the spreadsheet error"),
        ("name\n", "names no player"),
        ("", "empty"),
    ],
)
def test_refuses(save, text, message):
    with pytest.raises(InputError, match=rf"net\.txt.*{message}"):
        read_listed(save(text), NETWORK)


def test_players_without_names_are_numbered_from_zero(save):
    assert read_listed(save("0\n2\n"), Network.from_edges(3, [(0, 1)])).mask.tolist() == [True, False, True]


@pytest.mark.parametrize("names", [["Ann Lee", "NA"], ["12", "7"]])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        (",0\n", "{0},{name}\n"),
        ("0\n", "{name}\n"),
        ("", "{0},{name}\n"),
        (",degree\n", "{name},3{0}\n"),
        ('"","x"\n', '"{1}","{name}"\n'),
        ('"x"\n', '"{name}"\n'),
        ('"x"\n', '"{1}" "{name}"\n'),
        ('"id"\n', '"{1}" "{name}"\n'),
        ("V1\n", "{1}\t{name}\n"),
    ],
)
def test_the_header_and_index_of_pandas_and_r(save, header, row, names):
    text = header + "".join(row.format(index, index + 1, name=name) for index, name in enumerate(names))
    assert {NAMES[player] for player in read_listed(save(text), NETWORK).mask.nonzero()[0]} == set(names)


@pytest.mark.parametrize(
    ("text", "players", "version", "note"),
    [
        (",0\n0,5\n1,7\n", [5, 7], 1, None),
        ('"","x"\n"1",5\n"2",7\n', [5, 7], 1, None),
        ('"id"\n"1" 5\n', [5], 2, None),
        ("id\n1 5\n2 7\n", [5, 7], 1, None),
        ("5.0\n7.0\n", [5, 7], 1, None),
        ("id\n5\nNA\n7\n", [5, 7], 1, "line 3 is a missing value"),
        ("0\n5\n7\n", [5, 7], 1, "line 1 ('0') is no player"),
    ],
)
def test_an_index_is_told_from_numbered_players(save, text, players, version, note):
    listing = read_listed(save(text), Network.from_edges(9, [], list("123456789")))
    assert ((listing.mask.nonzero()[0] + 1).tolist(), listing.version) == (players, version)
    assert note in listing.summary if note else listing.summary is None


@pytest.mark.parametrize("text", ["0,5\n1,7\n", ",0\n5,3\n7,4\n"])
def test_two_columns_that_could_both_be_players_are_refused(save, text):
    with pytest.raises(InputError, match="which of several columns"):
        read_listed(save(text), Network.from_edges(9, []))
