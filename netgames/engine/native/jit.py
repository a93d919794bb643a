"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import overload

from netgames.compiled import compiled

# Kernels allocate nothing, so they need no reference counting, which would cost more than a round's work.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: Any = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that Python calls: compiled once, cached on disk, and run without the GIL."""
    return compiled(**_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A step of a kernel. It cannot be called from Python."""
    return numba.njit(**_INLINED)(function)


def step(default: Callable[..., Any]) -> Any:
    """An inlined function that depends on the class of its first argument, a NamedTuple.

    `@name.case(Class)` gives the body for one class, and `default` serves the others. Only bodies that are used are
    compiled.
    """
    bodies: dict[type | None, Callable[..., Any]] = {}

    def body_for(*kinds: Any) -> Callable[..., Any]:
        return bodies.get(getattr(kinds[0], "instance_class", None), default)

    overload(default, jit_options=_INLINED, strict=False)(body_for)
    default.case = lambda kind: lambda body: bodies.setdefault(kind, body)  # type: ignore[attr-defined]
    return default
