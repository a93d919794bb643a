"""Files as people distribute them, against counts made independently."""

import csv
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netgames as ng
from tests.readers.writers import contents, sketch

REAL = Path(__file__).parents[3] / "shared" / "networks"
LISTED, SAVED = (
    list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []
    for path in (REAL / "expected.csv", REAL / "as-saved" / "expected.csv")
)
SMALL = {
    "bare_vertices.net": "1-2, 2-3, 4",
    "excel_semicolons.csv": "Málaga-São Paulo, Málaga-Köln",
    "hash_in_names.txt": "desk-room#1, lamp-room#2, hall#1-door",
    "id_gaps.edges": "10-20, 20-5000",
    "labelled_matrix.csv": "north-south, north-east",
    "matrix_market.edges": "1-2, 2-3, 4",
    "mixed_separators.txt": "1-2, 2-3, 3-1",
    "no_labels.gml": "4-7, 9",
    "two_relations.net": "mill-bakery, bakery-cafe",
}


@pytest.mark.parametrize("name", SMALL)
def test_small_files(name):
    assert contents(ng.read_network(Path(__file__).parent / "small" / name)) == sketch(SMALL[name])


@pytest.mark.skipif(not LISTED, reason="the real network files are not distributed with the project")
@pytest.mark.parametrize("row", LISTED, ids=[row["file"] for row in LISTED])
def test_real_files_have_their_counts_and_reach_a_nash_equilibrium(row):
    net = ng.read_network(REAL / row["file"])
    counts = [net.n, net.edge_count, net.degrees.max(), np.count_nonzero(net.degrees == 0)]
    assert counts == [int(row[key]) for key in ("nodes", "edges", "max_degree", "isolated")]

    cooperates = ng.simulate(net, ng.BestShot(), ng.BestResponse(), seed=1).state.astype(bool)
    # In best-shot's equilibria, exactly those cooperate who have no cooperating neighbour.
    served = np.zeros(net.n, dtype=bool)
    served[net.indices[np.repeat(cooperates, net.degrees)]] = True
    assert np.array_equal(cooperates, ~served)


@pytest.mark.skipif(not SAVED, reason="these files are not distributed with the project")
@pytest.mark.parametrize("row", SAVED, ids=[row["file"] for row in SAVED])
def test_files_as_other_programs_save_them(row):
    net = ng.read_network(REAL / "as-saved" / row["file"], columns=[2, 3] if row["file"] == "time_first.dat" else None)
    assert (net.n, net.edge_count) == (int(row["nodes"]), int(row["edges"]))


def igraph_total(path):
    graph = igraph.Graph.Read_Pajek(str(path))
    return sum(graph.es["weight"])


def table_total(path):
    table = pd.read_csv(path, skipinitialspace=True).rename(columns=lambda name: name.strip("# ").lower())
    return nx.from_pandas_edgelist(table, edge_attr="weight", create_using=nx.MultiGraph).size("weight")


@pytest.mark.skipif(not LISTED, reason="the real network files are not distributed with the project")
@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("USAir97.net", igraph_total),
        ("LesMiserables.gexf", lambda path: nx.read_gexf(path).size("weight")),
        ("marvel-unimodal-edges.csv", table_total),
        ("edges.csv", table_total),
    ],
)
def test_total_weights_agree_with_igraph_and_networkx(name, total):
    net = ng.read_network(REAL / name, weights=True)
    assert net.edge_weights().sum() == pytest.approx(total(REAL / name), rel=1e-12)
