"""The benchmark's rows, which are named PART/ROW, and how a user picks them."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from experiments.benchmark.timing import Figure

Measure = Callable[..., Iterator[Figure | str]]


@dataclass(frozen=True)
class Options:
    repeats: int = 3
    against: Path | None = None  # the source of another commit, in a folder of that commit's name
    networks: Path | None = None  # the folder of the real networks


class Skipped(Exception):
    """A row needs something that this machine lacks."""


@dataclass(frozen=True)
class Row:
    part: str
    case_name: str
    measure: Measure
    case: Any

    @property
    def name(self) -> str:
        return f"{self.part}/{self.case_name}"

    @property
    def heading(self) -> str:
        return f"{self.part}: {inspect.getdoc(self.measure)}"


def part(cases: Mapping[str, Any]) -> Callable[[Measure], list[Row]]:
    """Turn `measure(case, options)` into a row for each case. The function names the part, and describes it."""
    return lambda measure: [Row(measure.__name__.replace("_", "-"), name, measure, cases[name]) for name in cases]


def matching(rows: list[Row], pattern: str) -> list[Row]:
    """By the name of a part or of a row, in which * stands for anything."""
    return [row for row in rows if fnmatchcase(row.part, pattern) or fnmatchcase(row.name, pattern)]
