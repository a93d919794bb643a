"""The one way that the package compiles a function with numba. Only doing so imports numba."""

from collections.abc import Callable
from functools import cache
from typing import Any

_under_way: set[object] = set()


def is_compiling() -> bool:
    """Loading from the cache does not count."""
    return bool(_under_way)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`numba.njit` without the GIL, cached on disk wherever numba may write."""
    import numba

    _listen()

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:
            # Neither the install nor the home can be written. A cache is code, so a shared temporary folder is no
            # place for it; NUMBA_CACHE_DIR names a better one.
            return numba.njit(nogil=True, **options)(function)

    return decorate


@cache
def _listen() -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, event: Any) -> None:
            _under_way.add(event.data["dispatcher"])

        def on_end(self, event: Any) -> None:
            _under_way.discard(event.data["dispatcher"])

    event.register("numba:compile", Listener())
