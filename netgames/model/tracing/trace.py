"""Calling a method with symbols."""

from collections.abc import Callable, Iterable
from types import FunctionType, MethodType
from typing import Any

import numpy as np

from netgames.errors import InputError
from netgames.model.tracing.formula import Formula
from netgames.model.tracing.symbols import Symbols, take, tape_in
from netgames.model.tracing.tape import Tape


class Untraceable(InputError):
    """The method does something other than arithmetic on each entry."""


def trace(
    name: str, record: Callable[[Tape], Iterable[Any]], *, tolerance: float = 0.0, players: int | None = None
) -> Formula:
    """`record` calls the method `name`, and returns its results, each of which must be one number."""
    tape = Tape(tolerance, players)
    try:
        with np.errstate(all="ignore"):
            results = [Symbols.of(tape, result) for result in record(tape)]
        if wide := [result.shape for result in results if result.size != 1]:
            raise TypeError(f"it uses values of shape {wide[0]}")
        return tape.formula(result.values.item() for result in results)
    except InputError:
        raise
    except Exception as error:
        raise Untraceable(f"{name} cannot be compiled ({type(error).__name__}: {error})") from error


def on_symbols(function: Any, tape: Tape) -> Callable[..., Any]:
    """A copy of the function whose `np` makes arrays that can hold symbols. No other thread sees the change."""
    if isinstance(function, MethodType):
        return MethodType(on_symbols(function.__func__, tape), function.__self__)
    if not isinstance(function, FunctionType):
        return function
    names: dict[str, Any] = {}

    def rebound(original: FunctionType) -> FunctionType:
        copy = FunctionType(original.__code__, names, original.__name__, original.__defaults__, original.__closure__)
        copy.__kwdefaults__, copy.__dict__ = original.__kwdefaults__, original.__dict__
        return copy

    names |= function.__globals__
    for name, value in list(names.items()):
        if value is np:
            names[name] = _Numpy(tape)
        elif isinstance(value, FunctionType) and value.__globals__ is function.__globals__:  # a helper beside it
            names[name] = rebound(value)
    return rebound(function)


class _Numpy:
    """numpy's functions that make arrays cannot be told of symbols in any other way."""

    def __init__(self, tape: Tape) -> None:
        self._tape = tape

    def __getattr__(self, name: str) -> Any:
        if name in ("zeros", "ones", "empty"):
            return lambda shape, dtype=float: self.full(shape, name == "ones", dtype)
        return getattr(np, name)

    def full(self, shape: Any, fill_value: Any, dtype: Any = None) -> Any:
        value = Symbols.of(self._tape, fill_value)
        if np.ravel(shape)[-1:].tolist() == [self._tape.players] and value.is_known:
            return np.full(shape, fill_value, dtype)
        return np.full_like(Symbols(self._tape, np.zeros(shape), dtype or value.dtype), value)

    def array(self, thing: Any, dtype: Any = None) -> Any:
        return self.asarray(thing, dtype).copy()

    def asarray(self, thing: Any, dtype: Any = None) -> Any:
        if not tape_in(thing):
            return np.asarray(thing, dtype)
        symbols = Symbols.of(self._tape, thing)
        return symbols if dtype is None or symbols.dtype == dtype else symbols.astype(dtype)

    asanyarray = asarray
    take = staticmethod(take)  # numpy asks only the table, and not the indices, whether they are symbols
