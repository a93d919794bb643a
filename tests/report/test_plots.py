import io
from dataclasses import replace
from itertools import combinations

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

import netgames as ng
from netgames.report import style
from netgames.report.plots import summary
from netgames.report.plots.labels import title
from netgames.report.plots.sweep import sweep_figure
from netgames.report.views import SweepResult
from netgames.results.records import Theory
from tests.made_up import made_up_point, made_up_ramp, made_up_search, made_up_sweep, sweep_of

ALPHAS = [0.06, 0.09, 0.11, 0.14]
pytestmark = pytest.mark.filterwarnings("error")


def drawn(*arguments, **options):
    return sweep_figure(*made_up_sweep(*arguments, **options))


def legend(axes):
    return [text.get_text() for text in (axes.get_legend() or axes.figure.legends[0]).get_texts()]


def is_tidy(figure):
    parts = [
        part for axes in figure.axes for part in (axes.title, axes.xaxis.label, axes.yaxis.label) if part.get_text()
    ]
    boxes = [part.get_window_extent() for part in [*parts, *figure.texts, *figure.legends, *figure.axes]]
    inside = all(figure.bbox.padded(1).contains(*corner) for box in boxes for corner in box.corners())
    return inside and not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def panel(draw, point):
    axes = style.new_figure(3, 3).add_subplot()
    draw(axes, point)
    return dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))


def marked(axes, marker, **look):
    lines = [line for line in axes.lines if line.get_marker() == marker]
    kept = [line for line in lines if all(mpl.artist.getp(line, key) == value for key, value in look.items())]
    return [place for line in kept for place in line.get_xydata().tolist()]


def test_a_sweep_shows_rho_with_error_bars_theory_and_the_transition():
    _, results = made_up_sweep()
    (axes,) = drawn().axes
    line, _, (bars,) = axes.containers[0]
    assert line.get_xydata().tolist() == [[p.params["alpha"], p.metrics["rho_inf"]] for p in results.values()]
    lengths = [top - foot for (_, foot), (_, top) in bars.get_segments()]
    assert lengths == pytest.approx([2 * point.metrics["rho_inf_sem"] for point in results.values()])
    assert {"AME", "Poisson map", "Bayes–Nash band", r"$\alpha_T$ = 0.1, 95% bounds"} < set(legend(axes))
    assert [line.get_xdata()[0] for line in axes.lines if "alpha_c" in line.get_label()] == pytest.approx([1 / 9])


@pytest.mark.parametrize("y", ["rho_inf", "welfare"])
def test_split_points_are_no_plain_means_even_where_all_survive(y):
    sweep, results = made_up_sweep({"c": [0.1, 0.2]}, survivors=20, theory=False)
    split = list(results.values())[1]
    split.realizations["rho_inf"][:] = [0.2, 0.8] * 10
    result = SweepResult(sweep, results)
    (axes,) = result.plot(y=y).axes
    assert "20/20 split" in repr(result) and "split into groups at ρ∞ = 0.200 and 0.800" in summary.caption(split)[1]
    assert marked(axes, "o", markerfacecolor="white") == [[0.2, split.metrics[y]]]
    np.testing.assert_allclose(marked(axes, "_"), [(0.2, 0.2), (0.2, 0.8)] if y == "rho_inf" else [])


def test_what_does_not_apply_is_absent():
    assert not drawn({"alpha": [0.01, 0.02]}, {"realizations": 1}, theory=False).legends
    assert list(panel(summary.draw_trajectory, made_up_point(theory=False))) == ["cooperators"]


