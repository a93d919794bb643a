import base64
import logging
import shutil
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from netgames.results.records import Theory
from netgames.results.store import Store
from netgames.tracking import Tracker, quiet_mlflow
from netgames.ui.server import Server
from tests.made_up import made_up_point, made_up_sweep, sweep_of
from tests.tracking.support import Seen, add_own_work, assert_own_work, free_port, log, log_cleanly

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_plots")]

PASSWORD = "hunter/2@x"


@pytest.fixture(autouse=True)
def quiet():
    with quiet_mlflow("http://127.0.0.1"):
        yield


def uri_of(port):
    return f"http://ann:{PASSWORD}@127.0.0.1:{port}"


def test_a_real_server_that_is_down_then_up_then_dies(store, empty_database, tmp_path, caplog, capfd, monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "60")  # the machine may be busy
    caplog.set_level(logging.DEBUG)
    # A handler that an earlier test left on a closed stream would print every exception under way.
    monkeypatch.setattr(logging.root, "handlers", [caplog.handler])
    port, home = free_port(), tmp_path / "server"
    home.mkdir()
    database = shutil.copy(empty_database, home)
    uri = uri_of(port)
    log_cleanly(store, *sweep_of([made_up_point({"alpha": 0.5})], []), status="KILLED")  # not meant for the server
    sweep, results = made_up_sweep({"alpha": [0.06, 0.14]}, rounds=5)
    sweep = replace(sweep, command=f"netgames tracking.uri={uri}")

    tracker, warnings = log(store, sweep, results, uri=uri)
    assert tracker.failed
    assert len(warnings) == 1
    assert f"http://127.0.0.1:{port}: nothing is listening there" in warnings[0]

    with Server(Path(database), port) as server:
        server.wait_until_ready()
        seen = Seen(server.ui.address)
        Tracker(store, uri, "netgames", pytest.fail).catch_up()
        seen.assert_whole(sweep, results)
        assert {path.read_text() for path in home.rglob("config.yaml")} == {point.config for point in results.values()}

        for run in seen.runs():
            add_own_work(seen, run, tmp_path)
        fresh = {key: replace(result, stamp="new", theory=Theory("2")) for key, result in results.items()}
        hint = log_cleanly(store, sweep, fresh, uri=uri).ui_hint()
        seen.assert_whole(sweep, fresh)
        for run in seen.runs():
            assert_own_work(seen, run)
        assert hint.startswith(f"{server.ui.address}/#/experiments/{seen.experiment_id}/runs?")

        # Two folders share no lock, so they race for the experiment, the parent and every point.
        seen.client.delete_experiment(seen.experiment_id)
        log_cleanly(store, *sweep_of([made_up_point(rounds=5)], []), uri=uri)
        seen.client.delete_run(seen.points()[0].info.run_id)
        plain = replace(sweep, command="netgames")
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda name: log_cleanly(Store(tmp_path / name), plain, results, uri=uri), "ab"))
        seen.assert_whole(sweep, results)

        dying = Tracker(store, uri, "netgames", warnings.append)
        dying.begin(sweep)
    dying.finish(sweep, fresh, "FINISHED")
    assert dying.failed
    assert len(warnings) == 2
    assert len(list(store.root.glob("tracking/*/*.json"))) == 2  # this backlog, and the embedded database's

    assert "hunter" not in " ".join([*warnings, hint, caplog.text, *capfd.readouterr()])
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and b"hunter" in path.read_bytes()]


def test_a_hanging_server_is_asked_only_twice(tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "1")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        tracker, (warning,) = log(Store(tmp_path), *made_up_sweep(), uri=uri_of(silent.getsockname()[1]))
        silent.setblocking(False)
        for _ in range(2):
            silent.accept()[0].close()
        with pytest.raises(BlockingIOError):
            silent.accept()
    assert tracker.failed
    assert "does not answer" in warning
    assert len(Store(tmp_path).point_keys()) == 4


def test_the_password_is_sent_as_typed_and_a_refusal_does_not_show_it(tmp_path):
    logins = []

    class Refusal(BaseHTTPRequestHandler):
        def do_GET(self):
            logins.append(base64.b64decode(self.headers["Authorization"].split()[1]).decode())
            self.send_error(401)

    warning, _ = warning_from(Refusal, tmp_path)
    assert set(logins) == {f"ann:{PASSWORD}"}
    assert "refused the login" in warning
    assert "hunter" not in warning


def test_a_refused_host_name_is_not_taken_for_a_wrong_password(tmp_path):
    from mlflow.server.security_utils import INVALID_HOST_MSG

    class Refusal(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(403)
            self.end_headers()
            self.wfile.write(INVALID_HOST_MSG.encode())

    warning, port = warning_from(Refusal, tmp_path)
    assert f"--allowed-hosts 127.0.0.1:{port}" in warning
    assert "password" not in warning.replace(str(tmp_path), "")
    assert "hunter" not in warning


def warning_from(handler, folder):
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        _, (warning,) = log(Store(folder), *made_up_sweep(), uri=uri_of(server.server_port))
        server.shutdown()
    return warning, server.server_port
