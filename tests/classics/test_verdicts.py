import numpy as np
import pytest
from matplotlib.figure import Figure

import netgames as ng
from experiments.classics import learning
from experiments.classics.checks import agrees, zero_of_line
from experiments.classics.command import ROWS
from experiments.common.verdict import Estimate, verdict_of
from tests.classics import made_up as m

CASES = [
    ("nowak_may", lambda p: 0.316 if 1.8 < p["game.b"] < 2 else 0.7, "holds"),
    ("nowak_may", lambda p: 0.31, "fails"),
    ("nowak_may", lambda p: 0.325, "fails"),
    ("huberman_glance", lambda p: 0 if "update" in p else 0.3, "holds"),
    ("huberman_glance", lambda p: 0.02 if "update" in p else 0, "fails"),
    ("szabo_toke", m.szabo_toke(), "holds"),
    ("szabo_toke", m.szabo_toke(cold=1.84), "partly"),
    ("szabo_toke", m.szabo_toke(1.26, 1.672, 1.8), "fails"),
    ("hauert_szabo", m.hauert_szabo(), "holds"),
    ("hauert_szabo", m.hauert_szabo(0.0195), "fails"),
    ("hauert_szabo", m.hauert_szabo(0.023), "fails"),
    ("hauert_szabo", m.hauert_szabo(beyond=0.05), "fails"),
    ("santos_pacheco", m.santos_pacheco(), "holds"),
    ("santos_pacheco", m.santos_pacheco(ws=0.1), "partly"),
    ("santos_pacheco", m.santos_pacheco(ba=0.4, regular=0.1), "fails"),
    ("roca", m.roca(), "holds"),
    ("roca", m.roca(snowdrift=(0.1, 0.1)), "partly"),
    ("roca", m.roca(stag_hunt=(-0.1, 0.1), snowdrift=(-0.0001, 0.1)), "fails"),
    ("ohtsuki", m.death_birth(6, 6), "holds"),
    ("ohtsuki", m.death_birth(6, 7), "partly"),
    ("ohtsuki", m.death_birth(3, 3), "fails"),
    ("allen", m.death_birth(7.7683, 7.768), "holds"),
    ("allen", m.death_birth(7.77, 7), "fails"),
    ("lieberman", m.moran(10), "holds"),
    ("lieberman", m.moran(9), "fails"),
    ("watts", m.watts(), "holds"),
    ("watts", m.watts(high=7), "partly"),
    ("watts", m.watts(0.5, 5), "fails"),
    ("onsager", m.ising(), "holds"),
    ("onsager", m.ising(0.48), "partly"),
    ("onsager", m.ising(1), "fails"),
    ("potts", m.potts(), "holds"),
    ("potts", m.potts((1, 1.04)), "partly"),
    ("potts", m.potts((0.97, 1.04)), "fails"),
    ("szolnoki", m.szolnoki(), "holds"),
    ("szolnoki", m.szolnoki(high=5.6), "partly"),
    ("szolnoki", m.szolnoki(3.69, 5.35), "fails"),
    ("szabo_hauert", m.szabo_hauert(), "holds"),
    ("szabo_hauert", m.szabo_hauert(with_loners=3), "partly"),
    ("szabo_hauert", m.szabo_hauert(4.3, 4.3), "fails"),
    ("helbing", m.helbing(), "holds"),
    ("helbing", m.helbing(cooperate=0.1), "partly"),
    ("helbing", m.helbing(high=1), "partly"),
    ("helbing", m.helbing(0.3, 0.3), "fails"),
    ("kerr", m.kerr(), "holds"),
    ("kerr", m.kerr(mixed=2), "partly"),
    ("kerr", m.kerr(2, 3), "fails"),
]


@pytest.mark.parametrize(("name", "law", "verdict"), CASES)
def test_the_verdict_follows_the_results(name, law, verdict):
    checks = list(ROWS[name].function(Figure(), m.sweep_by(law), False))
    assert checks and verdict_of(check.met for check in checks) == verdict, checks


@pytest.mark.parametrize(("slopes", "verdict"), [((0, 0.4), "holds"), ((0.4, 0.4), "partly"), ((0.4, 0), "fails")])
def test_ezakis_verdict_follows_the_players_responses(slopes, verdict, monkeypatch):
    monkeypatch.setattr(learning, "history", m.responders(*slopes))
    assert verdict_of(check.met for check in learning.ezaki(Figure(), m.sweep_by(lambda p: 0.3))) == verdict


@pytest.mark.slow
def test_ezakis_history_is_one_realization(monkeypatch):
    runs, real = [], ng.simulate
    monkeypatch.setattr(ng, "simulate", lambda *model, **options: runs.append(real(*model, **options)) or runs[-1])
    assert learning.history(0.5, lattices=2).mean(axis=(1, 2)) == pytest.approx(runs[-1].rho)


def test_every_row_can_hold_and_can_fail():
    for verdict in ("holds", "fails"):
        assert {name for name, _, found in CASES if found == verdict} == set(ROWS) - {"ezaki"}


def test_a_rough_or_missing_estimate_confirms_nothing():
    assert agrees("x", 6, Estimate(6.3, 0.1)).met
    assert not agrees("x", 6, Estimate(6, 1)).met
    assert not agrees("x", 6, zero_of_line([1], [1], [0.1])).met


def test_the_error_of_a_zero_is_its_scatter():
    x, sem, rng = np.arange(4.0), np.array([0.01, 0.02, 0.03, 0.04]), np.random.default_rng(0)
    zeros = [zero_of_line(x, rng.normal(5 - x, sem), sem).mean for _ in range(2000)]
    exact = zero_of_line(x, 5 - x, sem)
    assert exact.mean == pytest.approx(5) and exact.sem == pytest.approx(np.std(zeros), rel=0.07)
