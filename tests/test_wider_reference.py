"""Many actions, groups, learning and minorities against an independent simulator's results in wider-reference.csv."""

import csv
import math
import random
from itertools import groupby
from pathlib import Path

import igraph
import numpy as np
import pytest

import netgames as ng
from netgames.study.caches import Caches
from netgames.study.companies import Company
from netgames.study.compute import compute
from tests.e2e.commands import point_of

pytestmark = pytest.mark.slow

with Path(__file__).with_name("wider-reference.csv").open(newline="") as file:
    ROWS = {overrides: list(rows) for overrides, rows in groupby(csv.DictReader(file), lambda row: row["overrides"])}


# That simulator's `ba` attaches in proportion to k + 1, as igraph does, and ours in proportion to k.
(ON_BA,) = (overrides for overrides in ROWS if "topology=ba" in overrides)


def check(row, mean, sem):
    error = math.hypot(sem, float(row["std"]) / math.sqrt(int(row["realizations"])))
    assert mean == pytest.approx(float(row["mean"]), abs=4 * error + 0.002), row["metric"]


@pytest.mark.parametrize("overrides", [overrides for overrides in ROWS if overrides != ON_BA])
def test_agreement(overrides, tmp_path):
    realizations = int(ROWS[overrides][0]["realizations"])
    point = point_of(f"{overrides} realizations={realizations} theory.ame=false output_dir={tmp_path}")
    ((_, result),) = compute([Company([point], [point.key])], Caches(None, False, []), threads=1)
    for row in ROWS[overrides]:
        check(row, result.metrics[row["metric"]], result.metrics[f"{row['metric']}_sem"])


def test_agreement_on_igraphs_preferential_attachment(tmp_path):
    point, (row,) = point_of(f"{ON_BA} output_dir={tmp_path}"), ROWS[ON_BA]
    options = {key: getattr(point.settings, key) for key in ("q", "burn_in", "window")}
    random.seed(0)  # igraph draws from it
    networks = [ng.Network.of(igraph.Graph.Barabasi(1600, 2)) for _ in range(20)]
    rho = [
        ng.simulate(each, point.game.made, point.rule.made, seed=at, **options).rho_inf
        for at, each in enumerate(networks)
    ]
    check(row, np.mean(rho), np.std(rho, ddof=1) / math.sqrt(len(rho)))
