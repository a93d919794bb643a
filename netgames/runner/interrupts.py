"""Stopping promptly on Ctrl-C or SIGTERM."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

INTERRUPTED = 130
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


def _exit() -> NoReturn:
    with suppress(OSError):
        os.write(2, b"\nInterrupted. Finished points are kept, and the same command resumes.\n")
    # An orderly exit would wait for threads in the middle of a long step. The store is whole at every moment.
    os._exit(INTERRUPTED)
