"""Arrays of a tape's values, which behave as numpy's do.

Arithmetic is recorded entry by entry. What only rearranges or multiplies out entries is left to numpy itself, on an
array of objects.
"""

from collections.abc import Callable
from functools import cache, partial, partialmethod
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from netgames.errors import check_unlabelled
from netgames.model.tracing.tape import Tape, Value

_ON_BOOLEANS = {
    "add": "logical_or",
    "bitwise_or": "logical_or",
    "bitwise_and": "logical_and",
    "bitwise_xor": "logical_xor",
    "invert": "logical_not",
}
_REDUCTIONS = {"sum": np.add, "prod": np.multiply, "max": np.maximum, "min": np.minimum}
_REDUCTIONS |= {"any": np.logical_or, "all": np.logical_and}
_LEFT_TO_NUMPY = {"dot", "tensordot", "einsum", "stack", "vstack", "concatenate", "take_along_axis", "roll", "flip"}
_LEFT_TO_NUMPY |= {"transpose", "reshape", "broadcast_to", "cumsum", "tile"}


class Symbols(NDArrayOperatorsMixin):
    # What a mask picks has no known length, so it keeps every entry. That serves only until it is assigned back.
    is_masked = False

    def __init__(self, tape: Tape, values: Any, dtype: Any = np.float64) -> None:
        self.tape, self.values, self.dtype = tape, np.asarray(values, object), np.dtype(dtype)
        if self.dtype.kind not in "bi" and self.dtype != np.float64:
            raise TypeError(f"it computes in {self.dtype}")

    @classmethod
    def of(cls, tape: Tape, thing: Any, by_player: bool = True) -> "Symbols":
        """With `by_player`, an axis of players becomes the one entry that stands for any of them."""
        if isinstance(thing, Symbols):
            return thing
        if isinstance(thing, Value):
            return cls(tape, thing)
        if isinstance(thing, list | tuple) and tape_in(thing):
            parts = [cls.of(tape, part) for part in thing]
            values = np.broadcast_arrays(*(part.values for part in parts))
            return cls(tape, np.stack(values), np.result_type(*(part.dtype for part in parts)))
        array = np.asarray(thing)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"it uses values of type {array.dtype}")
        dtype = {"b": bool, "i": np.int64}.get(array.dtype.kind, np.float64)
        if by_player and array.shape[-1:] == (tape.players,):
            check_unlabelled("a value for each player", thing)
            rows = [tape.of_player(row) for row in array.reshape(-1, array.shape[-1])]
            return cls(tape, np.array(rows, object).reshape(*array.shape[:-1], 1), dtype)
        return cls(tape, array.astype(np.float64), dtype)

    shape = property(lambda self: self.values.shape)
    ndim = property(lambda self: self.values.ndim)
    size = property(lambda self: self.whole.size)
    T = property(lambda self: Symbols(self.tape, self.values.T, self.dtype))

    @property
    def whole(self) -> np.ndarray:
        """Its values, for anything but arithmetic on each."""
        if self.is_masked:
            raise TypeError("it counts or combines the entries that a mask picks")
        return self.values

    @property
    def is_known(self) -> bool:
        return not any(isinstance(value, Value) for value in self.values.flat)

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        if not self.is_known:
            raise TypeError("it needs the values of its arrays, as an index, a loop or an `if` does")
        return self.values.astype(np.float64).astype(dtype or self.dtype)

    def __bool__(self) -> bool:
        return bool(np.asarray(self))

    def __float__(self) -> float:
        return float(np.asarray(self)[()])

    def __len__(self) -> int:
        return len(self.whole)

    def __iter__(self) -> Any:
        return (self[row] for row in range(len(self)))

    def __array_ufunc__(self, ufunc: Any, how: str, *inputs: Any, out: Any = None, where: Any = None) -> Any:
        if how != "__call__" or ufunc.nout != 1 or (where is not None and not out):
            raise TypeError(f"it uses {ufunc.__name__} on more than each entry")
        result = _by_numpy(self.tape, np.dot, *inputs) if ufunc is np.matmul else _entrywise(self.tape, ufunc, *inputs)
        if not out or not isinstance(out[0], Symbols):
            return result if not out else _checked_alias(out[0], inputs, result)
        result = result if where is None else where_(where, result, out[0])
        # A single number is replaced by `+=`, and not changed.
        if not (out[0].ndim and out[0].values.flags.writeable):
            return result
        out[0][...] = result
        return out[0]

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        name = function.__name__
        if name in _LEFT_TO_NUMPY:
            return _by_numpy(self.tape, function, *arguments, **keywords)
        if name in FUNCTIONS:
            return FUNCTIONS[name](*arguments, **keywords)
        if name in (*_REDUCTIONS, "mean", "argmax", "argmin", "round", "copy"):
            return getattr(Symbols.of(self.tape, arguments[0]), name)(*arguments[1:], **keywords)
        raise TypeError(f"it uses {name}")

    def __getitem__(self, key: Any) -> "Symbols":
        if _is_unknown_mask(key):
            picked = self.copy()
            picked.is_masked = True
            return picked
        if not (cases := self._cases(key)):
            return Symbols(self.tape, self.whole[_plain(key)], self.dtype)
        result = self[cases[-1][1]]
        for holds, case in cases[:-1]:
            result = where_(holds, self[case], result)
        result.values.flags.writeable = False  # numpy would give a view, and changing this copy would change nothing
        return result

    def __setitem__(self, key: Any, value: Any) -> None:
        if _is_unknown_mask(key):
            self[...] = where_(key, value, self)
        elif cases := self._cases(key):
            for holds, case in cases:
                self[case] = where_(holds, value, self[case])
        else:
            values = Symbols.of(self.tape, value).astype(self.dtype).values
            self.values[_plain(key)] = values[()]

    def _cases(self, key: Any) -> list[tuple["Symbols", tuple[Any, ...]]]:
        """For the first index that is not known: when it has each value, and the key that it then makes."""
        parts = key if isinstance(key, tuple) else (key,)
        for axis, index in enumerate(parts):
            if isinstance(index, Symbols) and not index.is_known:
                if index.ndim or index.dtype.kind != "i" or any(part is None or part is ... for part in parts[:axis]):
                    raise TypeError("it picks entries by their position")
                self.tape.check_index(index.values[()], self.shape[axis])
                return [
                    (
                        Symbols(self.tape, self.tape.exactly("equal", index.values[()], value), bool),
                        (*parts[:axis], value, *parts[axis + 1 :]),
                    )
                    for value in range(self.shape[axis])
                ]
        return []

    def astype(self, dtype: Any, copy: bool = True) -> "Symbols":
        dtype = np.dtype(dtype)
        if dtype.kind == "b" and self.dtype.kind != "b":
            return self != 0
        whole: Any = np.trunc(self) if dtype.kind == "i" and self.dtype.kind == "f" else self
        return _made_from([self], whole.values.copy(), dtype)

    def copy(self) -> "Symbols":
        return self.astype(self.dtype)

    def clip(self, min: Any = None, max: Any = None) -> Any:
        return _clip(self, min, max)

    def _reduce(self, name: str, axis: int | None = None, keepdims: bool = False) -> "Symbols":
        join = np.frompyfunc(partial(self.tape.apply, _REDUCTIONS[name].__name__), 2, 1)
        values = join.reduce(self.whole.ravel() if axis is None else self.whole, axis or 0, keepdims=keepdims)
        return Symbols(self.tape, values, getattr(np.ones(1, self.dtype), name)().dtype)

    sum, prod, max, min, any, all = map(partial(partialmethod, _reduce), _REDUCTIONS)

    def mean(self, axis: int | None = None) -> Any:
        return self.sum(axis) / (self.size if axis is None else self.shape[axis])

    def argmax(self) -> "Symbols":
        return _select(list(Symbols(self.tape, self.values.ravel()) == self.max()), range(self.size))

    def argmin(self) -> "Symbols":
        return (0 - self).argmax()

    def round(self, decimals: int = 0) -> Any:
        return (np.rint(self * 10.0**decimals) / 10.0**decimals).astype(self.dtype)


