"""A formula: steps of arithmetic on single floats. Its numbers are kept apart, so that points share their steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netgames.arrays import FloatArray


class Step(NamedTuple):
    """`operation` is `where`, the name of a numpy ufunc, or one of four that read by `slot`: an `input`, a
    `constant`, the `player`'s entry of an array, or the entry of a `table` at an operand."""

    operation: str
    operands: tuple[int, ...] = ()  # earlier steps
    slot: int = 0


@dataclass(frozen=True, eq=False)
class Formula:
    steps: tuple[Step, ...]
    outputs: tuple[int, ...]  # the steps whose values it returns
    constants: FloatArray
    arrays: tuple[FloatArray, ...]
    is_affine: bool  # in the neighbours' actions

    @property
    def is_per_player(self) -> bool:
        return any(step.operation == "player" for step in self.steps)

    @property
    def shape(self) -> tuple[Any, ...]:
        """All but its numbers. Formulas of one shape can be played side by side."""
        return self.steps, self.outputs, tuple(array.size for array in self.arrays)

    def equals(self, other: "Formula") -> bool:
        numbers = zip((self.constants, *self.arrays), (other.constants, *other.arrays), strict=False)
        return self.shape == other.shape and all(np.array_equal(*pair, equal_nan=True) for pair in numbers)

    def __call__(self, *inputs: Any, players: Any = slice(None)) -> FloatArray:
        """Evaluate it with numpy: a row for each output. `players` says whose entries the inputs hold."""
        values: list[Any] = []
        with np.errstate(all="ignore"):
            for operation, operands, slot in self.steps:
                arguments = [values[operand] for operand in operands]
                if operation == "input":
                    value = inputs[slot]
                elif operation == "constant":
                    value = self.constants[slot]
                elif operation == "player":
                    value = self.arrays[slot][players]
                elif operation == "table":
                    value = self.arrays[slot][arguments[0].astype(np.int64)]
                else:
                    value = getattr(np, operation)(*arguments)
                values.append(np.asarray(value, np.float64))
        return np.array(np.broadcast_arrays(*(values[output] for output in self.outputs), *inputs)[: len(self.outputs)])


def needed_steps(steps: Sequence[Step], outputs: Sequence[int]) -> list[int]:
    """Those on which the outputs depend, in order."""
    needed = set(outputs)
    for index in reversed(range(len(steps))):
        if index in needed:
            needed.update(steps[index].operands)
    return sorted(needed)
