"""A user's YAML files, and what `--cfg` shows of them."""

import pytest
import yaml

from netgames.errors import InputError
from tests.e2e.commands import planned, point_of, points_of, status_of, write_files

GLOBAL = "# @package _global_\n"
MINE = "--config-dir mine +experiment=a"


def shown(line, capsys):
    assert status_of(line) == 0
    return yaml.safe_load(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{GLOBAL}alpah: 0.07", r"sets alpah, .* did you mean alpha\?"),
        (f"{GLOBAL}tracking: {{experimnet: x}}", r"did you mean tracking\.experiment\?"),
        (f"{GLOBAL}n: 100", r"did you mean topology\.n\?"),
        ("alpha: 0.07", r"experiment/a\.yaml sets experiment\.alpha.*# @package _global_"),
    ],
)
def test_a_key_that_was_meant_as_ours_is_refused(text, message):
    write_files({"mine/experiment/a.yaml": text})
    with pytest.raises(InputError, match=message):
        planned(MINE)


@pytest.mark.parametrize(
    "text",
    [
        f"{GLOBAL}alpha: 0.07",
        f"{GLOBAL}r: 7\nalpha: ${{calc:${{r}}/100}}",
        f"{GLOBAL}own: {{a: 0.07, b: 1}}\nalpha: ${{oc.select:own.a,1}}",
        f"{GLOBAL}alpha: 0.07\nbonus: 1",
    ],
)
def test_a_key_that_some_file_refers_to_is_kept(text):
    write_files({"mine/experiment/a.yaml": text, "mine/game/other.yaml": "_target_: a.B\nbonus: ${bonus}"})
    assert point_of(MINE).params["alpha"] == 0.07


@pytest.mark.parametrize(
    "text", ["description: a test", *(f"{GLOBAL}{key}: 3 May" for key in ("description", "date", "note", "figure"))]
)
def test_any_other_key_that_nothing_reads_gets_a_warning(text):
    write_files({"mine/experiment/a.yaml": text})
    (warning,) = planned(MINE).notes
    assert f"{text.split()[-3 if GLOBAL in text else 0][:-1]}, which nothing reads" in warning


def test_cfg_shows_what_runs(capsys):
    write_files({"mine/experiment/a.yaml": f"{GLOBAL}hydra: {{sweeper: {{params: {{alpha: 0.2}}}}}}"})
    line = f"{MINE} tracking.tags.paper=x measures.m=null 'c=${{calc:(1+1)/5}}'"
    config, params = shown(f"{line} --cfg job --resolve", capsys), point_of(line).params
    assert config["game"] == {"_target_": "netgames.Coordination", "alpha": params["alpha"], "c": params["c"]}
    assert (params["alpha"], params["c"], config["tracking"]["tags"]) == (0.2, 0.4, {"paper": "x"})


def test_cfg_shows_a_sweeps_first_point_and_its_axes(capsys):
    assert status_of("-m alpha=0.3,0.4 --cfg job") == 0
    assert capsys.readouterr().out.startswith("# The first point of a sweep over alpha=0.3,0.4\nalpha: 0.3\n")


def test_cfg_shows_a_part_and_what_is_missing(capsys):
    assert shown("topology=file --cfg job --resolve --package topology", capsys)["path"] == "???"
    assert list(shown("--cfg hydra --resolve", capsys)) == ["hydra"]
    assert {"hydra", "alpha"} <= shown("--cfg all", capsys).keys()
    assert status_of("alpah=1 --cfg job") == 2


def test_hydras_own_help(capsys):
    assert status_of("--hydra-help") == 0 and "shell completion" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "alphas"),
    [
        ("+hydra.sweeper.params.alpha=0.2", [0.2]),
        ("-m +hydra.sweeper.params.alpha=0.2,0.3", [0.2, 0.3]),
        ("sweep=alpha \"hydra.sweeper.params.alpha='0.2,0.3'\"", [0.2, 0.3]),
        ("'+hydra.sweeper.params={alpha:0.2}'", [0.2]),
    ],
)
def test_the_sweepers_params_may_be_typed(line, alphas):
    assert [point.params["alpha"] for point in points_of(line)] == alphas


def test_override_dirname_has_every_key_but_the_tracking_uri():
    line = (
        "-m q=0.2 game=best_shot c=0.1,0.2 tracking.uri=sqlite:///a.db 'output_dir=out/${hydra:job.override_dirname}'"
    )
    assert planned(line).options.output_dir.name == "c=0.1,0.2,game=best_shot,q=0.2"
