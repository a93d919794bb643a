from pathlib import Path

import pytest

from netgames.runner.session import execute
from netgames.study import comparison
from tests.e2e.commands import (
    SMALL,
    assert_same_numbers,
    outcome_of,
    planned,
    result_of,
    ring,
    status_of,
    stored,
    write_files,
)

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]


def forbid_simulating(monkeypatch):
    monkeypatch.setattr("netgames.study.playing.Ensemble", None)
    monkeypatch.setattr("netgames.networks.recipes.Recipe.build", None)


def test_only_missing_points_are_computed(capsys, undrawn):
    first = outcome_of(f"{SMALL} -m alpha=0.1,0.12")
    undrawn.clear()
    assert status_of(f"{SMALL} -m alpha=0.14,0.12,0.1") == 0
    assert "Computed 1, reused 2 of 3 points" in capsys.readouterr().out
    assert all(stored()[key].stamp == result.stamp for key, result in first.results.items())
    assert [call[0] for call in undrawn] == ["begin", "point", "point", "point", "finish"]


def test_a_sweep_is_its_set_of_points():
    assert planned("-m alpha=0.1,0.2").study.sweep.key == planned("-m alpha=0.2,0.1,1e-1").study.sweep.key


def test_force_replaces_a_point():
    before, again = result_of(SMALL), outcome_of(f"{SMALL} force=true")
    assert again.reused == 0 and stored()[before.key].stamp != before.stamp
    assert_same_numbers({before.key: before}, again.results)
    assert stored()[before.key].seconds > 0


def test_a_damaged_result_is_rebuilt(capsys):
    before = outcome_of(SMALL)
    path = before.store.point_path(*before.results)
    path.write_bytes(path.read_bytes()[:-100])
    assert outcome_of(SMALL).reused == 0
    assert "is damaged" in capsys.readouterr().err
    assert_same_numbers(before.results, stored())


def test_theory_is_refreshed_without_simulating(monkeypatch):
    before = result_of(SMALL)
    forbid_simulating(monkeypatch)
    with_ame = result_of(f"{SMALL} theory.ame=true")
    assert "error/ame" in with_ame.all_metrics and "error/ame" not in before.all_metrics
    monkeypatch.setattr("netgames.theory.THEORY_VERSION", 999)
    newer = result_of(SMALL)
    assert newer.all_metrics == before.all_metrics and newer.versions["theory"] == "999"
    assert len({before.stamp, with_ame.stamp, newer.stamp}) == 3
    assert result_of(SMALL).stamp == newer.stamp


def test_a_failing_theory_costs_no_simulation_and_is_tried_again(monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(comparison, "predict", lambda *_, **__: 1 / 0)
        assert "ZeroDivisionError" in result_of(SMALL).theory.notes[0]
    forbid_simulating(monkeypatch)
    assert "theory/mf_rho" in result_of(SMALL).all_metrics


def test_a_file_counts_by_its_content(monkeypatch):
    line = "game=best_shot theory.ame=false topology=file topology.path="
    write_files({"a.txt": ring(9), "moved/b.txt": ring(9)})
    first = result_of(line + "a.txt")
    write_files({"a.txt": ring(10)})
    assert result_of(line + "a.txt").metrics["network/nodes"] == 10
    forbid_simulating(monkeypatch)
    moved = result_of(line + "moved/b.txt")
    assert moved.key == first.key
    assert moved.params["topology.path"] == str(Path("moved/b.txt").absolute()) and "b.txt" in moved.config


def test_a_file_edited_after_planning_fails_its_point():
    write_files({"net.txt": ring(7), "b.txt": ring(8), "c.txt": ring(9)})
    plan = planned("topology=file -m topology.path=net.txt,b.txt,c.txt theory.ame=false")
    write_files({"net.txt": ring(11)})
    ((key, failure),) = execute(plan).study.failures.items()
    assert "has changed" in failure.cause and key not in stored()


def test_animating_adds_frames_and_changes_no_number():
    still = outcome_of(SMALL).results
    animated = result_of(f"{SMALL} animate=true")
    assert_same_numbers(still, stored())
    assert animated.picture.states[0].sum() == 150
    assert animated.picture.states[-1].mean() == animated.realizations["rho_inf"][0]
    assert result_of(f"{SMALL} animate=true").stamp == animated.stamp
    assert result_of(f"{SMALL} topology.n=2001").picture is None
