import subprocess
import sys

import numpy as np
import pytest

import netgames as ng
from netgames import analysis


@pytest.mark.parametrize(("attribute", "words"), [("actions", "has named actions"), ("group_payoff", "in groups")])
def test_other_kinds_of_game_are_refused_by_name(attribute, words):
    game, network = type("Mine", (), {attribute: 3})(), ng.Network.from_edges(2, [(0, 1)])
    for call in (
        lambda: analysis.equilibria(network, game),
        lambda: analysis.is_nash(network, game, [0, 0]),
        lambda: analysis.best_seeds(network, game, count=1),
        lambda: analysis.check_seed_game(game),
    ):
        with pytest.raises(ng.InputError, match=f"Mine .*{words}"):
            call()


def test_a_game_is_checked_for_seeds_without_its_network():
    for game in (ng.Coordination(), ng.ThresholdGame(np.linspace(0, 1, 7)), ng.MatrixGame.donation()):
        analysis.check_seed_game(game)
    for game in (ng.BestShot(), ng.PublicGoods(h=3), ng.MatrixGame.snowdrift()):
        with pytest.raises(ng.InputError, match="not a game of complements"):
            analysis.check_seed_game(game)


@pytest.mark.slow
def test_the_import_and_the_check_load_no_solver_and_no_compiler():
    program = (
        "import sys, netgames as ng, netgames.analysis as a; a.check_seed_game(ng.Coordination()); "
        "sys.exit(str({'numba', 'igraph', 'scipy.optimize'} & set(sys.modules) or '') or 0)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
