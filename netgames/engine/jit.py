"""How kernels are compiled, and the machine instructions that numba does not offer."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from netgames.compiled import compiled

_SOURCES = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))
# Kernels allocate nothing, so they need no reference counting, which would cost more than a round's work.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
BLOCK = 16


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that Python calls: compiled once, cached on disk, and run without the GIL."""
    # numba only notices edits to a function's own file, so the cache is named after all that it may inline.
    function.__qualname__ += f"_{_SOURCES.hexdigest()[:12]}"
    return compiled(**_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A step of a kernel. It cannot be called from Python."""
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}
    return numba.njit(**options)(function)


def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, word(0), word(3), word(1)])  # to read, into every cache, as data
        return context.get_dummy_value()

    return types.void(array, index), emit


def _bit_length(_typing: Any, value: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.sub(ir.IntType(64)(64), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.int64), emit


def _block(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), ir.VectorType(ir.IntType(32), BLOCK).as_pointer())


def _copy_block(_typing: Any, target: Any, _at: Any, source: Any, _start: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        words = builder.load(_block(context, builder, source, *arguments[2:]), align=4)
        builder.store(words, _block(context, builder, target, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.void(target, types.intp, source, types.intp), emit


def _fill_block(_typing: Any, target: Any, _at: Any, _value: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = _block(context, builder, target, *arguments[:2])
        words = ir.Constant(address.type.pointee, None)
        for lane in range(BLOCK):
            words = builder.insert_element(words, arguments[2], ir.IntType(32)(lane))
        builder.store(words, address, align=4)
        return context.get_dummy_value()

    return types.void(target, types.intp, types.uint32), emit


prefetch: Callable[..., Any] = intrinsic(_prefetch)  # start loading array[index]; safe out of bounds
bit_length: Callable[..., Any] = intrinsic(_bit_length)
copy_block: Callable[..., Any] = intrinsic(_copy_block)  # target[at:][:BLOCK] = source[start:][:BLOCK], as 32-bit words
fill_block: Callable[..., Any] = intrinsic(_fill_block)  # target[at:][:BLOCK] = value