def tape_in(thing: Any) -> Tape | None:
    if isinstance(thing, list | tuple):
        return next(filter(None, map(tape_in, thing)), None)
    return thing.tape if isinstance(thing, Symbols) else None


def where_(condition: Any, then: Any, otherwise: Any) -> Any:
    if not (tape := tape_in((condition, then, otherwise))):
        return np.where(condition, then, otherwise)
    operands = [Symbols.of(tape, operand) for operand in (condition, then, otherwise)]
    return _recorded("where", operands, np.result_type(operands[1].dtype, operands[2].dtype))


def _entrywise(tape: Tape, ufunc: np.ufunc, *inputs: Any) -> Symbols:
    if ufunc is np.power and type(inputs[1]) is int and inputs[1] == 2:
        ufunc, inputs = np.square, inputs[:1]
    operands = [Symbols.of(tape, operand) for operand in inputs]
    name, dtype = ufunc.__name__, _result_type(ufunc, *(operand.dtype for operand in operands))
    if (name, dtype.kind) in (("reciprocal", "i"), ("floor_divide", "f"), ("remainder", "f")):
        raise TypeError(f"it uses {name} on {dtype}")
    return _recorded(_ON_BOOLEANS.get(name, name) if dtype.kind == "b" else name, operands, dtype)


