from dataclasses import replace

import numpy as np
import pytest

from netgames.engine import PLATEAU_VERSION
from netgames.results.notes import notes
from netgames.results.outcomes import invasions, is_split, nearest_branch, outcome_metrics
from netgames.results.records import Theory
from tests.made_up import made_up_point


def ending_at(*finals, params=None, stop="rest", **columns):
    point = made_up_point({"realizations": len(finals), **(params or {})}, survivors=0, theory=False)
    rho = np.array(finals, float)
    point.realizations.update(rho_inf=rho, rho_giant=rho, stop=np.full(rho.size, stop, object), **columns)
    metrics = {name: value for name, value in point.metrics.items() if not name.startswith("fixation")}
    return replace(point, metrics=metrics | outcome_metrics(point.realizations))


def test_survival_and_the_mean_of_the_survivors():
    assert outcome_metrics(ending_at(0, 0.005, 0.8, 0.9).realizations) == pytest.approx(
        {"survival": 0.5, "survival_low": 0.150039, "survival_high": 0.849961, "rho_inf_surviving": 0.85}, abs=1e-6
    )
    assert "rho_inf_surviving" not in outcome_metrics(ending_at(0, 0.005).realizations)


def test_fixation_needs_every_realization_to_end_alike():
    metrics = outcome_metrics(ending_at(0, 0, 0, 1).realizations)
    assert [metrics[f"fixation{part}"] for part in ("", "_low", "_high")] == pytest.approx(
        [0.25, 0.045587, 0.699358], abs=1e-6
    )
    assert "fixation" not in outcome_metrics(ending_at(0, 0, 0.999, 1).realizations)


@pytest.mark.parametrize(
    ("finals", "split", "near_zero", "near_one"),
    [
        ((0, 0, 0.7, 0.8), True, 0, 0.75),
        ((0.06, 0.9, 0.08), True, 0.07, 0.9),
        ((0.009, 0.011), False, 0.01, 0.01),
        ((0.5, 0.6, 0.7), False, 0.6, 0.6),
        ((0.4,), False, 0.4, 0.4),
    ],
)
def test_theory_is_set_beside_the_nearest_branch(finals, split, near_zero, near_one):
    point = ending_at(*finals)
    assert is_split(point.realizations) == split == any("split" in note for note in notes(point))
    assert [nearest_branch(point.realizations, rho) for rho in (0, 1)] == pytest.approx([near_zero, near_one])


def test_a_study_of_fixation_is_told_what_to_change():
    assert notes(ending_at(0, 1, params={"start.count": 1})) == []
    (note,) = notes(ending_at(0.9, 0.95, 1, params={"start.count": 1}, stop="max_rounds"))
    assert "2 of 3" in note and "raise max_rounds" in note
    assert notes(ending_at(0.9, 0.95, 1, stop="max_rounds")) == []


@pytest.mark.parametrize(
    ("drifts", "noted"),
    [
        ([-0.01, -0.012, -0.009, -0.011, -0.01], True),
        ([0.05, -0.03, 0.04, -0.02, 0], False),
        ([0.1], True),
        ([np.nan], False),
    ],
)
def test_a_drift_is_noted_when_it_stands_out_from_the_noise(drifts, noted):
    point = ending_at(*[0.5] * len(drifts), stop="window", drift=np.array(drifts))
    assert any("burn_in" in note for note in notes(point)) == noted


@pytest.mark.parametrize(
    ("drift", "scatter", "error_bar", "expected"),
    [
        (-0.0006, 0.0002, 0.001, "about 0.004 lower; check with min_rounds=1000 max_rounds=4000"),
        (0.001, 0.0002, 0.001, "about 0.007 higher"),
        (-0.0005, 0.002, 0.001, None),
        (-0.0005, 0.0002, 0.01, None),
        (-0.0001, 0.00001, 0.0001, None),
    ],
)
def test_a_creep_on_a_plateau_is_noted_where_it_would_matter(drift, scatter, error_bar, expected):
    drifts = drift + scatter * np.array([-1, 1] * 10)
    point = ending_at(*[0.5] * 20, stop="plateau", drift=drifts, rounds=np.full(20, 100))
    point = replace(point, versions={"plateau": str(PLATEAU_VERSION)}, metrics={"rho_inf_sem": error_bar})
    assert [expected in note for note in notes(point)] == [True] * bool(expected)


def test_only_a_plateau_from_an_older_test_is_noted():
    older = ending_at(0.5, stop="plateau")
    assert ["force=true" in note for note in notes(older)] == [True]
    assert notes(replace(older, versions={"plateau": str(PLATEAU_VERSION)})) == notes(ending_at(0.5)) == []


def test_the_notes_of_the_study_and_of_theory_are_included():
    assert notes(replace(ending_at(0.5), notes=["A."], theory=Theory("1", notes=["B.", "A."]))) == ["A.", "B."]


def test_frozen_seeds_are_no_study_of_fixation():
    starts = [{}, {"start.frozen": True}, {"start": "best"}]
    assert [invasions(made_up_point({"start.count": 1} | start)) for start in starts] == [["fixation"], [], []]
