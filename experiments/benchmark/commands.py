"""The command as a whole: threads, the cost of a point, start-up and memory."""

import io
import itertools
import json
import signal
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, redirect_stderr
from functools import partial
from pathlib import Path

import psutil

import netgames as ng
from experiments.benchmark.processes import finish, netgames, peak_bytes, python, scratch
from experiments.benchmark.timing import Figure, race, ratio, timed

POINTS = 50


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


def sweep(repeats: int) -> Iterator[Figure]:
    """A warm sweep of 50 new points at n=10³, start-up included: time for each point"""
    turns = itertools.count(1)

    def alphas() -> str:
        shift = next(turns) * 1e-5
        return "alpha=" + ",".join(f"{0.05 + 0.003 * index + shift:.5f}" for index in range(POINTS))

    with scratch() as folder:
        bare = [str(Path(__file__).with_name("bare_hydra.py")), "-m", f"folder='{folder}'"]
        finish(netgames(folder, "topology.n=1000"))
        (folder / "logged.json").write_text(json.dumps(_logged(folder / "outputs" / "mlflow.db")))
        finish(python(folder, *bare))
        contenders = {
            "netgames": timed(lambda: finish(netgames(folder, "topology.n=1000", "-m", alphas()))),
            "bare": timed(lambda: finish(python(folder, *bare, alphas()))),
        }
        each = {name: [total / POINTS for total in totals] for name, totals in race(contenders, repeats).items()}
    yield ratio("over a bare Hydra job", each["netgames"], each["bare"], ("at most", 1.5))
    yield Figure("seconds", each["netgames"], ("at most", 0.3), unit=" s")


def _logged(database: Path) -> dict[str, object]:
    """What netgames logged for the one point in the database, for the bare job to log too."""
    with closing(sqlite3.connect(database)) as connection:
        return {
            "metrics": connection.execute("SELECT key, step, value FROM metrics").fetchall(),
            "params": dict(connection.execute("SELECT key, value FROM params")),
        }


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
