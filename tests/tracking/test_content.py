import json
import re
import shlex
import shutil
import sqlite3
import urllib.request
from contextlib import closing
from pathlib import PureWindowsPath

import numpy as np
import pytest

from netgames.engine.record_times import recorded_rounds
from netgames.report import artifacts
from netgames.results.curves import sweep_metrics
from netgames.results.store import Store
from netgames.tracking import Tracker, redact, schema, tracker
from netgames.tracking.content import thinned
from netgames.tracking.destination import folder_uri, local_path
from netgames.tracking.names import point_names, sweep_name
from tests.made_up import made_up_point, made_up_sweep, sweep_of
from tests.tracking.support import Seen, artifact_folder, log_cleanly

pytestmark = pytest.mark.slow


def test_a_sweep_shows_its_results_quietly_and_inside_its_folder(store, tmp_path, monkeypatch, capfd):
    (tmp_path / "cwd").mkdir()
    monkeypatch.chdir(tmp_path / "cwd")
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, {"detect_plateau": True}, rounds=5000)
    log_cleanly(store, sweep, results)
    assert capfd.readouterr() == ("", "")
    assert not any((tmp_path / "cwd").iterdir())

    seen = Seen(store)
    seen.assert_whole(sweep, results)
    (parent,) = seen.parents()
    assert seen.files(parent) == {"sweep.csv", "sweep.png"}
    assert parent.data.metrics == sweep_metrics(sweep, results)
    assert "alpha_t" in parent.data.metrics
    assert parent.data.params["game"] == "coordination"
    assert "alpha" not in parent.data.params

    (run,) = seen.runs("params.alpha = '0.14'")
    result = results[run.data.tags["netgames.key"]]
    assert run.info.run_name == f"alpha=0.14: coordination br er n=1000 m=9 ({result.key[:6]})"
    assert run.data.params.keys() == result.params.keys()
    assert run.data.params["detect_plateau"] == "true"
    assert run.data.tags["netgames.version.kernel"] == "1"
    assert result.all_metrics.items() <= run.data.metrics.items()
    assert seen.files(run) >= {"config.yaml", "summary.png", "trajectory.csv", "rho_k.csv", "realizations.csv"}
    assert artifact_folder(run).is_relative_to(store.root)
    for name in ("rho", "u"):
        series = seen.history(run, name)
        assert len(series) == 100
        assert series.items() <= dict(zip(result.trajectory["round"], result.trajectory[name], strict=True)).items()
    assert seen.history(run, "rho_k") == dict(zip(result.rho_k["k"], result.rho_k["rho"], strict=True))


@pytest.mark.parametrize("last", [0, 7, 20, 99, 100, 101, 5000, 1_000_000])
@pytest.mark.parametrize(("count", "early"), [(100, 20), (20, 4)])
def test_a_series_keeps_the_first_rounds_and_the_last(last, count, early):
    rounds = recorded_rounds(last)
    shown = rounds[thinned(rounds, count)]
    assert set(range(min(last, early) + 1)) | {last} <= set(shown)
    assert len(shown) == len(set(shown)) == min(len(rounds), count)


def test_a_single_run_has_no_parent_and_nothing_that_is_not_finite(store, no_plots):
    point = made_up_point(rounds=3)
    point.metrics.update({"rho_nash": np.nan, "welfare": np.inf})
    point.trajectory["u"][1] = np.nan
    sweep, results = sweep_of([point], [])
    Tracker(store, None, "netgames", pytest.fail).finish(sweep, results, "FINISHED")
    seen = Seen(store)
    (run,) = seen.runs()
    assert "mlflow.parentRunId" not in run.data.tags
    assert not {"rho_nash", "welfare"} & run.data.metrics.keys()
    assert seen.history(run, "u").keys() == {0, 2, 3}


def test_more_degrees_than_fit_one_batch(store, no_plots):
    k = np.arange(1, 1200)
    log_cleanly(store, *sweep_of([made_up_point(rho_k={"k": k, "rho": 1 / k})], []))
    seen = Seen(store)
    assert len(seen.history(seen.points()[0], "rho_k")) == k.size


def test_awkward_names_stay_text(store, no_plots):
    name = "Zoë's \"100%\" `runs`' OR 1=1; --"
    odd = Store(store.root.rename(store.root.with_name("my 'runs' #1?%41 é")))
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, {"topology.path": name}, experiment=name)
    log_cleanly(odd, sweep, results)
    hint = log_cleanly(odd, sweep, results).ui_hint()
    seen = Seen(odd, name)
    seen.assert_whole(sweep, results)
    assert seen.points()[0].data.params["topology.path"] == name
    assert list(odd.root.parent.iterdir()) == [odd.root]
    assert shlex.split(hint)[1:] == ["-m", "netgames.ui", f"output_dir={odd.root}"]


