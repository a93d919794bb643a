"""Generating a network with igraph, in a child process.

In this process igraph would share one random generator with the caller (it can be set but not read back), hold the
GIL for seconds against the other threads and Ctrl-C, and import matplotlib.
"""

import atexit
import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

import numpy as np

from netgames.arrays import IntArray
from netgames.networks.network import Network

# Above this, a worker's start is lost in the work, and ending it gives all of its memory back.
_REUSE_UP_TO_EDGES = 500_000


class _Worker:
    """Serves one thread at a time, and ends by itself when this process does."""

    def __init__(self) -> None:
        script = Path(__file__).with_name("igraph_worker.py")
        command = [sys.executable, "-P", "-W", "ignore", str(script)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.requests = cast(IO[bytes], self.process.stdin)
        self.answers = cast(IO[bytes], self.process.stdout)
        self.errors = cast(IO[bytes], self.process.stderr)
        _alive.add(self)
        self.send([str(entry) for entry in sys.path])

    def send(self, message: object) -> None:
        with suppress(BrokenPipeError):  # reading the answer reports the cause
            self.requests.write(json.dumps(message).encode() + b"\n")
            self.requests.flush()

    def read_edges(self) -> IntArray:
        count = self.answers.readline()
        if not count.endswith(b"\n"):
            raise self._stopped()
        edges, block = np.empty((int(count), 2), np.uint32), np.empty(1 << 16, np.int64)
        for column in edges.T:
            for start in range(0, column.size, block.size):
                part = block[: column.size - start]
                if self.answers.readinto(part) != part.nbytes:  # type: ignore[attr-defined]
                    raise self._stopped()
                column[start : start + part.size] = part
        return edges

    def close(self) -> None:
        _alive.discard(self)
        self.process.kill()
        with suppress(BrokenPipeError), self.process:  # closes the pipes and waits
            pass

    def _stopped(self) -> BaseException:
        cause = self.errors.read().decode(errors="replace").strip().rpartition("\n")[2]
        status = self.process.wait()
        if status == -signal.SIGINT:
            return KeyboardInterrupt()
        return RuntimeError(
            f"igraph stopped with status {status}: {cause or 'it was killed, perhaps for lack of memory'}"
        )


_alive: set[_Worker] = set()
_idle: list[_Worker] = []


def generate(name: str, n: int, rng: np.random.Generator, **arguments: float) -> Network:
    """Run the generator `name` of `igraph_worker`."""
    worker = _take_worker()
    try:
        worker.send([name, int(rng.integers(2**63)), {"n": n, **arguments}])
        edges = worker.read_edges()
    except BaseException:
        worker.close()
        raise
    if max(n, len(edges)) <= _REUSE_UP_TO_EDGES:
        _idle.append(worker)
    else:
        worker.close()
    return Network.from_edges(n, edges)


def _take_worker() -> _Worker:
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return _Worker()
        if worker.process.poll() is None:
            return worker
        worker.close()


@atexit.register
def _end_workers() -> None:
    while _idle:
        _idle.pop().close()
    for worker in list(_alive):  # still building for a daemon thread, which holds the pipes
        worker.process.kill()


def _forget_workers() -> None:
    """A forked process must neither share its parent's workers nor end them."""
    _idle.clear()
    _alive.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_workers)
