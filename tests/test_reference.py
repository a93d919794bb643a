"""Whole ensembles against an independent simulator, whose results are in reference.csv."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from netgames.networks.cache import NetworkCache
from netgames.study.compute import compute
from netgames.study.ensemble import Ensemble
from tests.e2e import commands

with Path(__file__).with_name("reference.csv").open(newline="") as file:
    ROWS = list(csv.DictReader(file))


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return NetworkCache(tmp_path_factory.mktemp("networks"))


def point_of(row, folder):
    words = f"{row['overrides']} realizations={row['realizations']} theory.ame=false output_dir={folder}"
    return commands.point_of(words)


def allowance(row, column, own_sem):
    """Four combined standard errors, plus the rounding of the file."""
    return 4 * math.hypot(own_sem, float(row[f"{column}_std"]) / math.sqrt(int(row["realizations"]))) + 0.0005


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["overrides"])
def test_agreement(row, cache, tmp_path):
    result = compute(point_of(row, tmp_path), 1, cache, lambda _: None)
    assert result.metrics["converged_fraction"] == 1
    on_plateau = (result.realizations["stop"] == "plateau").mean() > 0.5
    limit = allowance(row, "rho_inf", result.metrics["rho_inf_sem"]) + 0.005 * on_plateau
    assert result.metrics["rho_inf"] == pytest.approx(float(row["rho_inf"]), abs=limit)

    assert result.trajectory["round"][20] == 20
    limit = allowance(row, "rho_round_20", result.trajectory["rho_sem"][20])
    assert result.trajectory["rho"][20] == pytest.approx(float(row["rho_round_20"]), abs=limit)
    pooled = np.average(result.rho_k["rho"], weights=result.rho_k["count"])
    assert pooled == pytest.approx(result.metrics["rho_inf"], abs=1e-12)


@pytest.mark.parametrize(
    "row", [row for row in ROWS if "coordination dynamics=pi" in row["overrides"]], ids=lambda row: row["overrides"]
)
def test_a_stop_is_where_ten_times_the_rounds_lead(row, cache, tmp_path):
    point = point_of(row, tmp_path)
    gaps = []
    for index in range(point.realizations):
        run = Ensemble(point, cache).realization(index, lambda _: None).table
        settings = replace(point.settings, min_rounds=10 * run["rounds"][0], max_rounds=10**8)
        patient = Ensemble(replace(point, settings=settings), cache).realization(index, lambda _: None).table
        gaps.append(patient["rho_inf"] - run["rho_inf"])
    assert abs(np.mean(gaps)) < 0.005
