"""Stopping promptly on Ctrl-C or SIGTERM."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

T = TypeVar("T")
# A signal may be delivered to another thread, and then wakes no one. So the main thread waits in slices.
WAKE_SECONDS = 0.1


@contextmanager
def interruptible() -> Iterator[None]:
    """Within it, SIGINT and SIGTERM both raise KeyboardInterrupt."""
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    previous = {number: signal.signal(number, signal.default_int_handler) for number in signals}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def take(queue: "SimpleQueue[T]") -> T:
    while True:
        with suppress(Empty):
            return queue.get(timeout=WAKE_SECONDS)
