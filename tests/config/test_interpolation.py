"""Values that follow others, and Hydra's grammar where it would mislead."""

import os
from pathlib import Path

import pytest

import netgames as ng
from netgames.config.calc import calculate
from netgames.errors import InputError
from tests.e2e.commands import key_of, planned, point_of, points_of, write_files

PRESET = "# @package _global_\nhydra:\n  sweeper:\n    params:\n      {}\n"


def values_of(line, key):
    return [point.params.get(key) for point in points_of(line)]


@pytest.mark.parametrize(
    ("words", "values"),
    [
        ("sort(range(0.05,0.2,0.04),reverse=true)", [0.17, 0.13, 0.09, 0.05]),
        ("sort(range(0.2,0.05,-0.04))", [0.08, 0.12, 0.16, 0.2]),
        ("sort(sweep=range(1,6,2),reverse=true)", [5, 3, 1]),
        ("sort(0.3,0.1)", [0.1, 0.3]),
    ],
)
def test_sorting_a_range_keeps_its_values(words, values):
    assert values_of(f"-m 'alpha={words}'", "alpha") == values


def test_shuffling_a_range_keeps_its_values():
    shuffled = values_of("-m topology=sf_correlated 'topology.beta=shuffle(range(-0.15,0.07,0.05))'", "topology.beta")
    assert sorted(shuffled) == [-0.15, -0.1, -0.05, 0, 0.05]


@pytest.mark.parametrize(
    "second", [PRESET.format("q: 0.2,0.3"), "# @package _global_\nhydra:\n  job:\n    chdir: true\n", "c: 0.4"]
)
def test_swept_configs_must_agree_on_hydras_settings(second):
    write_files({"mine/experiment/a.yaml": PRESET.format("alpha: 0.1,0.2"), "mine/experiment/b.yaml": second})
    with pytest.raises(InputError, match=r"\+experiment=a,b sweeps over configs that differ in hydra\."):
        planned("--config-dir mine -m +experiment=a,b")


def test_swept_configs_that_agree_run_as_written():
    files = {f"mine/experiment/{name}.yaml": f"{PRESET.format('alpha: 0.1,0.2')}c: {c}" for name, c in ("a1", "b2")}
    write_files(files)
    points = points_of("--config-dir mine -m +experiment=a,b")
    assert {(point.params["alpha"], point.params["c"]) for point in points} == {(0.1, 1), (0.1, 2), (0.2, 1), (0.2, 2)}


def test_a_presets_axis_follows_typed_and_swept_keys():
    write_files({"mine/sweep/own.yaml": PRESET.format("alpha: 0.1,${top}\n      c: ${q}") + "top: 0.2\n"})
    points = points_of("--config-dir mine -m sweep=own top=0.3 q=0.4,0.5")
    assert {(point.params["alpha"], point.params["c"], point.params["q"]) for point in points} == {
        (alpha, q, q) for alpha in (0.1, 0.3) for q in (0.4, 0.5)
    }


def test_hydras_runtime_values():
    plan = planned("game=best_shot 'output_dir=${hydra:runtime.cwd}/${hydra:runtime.choices.game}'")
    assert plan.options.output_dir == Path(os.getcwd(), "best_shot")  # noqa: PTH109


@pytest.mark.parametrize(
    "words",
    [
        "game=best_shot,coordination 'output_dir=${hydra:runtime.choices.game}'",
        "alpha=0.1,0.2 'tracking.note=${alpha}'",
        "seed=1,2 hydra/launcher=joblib 'hydra.launcher.n_jobs=${seed}'",
    ],
)
def test_a_setting_of_the_whole_command_cannot_follow_an_axis(words):
    with pytest.raises(InputError, match="follows"):
        planned(f"-m {words}")


def test_the_time_is_one_moment_for_all_points():
    assert len(points_of("-m alpha=0.1,0.2 'output_dir=${now:%H%M%S%f}'")) == 2


def test_linked_keys():
    plan = planned("-m game=matrix +r=0.01,0.02 'game.T=${calc:1+${r}}' 'game.S=${calc:-${r}}'")
    shown = [[params[key] for key in ("r", "game.T", "game.S")] for params in plan.study.sweep.points.values()]
    assert (plan.study.sweep.axes, shown) == (["r"], [[0.01, 1.01, -0.01], [0.02, 1.02, -0.02]])
    assert key_of("game=matrix game.T=1.01 game.S=-0.01") in plan.study.points


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("${calc:${r}**2}", 9),
        ("${calc:'(1 - ${r}) / 8'}", 0.5),
        ("${calc:2*${calc:${r}+1}}", -4),
        ("${calc:0.3+0.1*${r}}", 0),
        ("${calc:'(1+${r})*${.R}'}", -2),
    ],
)
def test_calc_in_a_word_a_file_and_python(text, value):
    write_files({"mine/game/own.yaml": f'_target_: netgames.MatrixGame\nR: 1\nT: "{text}"'})
    for words in (f'game=matrix "game.T={text}"', "--config-dir mine game=own"):
        assert point_of(f"{words} +r=-3").params["game.T"] == value
    small = {"topology.n": 20, "realizations": 1, "max_rounds": 1, "theory.ame": False}
    table = ng.sweep({"game.T": text} | small, game="matrix", r=-3).table
    assert (table["game.T"][0], table["r"][0]) == (value, -3)


def test_brackets_need_quotes_only_in_a_file():
    assert point_of("'alpha=${calc:(1 - ${c}) / 8}'").params["alpha"] == 0.0625
    write_files({"mine/game/own.yaml": "_target_: netgames.MatrixGame\nT: ${calc:(1)}"})
    with pytest.raises(InputError, match="brackets need quotes"):
        planned("--config-dir mine game=own")


@pytest.mark.parametrize(
    "text",
    ["__import__('os')", "abs(1)", "a", "'a'*9", "[1]", "1<2", "2^3", "True", "1/0", "9**9**9**9", "1e999", "(-1)**.5"],
)
def test_calc_does_arithmetic_and_nothing_else(text):
    with pytest.raises(InputError, match="calc"):
        calculate(text)


def test_a_new_key_at_its_default_leaves_the_key_and_is_shown_only_when_swept():
    line = "game=matrix topology=lattice"
    idle = "game.self_play=false topology.neighbourhood=von_neumann update=sync players=same start.count=null"
    assert key_of(f"{line} {idle}") == key_of(line)
    assert point_of(f"{line} {idle}").params == point_of(line).params
    assert values_of(f"{line} -m game.self_play=false,true", "game.self_play") == [False, True]


def test_notes_and_tags_are_text():
    sweep = planned(r"'tracking.note=α, (β) and \gamma' tracking.tags.draft=007 +tracking.tags.by=me").study.sweep
    assert (sweep.note, sweep.tags) == (r"α, (β) and \gamma", {"draft": "007", "by": "me"})
