"""A published result, and what came of reproducing it.

Each is one function, which runs its sweeps, draws on a matplotlib figure and yields its checks:

    checks = list(onsager(matplotlib.pyplot.figure()))

The paragraphs of its docstring are the source, the result and the criterion.
"""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from experiments.classics.checks import Check
from experiments.common.style import drawing, write_numbers
from experiments.common.verdict import verdict_of
from netgames import SweepResult

Sweep = Callable[..., SweepResult]


class Row:
    def __init__(self, function: Callable[[Figure, Sweep, bool], Iterator[Check]]) -> None:
        self.function, self.name = function, function.__name__
        paragraphs = (inspect.getdoc(function) or "").split("\n\n")
        self.source, self.says, self.criterion = (text.replace("\n", " ") for text in paragraphs)

    def reproduce(self, sweep: Sweep, full: bool, folder: Path) -> "Outcome":
        """Write its figure as PNG and PDF, and its points as CSV. Nothing is judged if a point fails."""
        results: list[SweepResult] = []

        def whole_sweep(*keys: Any, **more: Any) -> SweepResult:
            results.append(result := sweep(*keys, **more))
            if result.failures:
                raise RuntimeError(f"{len(result.failures)} of its points failed")
            return result

        with drawing(folder / self.name, self.source) as canvas:
            checks = list(self.function(canvas, whole_sweep, full))
        points = pd.concat([result.table for result in results])
        write_numbers(points, folder / self.name)
        return Outcome(self, checks, points, results)


@dataclass(frozen=True)
class Outcome:
    row: Row
    checks: list[Check]
    points: pd.DataFrame
    results: list[SweepResult]

    @property
    def verdict(self) -> str:
        return verdict_of(check.met for check in self.checks)

    @property
    def size(self) -> str:
        columns = {"network/nodes": "players", "realizations": "realizations a point"}
        columns |= {"burn_in": "rounds of burn-in", "window": "of window"}
        parts = [f"{len(self.points)} points"]
        for column in filter(self.points.__contains__, columns):
            parts.append(f"{' or '.join(f'{x:,.0f}' for x in sorted(set(self.points[column])))} {columns[column]}")
        if unconverged := (~self.points["converged"]).sum():
            parts.append(f"{unconverged} points did not converge")
        return "; ".join(parts)
