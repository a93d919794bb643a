"""Stored results are reused while their path's version stays, so the numbers for a seed must stay with it."""

import numpy as np
import pytest

import netgames as ng
from netgames.compiled import digest_of_sources
from netgames.engine import paths
from netgames.model.rules import law_of

PLAYERS = np.arange(500)
EDGES = np.concatenate([np.c_[PLAYERS, PLAYERS**power % 499] for power in (2, 3, 83)])
PLAIN = ng.Network.from_edges(500, EDGES)
WEIGHTED = ng.Network.from_edges(500, PLAIN.edges(), weights=0.3 + np.arange(PLAIN.edge_count) % 7 / 5)
DIRECTED = ng.Network.from_edges(500, EDGES, direction="follows")
SNOWDRIFT, UNEQUAL = ng.MatrixGame(), ng.MatrixGame(S=0.3 + PLAYERS % 5 / 10)
BR, PI = ng.BestResponse(), ng.ProportionalImitation()
ASYNC = {"update": "async"}


class Envious:
    def copy_probability(self, own, other):
        return np.clip((other - own) / 4, 0, 0.9)


CASES = {
    "br, kicked": (PLAIN, ng.BestShot(), BR, {"kicks": 50}),
    "br, cycle": (PLAIN, ng.BestShot(), BR, {"q": 1}),
    "br, async": (PLAIN, ng.BestShot(), BR, ASYNC),
    "logit": (PLAIN, ng.PublicGoods(), ng.Logit(), {}),
    "pi": (PLAIN, ng.Coordination(0.3), PI, {}),
    "pi, async": (PLAIN, SNOWDRIFT, PI, ASYNC),
    "fermi": (PLAIN, SNOWDRIFT, ng.Fermi(), {"epsilon": 0.01}),
    "fermi, async": (PLAIN, SNOWDRIFT, ng.Fermi(), ASYNC | {"burn_in": 20, "window": 30}),
    "pi by pair": (PLAIN, SNOWDRIFT, ng.ProportionalImitation("pair"), {}),
    "own rule": (PLAIN, SNOWDRIFT, Envious(), {"frozen": PLAYERS % 9 == 0}),
    "best": (PLAIN, SNOWDRIFT, ng.ImitateBest(), {"q": 1}),
    "best, erring": (PLAIN, SNOWDRIFT, ng.ImitateBest(), {"q": 0.9, "epsilon": 0.3}),
    "death-birth": (PLAIN, SNOWDRIFT, ng.DeathBirth(), ASYNC),
    "birth-death": (PLAIN, SNOWDRIFT, ng.BirthDeath(), ASYNC),
    "weighted br": (WEIGHTED, SNOWDRIFT, BR, {}),
    "directed br, async": (DIRECTED, SNOWDRIFT, BR, ASYNC),
    "weighted best-shot": (WEIGHTED, ng.BestShot(), BR, {}),
    "unequal logit, async": (PLAIN, UNEQUAL, ng.Logit(), ASYNC),
    "weighted pi": (WEIGHTED, SNOWDRIFT, PI, {}),
    "directed fermi, async": (DIRECTED, SNOWDRIFT, ng.Fermi(), ASYNC),
    "unequal best": (PLAIN, UNEQUAL, ng.ImitateBest(), {}),
    "weighted death-birth": (WEIGHTED, SNOWDRIFT, ng.DeathBirth(), {}),
    "weighted birth-death": (WEIGHTED, SNOWDRIFT, ng.BirthDeath(), ASYNC),
    "weighted pi by pair": (WEIGHTED, SNOWDRIFT, ng.ProportionalImitation("pair"), {"window": 300}),
    "directed own rule": (DIRECTED, SNOWDRIFT, Envious(), {"window": 300}),
}
# From release 7063e48: the stop, the rounds, the changes, a checksum of the state, ρ and the welfare.
RECORDED = {
    "br, kicked": ("rest", 44, 249, 42485, 0.345216, 0.829),
    "br, cycle": ("cycle", 4, 1615, 115734, 0.474, 0.307),
    "br, async": ("rest", 7, 243, 43545, 0.346, 0.827),
    "logit": ("plateau", 1280, 16235, 45264, 0.361153, 0.516023),
    "pi": ("rest", 3483, 254, 124750, 1.0, 1.2868),
    "pi, async": ("plateau", 10240, 10408, 85618, 0.692545, 5.269949),
    "fermi": ("plateau", 1280, 16313, 55212, 0.422831, 3.645637),
    "fermi, async": ("window", 50, 5991, 75837, 0.590267, 4.855467),
    "pi by pair": ("plateau", 24576, 59113, 90580, 0.695867, 5.30654),
    "own rule": ("plateau", 1280, 6857, 75888, 0.6134, 5.065406),
    "best": ("cycle", 68, 1951, 98841, 0.795, 5.543),
    "best, erring": ("plateau", 1536, 324160, 50096, 0.48362, 4.280505),
    "death-birth": ("rest", 26, 1854, 124750, 1.0, 5.956),
    "birth-death": ("max_rounds", 1000000, 124, 93758, 0.744, 5.604),
    # The release drew another run from the same law here, so its results are still reused.
    "weighted br": ("rest", 66, 243, 59860, 0.47, 4.8224),
    "directed br, async": ("plateau", 448, 18334, 57210, 0.467884, 2.790866),
    "weighted best-shot": ("rest", 78, 332, 57787, 0.432, 0.784),
    "unequal logit, async": ("plateau", 3072, 14906, 64235, 0.510372, 5.251771),
    "weighted pi": ("plateau", 229376, 21028, 91795, 0.74218, 4.850049),
    "directed fermi, async": ("plateau", 1280, 17885, 19105, 0.156759, 1.377381),
    "unequal best": ("plateau", 1024, 1940, 101194, 0.818719, 5.606614),
    "weighted death-birth": ("rest", 148, 600, 124750, 1.0, 5.3564),
    "weighted birth-death": ("max_rounds", 1000000, 149, 91887, 0.738, 4.946),
    "weighted pi by pair": ("window", 300, 857, 78956, 0.559553, 4.291333),
    "directed own rule": ("window", 300, 285, 37398, 0.3589, 2.05936),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_numbers_for_a_seed_change_only_with_the_version(name):
    network, game, rule, options = CASES[name]
    run = ng.simulate(network, game, rule, **options)
    means = (round(value, 6) for value in (run.rho_nash or run.rho_inf, run.welfare))
    found = run.stop, run.rounds, run.changes, int(PLAYERS @ run.state), *means
    assert found == RECORDED[name], "raise the path's version, and record the new numbers here"


@pytest.mark.slow
def test_the_numbers_of_a_batch():
    keys = {"topology": "lattice", "topology.n": 16, "game": "donation", "dynamics": "death_birth", "start.count": 1}
    metrics = ng.sweep(keys, update="async", realizations=200).points[0].metrics
    assert (metrics["rho_inf"], metrics["rounds"]) == pytest.approx((0.09, 3.48))


def test_every_path_is_pinned():
    pinned = {
        paths.path_of(law_of(rule), options.get("update", "sync"), has_tables=network is PLAIN and game is not UNEQUAL)
        for network, game, rule, options in CASES.values()
    }
    assert pinned == set(paths.PATHS)


def test_a_paths_version_changes_only_its_own_keys(monkeypatch):
    assert {paths.kernel_version(rule, "async") for _, _, rule, _ in CASES.values()} == {"1"}
    raised = paths.path_of(law_of(PI), "sync", has_tables=False)
    monkeypatch.setattr(paths, "PATHS", [row._replace(version=2) if row == raised else row for row in paths.PATHS])
    assert [paths.kernel_version(PI, "sync", has_tables=case) for case in (True, False, None)] == ["1", "1.2", "1.1.2"]
    assert paths.kernel_version(BR, "sync") == "1"


@pytest.mark.parametrize(
    ("edited", "is_watched"),
    [("engine/a.py", True), ("engine/sparse/deep/a.py", True), ("model/tables.py", True), ("engine/lanes/a.py", False)],
)
def test_an_edit_in_any_subfolder_outdates_the_kernels(tmp_path, edited, is_watched):
    own = tmp_path / "engine/sparse/own.py"
    for path in (own, tmp_path / "model/tables.py", tmp_path / edited):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("A = 1")
    before = digest_of_sources.__wrapped__(own, tmp_path)
    (tmp_path / edited).write_text("A = 2")
    assert (digest_of_sources.__wrapped__(own, tmp_path) != before) == is_watched