def test_the_hint_for_the_usual_folder_needs_no_argument(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Tracker(Store(tmp_path / "outputs"), None, "netgames", print).ui_hint().endswith(" -m netgames.ui")


def test_another_sqlite_file_keeps_its_artifacts_beside_it(store, tmp_path, no_plots):
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]})
    uri = f"sqlite:///{store.root / 'mlflow.db'}"
    log_cleanly(Store(tmp_path / "other"), sweep, results, uri=uri)
    Seen(store).assert_whole(sweep, results)
    assert not (tmp_path / "other" / "mlflow.db").exists()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("tracking.uri=http://ann:secret@host:5000/x seed=1", "tracking.uri=http://ann:***@host:5000/x seed=1"),
        ("'https://ann@lab.example:p@ss/w#rd@host'", "'https://ann@lab.example:***@host'"),
        ("'tracking.uri=http://ann:two words@host' q=1", "'tracking.uri=http://ann:***@host' q=1"),
        ("http://ann:1234@host", "http://ann:***@host"),
        ("postgresql://:secret@host/db", "postgresql://:***@host/db"),
        ("postgresql://host/db?user=ann&password=secret&a=1", "postgresql://host/db?user=ann&password=***&a=1"),
        ("http://host:5000 by ann@lab.example", "http://host:5000 by ann@lab.example"),
    ],
)
def test_redact(text, expected):
    assert redact(text) == expected


def test_names_that_mlflow_refuses_are_mended_and_stay_apart(store, uri, no_plots):
    point = made_up_point({"r%": 1, "r&": 2, "topology.path": "caf\udce9.csv"}, rounds=3)
    point.metrics.update({"measure/size (%)": 1.0, "measure/size [%]": 2.0, "measure/../up": 3.0, "measure/ρ": 4.0})
    log_cleanly(store, *sweep_of([point], []), uri=uri)
    (run,) = Seen(store).runs()
    assert sorted(value for name, value in run.data.metrics.items() if name.startswith("measure")) == [1, 2, 3, 4]
    assert run.data.metrics["measure/ρ"] == 4
    assert sorted(value for name, value in run.data.params.items() if name.startswith("r_")) == ["1", "2"]


def test_a_run_written_in_sql_is_what_mlflows_client_writes(store, tmp_path, no_plots, monkeypatch):
    """Where this passes, the installed MLflow's revision may be added to `schema.TESTED`."""
    other = Store(shutil.copytree(store.root, tmp_path / "other"))
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]})
    for each, in_sql in [(store, True), (other, False)]:
        monkeypatch.setattr(tracker, "is_tested", lambda in_sql=in_sql: in_sql)
        log_cleanly(each, sweep, results)
    varying = re.compile(r"[0-9a-f]{32}|\b\d{13}\b|-[0-9a-f]{12}\b|/(other|outputs)/")

    def rows(each):
        with closing(sqlite3.connect(each.root / "mlflow.db")) as sql:
            dump = [line for line in sql.iterdump() if line.startswith("INSERT") and "'Default'" not in line]
        return sorted(varying.sub("", line) for line in dump)

    assert rows(store) == rows(other)


def test_an_untested_schema_is_left_to_the_client(store, no_plots, monkeypatch):
    monkeypatch.setattr(schema, "TESTED", set())
    monkeypatch.setattr(tracker.Database, "write", lambda *_: pytest.fail("wrote a run in SQL"))
    Seen(store).client.create_experiment("netgames", "mlflow-artifacts:/1")
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=3)
    log_cleanly(store, sweep, results)
    Seen(store).assert_whole(sweep, results)


def test_names_begin_with_what_tells_the_runs_apart():
    def places(sweep):
        return [name.partition(":")[0] for name in point_names(sweep).values()]

    sweep, _ = made_up_sweep({"topology": ["er", "sf"], "topology.n": [100, 200]}, rounds=3)
    assert places(sweep) == ["er n=100", "er n=200", "sf n=100", "sf n=200"]
    sweep, _ = made_up_sweep({"c": [0.1, 0.2], "game.c": [1, 2]}, rounds=3)
    assert places(sweep)[0] == "c=0.1 game.c=1"
    sweep, _ = made_up_sweep({"topology.path": ["/data/a/net.csv", "/data/b/net.csv"]}, rounds=3)
    assert places(sweep) == ["a/net.csv", "b/net.csv"]
    first, second = (sweep_name(made_up_sweep({"alpha": [0.1, last]}, rounds=3)[0]) for last in (0.2, 0.3))
    assert first[:12] != second[:12]


