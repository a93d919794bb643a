"""A point's realizations, spread over threads."""

import threading
from collections.abc import Callable
from queue import SimpleQueue

from netgames.networks.cache import NetworkCache
from netgames.study.interrupts import take
from netgames.study.point import Point
from netgames.study.realization import Realization, play
from netgames.study.topology import FromFile


class _Cancelled(Exception):
    """Raised inside a realization whose result is no longer wanted."""


def run_ensemble(point: Point, threads: int, cache: NetworkCache, on_finished: Callable[[], None]) -> list[Realization]:
    """The realizations in their own order, whichever thread ran each. The caller only waits, so signals reach it."""
    game, rule = point.game.build(), point.rule.build()
    if isinstance(point.topology, FromFile):
        point.topology.read()  # once, and not by each thread
    indices = iter(range(point.realizations))
    outcomes: SimpleQueue[tuple[int, Realization | BaseException]] = SimpleQueue()
    cancelled, dealing = threading.Event(), threading.Lock()

    def watch(_: int) -> None:
        if cancelled.is_set():
            raise _Cancelled

    def work() -> None:
        while not cancelled.is_set():
            with dealing:
                index = next(indices, None)
            if index is None:
                return
            try:
                outcomes.put((index, play(point, game, rule, index, cache, watch)))
            except BaseException as error:
                cancelled.set()
                if not isinstance(error, _Cancelled):
                    outcomes.put((index, error))

    # Daemons, unlike a pool's threads, are not waited for at exit: compiling or building cannot be cancelled.
    workers = [threading.Thread(target=work, name="realization", daemon=True) for _ in range(threads)]
    finished: dict[int, Realization] = {}
    try:
        for worker in workers:
            worker.start()
        while len(finished) < point.realizations:
            index, outcome = take(outcomes)
            if isinstance(outcome, Exception):
                for worker in workers:
                    worker.join()  # or their memory would add to the next point's
            if isinstance(outcome, BaseException):
                raise outcome
            finished[index] = outcome
            on_finished()
    finally:
        cancelled.set()
    return [finished[index] for index in range(point.realizations)]
