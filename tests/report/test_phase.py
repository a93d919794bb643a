from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest

import netgames as ng
from netgames.report.artifacts import write_sweep_files
from netgames.report.plane import plane_axes
from netgames.report.views import SweepResult
from netgames.results.records import Theory
from netgames.results.store import Store
from tests.made_up import made_up_point, made_up_search, made_up_sweep, sweep_of

ALPHAS, SIZES = [0.02, 0.09, 0.1, 0.11, 0.2], [100, 1000, 10_000, 100_000]
PLANE = {"game.S": [-1, -0.5, 0.5, 1], "game.T": [0, 0.5, 1.5, 2]}
MATRIX = {"game": "matrix", "game.R": 1.0, "game.P": 0.0}
pytestmark = pytest.mark.filterwarnings("error")


def phase(sweep, results):
    figure = SweepResult(sweep, results).plot("phase")
    figure.canvas.draw()
    return figure


def colour_at(axes, x, y):
    """Beside the dot that marks the value."""
    across, up = axes.transData.transform((x, y)).round().astype(int)
    return np.array(axes.figure.canvas.buffer_rgba())[-up - 7, across - 5] / 255


def marked(axes, marker):
    return [line.get_xydata().tolist() for line in axes.lines if line.get_marker() == marker]


@pytest.mark.parametrize("ragged", [False, True])
def test_each_value_sits_at_its_true_place_on_uneven_and_logarithmic_axes(ragged):
    points = [
        made_up_point(
            {"alpha": alpha * (1 + ragged * row / 7), "topology.n": n}, survivors=5 * row + step, theory=False
        )
        for step, alpha in enumerate(ALPHAS)
        for row, n in enumerate(SIZES)
    ]
    axes, _ = phase(*sweep_of(points, ["alpha", "topology.n"])).axes
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
    assert axes.get_ylim() == pytest.approx((10**1.5, 10**5.5))
    for point in points:
        expected = mpl.colormaps["viridis"](point.metrics["rho_inf"])
        assert colour_at(axes, point.params["alpha"], point.params["topology.n"]) == pytest.approx(expected, abs=0.01)


def test_zero_keeps_a_place_on_a_logarithmic_axis():
    axes, _ = phase(*made_up_sweep({"alpha": ALPHAS, "dynamics.epsilon": [0, 0.001, 0.01, 0.1, 1]})).axes
    heights = np.diff(axes.transData.transform([(0.1, y) for y in (0, 0.001, 0.01, 0.1)])[:, 1])
    assert heights.min() > heights.max() / 2


def test_a_third_axis_gives_panels_and_doubtful_points_are_marked():
    sweep, results = made_up_sweep({"topology": ["er", "sf"], "alpha": ALPHAS, "topology.n": SIZES})
    failed, slow = list(results)[:2]
    del results[failed]
    results[slow] = made_up_point(results[slow].params, unconverged=1)
    first, second, _ = phase(sweep, results).axes
    assert (first.get_title(), second.get_title()) == ("Erdős–Rényi", "scale-free")
    assert marked(first, "o") == [[[0.02, 100]]] and marked(first, "x") == [[[0.02, 1000]]]
    assert {x for x, _ in marked(second, "|")[0]} == {0.09, 0.1, 0.11}
    assert not marked(second, "o") + marked(second, "x")


@pytest.mark.parametrize(("floor", "name"), [(0, "AME: cooperation dies out"), (0.2, "AME: ρ∞ = ½")])
def test_the_boundary_lies_between_the_master_equations_two_sides(floor, name):
    sweep, results = made_up_sweep({"alpha": ALPHAS, "topology.n": SIZES})
    for key, point in results.items():
        predicted = 0.9 if point.params["topology.n"] > 1000 else floor
        results[key] = replace(point, theory=Theory("1", {"theory/ame_rho": predicted}))
    figure = phase(sweep, results)
    axes = figure.axes[0]
    boundary = axes.collections[-1]
    corners = (boundary.get_transform() - axes.transData).transform(boundary.get_paths()[0].vertices)
    assert corners[:, 1] == pytest.approx(10**3.5) and figure.legends[0].get_texts()[0].get_text() == name


