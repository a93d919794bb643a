import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import netgames as ng
from netgames.theory import DegreeDistribution
from netgames.theory.ame import solution
from netgames.theory.prediction import critical_value, predict

pytestmark = pytest.mark.slow

pytestmark = pytest.mark.filterwarnings("error")

BR, PI = ng.BestResponse(), ng.ProportionalImitation()
POISSON = DegreeDistribution.poisson(9)
HUBS = DegreeDistribution.power_law(3, 3, 99)
FIELDS = {"mf_rho", "hmf_rho", "hmf_theta"}
CURVES = {"ame_rho", "ame_u"}
BAND = {"galeotti_tau", "galeotti_low", "galeotti_high"}


def predicted(game, rule, degrees=POISSON, **changes):
    numbers = {"q": 0.1, "rho0": 0.5, "epsilon": 0, "rounds": np.arange(0, 20_000, 10)}
    flags = {"ame": None, "uniform_start": True, "correlated": False, "clustered": False}
    return predict(degrees, game, rule, **numbers | flags | changes)


class Subsidised(ng.Coordination):
    def payoff(self, x, s, k):
        return super().payoff(x, s, k) + x


class Lazy(ng.BestResponse):
    def switch_probability(self, x, s, k, gain):
        return 0.5 * (gain > 0)


@pytest.mark.parametrize(
    ("game", "rule", "changes", "metrics", "curves"),
    [
        (ng.BestShot(), PI, {}, FIELDS | BAND | {"ame_rho"}, CURVES | {"mf_rho"}),
        (ng.BestShot(), BR, {}, FIELDS | BAND | {"ame_rho"}, CURVES),
        (ng.BestShot(), BR, {"q": 0.2}, FIELDS | BAND | {"ame_rho"}, CURVES),
        (ng.BestShot(), BR, {"ame": False}, FIELDS | BAND, set()),
        (ng.Coordination(0.13), PI, {}, FIELDS | BAND | {"mf_alpha_c", "hmf_alpha_c", "ame_rho"}, CURVES),
        (ng.Coordination(0.13), PI, {"rho0": 0}, FIELDS | BAND | {"ame_rho"}, CURVES),
        (ng.Coordination(0.13), BR, {}, FIELDS | BAND | {"mf_alpha_c", "ame_rho"}, CURVES),
        (ng.Coordination(0.13), BR, {"epsilon": 0.01}, {"ame_rho"}, CURVES),
        (ng.Coordination(0.13), ng.Logit(), {}, {"ame_rho"}, CURVES),
        (Subsidised(), BR, {}, {"ame_rho"}, CURVES),
        (ng.Coordination(0.13), Lazy(), {}, {"ame_rho"}, CURVES),
        (ng.Coordination(0.13), PI, {"epsilon": 0.001}, {"ame_rho"}, CURVES),
        (ng.Coordination(0.13), ng.ProportionalImitation("pair"), {}, {"ame_rho"}, CURVES),
        (ng.Coordination(0.13), ng.Fermi(), {"q": 1, "update": "async"}, {"ame_rho"}, CURVES),
        (ng.MatrixGame(), PI, {"clustered": True, "ame": False}, set(), set()),
    ],
)
def test_only_what_applies_is_present(game, rule, changes, metrics, curves):
    prediction = predicted(game, rule, **changes)
    assert set(prediction.metrics) == metrics
    assert set(prediction.in_time) == (curves and curves | {"round"})
    assert ("hmf_rho_k" in prediction.by_degree) == ("hmf_rho" in metrics)
    assert ("ame_rho_k" in prediction.by_degree) == ("ame_rho" in metrics)
    assert prediction.notes == []


