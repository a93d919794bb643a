from pathlib import Path

import numpy as np
import pytest

import netgames as ng
from netgames.analysis import best_seeds, equilibria

REAL = Path(__file__).parents[3] / "shared" / "networks"
VILLAGE = "adj_allVillageRelationships_vilno_1.csv"

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not REAL.is_dir(), reason="the real networks are absent")]


@pytest.mark.parametrize(("file", "providers"), [("karate.adjlist", [4, 20, 4]), (VILLAGE, [166, 181, 163])])
def test_best_shot_is_proved(file, providers):
    found = equilibria(ng.read_network(REAL / file), ng.BestShot())
    answers = found.fewest, found.most, found.optimum
    assert [answer.state.sum() for answer in answers] == providers and all(answer.proved for answer in answers)


@pytest.mark.parametrize(("file", "published"), [("karate.adjlist", 3), ("football.gml", 22)])
def test_no_more_seeds_than_published_tip_everyone(file, published):
    found = best_seeds(ng.read_network(REAL / file), ng.ThresholdGame(0.499999), reach=1)
    assert found.players.size <= published and found.reach == 1


def test_ten_seeds_beat_the_hubs_of_the_village():
    network = ng.read_network(REAL / VILLAGE)
    found = best_seeds(network, ng.Coordination(alpha=0.2), count=10, effort=0.1)
    assert found.random_reach < found.hubs_reach < found.reach and np.unique(found.players).size == 10
