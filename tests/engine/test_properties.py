"""What holds on any network, checked on seeded random ones."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netgames as ng
from netgames.engine.settings import Settings
from netgames.engine.sparse.candidates import CEILINGS
from netgames.engine.sparse.population import Population
from netgames.engine.sparse.state import cells_of
from netgames.model.tables import tabulate
from tests.engine.exact import Model

pytestmark = pytest.mark.slow

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
tenths = st.integers(1, 9).map(lambda tenth: tenth / 10)
entries = st.integers(-10, 20).map(lambda tenth: tenth / 10)
paper_games = st.builds(ng.BestShot, tenths) | st.builds(ng.Coordination, tenths, tenths)
matrix_games = st.builds(ng.MatrixGame, entries, entries, entries, entries, st.booleans())
games = paper_games | matrix_games | st.builds(ng.PublicGoods, st.integers(1, 3), tenths)
# Under a neighbour rule, such as Fermi's, sleeping players are in no list.
rules = st.sampled_from([ng.BestResponse(), ng.Logit(0.2), ng.ProportionalImitation(), ng.ProportionalImitation(0.3)])
seeds = st.integers(0, 2**32)


@st.composite
def graphs(draw):
    n, density, rng = draw(st.integers(1, 50)), draw(st.integers(0, 4)), np.random.default_rng(draw(seeds))
    edges = rng.integers(n, size=(density * n, 2))
    edges[: draw(st.integers(0, 40)), 0] = 0  # a hub
    return n, edges.tolist()


@seeded
@given(graphs(), paper_games | matrix_games, seeds)
def test_a_best_response_rest_is_a_nash_equilibrium(graph, game, seed):
    run = ng.simulate(ng.Network.from_edges(*graph), game, ng.BestResponse(), seed=seed)
    model = Model(*graph, game, ng.BestResponse())
    assert (run.stop, run.nash, run.u_inf) == ("rest", True, 0)
    assert all(model.gain(run.state.tolist(), player) <= 0 for player in range(model.n))


@seeded
@given(graphs(), seeds)
def test_a_best_shot_rest_is_a_maximal_independent_set(graph, seed):
    network = ng.Network.from_edges(*graph)
    cooperators = np.flatnonzero(ng.simulate(network, ng.BestShot(), ng.BestResponse(), seed=seed).state).tolist()
    drawn = nx.empty_graph(network.n)
    drawn.add_edges_from(network.edges().tolist())
    assert drawn.subgraph(cooperators).number_of_edges() == 0
    assert nx.is_dominating_set(drawn, cooperators)


@seeded
@given(graphs(), games, seeds)
def test_imitation_rests_exactly_when_nobody_can_change(graph, game, seed):
    rule = ng.ProportionalImitation()
    run = ng.simulate(ng.Network.from_edges(*graph), game, rule, q=0.5, seed=seed, max_rounds=300)
    model = Model(*graph, game, rule)
    stuck = all(model.chance(run.state.tolist(), player) == 0 for player in range(model.n))
    assert (run.stop == "rest") == stuck


@pytest.mark.parametrize("epsilon", [0, 0.02])
@settings(seeded, max_examples=120)
@given(graphs(), games, rules, st.sampled_from([0.3, 1]), seeds)
def test_kept_counts_equal_recounted_ones(epsilon, graph, game, rule, q, seed):
    network, rng = ng.Network.from_edges(*graph), np.random.default_rng(seed)
    tables, model = tabulate(game, rule, np.unique(network.degrees), epsilon), Model(*graph, game, rule, epsilon)

    def populate(state):
        return Population(network, tables, rule, Settings(q, epsilon), state.astype(np.uint8), None, rng)

    population = populate(rng.integers(2, size=network.n))
    first_payoff = population.payoffs().sum()
    population.play(7)
    state, players = population.actions(), range(network.n)
    actions = state.tolist()

    assert np.array_equal(population.state.records, populate(state).state.records)
    assert np.array_equal(cells_of(network, tables, state.astype(np.uint8)) & 1, state)
    assert population.counters["cooperators"] == state.sum()
    assert np.array_equal(population.state.cooperators_by_degree, np.bincount(network.degrees, state))
    assert population.counters["unsatisfied"] == sum(model.gain(actions, player) > 0 for player in players)
    total = float(sum(model.payoff(actions, player) for player in players))
    assert first_payoff + population.counters["payoff"] == pytest.approx(total, abs=1e-8)

    # The law is exact only if each player's strongest list covers its chance, and holds it once.
    candidates, ceiling, listed = population.candidates, np.zeros(network.n), np.zeros(network.n, int)
    for level in reversed(range(candidates.size.size)):
        members = candidates.members[level, : candidates.size[level]]
        ceiling[members] = CEILINGS[level]
        np.add.at(listed, members, 1 << level)
    assert np.array_equal(listed, candidates.listed)
    assert all(model.chance(actions, player) <= ceiling[player] * (1 + 1e-9) for player in players)
