import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from netgames.config.hydra_adapter import BUILT_IN, Composer
from netgames.config.words import parse_override
from netgames.study.point import by_network
from netgames.study.values import flattened
from tests.e2e.commands import ROOT, key_of, planned, point_of, points_of, ring, status_of, write_files


def values_of(line, key):
    return [point.params.get(key) for point in points_of(line)]


def test_params_are_the_options_and_the_keys_that_apply():
    point = point_of("game=best_shot dynamics=pi topology=sf topology.n=1e3")
    assert point.params == {
        **{"game": "best_shot", "dynamics": "pi", "topology": "sf", "start": "random"},
        **{"c": 0.5, "q": 0.1, "rho0": 0.5, "realizations": 20, "seed": 0, "kicks": 0},
        **{"max_rounds": 1_000_000, "min_rounds": 0, "detect_plateau": True, "dynamics.epsilon": 0},
        **{"topology.n": 1000, "topology.gamma": 2.5, "topology.k_min": 3, "topology.degrees": "rounded"},
        "start.frozen": False,
    }


def test_the_key_ignores_spelling_and_what_changes_no_number():
    spelled = "topology.n=1e4 topology.m=9.0 alpha=0.12000000000000002 seed=0.0 kicks=0.0"
    assert key_of(f"{spelled} threads=1 force=true output_dir=other theory.ame=false") == key_of("")


@pytest.mark.slow
def test_the_key_follows_all_that_changes_a_number():
    changes = "alpha=0.1201 c=0.4 q=0.2 rho0=0.4 realizations=2 seed=1 max_rounds=5 min_rounds=5 kicks=1 dynamics=pi"
    changes += " detect_plateau=false dynamics.epsilon=0.1 topology.n=99 topology.m=8 start=hubs start.frozen=true"
    changes += " survival_level=0.5"
    keys = [key_of(change) for change in ["", *changes.split()]]
    assert len(set(keys)) == len(keys)


@pytest.mark.parametrize("version", ["engine.paths.KERNEL_VERSION", "networks.topology.GENERATOR_VERSION"])
def test_the_key_follows_the_versions(version, monkeypatch):
    before = key_of("")
    monkeypatch.setattr(f"netgames.{version}", 999)
    assert key_of("") != before


def test_a_key_passes_over_the_points_that_it_does_not_apply_to():
    plan = planned("game=best_shot,coordination -m alpha=0.1,0.2,0.2")
    assert [point.params.get("alpha") for point in plan.study.points.values()] == [None, 0.1, 0.2]
    assert plan.study.sweep.axes == ["game", "alpha"]
    assert values_of("-m dynamics=br,logit kicks=5", "kicks") == [5, None]


def test_hydras_sweep_syntax():
    assert values_of("-m topology=sf_correlated topology.beta=range(-0.15,0.12,0.05)", "topology.beta") == [
        -0.15, -0.1, -0.05, 0, 0.05, 0.1,
    ]  # fmt: skip
    assert values_of("-m 'dynamics=glob([b*,p*],exclude=[birth*])'", "dynamics") == ["br", "pi"]
    assert values_of("-m seed=choice(3,1)", "seed") == [3, 1]


def test_the_command_line_replaces_a_presets_axis():
    assert values_of("sweep=alpha alpha=0.3,0.4", "alpha") == [0.3, 0.4]
    assert planned("sweep=alpha alpha=0.3").study.sweep.axes == []
    assert planned("topology.n=500,600 sweep=alpha").study.sweep.axes == ["alpha", "topology.n"]


@pytest.mark.parametrize(
    ("preset", "axis"), [("alpha", "alpha"), ("m", "topology.m"), ("n", "topology.n"), ("beta", "topology.beta")]
)
def test_a_preset_needs_no_other_argument(preset, axis):
    assert planned(f"sweep={preset}").study.sweep.axes == [axis]


def test_alpha_from_its_critical_value():
    assert key_of("alpha_over_alpha_c=2 topology.m=10") == key_of("alpha=0.2 topology.m=10")
    assert values_of("-m alpha_over_alpha_c=0.9 topology=er,sf,lattice", "alpha") == [0.1, 0.1, 0.225]


def test_points_that_share_networks_run_together():
    points = by_network(points_of("-m alpha=0.1,0.2 topology.n=100,200"))
    assert [point.params["topology.n"] for point in points] == [100, 100, 200, 200]


