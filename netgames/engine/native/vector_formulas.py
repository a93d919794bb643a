"""A traced formula in vector instructions."""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from netgames.engine.native.elementary import exp
from netgames.engine.native.vectors import BOOL, REAL, Vector, alike, call, intrinsic, joined, maximum, minimum, where
from netgames.model.tracing.formula import Step


def _from_c_library(name: str, *operands: Vector) -> Vector:
    lanes = zip(*(operand.lanes() for operand in alike(*operands)), strict=True)
    return joined([call(name, *arguments) for arguments in lanes])


_ON_REALS: dict[str, Callable[..., Vector]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negative": operator.neg,
    "absolute": abs,
    "minimum": minimum,
    "maximum": maximum,
    "less": operator.lt,
    "less_equal": operator.le,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "exp": exp,
    "multiply_add": partial(intrinsic, "fma"),
    "power": partial(_from_c_library, "pow"),
    "arctan": partial(_from_c_library, "atan"),
    **{name: partial(intrinsic, name) for name in ("sqrt", "floor", "ceil", "trunc", "rint")},
}
_ON_FLAGS: dict[str, Callable[..., Vector]] = {
    "logical_and": operator.and_,
    "logical_or": operator.or_,
    "logical_xor": operator.xor,
    "logical_not": operator.invert,
}


def evaluate(steps: Sequence[Step], outputs: Sequence[int], read: Callable[..., Vector]) -> list[Vector]:
    """`read(operation, slot, *operands)` gives the steps that read a number, and any that the caller has added."""
    values: list[Vector] = []
    for operation, operands, slot in steps:
        arguments: list[Any] = [values[operand] for operand in operands]
        if operation in _ON_FLAGS:
            value = _ON_FLAGS[operation](*(argument.astype(BOOL) for argument in arguments))
        elif operation == "where":
            value = where(arguments[0].astype(BOOL), *(argument.astype(REAL) for argument in arguments[1:]))
        elif operation in ("equal", "not_equal") and (whole := _as_small_integers(arguments)):
            value = _ON_REALS[operation](*whole)
        elif operands and operation != "table":
            function = _ON_REALS.get(operation) or partial(_from_c_library, operation)
            value = function(*(argument.astype(REAL) for argument in arguments))
        else:
            value = read(operation, slot, *arguments)
        values.append(value)
    return [values[output].astype(REAL) for output in outputs]


def _as_small_integers(operands: list[Vector]) -> list[Any] | None:
    """An action and a known number are compared as bytes, which takes a quarter of the instructions."""
    action, known = operands[0], getattr(operands[1].value, "constant", None)
    return [action, int(known)] if action.dtype == np.int8 and known in (0, 1) else None
