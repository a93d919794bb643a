"""Tables of players beside a network file, through the command's keys."""

import csv

import pytest

from netgames.errors import InputError
from netgames.study.players import Tabled
from netgames.study.topologies import FromFile
from tests.e2e.commands import ROOT, key_of, point_of, write_files

REAL = ROOT.parent / "shared" / "networks" / "with-players"
EXPECTED = REAL / "expected.csv"
ROWS = list(csv.DictReader(EXPECTED.read_text("utf-8").splitlines())) if EXPECTED.exists() else []
LINE = "topology=file topology.path=ties.csv players=file players.key=c players.path=players.csv"
TIES = "from,to\nAda,Ben\nBen,Cy\n"


def test_the_column_is_chosen_by_its_key_and_is_part_of_the_point():
    write_files({"ties.csv": TIES, "players.csv": "id,age,cost\nAda,30,0.1\nBen,37,0.2\nCy,44,0.3\n"})
    point = point_of(f"{LINE} players.column=cost")
    assert point.players.draw(point.topology.sample, 0, None).tolist() == [0.1, 0.2, 0.3]
    assert "column 'cost'" in point.players.notes(point.topology)[0]
    assert point.params["players.column"] == "cost"
    assert point.key != key_of(f"{LINE} players.column=age")
    with pytest.raises(InputError, match=r"'age', 'cost' holds the values; set players\.column"):
        point_of(LINE)
    with pytest.raises(InputError, match=r"players\.column=0 names no column"):
        point_of(f"{LINE} players.column=0")


def test_a_player_without_ties_joins_the_network():
    write_files({"ties.csv": TIES, "players.csv": "name,c\nAda,0.1\nAl,0.4\nBen,0.2\nCy,0.3\n"})
    players, ties = Tabled("c", "players.csv"), FromFile("ties.csv")
    topology = players.completed(ties)
    assert (topology.sample.names, topology.sample.degrees.tolist()) == (["Ada", "Al", "Ben", "Cy"], [1, 0, 2, 1])
    assert players.draw(topology.sample, 0, None).tolist() == [0.1, 0.4, 0.2, 0.3]
    assert topology.notes[-1] == "The table adds 1 player without ties: 'Al'."
    assert topology.values == ties.values and topology.identity != ties.identity


@pytest.mark.skipif(not ROWS, reason="these files are not distributed with the project")
@pytest.mark.parametrize("row", ROWS, ids=[row["file"] for row in ROWS])
def test_real_cases(row, monkeypatch):
    monkeypatch.chdir(REAL)
    line, total = f"topology=file topology.path={row['file']} {row['keys to pass']}", row["total weight"]
    if row["file"] == "two_mode.csv":
        with pytest.raises(InputError, match="two-mode"):
            key_of(line)
        return
    if total.startswith("refuse") or row["file"] == "repeated_rows.csv":
        with pytest.raises(InputError, match=r"has no weights.* count"):
            key_of(line)
        line, total = line.replace("weights=true", "weights=count"), total.removeprefix("refuse, or ").split()[0]
    point = point_of(line + " players.column=reluctance" * ("two_columns" in line))
    network = point.topology.sample
    assert (network.n, network.edge_count) == (int(row["nodes"]), int(row["edges"]))
    assert not total or network.edge_weights().sum() == float(total)
    if point.players:
        values = [30, 37, 44, 51] if "wrong_column" in line else [0.1, 0.2, 0.3, 0.4, 0.5][: network.n]
        assert point.players.draw(network, 0, None).tolist() == values
