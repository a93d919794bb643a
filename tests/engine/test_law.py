"""The kernels sample the model's law exactly: state distributions against the full Markov chain."""

import numpy as np
import pytest

import netgames as ng
from tests.engine.exact import Model, all_states, codes, p_value, transition_matrix

pytestmark = pytest.mark.slow

# A thousand comparisons are made, so a true kernel fails any of them once in a thousand streams.
SIGNIFICANCE = 1e-6
COPIES = 10_000

GRAPHS = {
    "path and isolated": (5, [(0, 1), (1, 2), (2, 3)], [1, 0, 1, 1, 0]),
    "star": (6, [(0, leaf) for leaf in range(1, 6)], [0, 1, 1, 1, 0, 0]),
    "clique with tails": (
        8,
        [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (0, 4), (4, 5), (0, 6), (1, 4)],
        [1, 1, 0, 1, 1, 0, 0, 1],
    ),
}
GAMES = {
    "best-shot": ng.BestShot(c=0.3),
    "coordination, tie at s=3": ng.Coordination(alpha=0.1, c=0.3),
    "coordination, tie at s=1": ng.Coordination(alpha=0.4, c=0.4),
    "public goods": ng.PublicGoods(h=2, c=0.4),
    "snowdrift": ng.MatrixGame(R=1, S=0.5, T=1.5, P=0),
    "stag hunt, averaged": ng.MatrixGame(R=0.3, S=-0.1, T=0.1, P=0.1, average=True),
}
RULES = {
    "br": (ng.BestResponse(), 0),
    "pi": (ng.ProportionalImitation(), 0),
    "pi, capped": (ng.ProportionalImitation(phi=0.25), 0),
    "logit": (ng.Logit(temperature=0.15), 0),
    "fermi": (ng.Fermi(temperature=0.2), 0),
    "br with mistakes": (ng.BestResponse(), 0.05),
    "pi with mistakes": (ng.ProportionalImitation(), 0.05),
    "fermi, mostly mistaken": (ng.Fermi(temperature=0.2), 0.7),
}


def exact_distribution(chances, start, q, rounds):
    return np.linalg.matrix_power(transition_matrix(chances, q), rounds)[codes(np.array([start]))[0]]


def copies_of(n, edges):
    """Separate components evolve independently, so one run on many copies gives many samples."""
    shifted = np.array(edges)[None] + n * np.arange(COPIES)[:, None, None]
    return ng.Network.from_edges(n * COPIES, shifted.reshape(-1, 2))


NETWORKS = {name: copies_of(n, edges) for name, (n, edges, _) in GRAPHS.items()}


def sample(graph, game, rule, **options):
    n, _, start = GRAPHS[graph]
    run = ng.simulate(NETWORKS[graph], game, rule, start=np.tile(start, COPIES), **options)
    return run, codes(run.state.reshape(COPIES, n))


@pytest.mark.parametrize("rule_name", RULES)
@pytest.mark.parametrize("game_name", GAMES)
@pytest.mark.parametrize("graph", GRAPHS)
def test_distribution_after_a_few_rounds(graph, game_name, rule_name):
    n, edges, start = GRAPHS[graph]
    game, (rule, epsilon) = GAMES[game_name], RULES[rule_name]
    chances = Model(n, edges, game, rule, epsilon).chances_in_every_state()
    for seed, (q, rounds) in enumerate([(0.1, 12), (0.9, 4), (1, 3)]):
        _, observed = sample(graph, game, rule, q=q, epsilon=epsilon, max_rounds=rounds, seed=seed)
        assert p_value(observed, exact_distribution(chances, start, q, rounds)) > SIGNIFICANCE, f"q={q}"


@pytest.mark.parametrize("rule_name", RULES)
def test_frozen_players(rule_name):
    n, edges, start = GRAPHS["clique with tails"]
    game, (rule, epsilon) = GAMES["snowdrift"], RULES[rule_name]
    chances = Model(n, edges, game, rule, epsilon, frozen=[0, 5]).chances_in_every_state()
    frozen = np.tile(np.isin(np.arange(n), [0, 5]), COPIES)
    _, observed = sample("clique with tails", game, rule, q=0.5, epsilon=epsilon, max_rounds=5, frozen=frozen)
    assert p_value(observed, exact_distribution(chances, start, 0.5, 5)) > SIGNIFICANCE


@pytest.mark.parametrize("rule_name", ["br", "pi", "logit"])
def test_one_small_network_at_a_time(rule_name):
    """Here lists are short, so most gaps carry over from one round to the next."""
    n, edges, start = GRAPHS["star"]
    game, (rule, _) = GAMES["best-shot" if rule_name != "br" else "public goods"], RULES[rule_name]
    start = start if rule_name != "br" else [1, 1, 1, 0, 0, 0]
    network = ng.Network.from_edges(n, edges)
    states = [ng.simulate(network, game, rule, start=start, max_rounds=8, seed=seed).state for seed in range(1500)]
    chances = Model(n, edges, game, rule).chances_in_every_state()
    assert p_value(codes(np.array(states)), exact_distribution(chances, start, 0.1, 8)) > SIGNIFICANCE


def test_chances_below_the_weakest_list():
    n, edges, start = GRAPHS["star"]
    game, rule = GAMES["best-shot"], ng.ProportionalImitation(phi=30_000)
    chances = Model(n, edges, game, rule).chances_in_every_state()
    assert 0 < chances.max() < 2**-15
    _, observed = sample("star", game, rule, q=1, max_rounds=20_000, detect_plateau=False)
    assert p_value(observed, exact_distribution(chances, start, 1, 20_000)) > SIGNIFICANCE


@pytest.mark.parametrize("rule_name", ["br", "pi", "logit", "fermi"])
def test_hubs(rule_name):
    """Players with more than 16 neighbours are gathered by other code. Frozen leaves keep the chain small."""
    core, leaves, copies = 4, 20, 4000
    edges = [(0, 1), (1, 2), (2, 3), *((hub, core + leaf) for hub in (0, 2) for leaf in range(leaves - hub))]
    fixed = [leaf % 2 for leaf in range(leaves)]
    game, (rule, _) = ng.MatrixGame(R=1, S=0.6, T=1.5, P=0.1, average=True), RULES[rule_name]
    model = Model(core + leaves, edges, game, rule)
    chances = np.array([[model.chance([*x, *fixed], i) for i in range(core)] for x in all_states(core).tolist()])
    shifted = np.array(edges)[None] + model.n * np.arange(copies)[:, None, None]
    run = ng.simulate(
        ng.Network.from_edges(model.n * copies, shifted.reshape(-1, 2)),
        game,
        rule,
        q=0.5,
        max_rounds=4,
        start=np.tile([1, 1, 1, 0, *fixed], copies),
        frozen=np.tile(np.arange(model.n) >= core, copies),
    )
    observed = codes(run.state.reshape(copies, -1)[:, :core])
    assert p_value(observed, exact_distribution(chances, [1, 1, 1, 0], 0.5, 4)) > SIGNIFICANCE


@pytest.mark.parametrize("rule_name", ["br", "pi"])
def test_the_comparison_notices_a_slightly_wrong_law(rule_name):
    n, edges, start = GRAPHS["clique with tails"]
    game, (rule, _) = GAMES["best-shot"], RULES[rule_name]
    chances = Model(n, edges, game, rule).chances_in_every_state()
    _, observed = sample("clique with tails", game, rule, q=0.11, max_rounds=12)
    assert p_value(observed, exact_distribution(chances, start, 0.1, 12)) < SIGNIFICANCE
