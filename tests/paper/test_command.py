import csv
import multiprocessing
import re
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import netgames as ng
from experiments.paper import command, request
from experiments.paper.panels import panels
from experiments.paper.report import Report, page
from experiments.paper.request import parse
from experiments.paper.sweeps import run_sweeps
from netgames import SweepResult, sweep
from netgames.study import compute
from tests.e2e.commands import ROOT, points_of
from tests.e2e.conftest import own_folder, tracked, undrawn  # noqa: F401
from tests.made_up import made_up_point, made_up_search
from tests.paper.made_up_cases import result_of, results_for

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def tiny(monkeypatch):
    keys = {"topology.n": 300, "realizations": 3, "theory.ame": False}
    monkeypatch.setattr(command, "settings", lambda preset, _: {"sweep": preset, **keys})


def rows(name):
    with Path("outputs/paper", name).open(encoding="ascii", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_one_figure_with_its_claims_and_again_from_the_store(tiny, monkeypatch):
    assert command.run(["figures=[3]"]) == 0
    folder = Path("outputs/paper")
    assert {path.name for path in folder.iterdir()} == {"fig3.png", "fig3.pdf", "fig3.csv", "claims.csv", "index.html"}
    claims = rows("claims.csv")
    assert [row["claim"] for row in claims] == ["3", "4", "7"]
    assert claims[0]["verdict"] == "holds" and claims[1]["verdict"] != "holds"
    assert {"rho_inf", "rho_nash", "mf_rho", "galeotti_low"} <= {row["quantity"] for row in rows("fig3.csv")}
    links = re.findall(r'(?:src|href)="([^#"]+)"', (folder / "index.html").read_text(encoding="utf-8"))
    assert links and all((folder / link).exists() for link in links)
    monkeypatch.setattr(compute, "result_of", lambda *_: 1 / 0)
    assert command.run(["figures=3", "threads=1", "force=false", "output_dir='outputs'"]) == 0
    assert rows("claims.csv") == claims
    assert command.run(["figures=3", "force=true"]) == 1


@pytest.mark.slow
def test_a_claim_is_not_judged_without_all_its_points(tiny, monkeypatch, capsys):
    real = compute.result_of
    monkeypatch.setattr(
        compute, "result_of", lambda p, *rest: 1 / 0 if p.params["topology.m"] == 50 else real(p, *rest)
    )
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        assert command.run(["figures=[3]"]) == 1
    assert "left out, since points failed: figure 3, claim 3, claim 4, claim 7" in capsys.readouterr().err
    assert rows("claims.csv") == []


@pytest.mark.slow
def test_a_second_process_gives_the_same_results_and_its_failure_is_reported_by_the_first(monkeypatch, capsys):
    keys = {"topology.n": 100, "realizations": 2, "theory.ame": False}
    sweeps = {"first": keys | {"alpha": 0.1}, "refused": keys | {"q": 2}, "last": keys | {"alpha": 0.12}}
    expected, real, computed_here = sweep(sweeps["last"]).table, compute.result_of, []
    earlier = set(multiprocessing.active_children())  # joblib keeps its workers

    def once_the_other_has_ended(point, *rest):
        for process in set(multiprocessing.active_children()) - earlier:
            process.join(120)
        computed_here.append(point.params["alpha"])
        return real(point, *rest)

    monkeypatch.setattr(compute, "result_of", once_the_other_has_ended)
    monkeypatch.setattr(ng, "sweep", lambda keys: 1 / 0 if "q" in keys else sweep(keys))
    results = run_sweeps(sweeps, in_two_processes=True)
    assert computed_here == [0.1] and results.keys() == {"first", "last"}
    pd.testing.assert_frame_equal(results["last"].table, expected)
    assert "error: sweep=refused: ZeroDivisionError" in capsys.readouterr().err
    assert set(multiprocessing.active_children()) <= earlier


@pytest.mark.parametrize("word", ["scale=huge", "figures=[11]", "figures=[]", "figures", "alpha=0.1", "threads=0"])
def test_bad_input_is_refused_before_anything_is_written(word, capsys):
    assert command.run([word]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"error: {word.partition('=')[0]}")
    assert not Path("outputs").exists()


@pytest.mark.slow
def test_the_command_uses_every_preset_of_the_paper_and_the_quick_scale_is_small():
    presets = parse([]).presets
    assert set(presets) == {path.stem for path in (ROOT / "conf/sweep").glob("[fc]*.yaml")}
    for preset in presets:
        points = points_of(request.command(preset, "quick").removeprefix("netgames "))
        assert max(point.params["topology.n"] for point in points) <= 10_000, preset


def test_a_point_that_did_not_converge_is_crossed_out():
    result = result_of(made_up_point({"alpha": alpha}, unconverged=alpha == 0.1) for alpha in (0.05, 0.1, 0.15))
    axes = panels(Figure(), "")[0].against_alpha(result, by="n").axes
    (crosses,) = (line for line in axes.lines if line.get_label() == "not converged")
    assert list(crosses.get_xdata()) == [0.1]


def test_the_transition_is_drawn_from_the_grid_and_from_the_search():
    grid = result_of(made_up_point({"alpha": alpha}) for alpha in (0.05, 0.09, 0.11))
    search = SweepResult(*made_up_search({1000: lambda alpha: alpha > 0.07}))
    drawn = pd.concat(panels(Figure(), "")[0].against_size(grid, search).tables).set_index(["curve", "quantity"])[
        "value"
    ]
    assert drawn["grid", "alpha_t"] == pytest.approx(0.1)
    assert 0.068 <= drawn["search", "alpha_t_low"] <= 0.07 < drawn["search", "alpha_t_high"] <= 0.072


def test_the_page_shows_every_claim_once_as_text():
    asked = parse([])
    judgements = [claim.judge(results_for(claim, True)) for claim in asked.claims]
    html = page(Report("quick", asked.figures, judgements, []))
    assert sorted(map(int, re.findall(r'<h3 id="claim(\d+)"', html))) == list(range(1, 21))
    assert "α_T &lt; α_c" in html and "α_T < α_c" not in html
