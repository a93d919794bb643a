"""fixtures/format_1 was written by netgames 0.1.0. Every later version must open it: never write it again."""

import shutil
from pathlib import Path

import pytest

import netgames as ng
from netgames.report.artifacts import write_point_files
from netgames.results.store import Store
from tests.study.commands import planned, write_files

RHO = 0.35


@pytest.fixture
def store():
    return Store(Path(shutil.copytree(Path(__file__).parent / "fixtures/format_1", "old")))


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
    monkeypatch.setattr("netgames.study.topology.GENERATOR_VERSION", result.versions["generator"])
    (point,) = planned("--config-path saved").points
    assert (point.key, point.params) == (result.key, result.params)