@pytest.mark.parametrize("name", ["my net.txt", "réseau (1).txt", "a,b.txt", "it's.txt", "~/net.txt"])
def test_awkward_paths(name, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    write_files({name.removeprefix("~/"): ring(5)})
    plan = planned(f'topology=file "topology.path={name}" "output_dir={name}.out"')
    assert next(iter(plan.study.points.values())).params["topology.path"] == str(tmp_path / name.removeprefix("~/"))
    assert plan.options.output_dir == tmp_path / f"{name.removeprefix('~/')}.out"


@pytest.mark.parametrize(
    "line",
    [
        "",
        "game=matrix game.T=1.25 dynamics=logit dynamics.epsilon=0.01 topology=ws topology.n=50 animate=true",
        "alpha_over_alpha_c=1 dynamics=pi topology=sf_correlated start=hubs start.frozen=true seed=7 kicks=${seed}",
        "topology=file 'topology.path=é, 1.csv' topology.columns=[to,on] start=file start.path=start.txt",
    ],
)
def test_the_saved_config_repeats_the_point(line):
    write_files({"é, 1.csv": "from,to,on\na,b,c\nb,c,d\n", "start.txt": "c\n"})
    point = point_of(line)
    write_files({"saved/config.yaml": point.config})
    again = point_of("--config-path saved")
    assert (again.key, again.params, again.animate) == (point.key, point.params, point.animate)
    assert values_of("--config-path saved -m q=0.3,0.4", "q") == [0.3, 0.4]


def test_the_tracking_uri_comes_from_the_environment_and_stays_out_of_sight(monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://127.0.0.1:1")
    assert planned("").options.uri == "http://127.0.0.1:1"
    plan = planned("'tracking.uri=http://me:hunter2 é,(@127.0.0.1:2'")
    assert plan.options.uri == "http://me:hunter2 é,(@127.0.0.1:2"
    assert "hunter2" not in repr(plan.options) + repr(plan.study.sweep) + repr(plan.study.points)


def test_help_and_cfg_take_flags_anywhere(capsys):
    assert status_of("topology=sf --help") == 0
    shown = capsys.readouterr().out
    assert "br, conformity, death_birth" in shown and "k_min: 3" in shown and "== Examples ==" in shown
    assert status_of("game=best_shot --cfg job q=0.3 tracking.uri=http://me:hunter2@127.0.0.1:1") == 0
    config = yaml.safe_load(capsys.readouterr().out)
    assert (config["q"], config["tracking"]["uri"]) == (0.3, "http://me:***@127.0.0.1:1")
    assert not Path("outputs").exists()


@pytest.mark.slow
def test_planning_loads_no_heavy_library():
    code = "import sys, netgames.runner.command as c; c.plan(c.request_of(c.parse(['topology=sf'])))"
    loaded = subprocess.check_output([sys.executable, "-c", f"{code}; print(*sys.modules)"], text=True).split()
    assert not {"numba", "mlflow", "matplotlib", "scipy", "pandas", "igraph"} & set(loaded)


def test_the_manual_lists_every_option_and_key():
    listed = set(re.findall(r"`([^`\n]+)`", (ROOT / "docs/reference/config.md").read_text(encoding="utf-8")))
    listed |= {word.partition("=")[0] for word in listed}
    primary = yaml.safe_load((BUILT_IN / "config.yaml").read_bytes())
    wanted = {key for key, _ in flattened(primary) if not key.startswith(("defaults", "hydra"))}
    for path in BUILT_IN.glob("*/*.yaml"):
        if (group := path.parent.name) != "sweep":
            keys = yaml.safe_load(path.read_bytes()).keys() - {"_target_", "kind", "alpha", "c"}
            wanted |= {f"{group}={path.stem}", *(f"{group}.{key}" for key in keys)}
    assert wanted - listed == set()


@pytest.mark.parametrize(
    "path", [r"\\server\share\my (1).csv", "\\\\server\\c$\\runs\\", r"C:\data\net.csv", "//server/a"]
)
@pytest.mark.parametrize("key", ["output_dir", "topology.path"])
def test_a_windows_path_is_kept_whole(key, path):
    assert parse_override(f"{key}={path}", Composer()).values == [path]


def test_hydras_escapes_still_work_in_a_path():
    assert parse_override(r"topology.path=my\ net\,1.csv", Composer()).values == ["my net,1.csv"]


def test_the_experiment_comes_from_the_environment_unless_it_is_given(monkeypatch):
    assert planned("").options.experiment == "netgames"
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "lab ${1}")
    assert planned("").options.experiment == "lab ${1}"
    assert planned("tracking.experiment=netgames").options.experiment == "netgames"
