import itertools
import math

import igraph
import numpy as np
import pytest

import netgames as ng
from netgames.theory import critical_ratio
from netgames.theory.coalescence import MAX_PLAYERS, has_critical_ratio

pytestmark = pytest.mark.filterwarnings("error")

EDGES = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0), (0, 2), (5, 6)]
WEIGHTS = [3, 0.2, 4, 0.5, 2.5, 0.3, 0.1, 1]


@pytest.mark.parametrize(
    ("graph", "ratio"),
    [
        (igraph.Graph.Famous("Petersen"), pytest.approx(6)),
        (igraph.Graph.Famous("Zachary"), pytest.approx(7.768, abs=5e-4)),
        (igraph.Graph.Ring(200), pytest.approx(198 / 98)),
        (igraph.Graph.Full(7), pytest.approx(-6)),
        (igraph.Graph.Star(9), math.inf),
        (igraph.Graph.Ring(4), math.inf),
        (igraph.Graph.Full(2), math.inf),
    ],
)
def test_published_ratios(graph, ratio):
    assert critical_ratio(ng.Network.from_igraph(graph)) == ratio


def fixation(ties, b, selection=1e-5):
    """From the whole Markov chain of death–birth, at c = 1."""
    n = len(ties)
    states = np.array(list(itertools.product((0, 1), repeat=n)))[:, ::-1]
    fitness = np.exp(selection * (b * states @ ties / ties.sum(axis=0) - states))
    switches = abs((fitness * states) @ ties / (fitness @ ties) - states)
    generator = np.diag(-switches.sum(axis=1))
    index = np.arange(2**n)[:, None]
    generator[index, index ^ (1 << np.arange(n))] = switches
    return np.linalg.solve(generator[1:-1, 1:-1], -generator[1:-1, -1])[2 ** np.arange(n) - 1].mean()


def test_with_weights_it_is_where_a_cooperator_fixes_as_often_as_a_neutral_mutant():
    ties = np.zeros((7, 7))
    ties[tuple(zip(*EDGES, strict=True))] = WEIGHTS
    ratio = critical_ratio(ng.Network.from_edges(7, EDGES, weights=WEIGHTS))
    assert fixation(ties + ties.T, 0.999 * ratio) < 1 / 7 < fixation(ties + ties.T, 1.001 * ratio)


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (ng.Network.from_edges(8, EDGES), "1 of the 8 players"),
        (ng.Network.from_edges(7, EDGES, direction="follows"), "directed"),
        (ng.Network.from_edges(MAX_PLAYERS + 1, EDGES), "from 2 to 3,000"),
        (ng.Network.from_edges(4, [(0, 1), (1, 2), (2, 3)], weights=[1, 1e-14, 1]), "all but disconnected"),
        ({3: 1}, "needs a Network"),
    ],
)
def test_what_it_does_not_cover_is_refused(network, message):
    with pytest.raises(ng.InputError, match=message):
        critical_ratio(network)


class Gift:
    def payoff(self, x, s, k):
        return 1 + 0.7 * s / k - 0.1 * x


def test_it_applies_by_the_form_of_the_payoffs():
    summed = ng.MatrixGame(R=2, S=-1, T=3, P=0)
    assert has_critical_ratio(ng.MatrixGame(R=2, S=-1, T=3, P=0, average=True), ng.DeathBirth())
    assert has_critical_ratio(Gift(), ng.DeathBirth())
    assert has_critical_ratio(summed, ng.DeathBirth(), [3])
    assert not has_critical_ratio(summed, ng.DeathBirth(), [3, 4])
    assert not has_critical_ratio(ng.MatrixGame(R=1, S=-1, T=3, P=0, average=True), ng.DeathBirth())
    assert not has_critical_ratio(Gift(), ng.Fermi())
    assert not has_critical_ratio(Gift(), ng.DeathBirth(), update="sync")
    assert not has_critical_ratio(Gift(), ng.DeathBirth(), epsilon=0.01)
