"""Telling the user how far a long search has come."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress

Watch = Callable[[], object]

_SECONDS_BETWEEN_LINES = 5.0


class Progress:
    """Calls `watch`, which may raise to cancel. Without one, it writes a line to stderr every few seconds."""

    def __init__(self, watch: Watch | None) -> None:
        self.goal = "reading the game"
        self._watch = watch
        self._last_line = time.monotonic()

    def __call__(self, step: str) -> None:
        if self._watch is not None:
            self._watch()
        elif time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            with suppress(OSError, ValueError):  # a closed pipe must not end the search
                print(f"{self.goal}: {step}", file=sys.stderr, flush=True)
