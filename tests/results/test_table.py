import subprocess
import sys

import pytest

import netgames as ng
from netgames.results.store import Store
from tests.made_up import made_up_point


def stored(folder, *points):
    for point in points:
        Store(folder).save(point)
    return folder


def test_a_row_a_point_with_params_metrics_and_versions(tmp_path):
    high, low = made_up_point({"alpha": 0.2}), made_up_point({"alpha": 0.1}, unconverged=1)
    table = ng.load_results(str(stored(tmp_path, high, low, made_up_point({"game": "best_shot"}))))
    assert table["game"].tolist() == ["best_shot", "coordination", "coordination"]
    assert table["alpha"].isna().tolist() == [True, False, False]
    assert table["converged"].tolist() == [True, False, True]
    expected = high.params | high.all_metrics | {"key": high.key, "version/kernel": "1"}
    assert table.iloc[2][list(expected)].to_dict() == expected


def test_kernel_versions_can_be_told_apart(tmp_path):
    newer = made_up_point(key="0" * 16, versions={"kernel": "2"})
    assert sorted(ng.load_results(stored(tmp_path, made_up_point(), newer))["version/kernel"]) == ["1", "2"]


def test_a_damaged_point_is_skipped_with_a_warning(tmp_path):
    whole, damaged = made_up_point({"alpha": 0.1}), made_up_point({"alpha": 0.2})
    path = Store(stored(tmp_path, whole, damaged)).point_path(damaged.key)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.warns(UserWarning, match=f"{damaged.key}.*damaged"):
        assert ng.load_results(tmp_path)["key"].tolist() == [whole.key]


def test_a_missing_folder_is_an_error_and_an_empty_one_is_not(tmp_path):
    with pytest.raises(ng.InputError, match=r"no folder .*nowhere"):
        ng.load_results(tmp_path / "nowhere")
    assert ng.load_results(tmp_path).empty
    assert not list(tmp_path.iterdir())


def test_loading_and_progress_import_nothing_heavy(tmp_path):
    script = (
        "import sys, netgames, netgames.runner.console; assert 'pandas' not in sys.modules;"
        "print(len(netgames.load_results(sys.argv[1])), {'mlflow', 'matplotlib', 'hydra', 'numba'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, stored(tmp_path, made_up_point())]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "1 set()\n"
