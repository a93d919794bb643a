"""Reading a large edge list."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from experiments.benchmark.processes import peak_bytes, python, scratch
from experiments.benchmark.timing import Figure

PLAYERS, EDGES = 2 * 10**6, 10**7
_READ = "import sys, netgames; netgames.read_network(sys.argv[1])"


def files(repeats: int) -> Iterator[Figure]:
    """Reading ten million edges among two million players, start-up included"""
    ends = np.random.default_rng(0).integers(PLAYERS, size=(2, EDGES))
    names = np.array([f"player {number}" for number in range(PLAYERS)], dtype=object)
    with scratch() as folder:
        pd.DataFrame(ends.T).to_csv(folder / "numbers.txt", sep="\t", header=False, index=False)
        table = pd.DataFrame({"Source": names[ends[0]], "Target": names[ends[1]], "Weight": 1})
        table.to_csv(folder / "names.csv", index=False)
        for label, name in {"numbered players": "numbers.txt", "named players, with weights": "names.csv"}.items():
            seconds, gigabytes = zip(*(_read(folder / name) for _ in range(repeats)), strict=True)
            yield Figure(f"{label}: time", list(seconds), ("at most", 10), unit=" s")
            yield Figure(f"{label}: peak memory", list(gigabytes), ("at most", 2), unit=" GB")


def _read(file: Path) -> tuple[float, float]:
    started = time.perf_counter()
    peak = peak_bytes(python(file.parent, "-c", _READ, file.name))
    return time.perf_counter() - started, peak / 1e9
