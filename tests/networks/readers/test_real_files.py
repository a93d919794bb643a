"""Files as people distribute them, against counts made independently."""

import csv
from pathlib import Path

import numpy as np
import pytest

import netgames as ng
from tests.networks.readers.writers import contents, sketch

REAL = Path(__file__).parents[4] / "shared" / "networks"
LISTED = list(csv.DictReader((REAL / "expected.csv").read_text("utf-8").splitlines())) if REAL.is_dir() else []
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
