import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from netgames import InputError, Network
from netgames.networks import components
from netgames.networks.structure import clustering
from tests.networks.checks import assert_simple


@pytest.mark.parametrize("dtype", [np.int8, np.uint32, np.int64])
@pytest.mark.parametrize("order", ["C", "F"])
def test_from_edges_drops_loops_and_merges_double_edges(dtype, order):
    net = Network.from_edges(5, np.array([[2, 0], [0, 2], [1, 1], [3, 2]], dtype=dtype, order=order))
    assert_simple(net)
    assert net.edges().tolist() == [[0, 2], [2, 3]]
    assert net.degrees.tolist() == [1, 0, 2, 1, 0]


def test_from_networkx_takes_nodes_as_names():
    graph = nx.MultiDiGraph([(70, "b"), ("b", 70), (70, "b"), ((1, 2), "b"), (70, 70)])
    graph.add_node("alone")
    net = Network.from_networkx(graph)
    assert net.names == ["70", "b", "(1, 2)", "alone"]
    assert net.edges().tolist() == [[0, 1], [1, 2]]


def test_from_igraph_keeps_names_and_isolated_players():
    import igraph

    graph = igraph.Graph(4, [(2, 0), (0, 2), (1, 1)], directed=True)
    assert Network.from_igraph(graph).names is None
    graph.vs["name"] = list("abcd")
    net = Network.from_igraph(graph)
    assert (net.names, net.edges().tolist()) == (list("abcd"), [[0, 2]])


def test_from_scipy_reads_entries_that_are_not_zero():
    matrix = sparse.coo_array(([0.5, 0, -1, 2, -2, 1], ([0, 0, 3, 1, 1, 2], [1, 2, 0, 2, 2, 2])), shape=(4, 4))
    for form in matrix, sparse.csr_matrix(matrix), matrix.toarray():
        assert Network.from_scipy(form).edges().tolist() == [[0, 1], [0, 3]]
    assert matrix.nnz == 6


@pytest.mark.parametrize(
    ("convert", "graph", "message"),
    [
        (Network.from_scipy, np.ones((2, 3)), "square"),
        (Network.from_scipy, np.full((2, 2), np.nan), "NaN"),
        (Network.from_scipy, "edges.csv", "expected a scipy"),
        (Network.from_igraph, nx.path_graph(3), "not networkx.Graph"),
        (Network.from_networkx, [(0, 1)], "expected a networkx"),
        (Network.from_networkx, nx.Graph(), "n=0"),
    ],
)
def test_what_is_not_a_network_is_refused(convert, graph, message):
    with pytest.raises(InputError, match=message):
        convert(graph)


@pytest.mark.parametrize("edges", [0, 60, 150, 200, 600])
def test_largest_component_agrees_with_networkx(edges, monkeypatch):
    monkeypatch.setattr(components, "_CHUNK", 64)
    for seed in range(10):
        graph = nx.gnm_random_graph(300, edges, seed=seed)
        found = np.flatnonzero(Network.from_networkx(graph).largest_component)
        assert set(found) == max(nx.connected_components(graph), key=len)


def test_knn_slope_agrees_with_networkx():
    graph = nx.gnm_random_graph(200, 250, seed=0)
    graph.add_node(200)
    knn = nx.average_degree_connectivity(graph)
    k = [degree for _, degree in graph.degree if degree]
    slope = np.polyfit(np.log(k), np.log([knn[degree] for degree in k]), 1)[0]
    assert Network.from_networkx(graph).knn_slope == pytest.approx(slope)


def test_knn_slope_needs_two_degrees():
    assert Network.from_networkx(nx.star_graph(5)).knn_slope == pytest.approx(-1)
    assert Network.from_edges(3, [[0, 1]]).knn_slope is None
    assert Network.from_edges(3, []).knn_slope is None


def test_clustering_agrees_with_networkx():
    graph = nx.karate_club_graph()
    exact = np.mean([value for node, value in nx.clustering(graph).items() if graph.degree[node] > 1])
    assert clustering(Network.from_networkx(graph)) == pytest.approx(exact, abs=0.015)
    assert clustering(Network.from_networkx(nx.complete_graph(6))) == 1
    assert clustering(Network.from_edges(3, [[0, 1]])) == 0