def test_any_metric_is_drawn_in_the_users_axes_with_its_errors():
    sweep, results = made_up_sweep({"topology.n": [500, 1000, 5000], "alpha": [0.06, 0.14]})
    for point in results.values():
        point.metrics.update(
            {"measure/size": point.params["topology.n"] * point.params["alpha"], "measure/size_sem": 2}
        )
    result, axes = SweepResult(sweep, results), Figure().add_subplot()
    assert result.plot(x="alpha", y="measure/size", by="topology.n", ax=axes) is axes.figure
    assert legend(axes) == ["n = 500", "n = 1,000", "n = 5,000"] and axes.get_ylabel() == "size"
    np.testing.assert_allclose(
        axes.containers[1][2][0].get_segments(), [[(0.06, 58), (0.06, 62)], [(0.14, 138), (0.14, 142)]]
    )
    result.plot(x="alpha", y="welfare", ax=axes)
    assert len({bars[0].get_color() for bars in axes.containers}) == 6 and not axes.figure.get_suptitle()
    assert result.plot().axes[0].get_xscale() == "log"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": "welfar"}, "y=welfar is no metric of these points; choose from welfare"),
        ({"x": "n"}, "x=n does not vary in this sweep; choose from alpha, topology.n"),
        ({"by": "alpha"}, "by=alpha varies along each curve; choose from topology.n"),
        ({"y": ["rho_inf", "welfare"], "ax": Figure().add_subplot()}, "a plot of 2 panels"),
        ({"ax": Figure()}, "is no matplotlib Axes"),
    ],
)
def test_a_wrong_argument_is_named(options, message):
    with pytest.raises(ng.InputError, match=message):
        SweepResult(*made_up_sweep({"alpha": ALPHAS, "topology.n": [100, 200]})).plot(**options)


def test_several_sizes_get_only_the_lines_and_bands_that_they_share():
    sweep, results = made_up_sweep({"alpha": ALPHAS, "topology.n": [100, 200, 400, 800]})
    (axes,) = sweep_figure(sweep, results).axes
    assert sum("alpha_c" in line.get_label() for line in axes.lines) == 1 and "Bayes–Nash band" in legend(axes)
    for point in results.values():
        point.theory.metrics.update(
            dict.fromkeys(["theory/mf_alpha_c", "theory/galeotti_low"], 50 / point.params["topology.n"])
        )
    assert not [name for name in legend(sweep_figure(sweep, results).axes[0]) if "alpha_c" in name or "band" in name]
    assert "AME" not in legend(sweep_figure(sweep, results, theory=False).axes[0])


def test_a_colour_means_the_same_in_every_panel():
    points = [
        made_up_point({"alpha": alpha, "c": c, "topology.n": n})
        for c, sizes in ((0.1, (100, 200)), (0.2, (200, 400)))
        for n in sizes
        for alpha in ALPHAS
    ]
    panels = SweepResult(*sweep_of(points, ["alpha", "c", "topology.n"])).plot(by="topology.n").axes
    looks = {(bars.get_label(), bars[0].get_color()) for axes in panels for bars in axes.containers}
    assert [axes.get_title() for axes in panels] == ["c = 0.1", "c = 0.2"]
    assert len(looks) == len({colour for _, colour in looks}) == 3


@pytest.mark.parametrize(("y", "edge"), [("rho_inf", "rho"), ("welfare", "welfare")])
def test_the_equilibria_are_a_band_behind_the_curve(y, edge):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]})
    for point in results.values():
        point.metrics.update({f"nash/{edge}_min": point.params["alpha"], f"nash/{edge}_max": 0.7})
    (axes,) = sweep_figure(sweep, results, y=[y]).axes
    band = min(axes.collections, key=lambda artist: artist.zorder)
    assert set(map(tuple, band.get_paths()[0].vertices)) == {(0.06, 0.06), (0.06, 0.7), (0.14, 0.14), (0.14, 0.7)}
    assert "Nash equilibria" in legend(axes) and "Bayes–Nash band" not in legend(axes)


def test_a_ramp_is_a_loop_with_arrows_in_the_order_played():
    points = made_up_ramp({0.3: 20, 0.2: 20, 0.1: 0}, {0.2: 0, 0.3: 20})
    (axes,) = sweep_figure(*sweep_of(points, ["alpha", "ramp"])).axes
    (bars,) = axes.containers
    assert list(bars[0].get_xdata()) == [0.3, 0.2, 0.1, 0.2, 0.3] and {"out", "back"} < set(legend(axes))
    steps = {(round(arrow.xy[0], 1), *np.sign(np.subtract(arrow.xy, arrow.xyann))) for arrow in axes.texts}
    assert {(0.1, -1, -1), (0.3, 1, 1)} <= steps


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
    for axes in figure.axes:
        assert len({line.get_marker() for line, _, _ in axes.containers}) == 5
    assert len(figure.axes) == 2 and is_tidy(figure)


