"""A formula as machine code, which the kernels call through its address, so that they are compiled once for all."""

from functools import cache
from typing import NamedTuple

import numpy as np

from netgames.engine.native import vector_formulas
from netgames.engine.native.intrinsics import call_address
from netgames.engine.native.jit import inlined
from netgames.engine.native.program import Function, Program
from netgames.engine.native.vectors import INDEX, REAL, Vector, where
from netgames.model.methods import PAYOFF, Method
from netgames.model.tracing.formula import Formula, Step


class Native(NamedTuple):
    address: int
    arrays: np.ndarray  # their addresses


NO_FORMULA = Native(0, np.zeros(1, np.uintp))


@inlined
def evaluate(formula: Native, player: int, a0: float, a1: float, a2: float, a3: float) -> float:
    return call_address(formula.address, formula.arrays, player, a0, a1, a2, a3)


class Compiled:
    """One realization's copy of a method's formula."""

    def __init__(self, method: Method, formula: Formula) -> None:
        self._method, self._function = method, _compile(formula.steps, formula.outputs, method.signature == PAYOFF)
        self._fault = np.zeros(6)  # whether a value has been out of range, that value, and its four arguments
        self._arrays = {f"array{slot}": array for slot, array in enumerate(formula.arrays)}
        self._arrays |= {"constants": formula.constants, "fault": self._fault}
        self.native = Native(self._function.address, self._function.addresses(self._arrays))

    def raise_any_fault(self) -> None:
        happened, value, *arguments = self._fault[:, None]
        if happened:
            self._method.check_range(value, tuple(arguments))


@cache
def _compile(steps: tuple[Step, ...], outputs: tuple[int, ...], is_payoff: bool) -> Function:
    """Parameters are among the constants, so a sweep compiles once."""
    program = Program(INDEX, REAL, REAL, REAL, REAL)
    player, *inputs = program.arguments

    def read(operation: str, slot: int, *index: Vector) -> Vector:
        if operation == "input":
            return inputs[slot]
        if operation == "constant":
            return program.array("constants", REAL)[slot]
        return program.array(f"array{slot}", REAL)[index[0].astype(INDEX) if index else player]

    (value,) = vector_formulas.evaluate(steps, outputs, read)
    in_range = abs(value) < np.inf if is_payoff else (value >= 0) & (value <= 1)
    with program.when(~in_range):
        for entry, number in enumerate([program.constant(1, REAL), value, *inputs]):
            program.array("fault", REAL).store(entry, number)
    return program.compile(where(in_range, value, 0))