@pytest.mark.parametrize(
    ("rule", "changes", "note", "has_rho", "has_curves"),
    [
        (BR, {"q": 0.21}, "no curves above q=0.2", True, False),
        (BR, {"q": 1, "ame": True}, "q=1", False, False),
        (BR, {"uniform_start": False}, "random start", False, False),
        (BR, {"correlated": True}, "correlations", True, True),
        (BR, {"clustered": True}, "clustered", True, True),
        (BR, {"rounds": np.arange(3)}, "after the last round", True, True),
        (BR, {"degrees": {10**7: 1}, "ame": True}, "at most", False, False),
        (ng.ImitateBest(), {}, "under ImitateBest", False, False),
        (ng.DeathBirth(), {}, "under DeathBirth", False, False),
        (ng.BirthDeath(), {"update": "async"}, "under BirthDeath", False, False),
    ],
)
def test_notes_say_why_the_master_equations_are_missing_or_in_doubt(rule, changes, note, has_rho, has_curves):
    prediction = predicted(ng.BestShot(), rule, **changes)
    assert [note in text for text in prediction.notes] == [True]
    assert ("ame_rho" in prediction.metrics, "ame_rho" in prediction.in_time) == (has_rho, has_curves)


@pytest.mark.parametrize(
    ("game", "rule", "doubted"),
    [
        (ng.MatrixGame(S=0, T=1.3), ng.Fermi(), True),  # simulation dies out, and the equations give 0.37
        (ng.MatrixGame(S=-1, T=2), ng.Fermi(), False),
        (ng.MatrixGame(), ng.Logit(), False),
        (ng.PublicGoods(), PI, False),
    ],
)
def test_cooperation_that_survives_among_imitators_in_a_dilemma_is_doubted(game, rule, doubted):
    assert any("far too much" in note for note in predicted(game, rule, {4: 1}).notes) == doubted


@pytest.mark.parametrize(
    ("degrees", "game", "rule", "doubted"),
    [
        (HUBS, ng.Coordination(0.08), PI, True),
        (HUBS, ng.Coordination(0.11), ng.Fermi(), True),
        (HUBS, ng.Coordination(0.15), ng.Logit(), False),
        (HUBS, ng.Coordination(0.03), PI, False),
        ({0: 1, 9: 1}, ng.Coordination(0.3), PI, False),  # only those without neighbours keep the other action
        ({0: 1, 9: 1}, ng.MatrixGame(S=-1, T=2), PI, False),
    ],
)
def test_a_lasting_mixture_of_imitators_is_doubted(degrees, game, rule, doubted):
    assert (
        any("master equations" in note and " off" in note for note in predicted(game, rule, degrees).notes) == doubted
    )


def test_ties_or_players_that_are_not_plain_get_no_theory():
    prediction = predicted(ng.BestShot(np.array([0.2, 0.4])), BR, unlike="unequal players")
    assert (prediction.metrics, prediction.in_time, prediction.by_degree) == ({}, {}, {})
    assert ["unequal players" in note for note in prediction.notes] == [True]


def test_single_revisions_set_the_clock_of_the_mean_field_too():
    curves = predicted(ng.BestShot(), PI, update="async", rounds=np.arange(5)).in_time
    assert curves["mf_rho"] == pytest.approx(1 / (1 + np.exp(0.5 * np.arange(5))))


def test_another_start_keeps_only_the_thresholds():
    prediction = predicted(ng.Coordination(0.13), PI, uniform_start=False)
    assert (set(prediction.metrics), prediction.by_degree) == (BAND, {})


def test_several_thresholds_or_none_are_reported():
    several, none = predicted(ng.Coordination(0.09), PI), predicted(ng.Coordination(0.01), PI)
    assert (several.taus, several.metrics["galeotti_tau"]) == ([6, 7, 8, 9], 6)
    assert "6, 7, 8, 9" in several.notes[0]
    assert (none.taus, BAND & set(none.metrics)) == ([], set())
    assert "no Bayes–Nash threshold" in none.notes[0]


