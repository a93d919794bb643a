"""Whole ensembles against an independent simulator, whose results are in reference.csv."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from netgames.engine.realize import realize
from netgames.study.caches import Caches
from netgames.study.companies import Company
from netgames.study.compute import compute
from netgames.study.ensemble import Ensemble
from netgames.study.point import Stream
from tests.e2e import commands

with Path(__file__).with_name("reference.csv").open(newline="") as file:
    ROWS = list(csv.DictReader(file))


@pytest.fixture(scope="module")
def caches():
    return Caches(None, False, [])


def point_of(row, folder):
    words = f"{row['overrides']} realizations={row['realizations']} theory.ame=false output_dir={folder}"
    return commands.point_of(words)


def allowance(row, column, own_sem):
    """Four combined standard errors, plus the rounding of the file."""
    return 4 * math.hypot(own_sem, float(row[f"{column}_std"]) / math.sqrt(int(row["realizations"]))) + 0.0005


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["overrides"])
def test_agreement(row, caches, tmp_path):
    point = point_of(row, tmp_path)
    ((_, result),) = compute([Company([point], [point.key])], caches, threads=1)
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
def test_a_stop_is_where_ten_times_the_rounds_lead(row, caches, tmp_path):
    point = point_of(row, tmp_path)
    gaps = []
    for index in range(point.realizations):
        network = caches.network(point, index)
        usual = Ensemble(point).prepare(index, network, None).realization
        run = realize(network, usual, point.rng(Stream.PLAY, index))
        settings = replace(point.settings, min_rounds=10 * run.rounds, max_rounds=10**8)
        patient = realize(network, replace(usual, settings=settings), point.rng(Stream.PLAY, index))
        gaps.append(patient.rho_inf - run.rho_inf)
    assert abs(np.mean(gaps)) < 0.005
