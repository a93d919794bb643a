"""Running the presets. One sweep leaves cores idle while it solves its theory, draws and logs, so a second process
takes presets from the end of the list meanwhile."""

import multiprocessing
import os
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from multiprocessing.connection import Connection
from typing import Any

import netgames as ng
from experiments.common.command import going_on_after

Sweeps = dict[str, dict[str, Any]]  # the keys of each preset
Results = dict[str, ng.SweepResult]
# Low enough to yield to the first process, yet not to keep it waiting for a lock on the database.
_NICENESS = 5


def run_sweeps(sweeps: Sweeps, in_two_processes: bool) -> Results:
    """A preset that raised is reported and left out."""
    waiting, results, tried = deque(sweeps), Results(), set()

    def run_here(preset: str) -> None:
        tried.add(preset)
        with going_on_after(f"sweep={preset}"):
            results[preset] = ng.sweep(sweeps[preset])
        done = len(tried.union(results.copy()))
        print(f"Done with sweep={preset}, and so with {done} of {len(sweeps)} presets.", file=sys.stderr)

    with _second_process(sweeps, waiting, results) if in_two_processes and len(sweeps) > 1 else nullcontext():
        for preset in _taken(waiting, from_end=False):
            run_here(preset)
    # The second process is silent, so whatever went wrong in it is done again here, where it shows.
    for preset in sweeps:
        if preset not in tried and preset not in results:
            run_here(preset)
    return results


def _taken(waiting: deque[str], from_end: bool) -> Iterator[str]:
    with suppress(IndexError):
        while True:
            yield waiting.pop() if from_end else waiting.popleft()


@contextmanager
def _second_process(sweeps: Sweeps, waiting: deque[str], results: Results) -> Iterator[None]:
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("spawn").Process(target=_serve, args=[theirs], daemon=True)
    process.start()
    theirs.close()

    def deal() -> None:
        with suppress(EOFError, OSError), ours:
            for preset in _taken(waiting, from_end=True):
                ours.send(sweeps[preset])
                if (result := ours.recv()).ok:
                    results[preset] = result

    dealer = threading.Thread(target=deal, daemon=True)
    dealer.start()
    try:
        yield
        while dealer.is_alive():
            dealer.join(0.1)  # in slices, so that Ctrl-C is seen
    finally:
        process.kill()  # the store is whole at every moment
        process.join()


def _serve(connection: Connection) -> None:
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    while True:
        connection.send(ng.sweep(connection.recv()))
