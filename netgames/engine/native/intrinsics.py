"""The machine instructions that numba does not offer."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

BLOCK = 16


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


def _keep_scalar(_typing: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return types.void(), emit


def _bit_length(_typing: Any, value: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.sub(ir.IntType(64)(64), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.int64), emit


def _lowest_bit(_typing: Any, value: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), emit


def _as_bits(_typing: Any, flags: Any, _start: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = builder.load(_block(context, builder, flags, arguments[0], arguments[1], 64), align=1)
        return builder.bitcast(builder.icmp_unsigned("!=", vector, ir.Constant(vector.type, None)), ir.IntType(64))

    return types.int64(flags, types.intp), emit


def _block(context: Any, builder: Any, kind: Any, array: Any, index: Any, length: int = BLOCK) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), ir.VectorType(data.type.pointee, length).as_pointer())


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


def _on_stack(_typing: Any, words: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        copy = context.make_array(words)(context, builder, arguments[0])
        local = cgutils.alloca_once(builder, ir.IntType(64), size=4)
        for word in range(4):
            builder.store(builder.load(cgutils.gep(builder, copy.data, word)), cgutils.gep(builder, local, word))
        copy.data = local
        return copy._getvalue()

    return words(words), emit


def _call_address(_typing: Any, _address: Any, constants: Any, _player: Any, _a: Any, _b: Any, _c: Any, _d: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        passed = [context.make_array(constants)(context, builder, arguments[1]).data, *arguments[2:]]
        kind = ir.FunctionType(ir.DoubleType(), [argument.type for argument in passed])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), passed)

    return types.float64(types.intp, constants, types.intp, *[types.float64] * 4), emit


call_address: Callable[..., Any] = intrinsic(_call_address)  # a C function of (an array, int, and four doubles)
prefetch: Callable[..., Any] = intrinsic(_prefetch)  # start loading array[index]; safe out of bounds
on_stack: Callable[..., Any] = intrinsic(_on_stack)  # a copy of four 64-bit words, which can live in registers
keep_scalar: Callable[..., Any] = intrinsic(_keep_scalar)  # in a loop too short to gain from vector instructions
bit_length: Callable[..., Any] = intrinsic(_bit_length)
lowest_bit: Callable[..., Any] = intrinsic(_lowest_bit)  # the position of the lowest that is set
as_bits: Callable[..., Any] = intrinsic(_as_bits)  # bit i says whether the byte flags[start + i] is set
copy_block: Callable[..., Any] = intrinsic(_copy_block)  # target[at:][:BLOCK] = source[start:][:BLOCK]
fill_block: Callable[..., Any] = intrinsic(_fill_block)  # target[at:][:BLOCK] = value
