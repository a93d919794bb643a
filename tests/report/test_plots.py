from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest

import netgames as ng
from netgames.report import style
from netgames.report.plots import summary
from netgames.report.plots.layout import grid_layout
from netgames.report.plots.sweep import sweep_figure
from tests.made_up import made_up_point, made_up_sweep

ALPHAS = [0.06, 0.09, 0.11, 0.14]
pytestmark = pytest.mark.filterwarnings("error")


def drawn(*arguments, **options):
    with style.look():
        figure = sweep_figure(*made_up_sweep(*arguments, **options))
        figure.canvas.draw()
    return figure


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
    (axes,) = drawn().axes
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
    by_size, by_alpha = drawn({"topology.n": [1000, 10_000, 100_000], "alpha": ALPHAS}).axes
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
    for axes in figure.axes:
        assert len({line.get_marker() for line, _, _ in axes.containers[:5]}) == 5
    parts = [part for axes in figure.axes for part in (axes.get_legend(), axes.title, axes.yaxis.label, *axes.texts)]
    boxes = [part.get_window_extent() for part in [*parts, *figure.texts]]
    assert len(figure.axes) == 2 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize("swept", [{"alpha": ALPHAS}, {}])
def test_users_text_is_never_tex(swept, tmp_path):
    names = [r"$\nonsense^$", "_hidden", "東京\n"]
    with mpl.rc_context({"text.usetex": True}):
        (axes,) = drawn(swept | {"topology": names}, {"topology.path": "$x_$.csv"}, theory=False).axes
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


@pytest.mark.parametrize("periodic", [True, False])
def test_a_square_lattice_is_drawn_as_a_grid(periodic):
    places, edges = grid_layout(25, ng.lattice(25, periodic=periodic).edges())
    assert len(edges) == 40
    assert np.hypot(*(places[edges[:, 0]] - places[edges[:, 1]]).T) == pytest.approx(0.25)
    assert grid_layout(25, ng.random_regular(25, m=4, seed=0).edges()) is None
