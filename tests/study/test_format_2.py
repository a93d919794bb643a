"""fixtures/second_release holds the store that release 7063e48 wrote for `commands.txt`. Never write it again.

Each command is marked by whether its result was right. The paths in the store were made relative afterwards.
"""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import netgames as ng
from netgames.results.store import Store
from netgames.study.imports import imports_undone
from tests.e2e.commands import outcome_of, stored

FOLDER = Path(__file__).parent / "fixtures/second_release"
COMMANDS = [line.split(" ", 1) for line in (FOLDER / "commands.txt").read_text().splitlines()]
RIGHT, WRONG = ([line for mark, line in COMMANDS if mark == wanted] for wanted in ("right", "wrong"))
pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture(autouse=True)
def old():
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True)
    return stored("store")


def study_of(line):
    with imports_undone():
        return outcome_of(f"{line} realizations=2 theory.ame=false output_dir=store")


def test_it_opens_and_its_known_faults_are_not_current(old):
    table = ng.load_results("store")
    assert len(table) == len(old) == 17
    assert sorted(table[~table["current"]]["start.count"]) == [1, 3]


@pytest.mark.parametrize("line", RIGHT)
def test_a_right_result_is_reused(line, old):
    study = study_of(line)
    assert study.reused == len(study.points) and study.points.keys() <= old.keys()


@pytest.mark.slow
@pytest.mark.parametrize("line", WRONG)
def test_a_wrong_or_doubtful_result_is_computed_again_and_then_reused(line):
    first, second = study_of(line), study_of(line)
    assert (first.reused, len(first.results), second.reused) == (0, 1, 1)


@pytest.mark.slow
@pytest.mark.parametrize("theta", ["1", "0.0"])
def test_the_other_type_of_a_stored_number_is_a_new_point(theta, old):
    line = f"--config-dir mine game=quorum game.theta={theta} topology.n=30"
    first, second = study_of(line), study_of(line)
    assert (first.reused, second.reused) == (0, 1) and first.points.keys().isdisjoint(old)


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="an object is known by its bytecode")
def test_an_object_that_held_two_thirds_is_reused(old):
    sys.path.append(str(Path("mine").absolute()))
    with imports_undone():
        import own

        keys = {"topology.n": 30, "theory.ame": False, "realizations": 2, "output_dir": "store"}
        (point,) = ng.sweep(keys, game=own.Quorum(2 / 3)).points
    assert point.params["game.theta"] == 2 / 3 and stored("store").keys() == old.keys()


def test_the_errors_of_welfare_are_worked_out_on_opening(old):
    for result in old.values():
        assert result.metrics["welfare_sem"] == pytest.approx(result.realizations["welfare"].std(ddof=1) / 2**0.5)


@pytest.mark.slow
def test_a_point_is_computed_again_for_a_metric_that_it_lacks():
    studies = [study_of(f"{RIGHT[0]} figure.y={name}") for name in ("welfare", "order", "order")]
    assert [study.reused > 0 for study in studies] == [True, False, True]
    assert all("order" in result.metrics for result in studies[-1].results.values())


@pytest.mark.slow
@pytest.mark.parametrize("more", ["", "players=normal players.key=game.T"])
@pytest.mark.parametrize(("penalty", "is_reused"), [(-1e4, True), (-1e13, False)])
def test_a_huge_penalty_made_false_ties(more, penalty, is_reused):
    line = f"game=matrix game.S={penalty} topology=lattice topology.n=16 {more}"
    (result,) = study_of(line).results.values()
    Store(Path("store")).save(replace(result, seconds=None))
    assert [study_of(line).reused for _ in range(2)] == [is_reused, 1]