@pytest.mark.parametrize("kind", ["sweep", "phase"])
@pytest.mark.slow
def test_a_figure_follows_the_users_style_and_fits_a_column(kind):
    result = SweepResult(*made_up_sweep({"alpha": ALPHAS, "topology.n": [500, 1000, 2000, 4000]}, unconverged=1))
    theirs = {"figure.figsize": (3.4, 3), "font.size": 8, "font.family": "serif", "lines.linewidth": 0.7}
    with mpl.style.context(["dark_background", theirs]):
        before, figure = dict(dict.items(mpl.rcParams)), result.plot(kind)
        figure.savefig(pdf := io.BytesIO(), format="pdf")
        assert dict(dict.items(mpl.rcParams)) == before and b"DejaVuSerif" in pdf.getvalue()
        figure.canvas.draw()
        assert is_tidy(figure) and figure.axes[0].get_position().height > 0.4
    axes = figure.axes[0]
    assert tuple(figure.get_size_inches()) == (3.4, 3) and b"/Type3" not in pdf.getvalue()
    assert (axes.xaxis.label.get_size(), axes.get_facecolor()) == (8, (0, 0, 0, 1))
    assert all(bars[0].get_linewidth() == 0.7 for bars in axes.containers)


def test_pyplot_shows_our_figure_and_saves_the_users_with_real_fonts():
    import matplotlib.pyplot as plt

    result = SweepResult(*made_up_sweep())
    try:
        assert result.plot() is plt.gcf()
        figure = result.plot(ax=plt.subplots()[1])
        plt.savefig(pdf := io.BytesIO(), format="pdf")
        assert figure is plt.gcf() and b"/FontFile2" in pdf.getvalue() and b"/Type3" not in pdf.getvalue()
        # Text that was encoded for one type of font would be garbled in another.
        with mpl.rc_context({"pdf.compression": 0}), PdfPages(book := io.BytesIO()) as pages:
            pages.savefig(figure)
        assert b"\x00s\x00i\x00m" not in book.getvalue()
    finally:
        plt.close("all")


@pytest.mark.parametrize("swept", [{"alpha": ALPHAS}, {}])
def test_users_text_is_never_tex(swept, tmp_path):
    names = [r"$\nonsense^$", "_hidden", "東京\n"]
    with mpl.rc_context({"text.usetex": True}):
        axes = drawn(swept | {"topology": names}, {"topology.path": "$x_$.csv"}, theory=False).axes[0]
        axes.figure.canvas.draw()
        summary._panels.cache_clear()
        summary.write_summary(made_up_point({"game": names[0], "topology": names[2]}), tmp_path / "summary.png")
    labels = legend(axes)[:3] if swept else [text.get_text() for text in axes.get_yticklabels()]
    assert labels == [r"\$\nonsense^\$", "\u200b_hidden", r"\u6771\u4eac"]


def test_a_summary_draws_theory_beside_the_simulation():
    point = made_up_point(unconverged=2)
    rho, by_degree = panel(summary.draw_trajectory, point), panel(summary.draw_by_degree, point)
    np.testing.assert_equal(rho["cooperators"].get_ydata(), point.trajectory["rho"])
    for draw, theory in {
        summary.draw_trajectory: [point.theory.in_time["ame_rho"], [point.theory.metrics["theory/mf_rho"]] * 2],
        summary.draw_by_degree: [point.theory.by_degree["hmf_rho_k"]],
    }.items():
        draw(axes := Figure().add_subplot(), point)
        assert all(any(np.array_equal(line.get_ydata(), curve) for line in axes.lines) for curve in theory)
    assert {"AME", "Poisson map"} < rho.keys()
    assert rho["Bayes–Nash band"].get_y() == 0.88 and by_degree["Bayes–Nash τ = 5"].get_xdata() == [5, 5]
    assert "not converged" in rho and "not converged: 2 of 20" in summary.caption(point)[1]


@pytest.mark.slow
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


