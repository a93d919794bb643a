"""The command as a whole: threads, start-up and memory."""

import io
import itertools
import signal
import time
from collections.abc import Iterator
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path

import psutil

import netgames as ng
from experiments.benchmark.processes import finish, netgames, peak_bytes, python, scratch
from experiments.benchmark.timing import Figure, race, ratio, timed


def threads(repeats: int) -> Iterator[Figure]:
    """20 realizations on cached networks of 10⁵: two threads, times faster than one"""
    cases: dict[str, dict[str, object]] = {
        "coordination PI, SF, α=0.06": {"dynamics": "pi", "topology": "sf", "alpha": 0.06},
        "coordination BR, ER, α=0.13": {"alpha": 0.13},
    }
    for label, keys in cases.items():
        with scratch() as folder, redirect_stderr(io.StringIO()):
            keys |= {"topology.n": 1e5, "theory.ame": False, "plots": False, "force": True, "output_dir": folder}
            ng.sweep(keys)
            seconds = race({str(count): timed(partial(ng.sweep, keys, threads=count)) for count in (1, 2)}, repeats)
        yield ratio(label, seconds["1"], seconds["2"])


def start(repeats: int) -> Iterator[Figure]:
    """From starting Python to the first progress line, warm"""
    seeds = itertools.count(1)

    def first_line(folder: Path, *words: str) -> tuple[float, None]:
        started = time.perf_counter()
        with python(folder, *words) as process:
            assert process.stdout
            process.stdout.readline()
            elapsed = time.perf_counter() - started
            process.send_signal(signal.SIGINT)
            process.communicate()
        return elapsed, None

    with scratch() as folder:
        finish(netgames(folder, "realizations=2"))
        everyday = ["game=coordination", "dynamics=pi", "topology=sf", "-m", "alpha=0.04,0.06,0.08"]
        contenders = {
            "netgames": lambda: first_line(folder, "-m", "netgames.run", *everyday, f"seed={next(seeds)}"),
            "mlflow": lambda: first_line(folder, "-c", "import mlflow; print(flush=True)"),
        }
        seconds = race(contenders, repeats)
    yield ratio("over `import mlflow`", seconds["netgames"], seconds["mlflow"], ("at most", 1))


def memory(_repeats: int) -> Iterator[Figure | str]:
    """Peak memory of the whole command, building its networks included"""
    every_model = ["-m", "game=best_shot,coordination", "dynamics=br,pi"]
    cases = [
        ("one realization of each model, n=10⁶", [*every_model, "topology.n=1e6", "realizations=1"], 2.0),
        ("20 realizations on two threads, n=10⁶", ["dynamics=pi", "topology.n=1e6", "threads=2"], 2.5),
        ("one realization, n=10⁷", ["dynamics=pi", "topology.n=1e7", "realizations=1"], 12.0),
    ]
    for (label, overrides, limit), topology in itertools.product(cases, ("er", "sf")):
        if psutil.virtual_memory().available < limit * 1e9:
            yield f"{label}: skipped, with less than {limit:g} GB free"
            continue
        with scratch() as folder:
            peak = peak_bytes(netgames(folder, *overrides, f"topology={topology}"))
        yield Figure(f"{label}, {topology.upper()}", [peak / 1e9], ("at most", limit), unit=" GB")
