"""Whole commands against the first release, which is taken from this clone's history."""

import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from experiments.benchmark.processes import ROOT, peak_bytes, python, scratch
from experiments.benchmark.timing import Figure, race, ratio

FIRST_RELEASE = "4950477"
RUN = ("-m", "netgames.run")
SMALL = ("topology.n=1000", "realizations=5")
PLAYERS, EDGES = 2 * 10**6, 10**7


class Command:
    """A contender: Python with these words on the given source, each time in an empty folder."""

    def __init__(self, source: Path, *words: str, prepare: Callable[[], None] = lambda: None) -> None:
        self._source, self._words, self._prepare = source, words, prepare
        self.gigabytes = 0.0

    def __call__(self) -> tuple[float, None]:
        self._prepare()
        with scratch() as folder:
            started = time.perf_counter()
            self.gigabytes = peak_bytes(python(folder, *self._words, source=self._source)) / 1e9
            return time.perf_counter() - started, None


def grid(repeats: int) -> Iterator[Figure]:
    """100 values of α at n=10³ with 5 realizations, logged to MLflow: times faster than the first release"""
    with _first_release() as old:
        words = (*RUN, "-m", _alphas(100), *SMALL)
        ours = {"plots=false": (Command(ROOT, *words, "plots=false"), 3), "with plots": (Command(ROOT, *words), 1.5)}
        yield from _against(Command(old, *words), ours, repeats)


def large(repeats: int) -> Iterator[Figure]:
    """Four realizations at n=10⁶ with an empty network cache: times faster than the first release"""
    words = (*RUN, "topology.n=1e6", "realizations=4", "alpha=0.13")
    with _first_release() as old:
        yield from _against(Command(old, *words), {"α=0.13": (Command(ROOT, *words), 1.5)}, repeats)


def files(repeats: int) -> Iterator[Figure]:
    """Reading ten million edges among two million players: times faster than the first release"""
    ends = np.random.default_rng(0).integers(PLAYERS, size=(2, EDGES))
    names = np.array([f"player {number}" for number in range(PLAYERS)], dtype=object)
    with scratch() as folder, _first_release() as old:
        pd.DataFrame(ends.T).to_csv(folder / "numbers.txt", sep="\t", header=False, index=False)
        table = pd.DataFrame({"Source": names[ends[0]], "Target": names[ends[1]], "Weight": 1})
        table.to_csv(folder / "names.csv", index=False)
        for label, name in {"numbered players": "numbers.txt", "named players, with weights": "names.csv"}.items():
            words = ("-c", "import sys, netgames; netgames.read_network(sys.argv[1])", str(folder / name))
            yield from _against(Command(old, *words), {label: (Command(ROOT, *words), 1.5)}, repeats)


def compiling(repeats: int) -> Iterator[Figure]:
    """The first small run after installing, when the kernels compile: times faster than the first release"""
    with _first_release(warm=False) as old, scratch() as new:
        for name in ("netgames", "conf"):
            shutil.copytree(ROOT / name, new / name)

        def cold(source: Path, *words: str) -> Command:
            return Command(source, *RUN, *SMALL, *words, prepare=partial(_forget_compiled, source))

        yield from _against(cold(old), {"br": (cold(new), 1)}, repeats)
        imitating = [
            "dynamics=pi",
            "dynamics=imitate_best",
            "dynamics=death_birth",
            "dynamics=birth_death update=async",
        ]
        ours = {words: (cold(new, *words.split()), 1.0) for words in imitating}
        yield from _against(cold(old, "dynamics=pi"), ours, repeats)


def paper(_repeats: int) -> Iterator[Figure]:
    """The paper at full size, in one turn that takes an hour: times faster than the first release"""
    words = ("-m", "experiments.paper", "scale=full")
    with _first_release() as old:
        yield from _against(Command(old, *words), {"scale=full": (Command(ROOT, *words), 1)}, repeats=1)


def scaling(_repeats: int) -> Iterator[Figure]:
    """Ten times the work: how many times the time and the memory"""
    cases: dict[str, list[tuple[str, ...]]] = {
        "100 to 1,000 points": [("-m", _alphas(count), *SMALL, "plots=false") for count in (100, 1000)],
        "n=10⁶ to 10⁷": [(f"topology.n={n}", "realizations=1", "alpha=0.13") for n in ("1e6", "1e7")],
    }
    Command(ROOT, *RUN, *SMALL)()
    for label, sizes in cases.items():
        less, more = (Command(ROOT, *RUN, *words) for words in sizes)
        yield ratio(f"{label}: time", [more()[0]], [less()[0]])
        yield Figure(f"{label}: memory", [more.gigabytes / less.gigabytes], detail=_memory(more, less))


def _against(old: Command, ours: dict[str, tuple[Command, float]], repeats: int) -> Iterator[Figure]:
    seconds = race({FIRST_RELEASE: old} | {label: command for label, (command, _) in ours.items()}, repeats)
    for label, (command, target) in ours.items():
        figure = ratio(label, seconds[FIRST_RELEASE], seconds[label], ("at least", target))
        yield Figure(label, figure.values, figure.target, detail=f"{figure.detail}, {_memory(old, command)}")


@contextmanager
def _first_release(warm: bool = True) -> Iterator[Path]:
    with scratch() as folder:
        archive = folder / "source.tar"
        subprocess.run(["git", "archive", "--output", archive, FIRST_RELEASE], cwd=ROOT, check=True)
        subprocess.run(["tar", "xf", archive], cwd=folder, check=True)
        for source in (folder, ROOT) if warm else ():
            Command(source, *RUN, *SMALL)()
        yield folder


def _forget_compiled(source: Path) -> None:
    for folder in list(source.rglob("__pycache__")):
        shutil.rmtree(folder)


def _alphas(count: int) -> str:
    return "alpha=" + ",".join(f"{alpha:.5f}" for alpha in np.linspace(0.05, 0.2, count))


def _memory(first: Command, second: Command) -> str:
    return f"{first.gigabytes:.2f} GB / {second.gigabytes:.2f} GB"