def test_a_transient_is_never_reported_as_the_end(monkeypatch):
    whole = predicted(ng.BestShot(), BR)
    monkeypatch.setattr(solution, "AUTOMATIC_FLOWS", 100)
    cut = predicted(ng.BestShot(), BR)
    assert predicted(ng.BestShot(), BR, ame=True).metrics == whole.metrics
    assert "ame_rho" not in cut.metrics
    assert "ame_rho_k" not in cut.by_degree
    assert "did not settle" in cut.notes[0]
    reached = cut.in_time["round"].size
    assert 1 < reached < 200
    assert cut.in_time["ame_rho"] == pytest.approx(whole.in_time["ame_rho"][:reached])


@pytest.mark.parametrize("degrees", [{0: 1}, {1: 1}, {4: 1}, {0: 5, 1: 9, 9: 1}], ids=str)
@pytest.mark.parametrize("rho0", [0, 0.5, 1])
def test_edge_cases_give_finite_shares(degrees, rho0):
    games = [ng.BestShot(), *(ng.Coordination(alpha) for alpha in (0, 1e-300, 0.25, 0.5, 1e300))]
    for game in games:
        for rule in (BR, PI):
            prediction = predicted(game, rule, degrees, rho0=rho0)
            assert np.isfinite(list(prediction.metrics.values())).all()
            assert "ame_rho" in prediction.metrics
            for name, values in (prediction.metrics | prediction.in_time | prediction.by_degree).items():
                if name not in ("k", "round", "galeotti_tau", "mf_alpha_c", "hmf_alpha_c"):
                    assert np.all((values >= 0) & (values <= 1)), (name, game, rule)


@pytest.mark.parametrize(("game", "rho"), [(ng.BestShot(), 1), (ng.Coordination(0.13), 0)])
def test_without_edges_everyone_does_what_pays_alone(game, rho):
    prediction = predicted(game, BR, ng.Network.from_edges(5, []))
    assert prediction.metrics == {"mf_rho": rho, "hmf_rho": rho, "ame_rho": rho}


@pytest.mark.parametrize(
    ("degrees", "game_at", "low", "high", "exact"),
    [
        ({4: 1}, ng.Coordination, 0.01, 0.4, 0.5 / 4),
        ({0: 1000, 4: 1}, ng.Coordination, 0, 0.4, 0.5 / 4),
        ({4: 1}, lambda c: ng.Coordination(0.1, c), 0.05, 3, 0.4),
        ({4: 1}, lambda shift: ng.Coordination(0.125 + shift), -0.1, 0.3, 0),
        ({4: 1}, ng.Coordination, 0.2, 0.4, None),
        ({0: 1}, ng.Coordination, 0.01, 0.4, None),
    ],
)
def test_the_critical_value_from_full_cooperation_is_where_it_stops_paying(degrees, game_at, low, high, exact):
    found = critical_value(degrees, game_at, BR, low, high, q=0.1, rho0=1, epsilon=0)
    assert found == (None if exact is None else pytest.approx(exact, rel=0.01, abs=1e-6))


def test_the_critical_value_of_imitation_lies_between_the_simulated_ends():
    options = {"q": 0.1, "rho0": 0.5, "epsilon": 0}
    assert 0.09 < critical_value(POISSON, ng.Coordination, PI, 0.05, 0.2, **options) < 0.1
    assert critical_value(POISSON, ng.Coordination, ng.ImitateBest(), 0.05, 0.2, **options) is None


def test_importing_theory_is_light():
    code = "import sys, netgames.theory.prediction; print({'scipy', 'numba'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_the_example_in_the_manual_gives_the_values_that_it_shows():
    manual = (Path(__file__).parents[2] / "docs/reference/theory.md").read_text(encoding="utf-8")
    code, names = manual.split("```python\n")[1].split("```")[0], {}
    exec(code, names)
    shown = [line.split("  # ") for line in code.splitlines() if "  # " in line]
    assert [round(eval(call, names), 4) for call, _ in shown] == [float(value) for _, value in shown] != []
    assert abs(names["error_in_time"]).max() < 0.03
