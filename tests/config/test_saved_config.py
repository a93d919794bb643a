"""A sweep's config.yaml repeats it, and so does a point's, wherever they and their files have gone."""

import shutil
from pathlib import Path

import pytest

import netgames as ng
from netgames.config.keywords import request_of
from netgames.config.plan import plan
from tests.e2e.commands import outcome_of, planned, points_of, ring, write_files

GLOBAL = "# @package _global_\n"
FILES = {
    "mine/experiment/a.yaml": GLOBAL + "defaults: [{override /dynamics: fermi}]\nalpha: 0.07\ntopology: {m: 9}",
    "mine/experiment/b.yaml": GLOBAL + "r: 0.3\nc: ${r}",
    "net 1.txt": ring(8),
    "net2.txt": ring(9),
}
ON_FILES = "topology=file topology.path=net.txt start=file start.path=seeds.txt realizations=2 theory.ame=false"


def repeated(sweep):
    write_files({"elsewhere/config.yaml": sweep.config})
    return planned("--config-path elsewhere").study.sweep


def assert_repeats(sweep):
    again = repeated(sweep)
    for name in ("key", "points", "axes", "search", "paired", "figure_y", "figure_format", "plots"):
        assert getattr(again, name) == getattr(sweep, name)
    assert list(again.points) == list(sweep.points) and repeated(again).config == again.config


@pytest.mark.parametrize(
    "line",
    [
        "alpha=0.1 c=0.3 'paired=[alpha,c]' plots=false",
        "-m game=best_shot,coordination alpha=0.1,0.2 topology=ba,sf topology.m=4 figure.y=welfare figure.format=pdf",
        "sweep=fig5c topology.m=5,9 alpha_over_alpha_c=0.5,1 'paired=[topology.m,alpha_over_alpha_c]'",
        "-m game=matrix +r=0.1,1e-7 'game.T=${calc:(1+${r})/3}' 'game.S=0.5,${calc:1/3},${r}'",
        "-m +r=0.3 'c=${r},${calc:(1+${r})/2}'",
        "sweep=transition search.key=c search.high=0.9 dynamics=br,pi realizations=4",
        "-m alpha=0.3,0.1,0.2 ramp.key=alpha ramp.back=true seed=1,2",
        "-m minority=none,pi minority.share=0.2,0.4",
        "-m game=normal_form 'game.payoffs=[[1,0],[${b},0]]' +b=1,2 \"game.actions=['x y',null_],['1e3','é']\"",
        "-m topology=file 'topology.path=net 1.txt,net2.txt'",
        "--config-dir mine +experiment=a -m topology=er,ba topology.m=8",
    ],
)
def test_a_commands_sweep_is_repeated(line):
    write_files(FILES)
    assert_repeats(planned(line).study.sweep)


@pytest.mark.parametrize(
    "keys",
    [
        {"game": ng.Coordination(0.2), "dynamics": ng.Fermi(1 / 3), "c": [1 / 3, 2 / 3], "seed": None},
        {"game": ng.NormalForm([[1, 0], [0, 2]], ["a", "b"]), "minority": ng.Logit(0.3), "q": [0.1, 0.2]},
        {"game": "conventions", "start.shares": [[0.5, 0.25, 0.25], [0.25, 0.25, 0.5]], "figure.y": ["order"]},
    ],
)
def test_a_sweep_from_python_is_repeated(keys):
    assert_repeats(plan(request_of(keys)).study.sweep)


@pytest.mark.parametrize(
    "keys",
    [
        {"dynamics": [ng.Fermi(0.3), ng.Logit(0.5), ng.BestResponse()], "alpha": [0.1, 0.2]},
        {"game": [ng.Coordination(0.2), ng.BestShot(0.3)], "q": [0.1, 0.2], "seed": [1, 2], "paired": ["q", "seed"]},
        {"dynamics": [ng.BestResponse(), ng.ImitateBest()]},
        {"config_dir": "mine", "+experiment": ["a", "b"], "topology": ["er", "sf"]},
    ],
)
def test_objects_and_experiment_files_are_spelled_out(keys):
    write_files(FILES | {"mine/experiment/a.yaml": GLOBAL + "defaults: [{override /dynamics: fermi}]\nalpha: 0.07"})
    sweep = plan(request_of(keys)).study.sweep
    shutil.rmtree("mine")
    assert repeated(sweep).points.keys() == sweep.points.keys()


def test_what_no_file_can_repeat_says_so():
    with pytest.raises(ng.InputError, match="Repeat this sweep from Python: topology came from there"):
        repeated(plan(request_of({"topology": ng.lattice(9), "alpha": [0.1, 0.2]})).study.sweep)
    with pytest.raises(ng.InputError, match=r"on a ramp; repeat it with the config\.yaml of its sweep"):
        repeated(points_of("-m alpha=0.1,0.2 ramp.key=alpha")[1])


def test_the_environment_is_saved_as_it_was_and_the_tracking_not_at_all(monkeypatch):
    monkeypatch.setenv("OPTION", "async")
    write_files({"async/1.txt": ring(5), "async/2.txt": ring(6)})
    files = "topology=file 'topology.path=${oc.env:OPTION}/${size}.txt' -m +size=1,2 dynamics=br,pi"
    sweep = planned(f"'update=${{oc.env:OPTION}}' {files} tracking.uri=http://me:secret@localhost:1").study.sweep
    monkeypatch.setenv("OPTION", "sync")
    assert repeated(sweep).key == sweep.key and "secret" not in sweep.config


@pytest.mark.slow
@pytest.mark.usefixtures("tracked")
def test_a_folder_travels_with_its_files_and_a_change_is_reported(monkeypatch):
    write_files({"study/net.txt": ring(8), "study/seeds.txt": "p1\np2\n"})
    write_files({"study/mine/dynamics/cold.yaml": "_target_: netgames.BestResponse"})
    home = Path.cwd()
    monkeypatch.chdir("study")
    study = outcome_of(f"{ON_FILES} --config-dir mine dynamics=cold plots=false -m alpha=0.3,0.6")
    monkeypatch.chdir(home)
    Path("study").rename("moved")
    point = next(iter(study.points))
    lines = {f"sweeps/{study.sweep.key}": study.points.keys(), f"points/{point}": {point}}
    for folder, keys in lines.items():
        again = planned(f"--config-path moved/outputs/{folder}")
        assert again.study.points.keys() == keys and "changed" not in str(again.notes)

    write_files({"moved/net.txt": ring(9)})
    for folder, keys in lines.items():
        again = planned(f"--config-path moved/outputs/{folder}")
        assert "net.txt has changed since" in again.notes[0] and again.study.points.keys().isdisjoint(keys)
    Path("moved/net.txt").rename("net.txt")
    with pytest.raises(ng.InputError, match=r"add topology\.path=FILE"):
        planned(f"--config-path moved/outputs/points/{point}")
    assert planned(f"--config-path moved/outputs/points/{point} topology.path=net.txt")
