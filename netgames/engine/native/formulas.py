"""A formula as machine code, which the kernels call through its address, so that they are compiled once for all."""

import ctypes
import math
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types

from netgames.engine.native.intrinsics import call_address
from netgames.engine.native.jit import inlined
from netgames.model.formula import Formula, Untraceable
from netgames.model.methods import PAYOFF

# Numbers ahead of the constants: whether a value has been out of range, that value, and its four arguments.
_FAULT = 6
_SOURCE = """
def formula(fault, player, a0, a1, a2, a3):
    c = advanced(fault)
    {statements}
    if {in_range}:
        return value
    fault[0], fault[1], fault[2], fault[3], fault[4], fault[5] = 1.0, value, a0, a1, a2, a3
    return 0.0
"""
_SAMPLES = 24


class Native(NamedTuple):
    address: int
    numbers: np.ndarray


NO_FORMULA = Native(0, np.zeros(_FAULT))


@inlined
def evaluate(formula: Native, player: int, a0: float, a1: float, a2: float, a3: float) -> float:
    return call_address(formula.address, formula.numbers, player, a0, a1, a2, a3)


class Compiled:
    """One realization's copy of a formula."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        in_range = "abs(value) < math.inf" if formula.method.signature == PAYOFF else "0 <= value <= 1"
        self._function = _compile(_SOURCE.format(statements="\n    ".join(formula.statements), in_range=in_range))
        self.native = Native(self._function.address, np.concatenate([np.zeros(_FAULT), formula.constants]))

    def raise_any_fault(self) -> None:
        happened, value, *arguments = self.native.numbers[:_FAULT, None]
        if happened:
            self._formula.method.check_range(value, tuple(arguments))

    def verify(self, values: np.ndarray, arguments: tuple[np.ndarray, ...]) -> None:
        """Compare it with the method's own `values`, in case the method treats symbols unlike arrays."""
        numbers = self.native.numbers.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
        entries = np.linspace(0, values.size - 1, _SAMPLES, dtype=int)
        columns = np.zeros((_SAMPLES, 4))
        columns[:, : len(arguments)] = np.column_stack([argument[entries] for argument in arguments])
        found = [self._function.ctypes(numbers, entry, *row) for entry, row in zip(entries, columns, strict=True)]
        if not np.allclose(found, values[entries], rtol=1e-9, atol=1e-9 * np.abs(values[entries]).max()):
            raise Untraceable(f"{self._formula.method} cannot be compiled (its values then differ)")


@cache
def _compile(source: str) -> Any:
    """Parameters are among the constants, so a sweep compiles once."""
    names: dict[str, Any] = {"np": np, "math": math, "advanced": _advanced}
    exec(source, names)
    signature = types.float64(types.CPointer(types.float64), types.intp, *[types.float64] * 4)
    return numba.cfunc(signature, error_model="numpy")(names["formula"])


@numba.extending.intrinsic
def _advanced(_typing: Any, pointer: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [context.get_constant(types.intp, _FAULT)])

    return pointer(pointer), emit
