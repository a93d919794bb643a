import hashlib
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import netgames as ng
from netgames.errors import ParameterError
from netgames.networks import GENERATOR_VERSION
from netgames.networks.recipes import (
    BarabasiAlbert,
    CorrelatedScaleFree,
    ErdosRenyi,
    Lattice,
    RandomRegular,
    ScaleFree,
    WattsStrogatz,
)
from netgames.networks.structure import clustering
from tests.networks.checks import assert_simple, same

KINDS = [ErdosRenyi, ScaleFree, CorrelatedScaleFree, RandomRegular, BarabasiAlbert, WattsStrogatz, Lattice]


@pytest.mark.parametrize("kind", KINDS)
def test_defaults_give_a_simple_network_of_the_expected_size(kind):
    recipe = kind(1e4)
    net = recipe.build(0)
    assert_simple(net)
    assert net.n == 10_000
    assert net.edge_count == pytest.approx(recipe.expected_edges, rel=0.05)


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_fixes_the_network_in_any_thread(kind):
    recipe = kind(900)
    serial = [recipe.build(seed) for seed in range(6)]
    with ThreadPoolExecutor(3) as pool:
        assert all(map(same, serial, pool.map(recipe.build, range(6))))
    assert same(serial[0], serial[1]) != recipe.is_random


def test_a_seed_gives_other_networks_only_under_a_new_generator_version():
    digest = hashlib.sha256(b"".join(kind(400).build(1).indices.tobytes() for kind in KINDS)).hexdigest()
    assert (GENERATOR_VERSION, digest[:12]) == (2, "a6f7e434598f")


def test_values_are_stored_in_one_form():
    assert repr(ErdosRenyi(1e3, 9)) == repr(ErdosRenyi(np.int64(1000), 9.0))
    assert repr(WattsStrogatz(100.0, 4.0, 1)) == "WattsStrogatz(n=100, m=4, rewire=1.0)"


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (ErdosRenyi, (10.5, 3), "n=10.5 is not a whole number"),
        (ErdosRenyi, (10, 10), "m=10 .* at most 9"),
        (ErdosRenyi, (10, math.nan), "m=nan"),
        (ErdosRenyi, (10, 0), "m=0"),
        (ErdosRenyi, (1e9, 9), "n=1000000000 .* edges"),
        (ScaleFree, (100, 2.5, 10), "k_min=10 .* at most 9"),
        (ScaleFree, (100, 1, 3), "gamma=1"),
        (ScaleFree, (100, 2.5, 3, "exact"), "degrees=exact .* rounded or discrete"),
        (ScaleFree, (11, 2.5, 3), "n=11 .* choose 12"),
        (CorrelatedScaleFree, (1e4, 2.5, 3, 0.6), "beta=0.6 .* from -0.28 to 0.33"),
        (CorrelatedScaleFree, (1e4, 2.5, 3, -0.29, "discrete"), "beta=-0.29 .* from -0.28 to 0.36"),
        (RandomRegular, (101, 9), "m=9 .* choose 8 or 10"),
        (RandomRegular, (100, 4.5), "m=4.5 .* choose 4 or 5"),
        (BarabasiAlbert, (100, 9), "m=9 .* choose 8 or 10"),
        (BarabasiAlbert, (100, 1), "m=1 .* choose 2$"),
        (WattsStrogatz, (10, 9), "m=9 .* choose 8$"),
        (WattsStrogatz, (100, 4, 1.5), "rewire=1.5"),
        (Lattice, (1000,), "n=1000 .* choose 961 or 1024"),
        (Lattice, (4,), "n=4 .* at least 9"),
        (Lattice, (9, 2, "no"), "periodic=no"),
    ],
)
def test_what_cannot_be_given_is_refused_with_the_way_out(kind, arguments, message):
    with pytest.raises(ParameterError, match=f"^{message}"):
        kind(*arguments)


def test_erdos_renyi_joins_each_pair_independently():
    counts = [ng.erdos_renyi(5, 2, seed=seed).edge_count for seed in range(1000)]
    assert np.mean(counts) == pytest.approx(5, abs=0.2)  # binomial: 10 pairs, p = 1/2
    assert np.var(counts) == pytest.approx(2.5, abs=0.45)


@pytest.mark.parametrize(("n", "m"), [(2, 1), (101, 4), (100, 9), (40, 35), (20, 19)])
def test_regular_degrees_are_exact(n, m):
    assert set(ng.random_regular(n, m).degrees) == {m}


def test_barabasi_albert_attaches_in_proportion_to_degree():
    net = ng.barabasi_albert(40_000, 4)
    assert net.edge_count == 80_000
    k = np.arange(2, 6)
    assert net.degree_counts[k] / net.n == pytest.approx(12 / (k * (k + 1) * (k + 2)), abs=0.01)


@pytest.mark.parametrize("rewire", [0, 0.2, 1])
def test_watts_strogatz_moves_the_given_share_of_edges(rewire):
    net = ng.watts_strogatz(5000, 8, rewire)
    span = np.diff(net.edges()).ravel()
    assert net.edge_count == 20_000
    assert np.mean(np.minimum(span, net.n - span) > 4) == pytest.approx(rewire, abs=0.012)
    assert clustering(net) == pytest.approx(9 / 14 * (1 - rewire) ** 3, abs=0.025)


def test_lattices():
    assert ng.lattice(9, periodic=False).degrees.tolist() == [2, 3, 2, 3, 4, 3, 2, 3, 2]
    assert set(ng.lattice(1000, dim=3).degrees) == {6}
    assert Lattice(1000, 3, False).expected_edges == ng.lattice(1000, 3, False).edge_count
