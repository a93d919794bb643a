"""Timing contenders side by side, and printing the ratios."""

import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

# A contender does the work once. It returns the seconds that count, and its outcome if it has one: a share, such as ρ.
Contender = Callable[[], tuple[float, float | None]]
# Two realizations from one start differ by up to about 0.003 at n=10⁵.
TOLERANCE = 0.01


class Disagreement(Exception):
    """Contenders had different outcomes, so they did not do the same work."""


@dataclass(frozen=True)
class Figure:
    """One line of the report, with a value from each turn."""

    label: str
    values: list[float]
    unit: str = "×"
    detail: str = ""

    def __str__(self) -> str:
        spread = f"({_short(min(self.values))} to {_short(max(self.values))})" if len(self.values) > 1 else ""
        median = _short(statistics.median(self.values)) + self.unit
        return f"{self.label:<36}{median:>10} {spread:<20}{self.detail}".rstrip()


def timed(work: Callable[[], object]) -> Contender:
    """A contender from a function, which returns its outcome as a float if it has one."""

    def contender() -> tuple[float, float | None]:
        started = time.perf_counter()
        outcome = work()
        return time.perf_counter() - started, outcome if isinstance(outcome, float) else None

    return contender


def race(contenders: Mapping[str, Contender], repeats: int, tolerance: float = TOLERANCE) -> dict[str, list[float]]:
    """Seconds for each contender. They take turns, so that a busy moment of the machine hits them all."""
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(repeats):
        ends = {}
        for name, contender in contenders.items():
            elapsed, outcome = contender()
            seconds[name].append(elapsed)
            if outcome is not None:
                ends[name] = outcome
        if ends and max(ends.values()) - min(ends.values()) > tolerance:
            raise Disagreement(", ".join(f"{name} ended at {outcome:.4f}" for name, outcome in ends.items()))
    return seconds


def _ratio(seconds: Mapping[str, list[float]], above: str, below: str) -> Figure:
    """One contender's time over another's, turn by turn."""
    values = [first / second for first, second in zip(seconds[above], seconds[below], strict=True)]
    return Figure(f"{above} / {below}", values, detail=f"{_duration(seconds[above])} / {_duration(seconds[below])}")


def compare(contenders: Mapping[str, Contender], repeats: int, tolerance: float = TOLERANCE) -> list[Figure]:
    """Each contender's time over that of the first, or the first's own time if it is alone."""
    seconds = race(contenders, repeats, tolerance)
    first, *others = seconds
    return [_ratio(seconds, other, first) for other in others] or [Figure(first, seconds[first], " s")]


def _duration(seconds: list[float]) -> str:
    median = statistics.median(seconds)
    scale, unit = (1, "s") if median >= 1 else (1e3, "ms") if median >= 1e-4 else (1e9, "ns")
    return f"{_short(median * scale)} {unit}"


def _short(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:.0f}"
