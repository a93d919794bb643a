"""Playing a sweep's points with plain_loop.c."""

import ctypes
import itertools
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import netgames as ng
from experiments.benchmark.contenders import equal_shares
from experiments.benchmark.processes import scratch
from experiments.benchmark.rows import Skipped
from experiments.benchmark.timing import Contender, timed

# By game: its number of actions, and the keys that its C function takes.
_GAMES = {
    "prisoners_dilemma": (2, ["dynamics.temperature", "game.b"]),
    "group_goods": (3, ["dynamics.temperature", "game.r", "game.fine", "game.fee"]),
}


@cache
def _library() -> ctypes.CDLL:
    if shutil.which("cc") is None:
        raise Skipped("the C loop needs a compiler named cc")
    with scratch() as folder:
        source, library = Path(__file__).with_name("plain_loop.c"), folder / "plain_loop.so"
        subprocess.run(["cc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library, "-lm"], check=True)
        return ctypes.CDLL(str(library))


def c_contender(keys: dict[str, Any], threads: int = 1) -> Contender:
    """For the keys of a sweep on a square lattice. The outcome is the final ρ, averaged over the points."""
    function, (actions, names) = getattr(_library(), keys["game"]), _GAMES[keys["game"]]
    n, rounds = keys["topology.n"], keys["burn_in"] + keys["window"]
    neighbours, start = ng.lattice(n).indices.astype(np.int32), equal_shares(n, actions)
    counts = [ctypes.c_int64(count) for count in (n, rounds, keys.get("seed", 0))]
    points = list(itertools.product(*(np.atleast_1d(keys[name]) for name in names)))

    def play(values: tuple[float, ...]) -> float:
        state = start.copy()
        function(neighbours.ctypes, state.ctypes, *counts, *map(ctypes.c_double, values))
        return float((state > 0).mean())

    def play_all() -> float:
        with ThreadPoolExecutor(threads) as pool:  # ctypes releases the GIL
            return float(np.mean(list(pool.map(play, points))))

    return timed(play_all)
