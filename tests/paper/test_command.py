import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest

from experiments.paper import command, scales
from experiments.paper.drawing import draw
from experiments.paper.figures import FIGURES
from experiments.paper.points import Points
from experiments.paper.report import Report, page
from experiments.paper.request import parse
from netgames.report import style
from netgames.study import compute
from tests.made_up import made_up_point
from tests.paper.made_up_cases import results_for
from tests.study.commands import ROOT, planned
from tests.study.conftest import own_folder, tracked, undrawn  # noqa: F401

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def tiny(monkeypatch):
    words = ["topology.n=300", "realizations=3", "theory.ame=false"]
    monkeypatch.setattr(scales, "overrides", lambda preset, _: [f"sweep={preset}", *words])


def rows(name):
    with Path("outputs/paper", name).open(encoding="ascii", newline="") as file:
        return list(csv.DictReader(file))


def test_one_figure_with_its_claims_and_again_from_the_store(tiny, capsys):
    assert command.run(["figures=[3]"]) == 0
    folder = Path("outputs/paper")
    assert {path.name for path in folder.iterdir()} == {"fig3.png", "fig3.pdf", "fig3.csv", "claims.csv", "index.html"}
    claims = rows("claims.csv")
    assert [row["claim"] for row in claims] == ["3", "4", "7"]
    assert claims[0]["verdict"] == "holds" and claims[1]["verdict"] != "holds"
    assert {"rho_inf", "rho_nash", "mf_rho", "galeotti_low"} <= {row["quantity"] for row in rows("fig3.csv")}
    links = re.findall(r'(?:src|href)="([^#"]+)"', (folder / "index.html").read_text(encoding="utf-8"))
    assert links and all((folder / link).exists() for link in links)
    capsys.readouterr()
    assert command.run(["figures=3"]) == 0
    assert "0 to compute" in capsys.readouterr().err
    assert rows("claims.csv") == claims


def test_a_claim_is_not_judged_without_all_its_points(tiny, monkeypatch, capsys):
    real = compute.compute
    monkeypatch.setattr(compute, "compute", lambda p, *rest: 1 / 0 if p.params["topology.m"] == 50 else real(p, *rest))
    assert command.run(["figures=[3]"]) == 1
    assert "left out, since points failed: figure 3, claim 3, claim 4, claim 7" in capsys.readouterr().err
    assert rows("claims.csv") == []


@pytest.mark.parametrize("word", ["scale=huge", "figures=[11]", "figures=[]", "figures", "alpha=0.1", "threads=0"])
def test_bad_input_is_refused_before_anything_is_written(word, capsys):
    assert command.run([word]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"error: {word.partition('=')[0]}")
    assert not Path("outputs").exists()


def test_the_command_uses_every_preset_of_the_paper_and_the_quick_scale_is_small():
    presets = parse([]).presets
    assert set(presets) == {path.stem for path in (ROOT / "conf/sweep").glob("[fc]*.yaml")}
    for preset in presets:
        points = planned(" ".join(scales.overrides(preset, "quick"))).points
        assert max(point.params["topology.n"] for point in points) <= 10_000, preset


def test_a_point_that_did_not_converge_is_crossed_out():
    points = Points(made_up_point({"alpha": alpha}, unconverged=alpha == 0.1) for alpha in (0.05, 0.1, 0.15))
    figure = replace(FIGURES[4], panels=FIGURES[4].panels[:1])
    with style.look():
        (axes,) = draw(figure, [figure.panels[0].plot(points)]).axes
    (crosses,) = (line for line in axes.lines if line.get_label() == "not converged")
    assert list(crosses.get_xdata()) == [0.1]


def test_the_page_shows_every_claim_once_as_text():
    request = parse([])
    judgements = [claim.judge(results_for(claim, True)) for claim in request.claims]
    html = page(Report("quick", request.figures, judgements, []))
    assert sorted(map(int, re.findall(r'<h3 id="claim(\d+)"', html))) == list(range(1, 21))
    assert "α_T &lt; α_c" in html and "α_T < α_c" not in html
