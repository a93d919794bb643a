"""From runs to a point's averages."""

from dataclasses import replace

import numpy as np
import pytest

import netgames as ng
from netgames.engine.runs import Runs
from netgames.study.averages import Averages, Played

pytestmark = pytest.mark.slow


def test_any_series_and_final_measure_is_averaged_by_name():
    averages, network = Averages(), ng.lattice(100)
    for seed in range(4):
        run = ng.simulate(network, ng.BestShot(), ng.BestResponse(), seed=seed)
        run = replace(run, series=run.series | {"twice": 2 * run.rho}, measures={"twice_inf": 2 * run.rho_inf})
        runs = Runs.of(run)
        unlisted = {f"last {name}": last for name, last in runs.last.items()}
        unlisted |= dict.fromkeys(("nodes", "ends", "edges", "isolated", "knn_slope", "clustering"), np.ones(1))
        table = runs.columns | {"rho_giant": runs.columns["rho_inf"], "nash_giant": runs.columns["nash"]}
        averages.add(Played(table, runs.measures, unlisted, runs.series, runs.rho_k))
    trajectory, metrics = averages.trajectory(1000), averages.metrics()
    for suffix in ("", "_sem"):
        assert trajectory[f"twice{suffix}"] == pytest.approx(2 * trajectory[f"rho{suffix}"])
        assert metrics[f"twice_inf{suffix}"] == pytest.approx(2 * metrics[f"rho_inf{suffix}"])


@pytest.mark.parametrize(("threshold", "count", "share"), [(2, 4, 0), (-1, 4, 1), (-1, 16, 0)])
def test_rho_giant_counts_only_free_players(threshold, count, share):
    keys = {"topology": "lattice", "topology.n": 16, "game": "threshold", "game.threshold": threshold}
    keys |= {"start.count": count, "start.frozen": True, "realizations": 2, "theory.ame": False}
    assert ng.sweep(keys).points[0].realizations["rho_giant"].tolist() == [share, share]
