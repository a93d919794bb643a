"""Work on other threads, so that the main one only waits and always sees Ctrl-C.

They are daemons, which unlike a pool's threads are not waited for at exit: compiling or building cannot be cancelled.
"""

import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")
Watch = Callable[[int], None]
# A signal may be delivered to another thread, and then wakes no one. So the main thread waits in slices.
WAKE_SECONDS = 0.1


class _Cancelled(BaseException):
    """Raised inside a task whose result is no longer wanted."""


def in_order(task: Callable[[Any, Watch], T], items: Sequence[Any], threads: int) -> Generator[T, None, None]:
    """`task(item, watch)` for each item, whichever thread ran it. `watch` raises once the caller has given up."""
    waiting = enumerate(items)
    outcomes: SimpleQueue[tuple[int, T | BaseException]] = SimpleQueue()
    cancelled, dealing = threading.Event(), threading.Lock()

    def watch(_: int) -> None:
        if cancelled.is_set():
            raise _Cancelled

    def work() -> None:
        while not cancelled.is_set():
            with dealing:
                index, item = next(waiting, (-1, None))
            if index < 0:
                return
            try:
                outcomes.put((index, task(item, watch)))
            except _Cancelled:
                return
            except BaseException as error:
                cancelled.set()
                outcomes.put((index, error))

    workers = [threading.Thread(target=work, name="netgames", daemon=True) for _ in range(min(threads, len(items)))]
    early: dict[int, T] = {}
    try:
        for worker in workers:
            worker.start()
        for wanted in range(len(items)):
            while wanted not in early:
                index, outcome = _take(outcomes)
                if isinstance(outcome, Exception):
                    for worker in workers:
                        worker.join()  # or their memory would add to the next point's
                if isinstance(outcome, BaseException):
                    raise outcome
                early[index] = outcome
            yield early.pop(wanted)
    finally:
        cancelled.set()


def run_aside(step: Callable[[], T]) -> T:
    (outcome,) = in_order(lambda *_: step(), [None], 1)
    return outcome


def _take(queue: "SimpleQueue[T]") -> T:
    while True:
        with suppress(Empty):
            return queue.get(timeout=WAKE_SECONDS)
