import csv
import json
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from netgames.report.artifacts import write_point_files, write_sweep_files
from netgames.report.csv_files import write_columns
from netgames.results.records import Theory
from netgames.results.store import Store
from tests.made_up import made_up_picture, made_up_point, made_up_sweep

ALWAYS = {"config.yaml", "summary.png", "trajectory.csv", "rho_k.csv", "realizations.csv"}


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def written(store, point):
    return {path.name: path for path in write_point_files(store, point)}


def read(path):
    """Parsed by Python, since some versions of pandas round the last digit."""
    table = pd.read_csv(path)
    return pd.read_csv(path, converters=dict.fromkeys(table.select_dtypes(float), lambda text: float(text or "nan")))


def test_tables_hold_every_digit(store):
    point = made_up_point()
    files = written(store, point)
    assert files.keys() == ALWAYS | {"theory.csv"}
    assert files["config.yaml"].read_text() == point.config
    for name in ("trajectory", "rho_k", "realizations"):
        expected = pd.DataFrame(getattr(point, name)).assign(converged=True)
        pd.testing.assert_frame_equal(read(files[f"{name}.csv"]), expected, check_dtype=False, check_exact=True)
    assert "nan" not in files["realizations.csv"].read_text()
    theory = dict(list(read(files["theory.csv"]).groupby("quantity")))
    assert theory["theory/mf_rho"]["value"].item() == point.theory.metrics["theory/mf_rho"]
    assert theory["ame_u"]["round"].tolist() == point.theory.in_time["round"].tolist()
    assert theory["hmf_rho_k"].set_index("k")["value"].loc[[4, 5]].tolist() == [0, 1]


def test_only_stale_or_damaged_files_are_written_again(store):
    point = made_up_point(players=20)
    files = written(store, point)
    before = {name: path.stat().st_ino for name, path in files.items()}
    whole = files["rho_k.csv"].read_bytes()
    files["rho_k.csv"].write_bytes(whole[::-1])
    after = {name: path.stat().st_ino for name, path in written(store, point).items()}
    assert [name for name in files if before[name] != after[name]] == ["rho_k.csv"]
    assert files["rho_k.csv"].read_bytes() == whole

    written(store, replace(point, stamp="new", config="new", theory=Theory("2"), picture=None))
    assert {path.name for path in store.point_folder(point.key).glob("[!.]*")} == ALWAYS
    assert files["config.yaml"].read_text() == "new"


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    formulas = ["=SUM(A1)", "+1", "-2+3", "@x", " =1", "\tx", "'=1"]
    ordinary = ["Zoë", "東京", 'a,"b"', "a;=1", "two\nlines", "'t Hooft", "a-b"]
    path = tmp_path / "players.csv"
    write_columns({"name": np.array(formulas + ordinary, dtype=object), "payoff": np.full(14, -0.5)}, path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfname,") and b'"a;=1"' in path.read_bytes()
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == [f"'{name}" for name in formulas] + ordinary
    assert {row["payoff"] for row in rows} == {"-0.5"}


def test_the_sweep_table_covers_what_finished(store):
    sweep, results = made_up_sweep({"game": ["best_shot", "coordination"], "alpha": [0.06, 0.14, 0.2]}, unconverged=1)
    assert write_sweep_files(store, sweep, {}) == []
    *points, _ = results.values()
    table, plot = write_sweep_files(store, sweep, {point.key: point for point in points})
    rows = read(table)
    assert list(rows)[:3] == ["game", "alpha", "rho_inf"] and Image.open(plot).format == "PNG"
    assert rows["theory/ame_rho"].tolist() == [point.theory.metrics["theory/ame_rho"] for point in points]
    assert rows["alpha_t"].tolist() == pytest.approx([np.nan, 0.1, 0.1], nan_ok=True)
    assert not rows["converged"].any()
    assert len(read(write_sweep_files(store, sweep, results)[0])) == 4


def test_a_file_that_excel_holds_open_gives_a_warning_and_stops_nothing(store, monkeypatch):
    sweep, results = made_up_sweep()
    table, plot = write_sweep_files(store, sweep, dict(list(results.items())[:2]))
    before, rename, warned = plot.read_bytes(), Path.replace, []

    def as_on_windows(path, target):
        if target == table:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert write_sweep_files(store, sweep, results, warned.append) == [plot]
    assert len(warned) == 1 and "sweep.csv is open" in warned[0] and plot.read_bytes() != before
    assert len(read(table)) == 2 and write_sweep_files(store, sweep, results) == [table, plot]
    assert len(read(table)) == 4


def test_other_metrics_renew_the_plot_and_a_missing_one_is_left_out(store):
    sweep, results = made_up_sweep()
    usual = write_sweep_files(store, sweep, results)[1].read_bytes()
    with pytest.warns(UserWarning, match="figure.y names binder"):
        _, plot = write_sweep_files(store, replace(sweep, figure_y=["binder", "welfare"]), results)
    assert plot.read_bytes() != usual


def test_an_animation_ends_on_the_final_state(store):
    files = written(store, made_up_point(picture=made_up_picture(50, frames=6)))
    with Image.open(files["animation.gif"]) as animation, Image.open(files["state.png"]) as state:
        assert animation.n_frames == 6
        animation.seek(5)
        assert animation.convert("RGB").tobytes() == state.convert("RGB").tobytes()


def test_without_plots_current_pictures_are_kept_and_outdated_ones_removed(store):
    point = made_up_point(players=20)
    assert {path.suffix for path in write_point_files(store, point, plots=False)} == {".csv", ".yaml"}
    assert not list(store.root.rglob("*.png"))
    picture = written(store, point)["state.png"]
    before = picture.stat().st_ino
    assert picture not in write_point_files(store, point, plots=False)
    assert written(store, point)["state.png"].stat().st_ino == before
    write_point_files(store, replace(point, stamp="new"), plots=False)
    assert not list(store.root.rglob("*.png"))


def test_files_of_the_first_release_are_renewed(store):
    point = made_up_point(unconverged=1)
    folder = store.point_folder(point.key)
    folder.mkdir(parents=True)
    for name in ("rho_k.csv", "summary.png"):
        (folder / name).write_bytes(b"old")
    checksums = dict.fromkeys(("rho_k.csv", "summary.png"), zlib.crc32(b"old"))
    (folder / ".files.json").write_text(json.dumps({"stamp": point.stamp, "files": checksums}))
    write_point_files(store, point, plots=False)
    assert not read(folder / "rho_k.csv")["converged"].any() and (folder / "summary.png").exists()
    assert Image.open(written(store, point)["summary.png"]).format == "PNG"
