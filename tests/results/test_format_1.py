"""format_1/ was written by the first release. Every later one must open it, so it is never written again."""

import shutil
from pathlib import Path

import pytest

import netgames as ng
from netgames.report.artifacts import write_point_files
from netgames.results.store import Store

FOLDER = Path(__file__).with_name("format_1")


def test_it_loads_as_a_table():
    (row,) = ng.load_results(FOLDER).to_dict("records")
    assert (row["game"], row["realizations"], row["version/kernel"]) == ("best_shot", 3, "1")
    assert (row["rho_inf"], row["theory/mf_rho"]) == pytest.approx((0.4, 0.426302751))


def test_its_sweep_and_point_open_and_can_be_drawn(tmp_path):
    store = Store(shutil.copytree(FOLDER, tmp_path / "outputs"))
    (sweep,) = store.sweeps()
    (point,) = map(store.load, sweep.points)
    assert point.players["name"].tolist() == ["Ana", "Ben", "Cléo", "Dev", "Eli"]
    assert point.rho_k["count"].tolist() == [3, 9, 3]
    assert point.theory.taus == [2] and point.picture.states[-1].sum() == 2
    assert {"summary.png", "players.csv", "animation.gif"} < {path.name for path in write_point_files(store, point)}


def test_its_point_gains_survival():
    (row,) = ng.load_results(FOLDER).to_dict("records")
    assert (row["survival"], row["survival_high"], row["rho_inf_surviving"]) == pytest.approx((1, 1, 0.4))
