import itertools

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from netgames import InputError, Network
from netgames.networks.cache import NetworkCache
from netgames.networks.cache_file import read_network_file
from netgames.networks.structure import clustering

ROWS, WEIGHTS = [(0, 1), (1, 0), (0, 1), (2, 1), (3, 3), (0, 3)], [1, 2, 4, 0.5, 9, 0]


def dense(network):
    weights = np.ones(network.indices.size) if network.weights is None else network.weights
    return sparse.csr_array((weights, network.indices, network.indptr), shape=(network.n, network.n)).toarray()


def test_repeats_add_up_and_zero_is_no_tie():
    network = Network.from_edges(4, ROWS, weights=WEIGHTS)
    assert (network.edges().tolist(), network.edge_weights().tolist()) == ([[0, 1], [1, 2]], [7, 0.5])
    assert network.strengths.tolist() == [7, 7.5, 0.5, 0]
    assert network.watchers is network
    assert not network.is_plain
    assert not network.weights.flags.writeable


def test_a_follower_watches_the_second_player_and_an_influencer_is_watched():
    follows = Network.from_edges(4, ROWS, weights=WEIGHTS, direction="follows")
    assert (follows.edges().tolist(), follows.edge_weights().tolist()) == ([[0, 1], [1, 0], [2, 1]], [5, 2, 0.5])
    assert (follows.edge_count, follows.degrees.tolist()) == (3, [1, 1, 1, 0])
    assert follows.watchers.strengths.tolist() == [2, 5.5, 0, 0]
    assert follows.watchers.digest == Network.from_edges(4, ROWS, weights=WEIGHTS, direction="influences").digest


@pytest.mark.parametrize(("weights", "expected"), [([2, 2, 3, 3], [2, 3]), ([2, 2, 3, 4], [4, 7])])
def test_rows_count_once_only_if_each_has_a_mirror_of_equal_weight(weights, expected):
    network = Network.from_edges(3, [(0, 1), (1, 0), (1, 2), (2, 1)], weights=weights)
    assert network.edge_weights().tolist() == expected


@pytest.mark.parametrize("direction", ["none", "follows"])
def test_sums_do_not_depend_on_the_order_of_rows(direction):
    orders = list(itertools.permutations([0.1, 0.2, 0.3, 1e-17]))
    assert len({np.cumsum(order)[-1] for order in orders}) > 1
    assert len({Network.from_edges(2, [(0, 1)] * 4, weights=w, direction=direction).digest for w in orders}) == 1


@pytest.mark.parametrize("direction", ["none", "follows", "influences"])
def test_every_library_gives_the_same_weights(direction):
    matrix = np.random.default_rng(0).integers(0, 4, (8, 8)) * (1 - np.eye(8)) / 4
    expected = {"none": matrix + matrix.T, "follows": matrix, "influences": matrix.T}[direction]
    drawn = nx.from_numpy_array(matrix, create_using=nx.DiGraph)
    for graph in (matrix, sparse.csr_array(matrix), drawn, igraph.Graph.Weighted_Adjacency(matrix)):
        assert np.array_equal(dense(Network.of(graph, weights=True, direction=direction)), expected)
        assert np.array_equal(dense(Network.of(graph, direction=direction)), expected > 0)
        assert Network.of(graph).is_plain


def test_an_undirected_graph_stays_so_and_its_parallel_ties_add_up():
    graph = nx.MultiGraph([(0, 1, {"calls": 2}), (1, 0, {"calls": 2})])
    for form in (graph, igraph.Graph.from_networkx(graph)):
        network = Network.of(form, weights="calls", direction="follows")
        assert (network.directed, network.edge_weights().tolist()) == (False, [4])
    assert Network.of(network) is network


def test_measures_of_shape_ignore_directions():
    graph = nx.gnm_random_graph(300, 330, seed=1, directed=True)
    directed, plain = Network.of(graph, direction="follows"), Network.of(graph)
    assert set(np.flatnonzero(directed.largest_component)) == max(nx.weakly_connected_components(graph), key=len)
    assert (directed.knn_slope, clustering(directed)) == (plain.knn_slope, clustering(plain))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Network.from_edges(2, [(0, 1)], weights=[-1]), "from 0 to 1 has the weight -1"),
        (lambda: Network.from_edges(2, [(0, 1)], weights=np.array([np.nan])), "the weight nan"),
        (lambda: Network.from_edges(2, [(0, 1)], weights=["3"]), "the weight '3'"),
        (lambda: Network.from_edges(2, [(0, 1)], weights=True), "one number for each of the 1 edges"),
        (lambda: Network.from_edges(2, [(0, 1)] * 2, weights=[1e308] * 2), "more than a float"),
        (lambda: Network.from_edges(2, [(0, 1)], direction="in"), "direction=in is unknown"),
        (lambda: Network.of(nx.Graph([("a", "b", {"weight": 1}), ("b", "c")]), weights=True), "b to c has no weight"),
        (lambda: Network.of(nx.Graph([(0, 1, {"calls": 1})]), weights=True), "choose one of calls"),
        (lambda: Network.of(np.eye(2), weights="calls"), "choose True"),
        (lambda: Network.of(Network.from_edges(2, []), weights=True), "where it is built"),
        (lambda: Network.of("edges.csv"), "read_network a file"),
    ],
)
def test_bad_weights_and_directions_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_the_digest_and_the_cache_keep_everything(tmp_path):
    choices = itertools.product([None, "abcd", ["é", "b\n", "", "d"]], [None, WEIGHTS, [1] * 6], ["none", "follows"])
    networks = [Network.from_edges(4, ROWS, names, weights=w, direction=way) for names, w, way in choices]
    assert len({network.digest for network in networks}) == len(networks)
    for network in networks:
        NetworkCache(tmp_path).get(network.digest, lambda network=network: network)
        loaded = NetworkCache(tmp_path).get(network.digest, pytest.fail)
        assert loaded.digest == network.digest
        assert np.array_equal(loaded.largest_component, network.largest_component)


def test_a_file_cached_by_version_0_1_still_loads(tmp_path):
    path = tmp_path / "old.network"
    path.write_bytes(
        bytes.fromhex("50e5b4da0000000003000000000000000200000000000000000000000000f87f")
        + bytes.fromhex("000000000100000001000000020000000200000000000000010001")
    )
    network = read_network_file(path, "old")
    assert network.digest == Network.from_edges(3, [(0, 2)]).digest
    assert network.largest_component.tolist() == [True, False, True]
