"""How far a command has got: a status, lines for finished points, and the time left once that can be trusted."""

import contextvars
import math
import statistics
import threading
import time
from itertools import pairwise
from typing import Self

from netgames.compiled import is_compiling
from netgames.report.text import fixations_text, outcome_text
from netgames.results.records import PointResult
from netgames.runner.console.displays import choose_display

REFRESH_SECONDS = 0.25
# Beyond this many points, a line is written only after a silence.
MOST_POINTS_LISTED, SILENCE_SECONDS = 30, 30.0
FEWEST_TIMED = 4  # points, or vectors of points


class Progress:
    """Safe to call from any thread."""

    def __init__(self) -> None:
        self._display = choose_display()
        self._lock = threading.RLock()
        self._closed = threading.Event()
        self._total = self._finished = self._failed = 0
        self._running: dict[str, int] = {}  # realizations by point
        self._played = 0  # of the running points
        self._together: dict[str, tuple[str, ...]] = {}  # for each running point, those that finish with it
        self._finishes: list[tuple[float, int]] = []  # when computed points finished, and how many at once
        self._started = self._open_ended = self._has_compiled = False
        self._began = self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        # A notebook's kernel finds the cell that an output belongs to through the context.
        threading.Thread(target=contextvars.copy_context().run, args=[self._tick], name="progress", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed.set()
            self._display.close()

    def expect(self, points: int) -> None:
        """Add to the total. One that grows after work began, as a search's does, gives no time left."""
        with self._lock:
            self._total += points
            self._open_ended |= self._started

    def start_points(self, realizations: dict[str, int]) -> None:
        """Points that are played together, by name."""
        with self._lock:
            self._running |= realizations
            self._together |= dict.fromkeys(realizations, tuple(realizations))
            if not self._started and not self._display.shows_status:
                self.note(self._status())
            self._started = True

    def finish_realizations(self, count: int) -> None:
        with self._lock:
            self._played += count

    def finish_point(self, name: str, result: PointResult | None, reused: bool = False) -> None:
        """`result` is None for a point that failed. A reused point gets no line."""
        with self._lock:
            self._played = max(self._played - self._running.pop(name, 0), 0)
            self._finished += 1
            self._failed += result is None
            if reused:
                return
            together = self._together.pop(name, (name,))
            if self._running.keys().isdisjoint(together):
                self._finishes.append((time.monotonic(), len(together)))
            if self._display.shows_points and (self._total <= MOST_POINTS_LISTED or self._is_silent()):
                outcome = _outcome(result) if result else "failed"
                doubt = " (not converged)" if result and not result.converged else ""
                left = [] if self._display.shows_status else self._time_left()
                self.note("  ".join([f"[{self._finished}/{self._total}] {name}", outcome + doubt, *left]))

    def note(self, text: str) -> None:
        with self._lock:
            for line in text.split("\n"):
                self._display.write(line)
            self._last_line = time.monotonic()

    def refresh(self) -> None:
        with self._lock:
            if self._closed.is_set():
                return
            under_way = len(self._running) * self._played / max(sum(self._running.values()), 1)
            self._display.show_status(self._status(), (self._finished + under_way) / max(self._total, 1))
            starts_compiling = is_compiling() and not self._has_compiled
            self._has_compiled |= starts_compiling
            if (self._running and self._is_silent()) or (starts_compiling and not self._display.shows_status):
                self.note(self._status())

    def _tick(self) -> None:
        while not self._closed.wait(REFRESH_SECONDS):
            self.refresh()

    def _is_silent(self) -> bool:
        return not self._display.shows_status and time.monotonic() - self._last_line > SILENCE_SECONDS

    def _status(self) -> str:
        parts = [f"{self._finished}/{self._total} points"]
        if self._failed:
            parts.append(f"{self._failed} failed")
        if self._running:
            parts.append(f"{self._played}/{sum(self._running.values())} realizations")
        if is_compiling():
            parts.append("compiling kernels for their first use")
        if (elapsed := time.monotonic() - self._began) >= 1:
            parts.append(f"{duration(elapsed)} so far")
        others = f" and {len(self._running) - 1} more" if len(self._running) > 1 else ""
        return "  ".join([", ".join(parts + self._time_left()), *(name + others for name in list(self._running)[:1])])

    def _time_left(self) -> list[str]:
        """From the finishes after the first, which also pays for compiling, and only while they keep one pace."""
        waits = [(end - start, count) for (start, _), (end, count) in pairwise(self._finishes)]
        seconds = [wait / count for wait, count in waits]
        if self._open_ended or len(seconds) < FEWEST_TIMED or self._finished >= self._total:
            return []
        pace, half = statistics.fmean(seconds), len(seconds) // 2
        drift = abs(statistics.fmean(seconds[:half]) - statistics.fmean(seconds[half:]))
        error = math.dist(seconds, [pace] * len(seconds)) / len(seconds)
        overdue = time.monotonic() - self._finishes[-1][0] > 3 * max(waits)[0]
        if drift > pace / 2 or error > pace / 5 or overdue:
            return []
        return [f"about {duration(pace * (self._total - self._finished))} left"]


def _outcome(result: PointResult) -> str:
    return fixations_text(result) or outcome_text(result)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
