"""Timing contenders side by side, and printing the ratios."""

import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

# A contender does the work once, and returns the seconds that count and the ρ at which it ended, if it has one.
Contender = Callable[[], tuple[float, float | None]]
# Two realizations from one start differ by up to about 0.003 at these sizes.
RHO_TOLERANCE = 0.01


class Disagreement(Exception):
    """Contenders ended at different ρ, so they did not do the same work."""


@dataclass(frozen=True)
class Figure:
    """One line of the report: a value from each repeat, and the target for their median."""

    label: str
    values: list[float]
    target: tuple[Literal["at least", "at most"], float] | None = None
    unit: str = "×"
    detail: str = ""

    @property
    def met(self) -> bool:
        if self.target is None:
            return True
        median, (side, bound) = statistics.median(self.values), self.target
        return median >= bound if side == "at least" else median <= bound

    def __str__(self) -> str:
        spread = f"({_short(min(self.values))} to {_short(max(self.values))})" if len(self.values) > 1 else ""
        verdict = f"{self.target[0]} {self.target[1]:g}: {'met' if self.met else 'MISSED'}" if self.target else ""
        median = statistics.median(self.values)
        hides_a_miss = self.target and not self.met and float(_short(median)) == self.target[1]
        value = (f"{median:.5g}" if hides_a_miss else _short(median)) + self.unit
        return f"  {self.label:<48}{value:>10} {spread:<20}{verdict:<22}{self.detail}".rstrip()


def timed(work: Callable[[], object]) -> Contender:
    """A contender from a function, which returns ρ as a float if it has one."""

    def contender() -> tuple[float, float | None]:
        started = time.perf_counter()
        outcome = work()
        return time.perf_counter() - started, outcome if isinstance(outcome, float) else None

    return contender


def race(contenders: Mapping[str, Contender], repeats: int) -> dict[str, list[float]]:
    """Seconds for each contender. They take turns, so that a busy moment of the machine hits them all."""
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(repeats):
        ends = {}
        for name, contender in contenders.items():
            elapsed, rho = contender()
            seconds[name].append(elapsed)
            if rho is not None:
                ends[name] = rho
        if ends and max(ends.values()) - min(ends.values()) > RHO_TOLERANCE:
            raise Disagreement(", ".join(f"{name} ended at ρ={rho:.4f}" for name, rho in ends.items()))
    return seconds


def ratio(
    label: str,
    numerator: list[float],
    denominator: list[float],
    target: tuple[Literal["at least", "at most"], float] | None = None,
) -> Figure:
    values = [above / below for above, below in zip(numerator, denominator, strict=True)]
    return Figure(label, values, target, detail=f"{_duration(numerator)} / {_duration(denominator)}")


def _duration(seconds: list[float]) -> str:
    median = statistics.median(seconds)
    scale, unit = (1, "s") if median >= 1 else (1e3, "ms") if median >= 1e-4 else (1e9, "ns")
    return f"{_short(median * scale)} {unit}"


def _short(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:.0f}"
