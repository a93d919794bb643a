"""Running commands in a scratch folder, and watching their memory."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
_UNSET = {"MLFLOW_TRACKING_URI", "PYTHONDONTWRITEBYTECODE"}
# The first release would add these from a thread of its own, which can make it fail to start a child process.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key not in _UNSET} | {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_CONFIGURE_LOGGING": "false",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "5",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "0",
    "MLFLOW_HTTP_RESPECT_RETRY_AFTER_HEADER": "false",
}


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def python(folder: Path, *words: str, source: Path = ROOT) -> "subprocess.Popen[bytes]":
    command, environment = [sys.executable, *words], ENVIRONMENT | {"PYTHONPATH": str(source)}
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def finish(process: "subprocess.Popen[bytes]") -> None:
    output, _ = process.communicate()
    if process.returncode:
        raise RuntimeError(f"{process.args!r} failed:\n{output.decode(errors='replace')}")


def netgames(folder: Path, *overrides: str) -> "subprocess.Popen[bytes]":
    return python(folder, "-m", "netgames.run", *overrides)


def peak_bytes(process: "subprocess.Popen[bytes]") -> int:
    """Sampled, so as to add the child processes in which igraph runs."""
    parent, peak = psutil.Process(process.pid), 0
    with ThreadPoolExecutor(1) as pool:
        finishing = pool.submit(finish, process)
        while not wait([finishing], timeout=0.1).done:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(each.memory_info().rss for each in (parent, *parent.children(recursive=True))))
        finishing.result()
    return peak
