import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest

import netgames
from netgames.results.store import Store
from netgames.tracking import Tracker, web_app
from netgames.tracking.links import Ui
from netgames.ui import __main__ as ui
from netgames.ui import server
from netgames.ui.landing import landing_link, queue_every_sweep
from tests.made_up import made_up_sweep, sweep_of
from tests.tracking.support import Seen, free_port, log_cleanly

pytestmark = pytest.mark.slow


@pytest.fixture
def refusal(capsys, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*words):
        assert ui.main([str(word) for word in words]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return run


def test_an_empty_or_missing_folder(tmp_path, refusal):
    assert "holds no results" in refusal(f"output_dir={tmp_path}")
    assert "holds no results" in refusal(f"output_dir={tmp_path / 'missing'}")
    assert not any(tmp_path.iterdir())


def test_a_busy_port(store, refusal):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert f"port={port} is in use" in refusal(f"output_dir={store.root}", f"port={port}")


def test_a_busy_usual_port_is_passed_over(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        ports = [busy.getsockname()[1], free_port()]
        monkeypatch.setattr(server, "USUAL_PORTS", ports)
        assert server.choose_port(None) == ports[1]


def test_an_untried_mlflow_gets_its_own_server_and_a_plain_link(store, monkeypatch):
    monkeypatch.setattr(web_app, "TRIED", set())
    monkeypatch.setattr(subprocess, "Popen", popen := Mock())
    with server.Server(store.root / "mlflow.db", free_port()) as started:
        assert popen.call_args.args[0][1:4] == ["-m", "mlflow", "server"]
        assert "/#/experiments/1/runs?" in started.ui.link("1", None)
        assert "compareRunsMode=CHART" in started.ui.link("1", None)


def test_a_link_lists_first_what_its_command_asked_for(store, no_plots):
    small, results = made_up_sweep({"alpha": [0.2, 0.1]}, rounds=3)
    large, more = made_up_sweep({"alpha": [0.2, 0.1, 0.05]}, rounds=3)
    single, one = sweep_of([[*results.values()][1]], [])
    seen = Seen(store)

    def listed(sweep, results, time):
        log_cleanly(store, replace(sweep, time=time), results)
        experiment, key = landing_link(store, Ui("http://here", has_own_page=True)).split("/")[-2:]
        view = json.loads(seen.client.get_experiment(experiment).tags[f"mlflow.sharedViewState.{key}"])
        order = f"{view['orderByKey']} {'ASC' if view['orderByAsc'] else 'DESC'}"
        runs = seen.client.search_runs([experiment], view.get("searchFilter", ""), order_by=[order])
        return [run.data.tags["netgames.key"] for run in runs]

    assert listed(small, results, 9) == [small.key, *small.points]
    assert listed(large, more | results, 10) == [large.key, *large.points]
    assert listed(single, one, 11)[:3] == [*one, large.key, small.key]


@pytest.mark.parametrize("word", ["port=http", "port=70000", "port=0", "browser=maybe", "outputs", "prot=1"])
def test_bad_words(word, refusal):
    assert refusal(word).startswith(f"error: {word} ")


def test_a_deleted_database_is_filled_again_from_the_stored_results(store, empty_database, tmp_path, no_plots):
    sweep, results = made_up_sweep(rounds=5)
    log_cleanly(store, sweep, results)
    store = Store(store.root.rename(tmp_path / "again"))
    shutil.copy(empty_database, store.root)
    assert landing_link(store, Ui("http://here")) == "http://here"
    queue_every_sweep(store)
    Tracker(store, None, "", pytest.fail).catch_up()
    Seen(store).assert_whole(sweep, results)


def test_the_printed_link_leads_to_the_runs_and_plot_of_a_moved_folder(store, tmp_path, capsys, monkeypatch):
    """The sweep's command died before its last result arrived, so the UI has that to log."""
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]})
    first, last = results.values()
    log_cleanly(store, sweep, {first.key: first}, status="KILLED")
    store.save(last)
    moved = Store(store.root.rename(tmp_path / "from a cluster"))
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    environment = os.environ | {"PYTHONPATH": str(Path(netgames.__file__).parents[1])}
    environment.pop("MLFLOW_TRACKING_URI", None)
    command = [sys.executable, "-m", "netgames.ui", f"output_dir={moved.root}", f"port={port}", "browser=false"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            link = process.stdout.readline().strip()
            assert link.startswith(f"{address}/netgames/")
            assert b"localStorage" in build_opener(ProxyHandler({})).open(link).read()
            children = psutil.Process(process.pid).children(recursive=True)
            seen = Seen(moved)
            seen.assert_whole(sweep, results)
            (early,) = seen.runs("params.alpha = '0.06'")
            artifact = f"{address}/get-artifact?run_uuid={early.info.run_id}&path=config.yaml"
            assert build_opener(ProxyHandler({})).open(artifact).read().decode() == first.config

            later = made_up_sweep({"topology": ["er", "sf"], "alpha": [0.05, 0.15]}, {"seed": 1})
            later_link = log_cleanly(moved, *later).ui_hint()
            assert later_link == link.replace(sweep.key, later[0].key)
            monkeypatch.setattr(signal, "signal", lambda *_: None)
            for words in ([], [f"port={port}"]):
                assert ui.main([f"output_dir={moved.root}", "browser=false", *words]) == 0
                assert capsys.readouterr().out == f"{later_link}\n"
        finally:
            process.terminate()
    assert process.returncode == 130
    assert children
    assert psutil.wait_procs(children, timeout=5)[1] == []
    assert list(tmp_path.iterdir()) == [moved.root]
    assert "-m netgames.ui" in Tracker(moved, None, "netgames", pytest.fail).ui_hint()
