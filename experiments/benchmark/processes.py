"""Other processes: commands in a scratch folder, their memory, and workers that time themselves."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from experiments.benchmark.timing import Contender

ROOT = Path(__file__).resolve().parents[2]
_UNSET = {"MLFLOW_TRACKING_URI", "PYTHONDONTWRITEBYTECODE"}
# Old commits add these from a thread of their own, which can make them fail to start a child process.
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


def extract(commit: str, folder: Path) -> Path | None:
    """The source of a commit, in a subfolder of its name. None if this clone has no such commit."""
    lookup = ["git", "rev-parse", "--verify", "--short", "--end-of-options", f"{commit}^{{commit}}"]
    name = subprocess.run(lookup, cwd=ROOT, capture_output=True, text=True).stdout.strip()
    if not name:
        return None
    subprocess.run(["git", "archive", "--output", folder / "source.zip", name], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "source.zip", folder / name)
    return folder / name


def sources(against: Path | None) -> dict[str, Path]:
    """This checkout, and then the other commit if there is one."""
    return {"netgames": ROOT} | ({against.name: against} if against else {})


@contextmanager
def worker(script: str, executable: str = sys.executable, source: Path = ROOT) -> Iterator[Callable[[Any], Contender]]:
    """Start a script of workers/, which answers each line of JSON with its seconds and its outcome.

    It yields a function that makes a contender of a request."""
    command = [executable, "-W", "ignore", str(Path(__file__).with_name("workers") / script)]
    environment = ENVIRONMENT | {"PYTHONPATH": str(source)}
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:

        def ask(request: Any) -> tuple[float, float]:
            assert child.stdin and child.stdout
            print(json.dumps(request), file=child.stdin, flush=True)
            if not (answer := child.stdout.readline()):
                raise RuntimeError(f"{script} ended without an answer")
            seconds, outcome = map(float, answer.split())
            return seconds, outcome

        yield lambda request: lambda: ask(request)


def python(folder: Path, *words: str, source: Path = ROOT) -> "subprocess.Popen[bytes]":
    command, environment = [sys.executable, *words], ENVIRONMENT | {"PYTHONPATH": str(source)}
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def finish(process: "subprocess.Popen[bytes]") -> None:
    output, _ = process.communicate()
    if process.returncode:
        raise RuntimeError(f"{process.args!r} failed:\n{output.decode(errors='replace')}")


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
