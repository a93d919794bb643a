import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import netgames as ng
from netgames.report.artifacts import write_point_files, write_sweep_files
from netgames.report.views import SweepResult
from netgames.results.store import Store
from tests.made_up import made_up_point, made_up_search, made_up_sweep, sweep_of


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def stored(store, sweep, results, **fields):
    store.save_sweep(replace(sweep, **fields))
    for point in results.values():
        store.save(point)
    return store.sweep_folder(sweep.key)


def same(frame, path):
    pd.testing.assert_frame_equal(frame, pd.read_csv(path, dtype=frame.dtypes.to_dict()))


def test_the_tables_are_those_of_the_files(store):
    sweep, results = made_up_sweep(unconverged=1)
    result = SweepResult(sweep, results)
    assert not list(store.root.iterdir()) and result.ok
    assert result.metrics["alpha_t"] == pytest.approx(0.1)
    same(result.table, write_sweep_files(store, sweep, results)[0])
    players = {"name": np.array(["a", "b"], dtype=object), "degree": np.array([1, 1])}
    record = made_up_point(unconverged=1, players=0)
    record = replace(record, players=players)
    (point,) = SweepResult(*sweep_of([record], [])).points
    tables = [path for path in write_point_files(store, record, plots=False) if path.suffix == ".csv"]
    assert len(tables) == 5 and not point.converged
    for path in tables:
        same(frame := getattr(point, path.stem), path)
        assert frame["converged"].sum() == (19 if path.stem == "realizations" else 0)


def test_params_are_the_sweeps_and_not_the_stored_points(store):
    points = [made_up_point({"alpha": alpha, "theirs": 1}) for alpha in (0.1, 0.2)]
    sweep, results = sweep_of(points, ["r"])
    asked = {
        point.key: made_up_point({"alpha": point.params["alpha"], "r": r}).params for r, point in enumerate(points)
    }
    write_sweep_files(store, sweep, results)
    result = SweepResult(sweep := replace(sweep, points=asked), results)
    assert result.table["r"].tolist() == [0, 1] and result.points[1].params["r"] == 1
    assert "theirs" not in result.table and "theirs" not in repr(result)
    same(result.table, write_sweep_files(store, sweep, results)[0])


def test_an_output_folder_gives_the_latest_command(store):
    first, second, third = (made_up_sweep({"alpha": [0.01, alpha]}) for alpha in (0.2, 0.3, 0.4))
    folder = stored(store, *second, time=2000.0)
    stored(store, *first, time=1000.0)
    os.utime(stored(store, *third) / "sweep.json", (1500, 1500))
    assert ng.load_sweep(store.root).folder == folder
    os.utime(store.sweep_folder(third[0].key) / "sweep.json", (2500, 2500))
    assert ng.load_sweep(str(store.root)).table["alpha"].tolist() == [0.01, 0.4]
    assert ng.load_sweep(folder).table["alpha"].tolist() == [0.01, 0.3]


def test_joined_sweeps_keep_their_models_apart(store):
    small = stored(store, *made_up_sweep({"alpha": [0.06, 0.14]}, {"topology.n": 200}))
    large = stored(store, *made_up_sweep({"alpha": [0.07, 0.13]}, {"topology.n": 500}))
    more = SweepResult(*made_up_sweep({"alpha": [0.13, 0.2]}, {"topology.n": 500}))
    result = ng.load_sweep([small, str(large), more])
    assert list(result.table)[:2] == ["alpha", "topology.n"] and result.ok and result.folder is None
    curves = {bars.get_label(): list(bars[0].get_xdata()) for bars in result.plot().axes[0].containers}
    assert curves == {"n = 200": [0.06, 0.14], "n = 500": [0.07, 0.13, 0.2]}


def test_searches_are_joined_only_with_their_like():
    first, second = (SweepResult(*made_up_search({n: lambda x, n=n: x > 10 / n}, tolerance=0.02)) for n in (100, 200))
    assert ng.load_sweep([first, second]).metrics["transition/topology.n_200"] == second.metrics["transition"]
    for sweeps in ([first, SweepResult(*made_up_sweep())], []):
        with pytest.raises(ng.InputError, match="join"):
            ng.load_sweep(sweeps)


@pytest.mark.parametrize("width", [40, 80, 120])
def test_the_table_fits_the_terminal_with_what_was_asked_for_first(width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    sweep, results = made_up_sweep(unconverged=1)
    for point in results.values():
        point.metrics.update(binder=0.6107, binder_sem=0.002)
    _, table, key, *_ = repr(SweepResult(replace(sweep, figure_y=["binder"]), results)).split("\n\n")
    header, _, row, *_ = lines = table.splitlines()
    assert width - 18 < max(map(len, lines)) <= width and "The CSV files also have" in key
    assert header.split()[:2] == ["alpha", "binder"] and "0.6107 ± 0.002 *" in row
    assert ("welfare" in header) == (width > 40)


def test_a_stopped_sweep_shows_what_finished(store):
    sweep, results = made_up_sweep()
    stored(store, sweep, {})
    assert ng.load_sweep(store.root).table.empty and "0 of 4 points finished" in repr(ng.load_sweep(store.root))
    with pytest.raises(ng.InputError, match="nothing to plot"):
        ng.load_sweep(store.root).plot()
    stored(store, sweep, dict(list(results.items())[:3]))
    store.point_path(next(iter(results))).write_bytes(b"broken")
    with pytest.warns(UserWarning, match="damaged"):
        result = ng.load_sweep(store.root)
    assert result.table["alpha"].tolist() == [0.09, 0.11] and not result.ok


def test_what_is_no_sweep_is_refused(store):
    with pytest.raises(ng.InputError, match="there is no folder"):
        ng.load_sweep(store.root / "typo")
    with pytest.raises(ng.InputError, match="holds no sweep"):
        ng.load_sweep(store.root)
    stored(store, *made_up_sweep(), time=1.0)
    (stored(store, *made_up_sweep({"q": [0.1, 0.2]})) / "sweep.json").write_text("{")
    with pytest.raises(ng.InputError, match="is damaged"):
        ng.load_sweep(store.root)


def test_users_text_is_escaped_in_a_notebook():
    result = SweepResult(*made_up_sweep({"topology": ["<i>", "er"]}, {"game": "<script>"}), failures={"<u>": "<s>"})
    for page in (result._repr_html_(), result.points[0]._repr_html_()):
        assert "&lt;script&gt;" in page and "&lt;i&gt;" in page
        assert not any(tag in page for tag in ("<script>", "<i>", "<u>", "<s>"))
    assert "Failed for <u>: <s>" in repr(result)


def test_a_transition_that_was_not_found_is_left_out_of_the_plot():
    sweep, results = made_up_sweep({"alpha": [0.01, 0.02], "topology.n": [100, 200]})
    figure = SweepResult(replace(sweep, figure_y=["alpha_t", "welfare"]), results).plot()
    assert [axes.get_ylabel() for axes in figure.axes] == ["welfare (mean payoff)"]
