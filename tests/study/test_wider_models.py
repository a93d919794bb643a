"""Named actions, vectors, ramps, minorities and equilibria, through a whole study."""

import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netgames as ng
from netgames.results.store import Store
from netgames.study import playing
from netgames.study.metrics import possible_metrics
from tests.e2e.commands import assert_same_numbers, outcome_of, point_of, result_of, ring, stored, write_files

pytestmark = [pytest.mark.usefixtures("tracked"), pytest.mark.slow]
RPS = "game=rock_paper_scissors dynamics=fermi topology=lattice topology.n=36 realizations=3 plots=false"
SMALL = "topology.n=100 realizations=3 theory.ame=false plots=false"


@pytest.mark.usefixtures("undrawn")
@pytest.mark.parametrize(
    "line",
    [
        f"{RPS} window=20",
        f"{SMALL} topology.n=30 equilibria=true",
        f"{SMALL} start=best start.count=3 topology.n=30",
        f"{SMALL} dynamics=pi minority=br",
    ],
)
def test_every_metric_may_be_asked_for(line):
    assert result_of(line).all_metrics.keys() <= set(possible_metrics(point_of(line)))


@pytest.mark.usefixtures("undrawn")
def test_a_point_is_the_same_alone_in_a_vector_and_under_a_launcher():
    line = f"{RPS} window=20 -m game.loss=0.5,1,2"
    together = outcome_of(f"{line} threads=1").results
    for loss in (0.5, 1, 2):
        outcome_of(f"{line} game.loss={loss} threads=2 output_dir=alone")
    assert_same_numbers(together, stored("alone"))
    outcome_of(f"{line} hydra/launcher=joblib hydra.launcher.n_jobs=2 output_dir=jobs")
    assert_same_numbers(together, stored("jobs"))


@pytest.mark.usefixtures("undrawn")
@pytest.mark.parametrize(
    ("key", "values"),
    [("start.shares", ["[0.5,0.25,0.25]", "[0.5,0.47,0.03]"]), ("dynamics.epsilon", ["0.1", "0.2"])],
)
def test_a_points_company_does_not_change_when_it_stops(key, values):
    line = f"{RPS} dynamics.epsilon=0.1 q=1 max_rounds=8000 realizations=1 threads=1"
    for value in values:
        outcome_of(f"{line} {key}={value} output_dir=alone")
    assert_same_numbers(outcome_of(f"{line} -m {key}={','.join(values)}").results, stored("alone"))


@pytest.mark.usefixtures("undrawn")
def test_one_point_that_fails_spares_the_rest_of_its_vector(monkeypatch):
    line, real = f"{RPS} window=20 -m dynamics.temperature=0.1,0.2,0.3", playing.realize_together
    whole = outcome_of(f"{line} output_dir=whole").results

    def failing(network, realizations, *rest):
        if any(each.rule.temperature == 0.2 for each in realizations):
            raise ng.InputError("it cannot be played")
        return real(network, realizations, *rest)

    monkeypatch.setattr(playing, "realize_together", failing)
    study = outcome_of(line)
    (failed,) = study.failures
    assert whole.pop(failed).params["dynamics.temperature"] == 0.2
    assert_same_numbers(whole, study.results)


@pytest.mark.usefixtures("undrawn")
def test_a_ramp_remembers_and_resumes():
    line = f"{SMALL} -m alpha=0.6,0.12,0.02 ramp.key=alpha ramp.back=true"
    loop = outcome_of(line).results
    rho = [point.metrics["rho_inf"] for point in loop.values()]
    assert rho[1] > 0.8 and rho[4] == 0
    Store(Path("outputs")).point_path(list(loop)[1]).unlink()
    resumed = outcome_of(line)
    assert resumed.reused == 5
    assert_same_numbers(loop, resumed.results)


def test_a_measure_is_averaged_over_the_window_and_changes_no_number():
    keys = {"game": "snowdrift", "dynamics": "fermi", "topology.n": 100, "burn_in": 3, "window": 12, "realizations": 2}
    keys |= {"measures": {"rho": lambda _, state: state.mean()}, "theory.ame": False}
    last, every = (ng.sweep(keys, sample_every=step).points[0].metrics for step in (None, 1))
    assert every["measure/rho"] == pytest.approx(every["rho_inf"], abs=1e-12) != last["measure/rho"]
    assert every["rho_inf"] == last["rho_inf"]