def test_the_classic_games_are_labelled_only_where_they_are():
    def labels(plane, fixed):
        axes = SweepResult(*made_up_sweep(plane, fixed)).plot("phase").axes[0]
        assert axes.get_xlabel().endswith("T")
        return {text.get_text(): tuple(np.round(text.get_position())) for text in axes.texts}

    corners = {"Harmony": (0, 1), "Snowdrift": (1, 1), "Stag hunt": (0, 0), "Prisoner's dilemma": (1, 0)}
    assert labels(PLANE, MATRIX) == corners
    assert labels(PLANE | {"game.T": [1, 1.2, 1.4, 2]}, MATRIX).keys() == {"Snowdrift", "Prisoner's dilemma"}
    assert not labels(PLANE, MATRIX | {"game.R": 3.0})


@pytest.mark.slow
def test_a_grid_of_three_by_three_has_a_phase_diagram_and_pdfs_on_request(tmp_path):
    sweep, results = made_up_sweep({"alpha": ALPHAS[:3], "c": [0.1, 0.2, 0.3]})
    assert "no phase diagram" not in repr(SweepResult(sweep, results))
    files = write_sweep_files(Store(tmp_path), replace(sweep, figure_format="pdf"), results)
    assert [path.name for path in files] == ["sweep.csv", "sweep.png", "sweep.pdf", "phase.png", "phase.pdf"]
    assert all(b"/FontFile2" in (pdf := path.read_bytes()) and b"/Type3" not in pdf for path in files[2::2])


def test_a_sweep_without_a_phase_diagram_says_why():
    diagonal, on_it = sweep_of([made_up_point({"alpha": value, "c": value}) for value in ALPHAS], ["alpha", "c"])
    reasons = {
        "alpha has 5, topology.n has 2": made_up_sweep({"alpha": ALPHAS, "topology.n": SIZES[:2]}),
        "topology is not numeric": made_up_sweep({"alpha": ALPHAS, "topology": ["er", "sf", "ba"]}),
        "alpha is paired": (replace(diagonal, paired=["alpha", "c"]), on_it),
    }
    for reason, made in reasons.items():
        assert reason in repr(SweepResult(*made))
        with pytest.raises(ng.InputError, match=reason):
            SweepResult(*made).plot("phase")
    search, _ = made_up_search(dict.fromkeys(SIZES, lambda x: x > 0.1), tolerance=0.02)
    assert plane_axes(diagonal) is None and plane_axes(search) is None


def test_paired_axes_count_as_one():
    points = [made_up_point({"alpha": x, "c": x, "q": q}) for x in ALPHAS for q in (0.1, 0.2, 0.3)]
    sweep, results = sweep_of(points, ["alpha", "c", "q"])
    result = SweepResult(replace(sweep, paired=["alpha", "c"]), results)
    for x, label in ((None, "α"), ("c", "c")):
        axes, _ = result.plot("phase", x=x).axes
        assert axes.get_xlabel().endswith(label) and axes.get_ylabel().endswith("q")
        assert [len(bars[0].get_xdata()) for bars in result.plot(x=x).axes[0].containers] == [5] * 3


def test_any_metric_can_fill_the_users_axes():
    sweep, results = made_up_sweep({"alpha": ALPHAS, "topology.n": SIZES})
    axes = mpl.figure.Figure().add_subplot()
    figure = SweepResult(sweep, results).plot("phase", y="welfare", ax=axes)
    assert figure is axes.figure and not figure.get_suptitle() and figure.axes[1].get_ylabel().startswith("welfare")
    assert figure.axes[1].get_ylim() == (0, max(point.metrics["welfare"] for point in results.values()))


def test_beside_a_phase_diagram_the_curves_are_thinned():
    values = [step / 10 for step in range(21)]
    figure = SweepResult(*made_up_sweep({"game.S": values[:4], "game.T": values}, MATRIX, survivors=0)).plot()
    names = [text.get_text() for text in figure.legends[0].get_texts()]
    assert names[:5] == ["T = 0", "T = 0.5", "T = 1", "T = 1.5", "T = 2"] and "5 of 21 curves" in figure.get_suptitle()
