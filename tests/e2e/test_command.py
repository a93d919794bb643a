"""The real command, with the real MLflow."""

import signal
import socket
import time
from pathlib import Path

import pytest

import netgames as ng
from tests.e2e.commands import SMALL, assert_logged_once, finish, start, status_of, stored

pytestmark = pytest.mark.slow


def test_four_commands_at_once_on_a_new_folder(capsys):
    line = "game=coordination dynamics=pi topology=sf -m alpha=0.04,0.08 topology.n=2500 realizations=2"
    ng.sweep({"topology.n": 500}, dynamics="pi", topology="sf", realizations=1)  # or all four would compile
    for process in [start(line) for _ in range(4)]:
        output = finish(process)
        assert "ρ∞" in output and "sweep.png" in output and " -m netgames.ui" in output
    assert_logged_once(points=2)
    assert [path.name for path in Path().iterdir()] == ["outputs"]
    files = {"config.yaml", "summary.png", "trajectory.csv", "rho_k.csv", "realizations.csv", "theory.csv"}
    assert all(files <= {path.name for path in folder.iterdir()} for folder in Path("outputs/points").iterdir())

    assert status_of(line) == 0
    assert "Computed 0, reused 2" in capsys.readouterr().out
    assert_logged_once(points=2)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_an_endless_realization(number):
    process = start("dynamics=logit detect_plateau=false max_rounds=1e12 topology=sf")
    try:
        assert any("realizations" in line for line in process.stdout)
        time.sleep(1)
        process.send_signal(number)
        process.wait(timeout=30)
    finally:
        process.kill()
    assert "Interrupted" in finish(process, status=130)


def test_a_server_that_is_down_costs_no_result_and_shows_no_password(capsys):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        uri = f"http://me:hunter2@127.0.0.1:{unheard.getsockname()[1]}"
        assert status_of(f"{SMALL} topology.n=2500 tracking.uri={uri}") == 1
    printed = "".join(capsys.readouterr())
    assert "cannot log to MLflow" in printed and "hunter2" not in printed
    (result,) = stored().values()
    assert Path("outputs/points", result.key, "summary.png").exists() and "hunter2" not in repr(result)
    assert not [path for path in Path().rglob("*") if path.is_file() and b"hunter2" in path.read_bytes()]
