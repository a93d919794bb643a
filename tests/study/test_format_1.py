"""The fixtures were written by netgames 0.1.0. Every later version must open them: never write them again."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import netgames as ng
from netgames.report.artifacts import write_point_files
from netgames.results.store import Store
from netgames.study.metrics import OVER_TIME
from tests.e2e.commands import outcome_of, point_of, stored, write_files

RHO = 0.35


@pytest.fixture
def store():
    return Store(Path(shutil.copytree(Path(__file__).parent / "fixtures/format_1", "old")))


@pytest.mark.slow
def test_it_opens(store):
    (sweep,) = store.sweeps()
    result = store.load(*sweep.points)
    assert result.params == sweep.points[result.key]
    assert (result.params["game"], result.params["topology.n"]) == ("best_shot", 30)
    assert result.metrics["rho_inf"] == pytest.approx(RHO)
    assert list(result.realizations["stop"]) == ["rest", "rest"]
    assert (result.trajectory["rho"][0], result.rho_k["count"].sum(), result.picture.states.shape) == (0.5, 60, (1, 30))
    assert result.theory.taus == [result.theory.metrics["theory/galeotti_tau"]]
    assert list(ng.load_results("old")["rho_inf"]) == pytest.approx([RHO])
    assert {"summary.png", "state.png", "theory.csv"} <= {path.name for path in write_point_files(store, result)}


def test_its_config_still_names_the_same_point(store, monkeypatch):
    result = store.load(*store.point_keys())
    write_files({"saved/config.yaml": result.config})
    monkeypatch.setattr("netgames.study.point.KERNEL_VERSION", result.versions["kernel"])
    monkeypatch.setattr("netgames.networks.topology.GENERATOR_VERSION", result.versions["generator"])
    point = point_of("--config-path saved")
    assert (point.key, point.params) == (result.key, result.params)


@pytest.fixture
def first_release():
    """The store that the first release wrote for `commands.txt`, with the files that those commands read."""
    shutil.copytree(Path(__file__).parent / "fixtures/first_release", ".", dirs_exist_ok=True)
    *sound, miscomputed = Path("commands.txt").read_text().splitlines()
    return [line for line in sound if "start.frozen" not in line], miscomputed  # frozen players counted as survivors


@pytest.mark.slow
def test_its_points_are_reused_and_gain_todays_theory(first_release, undrawn, monkeypatch):
    monkeypatch.setattr("netgames.study.playing.Ensemble", None)
    for line in first_release[0]:
        study = outcome_of(f"{line} output_dir=store")
        assert study.reused == len(study.points)
        for result in study.results.values():
            assert result.theory.version == str(ng.theory.THEORY_VERSION) and "survival" in result.metrics


@pytest.mark.slow
def test_a_seed_gives_its_numbers(first_release, undrawn):
    old = stored("store")
    for line in first_release[0]:
        for key, result in outcome_of(f"{line} theory.ame=false").results.items():
            metrics = {name: value for name, value in result.metrics.items() if not name.startswith(OVER_TIME)}
            columns = {name: column for name, column in result.realizations.items() if name not in OVER_TIME}
            assert (result.params.keys(), metrics) == (old[key].params.keys(), old[key].metrics)
            np.testing.assert_equal([columns, result.players], [old[key].realizations, old[key].players])
            for table in ("trajectory", "rho_k"):
                for name, column in getattr(old[key], table).items():
                    np.testing.assert_allclose(getattr(result, table)[name], column, rtol=1e-12, atol=1e-15)


@pytest.mark.slow
def test_a_subclass_that_it_played_as_the_parent_is_computed_again(first_release, undrawn):
    study = outcome_of(f"{first_release[1]} output_dir=store")
    assert (study.reused, [result.metrics["rho_inf"] for result in study.results.values()]) == (0, [0.5])
