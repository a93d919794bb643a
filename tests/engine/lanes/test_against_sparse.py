"""Where nothing is left to chance, the two engines must give the same run."""

import numpy as np
import pytest

import netgames as ng
from netgames.engine.lanes.play import play_in_lanes
from netgames.engine.realization import Realization
from netgames.engine.realize import realize, realize_together
from netgames.engine.settings import Settings

pytestmark = pytest.mark.slow

N = 200
RNG = np.random.default_rng(0)
EDGES, TABLE = RNG.integers(N, size=(450, 2)), RNG.random(N + 7)
NETWORKS = {
    "irregular": ng.Network.from_edges(N, EDGES),
    "regular": ng.random_regular(N, 6, seed=0),
    "whole": ng.Network.from_edges(N, EDGES, weights=RNG.integers(1, 4, 450), direction="follows"),
    "real": ng.Network.from_edges(N, EDGES, weights=RNG.choice([0.1, 0.2, 0.3, 0.7], 450)),
}


class Tabled:
    """It cannot be traced."""

    def payoff(self, x, s, k):
        return TABLE[s + x]


GAMES = {
    "best shot": ng.BestShot(0.3),
    "coordination": ng.Coordination(0.1, 0.3),
    "public goods": ng.PublicGoods(2, 0.3),
    "thresholds": ng.ThresholdGame(RNG.choice([1 / 3, 0.5, 0.6], N)),
    "matrix": ng.MatrixGame(0.3, 0.1, 0.4, 0, average=True, self_play=True),
    "tabled": Tabled(),
}


@pytest.mark.parametrize(
    ("network", "game", "rule"),
    [
        ("regular", "coordination", ng.BestResponse()),
        ("regular", "matrix", ng.ImitateBest()),
        ("irregular", "tabled", ng.BestResponse()),
        ("whole", "public goods", ng.ImitateBest()),
        ("real", "best shot", ng.BestResponse()),
        ("real", "thresholds", ng.BestResponse()),
    ],
)
def test_the_same_run(network, game, rule):
    network, rng = NETWORKS[network], np.random.default_rng(0)
    for settings in (Settings(q=1, detect_plateau=False, max_rounds=300), Settings(q=1, burn_in=3, window=70)):
        realization = Realization(GAMES[game], rule, settings, rng.integers(2, size=N, dtype=np.uint8))
        (run,), sparse = (
            play_in_lanes(network, [realization], np.ones(2, np.uint64)),
            realize(network, realization, rng),
        )
        assert run.changes > 0
        for name, expected in vars(sparse).items():
            if name == "series":
                np.testing.assert_equal(run.series, expected)
            elif name != "memories":
                assert getattr(run, name) == pytest.approx(expected, abs=1e-12, nan_ok=True), name


def test_nobody_imitates_for_a_difference_in_rounding():
    game = ng.NormalForm(np.full((3, 3), 0.1), average=True)
    network = ng.barabasi_albert(N, 6, seed=0)
    assert ng.simulate(network, game, ng.ProportionalImitation(), q=1, window=5).changes == 0


def test_a_rule_that_makes_no_formula_is_played_from_tables():
    class Looping:
        def copy_probability(self, own, other):
            return np.vectorize(lambda a, b: 0.9 if b > a else 0.1)(own, other)

    start = np.arange(N, dtype=np.uint8) % 2
    realization = Realization(ng.MatrixGame(), Looping(), Settings(update="async", window=20), start)
    (run,) = realize_together(NETWORKS["regular"], [realization], np.random.default_rng(0))
    assert run.changes == realize(NETWORKS["regular"], realization, np.random.default_rng(0)).changes > 0
