"""An ensemble goes on from the realizations that it has, to the digits of a fresh one."""

import numpy as np
import pytest

import netgames as ng
from netgames.study import checkpoints
from netgames.study.averages import Averages
from tests.e2e.commands import assert_same_numbers, outcome_of, ring, write_files

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
LANES = "game=rock_paper_scissors dynamics=fermi topology=lattice topology.n=36 window=20"


@pytest.fixture
def added(monkeypatch):
    """The size of each batch of realizations that was played."""
    sizes, add = [], Averages.add

    def counting(self, played):
        sizes.append(played.table["stop"].size)
        add(self, played)

    monkeypatch.setattr(Averages, "add", counting)
    return sizes


def assert_identical(first, second):
    assert not first.failures and not second.failures
    assert_same_numbers(first.results, second.results)
    for key, result in first.results.items():
        other = second.results[key]
        np.testing.assert_equal(result.players, other.players)
        np.testing.assert_equal(vars(result.picture), vars(other.picture))


@pytest.mark.parametrize(
    "model",
    [
        "topology.n=100 -m alpha=0.1,0.12",
        "topology.n=100 -m alpha=0.1,0.12 ramp.key=alpha",
        f"{LANES} -m game.loss=1,2",
        "topology=file topology.path=ring.txt players=normal players.key=c -m alpha=0.3,0.5",
    ],
)
def test_one_more_realization_is_all_that_is_played(model, added):
    write_files({"ring.txt": ring(12)})
    outcome_of(f"{model} theory.ame=false realizations=6")
    added.clear()
    grown = outcome_of(f"{model} theory.ame=false realizations=7")
    assert added == [1, 1]
    assert_identical(grown, outcome_of(f"{model} theory.ame=false realizations=7 output_dir=fresh"))
    table = ng.load_results()
    assert len(table) == 4 and list(table["current"]) == list(table["realizations"] == 7)


def test_fixation_plays_only_its_last_block_again(added):
    line = "game=donation dynamics=death_birth update=async topology=lattice topology.n=9 start.count=1"
    outcome_of(f"{line} realizations=1030")
    added.clear()
    grown = outcome_of(f"{line} realizations=1031")
    assert added == [6]
    assert_identical(grown, outcome_of(f"{line} realizations=1031 output_dir=fresh"))


@pytest.mark.parametrize("model", ["topology.n=100 theory.ame=false", LANES])
def test_a_killed_point_goes_on_from_its_last_realization(model, added, monkeypatch):
    monkeypatch.setattr(checkpoints, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(checkpoints, "_MOST_SHARE_OF_TIME", np.inf)
    add = Averages.add

    def dying(self, played):
        if len(added) == 3:
            raise KeyboardInterrupt
        add(self, played)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Averages, "add", dying)
        outcome_of(f"{model} realizations=5")
    resumed = outcome_of(f"{model} realizations=5")
    assert len(added) == 5
    assert_identical(resumed, outcome_of(f"{model} realizations=5 output_dir=fresh"))
