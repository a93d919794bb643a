"""Stopping promptly on Ctrl-C or SIGTERM. Long steps run on other threads, so that the main one sees signals."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import NoReturn, TypeVar

T = TypeVar("T")
INTERRUPTED = 130
# A signal may be delivered to another thread, and then wakes no one. So the main thread waits in slices.
WAKE_SECONDS = 0.1
_GRACE_SECONDS = 1.2


@contextmanager
def exit_on_interrupt() -> Iterator[None]:
    """For a program's main function. SIGINT or SIGTERM raises KeyboardInterrupt, and soon ends the process."""
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        if not interrupted:
            interrupted = True
            # Python drops an exception that is raised in a finalizer, and a library may catch it.
            threading.Timer(_GRACE_SECONDS, _exit).start()
            raise KeyboardInterrupt

    previous = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    except KeyboardInterrupt:
        interrupted = True
    finally:
        if interrupted:
            _exit()
        for number, handler in previous.items():
            signal.signal(number, handler)


def take(queue: "SimpleQueue[T]") -> T:
    while True:
        with suppress(Empty):
            return queue.get(timeout=WAKE_SECONDS)


def run_aside(step: Callable[[], T]) -> T:
    """Wait for a step that cannot be interrupted itself, such as compiling."""
    future: Future[T] = Future()

    def work() -> None:
        try:
            future.set_result(step())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=work, name="aside", daemon=True).start()
    while not future.done():
        wait([future], WAKE_SECONDS)
    return future.result()


def _exit() -> NoReturn:
    with suppress(OSError):
        os.write(2, b"\nInterrupted. Finished points are kept, and the same command resumes.\n")
    # An orderly exit would wait for threads in the middle of a long step. The store is whole at every moment.
    os._exit(INTERRUPTED)