def _recorded(operation: str, operands: list[Symbols], dtype: np.dtype) -> Symbols:
    record = np.frompyfunc(partial(operands[0].tape.apply, operation), len(operands), 1)
    return _made_from(operands, record(*(operand.values for operand in operands)), dtype)


def _made_from(operands: list[Symbols], values: Any, dtype: np.dtype) -> Symbols:
    result = Symbols(operands[0].tape, values, dtype)
    result.is_masked = any(operand.is_masked for operand in operands)
    return result


@cache
def _result_type(ufunc: np.ufunc, *dtypes: np.dtype) -> np.dtype:
    return ufunc(*(np.ones(1, dtype) for dtype in dtypes)).dtype


def _by_numpy(tape: Tape, function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Symbols:
    dtypes = []

    def unwrapped(thing: Any, is_index: bool) -> Any:
        if is_index or not (tape_in(thing) or isinstance(thing, np.ndarray | list)):
            return np.asarray(thing) if isinstance(thing, Symbols) else thing
        dtypes.append((symbols := Symbols.of(tape, thing, by_player=False)).dtype)
        return symbols.whole

    if function in (np.concatenate, np.vstack):  # their parts differ in shape
        plain = [[unwrapped(part, False) for part in arguments[0]], *arguments[1:]]
    else:
        plain = [unwrapped(thing, function is np.take_along_axis and at == 1) for at, thing in enumerate(arguments)]
    dtype = np.result_type(*dtypes)
    return Symbols(
        tape, function(*plain, **keywords), np.int64 if function is np.cumsum and dtype == np.bool_ else dtype
    )


def _checked_alias(out: np.ndarray, inputs: tuple[Any, ...], result: Symbols) -> Symbols:
    """`plain += symbols` gives its name the result. Nothing else can put symbols into a plain array."""
    if out is not inputs[0]:
        raise TypeError("it writes into an array of its own")
    return result


def _is_unknown_mask(key: Any) -> bool:
    return isinstance(key, Symbols) and key.dtype.kind == "b" and not key.is_known


def _plain(key: Any) -> Any:
    if isinstance(key, tuple):
        return tuple(map(_plain, key))
    return np.asarray(key) if isinstance(key, Symbols) else key


def _clip(a: Any, a_min: Any = None, a_max: Any = None) -> Any:
    a = a if a_min is None else np.maximum(a, a_min)
    return a if a_max is None else np.minimum(a, a_max)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = where_(condition, choice, default)
    return default


def _choose(a: Any, choices: Any) -> Any:
    *first, last = choices
    return _select([a == position for position in range(len(first))], first, last)


def take(a: Any, indices: Any, axis: int | None = None) -> Any:
    if not (tape := tape_in((a, indices))):
        return np.take(a, indices, axis)
    table, indices = Symbols.of(tape, a, by_player=False), Symbols.of(tape, indices)
    if axis is not None and table.ndim > 1:
        return table[(*[slice(None)] * (axis % table.ndim), indices)]
    entries = Symbols(tape, table.whole.ravel(), table.dtype)
    if indices.is_known or not entries.is_known:
        return entries[indices]
    look_up = np.frompyfunc(partial(tape.look_up, np.asarray(entries)), 1, 1)
    return _made_from([indices], look_up(indices.values), table.dtype)


def _full_like(a: Symbols, fill_value: Any, dtype: Any = None) -> Symbols:
    full = Symbols(a.tape, np.zeros(a.shape), dtype or a.dtype)
    full[...] = fill_value
    return full


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": where_,
    "clip": _clip,
    "select": _select,
    "choose": _choose,
    "take": take,
    "isclose": lambda a, b, rtol=1e-5, atol=1e-8: abs(a - b) <= atol + rtol * abs(b),
    "shape": lambda a: a.shape,
    "ndim": lambda a: a.ndim,
    "full_like": _full_like,
    "zeros_like": lambda a, dtype=None: _full_like(a, 0, dtype),
    "empty_like": lambda a, dtype=None: _full_like(a, 0, dtype),
    "ones_like": lambda a, dtype=None: _full_like(a, 1, dtype),
}