def test_a_title_holds_for_every_curve_and_a_curve_names_its_own_settings():
    kinds = [{"topology": "er"}, {"topology": "sf", "topology.m": None, "topology.gamma": 2.5}]
    points = [made_up_point(kind | {"alpha": alpha}) for kind in kinds for alpha in (0.06, 0.14)]
    figure = sweep_figure(*sweep_of(points, ["topology", "alpha"]))
    assert figure.get_suptitle().startswith("coordination game, best response, n = 1,000\n")
    assert legend(figure.axes[0])[:2] == ["Erdős–Rényi, m = 9", "scale-free, γ = 2.5"]


def test_a_new_option_goes_by_its_own_name():
    params = {"game": "stag_hunt", "dynamics": "death_birth", "game.b": 3, "dynamics.selection": 0.1}
    assert title(params) == "stag hunt game, death–birth, b = 3, selection = 0.1"


def test_a_title_says_what_makes_it_another_model():
    params = {"dynamics": "pi", "minority": "br", "topology.direction": "follows", "start": "hubs"}
    assert title(params) == "proportional imitation, minority: best response, directed, start: hubs"


def test_a_title_leaves_out_how_the_model_was_run():
    params = {"topology": "sf", "topology.k_min": 3, "dynamics.temperature": 0.1, "seed": 4, "window": 100}
    assert title(params) == "scale-free, kₘᵢₙ = 3, temperature = 0.1"


def test_the_master_equations_jump_at_their_own_transition():
    predicted = {0.02: 0.0, 0.04: 0.6, 0.06: 0.8}
    points = [made_up_point({"alpha": x}, theory=Theory("1", {"theory/ame_rho": y})) for x, y in predicted.items()]
    sweep, results = sweep_of(points, ["alpha"])
    sweep = replace(sweep, predictions={key: {"theory/ame_alpha_t": 0.035} for key in results})
    (curve,) = (line for line in sweep_figure(sweep, results).axes[0].lines if line.get_marker() == "_")
    np.testing.assert_allclose(curve.get_xydata(), [(0.02, 0), (0.035, 0), (0.035, 0.55), (0.04, 0.6), (0.06, 0.8)])


def test_fixation_is_drawn_with_its_bounds():
    points = [made_up_point({"start.count": 1, "c": c}, theory=False) for c in (0.1, 0.2)]
    for point in points:
        point.metrics.update(fixation=0.2, fixation_low=0.15, fixation_high=0.3)
    (axes,) = sweep_figure(*sweep_of(points, ["c"])).axes
    assert axes.get_ylabel() == "fixation probability" and legend(axes)[-1] == "neutral drift"
    assert axes.lines[-2].get_ydata().tolist() == [0.001, 0.001]
    np.testing.assert_allclose(axes.containers[0][2][0].get_segments()[0], [(0.1, 0.15), (0.1, 0.3)])


def test_searches_show_their_critical_values_and_their_survival():
    chances = {1000: lambda x: x > 0.07, 10_000: lambda x: x > 0.04, 100_000: lambda x: 0}
    sweep, results = made_up_search(chances)
    predictions = {key: {"theory/ame_alpha_t": 1 / params["topology.n"] ** 0.4} for key, params in sweep.points.items()}
    figure = sweep_figure(replace(sweep, predictions=predictions), results)
    critical, survival = figure.axes
    line, _, (bars,) = critical.containers[0]
    assert critical.get_xscale() == "log" and "no transition found for n = 100,000" in figure.get_suptitle()
    np.testing.assert_allclose(line.get_xydata(), [(1000, 0.07), (10_000, 0.04), (100_000, np.nan)], atol=0.002)
    (_, low), (_, high) = bars.get_segments()[0]
    assert low <= 0.07 < high and critical.lines[-2].get_ydata()[-1] == pytest.approx(0.01)
    x, share = survival.containers[1][0].get_data()
    assert len(x) > 2 and share.tolist() == (x > 0.04).tolist()


def test_a_fixed_window_is_shaded():
    point = made_up_point()
    point.realizations.update(stop=np.full(20, "window"), window_start=np.full(20, 100), window_end=np.full(20, 150))
    band = panel(summary.draw_trajectory, point)["averaged"]
    assert (band.get_x(), band.get_width()) == (100, 50)
