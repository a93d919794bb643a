"""Progress on stderr: a line for each finished point, and a status with the time left."""

import os
import sys
import threading
import time
from dataclasses import dataclass
from typing import Self

from netgames.report.text import printable, rho_with_error, width
from netgames.results.records import PointResult

TERMINAL_REFRESH_SECONDS = 0.25
LOG_REFRESH_SECONDS = 30.0


@dataclass
class _Running:
    realizations: int
    cost: float
    finished: int = 0


class Progress:
    """Safe to call from any thread. A terminal's status is redrawn in place; a log gets it after a long silence.

    Costs are rough relative weights of the points, and `total_cost` is their sum over those to be computed.
    """

    def __init__(self, total_points: int, total_cost: float | None = None) -> None:
        self._total_points, self._total_cost = total_points, total_cost
        self._stream = sys.stderr
        self._terminal = self._stream.isatty() and os.environ.get("TERM") != "dumb"
        self._lock = threading.RLock()
        self._closed = threading.Event()
        self._ticker = threading.Thread(target=self._tick, name="progress", daemon=True)
        self._running: dict[str, _Running] = {}
        self._finished = self._computed = self._status_width = 0
        self._computed_cost = 0.0
        self._started: float | None = None
        self._first_seconds = self._first_cost = 0.0
        self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        with self._lock:
            self._draw_status("")

    def start_point(self, name: str, realizations: int, cost: float = 1.0) -> None:
        with self._lock:
            self._running[name] = _Running(realizations, cost)
            if self._started is None:
                self._started = time.monotonic()
                if not self._terminal:
                    self.note(self._status())
            self._refresh()

    def finish_realization(self) -> None:
        """Counts towards the earliest running point that still lacks one."""
        with self._lock:
            for point in self._running.values():
                if point.finished < point.realizations:
                    point.finished += 1
                    return

    def finish_point(self, name: str, result: PointResult | None, reused: bool = False) -> None:
        """`result` is None for a point that failed. A reused point gets no line."""
        with self._lock:
            point = self._running.pop(name, None)
            self._finished += 1
            if reused:
                return
            self._computed += 1
            self._computed_cost += point.cost if point else self._mean_cost()
            if self._computed == 1:
                self._first_seconds, self._first_cost = self._elapsed(), self._computed_cost
            outcome = f"ρ∞ = {rho_with_error(result)}" if result else "failed"
            if result and not result.converged:
                outcome += " (not converged)"
            parts = [f"[{self._finished}/{self._total_points}] {name}", outcome]
            self.note("  ".join(parts if self._terminal else parts + self._time_left()))

    def note(self, text: str) -> None:
        with self._lock:
            self._draw_status("")
            self._write("".join(printable(line, self._stream) + "\n" for line in text.split("\n")))
            self._last_line = time.monotonic()
            self._refresh()

    def _tick(self) -> None:
        while not self._closed.wait(TERMINAL_REFRESH_SECONDS):
            with self._lock:
                if self._terminal:
                    self._refresh()
                elif self._running and time.monotonic() - self._last_line > LOG_REFRESH_SECONDS:
                    self.note(self._status())

    def _status(self) -> str:
        name, point = next(iter(self._running.items()))
        counts = f"[{self._finished + 1}/{self._total_points}] {point.finished}/{point.realizations} realizations"
        elapsed = [f"{duration(self._elapsed())} so far"] if self._elapsed() >= 1 else []
        return "  ".join([", ".join([counts, *elapsed, *self._time_left()]), name])

    def _time_left(self) -> list[str]:
        done = self._computed_cost + sum(p.cost * p.finished / p.realizations for p in self._running.values())
        if done <= 0 or self._elapsed() < 1 or self._finished >= self._total_points:
            return []
        total = self._total_cost
        if total is None:
            total = self._mean_cost() * (self._total_points - self._finished + self._computed)
        pace = self._elapsed() / done
        # The first point also pays for imports, compiling and networks, so the others are a better guide.
        if done >= 2 * self._first_cost:
            pace = (self._elapsed() - self._first_seconds) / (done - self._first_cost)
        return [f"about {duration(pace * (total - done))} left"] if total > done else []

    def _mean_cost(self) -> float:
        if self._total_cost is not None:
            return self._total_cost / self._total_points
        seen = self._computed + len(self._running)
        cost = self._computed_cost + sum(point.cost for point in self._running.values())
        return cost / seen if cost else 1.0

    def _elapsed(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    def _refresh(self) -> None:
        if self._terminal and self._running and not self._closed.is_set():
            self._draw_status(self._status())

    def _draw_status(self, text: str) -> None:
        if not text and not self._status_width:
            return
        text, room = printable(text, self._stream), self._columns() - 1
        while width(text) > room:
            text = text[:-1]
        # The cursor is left at the start, so that a line printed by other code overwrites the status.
        self._write(f"\r{text}{' ' * (min(self._status_width, room) - width(text))}\r")
        self._status_width = width(text)

    def _columns(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        except (OSError, ValueError):
            return 80

    def _write(self, text: str) -> None:
        try:
            self._stream.write(text)
            self._stream.flush()
        except (OSError, ValueError):
            # A closed terminal or pipe must not end hours of simulation.
            self._closed.set()


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
