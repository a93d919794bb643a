"""Plots and tables of games that name their actions."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text

from netgames.report import style
from netgames.report.artifacts import write_point_files, write_sweep_files
from netgames.report.overview import point_overview
from netgames.report.plots.simplex import CORNERS
from netgames.report.views import SweepResult
from netgames.results.store import Store
from tests.made_up import made_up_actions, made_up_search, sweep_of

RPS = {"rock": 0.2, "paper": 0.3, "scissors": 0.5}
pytestmark = pytest.mark.filterwarnings("error")


def goods(fine, r=3.5):
    defect, cooperate, punish = {0: (1, 0, 0), 1: (0.6, 0.4, 0), 2: (0.3, 0, [0.7, 0.7, 0.7, 0])}[fine]
    shares = {"defect": defect, "cooperate": cooperate, "punish": punish}
    return made_up_actions(shares, {"game.fine": fine, "game.r": r}, cooperative=["cooperate", "punish"], side=30)


def test_an_action_keeps_its_colour():
    full = style.action_colours(["defect", "cooperate", "loner", "punish", "reward"])
    assert style.action_colours(["reward", "punish", "defect"]).items() < full.items()
    assert style.action_colours(list(RPS)) == style.action_colours(sorted(RPS))
    for actions in (list("abcdefghijklmnop"), ["defect", *"abcdefghijklmno"]):
        assert len(set(style.action_colours(actions).values())) == 16


def test_shares_are_drawn_against_the_swept_key_and_time_in_their_colours():
    result = SweepResult(*sweep_of([goods(fine) for fine in range(3)], ["game.fine"]))
    colours = style.action_colours(["defect", "cooperate", "punish"])
    curves = {bars[0].get_color(): list(bars[0].get_ydata()) for bars in result.plot().axes[0].containers}
    assert curves[colours["defect"]] == [1, 0.6, 0.3] and curves[colours["cooperate"]] == [0, 0.4, 0]
    point = result.points[1]
    lines = {line.get_label(): line for line in point.plot("trajectory").axes[0].lines}
    for action, colour in colours.items():
        assert lines[action].get_color() == colour
        np.testing.assert_array_equal(lines[action].get_ydata(), point.trajectory[f"share/{action}"])


def test_the_phase_diagram_names_the_survivors_where_they_are():
    points = [goods(fine, r) for fine in range(3) for r in (3, 4, 5)]
    (axes,) = SweepResult(*sweep_of(points, ["game.fine", "game.r"])).plot("phase").axes
    assert {text.get_text(): text.get_position()[0] for text in axes.texts} == {"D": 0, "C+D": 1, "D+P": 2}
    (split,) = (line for line in axes.lines if line.get_label() == "split realizations")
    assert list(split.get_xdata()) == [2] * 3
    assert sum(bool(cells.get_hatch()) for cells in axes.collections) == 2  # for the second actions of C+D and D+P


def test_the_simplex_holds_the_path_of_the_shares():
    (point,) = SweepResult(*sweep_of([made_up_actions(RPS)], [])).points
    (path,) = (line for line in point.plot("simplex").axes[0].lines if line.get_label() == "mean path")
    assert path.get_xydata()[-1] == pytest.approx(0.3 * CORNERS[1] + 0.5 * CORNERS[2], abs=0.005)


@pytest.mark.slow
def test_rock_is_never_a_cooperator_and_names_stay_text(tmp_path):
    shares = dict(zip(["rock", r"$\bad^$", "=1+1"], RPS.values(), strict=True))
    grid = [{"game.loss": loss, "q": q} for loss in (1, 2, 3) for q in (0.1, 0.2, 0.3)]
    points = [made_up_actions(shares, params, side=5, frames=2) for params in grid]
    sweep, results = sweep_of(points, ["game.loss", "q"])
    files = write_point_files(Store(tmp_path), points[0]) + write_sweep_files(Store(tmp_path), sweep, results)
    assert {"summary.png", "state.png", "animation.gif", "phase.png"} < {path.name for path in files}
    assert ",share/=1+1," in (tmp_path / "sweeps" / sweep.key / "sweep.csv").read_text()
    result = SweepResult(sweep, results)
    figures = result.plot(), result.plot("phase"), result.points[0].plot(), result.points[0].plot("state")
    table, key = point_overview(points, points, sweep.axes, [], 200)
    words = [text.get_text() for figure in figures for text in figure.findobj(Text)]
    page = " ".join([*words, *table[0], *key, repr(result.points[0])])
    assert "share/rock" in table[0] and not any(word in page for word in ("cooperat", "ρ", "rho"))


def test_the_table_names_the_survivors():
    points = [goods(fine) for fine in range(3)]
    (header, *rows), _ = point_overview(points, points, ["game.fine"], [], 80)
    assert header[1:3] == ["survivors", "share/defect"] and [row[1] for row in rows] == ["D", "C+D", "D+P 3/4 split"]


def test_a_search_on_an_action_speaks_of_it():
    sweep, results = made_up_search(tolerance=0.02)
    for point in results.values():
        point.metrics["survival/punish"] = point.metrics["survival"]
        point.realizations["survived/punish"] = point.realizations["rho_giant"] > 0
    result = SweepResult(replace(sweep, search=replace(sweep.search, action="punish")), results)
    assert "punish survives above it" in repr(result) and "cooperation" not in repr(result)
    assert result.plot().axes[0].get_ylabel() == "survival of punish"
