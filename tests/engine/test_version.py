"""Stored results are reused while KERNEL_VERSION stays, so the numbers for a seed must stay with it."""

import numpy as np

import netgames as ng
from netgames.engine import KERNEL_VERSION

RECORDED = {1: [(44, 42485, 0.345216), (3483, 124750, 1.0), (1536, 60661, 0.563646), (1280, 45264, 0.361153)]}


def test_the_numbers_for_a_seed_change_only_with_the_version():
    players = np.arange(500)
    network = ng.Network.from_edges(500, np.concatenate([np.c_[players, players**power % 499] for power in (2, 3, 83)]))
    runs = [
        ng.simulate(network, ng.BestShot(), ng.BestResponse(), kicks=50),
        ng.simulate(network, ng.Coordination(0.3), ng.ProportionalImitation()),
        ng.simulate(network, ng.MatrixGame(), ng.Fermi(), epsilon=0.01),
        ng.simulate(network, ng.PublicGoods(), ng.Logit()),
    ]
    found = [(run.rounds, int(players @ run.state), round(run.rho_nash or run.rho_inf, 6)) for run in runs]
    assert {KERNEL_VERSION: found} == RECORDED, "raise KERNEL_VERSION, and record the new numbers here"
