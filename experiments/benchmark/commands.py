"""Whole commands, each in an empty folder and on every core."""

import itertools
import shutil
import signal
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from experiments.benchmark.c_loop import c_contender
from experiments.benchmark.processes import ROOT, finish, peak_bytes, python, scratch, sources
from experiments.benchmark.rows import Options, Skipped, part
from experiments.benchmark.sweeps import GROUP_GOODS, Keys, axis
from experiments.benchmark.timing import Figure, compare, timed
from experiments.benchmark.workers.in_netgames import quiet_sweep

RUN = ["-m", "netgames.run"]
SMALL = ["topology.n=1000", "realizations=5"]
FIRST_COMMAND = ["game=coordination", "dynamics=pi", "topology=sf", "-m", "alpha=0.04,0.05,0.06,0.08"]
PUNISHERS = "game.actions=[defect,cooperate,punish]"
# The README's, where it is range(0,0.63,0.02).
DIAGRAM: Keys = GROUP_GOODS | {"game.fine": axis(0, 0.62), "game.fee": axis(0, 0.62), "update": "async"}
DIAGRAM |= {"topology": "lattice", "topology.n": 100**2, "burn_in": 4000, "window": 1000, "realizations": 1}


class Command:
    """A contender: Python with these words. A cold one runs on a copy of the source in which nothing is compiled."""

    def __init__(self, words: list[str], source: Path = ROOT, cold: bool = False) -> None:
        self._words, self._source, self._cold = words, source, cold
        self.gigabytes = 0.0

    def __call__(self) -> tuple[float, None]:
        with scratch() as folder, scratch() as copy:
            for name in ("netgames", "conf") if self._cold else ():
                shutil.copytree(self._source / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
            started = time.perf_counter()
            self.gigabytes = peak_bytes(python(folder, *self._words, source=copy if self._cold else self._source)) / 1e9
            return time.perf_counter() - started, None


def _compare_commands(commands: dict[str, Command], repeats: int) -> Iterator[Figure]:
    yield from compare(commands, repeats)
    for name, command in commands.items():
        yield Figure(f"memory, {name}", [command.gigabytes], " GB")


def _against_commit(words: list[str], options: Options, cold: bool = False) -> Iterator[Figure]:
    """This checkout's time and memory, beside those of the commit that --against names."""
    named = sources(options.against)
    for source in () if cold else named.values():
        Command([*RUN, *SMALL], source)()
    yield from _compare_commands(
        {name: Command(words, source, cold) for name, source in named.items()}, options.repeats
    )


def _alphas(count: int) -> list[str]:
    return [*RUN, "-m", "alpha=" + ",".join(f"{alpha:.5f}" for alpha in np.linspace(0.05, 0.2, count)), *SMALL]


@part({"with-plots": _alphas(100), "no-plots": [*_alphas(100), "plots=false"]})
def grid(words: list[str], options: Options) -> Iterator[Figure]:
    """100 values of α at n=10³ with 5 realizations, logged to MLflow"""
    yield from _against_commit(words, options)


@part({"coordination": [*RUN, "topology.n=1e6", "realizations=4", "alpha=0.13"]})
def large(words: list[str], options: Options) -> Iterator[Figure]:
    """Four realizations at n=10⁶, building their networks"""
    yield from _against_commit(words, options)


@part({"numbered": False, "named": True})
def files(named: bool, options: Options) -> Iterator[Figure]:
    """Reading ten million edges among two million players, who are numbered, or named and with weights"""
    players = 2 * 10**6
    ends = np.random.default_rng(0).integers(players, size=(2, 10**7))
    with scratch() as folder:
        path = folder / ("names.csv" if named else "numbers.txt")
        if named:
            names = np.array([f"player {number}" for number in range(players)], dtype=object)
            pd.DataFrame({"Source": names[ends[0]], "Target": names[ends[1]], "Weight": 1}).to_csv(path, index=False)
        else:
            pd.DataFrame(ends.T).to_csv(path, sep="\t", header=False, index=False)
        yield from _against_commit(
            ["-c", "import sys, netgames; netgames.read_network(sys.argv[1])", str(path)], options
        )


@part(
    {rule: [f"dynamics={rule}"] for rule in ("br", "pi", "imitate_best", "death_birth")}
    | {"birth_death": ["dynamics=birth_death", "update=async"], "q_learning": ["dynamics=q_learning", "window=10"]}
    | {"punishment": ["game=group_goods", PUNISHERS, "dynamics=fermi", "update=async", "window=10"]}
)
def compiling(words: list[str], options: Options) -> Iterator[Figure]:
    """The first small run after installing, when the kernels compile"""
    yield from _against_commit([*RUN, *SMALL, *words], options, cold=True)


@part({"full": ["-m", "experiments.paper", "scale=full"]})
def paper(words: list[str], options: Options) -> Iterator[Figure]:
    """The paper at full size, in one turn"""
    yield from _against_commit(words, replace(options, repeats=1))


@part({"punishment": DIAGRAM})
def diagram(keys: Keys, options: Options) -> Iterator[Figure]:
    """A phase diagram of 32 fines and 32 fees, 5,000 rounds on 100×100, logged and drawn; against two C loops"""
    theirs = c_contender(keys, threads=2)
    words = [f"{key}={','.join(map(str, np.atleast_1d(value)))}" for key, value in keys.items()]
    ours = Command([*RUN, "-m", *words, PUNISHERS, "plots=false", "threads=2"])
    ours()  # compiles
    yield from compare({"netgames": ours, "two C loops": theirs}, options.repeats)


@part({"br": "minority=br"})
def minority(word: str, options: Options) -> Iterator[Figure]:
    """The README's first command with a minority, over the same without"""
    commands = {"without": Command([*RUN, *FIRST_COMMAND]), word: Command([*RUN, *FIRST_COMMAND, word])}
    for command in commands.values():
        command()  # compiles
    yield from compare(commands, options.repeats)


@part(
    {
        "points": {f"{count} points": [*_alphas(count), "plots=false"] for count in (100, 1000)},
        "players": {f"n={n}": [*RUN, f"topology.n={n}", "realizations=1", "alpha=0.13"] for n in ("1e6", "1e7")},
    }
)
def scaling(sizes: dict[str, list[str]], _options: Options) -> Iterator[Figure]:
    """Ten times the work, in one turn"""
    Command([*RUN, *SMALL])()
    yield from _compare_commands({name: Command(words) for name, words in sizes.items()}, repeats=1)


# By name: the words, and the gigabytes that must be free to try them.
_HEAVY = {
    "every-model-1e6": (["-m", "game=best_shot,coordination", "dynamics=br,pi", "topology.n=1e6", "realizations=1"], 2),
    "two-threads-1e6": (["dynamics=pi", "topology.n=1e6", "threads=2"], 3),
    "imitation-1e7": (["dynamics=pi", "topology.n=1e7", "realizations=1"], 12),
}


@part({f"{name}-{topology}": (topology, *case) for name, case in _HEAVY.items() for topology in ("er", "sf")})
def memory(case: tuple[str, list[str], int], _options: Options) -> Iterator[Figure]:
    """Peak memory, building the networks included: one realization, or 20 on two threads"""
    topology, words, needed = case
    if psutil.virtual_memory().available < needed * 1e9:
        raise Skipped(f"less than {needed} GB is free")
    yield from _compare_commands({"netgames": Command([*RUN, *words, f"topology={topology}"])}, repeats=1)


@part({"pi": {"dynamics": "pi", "topology": "sf", "alpha": 0.06}, "br": {"alpha": 0.13}})
def threads(keys: Keys, options: Options) -> Iterator[Figure]:
    """20 realizations of coordination on cached networks of 10⁵: imitation on SF, and best response on ER"""
    with scratch() as folder:
        keys = keys | {"topology.n": 1e5, "theory.ame": False, "plots": False, "force": True, "output_dir": folder}
        quiet_sweep(keys)
        counts = {"two threads": 2, "one thread": 1}
        contenders = {name: timed(partial(quiet_sweep, keys | {"threads": count})) for name, count in counts.items()}
        yield from compare(contenders, options.repeats)


@part({"first-line": FIRST_COMMAND})
def start(words: list[str], options: Options) -> Iterator[Figure]:
    """From starting Python to the first progress line, once the kernels are compiled"""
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
        finish(python(folder, *RUN, "realizations=2"))
        contenders = {
            "import mlflow": lambda: first_line(folder, "-c", "import mlflow; print(flush=True)"),
            "netgames": lambda: first_line(folder, *RUN, *words, f"seed={next(seeds)}"),
        }
        yield from compare(contenders, options.repeats)


ROWS = [*grid, *large, *files, *compiling, *diagram, *minority, *scaling, *memory, *threads, *start, *paper]
