"""Numbers in a program that is being written: a `Vector` has one in each lane, and its operators add instructions.

Every operation is exact by IEEE 754 and none is fused unasked, so a lane's value is the same at any width and on any
processor. LLVM splits a vector into the registers that the processor has.
"""

from collections.abc import Sequence
from functools import partialmethod
from typing import Any

import numpy as np
from llvmlite import ir

BOOL, INDEX, REAL = np.dtype(bool), np.dtype(np.int64), np.dtype(np.float64)


def machine_type(dtype: np.dtype, width: int = 1) -> ir.Type:
    scalar = ir.DoubleType() if dtype == REAL else ir.IntType(1 if dtype == BOOL else 8 * dtype.itemsize)
    return scalar if width == 1 else ir.VectorType(scalar, width)


class Vector:
    """A Python number, or a vector of one lane, stands for the same value in every lane."""

    __array_ufunc__ = None  # so that numpy's scalars leave the operators to it

    def __init__(self, builder: ir.IRBuilder, value: ir.Value, dtype: Any) -> None:
        self.builder, self.value, self.dtype = builder, value, np.dtype(dtype)
        self.width: int = value.type.count if isinstance(value.type, ir.VectorType) else 1

    @classmethod
    def constant(cls, builder: ir.IRBuilder, numbers: Any, dtype: Any) -> "Vector":
        """One number, or a sequence with one for each lane."""
        dtype = np.dtype(dtype)
        scalar = machine_type(dtype)
        lanes = [
            scalar(float(number) if dtype == REAL else int(number)) for number in np.ravel(np.array(numbers, object))
        ]
        return cls(builder, lanes[0] if len(lanes) == 1 else ir.VectorType(scalar, len(lanes))(lanes), dtype)

    def __bool__(self) -> bool:
        raise TypeError("a vector has no value until its program runs; use `where` or `Program.when`")

    def repeat(self, times: int) -> "Vector":
        """Each lane `times` times, side by side."""
        if times == 1:
            return self
        value = self.value
        if self.width == 1:
            value = self.builder.insert_element(ir.VectorType(value.type, 1)(None), value, ir.IntType(32)(0))
        order = Vector.constant(self.builder, np.arange(self.width * times) // times, np.int32)
        return self._new(self.builder.shuffle_vector(value, value, order.value))

    def lanes(self) -> list["Vector"]:
        if self.width == 1:
            return [self]
        return [self._new(self.builder.extract_element(self.value, ir.IntType(32)(lane))) for lane in range(self.width)]

    def astype(self, dtype: Any) -> "Vector":
        dtype, builder, kind = np.dtype(dtype), self.builder, self.dtype.kind
        if dtype == self.dtype:
            return self
        if dtype == BOOL:
            return self != 0
        if kind == "b" and dtype == REAL:
            return where(self, Vector.constant(builder, 1, REAL), 0)
        if dtype == REAL or kind == "f":
            convert = builder.fptosi if kind == "f" else builder.sitofp if kind == "i" else builder.uitofp
        elif kind != "b" and dtype.itemsize < self.dtype.itemsize:
            convert = builder.trunc
        else:
            convert = builder.sext if kind == "i" else builder.zext
        return self._new(convert(self.value, machine_type(dtype, self.width)), dtype)

    def view(self, dtype: Any) -> "Vector":
        """The same bits."""
        return self._new(self.builder.bitcast(self.value, machine_type(np.dtype(dtype), self.width)), dtype)

    def any(self) -> "Vector":
        bits = ir.IntType(self.width)
        return self._new(
            self.builder.icmp_unsigned("!=", self.builder.bitcast(self.astype(BOOL).value, bits), bits(0)), BOOL
        )

    def _new(self, value: ir.Value, dtype: Any = None) -> "Vector":
        return Vector(self.builder, value, self.dtype if dtype is None else dtype)

    def _arithmetic(self, instruction: str, other: Any, swapped: bool = False) -> "Vector":
        left, right = alike(other, self) if swapped else alike(self, other)
        if instruction == "ashr" and self.dtype.kind == "u":
            instruction = "lshr"
        return self._new(getattr(self.builder, "f" * (self.dtype == REAL) + instruction)(left.value, right.value))

    def _compare(self, sign: str, other: Any) -> "Vector":
        left, right = alike(self, other)
        compare = self.builder.icmp_signed
        if self.dtype == REAL:  # as in numpy, NaN is unequal to everything
            compare = self.builder.fcmp_unordered if sign == "!=" else self.builder.fcmp_ordered
        return self._new(compare(sign, left.value, right.value), BOOL)

    __add__ = __radd__ = partialmethod(_arithmetic, "add")
    __mul__ = __rmul__ = partialmethod(_arithmetic, "mul")
    __sub__, __rsub__ = partialmethod(_arithmetic, "sub"), partialmethod(_arithmetic, "sub", swapped=True)
    __truediv__, __rtruediv__ = partialmethod(_arithmetic, "div"), partialmethod(_arithmetic, "div", swapped=True)
    __and__ = __rand__ = partialmethod(_arithmetic, "and_")
    __or__ = __ror__ = partialmethod(_arithmetic, "or_")
    __xor__ = partialmethod(_arithmetic, "xor")
    __lshift__, __rshift__ = partialmethod(_arithmetic, "shl"), partialmethod(_arithmetic, "ashr")
    __lt__, __le__ = partialmethod(_compare, "<"), partialmethod(_compare, "<=")
    __gt__, __ge__ = partialmethod(_compare, ">"), partialmethod(_compare, ">=")
    __eq__, __ne__ = partialmethod(_compare, "=="), partialmethod(_compare, "!=")  # type: ignore[assignment]

    def __invert__(self) -> "Vector":
        return self ^ True

    def __neg__(self) -> "Vector":
        return -0.0 - self

    def __abs__(self) -> "Vector":
        return intrinsic("fabs", self)


def alike(*operands: Any) -> list[Vector]:
    """The operands as vectors of one width and type."""
    vectors = [operand for operand in operands if isinstance(operand, Vector)]
    builder, dtype, width = vectors[0].builder, vectors[0].dtype, max(vector.width for vector in vectors)
    assert all(vector.dtype == dtype and vector.width in (1, width) for vector in vectors), "unlike vectors"
    return [
        each.repeat(width // each.width)
        if isinstance(each, Vector)
        else Vector.constant(builder, [each] * width, dtype)
        for each in operands
    ]


def joined(lanes: Sequence[Vector]) -> Vector:
    """The inverse of `Vector.lanes`."""
    whole = lanes[0].repeat(len(lanes))
    for lane, scalar in enumerate(lanes[1:], 1):
        whole.value = whole.builder.insert_element(whole.value, scalar.value, ir.IntType(32)(lane))
    return whole


def where(condition: Vector, then: Any, otherwise: Any) -> Vector:
    then, otherwise = alike(then, otherwise)
    width = max(condition.width, then.width)
    condition, then, otherwise = (each.repeat(width // each.width) for each in (condition, then, otherwise))
    return Vector(then.builder, then.builder.select(condition.value, then.value, otherwise.value), then.dtype)


def choose(position: Vector, choices: Sequence[Vector]) -> Vector:
    result = choices[0]
    for index, choice in enumerate(choices[1:], 1):
        result = where(position == index, choice, result)
    return result


def minimum(first: Vector, second: Any) -> Vector:
    return where(first < second, first, second)


def maximum(first: Vector, second: Any) -> Vector:
    return where(first > second, first, second)


def intrinsic(name: str, *operands: Any) -> Vector:
    """One of LLVM's functions of floats, such as `sqrt`."""
    vectors = alike(*operands)
    width = vectors[0].width
    return call(f"llvm.{name}.{f'v{width}' * (width > 1)}f64", *vectors)


def call(name: str, *operands: Vector) -> Vector:
    builder, values = operands[0].builder, [operand.value for operand in operands]
    function = declared(builder, name, values[0].type, [value.type for value in values])
    return Vector(builder, builder.call(function, values), REAL)


def declared(builder: ir.IRBuilder, name: str, returned: ir.Type, arguments: list[ir.Type]) -> ir.Function:
    return builder.module.globals.get(name) or ir.Function(builder.module, ir.FunctionType(returned, arguments), name)
