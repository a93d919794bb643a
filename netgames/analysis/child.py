"""Calling a function in a child process. HiGHS and igraph cannot be interrupted, but a process can be ended."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

Answer = TypeVar("Answer")

_POLL_SECONDS = 0.05
_idle: dict[int, list[subprocess.Popen[bytes]]] = {}  # by parent, so that a forked process starts its own


def call_in_child(function: Callable[..., Answer], *arguments: Any, waiting: Callable[[], object]) -> Answer:
    """`waiting` is called often, and may raise to cancel. Each thread at work has a child to itself."""
    child = _take_child()
    with ThreadPoolExecutor(1) as pool:
        try:
            reply = pool.submit(_ask, child, (function, arguments))
            while not wait([reply], _POLL_SECONDS).done:
                waiting()
            answer = reply.result()
        except BaseException:
            _end(child)
            raise
    _idle[os.getpid()].append(child)
    if isinstance(answer, Exception):
        raise answer
    return answer


def _take_child() -> subprocess.Popen[bytes]:
    with suppress(IndexError):
        while (child := _idle.setdefault(os.getpid(), []).pop()).poll() is not None:
            _end(child)
        return child
    program = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
    command = [sys.executable, "-c", program, *map(str, sys.path)]
    # In a session of its own, so that Ctrl-C reaches the parent alone.
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)


def _ask(child: Any, request: object) -> Any:
    try:
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        return pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        raise RuntimeError(f"the solver stopped with status {child.wait()}, perhaps for lack of memory") from None


def _end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    with suppress(OSError), child:  # closes the pipes and waits
        pass


@atexit.register
def _end_idle() -> None:
    for child in _idle.pop(os.getpid(), []):
        _end(child)


def serve() -> None:
    """The child's side: answer requests until the parent is gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS prints some remarks whatever its options say
    sys.modules["matplotlib"] = None  # type: ignore[assignment]  # igraph would spend a second on importing it
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)  # even in the middle of a solve

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = requests.get()
        try:
            answer = function(*arguments)
        except Exception as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()
