import numpy as np
import pytest

import netgames as ng
from netgames.analysis import best_seeds, seeding
from tests.analysis.small_games import COMPLEMENTS, KINDS, N, all_states, random_network, reach_of_every_set

pytestmark = pytest.mark.slow

STAR = ng.Network.from_edges(5, [(2, 0), (2, 1), (2, 3), (2, 4)], names=list("abcde"))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", COMPLEMENTS)
@pytest.mark.parametrize("way", ["every set", "annealing", "no effort"])
def test_seeds_agree_with_all_sets(name, kind, way, monkeypatch):
    if way == "annealing":
        monkeypatch.setattr(seeding, "_WORK_ON_ALL_SETS", 0)
    network, game = random_network(kind, np.random.default_rng(KINDS.index(kind))), COMPLEMENTS[name]
    sizes, reach = all_states(network, game)[0].sum(axis=1), reach_of_every_set(network, game) / N
    effort = 0 if way == "no effort" else 1

    for task in ({"count": 1}, {"count": 3}, {"reach": 0.6}, {"reach": 1.0}):
        found = best_seeds(network, game, effort=effort, **task)
        assert found.reach == reach[(2 ** (N - 1 - found.players)).sum()]
        if "count" in task:
            value, truth = found.reach, reach[sizes == task["count"]].max()
            assert np.unique(found.players).size == task["count"] and found.hubs_reach <= value <= truth <= found.bound
        else:
            value, truth = found.players.size, sizes[reach >= task["reach"]].min()
            assert found.reach >= task["reach"] and found.bound <= truth
        assert value == truth or not (effort or found.proved)
        assert found.proved or way != "every set"


def test_seeds_are_named_and_set_beside_hubs_and_random_players():
    found = best_seeds(STAR, ng.ThresholdGame(0.5), count=1)
    assert (found.players.tolist(), found.names, found.reach, found.hubs_reach) == ([2], ["c"], 1, 1)
    assert 0.2 <= found.random_reach < 0.7  # 0.36 in expectation


def test_hubs_are_the_most_watched():
    network = ng.Network.from_edges(6, [(0, 1), (0, 2), (0, 3), (3, 5), (4, 5)], direction="follows")
    assert best_seeds(network, ng.ThresholdGame(0.5), count=1).hubs_reach == 3 / 6


def test_a_run_from_the_seeds_ends_at_their_reach():
    network, game = (
        ng.Network.from_edges(200, np.random.default_rng(0).integers(200, size=(500, 2))),
        ng.ThresholdGame(0.5),
    )
    found = best_seeds(network, game, reach=0.55, effort=0.01)
    start = np.isin(np.arange(200), found.players)
    assert ng.simulate(network, game, ng.BestResponse(), start=start, frozen=start).rho_inf == found.reach >= 0.55
    assert (best_seeds(network, game, reach=0.55, effort=0.01).players == found.players).all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "give one of them"),
        ({"count": 1, "reach": 1}, "give one of them"),
        ({"count": 6}, "count=6 is too large"),
        ({"reach": 50}, "reach=50 is out of range"),
        ({"count": 1, "effort": -1}, "effort=-1 is out of range"),
    ],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(ng.InputError, match=words):
        best_seeds(STAR, ng.Coordination(), **arguments)


def test_substitutes_are_refused():
    with pytest.raises(ng.InputError, match="BestShot is not a game of complements"):
        best_seeds(STAR, ng.BestShot(np.full(5, 0.5)), count=1)


def test_seeds_gather_round_a_player_who_needs_them_all():
    stars = ng.Network.from_edges(900, [(leaf % 100, leaf) for leaf in range(100, 900)])
    weak = ng.Coordination(alpha=0.07)  # a player needs 8 cooperating neighbours
    assert best_seeds(stars, weak, count=8, effort=0).reach == 9 / 900
