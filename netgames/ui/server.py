"""Running the server behind the MLflow UI."""

import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

import psutil

from netgames.errors import InputError, ParameterError
from netgames.tracking.destination import database_uri, own_environment
from netgames.tracking.links import HOST, OWN_SERVER, Ui
from netgames.tracking.web_app import is_tried

USUAL_PORTS = range(5000, 5050)
_START_SECONDS = 180


class ServerFailure(Exception):
    """The server ended, or never answered."""


def wait_until_ready(port: int, is_alive: Callable[[], object]) -> bool:
    deadline = time.monotonic() + _START_SECONDS
    while is_alive() and time.monotonic() < deadline:
        # http.client, unlike urllib, never sends the request through a proxy.
        with closing(HTTPConnection(HOST, port, timeout=5)) as connection, suppress(OSError, HTTPException):
            connection.request("GET", "/health")
            if connection.getresponse().status == 200:
                return True
        time.sleep(0.2)
    return False


def choose_port(asked: int | None) -> int:
    """The port that was asked for, or else the first usual one that is free."""
    for port in [asked] if asked else USUAL_PORTS:
        with suppress(OSError):
            socket.create_server((HOST, port)).close()
            return port
    if asked:
        raise ParameterError("port", asked, "is in use or reserved; choose another, or leave it out to get a free one")
    raise InputError(f"ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are all in use; name another with port=N")


class Server:
    """MLflow's server in its light form: one worker and no job queue. On exit it stops, with all its children."""

    def __init__(self, database: Path, port: int) -> None:
        module = OWN_SERVER if is_tried() else "mlflow"
        self.ui, self._port = Ui.local(module, port), port
        self._family: list[psutil.Process] = []  # remembered, since children of a dead process cannot be found
        light = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}
        options = ["--backend-store-uri", database_uri(database), "--host", HOST, "--port", str(port), "--workers", "1"]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-m", module, "server", *options],
            cwd=database.parent,
            env=own_environment() | light | {"PYTHONSAFEPATH": "1"},  # no file among the results is a module
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
        )

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._log.close()

    def wait_until_ready(self) -> None:
        if not wait_until_ready(self._port, lambda: self._process.poll() is None):
            raise ServerFailure(f"the MLflow server did not start. Its last words:\n{self._last_words()}")
        self._family = self._processes()

    def wait(self) -> None:
        """Block while it serves."""
        self._process.wait()
        raise ServerFailure(f"the MLflow server stopped. Its last words:\n{self._last_words()}")

    def stop(self) -> None:
        processes = {*self._family, *self._processes()}
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        for process in psutil.wait_procs(processes, timeout=3)[1]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self._process.wait()

    def _processes(self) -> list[psutil.Process]:
        if self._process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                leader = psutil.Process(self._process.pid)
                return [leader, *leader.children(recursive=True)]
        return []

    def _last_words(self) -> str:
        self._log.seek(0)
        return "\n".join(self._log.read().decode(errors="replace").splitlines()[-5:])
