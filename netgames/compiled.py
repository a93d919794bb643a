"""The one way that the package compiles a function with numba."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`numba.njit` without the GIL, cached on disk wherever numba may write."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:
            # Neither the install nor the home can be written. A cache is code, so a shared temporary folder is no
            # place for it; NUMBA_CACHE_DIR names a better one.
            return numba.njit(nogil=True, **options)(function)

    return decorate
