"""Writing a function of machine code in Python.

The Python code runs once, to write the program: `for index in program.range(n)` passes through its body one time and
leaves a loop behind, and `with program.when(flag)` leaves a branch. Compiling takes a fraction of numba's time, so each
model can have a program of its own.
"""

import ctypes
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite import ir

from netgames.engine.native.machine_code import MachineCode
from netgames.engine.native.vectors import INDEX, Vector, declared, machine_type

_BYTES = ir.IntType(8).as_pointer()


class Variable:
    """What a loop or a branch may change."""

    def __init__(self, program: "Program", initial: Vector) -> None:
        self._builder, self._like = program.builder, initial
        with program.at_start():
            self._address = self._builder.alloca(initial.value.type)
        self.value = initial

    @property
    def value(self) -> Vector:
        return Vector(self._builder, self._builder.load(self._address), self._like.dtype)

    @value.setter
    def value(self, new: Vector) -> None:
        self._builder.store(new.repeat(self._like.width // new.width).value, self._address)


class Array:
    """A flat numpy array. Nothing checks its bounds."""

    def __init__(self, program: "Program", address: ir.Value, dtype: np.dtype) -> None:
        self._program, self._builder, self._address, self.dtype = program, program.builder, address, dtype

    def load(self, first: Vector | int, width: int) -> Vector:
        value = self._builder.load(self._at(first, width), align=self.dtype.itemsize)
        return Vector(self._builder, value, self.dtype)

    def store(self, first: Vector | int, vector: Vector) -> None:
        value = vector.astype(self.dtype).value
        self._builder.store(value, self._at(first, vector.width), align=self.dtype.itemsize)

    def __getitem__(self, index: Vector | int) -> Vector:
        """One entry. A whole number becomes an index."""
        return self.load(index, 1).astype(self.dtype if self.dtype.kind == "f" else INDEX)

    def prefetch(self, first: Vector, count: int = 1) -> None:
        """Start loading some entries into the cache. Any index is safe."""
        word = ir.IntType(32)
        hint = declared(self._builder, "llvm.prefetch.p0", ir.VoidType(), [_BYTES, word, word, word])
        for offset in range(0, count, 64 // self.dtype.itemsize):
            address = self._builder.bitcast(self._at(first + offset, 1), _BYTES)
            self._builder.call(hint, [address, word(0), word(3), word(1)])

    def _at(self, index: Vector | int, width: int) -> ir.Value:
        address = self._builder.gep(self._address, [self._program.index(index).value])
        return self._builder.bitcast(address, machine_type(self.dtype, width).as_pointer())


class Program:
    """A C function of a list of its arrays' addresses, and of any further numbers. It returns a float."""

    def __init__(self, *numbers: np.dtype) -> None:
        signature = ir.FunctionType(ir.DoubleType(), [_BYTES.as_pointer(), *map(machine_type, numbers)])
        function = ir.Function(ir.Module(), signature, "run")
        self.builder = ir.IRBuilder(function.append_basic_block())
        self.arguments = [Vector(self.builder, *each) for each in zip(function.args[1:], numbers, strict=True)]
        self._arrays: dict[str, Array] = {}
        body = function.append_basic_block()
        self.builder.branch(body)
        self.builder.position_at_end(body)

    def array(self, name: str, dtype: Any) -> Array:
        if name not in self._arrays:
            dtype, builder = np.dtype(dtype), self.builder
            with self.at_start():
                address = builder.load(builder.gep(builder.function.args[0], [self.index(len(self._arrays)).value]))
                self._arrays[name] = Array(self, builder.bitcast(address, machine_type(dtype).as_pointer()), dtype)
        return self._arrays[name]

    def fixed(self, name: str, dtype: Any = INDEX, first: int = 0, width: int = 1) -> Vector:
        """Entries of an array that do not change while the program runs, so that they are read once."""
        array = self.array(name, dtype)
        with self.at_start():
            return array.load(first, width)

    def constant(self, number: Any, dtype: Any, width: int = 1) -> Vector:
        return Vector.constant(self.builder, [number] * width, dtype)

    def index(self, number: Vector | int) -> Vector:
        return number if isinstance(number, Vector) else self.constant(number, INDEX)

    def variable(self, initial: Vector | int) -> Variable:
        return Variable(self, self.index(initial))

    def range(self, first: Vector | int, end: Vector | int, step: int = 1) -> Iterator[Vector]:
        counter = self.variable(first)
        for _ in self.while_(lambda: counter.value < end):
            index = counter.value
            yield index
            counter.value = index + step

    def while_(self, condition: Callable[[], Vector]) -> Iterator[None]:
        test, body, after = (self.builder.append_basic_block() for _ in range(3))
        self.builder.branch(test)
        self.builder.position_at_end(test)
        self.builder.cbranch(condition().value, body, after)
        self.builder.position_at_end(body)
        yield
        self.builder.branch(test)
        self.builder.position_at_end(after)

    @contextmanager
    def when(self, condition: Vector) -> Iterator[None]:
        """If it holds in any lane."""
        with self.builder.if_then(condition.any().value):
            yield

    @contextmanager
    def at_start(self) -> Iterator[None]:
        with self.builder.goto_entry_block():
            yield

    def compile(self, result: Vector | None = None) -> "Function":
        self.builder.ret(ir.DoubleType()(0) if result is None else result.value)
        return Function(MachineCode(self.builder.module), {name: array.dtype for name, array in self._arrays.items()})


class Function:
    def __init__(self, code: MachineCode, dtypes: dict[str, np.dtype]) -> None:
        self._code, self._dtypes, self.address = code, dtypes, code.address
        self._run = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)(code.address)  # ctypes lets go of the GIL

    def addresses(self, arrays: Mapping[str, np.ndarray]) -> np.ndarray:
        """Of those that it uses, which the caller must keep alive."""
        assert all(
            arrays[name].dtype == dtype and arrays[name].flags.c_contiguous for name, dtype in self._dtypes.items()
        )
        return np.array([arrays[name].ctypes.data for name in self._dtypes], np.uintp)

    def __call__(self, addresses: np.ndarray) -> None:
        self._run(addresses.ctypes.data)
