from dataclasses import replace
from itertools import combinations

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest

from netgames.report import style
from netgames.report.plots import summary
from netgames.report.plots.labels import title
from netgames.report.plots.sweep import sweep_figure
from netgames.report.views import SweepResult
from netgames.results.records import Theory
from tests.made_up import made_up_point, made_up_search, made_up_sweep, sweep_of

ALPHAS = [0.06, 0.09, 0.11, 0.14]
pytestmark = pytest.mark.filterwarnings("error")


def drawn(*arguments, **options):
    return sweep_figure(*made_up_sweep(*arguments, **options))


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def verticals(axes):
    ends = [line.get_xydata() for line in axes.lines if len(line.get_xydata()) == 2]
    return [start[0] for start, end in ends if start[0] == end[0]]


def panel(draw, point):
    axes = style.new_figure(3, 3).add_subplot()
    draw(axes, point)
    return dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))


def test_a_sweep_shows_rho_with_error_bars_theory_and_the_transition():
    _, results = made_up_sweep()
    axes, strip = drawn().axes
    points = results.values()
    assert strip.containers[0][0].get_ydata().tolist() == [0, 0.25, 0.75, 1]
    bounds = np.array(strip.containers[0][2][0].get_segments())[:, :, 1]
    np.testing.assert_allclose(bounds, [[p.metrics["survival_low"], p.metrics["survival_high"]] for p in points])
    (upper,) = (line.get_ydata() for line in axes.lines if line.get_marker() == "2")
    np.testing.assert_allclose(upper, [np.nan, 0.9, 0.9, np.nan], atol=0.01)
    line, _, (bars,) = axes.containers[0]
    assert line.get_xydata().tolist() == [[p.params["alpha"], p.metrics["rho_inf"]] for p in results.values()]
    lengths = [top - foot for (_, foot), (_, top) in bars.get_segments()]
    assert lengths == pytest.approx([2 * point.metrics["rho_inf_sem"] for point in results.values()])
    assert {"AME", "Poisson map", "Bayes–Nash band", r"$\alpha_c$, paper's estimate: 0.111"} < set(legend(axes))
    assert verticals(axes) == pytest.approx([1 / 9])
    assert [text.get_text() for text in axes.texts] == [r"$\alpha_T$ = 0.1"]


def test_what_does_not_apply_is_absent():
    (axes,) = drawn({"alpha": [0.01, 0.02]}, {"realizations": 1}, theory=False).axes
    assert legend(axes) == ["simulation"] and not axes.texts
    assert list(panel(summary.draw_rho, made_up_point(theory=False))) == ["simulation"]


def test_sizes_are_on_a_log_axis_and_alpha_gets_its_own_panel():
    by_size, by_alpha = drawn({"topology.n": [1000, 10_000, 100_000], "alpha": [0.06, 0.14]}).axes
    assert (by_size.get_xscale(), by_alpha.get_xscale()) == ("log", "linear")
    assert len(by_alpha.texts) == 3


@pytest.mark.parametrize(
    "swept", [{"alpha": ALPHAS}, {"game": ["best_shot", "coordination"], "alpha": ALPHAS}, {"topology": ["er", "sf"]}]
)
def test_points_that_did_not_converge_are_crossed_out(swept):
    (axes,) = drawn(swept, unconverged=1, survivors=0).axes
    crosses = sum(len(line.get_xydata()) for line in axes.lines if line.get_marker() == "x")
    assert crosses == len(made_up_sweep(swept)[1]) and "not converged" in legend(axes)


def test_many_curves_differ_without_colour_and_nothing_overlaps():
    figure = drawn({"alpha": ALPHAS, "topology.m": [5, 9], "seed": list(range(5))})
    figure.canvas.draw()
    panels = figure.axes[::2]
    for axes in panels:
        assert len({line.get_marker() for line, _, _ in axes.containers[:5]}) == 5
    parts = [part for axes in panels for part in (axes.get_legend(), axes.title, axes.yaxis.label, *axes.texts)]
    boxes = [part.get_window_extent() for part in [*parts, *figure.texts]]
    assert len(panels) == 2 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize("swept", [{"alpha": ALPHAS}, {}])
def test_users_text_is_never_tex(swept, tmp_path):
    names = [r"$\nonsense^$", "_hidden", "東京\n"]
    with mpl.rc_context({"text.usetex": True}):
        axes = drawn(swept | {"topology": names}, {"topology.path": "$x_$.csv"}, theory=False).axes[0]
        axes.figure.canvas.draw()
        summary._panels.cache_clear()
        summary.write_summary(made_up_point({"game": names[0], "topology": names[2]}), tmp_path / "summary.png")
    labels = legend(axes)[:3] if swept else [text.get_text() for text in axes.get_yticklabels()]
    assert labels == [r"\$\nonsense^\$", "_hidden", r"\u6771\u4eac"]


def test_a_summary_draws_theory_beside_the_simulation():
    point = made_up_point(unconverged=2)
    rho, by_degree = panel(summary.draw_rho, point), panel(summary.draw_by_degree, point)
    np.testing.assert_equal(rho["simulation"].get_ydata(), point.trajectory["rho"])
    np.testing.assert_equal(rho["AME"].get_ydata(), point.theory.in_time["ame_rho"])
    np.testing.assert_equal(by_degree["HMF"].get_ydata(), point.theory.by_degree["hmf_rho_k"])
    assert rho["Poisson map ρ∞"].get_ydata()[0] == point.theory.metrics["theory/mf_rho"]
    assert rho["Bayes–Nash band"].get_y() == 0.88 and by_degree["Bayes–Nash τ = 5"].get_xdata() == [5, 5]
    assert "not converged" in rho and "not converged: 2 of 20" in summary.caption(point)[1]