@pytest.mark.usefixtures("undrawn")
def test_a_stored_point_gains_its_equilibria_without_being_played():
    line = "game=best_shot topology=file topology.path=ring.txt realizations=3 theory.ame=false"
    write_files({"ring.txt": ring(12)})
    before, study = result_of(line), outcome_of(f"{line} equilibria=true")
    metrics = study.results[before.key].metrics
    assert study.reused == 1 and metrics.items() >= before.metrics.items()
    assert (metrics["nash/rho_min"], metrics["nash/rho_max"], metrics["nash/proved"]) == (1 / 3, 1 / 2, 1)


def test_a_table_of_actions_starts_a_game_and_its_mutant_is_followed():
    write_files({"ring.txt": ring(4), "start.csv": "name,action\np0,paper\np1,rock\np2,rock\np3,rock\n"})
    keys = {"topology": "file", "topology.path": "ring.txt", "update": "async", "realizations": 20}
    keys |= {"game": "rock_paper_scissors", "dynamics": "fermi"}
    for start in ({"start": "file", "start.path": "start.csv"}, {"start.shares": [0.75, 0.25, 0]}):
        result = ng.sweep(keys | start, **{"dynamics.temperature": [0.1, 100]})
        assert [point.trajectory["share/paper"][0] for point in result.points] == [0.25, 0.25]
        assert result.table["fixation/paper"][0] > 0.9 > result.table["fixation/paper"][1]
        assert "fixation/paper" in repr(result) and "split" not in repr(result)
        assert result.plot().axes[0].get_ylabel() == "fixation of paper"


def test_a_search_follows_a_named_action_with_a_vector_of_values():
    """Under best response, nobody contributes until r exceeds the size of a group."""
    keys = {"search.key": "game.r", "search.low": 1, "search.high": 9, "search.tolerance": 0.3, "topology.n": 25}
    result = ng.sweep(keys, sweep="transition", game="group_goods", topology="lattice", **{"search.action": "defect"})
    assert result.metrics["transition_low"] <= 5 < result.metrics["transition_high"]
    assert result.table["search_ending"][0] == "tolerance" and "defect survives below it" in repr(result)
    assert result.table.groupby("seed").size().max() == 8


@pytest.mark.usefixtures("undrawn")
def test_a_search_that_an_earlier_release_began_keeps_its_steps():
    line = (
        "sweep=transition game=group_goods topology=lattice topology.n=25 search.key=game.r search.low=1 search.high=9"
    )
    first, *_ = outcome_of(f"{line} search.budget=16").results.values()
    versions = {name: version for name, version in first.versions.items() if name != "lanes"}
    Store(Path("earlier")).save(replace(first, versions=versions))
    assert len(outcome_of(f"{line} search.budget=32 output_dir=earlier").results) == 4


def test_odd_names_of_actions_stay_whole():
    names = ['=a "b", $c$', "x/../y\\z", "é 石"]
    keys = {"topology.n": 36, "topology": "lattice", "window": 5, "realizations": 2, "output_dir": "outputs"}
    result = ng.sweep(keys, game=ng.NormalForm(np.eye(3), names), dynamics="fermi", q=[0.5, 1], plots=False)
    assert result.ok and ng.load_sweep().table.equals(result.table)
    columns = pd.read_csv(result.folder / "sweep.csv").columns
    assert all(f"share/{name}" in columns for name in names)
    for path in Path("outputs").glob("points/*/result.zip"):
        assert not any("\\" in name or "/../" in name for name in zipfile.ZipFile(path).namelist())
    assert outcome_of(f"--config-path {result.folder}").reused == 2


@dataclass(frozen=True)
class Stubborn:
    def switch_probability(self, x, s, k, gain):
        return 0.0 * x


def test_a_minority_may_be_a_users_rule():
    keys = {"topology": "lattice", "topology.n": 100, "alpha": 0.01, "realizations": 3, "minority.share": 0.5}
    (point,) = ng.sweep(keys, minority=Stubborn(), rho0=1).points
    assert [point.metrics[f"rho_inf{part}"] for part in ("", "_minority", "_majority")] == [0.5, 1, 0]


def test_a_rules_number_may_differ_by_player():
    write_files({"ring.txt": ring(8), "heat.csv": "".join(f"p{i},{1e-3 if i else 1e3}\n" for i in range(8))})
    keys = {"topology": "file", "topology.path": "ring.txt", "players": "file", "players.path": "heat.csv"}
    keys |= {"players.key": "dynamics.temperature", "alpha": 0.01, "window": 5, "q": 1}
    (point,) = ng.sweep(keys, dynamics="logit").points
    assert list(point.players["name"][point.players["cooperation"] > 0]) == ["p0"]