def test_different_points_have_different_names_whatever_sweep_logs_them():
    others = [{"topology.n": 200}, {"topology.n": 500}, {"measures.a": "f"}, {"measures.a": "g"}]
    others += [{"label": "x" * 300 + end} for end in "ab"]
    sweeps = [made_up_sweep({"alpha": [0.1, 0.2]}, fixed, rounds=3)[0] for fixed in others]
    names = [name for sweep in sweeps for name in point_names(sweep).values()]
    assert len({name[:250] for name in names}) == 12
    assert "n=200" in names[0] and "n=500" in names[2]


def test_a_runs_duration_is_the_time_of_computing(store, uri, no_plots):
    def durations(*seconds):
        points = [made_up_point({"alpha": a}, rounds=3, seconds=s) for a, s in zip([0.1, 0.2], seconds, strict=True)]
        log_cleanly(store, *sweep_of(points, ["alpha"]), uri=uri)
        return sorted(run.info.end_time - run.info.start_time for run in Seen(store).runs())

    assert durations(None, 2.5) == [0, 2500, 2500]
    assert durations(3600.0, 0.004) == [4, 3_600_000, 3_600_004]


def test_named_actions_are_logged_as_series_and_shown_by_the_view(store, uri, no_plots):
    actions = ["rock", "50% `paper`", "50& `paper`", "../"]
    shares = {f"share/{action}{end}": 0.25 for action in actions for end in ("", "_sem")}
    trajectory = {"round": np.arange(3), "u": np.ones(3)} | {name: np.array([0.1, 0.2, 0.3]) for name in shares}
    fields = {"actions": actions, "trajectory": trajectory, "rho_k": {"k": np.ones(1), "count": np.ones(1)}}
    point = made_up_point(theory=False, metrics=shares | {"binder": 0.6}, **fields)
    log_cleanly(store, *sweep_of([point], ["q"]), uri=uri)
    seen = Seen(store)
    (run,) = seen.points()
    assert sorted(run.data.metrics.values()) == [0.25] * 8 + [0.3] * 8 + [0.6, 1]
    assert run.data.metrics["share/rock"] == 0.25
    assert seen.history(run, "by_round/share/rock") == {0: 0.1, 1: 0.2, 2: 0.3}

    tags = seen.client.get_experiment(seen.experiment_id).tags
    view = json.loads(json.loads(tags["mlflow.sharedViewState.netgames"])["state"])
    charted = [chart.get("metricKey") or chart["yaxis"]["key"] for chart in view["compareRunCharts"]]
    assert [run.data.metrics[name] for name in charted] == [0.25] * 4 + [0.3] * 4 + [1]
    assert view["selectedColumns"][1:5] == [f"metrics.`{name}`" for name in charted[:4]]


def test_a_sweeps_run_links_to_its_own_plot_until_a_user_writes_there(store, uri, no_plots, monkeypatch, tmp_path):
    (plot := tmp_path / "sweep.png").touch()
    monkeypatch.setattr(artifacts, "write_sweep_files", lambda *_: [plot])
    seen, note = Seen(store), "mlflow.note.content"
    for survivors in (0, 10):  # a new transition, which on a server makes a new run
        points = [made_up_point({"alpha": 0.06}, rounds=3, survivors=survivors), made_up_point(rounds=3)]
        log_cleanly(store, *sweep_of(points, ["alpha"]), uri=uri)
        (parent,) = seen.parents()
        assert f"/runs/{parent.info.run_id}/artifacts/sweep.png)" in parent.data.tags[note]
    seen.client.set_tag(parent.info.run_id, note, edited := parent.data.tags[note] + " A good one.")
    log_cleanly(store, *sweep_of(points, ["alpha"]), uri=uri)
    assert seen.parents()[0].data.tags[note] == edited


@pytest.mark.parametrize("path", [r"\\lab\share\my runs", r"C:\my runs"])
def test_a_windows_path_comes_back_whole(path, monkeypatch):
    nturl2path = pytest.importorskip("nturl2path")  # what urllib uses on Windows
    monkeypatch.setattr(urllib.request, "url2pathname", nturl2path.url2pathname)
    earlier = PureWindowsPath(path).as_uri()
    uri = folder_uri(PureWindowsPath(path))
    assert uri.startswith("file:///")
    assert str(local_path(uri)) == str(local_path(earlier)) == path
