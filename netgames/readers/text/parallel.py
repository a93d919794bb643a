"""Working through the pieces of a large file on several cores: numpy and Arrow let go of Python's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

_Piece = TypeVar("_Piece")
_Result = TypeVar("_Result")
# Beyond these, the steps in between take most of the time.
_MOST_THREADS = 4


def in_parallel(work: Callable[[_Piece], _Result], pieces: Iterable[_Piece]) -> Iterator[_Result]:
    """As `map`. Only a few pieces are taken ahead, so that memory stays small."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads, pieces = min(cores, _MOST_THREADS), iter(pieces)
    top = list(islice(pieces, 3))
    if threads == 1 or len(top) < 3:
        yield from map(work, chain(top, pieces))
        return
    with ThreadPoolExecutor(threads, thread_name_prefix="reader") as pool:
        running: deque[Future[_Result]] = deque()
        for piece in chain(top, pieces):
            running.append(pool.submit(work, piece))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        yield from (future.result() for future in running)