def test_a_summary_does_not_depend_on_those_drawn_before_it(tmp_path):
    def image(point):
        summary.write_summary(point, tmp_path / "summary.png")
        return (tmp_path / "summary.png").read_bytes()

    point = made_up_point({"alpha": 0.1})
    summary._panels.cache_clear()
    alone = image(point)
    summary._panels.cache_clear()
    others = [made_up_point({"alpha": 0.11}), made_up_point({"realizations": 1}, rounds=0, theory=False)]
    assert all(image(other) != alone for other in others)
    assert image(point) == alone


@pytest.mark.parametrize("kind", ["sweep", "phase", "point"])
def test_the_users_settings_are_neither_changed_nor_obeyed(kind, monkeypatch):
    result = SweepResult(*made_up_sweep({"alpha": ALPHAS, "c": [0.2, 0.3, 0.4, 0.5]}, unconverged=1))

    def pixels():
        figure = result.points[5].plot() if kind == "point" else result.plot(kind)
        figure.canvas.draw()
        return np.array(figure.canvas.buffer_rgba())

    usual = pixels()
    theirs = {"font.size": 30, "font.family": "serif", "lines.linewidth": 5, "axes.grid": True, "figure.dpi": 50}
    with mpl.style.context(["dark_background", theirs]), monkeypatch.context() as patch:
        patch.setattr(mpl.RcParams, "__setitem__", lambda *_: pytest.fail("rcParams were changed"))
        np.testing.assert_array_equal(pixels(), usual)


def test_a_title_holds_for_every_curve_and_a_curve_names_its_own_settings():
    kinds = [{"topology": "er"}, {"topology": "sf", "topology.m": None, "topology.gamma": 2.5}]
    points = [made_up_point(kind | {"alpha": alpha}) for kind in kinds for alpha in (0.06, 0.14)]
    figure = sweep_figure(*sweep_of(points, ["topology", "alpha"]))
    assert figure.get_suptitle().startswith("coordination game, best response, n = 10³\n")
    assert legend(figure.axes[0])[:2] == ["Erdős–Rényi, m = 9", "scale-free, γ = 2.5"]


def test_a_new_option_goes_by_its_own_name():
    params = {"game": "stag_hunt", "dynamics": "death_birth", "game.b": 3, "dynamics.selection": 0.1}
    assert title(params) == "stag hunt game, death birth, b = 3, selection = 0.1"


def test_the_master_equations_jump_at_their_own_transition():
    predicted = {0.02: 0.0, 0.04: 0.6, 0.06: 0.8}
    points = [made_up_point({"alpha": x}, theory=Theory("1", {"theory/ame_rho": y})) for x, y in predicted.items()]
    sweep, results = sweep_of(points, ["alpha"])
    sweep = replace(sweep, predictions={key: {"theory/ame_alpha_t": 0.035} for key in results})
    (curve,) = (line for line in sweep_figure(sweep, results).axes[0].lines if line.get_linestyle() == "--")
    np.testing.assert_allclose(curve.get_xydata(), [(0.02, 0), (0.035, 0), (0.035, 0.55), (0.04, 0.6), (0.06, 0.8)])


def test_fixation_is_drawn_with_its_bounds():
    points = [made_up_point({"start.count": 1, "c": c}, theory=False) for c in (0.1, 0.2)]
    for point in points:
        point.metrics.update(fixation=0.2, fixation_low=0.15, fixation_high=0.3)
    (axes,) = sweep_figure(*sweep_of(points, ["c"])).axes
    assert axes.get_ylabel() == "fixation probability" and legend(axes)[-1] == "neutral drift"
    assert axes.lines[-1].get_ydata().tolist() == [0.001, 0.001]
    np.testing.assert_allclose(axes.containers[0][2][0].get_segments()[0], [(0.1, 0.15), (0.1, 0.3)])


def test_searches_show_their_critical_values_and_their_survival():
    chances = {1000: lambda x: x > 0.07, 10_000: lambda x: x > 0.04, 100_000: lambda x: 0}
    sweep, results = made_up_search(chances)
    predictions = {key: {"theory/ame_alpha_t": 1 / params["topology.n"] ** 0.4} for key, params in sweep.points.items()}
    figure = sweep_figure(replace(sweep, predictions=predictions), results)
    critical, survival = figure.axes
    line, _, (bars,) = critical.containers[0]
    assert critical.get_xscale() == "log" and "no transition found for n = 10⁵" in figure.get_suptitle()
    np.testing.assert_allclose(line.get_xydata(), [(1000, 0.07), (10_000, 0.04), (100_000, np.nan)], atol=0.002)
    (_, low), (_, high) = bars.get_segments()[0]
    assert low <= 0.07 < high and critical.lines[-1].get_ydata()[-1] == pytest.approx(0.01)
    x, share = survival.containers[1][0].get_data()
    assert len(x) > 2 and share.tolist() == (x > 0.04).tolist()


def test_a_fixed_window_is_shaded():
    point = made_up_point()
    point.realizations.update(stop=np.full(20, "window"), window_start=np.full(20, 100), window_end=np.full(20, 150))
    band = panel(summary.draw_rho, point)["averaged"]
    assert (band.get_x(), band.get_width()) == (100, 50)
